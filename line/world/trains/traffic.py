"""Moves the trains as their drivers decide, from one moment that matters to the next."""

import math
from collections.abc import Callable

from msgspec.structs import replace

from line.plan.booked import metres_of
from line.plan.model import Plan, TrainPlan
from line.plan.track import BRAKING, usual_length
from line.track.chain import graph_of
from line.world import events
from line.world.journal import Journal
from line.world.kept import Conditions
from line.world.lineside import Lineside
from line.world.timekeeping import Timekeeper
from line.world.timetable import leaves_at
from line.world.trains import real, works
from line.world.trains.agenda import Agenda
from line.world.trains.cab import Cab
from line.world.trains.driving import Driving, Intent
from line.world.trains.passing import Passing
from line.world.trains.path import REACHED, Path, Step
from line.world.trains.regulation import Regulation
from line.world.trains.regulator import Regulator
from line.world.trains.roads import Roads
from line.world.trains.shunts import Shunts
from line.world.trains.sight import Sight
from line.world.trains.speeds import Pace, Speeds
from line.world.trains.train import Train
from line.world.trains.turns import Turns
from line.world.trains.watch import Watch
from post.happenings import Happening
from post.phrases import Argument
from post.spec import DIRECTIONS
from post.views import Order
from post.words import fold

_COLLISION_STEP_S = 0.5


class Surroundings:
    """What a line's traffic tells the network that it is part of. By itself it has none."""

    def nears_cabin(self, train: Train, post: int) -> None:
        """It has come in sight of the cabin at the end of the line."""

    def has_passed(self, train: Train, post: int) -> None:
        """Its tail has gone by that post's signal."""


