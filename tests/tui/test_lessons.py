"""Each lesson is played to its end on the real panel, by the keys that it tells the pupil."""

from contextlib import asynccontextmanager

import pytest

from line.bundled import LESSONS
from line.lesson.lesson import load_lesson
from line.lesson.tutor import Tutor
from line.sim.paced import Paced
from line.sim.simulation import Simulation
from post.words import BadInput
from tests.tui.screens import Seat
from tui import language
from tui.app import PanelApp
from tui.widgets.coach import in_my_language

# A step for each entry. A dash is a step that only waits.
KEYS = {
    "first-train": "enter|-|h|-|s|a|l|-|h s",
    "terminal": "s|-|s a|S|-|S L",
    "crossing": "t|-|L h|t s|(wait until train 3 past Aumale) s a|"
    "T S (wait until train 4 past Aumale) S A",
    "lost-announcement": "a|enter|a|-",
    "telephone": "f enter escape|s|s f enter escape|"
    "(wait until Louvain telephone 1 ringing) f enter escape|enter",
    "levers": "5|6|4|2 space|1 space|5|1 space 2 space 4 6 5",
    "junction": "s 1 1|s 3 1|u enter|down a|up l|s 3 1|(wait until train 2 past Mouy) u enter a",
    "slots": "A|s enter enter|"
    "(wait until K1 route H-P3 free) (wait until train 635 on K 3) u enter|"
    "(wait until train 635 past K) Z|(wait until K1 slot 4 asked) B|B|"
    "(wait until train 636 on K 4) u enter s enter enter|(wait until train 636 past K) D|enter",
}


@asynccontextmanager
async def pupil(name):
    lesson = load_lesson(name)
    tutor = Tutor(lesson, line := Simulation(lesson.plan, clock=lesson.clock))
    await tutor.set_the_scene()
    async with PanelApp(line, lesson.post, tutor=tutor).run_test(size=(80, 24)) as pilot:
        await (seat := Seat(pilot, line)).do()
        yield seat, tutor


@pytest.mark.parametrize("name", LESSONS.paths())
async def test_a_lesson_is_played_to_its_end(name):
    language.use("fr" if len(name) % 2 else "en")
    async with pupil(name) as (seat, tutor):
        for number, keys in enumerate(KEYS[name].split("|")):
            assert tutor.number == number and seat.says(in_my_language(tutor.step.say))
            for part in filter(None, map(str.strip, keys.strip("-").replace("(", ")").split(")"))):
                await seat.do(
                    *([part] if part.startswith("wait") else (f"key {k}" for k in part.split()))
                )
            if tutor.number == number:
                await seat.line.until(lambda: tutor.is_met(tutor.number), 3600)
                await seat.do()
        assert tutor.state == "passed"
        await seat.pilot.press("enter")
    assert seat.app.return_value == "next"


async def test_a_wrong_deed_fails_the_lesson_and_a_pupil_has_no_robot():
    async with pupil("telephone") as (seat, tutor):
        await seat.do("key r", "key enter", "key s", "key s", "wait 1min")
        assert not seat.line.post("Louvain").robot
        assert tutor.state == "failed" and seat.says("Begin it again")


async def test_what_a_pupil_does_ahead_of_the_lesson_still_counts():
    async with pupil("first-train") as (seat, tutor):
        for step in ("key enter", "wait until Montataire announced 1 blue", "wait 5s"):
            await seat.do(step)
        for step in ("wait until train 1223 past Montataire", "key s", "key a", "key l"):
            await seat.do(step)
        await seat.do("wait until Montataire section 1 white")
        await seat.do("key h")
        assert tutor.number == len(tutor.lesson.steps) - 1


async def test_a_paced_line_moves_by_itself():
    line = Paced(load_lesson("first-train").plan, clock=15)
    tutor = Tutor(load_lesson("terminal"), line)
    await tutor.set_the_scene()
    async with line.keep_time():
        assert await line.until(lambda: line.world().time > line.plan.start + 3, 60)
        await tutor.show()
    assert tutor.number == 1


LESSON = 'title = "T"\nline = "double-coded"\npost = "Creil"\n[[step]]\nsay = "Open."\n'


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (LESSON + 'until = "Creil signal 1 opne"', 'step 1: until: .*Did you mean "open"'),
        (LESSON + 'do = ["Creil fly"]', "step 1: do: unknown action"),
        ("format = 2\n" + LESSON, "later release"),
        (LESSON.replace("Open.", "x" * 300), "Make two steps"),
        (LESSON.partition("[[")[0], "needs a step"),
    ],
)
def test_a_wrong_lesson_is_refused_with_its_place(tmp_path, text, message):
    (path := tmp_path / "my.toml").write_text(text)
    with pytest.raises(BadInput, match=message):
        load_lesson(path)


def test_check_tells_a_teacher_whether_the_solutions_work(blocktel, tmp_path):
    (path := tmp_path / "my.toml").write_text(LESSON + 'until = "Creil signal 1 open"\n')
    assert blocktel.inline("learn", path, "--check").stdout.startswith("FAILED  T, at step 1")
    assert blocktel.inline("learn", "--check").returncode == 0
