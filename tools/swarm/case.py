"""One run of the swarm as data: a line file's tables, and what is done to the line and when."""

import json
from dataclasses import dataclass
from typing import Any, NamedTuple

from line.plan.model import Plan
from line.plan.reader import read_plan

Keys = dict[str, Any]


JOIN_DIRECTLY = "join directly"
"""A deed that no drill has: heartbeats would make the hours that follow too slow to run."""


class Deed(NamedTuple):
    at: int
    """Seconds of line time from the start."""
    text: str
    """A drill statement."""


@dataclass(frozen=True)
class Case:
    seed: int
    top: Keys
    posts: tuple[Keys, ...]
    trains: tuple[Keys, ...] = ()
    """The timetable."""
    deeds: tuple[Deed, ...] = ()
    clock: int = 1
    features: tuple[str, ...] = ()
    lines: tuple[Keys, ...] = ()
    stations: tuple[Keys, ...] = ()
    """A network has these two, and no `posts` of its own."""
    real: bool = False
    """Its trains are models, and the line knows them only by sensors."""

    def line_file(self) -> str:
        rows = _rows(self.top)
        parts = {"post": self.posts, "line": self.lines, "station": self.stations}
        for title, tables in (*parts.items(), ("train", self.trains)):
            rows += [row for keys in tables for row in ("", f"[[{title}]]", *_rows(keys))]
        return "\n".join([*rows, ""])

    def plan(self) -> Plan:
        return read_plan(self.line_file())


def _rows(keys: Keys) -> list[str]:
    return [f"{name} = {_spelt(value)}" for name, value in keys.items()]


def _spelt(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(_rows(value)) + " }"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        inline = all("at" in each and "faces" not in each for each in value)
        return "[" + ",".join(("" if inline else "\n  ") + _spelt(each) for each in value) + "]"
    return json.dumps(value)
