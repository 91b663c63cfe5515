"""The trains on one line, as its posts detect them, and their faults."""

from collections.abc import Callable
from dataclasses import replace as copy_as

from msgspec.structs import replace

from line.world.commands import ShuntOut, TrainFault, mend_of_train
from line.world.field import ActiveFault, Presence
from line.world.journal import Journal
from line.world.kept import Conditions
from line.world.lineside import Lineside
from line.world.timekeeping import Timekeeper
from line.world.trains.traffic import Traffic
from line.world.trains.train import Train
from line.world.trains.watch import wagons_of
from post.phrases import phrase
from post.spec import DIRECTIONS
from post.views import Outcome, Sighting
from post.words import fold


class TrainsOnALine:
    """`Traffic` runs them. A line by itself has one of these, and a network has one a line."""

    def __init__(
        self,
        lineside: Lineside,
        journal: Journal,
        conditions: Conditions,
        arrived: Callable[[Train], None],
        keeper: Timekeeper,
    ) -> None:
        self._plan, self._conditions, self._fog = lineside.plan, conditions, conditions.fog
        self.traffic = Traffic(lineside.plan, lineside, conditions, journal, arrived, keeper)

    @property
    def time(self) -> float:
        return self.traffic.time

    @property
    def moving(self) -> bool:
        trains = self.traffic.trains.values()
        return any((train.trip or train).stage == "running" for train in trains)

    def post_changed(self, post: int) -> None:
        for direction in DIRECTIONS:
            if self.traffic.sight.around(post, direction):
                self.traffic.signal_changed(post, direction)

    def conditions_changed(self) -> None:
        traffic, fog = self.traffic, self._conditions.fog
        traffic.speeds.impose(self._conditions.limits, self._conditions.flags)
        traffic.lookout.review()
        for train in list(traffic.trains.values()):
            # A driver who loses sight of a closed signal remembers it.
            if fog and not self._fog and (train.stage, train.place) == ("running", "near"):
                train.caution |= traffic.driving.clear_from(train, self.time) > self.time
            traffic.replan(train.trip or train)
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

    def repair(self, number: str) -> bool:
        """This also takes wagons and wrecks off the line."""
        found = False
        for name, train in list(self.traffic.trains.items()):
            if not number or name in (fold(number), fold(wagons_of(number))):
                # A real train is lifted off only by name.
                debris = train.stage in ("wagons", "wrecked") or bool(number and train.plan.real)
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

    def fail(self, command: TrainFault) -> Outcome:
        number, train = command.number, self.traffic.trains.get(fold(command.number))
        if train is None or train.stage in ("wrecked", "wagons"):
            return Outcome.of("refused", phrase("No train {train} is running.", train=number))
        if command.kind == "late":
            self.traffic.regulation.delay(train, command.seconds)
        elif command.kind == "overruns":
            train.overruns = True
            self.traffic.replan(train)
        elif fold(wagons_of(number)) in self.traffic.trains:
            still = phrase("Wagons of train {train} are still on the line.", train=number)
            return Outcome.of("refused", still)
        elif train.complete:
            self.traffic.passing.divide(train)
        return Outcome("done")

    def shunt_out(self, command: ShuntOut) -> Outcome:
        number, train = command.number, self.traffic.trains.get(fold(command.number))
        if train is None:
            why = phrase("train {train} does not wait in a yard, loop or siding", train=number)
        else:
            why = self.traffic.shunts.ask(train, command.towards, command.seconds)
        return Outcome.of("refused", phrase("Refused: {why}.", why=why)) if why else Outcome("done")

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
