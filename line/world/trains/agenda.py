"""The next moment at which each train needs attention."""

import heapq
import math
from itertools import count
from typing import Generic, TypeVar

Train = TypeVar("Train")


class Agenda(Generic[Train]):
    """One booking a train: a new one replaces the old. Those for one instant keep their order."""

    def __init__(self) -> None:
        self._queue: list[tuple[float, int, Train]] = []
        self._tickets = count()
        self._valid: dict[Train, int] = {}

    @property
    def deadline(self) -> float:
        queue = self._queue
        while queue and self._valid.get(queue[0][2]) != queue[0][1]:
            heapq.heappop(queue)
        return queue[0][0] if queue else math.inf

    def book(self, train: Train, time: float) -> None:
        ticket = self._valid[train] = next(self._tickets)
        if time < math.inf:
            heapq.heappush(self._queue, (time, ticket, train))

    def cancel(self, train: Train) -> None:
        self._valid.pop(train, None)

    def take(self, by: float) -> tuple[float, Train] | None:
        """The earliest booking, if it is due by then."""
        if self.deadline > by:
            return None
        time, _, train = heapq.heappop(self._queue)
        return time, train
