"""Keeps a line's trains to their times: when each asks for its signal, and how fast it runs."""

import math
from typing import TYPE_CHECKING

from msgspec.structs import replace

from line.plan.booked import DWELL_S, Spot, metres_of
from line.plan.track import ACCELERATION, BRAKING
from line.world import events
from line.world.journal import Journal
from line.world.timekeeping import Position, Timekeeper
from line.world.timetable import leaves_at
from line.world.trains.agenda import Agenda
from line.world.trains.train import Train
from post.phrases import phrase, plural

if TYPE_CHECKING:
    from line.world.trains.traffic import Traffic

ASKS_BEFORE_S = 20.0
"""So that its signal is open by its time."""
LOOKS_AGAIN_S = 20.0
_IN_HAND_S = 10.0
_SLOWEST = 20 / 3.6


class Regulation:
    """Owns the agenda of the trains that are `held`: they do not yet want their next signal."""

    def __init__(self, traffic: "Traffic", keeper: Timekeeper) -> None:
        self._traffic, self._plan, self._keeper = traffic, traffic.plan, keeper
        self.agenda: Agenda[Train] = Agenda()
        self.has_times = keeper.has_times

    def position(self, train: Train, time: float) -> Position:
        return Position(train.plan, train.plan.leg, train.at(time)[0], _ready(train))

    def spot(self, train: Train, place: str) -> Spot | None:
        leg = self._keeper.leg(train.plan, self._plan)
        return leg.at(place) if leg else None

    def call_ends(self, train: Train, place: str) -> float:
        """When a train that has just stopped there may go on."""
        time = self._traffic.time
        if spot := self.spot(train, place):
            return max(time + spot.point.dwell, self._booked_departure(spot))
        return max(time + DWELL_S, leaves_at(train.plan.call_at(place), time))

    def _booked_departure(self, spot: Spot) -> float:
        stated = any(call.departs is not None for call in spot.point.calls)
        return spot.point.departs + self._keeper.offset if stated else 0.0

    def next_halt(self, train: Train) -> tuple[float, str] | None:
        """Where its next call at one is."""
        halts = (
            (metres_of(self._plan, train.direction, h), h.name)
            for h in self._plan.halts
            if h.name in train.plan.stops
        )
        return min(
            (each for each in halts if each[0] > max(train.halted, train.s - 1)), default=None
        )

    def tell_time(self, train: Train, place: str, leaves: bool) -> None:
        """For the report: a train with times to keep has come to one of its places, or left it."""
        if spot := self.spot(train, place):
            booked = (spot.point.departs if leaves else spot.point.arrives) + self._keeper.offset
            train.paced = None
            if spot.point.is_timed or spot.point.stops:
                tell_time(
                    self._traffic.journal, self._traffic.time, train.number, place, booked, leaves
                )

    def cruise(self, train: Train) -> float:
        """The speed that brings it to its next stop on time, and no sooner."""
        if train.paced is not None and train.paced[0] == train.next_post and train.v > 0:
            return train.paced[1]
        leg, speed = self._keeper.leg(train.plan, self._plan), math.inf
        ahead = (s for s in (leg.spots if leg else ()) if s.metres > train.s + 1 and s.point.stops)
        spot = next(ahead, None)
        if spot and spot.point.is_paced:
            inside = self._keeper.time_inside(self._plan.name, spot.point, train.plan, train.length)
            due = spot.point.arrives + self._keeper.offset - _IN_HAND_S - inside
            left = due - max(self._traffic.time, train.ready_at)
            brakes = self._plan.posts[0 if train.direction == 2 else -1].km != spot.km
            # At the end of a line it has arrived only once its tail is by.
            metres = spot.metres - train.s + train.length * (not (brakes or inside))
            speed = _speed_for(metres, left, train.v, train.top_speed, brakes)
        train.paced = train.next_post, speed
        return speed

    def comes_in_sight(self, train: Train, post: int) -> None:
        """On double track, one that is to be overtaken is sent into the siding."""
        name = self._plan.names[post]
        if self._plan.specs[post].has_siding and not self._traffic.turns.automatic:
            here = self.spot(train, name)
            if here and name not in train.plan.sidings and self._gives_way(train, here):
                train.plan = replace(train.plan, sidings=(*train.plan.sidings, name))
        self.review(train)

    def review(self, train: Train) -> None:
        """Decide whether it wants its next signal yet. The caller tells the post if that is new."""
        traffic, post = self._traffic, train.next_post
        time, here = traffic.time, self.spot(train, self._plan.names[post])
        if here is None and train.ready_at <= time and not train.held:
            return
        aside = train.stabled or (self._plan.specs[post].has_loop and post in train.seen_from)
        may_wait = (
            aside
            and train.comes_to(post)
            and not traffic.lineside.is_plain_line(post, train.direction)
        )
        promised = traffic.turns.is_first(train, post) and traffic.turns.is_promised(train, post)
        until = 0.0
        if may_wait and not promised:
            ready = max(_ready(train), self._booked_departure(here) if here else 0.0)
            until = ready - ASKS_BEFORE_S
            if until <= time and here and (other := self._gives_way(train, here)):
                until = time + LOOKS_AGAIN_S
                if other != train.waits_for:
                    traffic.say(train, events.GIVES_WAY, post, other=other)
                train.waits_for = other
        train.held = until > time
        self.agenda.book(train, until if train.held else math.inf)
        if not train.held:
            train.waits_for = ""
            # It needs no word from the signaller to leave a siding at its booked time.
            if here and train.stage == "siding" and not train.shunt_at(here.point.place):
                train.stage = "yard"
                traffic.lineside.changed.add(post)

    def _gives_way(self, train: Train, here: Spot) -> str:
        keeper, time = self._keeper, self._traffic.time
        leg, run = keeper.leg(train.plan, self._plan), keeper.run(train.plan)
        its = keeper.progress(run, time) if run else None
        if leg is None or its is None:
            return ""
        leaves = max(time, here.point.departs + keeper.offset + its.late_from(here.point))
        since = max(train.stood or time, _ready(train), self._booked_departure(here))
        return keeper.gives_way_to(train.plan, leg, here, leaves, since, time)

    def delay(self, train: Train, seconds: float) -> None:
        """It stands for so much longer where it is, or where it can first stop."""
        traffic = self._traffic
        here = self.spot(train, self._plan.names[train.next_post]) if train.stabled else None
        ready = max(traffic.time, _ready(train), self._booked_departure(here) if here else 0.0)
        if train.stage == "dwelling":
            train.until = ready + seconds
        else:
            train.ready_at = ready + seconds
        self.review(train)
        traffic.signal_changed(train.next_post, train.direction)
        traffic.replan(train)


