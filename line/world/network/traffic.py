"""Runs a network's trains: each line's own traffic, and the handing over at stations."""

import math
from collections.abc import Callable

from msgspec.structs import replace

from line.plan.booked import Point
from line.plan.itinerary import Stage, index_on, itinerary_of
from line.plan.model import TrainPlan
from line.plan.track import usual_length
from line.plan.trains import as_stops
from line.track.graph import JUST_BEYOND, drawn_back
from line.world import events
from line.world.journal import Journal
from line.world.kept import Conditions
from line.world.lineside import Lineside, Trackside
from line.world.network.driving import WholeTrains, copy_motion
from line.world.network.journey import Journey, Portion, Visit
from line.world.network.passing import StationPassing
from line.world.network.yard import Yard
from line.world.timekeeping import Position, Timekeeper
from line.world.timetable import leaves_at
from line.world.trains.on_a_line import TrainsOnALine
from line.world.trains.path import Path, Step
from line.world.trains.regulation import tell_time
from line.world.trains.speeds import Pace
from line.world.trains.traffic import Surroundings, Traffic
from line.world.trains.train import Train
from post.happenings import Happening
from post.phrases import Argument, phrase
from post.station.layout import Rail
from post.station.masts import Mast
from post.station.routes import Route
from post.station.ways import starting_rails
from post.views import NO_ERRAND
from post.words import BadInput, fold

_LEFT_IT_M = 5.0
"""A train that has passed a station's last signal counts as this far along its line."""


