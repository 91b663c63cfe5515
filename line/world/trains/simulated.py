"""The field of simulated trains, on a line by itself."""

from typing import assert_never

from line.world.commands import (
    AddTrain,
    Depart,
    Push,
    RunRound,
    SendTrain,
    Shunt,
    ShuntOut,
    TrainFault,
)
from line.world.field import TrainCommand
from line.world.journal import Journal
from line.world.kept import Conditions, KeptWorld
from line.world.lineside import Lineside
from line.world.roster import Roster
from line.world.timekeeping import Position, Timekeeper
from line.world.timetable import Service
from line.world.trains import by_hand
from line.world.trains.on_a_line import TrainsOnALine
from line.world.trains.real import sense_or_find
from line.world.trains.records import record_of, train_of
from line.world.trains.train import Train
from line.world.trains.train_views import train_view
from line.world.views import TrainView
from post.apparatus.design import Site
from post.phrases import phrase
from post.views import Outcome
from post.words import fold


class SimulatedTrains(TrainsOnALine):
    """The line's trains, with the `Roster` that starts them. To the world this is a `Field`."""

    def __init__(
        self, lineside: Lineside, journal: Journal, kept: KeptWorld, service: Service | None = None
    ) -> None:
        keeper = self._keeper = Timekeeper(lineside.plan)
        super().__init__(lineside, journal, kept.conditions or Conditions(), self._arrive, keeper)
        traffic = self.traffic
        self._roster = Roster(self._plan, journal, kept, service, traffic.trains, traffic.add)
        self._timetable = self._roster.timetable
        keeper.roster, keeper.find = self._roster, self._find
        traffic.place([train_of(each, traffic.graph) for each in kept.trains], kept.time)
        traffic.resume()

    @property
    def arrived(self) -> int:
        return self._roster.arrived

    @property
    def deadline(self) -> float:
        due = min(self.traffic.deadline, self._timetable.deadline)
        return min(due, self.time) if self._roster.held and self._roster.startable() else due

    def advance(self, time: float) -> None:
        traffic = self.traffic
        while (due := self.deadline) <= time:
            if traffic.deadline <= due:
                traffic.advance(due)
            elif self._timetable.deadline <= due:
                traffic.advance(max(due, traffic.time))
                waiting = sum(train.stage == "yard" for train in traffic.trains.values())
                self._roster.start_due(traffic.time, waiting)
            else:
                self._roster.start_held(traffic.time)
        traffic.advance(time)

    def obey(self, command: TrainCommand) -> Outcome:
        self._keeper.delays += isinstance(command, TrainFault)
        match command:
            case AddTrain(train):
                return self._roster.add(train)
            case SendTrain(direction):
                return self._roster.send(direction)
            case Push():
                return self._push(command)
            case TrainFault(number, "late", seconds) if fold(
                number
            ) not in self.traffic.trains and self._roster.delay(number, seconds):
                return Outcome("done")
            case TrainFault():
                return self.fail(command)
            case ShuntOut():
                return self.shunt_out(command)
            case Shunt() | RunRound() | Depart():
                raise AssertionError(command)  # they are read only where there are stations
            case _:
                assert_never(command)

    def train(self, number: str, time: float) -> TrainView | None:
        if train := self.traffic.trains.get(fold(number)):
            return self._keeper.with_time(train_view(self._plan, train, time), time)
        return self._roster.view(number)

    def trains(self, time: float) -> tuple[TrainView, ...]:
        running = self.traffic.trains.values()
        views = self._roster.views(train_view(self._plan, train, time) for train in running)
        return self._keeper.with_times(views, time)

    def repair(self, number: str) -> bool:
        wrecks = [
            train
            for train in self.traffic.trains.values()
            if train.stage == "wrecked" or train.plan.real
        ]
        found = super().repair(number)
        for train in (each for each in wrecks if fold(each.number) not in self.traffic.trains):
            self._roster.taken_off(train.plan, self.time)
        return found

    def sense(self, post: int, direction: int, site: Site, on: bool) -> bool:
        return sense_or_find(self.traffic, self._roster, post, direction, site, on)

    def sense_in_station(self, post: int, treadle: str, on: bool) -> bool:
        return False

    def _find(self, number: str, time: float) -> Position | None:
        train = self.traffic.trains.get(fold(number))
        return self.traffic.regulation.position(train, time) if train else None

    def keep(self, kept: KeptWorld) -> None:
        kept.trains = [record_of(train) for train in self.traffic.trains.values()]
        self._roster.keep(kept)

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

    def _arrive(self, train: Train) -> None:
        self._roster.arrive(train_view(self._plan, train, self.time), train.plan, self.time)
