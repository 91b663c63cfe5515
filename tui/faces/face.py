"""A cabinet as data: its windows and its knobs, and the indications and verbs behind them.

Labels, words and help are marked with `term`, and translated where they are drawn.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from post import commands
from post.apparatus.design import Apparatus, key
from post.phrases import NOTHING, Phrase
from post.signaller.book_indications import indication_words
from post.views import PostView
from post.words import BadInput

Art = Callable[[int, int], list[str]]
"""From a width and a height to rows of characters."""
Shape = Callable[[int, bool], list[str]]
"""From a height, and whether the knob is thrown, to rows. `@` marks where its key is shown."""


class Look(NamedTuple):
    word: str
    art: Art
    ink: str
    news: str = ""
    """What to say when the window turns to this."""


class Window(NamedTuple):
    indicator: str
    title: str
    looks: Mapping[str, Look]
    help: str


class Position(NamedTuple):
    word: str
    verb: str
    """What working the knob does from here."""
    thrown: bool = False


@dataclass(frozen=True)
class Knob:
    """A button has one `verb`. Anything that stays put has an `indicator` and its `positions`."""

    key: str
    label: str
    help: str
    verb: str = ""
    indicator: str = ""
    positions: Mapping[str, Position] = field(default_factory=dict)
    shape: Shape | None = None
    """With none, it takes one row at the foot of the cabinet."""
    ink: str = "brass"
    tally: bool = True
    """Its counter, if it has one, is shown on it."""

    @property
    def verbs(self) -> list[str]:
        return [self.verb] if self.verb else [each.verb for each in self.positions.values()]


class Fitted(NamedTuple):
    """A knob in one direction's cabinet; direction 0 is the whole post."""

    knob: Knob
    direction: int
    cap: str = ""
    """Its key, where that does not go by its direction."""

    @property
    def key(self) -> str:
        return self.cap or (self.knob.key.upper() if self.direction == 2 else self.knob.key)

    def position(self, view: PostView) -> Position:
        knob = self.knob
        if knob.verb:
            return Position("", knob.verb)
        return knob.positions[view.indications[key(knob.indicator, self.direction)]]

    def words(self, verb: str) -> tuple[str, ...]:
        return (verb, str(self.direction)) if self.direction else (verb,)


@dataclass(frozen=True)
class Face:
    """All that a system's posts can have. Each post shows what its own apparatus has of it."""

    windows: tuple[Window, ...]
    knobs: tuple[Knob, ...]
    meaning: Callable[[str, int], Phrase] = lambda code, towards: NOTHING
    """What a code means when it travels in a direction."""
    standing: Callable[[PostView, int], Phrase] | None = None
    """For a system that sends no codes: what flows on one side of the post."""

    def windows_of(self, apparatus: Apparatus, direction: int) -> list[Window]:
        indicators = indication_words(apparatus.design)
        return [each for each in self.windows if key(each.indicator, direction) in indicators]

    def knobs_of(self, apparatus: Apparatus) -> list[Fitted]:
        found = []
        for knob in self.knobs:
            sided = [each for d in (1, 2) if _works(apparatus, each := Fitted(knob, d))]
            found += sided or [each for each in [Fitted(knob, 0)] if _works(apparatus, each)]
        return found


def _works(apparatus: Apparatus, fitted: Fitted) -> bool:
    try:
        commands.parse(apparatus, fitted.words(fitted.knob.verbs[0]))
    except BadInput:
        return False
    return True
