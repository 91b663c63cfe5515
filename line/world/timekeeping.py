"""How late each train of the timetable is, and which of two should go first (ours).

A train waits for another if that costs it less than going would cost the other. So booked crossings
and overtakings are kept while trains are near their times, and move when one is late.
"""

import math
from bisect import bisect
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from line.plan.booked import DAY_S, TURNING_S, Leg, Point, Run, Spot, due, is_timed, run_of
from line.plan.model import Plan, TrainPlan
from line.plan.track import BRAKING
from line.world.roster import Roster
from line.world.views import Due, TrainView
from post.words import fold

_HEADWAY_S = 90.0
_AS_BOOKED_S = 120.0
"""The booked order is kept unless another saves more than this."""
_PATIENCE_S = 600.0
"""No train waits longer than this beyond the time that the other should need."""
_LATEST_S, _SOONEST_S = 4 * 3600.0, 3600.0
"""Trains that are booked further before or after are not thought of."""
_AT_IT_M = 2.0
_POINTS_SHOWN, _BOOKED_SHOWN = 8, 20


class Position(NamedTuple):
    """How far a train has got along its booked run."""

    plan: TrainPlan
    leg: int
    metres: float
    ready: float
    """It cannot go on before then."""


class Punctuality(NamedTuple):
    leg: int
    metres: float
    late: float
    slack: float
    """That of its run up to where it is, which can no longer make up for lateness."""

    def has_left(self, leg: int, spot: Spot) -> bool:
        return (self.leg, self.metres) > (leg, spot.metres + _AT_IT_M)

    def late_from(self, point: Point) -> float:
        """How late it will leave there. A long call makes up for some."""
        return max(0.0, self.late - max(0.0, point.slack - self.slack))