class NetworkTraffic:
    """Owns every journey, each line's trains and each station's yard, all on one time."""

    def __init__(
        self,
        lineside: Lineside,
        journal: Journal,
        posts: list[list[Trackside]],
        arrived: Callable[[Journey], None],
    ) -> None:
        self.plan = plan = lineside.plan
        self.journal, self._arrived = journal, arrived
        self.fog, self.reaction_s = False, 0.0
        self.conditions = [Conditions() for _ in plan.lines]
        """What each line feels of the network's."""
        self.keeper = Timekeeper(plan)
        self.keeper.find = self._find
        self.lines = [
            TrainsOnALine(Lineside(line, own), journal, conditions, self._off_the_line, self.keeper)
            for line, own, conditions in zip(plan.lines, posts, self.conditions, strict=True)
        ]
        self.traffics = {each.traffic.plan.name: each.traffic for each in self.lines}
        for traffic in self.traffics.values():
            traffic.network = _Ends(self, traffic)
        self.yards = {
            name: Yard(posts, plan.joins.cabins[posts[0]].station, lineside)
            for name, posts in plan.joins.stations.items()
        }
        self.yard_of = {post: yard for yard in self.yards.values() for post in yard.posts}
        self.journeys: dict[str, Journey] = {}
        self.passing = StationPassing(self)
        self.whole = WholeTrains(
            lambda: self.fog, self._pace_beyond, self.passing.stopped, self._gives_way
        )
        self.time = plan.start

    @property
    def deadline(self) -> float:
        return min(self.whole.agenda.deadline, *(each.deadline for each in self.traffics.values()))

    def set_time(self, time: float) -> None:
        self.time = self.whole.time = time
        for traffic in self.traffics.values():
            traffic.time = time

    def step(self) -> None:
        """Do the next thing that is due. The time must have been set to it."""
        if due := self.whole.agenda.take(self.time):
            journey = due[1]
            journey.move_to(self.time)
            before = [(visit, len(visit.passing)) for visit in journey.visits]
            for visit, _ in before:
                self.passing.meet(visit)
            self.whole.replan(journey)
            # Only its going by a signal can change what another driver there may do.
            for visit, signals in before:
                if len(visit.passing) != signals:
                    self.replan_at(visit.yard, journey)
        else:
            next(each for each in self.traffics.values() if each.deadline <= self.time).step()

    def replan_at(self, yard: Yard, but: Journey | None = None) -> None:
        for visit in list(yard.visits):
            if visit.journey is not but and visit in yard.visits:
                self.whole.replan(visit.journey)

    def add(self, booked: TrainPlan) -> None:
        """One that starts at a cabin is put on a track only once the control office finds one."""
        plan, time = self.plan, self.time
        line = plan.line_of(plan.index(booked.origin))
        way = (Stage(line.name, booked.direction),) if booked.works else itinerary_of(plan, booked)
        journey = self.journeys[fold(booked.number)] = Journey(
            plan=booked,
            length=booked.length or usual_length(plan),
            itinerary=way,
            t=time,
            s=0.0,
            since=time,
            timetabled=self.keeper.run(booked) is not None,
        )
        if not way[0].direction:
            self.whole.stirred.add(self.yards[booked.origin])
        else:
            traffic = self.traffics[line.name]
            train = traffic.make(self._on_line(journey, 0))
            journey.portions.append(Portion(0, traffic, train, 0.0))
            traffic.put(train)

    def start(self, journey: Journey, mast: Mast) -> None:
        yard, rails, head = (
            self.yards[journey.plan.origin],
            starting_rails(mast, journey.length),
            0.0,
        )
        placed = []
        for rail in rails:
            placed.append((rail, head := head - rail.length))
        journey.t, call = self.time, journey.next_call(yard.name)
        visit = self._visit(journey, yard, 0, mast.way, placed[::-1])
        visit.calls, visit.has_read, visit.said = False, True, "signal"
        visit.shunting = mast.is_disc
        if call is not None and call is journey.plan.calls[0]:
            visit.hold_until, journey.called = leaves_at(call, self.time), 1
        if journey.plan.late or self.point_of(visit):
            visit.hold_until = max(visit.hold_until, journey.since + journey.plan.late)
        self.say(visit, events.READY)
        self.whole.replan(journey)

    def near_cabin(self, traffic: Traffic, train: Train, post: int) -> None:
        journey = self.journeys[fold(train.number)]
        portion = next(each for each in journey.portions if each.train is train)
        if not train.coupled:
            copy_motion(train, journey, -portion.offset)
        journey.overruns, train.overruns = journey.overruns or train.overruns, False
        yard = self.yards[self.plan.places[traffic.plan.names[post]]]
        home, at = yard.station.homes[traffic.plan.name], traffic.graph.length - portion.offset
        if len(journey.itinerary) == portion.stage + 1:
            # It has missed the station at which it was to end.
            self._go_astray(journey, portion.stage + 1, Stage(yard.name), home.name)
        rails = []
        for rail in home.approach:
            rails.append((rail, at))
            at += rail.length
        visit = self._visit(journey, yard, portion.stage + 1, home.way, rails)
        if not journey.timetabled:
            way = phrase("line {line}", line=visit.bound) if visit.bound else phrase("a platform")
            self.say(visit, events.WHISTLES, way=way)

    def enter_line(self, visit: Visit, line: str, lead: float) -> None:
        """Its head has passed the signal of a route onto that line, or is at the line itself."""
        journey, traffic = visit.journey, self.traffics[line]
        if any(each.stage > visit.stage for each in journey.portions):
            return
        stage = Stage(line, self.outward(visit, line))
        if journey.itinerary[visit.stage + 1 : visit.stage + 2] != (stage,):
            self._go_astray(journey, visit.stage + 1, stage, visit.yard.name, visit)
        self.tell_time(visit, leaves=True)
        train = self.outgoing(visit, line)
        visit.outgoing, post = None, train.next_post
        leg = drawn_back(traffic.graph.yards[post, stage.direction], lead)
        train.lead, train.path = lead, Path([Step(leg)], journey.length, -lead - JUST_BEYOND)
        train.at_sight, train.complete = journey.at_sight, journey.complete
        train.divides, train.overruns = journey.divides, journey.overruns
        journey.divides = journey.overruns = journey.at_sight = False
        portion = Portion(visit.stage + 1, traffic, train, -lead - visit.end)
        journey.portions.append(portion)
        copy_motion(journey, train, portion.offset)
        self.whole.couple(journey)
        traffic.trains[fold(train.number)] = train
        traffic.sight.come(train, post)
        traffic.passing.meet(train)

    def outward(self, visit: Visit, line: str) -> int:
        cabin = self.plan.joins.cabins[visit.yard.posts[visit.yard.station.homes[line].cabin]]
        return cabin.ports[cabin.places[line]].outward

    def outgoing(self, visit: Visit, line: str) -> Train:
        """Its next portion, which is on no line yet."""
        journey, traffic = visit.journey, self.traffics[line]
        d, post = self.outward(visit, line), index_on(self.plan, traffic.plan, visit.yard.name)
        booked = line == visit.bound
        if visit.outgoing and booked:
            return visit.outgoing
        plan = (
            self._on_line(journey, visit.stage + 1)
            if booked
            else replace(journey.plan, direction=d)
        )
        path = Path([Step(traffic.graph.yards[post, d])], journey.length, 0.0)
        train = Train(
            plan=plan,
            length=journey.length,
            stage="running",
            path=path,
            next_post=post,
            served=post,
            t=self.time,
            s=0.0,
        )
        visit.outgoing = train if booked else visit.outgoing
        return train

    def forget_outgoing(self, visit: Visit) -> None:
        """Whatever room was kept for it on its line is free again."""
        train, visit.outgoing = visit.outgoing, None
        for traffic in self.traffics.values() if train and train.room_at else ():
            if (
                train
                and traffic.graph.yards.get((train.next_post, train.direction)) is train.path.leg
            ):
                for where in traffic.regulator.give_up(train):
                    traffic.signal_changed(*where)

    def turn_off(self, visit: Visit) -> None:
        """The blades have taken it off its route, and so away from any line that it had entered."""
        for portion in [each for each in visit.journey.portions if each.stage > visit.stage]:
            visit.journey.portions.remove(portion)
            portion.traffic.remove(portion.train)

    def find_way(self, visit: Visit, route: Route) -> None:
        """For a train that has taken a route off its way."""
        if visit.journey.owner:
            self.strand(visit)
            return
        self._go_astray(visit.journey, *self._after(visit, route), visit)

    def takes_instead(self, visit: Visit, route: Route) -> bool:
        """Its driver accepts a route off his way if he has no destination, or it serves as well."""
        journey, (at, stage, start) = visit.journey, self._after(visit, route)
        booked = replace(journey.plan, length=journey.length)
        try:
            rest = itinerary_of(self.plan, booked, (stage, start))
        except BadInput:
            return False
        bound = booked.via or booked.calls[journey.called :] or booked.stops
        if route.shunt or visit.errand != NO_ERRAND:
            return False
        if booked.to and (bound or at + len(rest) > len(journey.itinerary)):
            return False
        self.forget_outgoing(visit)
        journey.itinerary = (*journey.itinerary[:at], *rest)
        self.whole.agenda.book(journey, self.time)
        return True

    def _after(self, visit: Visit, route: Route) -> tuple[int, Stage, str]:
        """Where a new itinerary would begin, for a train on this route."""
        if route.line:
            stage = Stage(route.line, self.outward(visit, route.line))
            return visit.stage + 1, stage, visit.yard.name
        return visit.stage, Stage(visit.yard.name), route.name

    def leave(self, visit: Visit) -> None:
        """Its tail is out of the station."""
        visit.journey.passed.append(visit.yard.name)
        self._end_visit(visit)
        visit.journey.at_sight &= bool(visit.journey.visits)
        self.whole.couple(visit.journey)

    def end_at(self, visit: Visit) -> None:
        if train := self.journeys.get(fold(visit.journey.owner)):
            train.pushed = not train.pushed
            self.say(train.visits[-1], events.COUPLED)
        elif not visit.journey.owner:
            self.tell_time(visit, leaves=False)
            self.say(visit, events.ARRIVED)
            self._arrived(visit.journey)
        self.remove(visit.journey)

    def remove(self, journey: Journey) -> None:
        portions, journey.portions = journey.portions, []
        visits = list(journey.visits)
        for visit in visits:
            self._end_visit(visit)
        self.whole.agenda.cancel(journey)
        del self.journeys[fold(journey.number)]
        if train := self.journeys.get(fold(journey.owner)):
            train.engine = ""
        for portion in portions:
            portion.train.coupled = None
            if portion.traffic.trains.get(fold(journey.number)) is portion.train:
                portion.traffic.remove(portion.train)
        for visit in visits:
            self.replan_at(visit.yard)

    def strand(self, visit: Visit) -> None:
        """It has run into a buffer stop, or to the edge by a track that only brings trains in."""
        visit.journey.wrecked = True
        visit.journey.halt()
        self.say(visit, events.STRANDED)

    def wreck(self, visit: Visit, what: Happening, **args: Argument) -> None:
        if not visit.journey.wrecked:
            self.alarm(visit, what, **args)
            self._stop_dead(visit.journey)

    def collide(self, visit: Visit, other: Visit) -> None:
        numbers = other.journey.number, visit.journey.number
        self.journal.alarm(self.time, events.COLLISION_AT, *numbers, post=visit.yard.name)
        for each in (visit, other):
            self._stop_dead(each.journey)

    def alarm(self, visit: Visit, what: Happening, **args: Argument) -> None:
        self.journal.alarm(self.time, what, visit.journey.number, "", post=visit.yard.name, **args)

    def say(self, visit: Visit, what: Happening, **more: Argument) -> None:
        number, direction = visit.journey.number, visit.journey.plan.direction
        self.journal.tell(
            self.time, what, train=number, direction=direction, post=visit.yard.name, **more
        )

    def point_of(self, visit: Visit) -> Point | None:
        """What the timetable has for this visit, if the train has times to keep."""
        run, leg = self.keeper.run(visit.journey.plan), _leg_at(visit.journey, visit.stage)
        if run is None or not (run.is_timed and run.legs):
            return None
        point = run.legs[leg].spots[0].point if leg < len(run.legs) else run.points[-1]
        return point if point.place == visit.yard.name else None

    def tell_time(self, visit: Visit, leaves: bool) -> None:
        if (point := self.point_of(visit)) and point.stops:
            booked = (point.departs if leaves else point.arrives) + self.keeper.offset
            tell_time(self.journal, self.time, visit.journey.number, point.place, booked, leaves)

    def _gives_way(self, visit: Visit) -> bool:
        """It is to let another have its next line first. It waits where it calls, or starts."""
        journey, point, keeper = visit.journey, self.point_of(visit), self.keeper
        if point is None or not visit.bound or journey.is_moving or not visit.hold_until:
            return False
        plan = self._on_line(journey, visit.stage + 1)
        leg, leaves = (
            keeper.leg(plan, self.traffics[visit.bound].plan),
            max(self.time, visit.hold_until),
        )
        other = leg and keeper.gives_way_to(
            plan, leg, leg.spots[0], leaves, visit.hold_until, self.time
        )
        if other and other != visit.waits_for:
            self.say(visit, events.GIVES_WAY, other=other)
        visit.waits_for = other or ""
        return bool(other)

    def _find(self, number: str, time: float) -> Position | None:
        if (journey := self.journeys.get(fold(number))) is None:
            return None
        visit = journey.visits[-1] if journey.visits else None
        if journey.portions:
            portion = journey.portions[-1]
            where = portion.traffic.regulation.position(portion.train, time)
            if visit is None or visit.stage < portion.stage:
                return where._replace(metres=max(where.metres, _LEFT_IT_M))
            if visit.route is None:
                return where._replace(ready=max(where.ready, visit.hold_until))
        leg = _leg_at(journey, visit.stage if visit else 0)
        ready = visit.hold_until if visit else journey.since + journey.plan.late
        return Position(journey.plan, leg, 0.0, ready if ready < math.inf else 0.0)

    def _stop_dead(self, journey: Journey) -> None:
        journey.move_to(self.time)
        journey.wrecked = True
        self.whole.replan(journey)

    def _visit(
        self, journey: Journey, yard: Yard, stage: int, way: int, rails: list[tuple[Rail, float]]
    ) -> Visit:
        calls = bool(journey.next_call(yard.name)) or yard.name in journey.plan.stops
        calls &= journey.itinerary[stage].errand == NO_ERRAND
        visit = Visit(
            journey=journey,
            yard=yard,
            stage=stage,
            way=way,
            rails=rails,
            done=journey.s,
            since=self.time,
            calls=calls,
            route_from=-math.inf,
        )
        journey.visits.append(visit)
        yard.visits.append(visit)
        self.whole.couple(journey)
        return visit

    def _end_visit(self, visit: Visit) -> None:
        yard = visit.yard
        for name, _ in visit.pressed:
            yard.tread(name, False)
        for name in (name for name, _ in visit.passing if name in yard.spent):
            yard.spent[name] = self.time
        self.forget_outgoing(visit)
        visit.journey.visits.remove(visit)
        yard.visits.remove(visit)
        self.whole.seen.pop(visit, None)
        self.whole.stirred.add(yard)
        self.passing.blades_changed(yard)

    def _on_line(self, journey: Journey, at: int) -> TrainPlan:
        """The train as one line knows it. Only the last line is told where it ends."""
        booked, stage = journey.plan, journey.itinerary[at]
        line = self.traffics[stage.on].plan
        to = booked.to if at == len(journey.itinerary) - 1 and booked.to in line.names[1:-1] else ""
        calls = tuple(call for call in booked.calls if call.at in (*line.names, *line.halt_names))
        booked = replace(booked, direction=stage.direction, leg=_leg_at(journey, at))
        if leg := self.keeper.leg(booked, line):  # it may come to one post on two legs
            calls = tuple(call for spot in leg.spots for call in spot.point.calls if call in calls)
        own = replace(booked, length=journey.length, to=to, calls=calls)
        own = as_stops(line, own)
        ends = at == len(journey.itinerary) - 1 and not to and booked.to not in booked.stops
        # A last call at a terminal gives only the time of arrival.
        return replace(own, stops=tuple(s for s in own.stops if not (ends and s == booked.to)))

    def _go_astray(
        self, journey: Journey, at: int, stage: Stage, start: str, visit: Visit | None = None
    ) -> None:
        """From this stage on, it makes for its destination if it can, or else for any end."""
        if visit:
            self.forget_outgoing(visit)
        for plan in (journey.plan, replace(journey.plan, to="")):
            try:
                rest = itinerary_of(self.plan, replace(plan, length=journey.length), (stage, start))
            except BadInput:
                continue
            journey.itinerary, booked = (*journey.itinerary[:at], *rest), journey.plan.to
            journey.plan = replace(plan, via=(), calls=plan.calls[: journey.called])
            if visit and booked:
                self.say(visit, events.ASTRAY, to=plan.to or phrase("the end of the line"))
            return
        journey.itinerary = (*journey.itinerary[:at], stage)

    def _pace_beyond(self, visit: Visit, line: str, begins: float) -> Pace:
        if any(each.stage > visit.stage for each in visit.journey.portions):
            return Pace(math.inf)
        train = self.outgoing(visit, line)
        train.s = visit.journey.s - begins
        pace = self.traffics[line].speeds.pace(train)
        return Pace(pace.limit, pace.brakes_for + begins, pace.changes_at + begins)

    def _off_the_line(self, train: Train) -> None:
        journey = self.journeys[fold(train.number)]
        portion = next(each for each in journey.portions if each.train is train)
        if train.returning or not portion.traffic.plan.posts[train.next_post].in_cabin:
            self._arrived(journey)
            self.remove(journey)
            return
        journey.portions.remove(portion)
        journey.complete &= train.complete
        journey.divides |= train.divides
        train.coupled = None
        self.whole.couple(journey)


def _leg_at(journey: Journey, stage: int) -> int:
    """Of its booked run: the one that is this stage or, at a station, comes next."""
    return journey.plan.leg + sum(bool(each.direction) for each in journey.itinerary[:stage])


class _Ends(Surroundings):
    def __init__(self, network: NetworkTraffic, traffic: Traffic) -> None:
        self._network, self._traffic = network, traffic

    def nears_cabin(self, train: Train, post: int) -> None:
        self._network.near_cabin(self._traffic, train, post)

    def has_passed(self, train: Train, post: int) -> None:
        plan, journey = self._traffic.plan, self._network.journeys[fold(train.number)]
        journey.since = self._network.time
        if not plan.posts[post].in_cabin:
            journey.passed.append(plan.names[post])
