"""A drill file: its line and its numbered statements."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from line import bundled
from line.drill.statements import Statement, is_sound, parse_statement
from line.drill.words import split
from line.plan.model import Plan
from line.plan.reader import load_plan
from line.textfile import read_text
from post.phrases import Argument, phrase
from post.words import BadInput, fold

FORMAT = 1
_STATED_FORMAT = re.compile(r'\s*format[\s=:]+"?(\d+(?:\.\d+)?)', re.IGNORECASE | re.ASCII)


@dataclass(frozen=True)
class Step:
    place: str
    """Where it was written: a file and a line, or an argument's number."""
    text: str
    statement: Statement


@dataclass(frozen=True)
class Drill:
    name: str
    plan: Plan
    steps: tuple[Step, ...]


def load_drill(drill: str | Path, plan: Plan | None = None) -> Drill:
    """`drill` is a file or a bundled drill's name. A `plan` overrides the drill's own line."""
    path = bundled.DRILLS.find(str(drill))
    steps: list[Step] = []
    named = False
    texts = read_text(path).split("\n")
    _check_format(path, texts)
    for number, text in enumerate(texts, 1):
        place = f"{path}:{number}"
        try:
            parts = split(text)
            opening = fold(parts[0][0]) if len(parts) == 1 and not steps else ""
            if opening == "format" and len(parts[0]) == 2 and parts[0][1].isdigit():
                if parts[0][1] != str(FORMAT):
                    raise BadInput(
                        phrase("there is no such format. Write: format {format}", format=FORMAT)
                    )
            elif opening == "line" and not named and not (plan and is_sound(plan, text)):
                if len(parts[0]) != 2:
                    raise BadInput(
                        phrase("line takes one file or name. Put quotes round one with spaces.")
                    )
                named, plan = True, plan or load_plan(parts[0][1], path.parent)
            elif parts:
                if plan is None:
                    raise BadInput(
                        phrase('no line is named. Begin with "line FILE", or give --line.')
                    )
                steps += read_steps(plan, [text], [place], bare=True)
        except BadInput as error:
            raise error.at(place) from None
    if plan is None or not steps:
        said = phrase("has no statements. Write one to a line, such as: A open 1")
        raise BadInput(said).at(str(path))
    return Drill(str(drill), plan, tuple(steps))


def _check_format(path: Path, texts: list[str]) -> None:
    """Before anything else is judged, since a later format may have other statements."""
    for number, text in enumerate(texts, 1):
        if (found := _STATED_FORMAT.match(text)) and float(found[1]) > FORMAT:
            said = phrase("this drill is for a later release. Upgrade block-telegraph.")
            raise BadInput(said).at(f"{path}:{number}")


def read_steps(
    plan: Plan, texts: list[str], places: Sequence[Argument], bare: bool = False
) -> list[Step]:
    """Errors name their place, unless they are wanted `bare`."""
    steps = []
    for text, place in zip(texts, places, strict=True):
        try:
            statement = parse_statement(plan, text)
        except BadInput as error:
            raise (BadInput(error.phrase) if bare else error.at(place)) from None
        if statement is not None:
            steps.append(Step(str(place), text.strip(), statement))
    return steps
