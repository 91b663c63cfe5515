"""Robots, restarts and replays. BLOCKTEL_SEEDS=2000 in the environment tries more lines."""

import json
import os
from random import Random

import msgspec
import pytest

from line.world.kept import KeptWorld
from line.world.world import World
from tests.line.helpers import DATA, Bench, make_plan
from tests.line.sim.random_lines import random_case, set_going, troubles

SEEDS = range(int(os.environ.get("BLOCKTEL_SEEDS", "16")))


def restart_world(bench):
    medium = bench.sim.medium
    medium.world.advance(medium.now)
    medium.send([])
    kept = msgspec.convert(msgspec.to_builtins(medium.world.kept()), KeptWorld)
    medium.world = World(bench.plan, medium.now, clock=medium.world.clock, kept=kept)
    for post, box in enumerate(medium.boxes):
        medium.world.report(post, box.report(), medium.now)
    medium.send([])


@pytest.mark.parametrize("seed", SEEDS[::3])
async def test_a_world_restored_in_mid_run_carries_on_to_the_same_end(seed):
    case, random = random_case(seed), Random(seed)
    unbroken, at_rest = await set_going(case)
    await troubles(unbroken, at_rest)
    broken, _ = await set_going(case)
    for moment in sorted(event.time for event in random.choices(unbroken.events, k=25)):
        await broken.sim.pause(max(0, moment + 0.1 - broken.sim.world().time))
        restart_world(broken)
    assert await troubles(broken, at_rest) == []
    assert sorted(broken.told("arrival")) == sorted(unbroken.told("arrival"))


async def test_a_train_stored_before_its_line_had_distant_treadles_goes_on_from_where_it_was():
    stored = (DATA / "formats" / "kept-world-blus-1.json").read_text()
    kept = msgspec.convert(json.loads(stored), KeptWorld, str_keys=True)
    world = World(make_plan(0, 4, 8, system="blus"), 0, kept=kept)
    world.advance(200_000)
    assert [event.text for event in world.events] == ["train 1 stands at the signal of C"]


async def test_a_restored_world_remembers_that_an_open_signal_was_for_the_train_before():
    bench = Bench(make_plan(0, {"km": 4, "signals": "mechanical"}, 8))
    await bench.do("train 1 from B direction 1", "train 3 from B direction 1")
    await bench.do("wait until train 1 past B")
    restart_world(bench)
    await bench.do("wait 10s", "B close 1", "wait 1min", "expect train 3 at B", "expect safe")


async def test_a_train_waits_behind_a_slow_one_that_is_still_drawing_out_of_the_yard():
    bench = Bench(make_plan(0, 3, 6))
    await bench.do("auto all", "train 1 from B direction 1 speed 10 length 750", "train 3 from A")
    await bench.do("wait until train 3 at B", "wait until train 3 arrived", "expect safe")
    assert bench.told("overrun") == []


async def test_a_train_entering_a_station_does_not_wipe_the_short_section_device_beyond_it():
    beyond = {"km": 6, "short_section": True}
    bench = Bench(make_plan(0, {"km": 4, "kind": "station"}, beyond))
    await bench.do("C treadle passage 1", "B treadle passage 1", "expect C relay En.Pg.1 up")
    await bench.do("train 1 from B direction 1", "wait until train 1 past B")
    await bench.do("expect C relay En.Pg.1 down")


async def test_a_person_and_a_robot_can_change_places_in_the_middle_of_a_train():
    bench = Bench(make_plan())
    await bench.do("auto A", "auto C", "train 1 from A", "wait until train 1 past B", "B close 1")
    await bench.do("auto B", "wait until train 1 arrived", "wait 10s")
    await bench.do("expect A section 1 white", "expect B signal 1 open")


@pytest.mark.parametrize("seed", range(8))
async def test_robots_that_share_a_slow_wire_never_start_their_codes_together(seed):
    line = Bench(make_plan(0, 4), seed=seed, clock=20)
    await line.do("auto all", "fault A messages delayed 50ms", "train 1 from A & train 2 from B")
    await line.do("wait 10min", "expect train 1 arrived", "expect train 2 arrived")
    assert (len(line.told("sent")), len(line.told("decoded"))) == (12, 4)
