"""A station's platform graph as plain data. Times are seconds from the first midnight.

After Notions élémentaires d'exploitation technique, chapter VII.
"""

from collections.abc import Iterable
from typing import Literal

from msgspec import Struct

from line.platforms.lanes import Lane, lanes_of, place_of
from post.station.routes import Route
from post.station.station import Station

Kind = Literal["train", "engine", "rake"]


class Stay(Struct, frozen=True):
    """Something stands on a track. For a train that runs through, it starts as it ends."""

    train: str
    track: str
    start: float
    end: float
    kind: Kind = "train"
    forms: str = ""
    """The train that it leaves as, if that is another."""
    chosen: bool = False
    """The file does not book this track."""
    stops: bool = True


class Move(Struct, frozen=True):
    """One route, from its setting until the tail has cleared its last points or crossing."""

    train: str
    kind: Kind
    route: str
    start: float
    end: float
    track: str
    side: int
    """The track that it leads to or from, and at which end of that: -1 left, 1 right."""
    way: int
    line: str
    """The one that it comes from or goes to. Empty within the station."""

    @property
    def inward(self) -> bool:
        return self.way != self.side


class Conflict(Struct, frozen=True):
    kind: Literal["routes", "track"]
    trains: tuple[str, str]
    start: float
    end: float
    routes: tuple[str, ...] = ()
    """The two that are incompatible, in the order of `trains`."""
    track: str = ""


class PlatformGraph(Struct, frozen=True):
    station: str
    tracks: tuple[str, ...]
    """From top to bottom: those with a platform, and any other that is used."""
    lanes: tuple[Lane, ...]
    stays: tuple[Stay, ...]
    moves: tuple[Move, ...]
    conflicts: tuple[Conflict, ...] = ()


def move_on(
    station: Station, route: Route, train: str, kind: Kind, start: float, end: float
) -> Move:
    track, side = place_of(station, route)
    line = station.masts[route.signal].line or route.line
    return Move(train, kind, route.name, start, end, track, side, route.way, line)


def graph_of(
    station: Station,
    stays: Iterable[Stay],
    moves: Iterable[Move],
    conflicts: Iterable[Conflict] = (),
) -> PlatformGraph:
    standing = tuple(sorted(stays, key=lambda each: each.start))
    moving = tuple(sorted(moves, key=lambda each: each.start))
    used = {each.track for each in standing} | {each.track for each in moving}
    tracks = tuple(t.name for t in station.plan.tracks if t.platform or t.name in used)
    found = tuple(sorted(conflicts, key=lambda each: each.start))
    return PlatformGraph(station.name, tracks, lanes_of(station, tracks), standing, moving, found)
