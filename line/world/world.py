"""Everything outside the posts."""

from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import TYPE_CHECKING, assert_never

from msgspec.structs import replace

from line.plan.model import Plan, SpeedLimit
from line.world import commands, events
from line.world.clock import LineClock
from line.world.commands import (
    AddTrain,
    BrokenRail,
    CabinCut,
    DeadCrocodile,
    Depart,
    EndLimit,
    Fog,
    Let,
    Limit,
    Push,
    Repair,
    RunRound,
    SendTrain,
    SetClock,
    Shunt,
    ShuntOut,
    TrainFault,
    Tread,
)
from line.world.faults import Faults, PlantFault
from line.world.field import Field, Running
from line.world.journal import Journal
from line.world.kept import Conditions, KeptWorld
from line.world.lineside import Lineside
from line.world.obstacle_words import ClearObstacle, EndFlag, Obstruct, Protect, ShowFlag
from line.world.obstructions import Obstructions
from line.world.outlooks import Outlooks
from line.world.rails import Rails
from line.world.sensor_words import Blades, Detected, Occupied, Pressed
from line.world.sensors import Sensors
from line.world.telephones import PhoneFault, Telephones
from line.world.timetable import Service
from line.world.trains.simulated import SimulatedTrains
from line.world.upgrade import upgrade
from line.world.views import PostSeen, TrainView, WorldView
from line.world.wire_words import Stray
from line.world.wires import WireFault, Wires
from post.happenings import Happening
from post.phrases import phrase
from post.telegraph.signals import Signal
from post.telephone.speech import Speech
from post.views import Outcome, Outlook, Report
from post.words import BadInput, quoted

if TYPE_CHECKING:
    from line.world.network.outlooks import NetworkOutlooks

_REACTION_S = 2.0
MakeField = Callable[[Lineside, Journal, KeptWorld], Field]


