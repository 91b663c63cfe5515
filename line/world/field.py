"""The seam between the posts and whatever runs on the track.

A field reads signals and points from the `Lineside`, and works its treadles and notes its passages.
The world asks it the rest through this interface, and knows nothing of how trains move. Simulated
trains are one field; a model railway could be another.
"""

from typing import NamedTuple, Protocol

from line.world.commands import (
    AddTrain,
    Depart,
    Push,
    RunRound,
    SendTrain,
    Shunt,
    ShuntOut,
    TrainFault,
)
from line.world.kept import KeptWorld
from line.world.views import TrainView
from post.apparatus.design import Site
from post.views import Outcome, Sighting


class Presence(NamedTuple):
    """What there is at one post, in one direction."""

    running: bool
    """A train is in sight on the running line."""
    stabled: bool
    """One is in the siding, loop or yard, or is turning in."""
    held: bool
    """One has stopped at the signal, and none is going by."""


class ActiveFault(NamedTuple):
    text: str
    mend: str
    """The statement that ends it."""


TrainCommand = AddTrain | SendTrain | Push | TrainFault | Shunt | ShuntOut | RunRound | Depart


class Detection(Protocol):
    """What track circuits and neighbours can tell of one line's trains."""

    def is_occupied(self, gap: int, track: int) -> bool: ...

    def presence(self, post: int, direction: int) -> Presence: ...

    def sightings(self, post: int) -> tuple[Sighting, ...]: ...


class Running(Protocol):
    """What the world asks of its trains, on one line or in a network."""

    @property
    def arrived(self) -> int: ...

    @property
    def time(self) -> float:
        """The line time that it has reached."""

    @property
    def deadline(self) -> float:
        """The line time at which it next has something to do."""

    @property
    def moving(self) -> bool: ...

    def advance(self, time: float) -> None: ...

    def post_changed(self, post: int) -> None:
        """The lineside has a new report from it, or has lost it."""

    def conditions_changed(self) -> None: ...

    def obey(self, command: TrainCommand) -> Outcome: ...

    def repair(self, number: str) -> bool:
        """End one train's faults, or with no number every train's. Says whether there were any."""

    def sense(self, post: int, direction: int, site: Site, on: bool) -> bool:
        """A sensor has felt a real train, or lost it. Says whether one was known to be there."""

    def sightings(self, post: int) -> tuple[Sighting, ...]: ...

    def sense_in_station(self, post: int, treadle: str, on: bool) -> bool: ...

    def faults(self) -> list[ActiveFault]: ...

    def train(self, number: str, time: float) -> TrainView | None: ...

    def trains(self, time: float) -> tuple[TrainView, ...]: ...

    def keep(self, kept: KeptWorld) -> None:
        """Write into this whatever must outlive the process."""


class Field(Running, Detection, Protocol):
    """All that one line by itself needs."""
