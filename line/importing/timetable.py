"""A timetable as both readers give it: places in their order, and the trips between them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from line.plan.reader import MOST_POSTS, MOST_TRAINS
from post.phrases import Argument, Phrase, both, phrase, plural
from post.words import BadInput

MOST_CALLS = 30_000
"""About what the 2 MB of a line file hold."""
_LISTED = 8

Progress = Callable[[Phrase, float], None]
"""Is told what is being done, and what share of it is done."""


@dataclass
class Place:
    name: str
    km: float
    kind: str = "station"
    """A post's kind, or "halt"."""
    remark: Phrase | None = None


class Visit(NamedTuple):
    """Its times are seconds from the day's first midnight. It has both, or neither."""

    place: int
    arrives: float | None
    departs: float | None
    may_pass: bool = False
    """The source does not say whether the train stops."""

    def later(self, seconds: float) -> "Visit":
        if self.arrives is None or self.departs is None:
            return self
        return self._replace(arrives=self.arrives + seconds, departs=self.departs + seconds)


@dataclass(eq=False)
class Trip:
    """Its first and last visits have times."""

    number: str
    visits: list[Visit]
    block: str = ""
    """Trips that share one are worked by one rake."""
    forms: str = ""
    speed: int = 0
    passes: list[Visit] = field(default_factory=list)
    """Where the source gives a time, and the train does not stop."""

    @property
    def starts(self) -> float:
        return self.visits[0].departs or 0.0

    @property
    def ends(self) -> float:
        return self.visits[-1].arrives or 0.0


@dataclass
class Notes:
    """What the user is told, on the terminal and at the head of the file."""

    guessed: list[Phrase] = field(default_factory=list)
    left_out: list[Phrase] = field(default_factory=list)
    timing: list[Phrase] = field(default_factory=list)

    def titled(self) -> list[tuple[Phrase, list[Phrase]]]:
        parts = (
            (phrase("Guessed:"), self.guessed),
            (phrase("Left out:"), self.left_out),
            (phrase("Timekeeping:"), self.timing),
        )
        return [each for each in parts if each[1]]


@dataclass
class Timetable:
    name: str
    source: Phrase
    places: list[Place]
    trips: list[Trip]
    notes: Notes


def some(items: Iterable[Argument]) -> Phrase:
    """The first few, and how many more there are. There must be at least one."""
    every = list(dict.fromkeys(items))
    if len(every) <= _LISTED + 1:
        return both(every)
    return both([*every[:_LISTED], plural("{count} more", "{count} more", len(every) - _LISTED)])


def note(notes: list[Phrase], what: Phrase, items: Iterable[Argument]) -> None:
    """Adds nothing if there are no items."""
    if every := list(items):
        notes.append(phrase("{what}: {items}.", what=what, items=some(every)))


def check_size(places: int = 0, trains: int = 0, calls: int = 0) -> None:
    if places > MOST_POSTS or trains > MOST_TRAINS or calls > MOST_CALLS:
        raise too_much()


def too_much() -> BadInput:
    return BadInput(
        phrase(
            "is more than a line file holds: {places} places, {trains} trains, {calls} calls and "
            "2 MB. Import a part of it.",
            places=MOST_POSTS,
            trains=MOST_TRAINS,
            calls=MOST_CALLS,
        )
    )
