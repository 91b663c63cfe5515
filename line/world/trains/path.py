"""The legs that a train covers or is bound to take, and what it will meet on them."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from line.track.graph import BY_THE_TAIL, Leg, Rail, What

REACHED = 1e-4
"""Metres short of a mark that count as being at it."""
_WELL_PAST_M = 2.0


class Step(NamedTuple):
    leg: Leg
    road: int = 0


class Mark(NamedTuple):
    """A fixture, for a train of one length."""

    head: float
    """Where the train's head is when it happens."""
    what: What
    post: int
    name: str
    faces: int


class Path:
    """It reaches from the tail to the next mark, or to points that the head has yet to meet."""

    def __init__(self, steps: Iterable[Step], length: float, head: float) -> None:
        self.steps, self._length = list(steps), length
        marks = (mark for leg, _ in self.steps for mark in _marks(leg, length))
        self._marks = sorted(mark for mark in marks if mark.head > head + REACHED)

    @property
    def leg(self) -> Leg:
        """The furthest that is known."""
        return self.steps[-1].leg

    def next_mark(self) -> Mark:
        leg, marks = self.steps[-1].leg, self._marks
        while leg.points is None and leg.onward and not (marks and marks[0].head <= leg.end):
            self.extend(leg := leg.onward)
        return marks[0]

    def take_mark(self) -> Mark:
        mark = self.next_mark()
        del self._marks[0]
        while self.steps[0].leg.end + _WELL_PAST_M < mark.head - self._length:
            del self.steps[0]
        return mark

    def extend(self, leg: Leg, road: int = 0) -> None:
        self.steps.append(Step(leg, road))
        self._marks += _marks(leg, self._length)
        self._marks.sort()

    def road_on(self, rail: Rail) -> int | None:
        return next((road for leg, road in self.steps if leg.rail is rail), None)

    def shares(self, other: "Path", start: float, end: float) -> bool:
        """Both have the same road somewhere between these positions along way 1."""
        return any(
            other.road_on(rail) == road
            for rail, road in ((leg.rail, road) for leg, road in self.steps)
            if rail.kind != "yard" and rail.start < end and start < rail.end
        )


@lru_cache(maxsize=8192)
def _marks(leg: Leg, length: float) -> list[Mark]:
    return sorted(
        Mark(at + length * (what in BY_THE_TAIL) + beyond, what, post, name, faces)
        for at, what, post, name, faces, beyond in leg.fixtures
    )
