"""The trains that are still to start, and those that have arrived."""

import math
from collections.abc import Callable, Collection, Iterable
from itertools import accumulate

from msgspec.structs import replace

from line.plan.booked import TURNING_S, stages_of
from line.plan.model import Plan, TrainPlan
from line.plan.trains import parts_of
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
        self._formers = {train.forms: train for train in plan.trains if train.forms}
        self._progress = self.timetable.progress

    def start_due(self, time: float, waiting: int) -> None:
        """A booked train that cannot be put on the line waits until it can."""
        due = self.timetable.deadline
        if waiting > 1 and self.timetable.put_off(due):
            return
        train = self.timetable.take(due)
        train = self._taken(train, due)
        if self._awaits_its_rake(train):
            self.held.append(train)
            why = phrase(
                "train {train} forms it, and has not arrived",
                train=self._formers[train.number].number,
            )
            self._journal.tell(
                time, events.HELD_BACK, train=train.number, post=train.origin, why=why
            )
        elif self._start(train, time).status == "refused":
            self.held.append(train)
            in_use = fold(train.number) in self._running
            why = phrase("its number is in use") if in_use else phrase("the line is full")
            self._journal.tell(
                time, events.HELD_BACK, train=train.number, post=train.origin, why=why
            )

    def _taken(self, train: TrainPlan, time: float) -> TrainPlan:
        """It has come off the timetable, at its time or before."""
        if train.forms:
            self._progress.unformed[train.forms] = math.inf
        early = (
            max(0.0, self.timetable.when(train) - time) if train.number in self._formers else 0.0
        )
        return replace(train, late=early + self._progress.late.pop(train.number, 0.0))

    def keep_rake(self, former: TrainPlan, track: str, time: float) -> None:
        """At a station with a cabin, the train that it forms takes its place at the platform."""
        if (train := self.timetable.take_early(former.forms)) is not None:
            self.held.append(self._taken(train, time))
        for place, each in enumerate(self.held):
            if each.number == former.forms:
                self.held[place] = replace(each, rake_on=track)

    def start_held(self, time: float) -> None:
        while train := self.startable():
            self.held.remove(train)
            self._start(train, time)

    def _awaits_its_rake(self, train: TrainPlan) -> bool:
        return self._progress.unformed.get(train.number) == math.inf

    def _start(self, train: TrainPlan, time: float) -> Outcome:
        ready = self._progress.unformed.get(train.number, time)
        outcome = self.add(replace(train, late=max(train.late, ready - time)))
        if outcome.status == "done":
            self._progress.unformed.pop(train.number, None)
        return outcome

    def delay(self, number: str, seconds: float) -> bool:
        """One that is not running yet. Says whether there is such a train."""
        for place, train in enumerate(self.held):
            if fold(train.number) == fold(number):
                self.held[place] = replace(train, late=train.late + seconds)
                return True
        for train in (each for each in self.timetable.booked if fold(each.number) == fold(number)):
            self._progress.late[train.number] = self._progress.late.get(train.number, 0) + seconds
            return True
        return False

    def not_ready_for(self, train: TrainPlan, time: float) -> float | None:
        """How late a train of the timetable is that has yet to appear. None if it has."""
        progress, due = self._progress, self.timetable.when(train)
        held = next((each for each in self.held if each.number == train.number), None)
        if held is None and train.number not in self.timetable.numbers_booked:
            return None
        late = held.late if held else progress.late.get(train.number, 0.0)
        rake = progress.unformed.get(train.number, 0.0)
        return max(late + max(0.0, time - due), (rake if rake < math.inf else 0.0) - due)

    def startable(self) -> TrainPlan | None:
        free = (
            train
            for train in self.held
            if fold(train.number) not in self._running and not self._awaits_its_rake(train)
        )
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
        self._put(self._first_part(train) if train.calls and not train.leg else train)
        ready = phrase("train {train} is ready at {post}", train=number, post=train.origin)
        return Outcome.of("done", ready)

    def _first_part(self, train: TrainPlan) -> TrainPlan:
        """Up to the first post at which it turns round."""
        first, *onward = parts_of(self._plan, train)
        legs = accumulate(len(stages_of(self._plan, each)) for each in (first, *onward))
        later = (
            replace(each, leg=leg, late=TURNING_S) for each, leg in zip(onward, legs, strict=False)
        )
        return replace(first, onward=tuple(later)) if onward else train

    def taken_off(self, booked: TrainPlan, time: float) -> None:
        """The train that it forms can be made ready, from another rake if this one is wrecked."""
        for forms in filter(None, (each.forms for each in (booked, *booked.onward))):
            self._progress.unformed[forms] = time + TURNING_S

    def arrive(self, train: TrainView, booked: TrainPlan, time: float) -> None:
        if booked.onward:
            self.held.append(replace(booked.onward[0], onward=booked.onward[1:]))
            return
        self.taken_off(booked, time)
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
