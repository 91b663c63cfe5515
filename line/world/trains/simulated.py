"""The field of simulated trains."""

from dataclasses import replace as copy_as
from typing import assert_never

from msgspec.structs import replace

from line.plan.model import TrainPlan
from line.world import events
from line.world.commands import AddTrain, Push, SendTrain, TrainFault, mend_of_train
from line.world.field import ActiveFault, Presence, TrainCommand
from line.world.journal import Journal
from line.world.kept import Conditions, KeptWorld
from line.world.lineside import Lineside
from line.world.timetable import Progress, Service, Timetable
from line.world.trains import by_hand
from line.world.trains.records import record_of, train_of
from line.world.trains.traffic import Traffic
from line.world.trains.train import Train
from line.world.trains.train_views import booked_view, train_view
from line.world.trains.watch import wagons_of
from line.world.views import TrainView
from post.phrases import phrase
from post.spec import DIRECTIONS
from post.views import Outcome, Sighting
from post.words import fold

MOST_TRAINS_AT_ONCE = 2000
_ARRIVALS_KEPT = 1000
_ARRIVALS_SHOWN = 100


class SimulatedTrains:
    """Puts trains on the line by timetable or by statement, and remembers those that have arrived.

    `Traffic` runs them. To the world this is a `Field`.
    """

    def __init__(
        self, lineside: Lineside, journal: Journal, kept: KeptWorld, service: Service | None = None
    ) -> None:
        self._plan = plan = lineside.plan
        self._conditions = kept.conditions or Conditions()
        self._fog, self._journal, self.arrived = self._conditions.fog, journal, kept.arrived
        self.traffic = Traffic(plan, lineside, self._conditions, journal, self._arrive)
        self._timetable = Timetable(plan, service, kept.progress or Progress())
        self._held = self._timetable.progress.held
        self._arrivals = {fold(train.number): train for train in kept.arrivals}
        self.traffic.restore(
            [train_of(each, self.traffic.graph) for each in kept.trains], kept.time
        )

    @property
    def time(self) -> float:
        return self.traffic.time

    @property
    def deadline(self) -> float:
        due = min(self.traffic.deadline, self._timetable.deadline)
        return min(due, self.traffic.time) if self._held and self._startable() else due

    @property
    def moving(self) -> bool:
        return any(train.stage == "running" for train in self.traffic.trains.values())

    def advance(self, time: float) -> None:
        traffic = self.traffic
        while (due := self._timetable.deadline) <= time:
            traffic.advance(max(due, traffic.time))
            crowded = sum(train.stage == "yard" for train in traffic.trains.values()) > 1
            if not (crowded and self._timetable.put_off(due)):
                self._start(self._timetable.take(due))
        traffic.advance(time)
        while self._held and (train := self._startable()):
            self._held.remove(train)
            self._add(train)

    def post_changed(self, post: int) -> None:
        for direction in DIRECTIONS:
            if self.traffic.sight.around(post, direction):
                self.traffic.signal_changed(post, direction)

    def conditions_changed(self) -> None:
        traffic, fog = self.traffic, self._conditions.fog
        traffic.speeds.impose(self._conditions.limits)
        for train in list(traffic.trains.values()):
            # A driver who loses sight of a closed signal remembers it.
            if fog and not self._fog and (train.stage, train.place) == ("running", "near"):
                train.caution |= traffic.driving.clear_from(train, self.time) > self.time
            traffic.replan(train)
        self._fog = fog

    def is_occupied(self, gap: int, track: int) -> bool:
        return bool(self.traffic.watch.trains_in(gap, track))

    def presence(self, post: int, direction: int) -> Presence:
        trains = self.traffic.sight.around(post, direction)
        here = [train for train in trains if train.comes_to(post)]
        return Presence(
            any(not train.stabled or post in train.passing for train in trains),
            any(train.stabled or train.aside for train in here),
            any(train.stood is not None and train.stage != "siding" for train in here)
            and not any(post in train.passing for train in trains),
        )

    def sightings(self, post: int) -> tuple[Sighting, ...]:
        return self.traffic.sight.sightings(post)

    def obey(self, command: TrainCommand) -> Outcome:
        match command:
            case AddTrain(train):
                return self._add(train)
            case SendTrain(direction):
                return self._add(self._timetable.make_up(direction, self.traffic.trains))
            case Push():
                return self._push(command)
            case TrainFault():
                return self._fail(command)
            case _:
                assert_never(command)

    def repair(self, number: str) -> bool:
        """This also takes wagons and wrecks off the line."""
        found = False
        for name, train in list(self.traffic.trains.items()):
            if not number or name in (fold(number), fold(wagons_of(number))):
                debris = train.stage in ("wagons", "wrecked")
                found |= debris or train.divides or train.overruns
                train.divides = train.overruns = False
                if debris:
                    self._clear_away(train)
        return found

    def faults(self) -> list[ActiveFault]:
        trains = self.traffic.trains.values()
        failing = (
            *((train, "divides") for train in trains if train.divides),
            *((train, "overruns") for train in trains if train.overruns),
            *((train, "left behind") for train in trains if train.stage == "wagons"),
        )
        return [
            ActiveFault(f"train {train.number} {how}", mend_of_train(train.number))
            for train, how in failing
        ]

    def train(self, number: str, time: float) -> TrainView | None:
        if train := self.traffic.trains.get(fold(number)):
            return train_view(self._plan, train, time)
        booked = (t for t in self._timetable.booked if fold(t.number) == fold(number))
        waiting = (booked_view(self._plan, train) for train in booked)
        return self._arrivals.get(fold(number)) or next(waiting, None)

    def trains(self, time: float) -> tuple[TrainView, ...]:
        booked = self._timetable.booked[: -_ARRIVALS_SHOWN - 1 : -1]
        return (
            *list(self._arrivals.values())[-_ARRIVALS_SHOWN:],
            *(train_view(self._plan, train, time) for train in self.traffic.trains.values()),
            *(booked_view(self._plan, train) for train in booked),
        )

    def keep(self, kept: KeptWorld) -> None:
        kept.trains = [record_of(train) for train in self.traffic.trains.values()]
        kept.progress, kept.arrived = self._timetable.progress, self.arrived
        kept.arrivals = list(self._arrivals.values())[-_ARRIVALS_SHOWN:]

    def _start(self, train: TrainPlan) -> None:
        """A booked train that cannot be put on the line waits until it can."""
        if self._add(train).status == "refused":
            self._held.append(train)
            in_use = fold(train.number) in self.traffic.trains
            why = phrase("its number is in use") if in_use else phrase("the line is full")
            self._journal.tell(
                self.time, events.HELD_BACK, train=train.number, post=train.origin, why=why
            )

    def _startable(self) -> TrainPlan | None:
        running = self.traffic.trains
        free = (train for train in self._held if fold(train.number) not in running)
        return next(free, None) if len(running) < MOST_TRAINS_AT_ONCE else None

    def _add(self, train: TrainPlan) -> Outcome:
        number = train.number
        if fold(number) in self.traffic.trains:
            return Outcome.of(
                "refused", phrase("Train {train} is already on the line.", train=number)
            )
        if len(self.traffic.trains) >= MOST_TRAINS_AT_ONCE:
            full = phrase("The line already holds {most} trains.", most=MOST_TRAINS_AT_ONCE)
            return Outcome.of("refused", full)
        self._arrivals.pop(fold(number), None)
        self.traffic.add(train)
        ready = phrase("train {train} is ready at {post}", train=number, post=train.origin)
        return Outcome.of("done", ready)

    def _push(self, command: Push) -> Outcome:
        number, train = command.train, self.traffic.trains.get(fold(command.train))
        if train is None or not train.plan.by_hand:
            why = phrase('No train {train} was put on with "by-hand".', train=number)
        elif why := by_hand.push(self.traffic, train, command.post, command.how):
            place = f"{command.how} {self._plan.names[command.post]}"
            why = phrase(
                "Train {train} cannot go {place}: {why}.", train=number, place=place, why=why
            )
        return Outcome.of("refused", why) if why else Outcome("done")

    def _fail(self, command: TrainFault) -> Outcome:
        number, train = command.number, self.traffic.trains.get(fold(command.number))
        if train is None or train.stage in ("wrecked", "wagons"):
            return Outcome.of("refused", phrase("No train {train} is running.", train=number))
        if command.kind == "overruns":
            train.overruns = True
            self.traffic.replan(train)
        elif fold(wagons_of(number)) in self.traffic.trains:
            still = phrase("Wagons of train {train} are still on the line.", train=number)
            return Outcome.of("refused", still)
        elif train.complete:
            self.traffic.passing.divide(train)
        return Outcome("done")

    def _clear_away(self, debris: Train) -> None:
        """The breakdown gang takes it off the line, and tells the posts that wait for it."""
        traffic, d, topology = self.traffic, debris.direction, self._plan.topology
        if debris.stage == "wagons":
            number = debris.number.removesuffix(wagons_of(""))
            if divided := traffic.trains.get(fold(number)):
                divided.complete = True
            whole = divided or copy_as(debris, plan=replace(debris.plan, number=number))
            onward = (end.post for _, end in topology.onward(debris.next_post, d))
            for post in (debris.next_post, *onward):
                traffic.passing.note(post, whole, "mended")
        else:
            for gap in list(debris.sections):
                traffic.passing.clear(debris, topology.end(gap, d).post)
        traffic.remove(debris)

    def _arrive(self, train: Train) -> None:
        self.arrived += 1
        self._arrivals[fold(train.number)] = train_view(self._plan, train, self.time)
        if len(self._arrivals) > _ARRIVALS_KEPT:
            del self._arrivals[next(iter(self._arrivals))]
