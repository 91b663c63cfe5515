"""When trains appear: from the line file's timetable, or as an everyday service that we make up."""

import math
import zlib
from collections.abc import Container, Iterable

import msgspec
from msgspec import Struct

from line.plan.booked import DAY_S, due
from line.plan.model import Call, Plan, TrainPlan

_FREIGHT_KMH = 60.0
_DEFAULTS = {field.name: field.default for field in msgspec.structs.fields(TrainPlan)}


class Service(Struct):
    """Trains each way in turn, after those of the timetable."""

    headway: float
    most: int | None = None
    """How many trains to run in all, the timetable's included."""


class Progress(Struct):
    timetabled: list[str] = []
    """The timetabled trains that have appeared."""
    made_up: dict[int, int] = {}
    turn: int = 0
    next_at: float = 0.0
    held: list[TrainPlan] = []
    """Those that are due, and wait for their number or for room on the line."""
    days: int = 0
    """The day on which the timetable began, counting the line's first as 0."""
    whole_mark: int | None = None
    """By these marks an edit is noticed: this of the whole timetable, and the next of its past."""
    past_mark: int = 0
    late: dict[str, float] = {}
    """By train that is still to appear: the seconds for which it will not be ready."""
    unformed: dict[str, float] = {}
    """By train that another has begun to form: when its rake will be ready, once that is known."""


def in_order(plan: Plan) -> list[tuple[float, TrainPlan]]:
    """The timetable's trains and when they are due. Those of one instant keep the file's order."""
    booked = ((due(plan, train), train) for train in plan.trains)
    return sorted(booked, key=lambda each: each[0])


def mark_of(start: float, trains: Iterable[TrainPlan]) -> int:
    mark = zlib.crc32(b"%d" % start)
    for train in trains:
        mark = _with_train(mark, train)
    return mark


def _with_train(mark: int, train: TrainPlan) -> int:
    """Marks are stored, so a field added later must be left out while it has its default."""
    values = ((name, getattr(train, name)) for name in _DEFAULTS)
    stated = {name: value for name, value in values if value != _DEFAULTS[name]}
    return zlib.crc32(msgspec.json.encode(stated, order="sorted"), mark)


def leaves_at(call: Call | None, time: float) -> float:
    """The line time before which a train must not leave. One that is hours late does not wait."""
    wait = (call.departs - time) % DAY_S if call and call.departs is not None else 0.0
    return time + wait if wait < DAY_S / 2 else time


class Timetable:
    def __init__(self, plan: Plan, service: Service | None, progress: Progress) -> None:
        self._plan, self._service, self.progress = plan, service, progress
        done, trains = set(progress.timetabled), [train for _, train in in_order(plan)]
        self.booked = [train for train in reversed(trains) if train.number not in done]
        """The next is last."""
        self.numbers_booked = {train.number for train in self.booked}
        progress.whole_mark = mark_of(plan.start, trains)
        self._mark_the_past()
        self._forms_early = bool(plan.stations) and any(train.forms for train in plan.trains)
        self._numbers = {train.number for train in plan.trains}
        self.deadline = self._next_due()

    def _next_due(self) -> float:
        service, progress = self._service, self.progress
        if self.booked:
            return self.when(self.booked[-1])
        started = len(progress.timetabled) + progress.turn
        if service is None or (service.most is not None and started >= service.most):
            return math.inf
        return max(progress.next_at, self._plan.start + progress.days * DAY_S)

    def take(self, time: float) -> TrainPlan:
        """The train that is due."""
        self.progress.next_at = time + (self._service.headway if self._service else 0)
        if self.booked:
            self.progress.timetabled.append((train := self.booked.pop()).number)
            self.numbers_booked.remove(train.number)
            self.progress.past_mark = _with_train(self.progress.past_mark, train)
            if self._forms_early:
                self._mark_the_past()
        else:
            self.progress.turn += 1
            train = self.make_up(2 - self.progress.turn % 2)
        self.deadline = self._next_due()
        return train

    def take_early(self, number: str) -> TrainPlan | None:
        """Before its time, if it is still to appear."""
        train = next((each for each in self.booked if each.number == number), None)
        if train is not None:
            self.booked.remove(train)
            self.numbers_booked.remove(number)
            self.progress.timetabled.append(number)
            self._mark_the_past()
            self.deadline = self._next_due()
        return train

    def _mark_the_past(self) -> None:
        past = (t for _, t in in_order(self._plan) if t.number not in self.numbers_booked)
        self.progress.past_mark = mark_of(self._plan.start, past)

    def put_off(self, time: float) -> bool:
        """Let an endless service miss its turn. Any other train must run."""
        if self.booked or self._service is None or self._service.most is not None:
            return False
        self.progress.next_at = time + self._service.headway
        self.deadline = self._next_due()
        return True

    def make_up(self, direction: int, running: Container[str] = ()) -> TrainPlan:
        """Odd numbers run in direction 1. Where there is a siding, every other train uses it."""
        plan, made = self._plan, self.progress.made_up
        number = ""
        while not number or number in self._numbers or number in running:
            made[direction] = made.get(direction, 0) + 1
            number = str(98 + 2 * made[direction] + direction)
        if plan.lines:
            from line.plan.itinerary import everyday_train

            return everyday_train(plan, number, direction, made[direction])
        origin = plan.names[0 if direction == 1 else -1]
        sidings = [
            name for name, spec in zip(plan.names, plan.specs, strict=True) if spec.has_siding
        ]
        if sidings and made[direction] % 2 == 0:
            siding = sidings[made[direction] // 2 % len(sidings)]
            return TrainPlan(
                number, origin, direction, speed=_FREIGHT_KMH, sidings=(siding,), goods=True
            )
        return TrainPlan(number, origin, direction)

    def when(self, train: TrainPlan) -> float:
        return due(self._plan, train) + self.progress.days * DAY_S
