"""The track as a graph: rails, the legs by which trains travel them, points and fixtures.

A *way* is a direction of travel, 1 or 2. Positions on a leg are metres along its way from where the
line begins for that way, so they run on from one leg to the next.
"""

from dataclasses import dataclass, field
from enum import IntEnum, auto
from functools import lru_cache
from typing import Literal, NamedTuple

from line.plan.track import Stand

JUST_BEYOND = 0.01
"""A train that stands at a signal has not passed it."""


class What(IntEnum):
    """What a train meets. Of two at one spot, the earlier in this list comes first."""

    IN_SIGHT = auto()
    CROCODILE = auto()
    DISTANT = auto()
    SIGNAL_SEEN = auto()
    POINTS = auto()
    PRESS = auto()
    FREE = auto()
    PAST_POINTS = auto()
    SIGNAL = auto()
    CLEARED = auto()
    GONE = auto()
    ARRIVED = auto()


BY_THE_TAIL = (What.FREE, What.PAST_POINTS, What.CLEARED, What.GONE, What.ARRIVED)


class Fixture(NamedTuple):
    """A signal, detector or other spot of a post's, which the head or the tail of a train meets."""

    at: float
    what: What
    post: int
    name: str = ""
    """A treadle's key, or the signal that a crocodile repeats."""
    faces: int = 0
    """The direction of a crocodile's signal."""
    beyond: float = 0.0
    """How far past it the train must be."""


@dataclass(frozen=True, eq=False)
class Rail:
    """A length of plain track. A loop or siding is one rail with several roads side by side."""

    name: str
    kind: Literal["line", "loop", "siding", "yard"]
    """A yard is where trains come from and go to. It has room for all, and none collide in it."""
    track: int
    """On double track, the direction that usually runs here. Otherwise 0."""
    start: float
    end: float
    """Both along way 1."""
    roads: int = 1
    """0 is as many as are needed."""


@dataclass(eq=False)
class Leg:
    """A rail, travelled one way."""

    rail: Rail
    way: int
    begin: float
    end: float
    fixtures: list[Fixture] = field(default_factory=list)
    onward: "Leg | None" = None
    """What follows, with any points lying normal."""
    points: "Points | None" = None
    """Those that face a train at its end."""


class Points(NamedTuple):
    kind: Literal["siding", "loop", "crossover"]
    """A siding's lie as the post shows, a loop's for a free road, a crossover's as ordered."""
    post: int
    reversed: Leg


class Zone(NamedTuple):
    """A speed limit, as trains of one way meet it. Speeds are in metres a second."""

    begin: float
    end: float
    speed: float
    goods_speed: float
    track: int = 0
    """The track that it is on, or 0 for any."""
    whole_train: bool = True
    """It holds until the tail has left it."""


@dataclass(frozen=True, eq=False)
class Graph:
    length: float
    legs: dict[tuple[str, int], Leg]
    """By their rail's name and their way."""
    yards: dict[tuple[int, int], Leg]
    """By post and direction: the leg on which a train starts, which ends at that signal."""
    sidings: dict[tuple[int, int], Rail]
    """By post and direction. Both directions have the one loop of a single-track station."""
    stands: dict[tuple[int, int], Stand]
    """By post and direction: where its signals and points are."""
    zones: dict[int, list[Zone]]
    """By way: the limits that the line always has."""


@lru_cache(maxsize=4096)
def drawn_back(yard: Leg, lead: float) -> Leg:
    """The leg from a cabin's signal that stands so far before its line begins."""
    fixtures = [each._replace(at=each.at - lead) for each in yard.fixtures]
    return Leg(yard.rail, yard.way, yard.begin - lead, yard.end, fixtures, yard.onward)
