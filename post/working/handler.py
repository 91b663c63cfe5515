"""Obeying commands, from a person or from the robot, and holding each to the rules of conduct."""

from collections.abc import Sequence
from typing import assert_never

from post import commands, events
from post.apparatus.design import Control
from post.apparatus.roles import Act
from post.commands import Carefully, Command, Dispatch, Fail, Hold, Repair, SetRobot, Work
from post.phrases import NOTHING, Phrase, phrase, term, unphrased
from post.signaller import conduct
from post.signaller.robot import Situation
from post.telephone.commands import GiveOrder, HangUp, OutOfOrder, Phone, Renumber, Reply, Ring, Say
from post.views import Advice, Event, Outcome
from post.words import BadInput
from post.working import wording
from post.working.parts import PostParts

# A breach names the deed, without all that was said in doing it.
_IN_BRIEF = {
    events.CALLS.template: term("calls {call}"),
    events.RINGS.template: term("rings {name}"),
    events.SAYS.template: term("says"),
}


class CommandHandler:
    """Takes the words of a command, works the parts, logs what was done, and gives the outcome.

    A person may break a rule, which is then registered, unless they ask to be warned. A robot's
    step that would break one is not taken.
    """

    def __init__(self, parts: PostParts) -> None:
        self._parts, self._log = parts, parts.log
        self._worded: dict[str, tuple[Event, Outcome]] = {}
        """By control, for those with no counter."""

    def obey_person(self, words: Sequence[str], now: int) -> Outcome:
        try:
            command = commands.parse(self._parts.apparatus, tuple(words))
        except BadInput as error:
            return Outcome.of("invalid", error.phrase)
        typed = " ".join(words)
        outcome = self._obey_or_warn(command, typed, now)
        if outcome.status == "refused":
            warning = int(outcome.warning)
            self._log.tell(events.REFUSAL, why=_said(outcome), command=typed, warning=warning)
        return outcome

    def obey_robot(self, at: Situation, now: int, step: Advice) -> bool:
        """Says whether the step was taken."""
        try:
            command = commands.parse(self._parts.apparatus, step.words)
        except BadInput as error:
            self._log.tell(events.ROBOT_CANNOT, command=" ".join(step.words), why=error.phrase)
            return False
        if self.breach(at, command):
            return False
        if isinstance(command, Work):
            return self._work(command.control, now, explained=False).status == "done"
        return self._obey(command, now).status == "done"

    def breach(self, at: Situation, command: Command) -> Phrase:
        """The rule that this would break, if any."""
        match command:
            case Work():
                return conduct.against_working(at, command.control)
            case Hold(control, held):
                return conduct.against_working(at, control) if held else NOTHING
            case Dispatch(direction):
                return conduct.against_dispatching(at, direction)
            case Carefully(inner):
                return self.breach(at, inner)
            case SetRobot() | Fail() | Repair():
                return NOTHING
            case _:
                return self._parts.office.breach(at, command)

    def _obey_or_warn(self, command: Command, typed: str, now: int) -> Outcome:
        parts, careful = self._parts, isinstance(command, Carefully)
        while isinstance(command, Carefully):
            command = command.command
        why = self.breach(parts.situation(now), command)
        # What the apparatus refuses needs no warning, and its own reason is the better one.
        if why and isinstance(command, Work | Hold) and not self._would(command.control, now):
            why = NOTHING
        if why and careful:
            warning = phrase("That is against the rules: {why}.", why=why)
            return Outcome.of("refused", warning, warning=True)
        outcome = self._obey(command, now)
        if why and outcome.status == "done":
            said = _said(outcome)
            deed = Phrase(_IN_BRIEF.get(said.template, said.template), said.args)
            entry = phrase("{deed}, although {why}", deed=deed, why=why)
            parts.office.books.register(parts.clock.time(now), term("breach"), "", entry)
            self._log.tell(events.BREACH, deed=deed, why=why, command=typed)
        return outcome

    def _obey(self, command: Command, now: int) -> Outcome:
        parts = self._parts
        instrument, office = parts.instrument, parts.office
        match command:
            case Work():
                return self._work(command.control, now)
            case Hold(control, held):
                return self._hold(control, held, now)
            case Dispatch(direction):
                time = parts.clock.time(now)
                return office.orders.dispatch(direction, office.outlook.sightings, time)
            case SetRobot(on):
                parts.robot.switch(on, now)
                return self._log.tell(events.BY_ROBOT if on else events.BY_HAND)
            case Fail():
                instrument.fail({**instrument.faults, command.element: command}, now)
                it = wording.failure(command)
                return self._log.tell(
                    events.FAULT, what=it.phrase, part=it.part, which=it.which, how=it.how
                )
            case Repair():
                if not instrument.faults:
                    return Outcome.of("already", phrase("There was nothing to repair."))
                instrument.fail({}, now)
                parts.robot.notice(now)
                return self._log.tell(events.REPAIRED)
            case Carefully(inner):
                return self._obey(inner, now)
            case (
                Phone()
                | Reply()
                | Say()
                | HangUp()
                | OutOfOrder()
                | Ring()
                | Renumber()
                | GiveOrder()
            ):
                parts.robot.notice(now)
                return office.obey(command, parts.clock.time(now), now)
            case _:
                assert_never(command)

    def _would(self, control: Control, now: int) -> bool:
        return self._parts.instrument.would(control, now).status == "done"

    def _work(self, control: Control, now: int, *, explained: bool = True) -> Outcome:
        parts = self._parts
        grounds = conduct.grounds(parts.situation(now), control) if control.sealed else ""
        if control.role is Act.WIND and parts.motors.wind(control.direction):
            parts.motors.drive(parts.instrument, now)
            return self._worked(control, now)
        outcome = parts.instrument.work(control, now, explained=explained)
        return self._worked(control, now, grounds) if outcome.status == "done" else outcome

    def _hold(self, control: Control, held: bool, now: int) -> Outcome:
        assert control.button is not None
        if held and self._would(control, now):
            self._worked(control, now)
        self._parts.instrument.set(self._parts.apparatus.board.bit[control.button.name], held, now)
        verb, d = control.verb, control.direction
        what = events.HOLDS if held else events.LETS_GO
        return self._log.tell(what, control=control.name, verb=verb, direction=d)

    def _worked(self, control: Control, now: int, grounds: str = "") -> Outcome:
        parts, name = self._parts, control.key
        time = parts.clock.time(now)
        if control.counted:
            count = parts.counters[name] = parts.counters.get(name, 0) + 1
            event, outcome = _worded(control, count)
            parts.office.books.register(time, term("override"), "", _said(outcome))
        else:
            if name not in self._worded:
                self._worded[name] = _worded(control, 0)
            event, outcome = self._worded[name]
        parts.office.note_taker.worked(control, time, now, grounds)
        parts.robot.notice(now)
        self._log.repeat(event)
        return outcome


def _worded(control: Control, count: int) -> tuple[Event, Outcome]:
    what, d = wording.worked(control, count), control.direction
    event = events.WORKED.at(0, what=what, verb=control.verb, direction=d, count=count)
    return event, Outcome("done", event.text, phrase=what)


def _said(outcome: Outcome) -> Phrase:
    return outcome.phrase or unphrased(outcome.text)