class Timekeeper:
    """It is told where running trains are by `find`, and of the others by the roster."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._trains = {fold(train.number): train for train in plan.trains}
        self._formers = {train.forms: train for train in plan.trains if train.forms}
        self.find: Callable[[str, float], Position | None] = lambda *_: None
        self.roster: Roster | None = None

    @property
    def offset(self) -> float:
        """From a booked time to the line's."""
        return DAY_S * self.roster.timetable.progress.days if self.roster else 0.0

    def run(self, train: TrainPlan) -> Run | None:
        """None for a train that is not the timetable's."""
        booked = self._trains.get(fold(train.number))
        same = booked is not None and (booked.departs, booked.speed) == (train.departs, train.speed)
        return run_of(self._plan, booked) if booked and same and not booked.works else None

    def leg(self, train: TrainPlan, line: Plan) -> Leg | None:
        """The one that it is on, if it has times to keep and has not gone astray."""
        run = self.run(train) if self.has_times else None
        if run is None or not run.is_timed or train.leg >= len(run.legs):
            return None
        leg = run.legs[train.leg]
        return leg if (leg.line.name, leg.direction) == (line.name, train.direction) else None

    def progress(self, run: Run, time: float) -> Punctuality | None:
        """None once it has arrived."""
        where = self.find(run.train.number, time)
        if where and self.run(where.plan) and run.legs:
            return _on_its_way(run, where, max(time, where.ready) - self.offset)
        late = self.roster.not_ready_for(run.train, time) if self.roster else None
        if late is None:
            return None
        former = self._formers.get(run.train.number)
        if former and (its := self.progress(rake := run_of(self._plan, former), time)):
            ready = rake.points[-1].arrives + its.late_from(rake.points[-1]) + TURNING_S
            late = max(late, ready - run.points[0].departs)
        return Punctuality(0, -math.inf, late, 0.0)

    def gives_way_to(
        self, train: TrainPlan, leg: Leg, here: Spot, leaves: float, since: float, time: float
    ) -> str:
        """The train that should have the line from here before this one, if any.

        `leaves` is when this one could go, and `since` when it could first have gone.
        """
        there = next((s for s in leg.spots if s.metres > here.metres and _is_station(leg, s)), None)
        if there is None:
            return ""
        leaves, booked = leaves - self.offset, here.point.departs
        arrives = leaves + there.point.arrives - booked
        for run, number, near, far in self._sharing(
            leg, here.point.place, there.point.place, leaves
        ):
            its = self.progress(run, time) if run.train.number != train.number else None
            opposes = far.metres < near.metres
            enters, clears = (far, near) if opposes else (near, far)
            if its is None or its.has_left(number, enters):
                continue
            sets_out = enters.point.departs + its.late_from(enters.point)
            gets_there = sets_out + clears.point.arrives - enters.point.departs
            if opposes:
                waits, costs = gets_there - leaves, arrives - sets_out
            else:
                waits, costs = sets_out + _HEADWAY_S - leaves, arrives + _HEADWAY_S - gets_there
            first = (enters.point.departs, run.train.number) < (booked, train.number)
            worth_it = costs > 0 and waits < costs + (_AS_BOOKED_S if first else -_AS_BOOKED_S)
            if worth_it and time < since + arrives - leaves + _PATIENCE_S:
                return run.train.number
        return ""

    def time_inside(self, line: str, point: Point, train: TrainPlan, length: float) -> float:
        """From a station's home signal to a stop, by its slowest way. 0 at any other place."""
        plan = self._plan
        cabin = plan.cabin(plan.index(point.place)) if point.place in plan.places else None
        if cabin is None:
            return 0.0
        from post.station.ways import stopping_place  # a plain line never loads a cabin's code

        routes = cabin.station.homes[line].main
        booked = [r for r in routes if any(call.track == r.track.name for call in point.calls)]
        speeds = ((route, min(route.kmh, train.speed) / 3.6) for route in booked or routes)
        return max(
            (stopping_place(r, length) / v + v / (2 * BRAKING) for r, v in speeds), default=0.0
        )

    def with_times(self, views: tuple[TrainView, ...], time: float) -> tuple[TrainView, ...]:
        """The same, with each train's lateness and its next booked points."""
        if not self._trains:
            return views
        booked = [view.number for view in views if view.stage == "booked"][_BOOKED_SHOWN:]
        return tuple(
            view if view.number in booked else self.with_time(view, time) for view in views
        )

    def with_time(self, view: TrainView, time: float) -> TrainView:
        train = self._trains.get(fold(view.number))
        if train is None or train.works or view.stage in ("arrived", "wrecked"):
            return view
        run = run_of(self._plan, train)
        its = self.progress(run, time)
        if its is None or (view.stage != "booked" and its.metres == -math.inf):
            return view
        spots = ((n, spot) for n, leg in enumerate(run.legs) for spot in leg.spots)
        ahead = dict.fromkeys(spot.point for n, spot in spots if not its.has_left(n, spot))
        listed = (
            Due(
                point.place,
                point.departs + self.offset,
                point.stops,
                "".join(call.track for call in point.calls[:1]),
                round(its.late_from(point) / 60),
            )
            for point in list(ahead)[:_POINTS_SHOWN]
        )
        return replace(view, late=round(its.late / 60), due=tuple(listed), to=run.points[-1].place)

    @cached_property
    def has_times(self) -> bool:
        return any(map(is_timed, self._trains.values()))

    @cached_property
    def _timed(self) -> list[tuple[float, TrainPlan]]:
        timed = (train for train in self._trains.values() if is_timed(train) and not train.works)
        return sorted(
            ((due(self._plan, train), train) for train in timed), key=lambda each: each[0]
        )

    def _sharing(
        self, leg: Leg, here: str, there: str, time: float
    ) -> Iterator[tuple[Run, int, Spot, Spot]]:
        """The trains booked over the same rails about then, each with its leg and spots."""
        started = bisect(self._timed, time + _SOONEST_S, key=lambda each: each[0])
        for run in (run_of(self._plan, train) for _, train in self._timed[:started]):
            if run.points[-1].arrives < time - _LATEST_S:
                continue
            for number, other in enumerate(run.legs):
                if other.line.name == leg.line.name and (
                    leg.line.single or other.direction == leg.direction
                ):
                    near, far = other.at(here), other.at(there)
                    if near and far:
                        yield run, number, near, far


def _is_station(leg: Leg, spot: Spot) -> bool:
    post = next((each for each in leg.line.posts if each.km == spot.km), None)
    return post is not None and post.kind != "plain" and not post.temporary


def _on_its_way(run: Run, where: Position, time: float) -> Punctuality:
    number = min(where.leg, len(run.legs) - 1)
    spots = run.legs[number].spots
    metres = max(where.metres, spots[0].metres) if number == where.leg else spots[-1].metres
    for one, other in pairwise(spots):
        if one.metres + _AT_IT_M < metres < other.metres - _AT_IT_M:
            share = (metres - one.metres) / (other.metres - one.metres)
            booked = one.point.departs + share * (other.point.arrives - one.point.departs)
            return Punctuality(number, metres, max(0.0, time - booked), one.point.slack)
    point = min(spots, key=lambda spot: abs(spot.metres - metres)).point
    return Punctuality(number, metres, max(0.0, time - point.departs), point.slack)