class Traffic:
    """Owns the running trains and the agenda of when each next needs attention.

    It takes line time and word that a signal has changed. `Driving` and `Speeds` say what a driver
    does, and `Passing` what comes of each mark that a train reaches.
    """

    def __init__(
        self,
        plan: Plan,
        lineside: Lineside,
        conditions: Conditions,
        journal: Journal,
        arrived: Callable[[Train], None],
        keeper: Timekeeper,
    ) -> None:
        self.plan, self.lineside, self.journal, self.arrived = plan, lineside, journal, arrived
        self.graph = graph = graph_of(plan)
        self.trains: dict[str, Train] = {}
        self.time = plan.start
        self.cab, self.roads = Cab(plan, lineside, conditions), Roads()
        self.speeds = Speeds(plan, graph, conditions.limits, conditions.flags)
        self.regulator = Regulator(plan)
        self.watch = Watch(plan, lineside, self.roads, journal)
        self.sight = Sight(plan, graph, lineside, self.roads)
        self.turns = Turns(plan, lineside, self.sight, self.watch, self.regulator)
        self.driving = Driving(plan, graph, lineside, self.turns, self.watch, self.cab)
        self.lookout = self.driving.lookout
        self.passing, self.shunts = Passing(self), Shunts(self)
        self.regulation = Regulation(self, keeper)
        self.network = Surroundings()
        self.stirred = True
        """Set whenever a turn at a signal may have changed, for a network to notice and clear."""
        self._placed: list[Train] = []
        self._agenda: Agenda[Train] = Agenda()

    @property
    def deadline(self) -> float:
        return min(self._agenda.deadline, self.regulation.agenda.deadline)

    def advance(self, time: float) -> None:
        while (due := self.deadline) <= time:
            self.time = due
            self.step()
        self.time = time

    def step(self) -> None:
        """Attend to the next train, if it is due by `time`."""
        if due := self._agenda.take(self.time):
            self._step(due[1])
        elif due := self.regulation.agenda.take(self.time):
            self.regulation.review(train := due[1])
            if not train.held:
                self.signal_changed(train.next_post, train.direction)

    def add(self, booked: TrainPlan) -> None:
        self.put(self.make(booked))

    def make(self, booked: TrainPlan) -> Train:
        """In the yard of its first post, but not yet on the line."""
        post, d = self.plan.index(booked.origin), booked.direction
        length, head = booked.length or usual_length(self.plan), self.graph.stands[post, d].signal
        return Train(
            plan=booked,
            length=length,
            stage="yard",
            path=Path([Step(self.graph.yards[post, d])], length, head),
            next_post=post,
            served=post,
            stood=self.time,
            ready_at=self._ready_at(booked),
            t=self.time,
            s=head,
        )

    def _ready_at(self, booked: TrainPlan) -> float:
        first = next((call for call in booked.calls[:1] if call.at == booked.origin), None)
        ready = max(self.time + booked.late, leaves_at(first, self.time))
        return ready if ready > self.time else 0.0

    def put(self, train: Train) -> None:
        self.trains[fold(train.number)] = train
        self.say(train, events.TURNED if train.plan.leg else events.READY, train.next_post)
        self.sight.come(train, train.next_post)
        self.regulation.review(train)
        self.signal_changed(train.next_post, train.direction)

    def place(self, trains: list[Train], time: float) -> None:
        """Put stored trains where they were. None moves until `resume`."""
        self.time, self._placed = time, trains
        for train in sorted(trains, key=lambda each: each.joined):
            self.trains[fold(train.number)] = train
            self.watch.place(train.trip or train)
            for post, treadle in train.on:
                self.lineside.tread(post, treadle, True)
            for post in train.seen_from:
                self.sight.place(train, post)
            for post in list(train.room_at):
                self.regulator.take(train, post)
            for leg, road in train.path.steps:
                if leg.rail.kind in ("loop", "siding") and train.s - train.length <= leg.end:
                    self.roads.enter(train, leg.rail, road)

    def resume(self) -> None:
        for post in range(len(self.plan.posts)):
            for d in DIRECTIONS:
                self.turns.review(post, d)
        placed, self._placed = self._placed, []
        for train in placed:
            self.regulation.agenda.book(train, self.time if train.held else math.inf)
            self.replan(train.trip or train)

    def rest(self, train: Train) -> None:
        """It stands until something else moves it."""
        self._agenda.cancel(train)

    def remove(self, train: Train) -> None:
        self.shunts.take_off(train)
        company = self.watch.company(train)
        for gap in list(train.sections):
            self.watch.leave(train, gap)
        for post, treadle in train.on:
            self.lineside.tread(post, treadle, False)
        self.roads.leave(train)
        del self.trains[fold(train.number)]
        self._agenda.cancel(train)
        self.regulation.agenda.cancel(train)
        for post in dict.fromkeys([*train.seen_from, train.next_post]):
            self.sight.leave(train, post)
            self.signal_changed(post, train.direction)
        for other in company:
            self.replan(other)
        self.tell_those_waiting(train)
        for where in self.regulator.give_up(train):
            self.signal_changed(*where)

    def signal_changed(self, post: int, direction: int) -> None:
        """Or anything else that bears on which train goes next from there."""
        orders, self.stirred = self.lineside.posts[post].report.orders, True
        trains = list(self.sight.around(post, direction))
        for train in trains:
            if train.stage == "siding" and Order("dispatch", train.number) in orders:
                train.stage = "yard"
                self.lineside.changed.add(post)
            if train.plan.shunts or train.shunted:
                self.shunts.heed_orders(train, post)
        self.turns.review(post, direction)
        for train in trains:
            if train.stage != "yard" or orders or self.turns.is_first(train, post):
                self.replan(train)
        ahead = self.plan.topology.neighbour(post, direction) if self.turns.automatic else None
        if ahead is not None:
            for train in self.sight.around(ahead, direction):
                if train.stage == "yard" and self.turns.is_first(train, ahead):
                    self.replan(train)

    def tell_those_waiting(self, train: Train) -> None:
        """A train that waits to start gives way to one in the section behind."""
        post: int | None = train.next_post
        while post is not None:
            if self.sight.around(post, train.direction):
                self.signal_changed(post, train.direction)
            if self.lineside.in_service(post, train.direction):
                return
            post = self.plan.topology.neighbour(post, train.direction)

    def say(self, train: Train, what: Happening, post: int | None = None, **more: Argument) -> None:
        if post is not None:
            more["post"] = self.plan.names[post]
        self.journal.tell(self.time, what, train=train.number, direction=train.direction, **more)

    def replan(self, train: Train) -> None:
        """Do what the driver now decides, and book the next moment at which that may change."""
        if train.stage == "dwelling":
            self._book(train, train.until)
            return
        if train.stage not in ("running", "yard") or train.plan.by_hand or train.trip:
            return
        train.move_to(self.time)
        if train.stage == "yard":
            if (
                start := max(train.ready_at, self.driving.clear_from(train, self.time))
            ) > self.time:
                self._book(train, start)
                return
            train.stage, train.place = "running", "near"
            self.lineside.changed.add(train.next_post)
        if not self._look_out(train):
            return
        if train.is_trip:
            self._drive_trip(train)
            return
        if train.coupled:
            train.coupled()
            return
        intent, pace = self.wishes(train)
        certain = train.aside and intent.target <= pace.brakes_for
        if not train.plan.real:
            train.drive(pace.limit, min(intent.target, pace.brakes_for), certain=certain)
        elif real.follow(self, train, intent.target):
            self._book(train, self.time)
            return
        else:
            real.count_its_wait(self, train)
        self.go_on(train, intent, pace)

    def wishes(self, train: Train) -> tuple[Intent, Pace]:
        """Where its driver means to stop and how fast to run, by the signals and the timetable."""
        intent, pace = self.driving.intent(train, self.time), self.speeds.pace(train)
        if (
            self.plan.halts
            and (halt := self.regulation.next_halt(train))
            and halt[0] < intent.target
        ):
            intent = Intent(halt[0], False, intent.review, queues=True, halt=halt[1])
        if train.ready_at > self.time:
            stop = train.s + train.v**2 / (2 * BRAKING)
            held = Intent(stop, False, train.ready_at, queues=True)
            intent = (
                held
                if stop < intent.target - 1
                else replace(intent, review=min(intent.review, train.ready_at))
            )
            pace = replace(pace, brakes_for=min(pace.brakes_for, stop))
        if self.regulation.has_times and (cruise := self.regulation.cruise(train)) < pace.limit:
            pace = replace(pace, limit=cruise)
        return intent, pace

    def go_on(self, train: Train, intent: Intent, pace: Pace) -> None:
        """It has begun a new phase of its motion."""
        marks = train.path.next_mark().head, pace.changes_at, self.lookout.next_look(train)
        reached = train.reaches(min(marks))
        due = min(train.until, reached, intent.review)
        if train.wrong_line:
            due = min(due, self.driving.drawn_in_at(train))
        moving = train.v > 0 or train.a > 0
        if moving and self.watch.company(train):
            due = min(due, self.time + _COLLISION_STEP_S)
        self._book(train, due)
        stopped = not (moving or intent.queues) and intent.target < math.inf
        if (train.coupled or train.plan.real) and intent.target > train.s + 1:
            stopped = False  # the station holds it short of there, or no sensor has shown it there
        if train.sensed > min(train.s, intent.target) + 1 or train.sensed > train.s + REACHED:
            return
        if intent.halt and not moving and intent.target <= train.s + 1:
            train.halted = intent.target
            self._call(train, intent.halt)
            self._book(train, train.until)
        elif stopped and train.place != "standing":
            self.stop(train, intent.calls)
        elif moving and train.place == "standing":
            train.place = "near"
            self.lineside.changed.add(train.next_post)

    def stop(self, train: Train, booked: bool) -> None:
        post, d = train.next_post, train.direction
        if works.is_out(train):
            train.stage, train.until = "dwelling", self.time + train.plan.works
            self.say(train, events.AT_WORK)
            self._book(train, train.until)
            return
        train.place, train.caution, train.stood = "standing", False, self.time
        self.lineside.changed.add(post)
        if self.plan.names[post] == train.plan.to and (
            train.aside or (booked and (self.plan.specs[post].has_loop or train.wrong_line))
        ):
            if train.wrong_line:
                self.passing.draw_clear(train)
            self.passing.arrive(train, post)
            return
        if train.aside:
            train.stage, train.aside, train.served = "siding", False, post
            self.say(train, events.IN_SIDING, post)
            if train.plan.call_at(name := self.plan.names[post]):
                train.ready_at = self.regulation.call_ends(train, name)
                self.regulation.tell_time(train, name, leaves=False)
        elif booked:
            train.served = post
            self._call(train, self.plan.names[post])
        else:
            self.say(train, events.STANDS, post)
            in_loop = self.plan.specs[post].has_loop and not train.sections
            if in_loop and not self.lineside.is_plain_line(post, d):
                train.stage = "yard"
        self.regulation.review(train)
        self.signal_changed(post, d)

    def _call(self, train: Train, place: str) -> None:
        train.stage, train.until = "dwelling", self.regulation.call_ends(train, place)
        self.journal.tell(
            self.time, events.CALLS, train=train.number, direction=train.direction, post=place
        )
        self.regulation.tell_time(train, place, leaves=False)

    def _look_out(self, train: Train) -> bool:
        """Says whether it is still on the rails."""
        for what, km in self.lookout.look(train):
            self.say(train, what, km=km)
        if km := self.lookout.struck(train):
            self._wreck(train)
            self.journal.alarm(self.time, events.STRUCK, train.number, km=km)
        return not km

    def _drive_trip(self, trip: Train) -> None:
        if (until := self.shunts.drive(trip)) < math.inf:
            due = min(until, trip.reaches(self.lookout.next_look(trip)))
            alone = not self.watch.company(trip)
            self._book(trip, due if alone else min(due, self.time + _COLLISION_STEP_S))

    def _book(self, train: Train, time: float) -> None:
        self._agenda.book(train, max(time, self.time))

    def _step(self, train: Train) -> None:
        if train.is_trip:
            self._step_trip(train)
            return
        if train.stage == "dwelling":
            at_a_halt = next(
                (
                    h
                    for h in self.plan.halts
                    if abs(metres_of(self.plan, train.direction, h) - train.s) < 1
                    and train.place != "standing"
                ),
                None,
            )
            train.stage, train.t = "running", self.time
            if at_a_halt and not works.is_out(train):
                self.regulation.tell_time(train, at_a_halt.name, leaves=True)
            else:
                train.place = "near"
            train.halt()
            self.lineside.changed.add(train.next_post)
            if works.is_out(train):
                works.turn_back(self.plan, self.graph, train)
            elif train.shunt_at(self.plan.names[train.next_post]) and not train.sections:
                train.stage, train.place = "yard", "standing"
                self.signal_changed(train.next_post, train.direction)
        train.move_to(self.time)
        if train.wrong_line and self.driving.drawn_in_at(train) <= self.time:
            self._draw_in(train)
        if (other := self.watch.struck(train, self.time)) is not None:
            self.collide(train, other)
            return
        if train.stage == "running" and train.s >= train.path.next_mark().head - REACHED:
            self.passing.meet(train)
        self.replan(train)

    def _step_trip(self, trip: Train) -> None:
        if trip.stage == "dwelling":
            trip.stage, trip.t = "running", self.time
            trip.halt()
            self.shunts.turn_back(trip)
        trip.move_to(self.time)
        if (other := self.watch.struck(trip, self.time)) is not None:
            self.collide(trip, other)
        else:
            self.replan(trip)

    def _draw_in(self, train: Train) -> None:
        post = train.next_post
        self.passing.draw_clear(train)
        train.stage, train.wrong_line = "yard", False
        train.path = Path([Step(self.graph.yards[post, train.direction])], train.length, train.s)
        self.say(train, events.DRAWN_IN, post)
        self.signal_changed(post, train.direction)

    def collide(self, train: Train, other: Train) -> None:
        self._wreck(train, other)
        post = self.plan.names[train.next_post]
        self.journal.alarm(self.time, events.COLLISION, other.number, train.number, post=post)

    def _wreck(self, *trains: Train) -> None:
        shunting = [self.trains[fold(each.number)] for each in trains if each.is_trip]
        for each in (*trains, *shunting):
            each.move_to(self.time)
            each.halt()
            each.stage = "wagons" if each.stage == "wagons" else "wrecked"
            self._book(each, math.inf)
        for each in trains:
            if each.coupled:
                each.coupled()
