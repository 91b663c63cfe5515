"""What the proof of a station finds."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from post.phrases import Phrase

Verb = Literal[
    "pull",
    "restore",
    "unseal",
    "master-key",
    "trail-key",
    "fuse",
    "wait",
    "enter",
    "pass",
    "reach",
    "clear",
    "fault",
    "outside",
]
Kind = Literal[
    "collision",
    "wrong-points",
    "unbolted",
    "moved-points",
    "unclosed-gate",
    "open-gate",
    "no-route",
    "no-block",
    "no-slot",
    "setting-back",
    "distant",
    "aspect",
]


class Step(NamedTuple):
    """One thing that happens at a station.

    A lever is pulled or restored, a route unsealed, or another key worked. To `wait` is to let a
    link's blades or a gate come home. A train may `enter` a route, wholly `pass` its signal,
    `reach` its treadle and `clear` that. A `fault` is named as in a drill, such as "lock H-P dead".
    `outside` is any other contact that the world moves.
    """

    verb: Verb
    name: str
    cabin: int = 0
    """For a lever, a key or a fault: its cabin's place from the left."""


@dataclass(frozen=True)
class Danger:
    """A state that must never be reached."""

    kind: Kind
    said: Phrase
    signal: str = ""
    routes: tuple[str, ...] = ()
    link: str = ""
    """Points, or a gate."""
    giver: int = 0
    """The cabin whose slot is wanting."""


@dataclass(frozen=True)
class Finding:
    """A danger, and the way to it from a station at rest whose blocks all let trains by."""

    danger: Danger
    steps: tuple[Step, ...]
    fault: str = ""
    cabin: str = ""
    """Where the fault is, if the station has several."""

    @property
    def label(self) -> str:
        return f"{self.cabin} {self.fault}".lstrip()


@dataclass(frozen=True)
class StationVerdict:
    station: str
    levers: int
    routes: int
    elements: int
    """Of the circuit."""
    dangers: int
    """How many were checked."""
    questions: int
    """How many the solver was asked."""
    seconds: float
    finding: Finding | None = None
    """With no fault."""
    unproved: tuple[Phrase, ...] = ()
    """What could be neither ruled out nor reached."""
    warnings: tuple[Phrase, ...] = ()
    faults: int = 0
    """How many single faults were tried."""
    dangerous: tuple[Finding, ...] = ()
    """One for each fault that can lead to a danger."""
    unlocked: tuple[Phrase, ...] = ()
    """What no lock is meant to keep, so that it was not tried."""
