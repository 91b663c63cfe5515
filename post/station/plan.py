"""A station as its file gives it. Positions are metres along the station, from left to right."""

from bisect import bisect

from msgspec import Struct

from post.station.locks import Lock

RIGHT, LEFT = 1, -1
"""The two *ways* in which a train can run through a station."""
LINK_KMH = 40.0
LINE_KMH = 90.0
DISTANT_M = 800.0
"""From a distant to its stop signal."""
_BEYOND_M = 0.05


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
    kind: str = "stop"
    """stop; shunt, an arm if a stop signal stands there and otherwise a ground disc; limit, which
    no shunting may pass; or hand, the red flag of a siding that has no signal."""


class GatePlan(Struct, frozen=True):
    """A level crossing or a swing bridge, across every track."""

    name: str
    at: float
    kind: str
    """barrier or bridge."""


class CabinPlan(Struct, frozen=True, omit_defaults=True):
    name: str
    end: float | None = None
    """Where its stretch ends. The last has the rest."""


class Work(Struct, frozen=True, omit_defaults=True):
    """A fitter's job on a part of the station."""

    part: str
    """signal, points or lock."""
    name: str
    removes: bool = False
    """The signal is taken down, and not only disconnected."""
    seconds: float = 0.0
    """How long it is to last. 0 is until further notice."""
    due: float = 0.0
    """For one that the file books: the time of day at which its permit is asked for."""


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
    cabins: tuple[CabinPlan, ...] = ()
    """From left to right. Empty if there is one, with the station's name."""
    slots: str = "wired"
    """wired: a lever and a wire go with the telephone. Otherwise telephone."""
    gates: tuple[GatePlan, ...] = ()
    works: tuple[Work, ...] = ()

    @property
    def cabin_names(self) -> list[str]:
        return [each.name for each in self.cabins] or [self.name]

    @property
    def boundaries(self) -> list[float]:
        """Between the cabins. What stands on the very metre is the left one's."""
        return [each.end + _BEYOND_M for each in self.cabins if each.end is not None]

    def cabin_at(self, x: float) -> int:
        return bisect(self.boundaries, x)
