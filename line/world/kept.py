"""What is stored of the world. These are records only: no live object is ever serialised.

Format 2 is written. `line.world.upgrade` has the step to it from format 1.
"""

import math

from msgspec import Struct, field

from line.plan.model import SpeedLimit, TrainPlan
from line.track.obstacles import Flag, Obstacle
from line.world.lineside import Trackside
from line.world.telephones import PhoneFault
from line.world.timetable import Progress
from line.world.views import Hazard, TrainView
from line.world.wires import WireFault
from post.views import Errand


class Conditions(Struct):
    """The state of the weather and the track, which the world sets and the field feels."""

    fog: bool = False
    dead: list[tuple[int, int]] = []
    """The crocodiles that have failed, by post and direction."""
    broken_rails: list[tuple[int, int]] = []
    """By gap and track."""
    limits: list[SpeedLimit] = []
    """Those that a statement has imposed."""
    pressed: list[tuple[int, str, str]] = []
    """The treadles that sensors hold down: each a post, its key, and at a cabin its line."""
    occupied: list[tuple[int, int]] = []
    """The sections that sensors say are, by gap and track."""
    drawn_out: list[tuple[int, int]] = []
    """By post and direction: a track circuit took a train out, ahead of the signal's sensor."""
    routes_occupied: list[tuple[int, str]] = []
    blades: list[tuple[int, str, str]] = []
    """By cabin and link: how a sensor says that they lie."""
    cuts: list[tuple[str, int]] = []
    """Each the wire or the telephone, from a cabin to the next on its right."""
    obstacles: list[Obstacle] = []
    flags: list[Flag] = []


class RunningState(Struct, kw_only=True):
    """What both formats say of a train. `Train` tells what each field means."""

    plan: TrainPlan
    length: float
    stage: str
    t: float
    s: float
    v: float = 0.0
    a: float = 0.0
    until: float = math.inf
    stop: float = math.inf
    on: list[tuple[int, str]] = []
    place: str = ""
    caution: bool = False
    aside: bool = False
    complete: bool = True
    divides: bool = False
    overruns: bool = False
    joined: int = 0
    at_sight: bool = False
    wrong_line: bool = False
    returning: bool = False
    cab: str = ""
    stood: float | None = None
    passed_over: int = 0


class TrainRecord(RunningState, kw_only=True):
    rails: list[tuple[str, int]]
    """From tail to head: the name of each rail on its path, and its road there."""
    next_post: int
    passing: list[int] = []
    past: int | None = None
    sections: list[tuple[int, int]] = []
    seen_from: list[int] = []
    served: int | None = None
    room_at: list[int] = []
    lead: float = 0.0
    heeds: list[tuple[bool, float, int]] = []
    trip: "TrainRecord | None" = None
    shunted: bool = False
    ready_at: float = 0.0
    halted: float = 0.0
    sensed: float = -math.inf
    held: bool = False
    waits_for: str = ""
    paced: tuple[int, float] | None = None


class TrainRecord1(RunningState, kw_only=True):
    """Format 1 counts posts in the order that the train meets them."""

    ahead: int
    gone: int = -1
    served: int = -1
    gaps: list[int] = []
    wrong_gaps: list[int] = []
    """Those of its gaps in which it is on the other direction's track."""


class VisitRecord(Struct, kw_only=True):
    """`Visit` tells what each field means."""

    stage: int
    way: int
    rails: list[tuple[int, float]]
    done: float
    since: float
    calls: bool = False
    route: str = ""
    route_from: float = 0.0
    on: list[tuple[str, float]] = []
    passing: list[tuple[str, float]] = []
    pressed: list[tuple[str, float]] = []
    hold_until: float = 0.0
    has_read: bool = False
    caution: bool = False
    said: str = ""
    has_stopped: bool = False
    leaving: bool = False
    shunting: bool = False
    round_by: float = 0.0


class JourneyRecord(Struct, kw_only=True):
    """`Journey` tells what each field means."""

    plan: TrainPlan
    length: float
    itinerary: list[tuple[str, int]]
    t: float
    s: float
    v: float = 0.0
    a: float = 0.0
    until: float = math.inf
    stop: float = math.inf
    portions: list[tuple[int, float]] = []
    visits: list[VisitRecord] = []
    passed: list[str] = []
    called: int = 0
    since: float = 0.0
    at_sight: bool = False
    complete: bool = True
    divides: bool = False
    overruns: bool = False
    wrecked: bool = False
    timetabled: bool = False
    errands: list[Errand] = []
    """For each stage of the itinerary, if any has one."""
    pushed: bool = False
    sensed: float = -math.inf
    engine: str = ""
    owner: str = ""


class KeptWorld(Struct):
    id: int
    time: float
    posts: list[Trackside] = []
    trains: list[TrainRecord] = field(default_factory=list, name="trains_2")
    trains_1: list[TrainRecord1] = field(default_factory=list, name="trains")
    wire_faults: list[WireFault] = []
    progress: Progress | None = None
    arrivals: list[TrainView] = []
    arrived: int = 0
    hazards: list[Hazard] = []
    hazard_count: int = 0
    phone_faults: list[PhoneFault] = []
    conditions: Conditions | None = None
    lines: "list[KeptWorld]" = []
    """In a network: each line's posts, and the trains or parts of trains that are on it."""
    journeys: list[JourneyRecord] = []
    spent: list[tuple[int, str, float]] = []
    """By cabin and signal: from when an arm that a train has used may be believed again."""

    @property
    def running(self) -> list[RunningState | JourneyRecord]:
        """The trains, in whichever format. In a network, each of their parts too."""
        trains = [each for line in (self, *self.lines) for each in line.trains]
        trips = (each.trip for each in trains if each.trip)
        return [*trains, *self.trains_1, *trips, *self.journeys]
