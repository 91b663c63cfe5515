"""Obstacles on the open line, and the flags and detonators that protect them.

The distances are those of Notions élémentaires d'exploitation technique, chapter I, on hand
signals. On double track `track` is the direction that usually runs there, and otherwise 0.
"""

import math
from collections.abc import Iterator

from msgspec import Struct

from line.plan.model import Plan
from line.plan.track import route
from line.track.graph import Zone

COLOURS = ("red", "yellow", "green")
PROTECTS_FROM_M = 800.0
DETONATORS_M = (110.0, 100.0)
"""Before a red flag that is left, in the order that a train meets them."""
_SLOW_FROM_M, _SLOW_FOR_M = 500.0, 1000.0
_SLOW_KMH = 30.0  # ours
_SAME_KM = 0.0005


class Obstacle(Struct, frozen=True, omit_defaults=True):
    km: float
    track: int = 0
    line: str = ""
    """In a network."""


class Flag(Struct, omit_defaults=True):
    km: float
    colour: str
    direction: int
    """Of the trains that it is shown to."""
    track: int = 0
    line: str = ""
    detonators: tuple[float, ...] = ()
    """How far before it each lies that no train has yet exploded."""
    protects: float | None = None
    """The kilometre that it was put out for."""

    def stands_with(self, other: "Flag") -> bool:
        ours, theirs = ((each.direction, each.track, each.line) for each in (self, other))
        return ours == theirs and same_km(self.km, other.km)


def same_km(one: float, other: float) -> bool:
    return abs(one - other) < _SAME_KM


def km_text(km: float) -> str:
    """Exact enough to be read back."""
    return f"{km:.15g}"


def along(line: Plan, km: float, way: int) -> float:
    return abs(km - line.posts[0 if way == 1 else -1].km) * 1000


def km_at(line: Plan, metres: float, way: int) -> float:
    """The reverse, to the nearest metre, and never off the line."""
    first, last = (line.posts[0].km, line.posts[-1].km)[:: 1 if way == 1 else -1]
    km = round(first + math.copysign(1, last - first) * metres / 1000, 3)
    return min(max(km, min(first, last)), max(first, last)) + 0.0


def protecting(line: Plan, km: float, way: int) -> Iterator[float]:
    """The kilometres at which red flags stop the trains of one way short of this one.

    A train that starts from a post between the first flag and the place would pass no flag, so
    that post's signal has one too (ours).
    """
    place = along(line, km, way)
    yield km_at(line, place - PROTECTS_FROM_M, way)
    for stand in route(line, way)[1:-1]:
        starts_trains = not (line.single and line.specs[stand.post].kind == "plain")
        if starts_trains and place - PROTECTS_FROM_M < stand.signal <= place:
            yield km_at(line, stand.signal, way)


def slow_zone(line: Plan, flag: Flag) -> Zone:
    """Where a yellow flag has trains run with care."""
    begin, speed = along(line, flag.km, flag.direction) + _SLOW_FROM_M, _SLOW_KMH / 3.6
    return Zone(begin, begin + _SLOW_FOR_M, speed, speed, flag.track)
