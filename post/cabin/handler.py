"""Obeying commands at a cabin, from a person or the robot, and holding each to the rules."""

from collections.abc import Callable, Mapping, Sequence
from typing import assert_never

from post import events
from post.apparatus.design import Control
from post.cabin import commands, conduct
from post.cabin.commands import Carefully, Command, Crank, Pass, Pull, Relayed, Set, Unseal
from post.cabin.frame import Frame
from post.cabin.frame_words import Operate, SealUp
from post.cabin.line_words import without_directions
from post.cabin.permit_words import BeginWork, MarkLever, PermitCommand
from post.cabin.permits import WORK, PermitDesk, against_permit
from post.cabin.situation import CabinSituation
from post.cabin.slot_rules import against_slot
from post.cabin.slot_words import Slot, SlotCommand
from post.cabin.slots import SlotDesk
from post.cabin.spec import CabinSpec
from post.cabin.terminal import Terminal
from post.commands import Fail, Repair, SetRobot
from post.happenings import on_line
from post.phrases import NOTHING, Phrase, phrase, term, unphrased
from post.station import contacts
from post.station.names import apart, named
from post.station.order import Pulls
from post.views import Movement, Order, Outcome
from post.words import BadInput
from post.working import wording
from post.working.parts import PostParts

_UNSEALABLE = {("changeover", "reserve"), ("changeover", "middle"), ("key", "in")}


