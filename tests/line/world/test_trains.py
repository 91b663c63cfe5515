import math

import pytest

from line.plan.track import BRAKING
from line.world.timetable import Service
from line.world.trains.motion import Motion
from line.world.world import World
from post.views import Report
from tests.line.helpers import Bench, make_plan

STATION = {"km": 4, "kind": "station"}
OPEN = frozenset({"signal.1", "distant.1"})


def running(speed):
    return Motion(t=0, s=0, v=speed)


def test_a_train_keeps_its_speed_until_it_must_brake_and_then_stops_on_the_spot():
    train = running(25)
    train.drive(25, 2000)
    train.move_to(train.until)
    assert (train.s, train.v) == pytest.approx((2000 - 25**2 / (2 * BRAKING), 25))
    train.drive(25, 2000)
    assert train.a == pytest.approx(-BRAKING)
    assert train.at(train.until) == (2000, 0)
    assert train.reaches(2001) == math.inf


def test_a_train_too_near_for_the_emergency_brake_runs_past():
    train = running(25)
    train.drive(25, 100)
    assert train.at(train.until)[0] > 200


@pytest.mark.parametrize("gap", [0.3, 1, 10])
async def test_the_fastest_train_can_stop_after_any_distant(gap):
    bench = Bench(make_plan(0, gap, 2 * gap))
    await bench.do("A open 1", "train 1 from A speed 160", "wait until train 1 at C")
    assert bench.sim.train("1").km == pytest.approx(2 * gap)
    assert bench.told("overrun") == []


async def test_a_signal_closed_in_the_drivers_face_is_overrun():
    bench = Bench(make_plan())
    await bench.do("A open 1", "train 1 from A")
    await bench.sim.until(lambda: bench.sim.train("1").km > 2.7, 600)
    await bench.sim.pause((3.95 - bench.sim.train("1").km) * 40)
    await bench.do("B close 1", "wait until train 1 past B")
    assert bench.told("overrun") == ["train 1 has passed the closed signal of B"]


async def test_a_booked_stop_lasts_a_minute_even_at_an_open_signal():
    bench = Bench(make_plan())
    await bench.do("A open 1", "train 1 from A stops B", "wait until train 1 at B", "wait 59s")
    await bench.do("expect train 1 at B", "wait 30s", "expect train 1 past B")


def manned_world(plan, *shows):
    world = World(plan)
    for post, shown in enumerate(shows):
        world.report(post, Report(frozenset(shown)), 0)
    world.command(["train", "1", "from", "A"], 0)
    return world


def test_a_treadle_count_is_odd_under_a_train_and_keeps_a_passage_that_nobody_saw():
    world = manned_world(make_plan(), OPEN, OPEN, ())
    counts = []
    for now in range(0, 600_000, 1000):
        world.advance(now)
        counts.append(world.outlook(1, now).treadles.get("passage.1", 0))
    assert counts == sorted(counts) and counts[-1] == 2
    assert counts.count(1) == 6  # 150 m at 90 km/h
    assert "passage.2" not in world.outlook(1, now).treadles


@pytest.mark.parametrize(("shows", "stands_at"), [(OPEN, "B"), (OPEN | {"out.1"}, "C")])
def test_a_silent_post_stops_trains_unless_it_is_switched_out(shows, stands_at):
    world = manned_world(make_plan(0, {"km": 4, "temporary": True}, 8), OPEN, shows, ())
    world.report(1, None, 0)
    world.advance(900_000)
    assert world.train("1", 900_000).at == stands_at


async def test_a_train_in_the_siding_is_overtaken_and_then_follows():
    bench = Bench(make_plan(0, STATION, 8))
    await bench.do("auto all", "train 1 from A siding B", "train 3 from A")
    await bench.do("wait until train 3 past B", "expect train 1 siding B")
    await bench.do("wait until train 1 arrived", "expect B counter garage 1 1", "expect safe")
    assert bench.told("arrival") == ["train 3 has arrived at C", "train 1 has arrived at C"]


async def test_opposing_trains_cross_at_the_station():
    bench = Bench(make_plan(0, STATION, 12, track="single"))
    await bench.do("auto all", "train 1 from A", "train 2 from C", "wait until train 1 at B")
    await bench.do("wait until train 2 past B", "wait until train 1 arrived", "expect safe")


async def test_a_switched_out_post_starts_no_train():
    bench = Bench(make_plan(0, {"km": 4, "temporary": True}, 8))
    await bench.do("B switch-out", "train 1 from B direction 1", "wait 10min")
    await bench.do("expect train 1 at B", "B switch-in", "wait until train 1 past B")


async def test_a_post_cannot_switch_in_while_a_train_is_in_the_long_section():
    bench = Bench(make_plan(0, {"km": 4, "temporary": True}, 8))
    await bench.do("B switch-out", "auto all", "train 1 from A", "wait until train 1 past B")
    await bench.do("refused B switch-in 1", "B switch-in 2", "wait until train 1 arrived")
    await bench.do("wait 10s", "B switch-in 1")


async def test_timetabled_trains_appear_on_time_in_the_order_of_the_file():
    trains = [
        {"number": number, "from": "A", "departs": departs}
        for number, departs in (("9", "00:05"), ("5", "23:59"), ("7", "23:59"))
    ]
    bench = Bench(make_plan(trains=trains, start="23:58"))
    await bench.do("wait 2min")
    assert bench.told("train") == ["train 5 is ready at A", "train 7 is ready at A"]
    await bench.do("wait 6min", "expect train 9 at A")


async def test_an_endless_service_does_not_pile_trains_up_at_a_closed_signal():
    bench = Bench(make_plan(), service=Service(60))
    await bench.do("wait 5h")
    assert [train.number for train in bench.sim.world().trains] == ["101", "102"]


async def test_a_number_cannot_be_on_the_line_twice():
    await Bench(make_plan()).do("train X1 from A", "refused train x1 from C")
