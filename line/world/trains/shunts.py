"""Shunts into a section, which the post covers with AM and DM (the manual's chapter II).

The train keeps its place in its yard, loop or siding. What goes out and comes back is its `trip`,
a `Train` of the same number that is in the section and in no post's queue.
"""

import math
from typing import TYPE_CHECKING

from msgspec.structs import replace

from line.plan.model import ShuntPlan
from line.plan.shunts import against_shunting
from line.world import events
from line.world.trains.path import Path, Step
from line.world.trains.train import Train
from post.phrases import NOTHING, Phrase, phrase
from post.spec import opposite
from post.views import Order
from post.words import fold

if TYPE_CHECKING:
    from line.world.trains.traffic import Traffic

# These figures are ours.
_SPEED_KMH = 20.0
_BEYOND_THE_POINTS_M = 20.0
_SHORT_OF_THE_NEIGHBOUR_M = 30.0
_THERE_M = 0.01


class Shunts:
    def __init__(self, traffic: "Traffic") -> None:
        self._traffic, self._plan, self._graph = traffic, traffic.plan, traffic.graph

    def ask(self, train: Train, towards: str, seconds: float) -> Phrase:
        """Have a train that waits at a post shunt before it goes on. If it cannot, says why."""
        traffic, post, number = self._traffic, train.next_post, train.number
        name = self._plan.names[post]
        if train.trip or train.shunted or train.shunt_at(name):
            return phrase("train {train} has a shunt to finish first", train=number)
        calls = train.stage == "dwelling" and self._plan.specs[post].has_loop
        if not (train.stabled or calls) or train.sections or train.plan.by_hand:
            return phrase("train {train} does not wait in a yard, loop or siding", train=number)
        shunt = ShuntPlan(name, towards, seconds)
        if why := against_shunting(self._plan, shunt):
            return why
        if not traffic.lineside.in_service(post, train.direction):
            return phrase("{post} is switched out", post=name)
        if traffic.turns.is_first(train, post) and traffic.turns.is_promised(train, post):
            return phrase("train {train} has been given the signal or an order", train=number)
        train.plan = replace(train.plan, shunts=(shunt, *train.plan.shunts))
        traffic.lineside.changed.add(post)
        for where in (*traffic.regulator.withdraw(train, post), (post, train.direction)):
            traffic.signal_changed(*where)
        return NOTHING

    def heed_orders(self, train: Train, post: int) -> None:
        """It sets out on the post's order, and is free once the post has taken that back."""
        if train.trip or not (train.stabled and train.next_post == post):
            return
        lineside = self._traffic.lineside
        ordered = Order("shunt", train.number) in lineside.posts[post].report.orders
        shunt = train.shunt_at(self._plan.names[post])
        if train.shunted and not ordered:
            train.shunted = False
            lineside.changed.add(post)
        elif shunt and ordered and lineside.heard[post] and not train.shunted:
            self._set_out(train, post, shunt)

    def target(self, trip: Train) -> float:
        """Where it is to stop: clear of the post's points, or back where it came from."""
        train, stands = self._train_of(trip), self._graph.stands
        if trip.returning:
            return self._head(train, trip.direction)
        post, way, whole = train.next_post, trip.direction, self._graph.length
        inward = stands[post, opposite(way)]
        edge = inward.points if self._plan.specs[post].kind == "station" else inward.signal
        most = min(whole, stands[trip.next_post, way].entry) - _SHORT_OF_THE_NEIGHBOUR_M
        return min(most, whole - edge + trip.length + _BEYOND_THE_POINTS_M)

    def drive(self, trip: Train) -> float:
        """Begin its next phase. Returns when that ends, or infinity if it has stopped."""
        traffic, target = self._traffic, self.target(trip)
        if trip.s >= target - _THERE_M and trip.v < 0.1:
            self._stopped(trip)
            return math.inf
        limit = min(traffic.speeds.pace(trip).limit, _SPEED_KMH / 3.6)
        trip.drive(limit, min(target, traffic.lookout.stop(trip)))
        return trip.until

    def turn_back(self, trip: Train) -> None:
        way, legs = opposite(trip.direction), self._graph.legs
        steps = [Step(legs[leg.rail.name, way]) for leg, _ in reversed(trip.path.steps)]
        trip.plan, trip.direction = replace(trip.plan, direction=way), way
        trip.s = self._graph.length - trip.s + trip.length
        trip.path, trip.next_post = Path(steps, trip.length, trip.s), self._train_of(trip).next_post
        trip.returning, trip.wrong_line, trip.heeds = True, False, []

    def take_off(self, train: Train) -> None:
        """Its trip is out of the section."""
        traffic, trip, train.trip = self._traffic, train.trip, None
        if trip:
            company = traffic.watch.company(trip)
            for gap in list(trip.sections):
                traffic.watch.leave(trip, gap)
            traffic.rest(trip)
            for other in company:
                traffic.replan(other)

    def _set_out(self, train: Train, post: int, shunt: ShuntPlan) -> None:
        traffic, plan, far = self._traffic, self._plan, self._plan.index(shunt.towards)
        way = 1 if far > post else 2
        track, head = 0 if plan.single else opposite(way), self._head(train, way)
        reach = (head - train.length, self._graph.stands[far, way].entry)
        legs = [
            leg
            for leg in self._graph.legs.values()
            if (leg.way, leg.rail.track, leg.rail.kind) == (way, track, "line")
            and reach[0] < leg.end
            and leg.begin < reach[1]
        ]
        train.trip = trip = Train(
            plan=replace(train.plan, direction=way, shunts=(shunt,), works=0.0),
            length=train.length,
            stage="running",
            path=Path(map(Step, sorted(legs, key=lambda leg: leg.begin)), train.length, head),
            next_post=far,
            wrong_line=not plan.single,
            is_trip=True,
            t=traffic.time,
            s=head,
        )
        traffic.lineside.changed.add(post)
        traffic.say(train, events.SHUNTS_OUT, post, towards=shunt.towards)
        gap = plan.topology.gap(post, way)
        assert gap is not None
        traffic.watch.enter(trip, gap, traffic.time)
        for each in (trip, *traffic.watch.company(trip)):
            traffic.replan(each)

    def _stopped(self, trip: Train) -> None:
        traffic, train, shunt = self._traffic, self._train_of(trip), trip.plan.shunts[0]
        trip.halt()
        if not trip.returning:
            trip.stage, trip.until = "dwelling", traffic.time + shunt.seconds
            traffic.replan(trip)
            return
        self.take_off(train)
        rest = list(train.plan.shunts)
        rest.remove(shunt)
        train.plan, train.shunted = replace(train.plan, shunts=tuple(rest)), True
        traffic.lineside.changed.add(train.next_post)
        traffic.say(train, events.SHUNTED_BACK, train.next_post)
        traffic.signal_changed(train.next_post, train.direction)

    def _head(self, train: Train, way: int) -> float:
        """The end of the waiting train that leads along this way."""
        return train.s if way == train.direction else self._graph.length - train.s + train.length

    def _train_of(self, trip: Train) -> Train:
        return self._traffic.trains[fold(trip.number)]