class CabinHandler:
    """Takes the words of a command, works the frame or an instrument, and gives the outcome."""

    def __init__(
        self,
        spec: CabinSpec,
        parts: PostParts,
        frame: Frame,
        terminals: Mapping[str, Terminal],
        situation: Callable[[int], CabinSituation],
        slots: SlotDesk,
        permits: PermitDesk,
    ) -> None:
        self._spec, self._parts, self._frame, self._situation = spec, parts, frame, situation
        self._log, self._terminals = parts.log, list(terminals.values())
        self._slots, self._permits = slots, permits

    def obey_person(self, words: Sequence[str], now: int) -> Outcome:
        try:
            command = commands.parse(self._spec, tuple(words))
        except BadInput as error:
            return Outcome.of("invalid", error.phrase)
        careful, typed = isinstance(command, Carefully), " ".join(words)
        command = command.command if isinstance(command, Carefully) else command
        if isinstance(command, Relayed):
            return self._relay(command, careful, now)
        at = self._situation(now)
        if refusal := self._refusal(at, command):
            self._log.tell(events.REFUSAL, why=refusal, command=typed, warning=0)
            return Outcome.of("refused", refusal)
        why = self._own_breach(at, command)
        if careful and (broken := why or self._tied_breach(command, now)):
            warning = phrase("That is against the rules: {why}.", why=broken)
            self._log.tell(events.REFUSAL, why=warning, command=typed, warning=1)
            return Outcome.of("refused", warning, warning=True)
        outcome = self._obey(at, command)
        if why and outcome.phrase and outcome.status == "done":
            entry = phrase("{deed}, although {why}", deed=outcome.phrase, why=why)
            self._parts.office.books.register(at.time, term("breach"), "", entry)
            self._log.tell(events.BREACH, deed=outcome.phrase, why=why, command=typed)
        return outcome

    def is_allowed(self, at: CabinSituation, words: tuple[str, ...]) -> bool:
        """It would work, and break no rule."""
        command = commands.parse(self._spec, words)
        if isinstance(command, Pull | Set):
            works = bool(pulls := self._pulls(command)) and self._frame.can(pulls, at.now)
            works = works and not _uncoupled(at, command)
        else:
            works = not self._refusal(at, command)
        return works and not (self._own_breach(at, command) or self._tied_breach(command, at.now))

    def obstacle(self, at: CabinSituation, words: tuple[str, ...]) -> Phrase:
        return self._refusal(at, commands.parse(self._spec, words))

    def obey_robot(self, at: CabinSituation, words: tuple[str, ...]) -> bool:
        allowed = self.is_allowed(at, words)
        return allowed and self._obey(at, commands.parse(self._spec, words)).status == "done"

    def _relay(self, command: Relayed, careful: bool, now: int) -> Outcome:
        terminals = [self._terminals[place] for place in command.places]
        if command.first:
            ringing = [each for each in terminals if each.is_rung(command.words)]
            terminals = (ringing or terminals)[:1]
        for each in (each for each in terminals if each.is_withheld(command.words)):
            why = phrase(
                "the station master has not freed the treadle field of {signal}",
                signal=each.withheld_by,
            )
            return Outcome.of("refused", phrase("Refused: {why}.", why=why))
        words = (*("carefully",) * careful, *command.words)
        outcomes = [(each.command(words, now), each.port.line) for each in terminals]
        outcome, line = min(outcomes, key=lambda each: each[0].status != "done")
        said = without_directions(outcome.phrase or unphrased(outcome.text))
        assert isinstance(said, Phrase)
        if outcome.status == "done":
            return Outcome.of("done", on_line(said, line))
        said = phrase("Line {line}: {what}", line=line, what=said)
        return Outcome.of(outcome.status, said, warning=outcome.warning)

    def _pulls(self, command: Command) -> Pulls:
        if isinstance(command, Pull):
            moves = self._frame.is_reversed(command.lever) != command.reversed
            return [(command.lever, command.reversed)] * moves
        if not isinstance(command, Set):
            return []
        route = self._spec.station.routes[command.route]
        return self._frame.to_set(route) if command.on else self._frame.to_unset(route)

    def _control(self, command: Unseal | Crank | Operate) -> Control:
        controls = self._parts.apparatus.design.controls
        if isinstance(command, Operate):
            return controls[named(command.verb, command.name)]
        if isinstance(command, Unseal):
            return controls[named("unseal", command.route)]
        return controls[named("crank" if command.on else "uncrank", command.link)]

    def _addressee(self, at: CabinSituation, order: Pass) -> Movement | None:
        signals = (
            [order.signal]
            if order.signal
            else [
                route.signal
                for route in at.set_routes
                if route.line == order.line and at.awaits(route)
            ]
        )
        return next(filter(None, (at.at_signal(each, order.train) for each in signals)), None)

    def _refusal(self, at: CabinSituation, command: Command) -> Phrase:
        """Why the apparatus would not do it."""
        why = NOTHING
        if isinstance(command, Pull | Set):
            why = self._frame.obstacle(self._pulls(command), at.now) or _uncoupled(at, command)
            route = at.station.routes.get(getattr(command, "route", ""))
            if route and command == Set(route.name, True) and route in at.set_routes:
                used = phrase(
                    "route {route} has been used, and must be put back first", route=route.name
                )
                why = why if at.awaits(route) else used
        elif isinstance(command, SlotCommand):
            why = self._slots.refusal(at, command)
        elif isinstance(command, PermitCommand):
            why = self._permits.refusal(at, command)
        elif isinstance(command, SealUp):
            thrown = (k for k, v in at.indications.items() if (apart(k)[0], v) in _UNSEALABLE)
            why = phrase("a sealed switch or key is still in use") if any(thrown) else NOTHING
        elif isinstance(command, Unseal | Crank | Operate):
            why = self._parts.instrument.obstacle(self._control(command), at.now)
        elif isinstance(command, Pass) and self._addressee(at, command) is None:
            if command.line:
                return phrase(
                    "No order was given: no train stands at a route onto line {line}.",
                    line=command.line,
                )
            if command.train:
                return phrase(
                    "No order was given: train {train} does not stand at signal {direction}.",
                    train=command.train,
                    direction=command.signal,
                )
            return phrase(
                "No order was given: no train stands at signal {direction}.",
                direction=command.signal,
            )
        return phrase("Refused: {why}.", why=why) if why else NOTHING

    def _own_breach(self, at: CabinSituation, command: Command) -> Phrase:
        match command:
            case Pull() | Set():
                return conduct.against_pulling(at, self._pulls(command))
            case Unseal(route):
                return conduct.against_unsealing(at, at.station.routes[route])
            case Operate():
                return conduct.against_operating(at, command)
            case Slot():
                return against_slot(at, command)
            case BeginWork() | MarkLever():
                return against_permit(at, command)
            case Crank(link, True):
                return conduct.against_cranking(at, link)
            case Pass() if train := self._addressee(at, command):
                return conduct.against_ordering(at, train)
        return NOTHING

    def _tied_breach(self, command: Command, now: int) -> Phrase:
        """An instrument registers a breach of its own rules itself."""
        ties = self._frame.ties(self._pulls(command))
        return next(filter(None, (each.terminal.breach(each.words, now) for each in ties)), NOTHING)

    def _obey(self, at: CabinSituation, command: Command) -> Outcome:
        parts, now = self._parts, at.now
        parts.robot.notice(now)
        if isinstance(command, SlotCommand):
            return self._slots.obey(at, command)
        if isinstance(command, PermitCommand):
            return self._permits.obey(at, command)
        match command:
            case Pull() | Set():
                return self._work_levers(at, command)
            case Unseal() | Crank() | Operate():
                return self._work(command, at)
            case SealUp():
                return self._seal_up(at)
            case Pass():
                return self._order(at, command)
            case SetRobot(on):
                for robot in (parts.robot, *(each.robot for each in self._terminals)):
                    robot.switch(on, now)
                return self._log.tell(events.BY_ROBOT if on else events.BY_HAND)
            case Fail():
                parts.instrument.fail({**parts.instrument.faults, command.element: command}, now)
                for each in self._terminals if not command.element else ():
                    each.instrument.fail({**each.instrument.faults, "": command}, now)
                it = wording.frame_failure(command)
                return self._log.tell(
                    events.FAULT, what=it.phrase, part=it.part, which=it.which, how=it.how
                )
            case Repair():
                instruments = (parts.instrument, *(each.instrument for each in self._terminals))
                failed = [i for i in instruments if any(f.name != WORK for f in i.faults.values())]
                for instrument in failed:
                    own = instrument is parts.instrument
                    instrument.fail(self._permits.disconnected() if own else {}, now)
                for each in self._terminals:
                    each.robot.notice(now)
                if not failed:
                    return Outcome.of("already", phrase("There was nothing to repair."))
                return self._log.tell(events.REPAIRED)
            case Relayed() | Carefully():
                raise AssertionError(command)
            case _:
                assert_never(command)

    def _work_levers(self, at: CabinSituation, command: Pull | Set) -> Outcome:
        pulls = self._pulls(command)
        if not pulls:
            return Outcome.of("already", phrase("There was nothing to change."))
        self._frame.work(pulls, at.now)
        at.papers.verified = [name for name in at.papers.verified if (name, False) not in pulls]
        for signal in (name for name, over in pulls if over and name in at.station.masts):
            self._warn_the_driver(at, signal)
        if isinstance(command, Pull):
            verb, name = "pull" if command.reversed else "restore", command.lever
            done = self._parts.apparatus.design.controls[named(verb, name)].done
        elif command.on:
            verb, name, done = (
                "set",
                command.route,
                phrase("set route {route}", route=command.route),
            )
        else:
            verb, name = "unset", command.route
            done = phrase("put route {route} back", route=name)
        self._log.tell(events.WORKED, what=done, verb=verb, name=name, direction=0, count=0)
        return Outcome.of("done", done)

    def _warn_the_driver(self, at: CabinSituation, signal: str) -> None:
        """A train that is admitted onto an occupied track is shown the yellow flag."""
        route, train = self._frame.route_from(signal), at.at_signal(signal)
        if (
            route
            and train
            and not route.shunt
            and at.obstruction(route)
            and at.is_admitted(train, route)
        ):
            at.orders.append(Order("caution", train.train, signal))

    def _work(self, command: Unseal | Crank | Operate, at: CabinSituation) -> Outcome:
        parts, control, count = self._parts, self._control(command), 0
        if isinstance(command, Operate) and command.verb == "fuse":
            faults = parts.instrument.faults.items()
            parts.instrument.fail(
                {k: v for k, v in faults if k != contacts.fuse(command.name).name}, at.now
            )
        if parts.instrument.work(control, at.now).status != "done":
            return Outcome.of("already", phrase("There was nothing to change."))
        if control.counted:
            count = parts.counters[control.key] = parts.counters.get(control.key, 0) + 1
            at.papers.seals_broken += 1
        done, (verb, _, name) = wording.worked(control, count), control.verb.partition(" ")
        if isinstance(command, Unseal) and command.reason:
            done = phrase("{deed}: {reason}", deed=done, reason=command.reason)
        parts.office.books.register(at.time, term("override"), "", done)
        self._log.tell(events.WORKED, what=done, verb=verb, name=name, direction=0, count=count)
        return Outcome.of("done", done)

    def _seal_up(self, at: CabinSituation) -> Outcome:
        if not at.papers.seals_broken:
            return Outcome.of("already", phrase("There was nothing to change."))
        at.papers.seals_broken, done = 0, phrase("had the broken seals replaced")
        self._parts.office.books.register(at.time, term("override"), "", done)
        self._log.tell(events.WORKED, what=done, verb="seal-up", name="", direction=0, count=0)
        return Outcome.of("done", done)

    def _order(self, at: CabinSituation, command: Pass) -> Outcome:
        train = self._addressee(at, command)
        assert train is not None
        order = Order("at-sight", train.train, train.signal)
        if order in at.orders:
            return Outcome.of("already", phrase("Train {train} has its order.", train=train.train))
        at.orders.append(order)
        route = self._frame.route_from(train.signal)
        if route and route.line:
            terminal = at.terminals[route.line]
            if terminal.may_send(at.now):
                terminal.command(("open", str(terminal.port.outward)), at.now)
            terminal.note_order(train.train)
        entry = phrase(
            "sent past signal {signal}, at sight, on a written order", signal=train.signal
        )
        self._parts.office.books.register(at.time, term("order"), train.train, entry)
        return self._log.tell(events.SENT_PAST, train=train.train, name=train.signal)


def _uncoupled(at: CabinSituation, command: Pull | Set) -> Phrase:
    """An electric signal handle is held until its route is wholly prepared (Liège, rule 13)."""
    if not (isinstance(command, Pull) and command.reversed) or at.frame.is_reversed(command.lever):
        return NOTHING
    if at.indications.get(named("coupling", command.lever)) == "red":
        return phrase("the coupling window of {signal} is still red", signal=command.lever)
    return NOTHING
