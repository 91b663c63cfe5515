"""A process that has slept acts on nothing old, and a pause of the line costs no line time."""

import importlib
import sys
import time

import pytest

from line.driver import LINE, Request
from line.net.transport import clock
from tests.line.net.wiretap import ANNOUNCED, Wiretap


@pytest.mark.skipif(sys.platform != "linux", reason="imitates Linux's clocks")
def test_the_clock_runs_on_while_the_machine_sleeps(monkeypatch):
    before, real = clock.now_ms(), time.clock_gettime_ns

    def after_a_sleep(which):
        return real(which) + 20 * 10**9 * (which == time.CLOCK_BOOTTIME)

    monkeypatch.setattr(time, "clock_gettime_ns", after_a_sleep)
    assert importlib.reload(clock).now_ms() - before >= 20_000


async def test_a_code_that_was_on_its_way_when_all_went_to_sleep_is_not_acted_on():
    line = Wiretap()
    await line.do(*ANNOUNCED)
    held = line.hold("post/a/in")
    await line.sim.send([Request("B", ("release", "1"))])
    await line.sim.until(lambda: len(held) == 3, 1)
    line.network.now += 20_000
    await line.publish(held)
    await line.do("expect A section 1 red")
    assert line.felt("A") == ""


@pytest.mark.parametrize("km", [0.5, 1.9, 1.99])
async def test_a_pause_of_every_process_moves_no_train_and_silences_no_post(km):
    line = Wiretap(0, 2, 4)
    await line.do("auto all", "train 1 from A")
    assert await line.sim.until(lambda: line.sim.train("1").km > km, 600)
    before, place = line.sim.world().time, line.sim.train("1").km
    line.network.now += 35_000
    await line.sim.pause(1)
    assert before - 0.3 <= line.sim.world().time <= before
    assert line.sim.train("1").km == pytest.approx(place, abs=0.01)
    await line.do("wait until train 1 arrived", "wait 10s", "expect A section 1 white")
    assert line.told("health") == ["the line was paused for 35 s: its clock stood still"]
    assert line.mishaps == []


async def test_a_post_that_does_not_come_back_from_a_pause_is_silent_before_trains_move():
    line = Wiretap(0, 2, 4)
    await line.do("auto all", "train 1 from A", "wait until train 1 past A")
    line.network.withhold = lambda topic, data: "/post/b/" in topic
    line.network.now += 35_000
    await line.sim.pause(1.6)
    paused, silent = (e for e in line.events if e.kind == "health")
    assert (silent.source, silent.time) == ("B", paused.time)


async def test_a_robot_sends_nothing_while_the_line_is_away_and_its_clock_waits():
    line = Wiretap()
    await line.do("auto all", "train 1 from A", "wait until A signal 1 closed")
    line.network.withhold = lambda topic, data: topic.endswith("post/a/in")
    await line.sim.pause(2)
    box = line.network.boxes[0]
    stopped = box.time(line.network.now)
    await line.sim.pause(60)
    assert box.time(line.network.now) == stopped
    assert line.told("sent") == [] and line.sim.trouble(LINE) == ""
    await line.publish([], "wait 10s")
    await line.do("expect B announced 1 blue")
