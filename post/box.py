"""A whole post: its instrument, its notes, and the robot that may be working it.

Give it an input and the time; take its outputs; call `advance` again at its `deadline`.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from msgspec import Struct

from post import commands
from post.apparatus.design import Control, key
from post.apparatus.instrument import Instrument
from post.apparatus.motors import Motors
from post.apparatus.sent import SentCodes
from post.apparatus.trackside import Counted, Trackside
from post.apparatus.windows import Windows
from post.commands import Carefully, Dispatch, Fail, Hold, Repair, SetRobot, Work
from post.phrases import Phrase
from post.relay.rack import NEVER_DUE
from post.signaller import conduct
from post.signaller.books import Entry
from post.signaller.hint import hint
from post.signaller.office import Office, Papers
from post.signaller.robot import Robot, Situation
from post.spec import DIRECTIONS, Spec
from post.systems import SYSTEMS, apparatus_for
from post.telegraph.lateness import Lateness
from post.telegraph.signals import Signal
from post.telephone import commands as office
from post.telephone.speech import Speech
from post.views import Advice, Event, Hint, Outcome, Outlook, PostView, Report
from post.words import BadInput

ENTRIES_SHOWN = 8
_REPORTED = {"signal", "section", "announced", "reply", "bell"}
_REPORTED |= {"receiver", "transmitter", "field", "disc", "battery"}


class Kept(Struct):
    """What outlives the process. Relays go by name, so circuits can change between releases."""

    up: list[str]
    papers: Papers
    world: int = 0
    treadles: dict[str, int] = {}
    counters: dict[str, int] = {}
    faults: list[Fail] = []
    robot: bool = False
    codes_sent: int = 0
    weights: dict[str, int] = {}
    earlier_worlds: list[Counted] = []


class Box:
    def __init__(
        self,
        name: str,
        spec: Spec,
        now: int = 0,
        *,
        seed: int = 0,
        kept: Kept | None = None,
        entries: Iterable[Entry] = (),
    ) -> None:
        self.name = name
        self.apparatus = apparatus_for(spec)
        board = self.apparatus.board
        bits = None
        if kept:
            up = {board.bit.get(board.current(each), 0) for each in kept.up}
            bits = board.rest & ~board.kept | sum(up)
        self.instrument = Instrument(self.apparatus, now, bits)
        self._windows = Windows(self.instrument)
        self.robot = Robot(f"{seed}/{name}")
        self.notice = ""
        self.time_known_until = NEVER_DUE
        """Line time is not reckoned on beyond this moment: the line itself may have stopped."""
        self.signals: list[tuple[int, Signal | Speech, int]] = []
        """What went on the wires: side, signal and when. The driver empties this and `events`."""
        self.events: list[Event] = []

        design = self.apparatus.design
        kept = kept or Kept([], Papers.blank(design))
        self._now, self._rings, self._single = now, design.bell_codes, spec.single
        self.office = Office(name, spec, design, kept.papers, entries, self._tell, now)
        self._notebook = self.office.notebook
        self._trackside = Trackside(self.apparatus, kept.world, kept.treadles, kept.earlier_worlds)
        self._counters = kept.counters
        self._sent = SentCodes(kept.codes_sent)
        self._decoded: tuple[tuple[int, str], ...] = ()
        self._outlook, self._outlook_at = Outlook(), now
        faults = [Fail(f.name, board.current(f.element), f.stuck) for f in kept.faults]
        self.instrument.fail({fault.element: fault for fault in faults}, now)
        self._motors = Motors(self.apparatus, kept.weights)
        self._motors.drive(self.instrument, now)
        self._shown, self._bits = self.instrument.reading.indications, self.instrument.rack.bits
        self.robot.switch(kept.robot, now)

    @property
    def deadline(self) -> int:
        office = self.office
        return min(
            self.instrument.deadline,
            self.robot.deadline,
            office.telephone.deadline,
            office.telephone.waiting.deadline,
            office.bells.deadline,
        )

    @property
    def quiet(self) -> bool:
        """Nothing is being sent or received."""
        return self.instrument.quiet and self.office.bells.deadline == NEVER_DUE

    def time(self, now: int) -> float:
        since = min(now, self.time_known_until) - self._outlook_at
        return self._outlook.time + since * self._outlook.clock / 1000

    def advance(self, now: int) -> None:
        while (due := self.deadline) <= now:
            self._now = due
            if self.instrument.deadline <= due:
                self.instrument.advance(due)
            elif self.office.telephone.deadline <= due:
                self.office.telephone.ring_again(due)
            elif self.office.bells.deadline <= due:
                self.office.bell_work.time = self.time(due)
                self.office.bells.advance(due)
            elif self.office.telephone.waiting.deadline <= due:
                self.office.telephone.waiting.advance(due)
                self.robot.notice(due)
            else:
                self._let_robot_act(due)
            self._changed(due)
        self._now = now

    def feel(
        self, side: int, signal: Signal | Speech, now: int, late: Lateness | None = None
    ) -> None:
        self.advance(now)
        if not isinstance(signal, Speech):
            self._log_signal(now, "felt", side, signal)
            if late is None:
                self.instrument.feel(side, signal, now)
            else:
                self._windows.feel(side, signal, now, late)
            if self._rings:
                self.office.bell_work.time = self.time(now)
                self.office.bells.hear(side, signal, now, late or Lateness(now, 0))
        elif self.office.telephone.hear(side, signal, self.time(now), now):
            self.robot.notice(now)
        self._changed(now)

    def await_signal(self, side: int, signal: Signal, now: int, sent: int) -> None:
        """It has come by a network and is about to be felt: end any window that it is late for."""
        self.advance(now)
        self._windows.end_before(side, signal, now, sent)
        self._changed(now)

    def see(self, outlook: Outlook, now: int) -> None:
        self.advance(now)
        before, self._outlook, self._outlook_at = self._outlook, outlook, now
        self.office.outlook = outlook
        if outlook.world != self._trackside.world:
            self._notebook.seen = self._trackside.change_world(outlook.world, self._notebook.seen)
        self._trackside.follow(self.instrument, before, outlook, now)
        if outlook.clock != before.clock or outlook.conditions != before.conditions:
            self.robot.notice(now)
        if outlook.sightings != before.sightings or outlook.passages != before.passages:
            self.office.look_out(self.instrument.reading.shows)
            self.robot.notice(now)
        self._changed(now)

    def command(self, words: Sequence[str], now: int) -> Outcome:
        self.advance(now)
        try:
            outcome = self._obey_person(commands.parse(self.apparatus, tuple(words)), now)
        except BadInput as error:
            return Outcome("invalid", str(error))
        if outcome.status == "refused":
            self._log(now, "refusal", outcome.text)
        self._changed(now)
        return outcome

    def come_up_blocked(self, why: Phrase | str, now: int) -> None:
        """With its memory in doubt, the post acts as after a power cut, with every lever back."""
        instrument, design = self.instrument, self.apparatus.design
        for d in DIRECTIONS:
            if close := design.controls.get(key("close", d)):
                instrument.work(close, now)
        faults = instrument.faults
        latched = {name: Fail(name, name, stuck=True) for name in design.blocked}
        instrument.fail({"": Fail("power"), **latched}, now)
        instrument.fail(faults, now)
        self.office.forget()
        self.notice = str(why)
        self._log(now, "notice", self.notice)
        self._changed(now)

    def skip_history(self, outlook: Outlook) -> None:
        """Take the treadle counts and passages so far as read: they are not this post's doing."""
        self._trackside.skip_history(outlook)
        self._notebook.seen = max((p.serial for p in outlook.passages), default=0)

    def report(self) -> Report:
        notes, shows = self._notebook, self.instrument.reading.shows
        if engaged := self.office.engaged():
            shows = shows.union(engaged)
        return Report(shows, notes.seen, tuple(notes.orders))

    def kept(self) -> Kept:
        return Kept(
            self.apparatus.board.names(self.instrument.rack.kept),
            self.office.papers,
            self._trackside.world,
            self._trackside.counts,
            self._counters,
            list(self.instrument.faults.values()),
            self.robot.on,
            self._sent.count,
            self._motors.fallen,
            self._trackside.earlier,
        )

    def view(self, now: int) -> PostView:
        instrument, board = self.instrument, self.apparatus.board
        timers, books = instrument.rack.timers, self.office.books
        return PostView(
            self.name,
            {**self._indications(), **self.office.indications()},
            frozenset(board.spellings(board.names(instrument.rack.bits))),
            {
                indicator: timers[board.bit[relay]] - now
                for indicator, relay in self.apparatus.design.countdowns.items()
                if board.bit[relay] in timers
            },
            self.quiet,
            max(timers.values(), default=now) - now,
            self.robot.on,
            Hint.of(self._hint(now)),
            self._outlook.sightings,
            dict(self._counters),
            tuple(fault.name for fault in instrument.faults.values()),
            tuple(self._sent.latest),
            self.notice,
            self.office.calls(),
            self.office.trains(),
            tuple(books.after(books.pages.serial - ENTRIES_SHOWN)),
            self._motors.left(),
        )

    def _obey_person(self, command: commands.Command, now: int) -> Outcome:
        """Nothing stops a person from breaking a rule, unless they have asked to be warned."""
        careful = isinstance(command, Carefully)
        while isinstance(command, Carefully):
            command = command.command
        why = self._breach(self._situation(now), command)
        # What the apparatus refuses needs no warning, and its own reason is the better one.
        if why and isinstance(command, Work | Hold):
            why *= self.instrument.would(command.control, now).status == "done"
        if why and careful:
            return Outcome("refused", f"That is against the rules: {why}.", warning=True)
        outcome = self._obey(command, now)
        if why and outcome.status == "done":
            text = f"{outcome.text.partition(':')[0]}, although {why}"
            self.office.books.register(self.time(now), "breach", "", text)
            self._log(now, "breach", f"against the rules: {text}")
        return outcome

    def _breach(self, at: Situation, command: commands.Command) -> str:
        match command:
            case Work(control) | Hold(control, True):
                return self.office.breach(at, control)
            case Dispatch(direction):
                return conduct.against_dispatching(at, direction)
        return self.office.breach(at, command) if isinstance(command, office.Command) else ""

    def _obey(self, command: commands.Command, now: int) -> Outcome:
        instrument = self.instrument
        match command:
            case Work(control):
                grounds = conduct.grounds(self._situation(now), control) if control.sealed else ""
                if control.verb == "wind" and self._motors.wind(control.direction):
                    self._motors.drive(instrument, now)
                    return self._worked(control, now)
                outcome = instrument.work(control, now)
                return self._worked(control, now, grounds) if outcome.status == "done" else outcome
            case Hold(control, held):
                assert control.button is not None
                if held and instrument.would(control, now).status == "done":
                    self._worked(control, now)
                instrument.set(self.apparatus.board.bit[control.button.name], held, now)
                verb = "holds" if held else "lets go of"
                return self._done(now, "action", f"{verb} {control.key.replace('.', ' ')}")
            case Dispatch(direction):
                return self.office.dispatch(direction, self.time(now))
            case SetRobot(on):
                self.robot.switch(on, now)
                return self._done(now, "action", f"is worked by {'a robot' if on else 'hand'}")
            case Fail():
                instrument.fail({**instrument.faults, command.element: command}, now)
                return self._done(now, "fault", f"fault: {command.name}")
            case Repair():
                if not instrument.faults:
                    return Outcome("already", "There was nothing to repair.")
                instrument.fail({}, now)
                self.robot.notice(now)
                return self._done(now, "fault", "repaired")
            case Carefully():
                return self._obey_person(command, now)
            case _:
                self.robot.notice(now)
                return self.office.obey(command, self.time(now), now)

    def _worked(self, control: Control, now: int, grounds: str = "") -> Outcome:
        text = str(control.done) + (
            f" in direction {control.direction}" if control.direction else ""
        )
        if control.counted:
            count = self._counters[control.key] = self._counters.get(control.key, 0) + 1
            text += f" (counter at {count})"
            self.office.books.register(self.time(now), "override", "", text)
        self.office.worked(control, self.time(now), now, grounds)
        self.robot.notice(now)
        return self._done(now, "action", text)

    def _indications(self) -> Mapping[str, str]:
        shown = self.instrument.reading.indications
        return {**shown, **self._motors.indications()} if self.apparatus.design.motors else shown

    def _situation(self, now: int) -> Situation:
        return self.office.situation(self._indications(), self.time(now))

    def _advise(self, at: Situation) -> Iterable[Advice]:
        return SYSTEMS[self.apparatus.spec.system].advise(at)

    def _hint(self, now: int) -> Advice:
        at = self._situation(now)
        at.for_a_person = True
        return hint(list(self._advise(at)), self.instrument, now, partial(self._breach, at))

    def _let_robot_act(self, now: int) -> None:
        at = self._situation(now)
        try:
            self.robot.act(self._advise(at), partial(self._attempt, at, now), now)
        except Exception as error:
            # The locks still hold, and a person can take over, so the post stays in service.
            self.robot.deadline = NEVER_DUE
            self._log(now, "mistake", f"the robot cannot go on: {error!r}")

    def _attempt(self, at: Situation, now: int, step: Advice) -> bool:
        """A robot does everything `carefully`."""
        try:
            command = commands.parse(self.apparatus, step.words)
        except BadInput as error:
            self._log(now, "mistake", f"the robot cannot {' '.join(step.words)}: {error}")
            return False
        return not self._breach(at, command) and self._obey(command, now).status == "done"

    def _changed(self, now: int) -> None:
        instrument = self.instrument
        for side, signal, prolonged in instrument.emitted:
            self.signals.append((side, signal, now))
            if not prolonged:
                self._note_sent(side, signal, now)
        instrument.emitted.clear()
        if rung := self.office.bells.rung:
            for side, tone in rung:
                self.signals.append((side, tone, now))
                self._note_sent(side, tone, now)
            rung.clear()
        if (decoded := instrument.reading.decoded) != self._decoded:
            for side, what in decoded:
                if (side, what) not in self._decoded:
                    self._log(now, "decoded", what, side)
            self._decoded = decoded
        shown = instrument.reading.indications
        if shown is not self._shown and shown != self._shown:
            for name, word in shown.items():
                if word != self._shown[name]:
                    indicator, _, direction = name.partition(".")
                    self.office.shown(indicator, int(direction or 0), shown, self.time(now), now)
                    if word == "open":
                        self._motors.opened(name)
                    if indicator in _REPORTED and not (self._rings and indicator == "bell"):
                        self._log(now, "indication", f"{name.replace('.', ' ')} {word}")
            self._shown = shown
            self._motors.drive(instrument, now)
            self.robot.notice(now)
        elif self.robot.balked and instrument.rack.bits != self._bits:
            self.robot.notice(now)
        self._bits = instrument.rack.bits
        if self._single:
            self.office.tell_of_waiting(self.robot.on, now)
        if spoken := self.office.telephone.spoken:
            self.signals += [(side, speech, now) for side, speech in spoken]
            spoken.clear()

    def _note_sent(self, side: int, signal: Signal, now: int) -> None:
        self._log_signal(now, "sent", side, signal)
        self._sent.note(side, signal, now)

    def _log_signal(self, now: int, kind: str, side: int, signal: Signal) -> None:
        label, time = signal.label, self.time(now)
        text = f"{kind} {label} on side {side}"
        self.events.append(Event(time, self.name, kind, text, side, label, signal.ms))

    def _done(self, now: int, kind: str, text: str) -> Outcome:
        self._log(now, kind, text)
        return Outcome("done", text)

    def _tell(self, kind: str, text: str, side: int) -> None:
        self._log(self._now, kind, text, side)
        self.robot.notice(self._now)

    def _log(self, now: int, kind: str, text: str, side: int = 0) -> None:
        self.events.append(Event(self.time(now), self.name, kind, text, side))
