"""When trains appear: from the line file's timetable, or as an everyday service that we make up."""

import math
from collections.abc import Container

from msgspec import Struct

from line.plan.model import Plan, TrainPlan

DAY_S = 86_400.0
_FREIGHT_KMH = 60.0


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


class Timetable:
    def __init__(self, plan: Plan, service: Service | None, progress: Progress) -> None:
        self._plan, self._service, self.progress = plan, service, progress
        done = set(progress.timetabled)
        waiting = (train for train in plan.trains if train.number not in done)
        self.booked = sorted(waiting, key=self._when)[::-1]
        """The next is last. Trains booked for one instant keep the order of the file."""
        self._numbers = {train.number for train in plan.trains}

    @property
    def deadline(self) -> float:
        service, progress = self._service, self.progress
        if self.booked:
            return self._when(self.booked[-1])
        started = len(progress.timetabled) + progress.turn
        if service is None or (service.most is not None and started >= service.most):
            return math.inf
        return max(progress.next_at, self._plan.start)

    def take(self, time: float) -> TrainPlan:
        """The train that is due."""
        self.progress.next_at = time + (self._service.headway if self._service else 0)
        if self.booked:
            self.progress.timetabled.append(self.booked[-1].number)
            return self.booked.pop()
        self.progress.turn += 1
        return self.make_up(2 - self.progress.turn % 2)

    def put_off(self, time: float) -> bool:
        """Let an endless service miss its turn. Any other train must run."""
        if self.booked or self._service is None or self._service.most is not None:
            return False
        self.progress.next_at = time + self._service.headway
        return True

    def make_up(self, direction: int, running: Container[str] = ()) -> TrainPlan:
        """Odd numbers run in direction 1. Where there is a siding, every other train uses it."""
        plan, made = self._plan, self.progress.made_up
        number = ""
        while not number or number in self._numbers or number in running:
            made[direction] = made.get(direction, 0) + 1
            number = str(98 + 2 * made[direction] + direction)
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

    def _when(self, train: TrainPlan) -> float:
        return self._plan.start + (train.departs - self._plan.start) % DAY_S
