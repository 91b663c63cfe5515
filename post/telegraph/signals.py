"""What travels on a wire. Nothing here says what it means: only a receiver decides that."""

import re
from typing import Annotated, Literal, NamedTuple

from msgspec import UNSET, Meta, Struct, UnsetType

Polarity = Literal[-1, 0, 1]
Length = Annotated[int, Meta(ge=1, le=60_000)]


class Pulse(Struct, frozen=True, tag="pulse"):
    """Direct current: the polarity of each conductor, 0 for one that is not fed."""

    a: Polarity
    b: Polarity
    c: Polarity
    ms: Length = 100
    track: Literal[1, 2] | UnsetType = UNSET
    """Where each track has a line of its own, the one that carries it. Unset, it is on both."""

    @property
    def label(self) -> str:
        marks = {1: "+", -1: "-", 0: "0"}
        return _PULSE_NAMES.get((self.a, self.b, self.c)) or "".join(
            marks[polarity] for polarity in (self.a, self.b, self.c)
        )


class Tone(Struct, frozen=True, tag="tone"):
    hz: Annotated[float, Meta(gt=0, le=20_000)]
    ms: Length = 600

    @property
    def label(self) -> str:
        return f"{self.hz:g}Hz"


Signal = Pulse | Tone

BETWEEN_CODES_MS = 200
"""Signals with less silence than this between them are taken as one code."""

PULSES = {
    "1": Pulse(1, 0, -1),
    "2": Pulse(-1, 0, 1),
    "3": Pulse(0, 1, -1),
    "4": Pulse(0, -1, 1),
}
PLAIN = {"+": Pulse(1, -1, 0, 200), "-": Pulse(-1, 1, 0, 200)}
"""Uncoded impulses on a pair."""
_PULSE_NAMES = {(p.a, p.b, p.c): name for name, p in (PULSES | PLAIN).items()}


def signal_of(label: str, ms: int) -> Signal | None:
    """The signal that has this label."""
    marks: dict[str, Polarity] = {"+": 1, "-": -1, "0": 0}
    if named := (PULSES | PLAIN).get(label):
        return Pulse(named.a, named.b, named.c, ms)
    if len(label) == 3 and set(label) <= set(marks):
        return Pulse(marks[label[0]], marks[label[1]], marks[label[2]], ms)
    hz = label.removesuffix("Hz")
    return (
        Tone(float(hz), ms) if hz != label and re.fullmatch(r"[0-9]{1,5}(\.[0-9]+)?", hz) else None
    )


REED_TOLERANCE_HZ = 3


class Selector(NamedTuple):
    """A polarised winding between one conductor and the return, c."""

    conductor: Literal["a", "b"]
    sign: int
    track: int = 0
    """The track whose line it is on, where each has its own."""

    def feels(self, signal: Signal) -> bool:
        if not isinstance(signal, Pulse) or signal.track not in (UNSET, self.track):
            return False
        own, other = (signal.a, signal.b) if self.conductor == "a" else (signal.b, signal.a)
        # With c not fed, current can still come back through the other conductor's winding.
        back = signal.c or other
        return own == self.sign and back == -self.sign


class Reed(NamedTuple):
    hz: float

    def feels(self, signal: Signal) -> bool:
        return isinstance(signal, Tone) and abs(signal.hz - self.hz) <= REED_TOLERANCE_HZ


Sensor = Selector | Reed
