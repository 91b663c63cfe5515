"""The simulated trains of a network, as the world sees them."""

import math
from collections.abc import Iterable
from typing import assert_never

from msgspec.structs import replace

from line.world import events
from line.world.commands import (
    AddTrain,
    Depart,
    Push,
    RunRound,
    SendTrain,
    Shunt,
    ShuntOut,
    TrainFault,
    mend_of_train,
)
from line.world.field import ActiveFault, TrainCommand
from line.world.journal import Journal
from line.world.kept import Conditions, KeptWorld
from line.world.lineside import Lineside
from line.world.network import records
from line.world.network.between import FromTheOthers, from_the_others
from line.world.network.control import Control
from line.world.network.journey import Journey
from line.world.network.real import place_of
from line.world.network.shunting import Shunter
from line.world.network.traffic import NetworkTraffic
from line.world.network.views import felt_in, journey_view, movement
from line.world.network.yard import Yard
from line.world.roster import Roster
from line.world.timetable import Service
from line.world.trains.path import REACHED
from line.world.trains.real import CLEAR_BY_M, REAL_M, draw_on, sense_or_find
from line.world.trains.train_views import train_view
from line.world.trains.watch import wagons_of
from line.world.views import TrainView, Whereabouts
from post.apparatus.design import Site
from post.phrases import phrase
from post.views import Movement, Outcome, Passage, Sighting
from post.words import fold

_MOST_REVIEWS = 50


