"""Moves the trains as their drivers decide, and does what falls due at each mark they pass."""

import math
from collections.abc import Callable

from msgspec.structs import replace

from line.plan.crocodiles import Crocodile
from line.plan.model import Plan, TrainPlan
from line.plan.track import (
    USUAL_TRAIN_M,
    gap_ahead,
    gap_behind,
    longest_train,
    place_in_route,
    route,
    speed_limit,
)
from line.world import by_hand, works
from line.world.agenda import Agenda
from line.world.cab import Cab
from line.world.driving import Driving
from line.world.lineside import Lineside
from line.world.marks import REACHED, Mark, What, marks, passed
from line.world.sight import Sight
from line.world.train import Train
from line.world.turns import Turns
from line.world.watch import Watch
from post.apparatus.design import key
from post.views import Order
from post.words import fold

DWELL_S = 60.0
DRAWING_UP_S = 20.0
"""For the next train in a yard to come up to the signal."""
WAGONS_M = 30.0
_COLLISION_STEP_S = 0.5


class Traffic:
    def __init__(
        self,
        plan: Plan,
        lineside: Lineside,
        cab: Cab,
        tell: Callable[[float, str, str], None],
        alarm: Callable[[float, str, list[Train], str], None],
        arrived: Callable[[Train], None],
    ) -> None:
        self.plan, self.lineside, self.cab = plan, lineside, cab
        self.watch = Watch(plan, lineside, lambda *args: alarm(self.time, *args))
        self.sight = Sight(plan, lineside)
        self.trains: dict[str, Train] = {}
        self.time = plan.start
        self._tell, self._alarm, self._arrived = tell, alarm, arrived
        self._routes = {d: route(plan, d) for d in (1, 2)}
        self._marks: dict[str, tuple[Mark, ...]] = {}
        self._turns = Turns(plan, lineside, self.sight, self.watch)
        self._driving = Driving(plan, lineside, self._turns, self.watch, cab)
        self._agenda = Agenda()

    @property
    def deadline(self) -> float:
        return self._agenda.deadline

    def advance(self, time: float) -> None:
        while due := self._agenda.take(time):
            self.time, train = due
            self._step(train)
        self.time = time

    def add(self, booked: TrainPlan) -> None:
        post, d = self.plan.index(booked.origin), booked.direction
        k = place_in_route(self.plan, post, d)
        length = booked.length or min(USUAL_TRAIN_M, longest_train(self.plan))
        speed = min(booked.speed / 3.6, speed_limit(self.plan))
        train = Train(booked, length, speed, "yard", k, self.time, self._routes[d][k].signal)
        self._marks[train.number] = route_marks = marks(self.plan, d, length)
        train.mark = passed(route_marks, train.s)
        train.gone, train.served, train.stood = k - 1, k, self.time
        self.trains[fold(train.number)] = train
        self._say(train, f"is ready at {booked.origin}")
        self.sight.come(train, post)
        self.signal_changed(post, d)

    def restore(self, trains: list[Train], time: float) -> None:
        self.time = time
        for train in sorted(trains, key=lambda each: each.joined):
            d = train.direction
            self.trains[fold(train.number)] = train
            self._marks[train.number] = route_marks = marks(self.plan, d, train.length)
            # The release that stored it may have had fewer treadles, and so counted otherwise.
            train.mark = passed(route_marks, train.s)
            to_free = {m.treadle for m in route_marks[train.mark :] if m.what is What.FREE}
            to_free |= {m.other_track for m in route_marks[train.mark :]}
            train.on = [each for each in train.on if each[1] in to_free]
            for gap in train.gaps:
                self.watch.place(train, gap)
            for post, treadle in train.on:
                self.lineside.tread(post, treadle, True)
            if train.stage != "wagons" and not train.returning:
                reached = [m.stand for m in route_marks[: train.mark] if m.what is What.IN_SIGHT]
                reached = [] if train.plan.works else reached
                for k in range(train.gone + 1, max([*reached, train.served]) + 1):
                    self.sight.place(train, self._routes[d][k].post)
        for post in range(len(self.plan.posts)):
            for d in (1, 2):
                self._turns.review(post, d)
        for train in trains:
            self.replan(train)

    def remove(self, train: Train) -> None:
        company = self.watch.company(train)
        for gap in list(train.gaps):
            self.watch.leave(train, gap)
        for post, treadle in train.on:
            self.lineside.tread(post, treadle, False)
        del self.trains[fold(train.number)], self._marks[train.number]
        self._agenda.cancel(train)
        for stand in self._routes[train.direction][max(0, train.gone) : train.ahead + 2]:
            self._leave_sight(train, stand.post)
        for other in company:
            self.replan(other)
        self._tell_those_waiting(train)

    def push(self, train: Train, post: int, how: str) -> str:
        """Move a train by hand, in no time. If something stops it short, says what."""
        d = train.direction
        stand = self._routes[d][place_in_route(self.plan, post, d)]
        end = by_hand.destination(self.plan, train, stand, how)
        if isinstance(end, str) or end <= train.s:
            return end if isinstance(end, str) else "it is beyond there already"
        aside = how == "into" and self.plan.specs[post].has_siding
        if aside and not self.lineside.shows(post, "siding", d):
            return "the points are set for the main line"
        while (
            train.stage != "arrived" and (mark := self._marks[train.number][train.mark]).head <= end
        ):
            at = self._routes[d][mark.stand].post
            free = self.lineside.is_open(at, "signal", d) or self._driving.order(train)
            if mark.what is What.SIGNAL and not (free or train.overruns):
                return f"the signal of {self.plan.names[at]} is closed"
            train.stage, train.s, train.t, train.aside = "running", mark.head, self.time, aside
            train.mark += 1
            self._pass(train, mark)
        if train.stage != "arrived":
            train.s, train.aside = end, aside
            if how == "into":
                self._stop(train, booked=False)
        return ""

    def clear_away(self, debris: Train) -> None:
        """The breakdown gang takes it off the line, and tells the posts that wait for it."""
        stands = self._routes[debris.direction]
        if debris.stage == "wagons":
            number = debris.number.removesuffix("-wagons")
            train = self.trains.get(fold(number)) or replace(
                debris, plan=replace(debris.plan, number=number)
            )
            train.complete = True
            for stand in stands[debris.ahead :]:
                self.lineside.note(stand.post, train, "mended", self.time)
        else:
            for stand in stands:
                self._clear(debris, stand.post)
        self.remove(debris)

    def signal_changed(self, post: int, direction: int) -> None:
        orders = self.lineside.posts[post].report.orders
        trains = list(self.sight.around(post, direction))
        for train in trains:
            if train.stage == "siding" and Order("dispatch", train.number) in orders:
                train.stage = "yard"
                self.lineside.changed.add(post)
        self._turns.review(post, direction)
        for train in trains:
            if train.stage != "yard" or orders or self._turns.is_first(train, post):
                self.replan(train)
        ahead = post + (1 if direction == 1 else -1)
        for train in self.sight.around(ahead, direction) if self._turns.automatic else ():
            if train.stage == "yard" and self._turns.is_first(train, ahead):
                self.replan(train)

    def _tell_those_waiting(self, train: Train) -> None:
        """A train that waits to start gives way to one in the section behind."""
        for stand in self._routes[train.direction][train.ahead :]:
            if self.sight.around(stand.post, train.direction):
                self.signal_changed(stand.post, train.direction)
            if self.lineside.in_service(stand.post, train.direction):
                return

    def set_fog(self, fog: bool) -> None:
        """A driver who loses sight of a closed signal remembers it."""
        self.cab.conditions.fog = fog
        for train in list(self.trains.values()):
            if train.stage == "running" and train.place == "near":
                train.caution |= fog and self._driving.clear_from(train, self.time) > self.time
            self.replan(train)

    def divide(self, train: Train) -> None:
        """Leave its last wagons in the section, now or as soon as it is wholly in one."""
        train.move_to(self.time)
        train.divides = True
        if train.stage != "running" or len(train.gaps) != 1 or train.gone != train.ahead - 1:
            return
        train.divides = train.complete = False
        name = f"{train.number}-wagons"
        wagons = Train(
            replace(train.plan, number=name), WAGONS_M, 0.0, "wagons", train.ahead, self.time, 0.0
        )
        wagons.wrong_gaps = [*train.wrong_gaps]
        wagons.s, wagons.gone, wagons.gaps = train.s - train.length - 1, train.gone, [*train.gaps]
        # They roll clear of the signal, where the next train may come to stand.
        wagons.s = max(wagons.s, self._routes[train.direction][train.gone].signal + WAGONS_M + 1)
        self.trains[fold(name)], self._marks[name] = wagons, ()
        self.watch.place(wagons, wagons.gaps[0])
        self._say(train, "has divided: its last wagons stay in the section")

    def _leave_sight(self, train: Train, post: int) -> None:
        self.sight.leave(train, post)
        self.signal_changed(post, train.direction)

    def _say(self, train: Train, what: str, kind: str = "train") -> None:
        self._tell(self.time, kind, f"train {train.number} {what}")

    def _book(self, train: Train, time: float) -> None:
        self._agenda.book(train, max(time, self.time))

    def replan(self, train: Train) -> None:
        """Do what the driver now decides, and book the next moment at which that may change."""
        if train.stage == "dwelling":
            self._book(train, train.until)
            return
        if train.stage not in ("running", "yard") or train.plan.by_hand:
            return
        train.move_to(self.time)
        if train.stage == "yard":
            if (start := self._driving.clear_from(train, self.time)) > self.time:
                self._book(train, start)
                return
            train.stage, train.place = "running", "near"
            self.lineside.changed.add(self._next_post(train))
        intent = self._driving.intent(train, self.time)
        train.drive(intent.limit, intent.target, certain=train.aside)
        next_mark = self._marks[train.number][train.mark]
        due = min(train.until, train.reaches(next_mark.head), intent.review)
        due = min(due, self._driving.drawn_in_at(train))
        moving = train.v > 0 or train.a > 0
        if moving and self.watch.company(train):
            due = min(due, self.time + _COLLISION_STEP_S)
        self._book(train, due)
        if (
            not moving
            and intent.target < math.inf
            and train.place != "standing"
            and not intent.queues
        ):
            self._stop(train, intent.calls)
        elif moving and train.place == "standing":
            train.place = "near"
            self.lineside.changed.add(self._next_post(train))

    def _next_post(self, train: Train) -> int:
        return self._driving.stand(train).post

    def _stop(self, train: Train, booked: bool) -> None:
        post, d = self._next_post(train), train.direction
        name = self.plan.names[post]
        if works.is_out(train):
            train.stage, train.until = "dwelling", self.time + train.plan.works
            self._say(train, "is at work in the section")
            self._book(train, train.until)
            return
        train.place, train.caution, train.stood = "standing", False, self.time
        self.lineside.changed.add(post)
        if train.aside:
            train.stage, train.aside, train.served = "siding", False, train.ahead
            self._say(train, f"is in the siding at {name}")
        elif booked:
            train.stage, train.served, train.until = "dwelling", train.ahead, self.time + DWELL_S
            self._say(train, f"calls at {name}")
        else:
            self._say(train, f"stands at the signal of {name}")
            in_loop = self.plan.specs[post].has_loop and not train.gaps
            if in_loop and not self.lineside.is_plain_line(post, d):
                train.stage = "yard"
        self.signal_changed(post, d)

    def _step(self, train: Train) -> None:
        if train.stage == "dwelling":
            train.stage, train.t, train.place = "running", self.time, "near"
            train.halt()
            self.lineside.changed.add(self._next_post(train))
            if works.is_out(train):
                self._turn_back(train)
        train.move_to(self.time)
        if self._driving.drawn_in_at(train) <= self.time:
            self._draw_in(train)
        other = self.watch.struck(train, self.time) if train.gaps else None
        if other is not None:
            self._collide(train, other)
            return
        mark = self._marks[train.number][train.mark]
        if train.stage == "running" and train.s >= mark.head - REACHED:
            train.mark += 1
            self._pass(train, mark)
        self.replan(train)

    def _draw_in(self, train: Train) -> None:
        post = self._next_post(train)
        self._clear(train, post)
        train.stage, train.wrong_line = "yard", False
        self._say(train, f"is drawn off the wrong line at {self.plan.names[post]}")
        self.signal_changed(post, train.direction)

    def _turn_back(self, train: Train) -> None:
        works.turn_back(self.plan, train)
        self._marks[train.number] = route_marks = marks(self.plan, train.direction, train.length)
        train.mark, train.place = passed(route_marks, train.s), ""

    def _collide(self, train: Train, other: Train) -> None:
        for each in (train, other):
            each.move_to(self.time)
            each.halt()
            each.stage = "wagons" if each.stage == "wagons" else "wrecked"
            self._book(each, math.inf)
        near = self.plan.names[self._next_post(train)]
        text = f"trains {other.number} and {train.number} have collided short of {near}"
        self._alarm(self.time, "collision", [other, train], text)

    def _pass(self, train: Train, mark: Mark) -> None:
        d, lineside = train.direction, self.lineside
        post = self._routes[d][mark.stand].post
        match mark.what:
            case What.CLEARED if train.returning and mark.stand == train.ahead:
                self._clear(train, post)
                self._arrive(train, post)
            case _ if train.returning or (works.is_out(train) and mark.stand == train.ahead):
                pass
            case What.IN_SIGHT:
                self.sight.come(train, post)
                self.signal_changed(post, d)
                if key("disc", d) in self.plan.apparatus(post).design.outputs:
                    train.at_sight |= not lineside.is_open(post, "disc", d)
            case What.CROCODILE if mark.crocodile:
                if news := self.cab.brush(train, mark.crocodile):
                    self._say(train, news, "cab")
                self._heed_crocodile(train, mark.crocodile)
            case What.DISTANT:
                for_another = self._driving.open_from(train, post) > self.time
                train.place, train.caution = "near", for_another or self.cab.is_warned(train, post)
                lineside.changed.add(post)
            case What.SIGNAL_SEEN if not self.cab.conditions.fog:
                train.caution = False
            case What.POINTS:
                train.aside = lineside.shows(post, "siding", d) and not train.wrong_line
                lineside.changed.add(post)
                self.signal_changed(post, d)
            case What.PRESS if treadle := mark.other_track if train.wrong_line else mark.treadle:
                train.on.append((post, treadle))
                lineside.tread(post, treadle, True)
            case What.FREE:
                for treadle in (mark.treadle, mark.other_track):
                    if (post, treadle) in train.on:
                        train.on.remove((post, treadle))
                        lineside.tread(post, treadle, False)
            case What.PAST_POINTS if train.aside:
                self._clear(train, post)
            # There is no loop to leave the line by at a station that is switched out.
            case What.CLEARED if lineside.in_service(post, train.rails):
                self._clear(train, post)
            case What.SIGNAL:
                self._pass_signal(train, post)
            case What.GONE:
                self._gone(train, post, mark.stand)
            case What.ARRIVED:
                self._arrive(train, post)

    def _heed_crocodile(self, train: Train, crocodile: Crocodile) -> None:
        """Given clear in the cab, a driver is as good as past the distant."""
        post, d, repeats, _ = crocodile
        if (d, repeats, train.cab) == (train.direction, "distant", "clear"):
            train.place = "near"
            self.lineside.changed.add(post)

    def _arrive(self, train: Train, post: int) -> None:
        train.stage = "arrived"
        self.remove(train)
        self._say(train, f"has arrived at {self.plan.names[post]}", "arrival")
        self._arrived(train)

    def _clear(self, train: Train, post: int) -> None:
        gap = gap_behind(post, train.direction)
        if gap in train.gaps:
            self.lineside.note(post, train, "cleared", self.time, gap in train.wrong_gaps)
            self.watch.leave(train, gap)
            self.signal_changed(post, train.direction)

    def _pass_signal(self, train: Train, post: int) -> None:
        d, order = train.direction, self._driving.order(train)
        name, plain_line = self.plan.names[post], self._driving.is_plain_line(train, post)
        stranded = train.wrong_line and (plain_line or self.plan.specs[post].kind == "plain")
        closed = not plain_line if stranded else not self.lineside.is_open(post, "signal", d)
        if closed and not order and self._driving.waited_by(train, self.time) <= self.time:
            order = "board" if plain_line else "at-sight"
            waited = f"has waited its time, and goes on at sight from {name}"
            self._say(train, f"passes {name} on its board: post closed" if plain_line else waited)
        if not plain_line or order in ("at-sight", "wrong-line"):
            train.at_sight = order == "at-sight"
            train.wrong_line = stranded or order == "wrong-line"
        if closed and not order:
            train.overruns = False
            self._say(train, f"has passed the closed signal of {name}", "overrun")
        train.ahead += 1
        train.place, train.caution, train.cab, train.stood = "", False, "", None
        self.lineside.note(post, train, "entered", self.time, train.wrong_line)
        if self.plan.specs[post].departs(d):
            self.watch.enter(train, gap_ahead(post, d))
            for other in self.watch.company(train):
                self.replan(other)
        self.signal_changed(post, d)
        self._tell_those_waiting(train)

    def _gone(self, train: Train, post: int, k: int) -> None:
        d = train.direction
        self._clear(train, post)
        train.gone = k
        self._turns.went_by(train, post)
        self.lineside.note(post, train, "gone", self.time, train.wrong_line)
        if not train.wrong_line:
            self.lineside.spend(post, d, self.time + DRAWING_UP_S)
        if self.plan.specs[post].departs(d):
            verb = "left" if self.plan.names[post] == train.plan.origin else "passed"
            self._say(train, f"has {verb} {self.plan.names[post]}")
        self._leave_sight(train, post)
        if train.divides:
            self.divide(train)
