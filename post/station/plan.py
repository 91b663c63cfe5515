"""A station as its file gives it. Positions are metres along the station, from left to right."""

from msgspec import Struct

from post.station.locks import Lock

RIGHT, LEFT = 1, -1
"""The two *ways* in which a train can run through a station."""
LINK_KMH = 40.0
LINE_KMH = 90.0
DISTANT_M = 800.0
"""From a distant to its stop signal."""


class Join(Struct, frozen=True):
    """The line at one end of a track. A single line's trains run both ways."""

    line: str
    inward: bool
    outward: bool


class TrackPlan(Struct, frozen=True, omit_defaults=True):
    name: str
    start: float
    end: float
    kind: str = "local"
    """main, local or siding."""
    left: Join | None = None
    right: Join | None = None
    platform: tuple[float, ...] = ()
    """Its two ends, if it has one."""


class LinkPlan(Struct, frozen=True, omit_defaults=True):
    """A straight length of rail between two tracks. Its left end comes first."""

    name: str
    left_track: str
    start: float
    right_track: str
    end: float
    kmh: float = LINK_KMH
    taken_when_normal: bool = False


class SignalPlan(Struct, frozen=True, omit_defaults=True):
    name: str
    track: str
    at: float
    way: int
    numbered: bool = False
    """It shows its route by a number, even where a bracket would be usual."""


class StationPlan(Struct, frozen=True, omit_defaults=True):
    name: str
    tracks: tuple[TrackPlan, ...]
    """From top to bottom, as drawn."""
    links: tuple[LinkPlan, ...] = ()
    signals: tuple[SignalPlan, ...] = ()
    frame: str = "saxby"
    signalling: str = "three-position"
    track_circuits: bool = False
    kmh: float = LINE_KMH
    """The speed of its lines. A route over a slower link is *diverging*."""
    locking: tuple[Lock, ...] | None = None
    """A table written by hand, in place of the derived one."""