class NetworkTrains:
    """Passes each post's report to its lines and its yard, and has the control office review."""

    def __init__(
        self, lineside: Lineside, journal: Journal, kept: KeptWorld, service: Service | None
    ) -> None:
        self._plan = plan = lineside.plan
        self._lineside, self._conditions = lineside, kept.conditions or Conditions()
        posts = [line.posts for line in kept.lines] or [[] for _ in plan.lines]
        self.traffic = traffic = NetworkTraffic(lineside, journal, posts, self._arrive)
        self._roster = Roster(plan, journal, kept, service, traffic.journeys, traffic.add)
        traffic.keeper.roster = self._roster
        self._control = Control(traffic)
        self.seen: dict[int, tuple[tuple[Movement, ...], frozenset[str]]] = dict.fromkeys(
            plan.joins.cabins, ((), frozenset())
        )
        """By cabin: the trains in its sight, and the bars and track circuits that they are on."""
        self.between = {
            post: FromTheOthers() for post, c in plan.joins.cabins.items() if len(c.plan.cabins) > 1
        }
        self._shunter = Shunter(traffic, self._control)
        self.conditions_changed()
        records.restore(traffic, kept)
        self._review()

    @property
    def arrived(self) -> int:
        return self._roster.arrived

    @property
    def time(self) -> float:
        return self.traffic.time

    @property
    def deadline(self) -> float:
        due = min(self.traffic.deadline, self._roster.timetable.deadline)
        return min(due, self.time) if self._roster.held and self._roster.startable() else due

    @property
    def moving(self) -> bool:
        journeys = self.traffic.journeys.values()
        return any(j.visits for j in journeys) or any(line.moving for line in self.traffic.lines)

    def advance(self, time: float) -> None:
        traffic, timetable = self.traffic, self._roster.timetable
        while (due := self.deadline) <= max(time, traffic.time):
            traffic.set_time(max(due, traffic.time))
            if traffic.deadline <= due:
                traffic.step()
            elif timetable.deadline <= due:
                waiting = sum(map(_has_not_started, traffic.journeys.values()))
                self._roster.start_due(traffic.time, waiting)
            # Before the office reviews, so that a rake's track is not offered to another train.
            if self._roster.held:
                self._roster.start_held(traffic.time)
            self._review()
        if time > traffic.time:
            traffic.set_time(time)

    def post_changed(self, post: int) -> None:
        lineside, traffic = self._lineside, self.traffic
        report = lineside.posts[post].report if lineside.heard[post] else None
        places, yard = self._plan.joins.places[post], traffic.yard_of.get(post)
        if yard and report and len(report.lines) != len(places):
            report = None
        traffic.reaction_s = lineside.reacted_by - traffic.time
        for side, (line, index) in enumerate(places):
            own = report.lines[side] if report and yard else report
            if traffic.lines[line].traffic.lineside.update(index, own, lineside.reacted_by):
                traffic.lines[line].post_changed(index)
        if yard and post in self.between:
            self._pass_between(yard.posts)
        if yard and yard.has_changed():
            traffic.whole.stirred.add(yard)
            for signal in [
                each
                for each in yard.spent
                if not (yard.shows("open", each) or yard.shows("yellow-flag", each))
            ]:
                if not yard.shows("awaits", getattr(yard.route_set(signal), "name", "")):
                    del yard.spent[signal]
            traffic.passing.blades_changed(yard)
            traffic.replan_at(yard)
        self._review()

    def conditions_changed(self) -> None:
        whole, traffic, joins = self._conditions, self.traffic, self._plan.joins
        traffic.fog = whole.fog
        self._pass_between(self.between)
        for number, (line, own) in enumerate(zip(traffic.lines, traffic.conditions, strict=True)):
            name, posts = self._plan.lines[number].name, joins.posts[number]
            own.fog, own.limits = whole.fog, [each for each in whole.limits if each.line == name]
            own.dead = [(posts.index(post), d) for post, d in whole.dead if post in posts]
            own.obstacles = [each for each in whole.obstacles if each.line == name]
            own.flags = [each for each in whole.flags if each.line == name]
            line.conditions_changed()
        for yard in traffic.yards.values():
            self._feel(yard)
            traffic.replan_at(yard)
        self._review()

    def _feel(self, yard: Yard) -> None:
        """Take in what sensors say of its blades and its track circuits."""
        traffic, state = self.traffic, self._conditions
        blades = {link: word for post, link, word in state.blades if post in yard.posts}
        occupied = [route for post, route in state.routes_occupied if post in yard.posts]
        if (blades, occupied) == (yard.feedback, yard.occupied):
            return
        for link in yard.thrown(blades):
            traffic.journal.alarm(traffic.time, events.THROWN, "", link=link, post=yard.name)
        yard.feedback, yard.occupied = blades, occupied
        traffic.passing.blades_changed(yard)
        traffic.whole.stirred.add(yard)

    def obey(self, command: TrainCommand) -> Outcome:
        self.traffic.keeper.delays += isinstance(command, TrainFault)
        match command:
            case AddTrain(train):
                outcome = self._roster.add(train)
            case SendTrain(direction):
                outcome = self._roster.send(direction)
            case Push():
                why = phrase('No train {train} was put on with "by-hand".', train=command.train)
                outcome = Outcome.of("refused", why)
            case Shunt() | RunRound() | Depart():
                outcome = self._shunter.obey(command)
            case ShuntOut(number):
                lines = self.traffic.lines
                own = next(
                    (each for each in lines if fold(number) in each.traffic.trains), lines[0]
                )
                outcome = own.shunt_out(command)
            case TrainFault():
                outcome = self._fail(command)
            case _:
                assert_never(command)
        self._review()
        return outcome

    def repair(self, number: str) -> bool:
        """This also takes off the line wagons, wrecks, and trains that have no way on."""
        traffic, found = self.traffic, False
        named = [j for key, j in traffic.journeys.items() if not number or key == fold(number)]
        for journey in named:
            found |= journey.divides or journey.overruns
            journey.divides = journey.overruns = False
            if self._is_debris(journey) or (number and journey.plan.real):
                found = True
                self._clear_away(journey)
        for line in traffic.lines:
            wagons = [t.number for t in line.traffic.trains.values() if t.stage == "wagons"]
            found |= line.repair(number)
            for name in (each for each in wagons if fold(each) not in line.traffic.trains):
                self._mended(name.removesuffix(wagons_of("")))
        for yard in traffic.yards.values():
            traffic.replan_at(yard)
        self._review()
        return found

    def sense(self, post: int, direction: int, site: Site, on: bool) -> bool:
        line, index = self._plan.joins.places[post][0]
        found = sense_or_find(
            self.traffic.lines[line].traffic, self._roster, index, direction, site, on
        )
        self._review()
        return found

    def sightings(self, post: int) -> tuple[Sighting, ...]:
        """From a post of one line. A cabin's instruments each have their own."""
        line, index = self._plan.joins.places[post][0]
        return self.traffic.lines[line].sightings(index)

    def sense_in_station(self, post: int, treadle: str, on: bool) -> bool:
        visits = [
            v
            for v in self.traffic.yard_of[post].visits
            if v.journey.plan.real and not v.journey.wrecked
        ]
        if on:
            places = [(place_of(each, treadle) + REACHED, each.journey) for each in visits]
        else:
            pressed = (
                (at, each.journey)
                for each in visits
                for name, at in each.pressed
                if name == treadle
            )
            places = [(at + REAL_M + CLEAR_BY_M, journey) for at, journey in pressed]
        head, journey = min(places, key=lambda each: each[0] - each[1].s, default=(math.inf, None))
        if journey is None or head == math.inf:
            return False
        journey.sensed = max(journey.sensed, head)
        for each in journey.portions:
            draw_on(each.traffic, each.train, -math.inf)
        self.traffic.whole.replan(journey)
        self._review()
        return True

    def faults(self) -> list[ActiveFault]:
        found = [fault for line in self.traffic.lines for fault in line.faults()]
        for journey in self.traffic.journeys.values():
            failing = (("divides", journey.divides), ("overruns", journey.overruns))
            number = journey.number
            found += [
                ActiveFault(f"train {number} {how}", mend_of_train(number))
                for how, so in failing
                if so
            ]
        return list(dict.fromkeys(found))

    def train(self, number: str, time: float) -> TrainView | None:
        if journey := self.traffic.journeys.get(fold(number)):
            return self.traffic.keeper.with_time(journey_view(self._plan, journey, time), time)
        wagons = (each for each in self._wagons(time) if fold(each.number) == fold(number))
        return next(wagons, None) or self._roster.view(number)

    def trains(self, time: float) -> tuple[TrainView, ...]:
        running = (journey_view(self._plan, each, time) for each in self.traffic.journeys.values())
        return self.traffic.keeper.with_times(
            self._roster.views([*running, *self._wagons(time)]), time
        )

    def keep(self, kept: KeptWorld) -> None:
        records.keep(self.traffic, kept)
        self._roster.keep(kept)

    def _pass_between(self, posts: Iterable[int]) -> None:
        for post in posts:
            if (now := from_the_others(self._lineside, self._conditions, post)) != self.between[
                post
            ]:
                self.between[post] = now
                self._lineside.changed.add(post)

    def _wagons(self, time: float) -> list[TrainView]:
        return [
            replace(train_view(traffic.plan, train, time), network=Whereabouts(line=name))
            for name, traffic in self.traffic.traffics.items()
            for train in traffic.trains.values()
            if train.stage == "wagons"
        ]

    def _review(self) -> None:
        traffic, stirred = self.traffic, set[Yard]()
        for _ in range(_MOST_REVIEWS):
            lines = [each for each in traffic.traffics.values() if each.stirred]
            yards, traffic.whole.stirred = traffic.whole.stirred, set()
            if not (lines or yards):
                break
            for each in lines:
                each.stirred = False
            stirred |= yards | self._control.review(lines, yards)
            self._shunter.start_booked()
        for yard in stirred:
            visits = sorted(yard.visits, key=lambda each: each.since)
            trains = tuple(movement(v, traffic.whole.seen[v], traffic.time) for v in visits)
            if (seen := (trains, felt_in(yard, traffic.time))) != self.seen[yard.post]:
                self.seen |= dict.fromkeys(yard.posts, seen)
                self._lineside.changed.update(yard.posts)

    def _fail(self, command: TrainFault) -> Outcome:
        journey = self.traffic.journeys.get(fold(command.number))
        if (
            command.kind == "late"
            and journey is None
            and self._roster.delay(command.number, command.seconds)
        ):
            return Outcome("done")
        if journey is None or self._is_debris(journey):
            return Outcome.of(
                "refused", phrase("No train {train} is running.", train=command.number)
            )
        portion = journey.portions[-1] if journey.portions else None
        if portion and not (journey.visits and journey.visits[-1].stage > portion.stage):
            line = self.traffic.lines[self._plan.joins.lines[portion.traffic.plan.name]]
            return line.fail(command)
        if command.kind == "late" and journey.visits:
            visit = journey.visits[-1]
            visit.hold_until = max(self.time, visit.hold_until) + command.seconds
        elif command.kind == "late":
            waited = max(journey.plan.late, self.time - journey.since)
            journey.plan = replace(journey.plan, late=waited + command.seconds)
        journey.overruns |= command.kind == "overruns"
        journey.divides |= command.kind == "divides" and journey.complete
        self.traffic.whole.replan(journey)
        return Outcome("done")

    def _is_debris(self, journey: Journey) -> bool:
        trains = [each.train for each in journey.portions]
        stranded = any(visit.said == "nothing" for visit in journey.visits) or any(
            p.train.wrong_line
            and p.train.place == "standing"
            and p.traffic.plan.posts[p.train.next_post].in_cabin
            for p in journey.portions
        )
        return journey.wrecked or stranded or any(train.stage == "wrecked" for train in trains)

    def _clear_away(self, journey: Journey) -> None:
        """The posts that wait for it are told that their sections are clear."""
        journey.wrecked = True
        self._roster.taken_off(journey.plan, self.time)
        for portion in journey.portions:
            traffic, train = portion.traffic, portion.train
            train.stage = "wrecked"
            for gap in list(train.sections):
                traffic.passing.clear(train, traffic.plan.topology.end(gap, train.direction).post)
        self.traffic.remove(journey)

    def _mended(self, number: str) -> None:
        """Word that a train's lost wagons are off the line goes to every post."""
        if journey := self.traffic.journeys.get(fold(number)):
            journey.complete = True
            for portion in journey.portions:
                portion.train.complete = True
        for traffic in self.traffic.traffics.values():
            for post in range(len(traffic.plan.posts)):
                traffic.lineside.note(post, Passage(0, number, 1, "mended", time=self.time))

    def _arrive(self, journey: Journey) -> None:
        view = replace(journey_view(self._plan, journey, self.time), stage="arrived")
        self._roster.arrive(view, journey.plan, self.time)
        if journey.plan.forms and journey.visits and view.network:
            self._roster.keep_rake(journey.plan, view.network.track, self.time)


def _has_not_started(journey: Journey) -> bool:
    return not (journey.passed or any(each.route for each in journey.visits))
