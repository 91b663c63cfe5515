"""Obeying commands at a cabin, from a person or the robot, and holding each to the rules."""

from collections.abc import Callable, Mapping, Sequence
from typing import assert_never

from post import events
from post.apparatus.design import Control
from post.cabin import commands, conduct
from post.cabin.commands import Carefully, Command, Crank, Pass, Pull, Relayed, Set, Unseal
from post.cabin.frame import Frame
from post.cabin.line_words import without_directions
from post.cabin.situation import CabinSituation
from post.cabin.spec import CabinSpec
from post.cabin.terminal import Terminal
from post.commands import Fail, Repair, SetRobot
from post.happenings import on_line
from post.phrases import NOTHING, Phrase, phrase, term, unphrased
from post.station.names import named
from post.station.order import Pulls
from post.views import Movement, Order, Outcome
from post.words import BadInput
from post.working import wording
from post.working.parts import PostParts


class CabinHandler:
    """Takes the words of a command, works the frame or an instrument, and gives the outcome."""

    def __init__(
        self,
        spec: CabinSpec,
        parts: PostParts,
        frame: Frame,
        terminals: Mapping[str, Terminal],
        situation: Callable[[int], CabinSituation],
    ) -> None:
        self._spec, self._parts, self._frame, self._situation = spec, parts, frame, situation
        self._log, self._terminals = parts.log, list(terminals.values())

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

    def _control(self, command: Unseal | Crank) -> Control:
        controls = self._parts.apparatus.design.controls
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
            why = self._frame.obstacle(self._pulls(command), at.now)
            route = at.station.routes.get(getattr(command, "route", ""))
            if route and command == Set(route.name, True) and route in at.set_routes:
                used = phrase(
                    "route {route} has been used, and must be put back first", route=route.name
                )
                why = why if at.awaits(route) else used
        elif isinstance(command, Unseal | Crank):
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
        match command:
            case Pull() | Set():
                return self._work_levers(command, now)
            case Unseal() | Crank():
                return self._work(self._control(command), at)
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
                failed = [each for each in instruments if each.faults]
                for instrument in failed:
                    instrument.fail({}, now)
                for each in self._terminals:
                    each.robot.notice(now)
                if not failed:
                    return Outcome.of("already", phrase("There was nothing to repair."))
                return self._log.tell(events.REPAIRED)
            case Relayed() | Carefully():
                raise AssertionError(command)
            case _:
                assert_never(command)

    def _work_levers(self, command: Pull | Set, now: int) -> Outcome:
        pulls = self._pulls(command)
        if not pulls:
            return Outcome.of("already", phrase("There was nothing to change."))
        self._frame.work(pulls, now)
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

    def _work(self, control: Control, at: CabinSituation) -> Outcome:
        parts, count = self._parts, 0
        if parts.instrument.work(control, at.now).status != "done":
            return Outcome.of("already", phrase("There was nothing to change."))
        if control.counted:
            count = parts.counters[control.key] = parts.counters.get(control.key, 0) + 1
        done, (verb, _, name) = wording.worked(control, count), control.verb.partition(" ")
        parts.office.books.register(at.time, term("override"), "", done)
        self._log.tell(events.WORKED, what=done, verb=verb, name=name, direction=0, count=count)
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
