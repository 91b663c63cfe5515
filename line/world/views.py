"""The world as watchers see it."""

from collections.abc import Mapping

from msgspec import Struct
from msgspec.structs import replace

from line.plan.model import SpeedLimit
from line.track.obstacles import Flag, Obstacle
from post.phrases import Phrase


class Whereabouts(Struct, frozen=True):
    """What more there is to say of a train in a network."""

    to: str = ""
    line: str = ""
    """The one along which `km` and `direction` are reckoned. Empty if it is on none."""
    passed: tuple[str, ...] = ()
    """Every post that it has wholly passed, and every station that it has wholly left."""
    station: str = ""
    track: str = ""
    """The one of that station on which it is wholly, if any."""
    spans: tuple[tuple[str, int, float, float], ...] = ()
    """From head to tail, what it covers: a station, a rail's number, and from where to where.

    The two places are metres along the station, the one nearer its head first.
    """


class Due(Struct, frozen=True, array_like=True):
    """A post, station or halt that a train of the timetable has yet to leave."""

    place: str
    time: float
    """When it is booked to leave or pass, or at the last to arrive."""
    stops: bool
    track: str
    late: int
    """Minutes, as expected there."""


class TrainView(Struct, frozen=True):
    number: str
    direction: int
    stage: str
    """booked, yard, siding, dwelling, running, wrecked, wagons (left behind) or arrived."""
    km: float
    """Of its head."""
    length: float
    kmh: float
    origin: str
    at: str = ""
    """The post at whose signal it stands."""
    past: str = ""
    """The last post whose signal it has wholly passed."""
    wrong_line: bool = False
    at_sight: bool = False
    cab: str = ""
    """warning or clear, if a crocodile has said so since the last signal."""
    road: int = 0
    """The road of a loop or siding that its head is on, from 1."""
    network: "Whereabouts | None" = None
    late: int = 0
    due: tuple[Due, ...] = ()
    to: str = ""
    """These three for a train of the timetable: minutes late, its next few places, and its last."""


class Hazard(Struct, frozen=True, omit_defaults=True):
    time: float
    kind: str
    """Such as following, head-on, collision or points-moved."""
    trains: tuple[str, ...]
    text: str
    phrase: Phrase | None = None
    """What `text` says, for other languages."""


class PostSeen(Struct, frozen=True):
    """A post from the lineside."""

    name: str
    heard: bool
    shows: frozenset[str]


class WorldView(Struct, frozen=True):
    time: float
    clock: float
    posts: tuple[PostSeen, ...]
    trains: tuple[TrainView, ...]
    arrived: int
    hazard_count: int
    hazards: tuple[Hazard, ...]
    """The latest ones."""
    faults: tuple[str, ...]
    quiet: bool
    """No foreign pulse is still to come."""
    fog: bool = False
    mends: tuple[str, ...] = ()
    """The statement that ends each of `faults`, in order. The first release sends none."""
    limits: tuple[SpeedLimit, ...] = ()
    """The speed limits that statements have imposed. The plan has the line's own."""
    meddled: tuple[str, ...] = ()
    """The posts whose messages have a fault. The first release sends none."""
    obstacles: tuple[Obstacle, ...] = ()
    flags: tuple[Flag, ...] = ()

    def with_faults(self, more: Mapping[str, str]) -> "WorldView":
        """With faults from outside the world, each mapped to the statement that ends it."""
        mends = (*self.mends, *more.values()) if len(self.mends) == len(self.faults) else self.mends
        return replace(self, faults=(*self.faults, *more), mends=mends)


class LinkView(Struct, frozen=True):
    """The network between one post and the line."""

    delay_ms: int
    worst_ms: int
    """The least and the most that a message has taken one way, in the last 10 to 20 seconds."""
    dropped: int = 0
    """Messages that were not acted on, either way."""
