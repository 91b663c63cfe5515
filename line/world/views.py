"""The world as watchers see it."""

from msgspec import Struct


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


class Hazard(Struct, frozen=True):
    time: float
    kind: str
    """following, head-on or collision."""
    trains: tuple[str, ...]
    text: str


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
    meddled: tuple[str, ...] = ()
    """The posts whose messages have a fault. The first release sends none."""


class LinkView(Struct, frozen=True):
    """The network between one post and the line."""

    delay_ms: int
    worst_ms: int
    """The least and the most that a message has taken one way, in the last 10 to 20 seconds."""
    dropped: int = 0
    """Messages that were not acted on, either way."""
