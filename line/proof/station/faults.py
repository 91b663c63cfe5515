"""The single faults that the proof of a station tries. They are those that a drill can put in."""

from collections.abc import Iterator
from typing import NamedTuple

from line.proof.station.frames import Frames
from line.proof.station.results import Step
from post.cabin.failing import PARTS
from post.cabin.spec import CabinSpec
from post.relay.expr import Contact

_TRIED = ("points", "gate", "bolt", "lock", "treadle", "supply", "fuse", "snow")
"""An arm, a locking bar or a track circuit that fails the wrong way is a danger in itself."""


class Fault(NamedTuple):
    part: str
    name: str
    how: str
    element: str
    """As `Frames` names it."""
    held_up: bool
    cabin: int = 0

    def __str__(self) -> str:
        return f"{self.part} {self.name} {self.how}"

    @property
    def mark(self) -> Contact:
        return Contact(f"?{self.cabin} {self}")

    @property
    def step(self) -> Step:
        return Step("fault", str(self), self.cabin)

    @property
    def is_a_dead_lock(self) -> bool:
        return (self.part, self.how) == ("lock", "dead")


def faults_of(frames: Frames) -> Iterator[Fault]:
    for station in frames.cabins:
        cabin = CabinSpec(station.plan, (), station.cabin)
        for part in _TRIED:
            for name, ways in PARTS[part][1](cabin).items():
                for how, (element, held_up) in ways.items():
                    held = frames.of(cabin.place, element).name
                    yield Fault(part, name, how, held, held_up, cabin.place)