def _ready(train: Train) -> float:
    return max(train.ready_at, train.until if train.stage == "dwelling" else 0.0)


def tell_time(
    journal: Journal, time: float, train: str, place: str, booked: float, leaves: bool
) -> None:
    late, what = round(time - booked), events.LEAVES_BY if leaves else events.COMES_BY
    minutes = round(late / 60)
    how = (
        plural("{count} minute late", "{count} minutes late", minutes)
        if minutes > 0
        else phrase("on time")
    )
    journal.tell(time, what, train=train, post=place, how=how, late=late, booked=round(booked))


def _speed_for(metres: float, seconds: float, now: float, top: float, brakes: bool) -> float:
    """Infinite if even its top speed is not enough."""

    def takes(speed: float) -> float:
        change = (speed - now) ** 2 / (2 * ACCELERATION if speed > now else -2 * BRAKING)
        return (metres + change) / speed + brakes * speed / (2 * BRAKING)

    # Beyond this it would have to brake before it had got up to speed.
    reach = math.sqrt(BRAKING * (2 * ACCELERATION * metres + now * now) / (ACCELERATION + BRAKING))
    low, high = _SLOWEST, min(top, reach)
    if high <= low or takes(high) >= seconds:
        return math.inf
    while high - low > 0.02:
        middle = (low + high) / 2
        low, high = (middle, high) if takes(middle) > seconds else (low, middle)
    return high
