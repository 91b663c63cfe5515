"""Everything outside the posts. Like a post: inputs and the time in, outputs and a deadline out.

`now` is the apparatus's time in milliseconds. Trains keep line time, `clock` times as fast.
"""

import math
from collections.abc import Sequence
from random import Random
from typing import assert_never

from msgspec import Struct

from line.plan.model import Plan, TrainPlan
from line.world import commands, wire_words
from line.world.agreement import switching_conditions
from line.world.cab import Cab, Conditions
from line.world.commands import (
    AddTrain,
    BrokenRail,
    DeadCrocodile,
    EndLimit,
    Fog,
    Let,
    Limit,
    Push,
    Repair,
    SendTrain,
    SetClock,
    TrainFault,
    Tread,
)
from line.world.lineside import Lineside, Trackside
from line.world.rails import Rails
from line.world.telephones import PhoneFault, Telephones
from line.world.timetable import Progress, Service, Timetable
from line.world.traffic import Traffic
from line.world.train import Train
from line.world.views import Hazard, PostSeen, TrainView, WorldView
from line.world.wire_words import Stray
from line.world.wires import WireFault, Wires
from post.relay.rack import NEVER_DUE
from post.telegraph.signals import Signal
from post.telephone.speech import Speech
from post.views import Event, Outcome, Outlook, Report
from post.words import BadInput, fold, quoted

MOST_TRAINS_AT_ONCE = 2000
_REACTION_S = 2.0
_ARRIVALS_KEPT = 1000
_ARRIVALS_SHOWN = 100
_HAZARDS_KEPT = 50


class KeptWorld(Struct):
    """What outlives the line process."""

    id: int
    time: float
    posts: list[Trackside] = []
    trains: list[Train] = []
    wire_faults: list[WireFault] = []
    progress: Progress | None = None
    arrivals: list[TrainView] = []
    arrived: int = 0
    hazards: list[Hazard] = []
    hazard_count: int = 0
    phone_faults: list[PhoneFault] = []
    conditions: Conditions | None = None


