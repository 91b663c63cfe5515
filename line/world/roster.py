"""The trains that are still to start, and those that have arrived."""

from collections.abc import Callable, Collection, Iterable

from line.plan.model import Plan, TrainPlan
from line.world import events
from line.world.journal import Journal
from line.world.kept import KeptWorld
from line.world.timetable import Progress, Service, Timetable
from line.world.trains.train_views import booked_view
from line.world.views import TrainView
from post.phrases import phrase
from post.views import Outcome
from post.words import fold

MOST_TRAINS_AT_ONCE = 2000
_ARRIVALS_KEPT = 1000
_ARRIVALS_SHOWN = 100


class Roster:
    """Starts trains by timetable or by statement, through `put`.

    `running` holds the folded number of each train that has been put on, until it has arrived.
    """

    def __init__(
        self,
        plan: Plan,
        journal: Journal,
        kept: KeptWorld,
        service: Service | None,
        running: Collection[str],
        put: Callable[[TrainPlan], None],
    ) -> None:
        self._plan, self._journal, self._running, self._put = plan, journal, running, put
        self.arrived = kept.arrived
        self.timetable = Timetable(plan, service, kept.progress or Progress())
        self.held = self.timetable.progress.held
        self._arrivals = {fold(train.number): train for train in kept.arrivals}

    def start_due(self, time: float, waiting: int) -> None:
        """A booked train that cannot be put on the line waits until it can."""
        due = self.timetable.deadline
        if waiting > 1 and self.timetable.put_off(due):
            return
        train = self.timetable.take(due)
        if self.add(train).status == "refused":
            self.held.append(train)
            in_use = fold(train.number) in self._running
            why = phrase("its number is in use") if in_use else phrase("the line is full")
            self._journal.tell(
                time, events.HELD_BACK, train=train.number, post=train.origin, why=why
            )

    def start_held(self) -> None:
        while train := self.startable():
            self.held.remove(train)
            self.add(train)

    def startable(self) -> TrainPlan | None:
        free = (train for train in self.held if fold(train.number) not in self._running)
        return next(free, None) if len(self._running) < MOST_TRAINS_AT_ONCE else None

    def send(self, direction: int) -> Outcome:
        return self.add(self.timetable.make_up(direction, self._running))

    def add(self, train: TrainPlan) -> Outcome:
        number = train.number
        if fold(number) in self._running:
            return Outcome.of(
                "refused", phrase("Train {train} is already on the line.", train=number)
            )
        if len(self._running) >= MOST_TRAINS_AT_ONCE:
            full = phrase("The line already holds {most} trains.", most=MOST_TRAINS_AT_ONCE)
            return Outcome.of("refused", full)
        self._arrivals.pop(fold(number), None)
        self._put(train)
        ready = phrase("train {train} is ready at {post}", train=number, post=train.origin)
        return Outcome.of("done", ready)

    def arrive(self, train: TrainView) -> None:
        self.arrived += 1
        self._arrivals[fold(train.number)] = train
        if len(self._arrivals) > _ARRIVALS_KEPT:
            del self._arrivals[next(iter(self._arrivals))]

    def view(self, number: str) -> TrainView | None:
        """Of a train that is not running."""
        booked = (t for t in self.timetable.booked if fold(t.number) == fold(number))
        waiting = (booked_view(self._plan, train) for train in booked)
        return self._arrivals.get(fold(number)) or next(waiting, None)

    def views(self, running: Iterable[TrainView]) -> tuple[TrainView, ...]:
        booked = self.timetable.booked[: -_ARRIVALS_SHOWN - 1 : -1]
        return (
            *list(self._arrivals.values())[-_ARRIVALS_SHOWN:],
            *running,
            *(booked_view(self._plan, train) for train in booked),
        )

    def keep(self, kept: KeptWorld) -> None:
        kept.progress, kept.arrived = self.timetable.progress, self.arrived
        kept.arrivals = list(self._arrivals.values())[-_ARRIVALS_SHOWN:]
