"""A network's line and cabin come back whole from their stores, at whatever moment."""

import asyncio

import pytest

from line.driver import LINE
from line.plan.reader import load_plan
from line.record.recording import load_recording
from line.state import state_of
from line.world.timetable import Service
from tests.line.helpers import DATA, Bench
from tools.released import networks
from tools.soak import lasting

SAMPLES = DATA / "formats" / "network-2"
PLANS = [*networks.NETWORKS, DATA / "networks" / "terminus.toml"]


def places(trains):
    running = (each for each in trains if each.stage not in ("arrived", "booked"))
    return {t.number: (t.stage, t.direction, t.network.line, t.network.passed) for t in running}


async def get_home(bench, count):
    await bench.sim.until(lambda: bench.sim.medium.world.arrived == count, 3 * 3600)
    assert bench.hazards == bench.told("overrun") == []
    assert bench.sim.world().arrived == count


@pytest.mark.parametrize("name", PLANS, ids=lambda name: getattr(name, "stem", name))
async def test_restarts_all_through_the_traffic_lose_nothing(name):
    plan = load_plan(name)
    count = max(2, len(plan.trains))
    bench = Bench(plan, clock=networks.CLOCK, service=Service(150.0, count))
    sim, network, cabin = bench.sim, bench.sim.network(), plan.stations[0].name
    await bench.do("auto all")
    locked = inside = 0
    for _ in range(800):
        await sim.pause(23)
        before, trains = lasting(sim.post(cabin)), sim.world().trains
        if sim.world().arrived == count:
            break
        if not any(each.network and each.network.spans for each in trains):
            continue
        network.restart_from(cabin, network.stored(cabin))
        network.restart_from(LINE, network.stored(LINE))
        assert lasting(sim.post(cabin)) == before
        assert places(sim.world().trains) == places(trains)
        locked, inside = locked + ("locked" in before.values()), inside + 1
    assert locked and inside > 2
    await get_home(bench, count)


async def test_the_statements_restart_a_cabin_and_the_line_under_a_train():
    bench = Bench(load_plan("junction"), clock=networks.CLOCK)
    await bench.do("auto all", "train 1 from Creil to Clermont")
    await bench.do("wait until Mouy route H-clermont locked", "fault Mouy process restarted")
    await bench.do("fault line restarted", "expect Mouy lever 6 reversed")
    await get_home(bench, 1)


async def test_a_cabin_restarted_with_a_train_on_the_treadle_keeps_its_route_locked():
    bench = Bench(load_plan("junction"))
    await bench.do("auto all", "train 1 from Creil to Clermont length 700 speed 20")
    await bench.do("wait until Mouy relay K.H-clermont up", "fault Mouy process restarted")
    await bench.do("expect Mouy route H-clermont locked")
    await get_home(bench, 1)


def test_a_stored_recording_of_a_network_opens():
    plan = load_recording(SAMPLES / "junction.rec").plan
    assert plan.fingerprint == load_plan(SAMPLES / "junction.toml").fingerprint


@pytest.mark.parametrize("name", networks.NETWORKS)
def test_the_stored_samples_resume(name):
    file = SAMPLES / f"{name}.toml"
    plan, stored = load_plan(file), networks.read(file)
    cabin = plan.stations[0].name
    assert plan.fingerprint == stored.fingerprint
    assert {each for moment in stored.moments for each in moment.situations} >= {
        *("on a route", "given a route", "points moving", "moving, partly in a station"),
    }

    async def resume(moment):
        bench = Bench(plan, clock=networks.CLOCK, service=networks.SERVICE)
        sim, network = bench.sim, bench.sim.network()
        for name, body in moment.stores.items():
            network.restart_from(name, body, moment.books.get(name, ()))
        assert places(sim.world().trains) == places(moment.trains)
        now, then = state_of(sim).posts[cabin].indications, moment.indications[cabin]
        assert all(now[key] == then[key] for key in then if key.startswith(("lever", "route")))
        await sim.pause(3 * networks.CLOCK)
        await sim.join_directly()
        await get_home(bench, stored.arrived)

    for moment in stored.moments:
        asyncio.run(resume(moment))
