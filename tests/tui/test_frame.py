"""A frame with no tracks, worked as a person would work it."""

import random
from contextlib import asynccontextmanager

import pytest

from line.plan.locking_table import load_frame
from tests.tui.screens import Seat
from tui.frame.app import FrameApp
from tui.frame.model import BareFrame, numbers_of
from tui.widgets.drawn import Drawn

BOLTED = """
S1 needs a normal, v reversed
S2 needs a reversed, v reversed
v needs a either
"""


@pytest.fixture
def framed(tmp_path):
    def load(text):
        (path := tmp_path / "mine.locking").write_text(text, "utf-8")
        return BareFrame("mine", load_frame(path))

    return load


@asynccontextmanager
async def at(frame):
    async with FrameApp(frame).run_test(size=(80, 24)) as pilot:
        yield Seat(pilot, None)


async def click(seat, key, button=1):
    widget = next(each for each in seat.app.screen.query(Drawn) if key in each.canvas.targets)
    x, y = widget.canvas.targets[key].center
    await seat.pilot.click(widget, (int(x), int(y)), button=button)
    await seat.pilot.pause()


async def test_keys_numbers_and_clicks_work_levers_and_a_refusal_says_why(framed):
    async with at(frame := framed(BOLTED)) as seat:
        assert seat.says("×S1 ↕a ↕v ×S2")
        await seat.pilot.press("space")
        assert seat.says("Lever 1 (S1) is held normal by 3 (v): “S1 needs v reversed”.")
        assert seat.says("× S1 needs v reversed") and seat.says("│ S1 needs a normal")
        await seat.pilot.press("3", "1")
        assert seat.says("↕S1 ×a ×v ×S2") and seat.says("Reversed: 3 1")
        await click(seat, "lever a")
        assert seat.says("Lever 2 (a) is held normal by 1 (S1) and 3 (v)")
        await click(seat, "lever S1", button=3)
        assert (frame.chosen, frame.pulled) == ("S1", ["v", "S1"])
        await click(seat, "lever S1")
        assert frame.pulled == ["v"]
        await seat.pilot.press("question_mark")
        assert seat.says("A grey lever is held")
        await seat.pilot.press("escape", "r")
        assert frame.pulled == []
        await seat.pilot.press("q")
        assert seat.app.return_code == 0


async def test_a_long_frame_scrolls_to_the_number_that_is_typed(framed):
    frame = framed("".join(f"{number} needs 1 normal\n" for number in range(150, 1, -1)))
    async with at(frame) as seat:
        await seat.pilot.press(*"150", "space")
        assert frame.pulled == ["150"] and seat.says("–150/150")
        await seat.pilot.press("1", "4")
        assert frame.pulled == ["150"] and seat.says("14… Type the next digit")
        await seat.pilot.press("space", *"151")
        assert frame.pulled == ["150", "14"] and seat.says("There is no lever 151.")
        await seat.pilot.press("1", "space", "down")
        assert seat.says("Lever 1 is held normal by 14 and 150") and seat.says("2–9/149")


async def test_names_stay_text(framed):
    async with at(framed("[b]x[/] needs [red] reversed")) as seat:
        await seat.pilot.press("1", "question_mark")
        assert seat.says("Lever 1 ([b]x[/]) is held normal by 2 ([red])")


def test_a_lever_that_is_named_by_a_number_keeps_it():
    numbers = numbers_of(["D", "5", "1", "05", "²"])
    assert list(numbers.items()) == [("1", 1), ("D", 2), ("05", 3), ("²", 4), ("5", 5)]


def test_no_pulling_or_putting_back_breaks_a_conditional_lock(framed):
    frame, dice, seen = framed("D needs a normal or b reversed"), random.Random(1), set()
    for _ in range(300):
        frame.throw(dice.choice(frame.levers))
        seen.add("".join(sorted(frame.pulled)))
    assert seen == {"", "a", "b", "ab", "D", "Db", "Dab"}


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (BOLTED, ("--headless", "--trains", "2"), "Leave out --headless and --trains."),
        (BOLTED, ("--mute",), "needs a terminal"),
        ("S1 needs", (), "mine.locking: line 1: write a lock as"),
    ],
)
def test_demo_says_what_it_cannot_do_with_a_frame(blocktel, text, options, words):
    (blocktel.folder / "mine.locking").write_text(text)
    done = blocktel.inline("demo", "mine.locking", *options)
    assert done.returncode == 2 and words in done.stderr