class World:
    def __init__(
        self,
        plan: Plan,
        now: int = 0,
        *,
        clock: float = 1.0,
        seed: int = 0,
        service: Service | None = None,
        kept: KeptWorld | None = None,
    ) -> None:
        kept = kept or KeptWorld(1, plan.start)
        self.plan, self.clock, self.id = plan, clock, kept.id
        self.events: list[Event] = []
        self.arrived, self.hazard_count = kept.arrived, kept.hazard_count
        self.hazards = kept.hazards
        self.lineside = Lineside(plan, kept.posts)
        self.wires = Wires(plan, self.lineside, Random(seed))
        self.telephones = Telephones(plan, self.lineside, kept.phone_faults)
        self.conditions = kept.conditions or Conditions()
        cab = Cab(plan, self.lineside, self.conditions)
        self.traffic = Traffic(plan, self.lineside, cab, self._tell, self._alarm, self._arrive)
        self._timetable = Timetable(plan, service, kept.progress or Progress())
        self._arrivals = {fold(train.number): train for train in kept.arrivals}
        self._held = self._timetable.progress.held
        self._origin = (now, kept.time)
        self._temporary = [i for i, spec in enumerate(plan.specs) if spec.temporary]
        self._rails = Rails(plan, self.lineside, self.traffic, self.wires)
        self._felt: dict[int, frozenset[str]] = {}
        """The standing conditions at each post."""
        self._stirred = set(range(len(plan.posts)))
        self.traffic.restore(kept.trains, kept.time)
        for fault in kept.wire_faults:
            self.wires.add(fault, now)

    def time(self, now: int) -> float:
        return self._origin[1] + max(0, now - self._origin[0]) * self.clock / 1000

    def stand_still(self, since: int, until: int) -> None:
        """No line time passes between these moments."""
        self._origin = (until, max(self.time(since), self.traffic.time))

    @property
    def deadline(self) -> int:
        due = min(self.traffic.deadline, self._timetable.deadline)
        if self._held and self._startable():
            due = min(due, self.traffic.time)
        if due == math.inf:
            return self.wires.deadline
        moment = self._origin[0] + (due - self._origin[1]) * 1000 / self.clock
        return min(self.wires.deadline, math.floor(moment) + 1, NEVER_DUE)

    def advance(self, now: int) -> None:
        time = self.time(now)
        while (due := self._timetable.deadline) <= time:
            self.traffic.advance(max(due, self.traffic.time))
            crowded = sum(train.stage == "yard" for train in self.traffic.trains.values()) > 1
            if not (crowded and self._timetable.put_off(due)):
                self._start(self._timetable.take(due))
        self.traffic.advance(time)
        while self._held and (train := self._startable()):
            self._held.remove(train)
            self._add(train)
        if self.wires.deadline <= now:
            self.wires.advance(now)

    def carry(self, post: int, side: int, signal: Signal | Speech, now: int) -> None:
        """What comes of it is left in `wires.deliveries`."""
        if not isinstance(signal, Speech):
            self.wires.send(post, side, signal, now)
        elif heard := self.telephones.carry(post, side, signal):
            self.wires.deliveries.append(heard)

    def report(self, post: int, report: Report | None, now: int) -> None:
        """What a post shows, or None for one that has fallen silent."""
        self.advance(now)
        self._stirred.add(post)
        self.lineside.update(post, report, self.time(now) + _REACTION_S * self.clock)
        for direction in (1, 2):
            if self.traffic.sight.around(post, direction):
                self.traffic.signal_changed(post, direction)

    def changed_posts(self) -> set[int]:
        """The posts whose outlook has changed since this was last asked."""
        if self._stirred or self.lineside.changed:
            for post, felt in self._conditions():
                if felt != self._felt.get(post):
                    self._felt[post] = felt
                    self.lineside.changed.add(post)
            self._stirred.clear()
        changed, self.lineside.changed = self.lineside.changed, set()
        return changed

    def outlook(self, post: int, now: int) -> Outlook:
        side = self.lineside.posts[post]
        return Outlook(
            self.id,
            self.time(now),
            self.clock,
            dict(side.treadles),
            self._felt.get(post, frozenset()),
            self.traffic.sight.sightings(post),
            side.passages,
        )

    def command(self, words: Sequence[str], now: int) -> Outcome:
        self.advance(now)
        try:
            outcome = self._obey(commands.parse(self.plan, words), now)
        except BadInput as error:
            return Outcome("invalid", str(error))
        if outcome.status == "done" and fold(words[0]) in ("fault", "repair", "treadle", "fog"):
            self._stirred.update(range(len(self.plan.posts)))
            kind = "action" if fold(words[0]) in ("treadle", "fog") else "fault"
            self._tell(self.time(now), kind, " ".join(map(quoted, words)))
        return outcome

    def kept(self) -> KeptWorld:
        return KeptWorld(
            self.id,
            self.traffic.time,
            self.lineside.posts,
            list(self.traffic.trains.values()),
            self.wires.faults,
            self._timetable.progress,
            list(self._arrivals.values())[-_ARRIVALS_SHOWN:],
            self.arrived,
            self.hazards,
            self.hazard_count,
            self.telephones.faults,
            self.conditions,
        )

    def train(self, number: str, now: int) -> TrainView | None:
        train = self.traffic.trains.get(fold(number))
        if train is not None:
            return self._train_view(train, self.time(now))
        booked = (t for t in self._timetable.booked if fold(t.number) == fold(number))
        return self._arrivals.get(fold(number)) or next(map(self._booked_view, booked), None)

    def view(self, now: int) -> WorldView:
        time, trains = self.time(now), self.traffic.trains.values()
        return WorldView(
            time,
            self.clock,
            tuple(
                PostSeen(name, self.lineside.heard[post], self.lineside.posts[post].report.shows)
                for post, name in enumerate(self.plan.names)
            ),
            (
                *list(self._arrivals.values())[-_ARRIVALS_SHOWN:],
                *(self._train_view(train, time) for train in trains),
                *map(self._booked_view, self._timetable.booked[: -_ARRIVALS_SHOWN - 1 : -1]),
            ),
            self.arrived,
            self.hazard_count,
            tuple(self.hazards),
            (
                *(wire_words.describe(self.plan, fault) for fault in self.wires.faults),
                *(wire_words.describe_phone(self.plan, f) for f in self.telephones.faults),
                *(
                    f"{quoted(self.plan.names[p])} crocodile {d} dead"
                    for p, d in self.conditions.dead
                ),
                *(
                    f"rail {quoted(wire_words.gap_name(self.plan, gap))} {track} broken"
                    for gap, track in self.conditions.broken_rails
                ),
                *(f"train {t.number} divides" for t in trains if t.divides),
                *(f"train {t.number} overruns" for t in trains if t.overruns),
                *(f"train {t.number} left behind" for t in trains if t.stage == "wagons"),
            ),
            self.wires.quiet,
            self.conditions.fog,
        )

    def _obey(self, command: commands.Command, now: int) -> Outcome:
        match command:
            case AddTrain(train):
                return self._add(train)
            case SendTrain(direction):
                return self._add(self._timetable.make_up(direction, self.traffic.trains))
            case Tread(post, treadle):
                self.lineside.tread(post, treadle, True)
                self.lineside.tread(post, treadle, False)
            case Push(number, how, post):
                pushed = self.traffic.trains.get(fold(number))
                if pushed is None or not pushed.plan.by_hand:
                    return Outcome("refused", f'No train {number} was put on with "by-hand".')
                if why := self.traffic.push(pushed, post, how):
                    place = f"{how} {self.plan.names[post]}"
                    return Outcome("refused", f"Train {number} cannot go {place}: {why}.")
            case Let(post, side, passed, latest):
                if not self.wires.let(post, side, now, passed=passed, latest=latest):
                    return Outcome("refused", "The wire holds no such code.")
            case WireFault():
                self.wires.add(command, now)
            case PhoneFault():
                self.telephones.add(command)
            case Stray(gap, signals):
                self.wires.stray(gap, signals, now)
            case SetClock(speed):
                self._origin, self.clock = (max(now, self._origin[0]), self.time(now)), speed
                self.lineside.changed.update(range(len(self.plan.posts)))
                return Outcome("done", f"the clock runs at {speed:g}")
            case Fog(on):
                self.traffic.set_fog(on)
            case DeadCrocodile(post, direction):
                self.conditions.dead = sorted({*self.conditions.dead, (post, direction)})
            case BrokenRail(gap, track):
                self.conditions.broken_rails = sorted({*self.conditions.broken_rails, (gap, track)})
            case TrainFault(number, kind):
                failing = self.traffic.trains.get(fold(number))
                if failing is None or failing.stage in ("wrecked", "wagons"):
                    return Outcome("refused", f"No train {number} is running.")
                if kind == "overruns":
                    failing.overruns = True
                    self.traffic.replan(failing)
                elif fold(f"{number}-wagons") in self.traffic.trains:
                    return Outcome("refused", f"Wagons of train {number} are still on the line.")
                elif failing.complete:
                    self.traffic.divide(failing)
            case Repair(part, gap, number):
                found = part in ("all", "wire") and self.wires.repair(gap)
                found |= part in ("all", "telephone") and self.telephones.repair(gap)
                found |= part in ("all", "train") and self._repair_trains(number)
                found |= part in ("all", "crocodile") and self.traffic.cab.repair(gap)
                found |= part in ("all", "rail") and self._repair_rails(gap)
                if not found:
                    return Outcome("already", "There was nothing to repair.")
            case Limit() | EndLimit():
                return Outcome("refused", "This line takes no speed limits.")
            case _:
                assert_never(command)
        return Outcome("done")

    def _repair_rails(self, gap: int | None) -> bool:
        before = self.conditions.broken_rails
        self.conditions.broken_rails = [each for each in before if gap not in (None, each[0])]
        return len(self.conditions.broken_rails) < len(before)

    def _repair_trains(self, number: str) -> bool:
        """Cancel train faults, and take wagons and wrecks off the line."""
        found = False
        for name, train in list(self.traffic.trains.items()):
            if not number or name in (fold(number), fold(f"{number}-wagons")):
                debris = train.stage in ("wagons", "wrecked")
                found |= debris or train.divides or train.overruns
                train.divides = train.overruns = False
                if debris:
                    self.traffic.clear_away(train)
        return found

    def _start(self, train: TrainPlan) -> None:
        """A booked train that cannot be put on the line waits until it can."""
        if self._add(train).status == "refused":
            self._held.append(train)
            in_use = fold(train.number) in self.traffic.trains
            why = "its number is in use" if in_use else "the line is full"
            text = f"train {train.number} must wait at {train.origin}: {why}"
            self._tell(self.traffic.time, "train", text)

    def _startable(self) -> TrainPlan | None:
        running = self.traffic.trains
        free = (train for train in self._held if fold(train.number) not in running)
        return next(free, None) if len(running) < MOST_TRAINS_AT_ONCE else None

    def _add(self, train: TrainPlan) -> Outcome:
        if fold(train.number) in self.traffic.trains:
            return Outcome("refused", f"Train {train.number} is already on the line.")
        if len(self.traffic.trains) >= MOST_TRAINS_AT_ONCE:
            return Outcome("refused", f"The line already holds {MOST_TRAINS_AT_ONCE} trains.")
        self._arrivals.pop(fold(train.number), None)
        self.traffic.add(train)
        return Outcome("done", f"train {train.number} is ready at {train.origin}")

    def _conditions(self) -> list[tuple[int, frozenset[str]]]:
        if self._rails.fitted:
            near = self._rails.near(self._stirred | self.lineside.changed)
            return [(post, self._rails.felt(post)) for post in near]
        return [(post, switching_conditions(self.traffic, post)) for post in self._temporary]

    def _train_view(self, train: Train, time: float) -> TrainView:
        plan, d = self.plan, train.direction
        position, speed = train.at(time)
        first, last = (plan.posts[0], plan.posts[-1])[:: 1 if d == 1 else -1]
        names = plan.names[:: 1 if d == 1 else -1]
        standing = train.stabled or train.place == "standing"
        return TrainView(
            train.number,
            d,
            train.stage,
            round(first.km + math.copysign(1, last.km - first.km) * position / 1000, 4),
            train.length,
            round(speed * 3.6, 1),
            train.plan.origin,
            names[train.ahead] if standing else "",
            names[train.gone] if train.gone >= names.index(train.plan.origin) else "",
            train.wrong_line,
            train.at_sight,
            train.cab,
        )

    def _booked_view(self, train: TrainPlan) -> TrainView:
        km = self.plan.posts[self.plan.index(train.origin)].km
        return TrainView(train.number, train.direction, "booked", km, train.length, 0, train.origin)

    def _arrive(self, train: Train) -> None:
        self.arrived += 1
        self._arrivals[fold(train.number)] = self._train_view(train, self.traffic.time)
        if len(self._arrivals) > _ARRIVALS_KEPT:
            del self._arrivals[next(iter(self._arrivals))]

    def _tell(self, time: float, kind: str, text: str) -> None:
        self.events.append(Event(time, "", kind, text))

    def _alarm(self, time: float, kind: str, trains: list[Train], text: str) -> None:
        self.hazard_count += 1
        hazard = Hazard(time, kind, tuple(train.number for train in trains), text)
        self.hazards = [*self.hazards[1 - _HAZARDS_KEPT :], hazard]
        self._tell(time, "hazard", text)
