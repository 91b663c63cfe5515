"""A lesson file: a scene to set, and steps that each wait for something to be done."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from line import bundled
from line.drill.conditions import Condition, parse_condition
from line.drill.drill import Step, read_steps
from line.drill.words import split
from line.plan.model import Plan
from line.plan.reader import load_plan
from line.plan.table import Table, read_top
from line.plan.track import MOST_CLOCK, check_clock, highest_clock
from line.textfile import read_text
from post.phrases import phrase
from post.words import BadInput, Cursor

FORMAT = 1
LONGEST_TEXT = 210
"""What three rows of the smallest panel hold."""
_MOST_STEPS = 200
_USUAL_CLOCK = 15
_KEYS = "format title title_fr line post clock setup step"
_STEP_KEYS = "say say_fr do until solution never"

Text = Mapping[str, str]
"""By language. There is always "en"."""


@dataclass(frozen=True)
class LessonStep:
    say: Text
    do: list[Step]
    """Carried out as the step begins."""
    until: list[Condition]
    """With none, the step ends when the pupil has read it."""
    never: list[Condition]
    solution: list[Step]


@dataclass(frozen=True)
class Lesson:
    title: Text
    plan: Plan
    post: str
    clock: float
    setup: list[Step]
    steps: list[LessonStep]


def load_lesson(lesson: str | Path) -> Lesson:
    """`lesson` is a file or a bundled lesson's name."""
    path = bundled.LESSONS.find(str(lesson))
    text = read_text(path)
    try:
        return _read(read_top(text, _KEYS.split(), phrase("lesson"), FORMAT), path)
    except BadInput as error:
        raise BadInput(phrase("{where}: {what}", where=str(path), what=error.phrase)) from None


def _read(top: Table, path: Path) -> Lesson:
    plan = load_plan(top.text("line"), path.parent)
    usual = min(_USUAL_CLOCK, highest_clock(plan))
    steps = []
    for number, values in enumerate(top.tables("step", _MOST_STEPS), 1):
        table = Table(values, phrase("step {number}", number=number), _STEP_KEYS.split())
        steps.append(
            LessonStep(
                _text(table, "say"),
                _statements(plan, table, "do"),
                _conditions(plan, table, "until"),
                _conditions(plan, table, "never"),
                _statements(plan, table, "solution"),
            )
        )
    if not steps:
        top.refuse(phrase('a lesson needs a step. Add [[step]] with say = "...".'))
    return Lesson(
        _text(top, "title"),
        plan,
        top.choice("post", plan.names),
        check_clock(plan, top.number("clock", 0.1, MOST_CLOCK, usual)),
        _statements(plan, top, "setup"),
        steps,
    )


def _text(table: Table, name: str) -> Text:
    texts = {}
    for language, key in (("en", name), ("fr", f"{name}_fr")):
        if language == "en" or key in table:
            texts[language] = " ".join(table.text(key).split())
            if not 0 < len(texts[language]) <= LONGEST_TEXT:
                table.refuse(
                    phrase(
                        "needs 1 to {most} characters. Make two steps of it.", most=LONGEST_TEXT
                    ),
                    key,
                )
    return texts


def _statements(plan: Plan, table: Table, name: str) -> list[Step]:
    texts = table.texts(name)
    place = phrase("{where}: {what}", where=table.place, what=name) if table.place else name
    return read_steps(plan, texts, [place] * len(texts))


def _conditions(plan: Plan, table: Table, name: str) -> list[Condition]:
    texts = table.texts(name)
    try:
        return [parse_condition(plan, Cursor(words)) for text in texts for words in split(text)]
    except BadInput as error:
        table.refuse(error.phrase, name)
