"""What must be known to build one cabin."""

from dataclasses import dataclass
from functools import cached_property

from post.apparatus.design import Apparatus
from post.spec import Spec, opposite
from post.station.circuit import frame_for
from post.station.plan import StationPlan
from post.station.station import Station, station_of
from post.systems import apparatus_for

FIRST_SIDE = 3
"""A cabin's lines have sides from here up, so that none can be taken for a plain post's."""


@dataclass(frozen=True)
class Port:
    """Where one line ends at a cabin, in that line's ordinary terminal."""

    line: str
    side: int
    spec: Spec
    neighbours: tuple[str, ...]
    """The next post, and any beyond it that the telephone reaches while those are closed."""

    @property
    def outward(self) -> int:
        """The line's own direction for trains that leave the station."""
        return self.spec.sides[0]

    @property
    def inward(self) -> int:
        return opposite(self.outward)

    @property
    def apparatus(self) -> Apparatus:
        return apparatus_for(self.spec)


@dataclass(frozen=True, eq=False)
class CabinSpec:
    plan: StationPlan
    ports: tuple[Port, ...]
    place: int = 0
    """Among its station's cabins, from the left."""

    @property
    def name(self) -> str:
        return self.plan.cabin_names[self.place]

    @cached_property
    def station(self) -> Station:
        return station_of(self.plan, self.place)

    @cached_property
    def frame(self) -> Apparatus:
        return frame_for(self.plan, self.place)

    @cached_property
    def places(self) -> dict[str, int]:
        """Each line's place among the ports."""
        return {port.line: place for place, port in enumerate(self.ports)}

    @cached_property
    def relays(self) -> list[str]:
        """The frame's, and then each instrument's as LINE/RELAY."""
        own = self.frame.board
        names = own.names(own.relays)
        for port in self.ports:
            board = port.apparatus.board
            names += [f"{port.line}/{name}" for name in board.names(board.relays)]
        return names
