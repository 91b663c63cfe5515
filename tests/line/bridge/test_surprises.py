"""Restarts, outages and spellings, none of which may leave a signal at proceed."""

import asyncio
from itertools import permutations

import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory

from line.bridge.mapfile import bind, read_map
from line.bridge.running import RunningBridge
from line.bridge.template import map_for
from line.net.transport.access import read_access
from line.plan.reader import load_plan
from line.world.timetable import Service
from tests.line.bridge.bench import Bench

CLEAR, STOP = "Clear; Lit; Unheld", "Stop; Lit; Unheld"
REAL = Service(0, 0, real=True)
SECTION = '[sensor]\n1 = "A rails 1"\n2 = "A rails 1"'
LEVER = '[sensor]\n1 = "A lever 1"\n[signalmast]\n1 = "A signal 1"'


async def test_a_restart_does_not_clear_a_section_before_all_its_sensors_have_spoken():
    bench = await Bench(SECTION).run()
    await bench.sensor(1, "INACTIVE", 1000, retained=True)
    await bench.sensor(2, "ACTIVE", retained=True)
    assert bench.sent == ["rails A 1 occupied"]


async def test_a_clear_section_in_doubt_is_occupied_at_once():
    bench = await Bench("clear_ms = 5000\n" + SECTION).run()
    await bench.sensor(1, "INACTIVE", retained=True)
    await bench.sensor(2, "INACTIVE", retained=True)
    await bench.sensor(1, "UNKNOWN", 20)
    assert bench.sent == ["rails A 1 clear", "rails A 1 occupied"]


async def test_two_spellings_of_a_treadle_are_one_treadle():
    text = '[sensor]\n1 = "Mouy treadle H"\n2 = "mouy tread h"'
    bench = await Bench(text, "junction", REAL).run()
    for name, payload in ((1, "ACTIVE"), (2, "ACTIVE"), (2, "INACTIVE")):
        await bench.sensor(name, payload, 600)
    assert {each.split()[-1] for each in bench.sent} == {"on"}


@pytest.mark.parametrize("order", permutations([(1, "INACTIVE"), (2, "ACTIVE")]))
async def test_a_restart_raises_no_alarm_for_locked_points_that_lie_right(order):
    text = '[sensor]\n1 = "Mouy points 6 reversed"\n2 = "Mouy points 6 normal"'
    bench = await Bench(text, "junction", REAL).run()
    await bench.do("Mouy set H-beauvais", ms=3000)
    for name, payload in order:
        await bench.sensor(name, payload, 10, retained=True)
    await bench.run()
    assert bench.holds("safe") and bench.holds("Mouy signal H open")


@pytest.mark.parametrize(
    ("line", "post", "name", "before"),
    [
        ("double-coded", "Creil", "1", []),
        ("junction", "Mouy", "H", ["Mouy set H-beauvais", "Mouy restore H-distant"]),
    ],
)
async def test_a_signal_put_back_while_its_post_is_lost_never_clears_again(
    line, post, name, before
):
    text = f'[sensor]\n1 = "{post} lever {name}"\n[signalmast]\n1 = "{post} signal {name}"'
    bench = await Bench(text, line, REAL).run()
    await bench.do(*before, ms=3000)
    await bench.sensor(1, "ACTIVE")
    assert bench.shows("signalmast/1") == CLEAR
    await bench.do(f"fault {post} process frozen", ms=2000)
    await bench.sensor(1, "INACTIVE", 2000)
    await bench.do(f"repair {post}", ms=0)
    assert {(await bench.run(10)).shows("signalmast/1") for _ in range(200)} == {STOP}
    assert bench.holds(f"{post} lever {name} normal")


async def test_a_signal_put_back_while_the_broker_is_lost_is_closed_on_its_return():
    bench = await Bench(LEVER).run()
    await bench.sensor(1, "ACTIVE")
    bench.topics.disconnected()
    await bench.sensor(1, "INACTIVE", retained=True)
    assert bench.shows("signalmast/1") == STOP


@pytest.mark.parametrize("away", ["line", "bridge"])
async def test_a_section_occupied_during_an_outage_is_never_shown_clear_after_it(away):
    text = '[sensor]\n1 = "Nonancourt rails 1"\n[signalmast]\n1 = "Nonancourt signal 1"'
    bench = await Bench(text, "mors", REAL).run(1000)
    assert bench.shows("signalmast/1") == CLEAR
    if away == "line":
        bench.bridge.sight.hears = lambda _: False
        await bench.sensor(1, "ACTIVE")
        del bench.bridge.sight.hears
    else:
        bench.start_bridge()
        await bench.sensor(1, "ACTIVE", 0, retained=True)
    assert {(await bench.run(10)).shows("signalmast/1") for _ in range(300)} == {STOP}


async def test_a_lever_found_normal_at_the_start_closes_nothing():
    bench = await Bench(LEVER).run()
    await bench.do("A open 1")
    await bench.sensor(1, "INACTIVE", retained=True)
    assert (bench.sent, bench.shows("signalmast/1")) == ([], CLEAR)


async def test_a_hand_signals_lamps_have_wills():
    text = '[light]\n1 = "Gastuche flag 1 proceed"\n2 = "Gastuche flag 1 stop"'
    assert [w.payload for w in Bench(text, "telephone-double").topics.wills()[1:]] == ["OFF", "ON"]


@pytest.mark.parametrize(("other", "green"), [(SECTION, False), ('[light]\n1 = "safe"', True)])
async def test_a_signal_on_pins_shows_danger_while_the_sensors_are_unheard(
    monkeypatch, other, green
):
    monkeypatch.setattr(Device, "pin_factory", pins := MockFactory())
    monkeypatch.setattr("line.bridge.mqtt.Hardware.run", lambda _: asyncio.Event().wait())
    bench = Bench(f'{other}\n[pin]\n6 = "A signal 1 open"')
    await bench.do("A open 1")
    bridge = RunningBridge(bench.wiring, bench.line, read_access("127.0.0.1:1"), lambda _: None)
    task = asyncio.create_task(bridge.run())
    await asyncio.sleep(0.1)
    lit = pins.pin(6).state
    task.cancel()
    await asyncio.gather(task, return_exceptions=True)
    assert lit == green


def test_the_maps_of_single_posts_share_no_topic_and_add_up_to_the_lines():
    plan = load_plan("junction")
    maps = [read_map(map_for(plan, name)) for name in plan.names]
    entries = [each for one in maps for each in one.entries.items()]
    assert sorted(entries) == sorted(read_map(map_for(plan)).entries.items())
    assert all(bind(each, plan).outputs for each in maps)
