"""A whole post: its instrument, its office, and the robot that may be working it."""

from collections.abc import Iterable, Sequence
from functools import partial

from post import events
from post.apparatus.keys import key
from post.commands import Fail
from post.phrases import Phrase
from post.relay.rack import NEVER_DUE
from post.signaller.books import Books, Entry
from post.signaller.hint import hint
from post.signaller.robot import Robot, Situation
from post.spec import DIRECTIONS, Spec
from post.systems import SYSTEMS, apparatus_for
from post.telegraph.lateness import Lateness
from post.telegraph.signals import Signal
from post.telephone.speech import Speech
from post.views import Advice, Outcome, Outlook, PostView, Report
from post.working.changes import ChangeReporter
from post.working.handler import CommandHandler
from post.working.parts import Kept, PostParts
from post.working.view import ENTRIES_SHOWN, report_of, view_of

__all__ = ["ENTRIES_SHOWN", "Box", "Kept"]


class Box:
    """A post, as a driver sees it. It does no input or output, and reads no clock.

    It takes a command, a signal from a wire or an outlook from the world, each with the time, and
    must be given `advance` at its `deadline`. It gives `signals` and `events`, which the driver
    empties, and on request a `report` for the world, a `view` for a panel and `kept` for a store.

    Its own job is the order of things in time. `PostParts` owns the state, `CommandHandler` obeys,
    and `ChangeReporter` passes on what each input has changed.
    """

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
        self.name, self.apparatus = name, apparatus_for(spec)
        parts = self._parts = PostParts(name, spec, self.apparatus, now, seed, kept, entries)
        self.instrument, self.office, self.robot = parts.instrument, parts.office, parts.robot
        self._clock = parts.clock
        self._handler, self._changes = CommandHandler(parts), ChangeReporter(parts)
        self.signals = self._changes.signals
        """What went on the wires: side, signal and when."""
        self.events = parts.log.events

    @property
    def deadline(self) -> int:
        # Written out, since this is asked more often than anything else, and `min` is slow.
        telephone, due = self.office.telephone, self.instrument.deadline
        if self.robot.deadline < due:
            due = self.robot.deadline
        if telephone.deadline < due:
            due = telephone.deadline
        if telephone.waiting.deadline < due:
            due = telephone.waiting.deadline
        if self.office.bells.deadline < due:
            due = self.office.bells.deadline
        return due

    @property
    def quiet(self) -> bool:
        """Nothing is being sent or received."""
        return self._parts.quiet

    @property
    def notice(self) -> str:
        """Why the post came up blocked, if it did."""
        return str(self._parts.notice)

    @property
    def time_known_until(self) -> int:
        """Line time is not reckoned on beyond this moment: the line itself may have stopped."""
        return self._clock.known_until

    @time_known_until.setter
    def time_known_until(self, moment: int) -> None:
        self._clock.known_until = moment

    @property
    def sides(self) -> tuple[int, ...]:
        return self.apparatus.spec.sides

    @property
    def books(self) -> Books:
        return self.office.books

    def at_side(self, side: int) -> tuple["Box", int]:
        """The instrument that this side's wires reach, and their side there."""
        return self, side

    @property
    def robots(self) -> tuple[Robot, ...]:
        return (self.robot,)

    def time(self, now: int) -> float:
        return self._clock.time(now)

    def advance(self, now: int) -> None:
        office = self.office
        while (due := self.deadline) <= now:
            self._clock.now = due
            if self.instrument.deadline <= due:
                self.instrument.advance(due)
            elif office.telephone.deadline <= due:
                office.telephone.ring_again(due)
            elif office.bells.deadline <= due:
                office.bell_work.time = self.time(due)
                office.bells.advance(due)
            elif office.telephone.waiting.deadline <= due:
                office.telephone.waiting.advance(due)
                self.robot.notice(due)
            else:
                self._let_robot_act(due)
            self._changes.report(due)
        self._clock.now = now

    def feel(
        self, side: int, signal: Signal | Speech, now: int, late: Lateness | None = None
    ) -> None:
        self.advance(now)
        if not isinstance(signal, Speech):
            self._changes.log_signal(events.FELT, side, signal)
            if late is None:
                self.instrument.feel(side, signal, now)
            else:
                self._parts.windows.feel(side, signal, now, late)
            if self.apparatus.design.bell_codes:
                self.office.bell_work.time = self.time(now)
                self.office.bells.hear(side, signal, now, late or Lateness(now, 0))
        elif self.office.telephone.hear(side, signal, self.time(now), now):
            self.robot.notice(now)
        self._changes.report(now)

    def await_signal(self, side: int, signal: Signal, now: int, sent: int) -> None:
        """It has come by a network and is about to be felt: end any window that it is late for."""
        self.advance(now)
        self._parts.windows.end_before(side, signal, now, sent)
        self._changes.report(now)

    def see(self, outlook: Outlook, now: int) -> None:
        self.advance(now)
        office, trackside = self.office, self._parts.trackside
        before, office.outlook = office.outlook, outlook
        self._clock.set(outlook, now)
        if outlook.world != trackside.world:
            office.notebook.seen = trackside.change_world(outlook.world, office.notebook.seen)
        trackside.follow(self.instrument, before, outlook, now)
        if outlook.clock != before.clock or outlook.conditions != before.conditions:
            self.robot.notice(now)
        if outlook.sightings != before.sightings or outlook.passages != before.passages:
            office.note_taker.look_out(outlook, self.instrument.reading.shows)
            self.robot.notice(now)
        self._changes.report(now)

    def command(self, words: Sequence[str], now: int) -> Outcome:
        self.advance(now)
        outcome = self._handler.obey_person(words, now)
        self._changes.report(now)
        return outcome

    def come_up_blocked(self, why: Phrase, now: int) -> None:
        """With its memory in doubt, the post acts as after a power cut, with every lever back."""
        self._clock.now = now
        instrument, design = self.instrument, self.apparatus.design
        for d in DIRECTIONS:
            if close := design.controls.get(key("close", d)):
                instrument.work(close, now)
        faults = instrument.faults
        latched = {name: Fail(name, name, stuck=True) for name in design.blocked}
        instrument.fail({"": Fail("power"), **latched}, now)
        instrument.fail(faults, now)
        self.office.forget()
        self._parts.notice = why
        self._parts.log.tell(events.CAME_UP_BLOCKED, why=why)
        self._changes.report(now)

    def skip_history(self, outlook: Outlook) -> None:
        """Take the treadle counts and passages so far as read: they are not this post's doing."""
        self._parts.trackside.skip_history(outlook)
        self.office.notebook.seen = max((p.serial for p in outlook.passages), default=0)

    def report(self) -> Report:
        return report_of(self._parts)

    def kept(self) -> Kept:
        return self._parts.kept()

    def view(self, now: int) -> PostView:
        at = self._parts.situation(now)
        at.for_a_person = True
        step = hint(list(self._advise(at)), self.instrument, now, partial(self._handler.breach, at))
        return view_of(self._parts, step, now)

    def _advise(self, at: Situation) -> Iterable[Advice]:
        return SYSTEMS[self.apparatus.spec.system].advise(at)

    def _let_robot_act(self, now: int) -> None:
        at = self._parts.situation(now)
        try:
            self.robot.act(self._advise(at), partial(self._handler.obey_robot, at, now), now)
        except Exception as error:
            # The locks still hold, and a person can take over, so the post stays in service.
            self.robot.deadline = NEVER_DUE
            self._parts.log.tell(events.ROBOT_STOPPED, error=repr(error))
