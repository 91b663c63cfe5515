"""One train in a network: its way, its parts on the lines, and its visits to stations."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from line.plan.itinerary import Itinerary, leaves_by, ways_at
from line.plan.model import Call, TrainPlan
from line.world.network.yard import Yard
from line.world.trains.motion import Motion
from line.world.trains.traffic import Traffic
from line.world.trains.train import Train
from post.station.layout import Rail
from post.station.routes import Route
from post.station.ways import Step, Ways
from post.views import Errand


class Portion(NamedTuple):
    """The train as one line has it, from the signal that let it in until its tail is off."""

    stage: int
    traffic: Traffic
    train: Train
    offset: float
    """While coupled: its position on the line, less the journey's."""


@dataclass(eq=False, slots=True, kw_only=True)
class Journey(Motion):
    """While it has a visit it is *coupled*: it is driven as a whole, and its portions follow.

    Its position is then the metres that its head has run, from an arbitrary origin.
    """

    plan: TrainPlan
    length: float
    itinerary: Itinerary
    portions: list[Portion] = field(default_factory=list)
    visits: list["Visit"] = field(default_factory=list)
    """Both from tail to head."""
    passed: list[str] = field(default_factory=list)
    called: int = 0
    """How many of its booked calls lie behind it."""
    since: float = 0.0
    """When it began to wait for the control office."""
    at_sight: bool = False
    """It passed a station's signal on a written order, under a warning, or to shunt."""
    complete: bool = True
    divides: bool = False
    overruns: bool = False
    """These three pass from each portion to the next."""
    wrecked: bool = False
    timetabled: bool = False
    sensed: float = -math.inf
    """For a real train: how far a station's sensors have shown that its head has come."""
    pushed: bool = False
    """Its engine is at its tail."""
    engine: str = ""
    """The number of its engine, while that is running round as a journey of its own."""
    owner: str = ""
    """For such an engine, the number of its train."""

    @property
    def number(self) -> str:
        return self.plan.number

    @property
    def is_moving(self) -> bool:
        return self.v > 0 or self.a > 0

    def is_one_with(self, other: "Journey") -> bool:
        """An engine that runs round begins and ends within its own train."""
        return other is self or other.number in (self.engine, self.owner)

    def next_call(self, post: str, track: str = "") -> Call | None:
        calls = (call for call in self.plan.calls[self.called :] if call.at == post)
        return next((call for call in calls if track in ("", call.track)), None)


@dataclass(eq=False, slots=True, kw_only=True)
class Visit:
    """A train at one station, from when it comes in sight until its tail is out.

    Every place in it is a position of the journey's.
    """

    journey: Journey
    yard: Yard
    stage: int
    way: int
    rails: list[tuple[Rail, float]]
    """From tail to head, each with where it begins. On the approach, as far as the home signal."""
    done: float
    """The head has met all that lies up to here."""
    since: float
    """When it came in sight, or last passed a signal."""
    calls: bool = False
    """It has yet to make its call."""
    route: Route | None = None
    route_from: float = 0.0
    """The route that it last entered, until it has turned round, and where that began."""
    on: list[tuple[str, float]] = field(default_factory=list)
    passing: list[tuple[str, float]] = field(default_factory=list)
    pressed: list[tuple[str, float]] = field(default_factory=list)
    """The routes, signals and treadles that its tail has yet to clear, each with where it will."""
    hold_until: float = 0.0
    has_read: bool = False
    """Its driver has passed whatever warns of the next signal."""
    caution: bool = False
    """That gave a warning, and the signal itself is not yet in view."""
    said: str = ""
    """What has been told of its standing where it is."""
    has_stopped: bool = False
    """It has made its stop on `route`."""
    leaving: bool = False
    """Its head is out on a line."""
    outgoing: Train | None = None
    """Its next portion before that is on its line, for the speeds and the room ahead."""
    barred: tuple[str, ...] = ()
    shunting: bool = False
    """Its driver heeds ground discs and limits."""
    waits_for: str = ""
    """The train that is to have its next line first."""
    round_by: float = 0.0
    """Until then it waits for its engine to be able to run round."""

    @property
    def errand(self) -> Errand:
        return self.journey.itinerary[self.stage].errand

    @property
    def bound(self) -> str:
        return leaves_by(self.journey.itinerary, self.stage)

    @property
    def ways(self) -> Ways:
        return ways_at(self.yard.station, self.journey.itinerary, self.stage, self.journey.length)

    @property
    def step(self) -> Step | None:
        return self.ways.step_by(self.route) if self.route else None

    @property
    def track(self) -> str:
        """The one that is booked for the call that it has yet to make."""
        call = self.journey.next_call(self.yard.name) if self.calls else None
        return call.track if call else ""

    @property
    def end(self) -> float:
        """Of the last of its rails."""
        rail, begin = self.rails[-1]
        return begin + rail.length

    @property
    def onward(self) -> tuple[Rail, ...]:
        """The rails of its route that its head has yet to enter."""
        rails = self.route.rails if self.route and not self.leaving else ()
        return rails[rails.index(self.rails[-1][0]) + 1 :] if rails else ()

    def spans(self, head: float) -> Iterator[tuple[Rail, float, float]]:
        """From tail to head: each rail under it, and from where to where along the station."""
        for rail, begin in self.rails:
            first, last = max(begin, head - self.journey.length), min(begin + rail.length, head)
            if first < last - 1e-6:
                x = rail.end(-self.way).x
                yield rail, x + self.way * (first - begin), x + self.way * (last - begin)

    def mask(self, head: float) -> int:
        """The rails that it covers, and the spots between them."""
        rails = [rail for rail, _, _ in self.spans(head)]
        return sum({*(r.bit for r in rails), *(r.end(self.way).bit for r in rails[:-1])})

    def distance_to(self, signal: str, head: float) -> float:
        """Infinite unless that is its next signal."""
        if self.leaving:
            return math.inf
        node, at = self.rails[-1][0].end(self.way), self.end
        onward = self.yard.by_the_blades(node, self.way)
        while not node.signal(self.way, self.shunting) and (rail := next(onward, None)):
            node, at = rail.end(self.way), at + rail.length
        return at - head if node.signal(self.way, self.shunting) == signal else math.inf