class World:
    """Owns the line's clock, its wires and telephones, and the lineside of every post.

    It takes the posts' reports and currents, statements, and `now`, the apparatus's time in
    milliseconds. It gives each post's outlook, the currents that reach it, events and views. Like a
    post it does no input or output, and names its next `deadline`. The trains are its `field`.
    """

    def __init__(
        self,
        plan: Plan,
        now: int = 0,
        *,
        clock: float = 1.0,
        seed: int = 0,
        service: Service | None = None,
        kept: KeptWorld | None = None,
        field: MakeField | None = None,
    ) -> None:
        kept = kept or KeptWorld(1, plan.start)
        upgrade(kept, plan)
        self.plan, self.id = plan, kept.id
        self.journal = Journal(kept.hazards, kept.hazard_count)
        self.events = self.journal.events
        self.lineside = Lineside(plan, kept.posts)
        self.wires = Wires(plan, self.lineside, Random(seed))
        self.telephones = Telephones(plan, self.lineside, kept.phone_faults)
        self.conditions = kept.conditions = kept.conditions or Conditions()
        self.field: Running
        self._outlooks: Outlooks | NetworkOutlooks
        if plan.lines:
            from line.world.network.field import NetworkTrains
            from line.world.network.outlooks import NetworkOutlooks as OfANetwork

            self.field = trains = NetworkTrains(self.lineside, self.journal, kept, service)
            self._outlooks = OfANetwork(self.lineside, trains, self.wires, self.conditions)
        else:
            make = field or partial(SimulatedTrains, service=service)
            self.field = made = make(self.lineside, self.journal, kept)
            rails = Rails(self.lineside, made, self.wires, self.conditions)
            self._outlooks = Outlooks(self.lineside, made, rails)
        real = bool(service and service.real)
        self._sensors = Sensors(
            plan, self.conditions, self.field, self.journal, self._outlooks.tread, real
        )
        self._clock = LineClock(now, kept.time, clock)
        self._field_due: int | None = None
        """None once the field may have changed, which is never without an `advance`."""
        self._faults = Faults(plan, self.wires, self.telephones, self.conditions)
        self._obstructions = Obstructions(plan, self.conditions)
        for fault in kept.wire_faults:
            self.wires.add(fault, now)

    @property
    def clock(self) -> float:
        return self._clock.speed

    @property
    def arrived(self) -> int:
        return self.field.arrived

    @property
    def hazard_count(self) -> int:
        return self.journal.hazard_count

    @property
    def deadline(self) -> int:
        if self._field_due is None:
            self._field_due = self._clock.moment(self.field.deadline)
        wires = self.wires.deadline
        return wires if wires < self._field_due else self._field_due

    def time(self, now: int) -> float:
        return self._clock.time(now)

    def stand_still(self, since: int, until: int) -> None:
        """No line time passes between these moments."""
        self._clock = LineClock(until, max(self.time(since), self.field.time), self.clock)
        self._field_due = None

    def advance(self, now: int) -> None:
        self._field_due = None
        self.field.advance(self._clock.time(now))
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
        self._outlooks.stir(post)
        reacted_by = self.time(now) + _REACTION_S * self.clock
        if self.lineside.update(post, report, reacted_by) or self.plan.lines:
            self.field.post_changed(post)

    @property
    def has_news(self) -> bool:
        """For some post: a current, or perhaps a new outlook."""
        return bool(self.wires.deliveries) or self._outlooks.has_news

    def changed_posts(self) -> set[int]:
        """The posts whose outlook has changed since this was last asked."""
        return self._outlooks.changed_posts()

    def outlook(self, post: int, now: int) -> Outlook:
        return self._outlooks.of(post, self.id, self._clock.time(now), self._clock.speed)

    def command(self, words: Sequence[str], now: int) -> Outcome:
        self.advance(now)
        try:
            command = commands.parse(self.plan, words)
        except BadInput as error:
            return Outcome.of("invalid", error.phrase)
        outcome, told = self._obey(command, now), _told_as(command)
        if outcome.status == "done" and told:
            self._outlooks.stir()
            self.journal.tell(self.time(now), told, statement=" ".join(map(quoted, words)))
        return outcome

    def kept(self) -> KeptWorld:
        kept = KeptWorld(
            self.id,
            self.field.time,
            self.lineside.posts,
            wire_faults=self.wires.faults,
            hazards=self.journal.hazards,
            hazard_count=self.journal.hazard_count,
            phone_faults=self.telephones.faults,
            conditions=self.conditions,
        )
        self.field.keep(kept)
        return kept

    def train(self, number: str, now: int) -> TrainView | None:
        return self.field.train(number, self.time(now))

    def view(self, now: int) -> WorldView:
        time, lineside = self.time(now), self.lineside
        faults = [*self._faults.active(), *self._obstructions.active(), *self.field.faults()]
        return WorldView(
            time,
            self.clock,
            tuple(
                PostSeen(name, lineside.heard[post], lineside.posts[post].report.shows)
                for post, name in enumerate(self.plan.names)
            ),
            self.field.trains(time),
            self.arrived,
            self.hazard_count,
            tuple(self.journal.hazards),
            tuple(fault.text for fault in faults),
            self.wires.quiet,
            self.conditions.fog,
            tuple(fault.mend for fault in faults),
            tuple(self.conditions.limits),
            obstacles=tuple(self.conditions.obstacles),
            flags=tuple(map(replace, self.conditions.flags)),
        )

    def _obey(self, command: commands.Command, now: int) -> Outcome:
        match command:
            case AddTrain() | SendTrain() | Push() | TrainFault():
                return self.field.obey(command)
            case Shunt() | ShuntOut() | RunRound() | Depart():
                return self.field.obey(command)
            case Obstruct() | Protect() | ShowFlag() | ClearObstacle() | EndFlag():
                if (outcome := self._obstructions.obey(command)).status == "done":
                    self.field.conditions_changed()
                return outcome
            case WireFault() | PhoneFault() | DeadCrocodile() | BrokenRail() | CabinCut():
                self._faults.add(command, now)
            case Repair(part, _, number, _):
                trains = part in ("all", "train") and self.field.repair(number)
                if cleared := part == "all" and self._obstructions.clear():
                    self.field.conditions_changed()
                if not (self._faults.repair(command) or trains or cleared):
                    return Outcome.of("already", phrase("There was nothing to repair."))
            case Pressed() | Detected() | Occupied() | Blades():
                outcome = self._sensors.obey(command)
                if outcome.status == "done":
                    self.field.advance(self.field.time)
                    self._outlooks.stir()
                    self.field.advance(self.field.time)
                return outcome
            case Tread():
                self._outlooks.tread(command)
            case Let(post, side, passed, latest):
                if not self.wires.let(post, side, now, passed=passed, latest=latest):
                    return Outcome.of("refused", phrase("The wire holds no such code."))
            case Stray(gap, signals):
                self.wires.stray(gap, signals, now)
            case SetClock(speed):
                self._clock = self._clock.at_speed(speed, now)
                self.lineside.changed.update(range(len(self.plan.posts)))
                return Outcome.of("done", phrase("the clock runs at {speed}", speed=f"{speed:g}"))
            case Fog(on):
                self.conditions.fog = on
                self.field.conditions_changed()
            case Limit() | EndLimit():
                return self._limit(command)
            case _:
                assert_never(command)
        return Outcome("done")

    def _limit(self, command: Limit | EndLimit) -> Outcome:
        before = self.conditions.limits
        if isinstance(command, Limit):
            start, end = sorted((command.start_km, command.end_km))
            limit = SpeedLimit(start, end, command.kmh, command.direction, 0.0, True, command.line)
            others = [each for each in before if replace(each, kmh=limit.kmh) != limit]
            self.conditions.limits = [*others, limit]
        else:
            self.conditions.limits = [each for each in before if not command.lifts(each)]
        if self.conditions.limits == before:
            return Outcome.of("already", phrase("There was nothing to change."))
        self.field.conditions_changed()
        return Outcome("done")


def _told_as(command: commands.Command) -> Happening | None:
    """The other statements make events of their own, or none."""
    if isinstance(command, Repair | ClearObstacle):
        return events.REPAIR
    if isinstance(command, PlantFault | Stray | TrainFault | Obstruct):
        return events.FAULT
    on_the_track = Tread | Fog | Limit | EndLimit | Protect | ShowFlag | EndFlag
    shunting = Shunt | ShuntOut | RunRound | Depart
    return events.ACTION if isinstance(command, on_the_track | shunting) else None
