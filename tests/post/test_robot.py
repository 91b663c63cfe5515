"""What a robot does about a step that cannot be taken, or that nothing calls for."""

import pytest

from post.box import Box
from post.phrases import NOTHING
from post.views import Advice
from tests.line.helpers import WIRED, Bench, make_plan, on_every
from tests.post.telephone.lines import home, play, station


def advise_first(monkeypatch, post, *words):
    advise = Box._advise

    def worse(box, at):
        return [*[Advice(NOTHING, words)] * (box.name == post), *advise(box, at)]

    monkeypatch.setattr(Box, "_advise", worse)


@on_every()
async def test_a_robots_mistake_is_an_event_and_the_run_goes_on(top, monkeypatch):
    advise_first(monkeypatch, "B", "open", "7")
    bench = Bench(make_plan(**top))
    await play(bench, "auto all; train 1 from A", home(1))
    assert {(e.source, e.text.split(":")[0]) for e in bench.events if e.kind == "mistake"} == {
        ("B", "the robot cannot open 7")
    }


async def test_a_robot_takes_no_step_that_a_person_would_be_warned_of(monkeypatch):
    advise_first(monkeypatch, "A", "open", "1")
    bench = Bench(make_plan(system="telephone"))
    await play(bench, "auto A; train 1 from A; wait 1min; expect A signal 1 closed")
    await play(bench, "B answer B; wait 1s; expect A signal 1 open")


@on_every(*WIRED)
@pytest.mark.parametrize("opening", ["B open 1", "B open-signal 1"])
async def test_a_signal_that_no_train_needs_is_closed_after_two_minutes(top, opening):
    bench = Bench(make_plan(0, 4, **top))
    await play(bench, opening, "auto all; wait 3min; expect B lever 1 normal")
    (opened,), (closed,) = (bench.times(f"signal 1 {word}", "B") for word in ("open", "closed"))
    assert closed - opened == pytest.approx(120, abs=2)


async def test_the_key_of_an_idle_blus_signal_goes_back_in_its_lock():
    bench = Bench(make_plan(system="blus"))
    await play(bench, "A take-key 1; A open-signal 1; auto all; wait 3min")
    await play(bench, "expect A signal 1 closed; expect A key 1 in")


@on_every(*WIRED, track="double")
async def test_a_signal_that_rests_open_is_never_idle(top):
    bench = Bench(make_plan(**top))
    await play(bench, "auto all; wait 10min; expect B signal 1 open")
    assert bench.times("signal 1 closed", "B") == []


@on_every("blu", "blus")
@pytest.mark.parametrize("middle", [4, station(4)], ids=["plain", "station"])
async def test_a_signal_is_closed_by_its_lever_when_the_blocking_crank_is_dead(top, middle):
    bench = Bench(make_plan(0, middle, 8, **top))
    await play(bench, "auto all; fault B button announce 1 dead; train 1 from A; train 3 from A")
    await play(bench, "wait until train 1 past B; wait 5s")
    await play(bench, "expect B lever 1 normal; expect B signal 1 closed", home(1, 3))
    assert bench.mishaps == []
