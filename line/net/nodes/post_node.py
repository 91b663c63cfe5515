"""A post on the network. It stores its state before anything leaves it."""

from collections.abc import Callable, Sequence

import msgspec
from msgspec import Struct

from line.net.nodes.node import Served
from line.net.nodes.terminals import Terminals
from line.net.protocol.endpoint import Endpoint, Peer
from line.net.protocol.messages import (
    Beat,
    Command,
    Current,
    Memory,
    Message,
    Offer,
    Refusal,
    Scene,
    Update,
)
from line.posts import Post
from post.box import Kept
from post.phrases import phrase
from post.relay.rack import NEVER_DUE
from post.signaller.books import Entry
from post.views import Outcome, Outlook, Report
from post.words import BadInput

_CURRENT_FIRST_MS = 8
"""A view takes longer to make than a pulse takes to travel, so it waits until that has gone."""


class StoredPost(Struct):
    memory: Memory
    kept: Kept


class PostNode(Served):
    """Owns a post. Feeds it the line's outlooks and currents, and sends its reports and codes."""

    def __init__(
        self,
        endpoint: Endpoint,
        box: Post,
        fingerprint: str,
        memory: Memory,
        save: Callable[[StoredPost, list[Entry]], None],
        now: int,
        *,
        watched: bool = True,
        read: Callable[[int], list[Entry]] = lambda after: [],
    ) -> None:
        super().__init__(endpoint, now, watched=watched)
        self.box = box
        self.admitted = False
        """The line has taken this process as the post."""
        self._fingerprint, self._memory, self._save = fingerprint, memory, save
        self._line = Peer()
        self._out = endpoint.topic(endpoint.address, "out")
        self._terminals = Terminals(box, endpoint.timing.flight_ms, endpoint.dropped)
        self._stored, self._read = b"", read
        self._booked = box.books.pages.serial
        self._reported: Report | None = None
        self._outlook, self._view_due = Outlook(), NEVER_DUE
        self._doubted: Memory | None = None
        self._skip_history = bool(box.notice)
        self._robot_waits, self._sides = True, box.sides

    @property
    def subscriptions(self) -> list[str]:
        return [self._inbox]

    @property
    def deadline(self) -> int:
        return min(self._next_beat, self.box.deadline, self._view_due, self._terminals.deadline)

    @property
    def quiet(self) -> bool:
        return self.box.quiet and self._terminals.quiet

    def receive(self, topic: str, data: bytes, now: int) -> None:
        message = self.endpoint.open(topic, data)
        if message is None:
            return
        self._catch_up(now)
        if message.sender != "line":
            if self.admitted:
                self._show_what_waits(now)
                self._serve(topic, message, now)
        elif message.epoch != self._line.epoch and not self.endpoint.is_silent(self._line, now):
            self.endpoint.dropped["misaddressed"] += 1
        elif self.endpoint.admit(topic, message, now):
            self._line.follow(message, now)
            self._from_line(message, self.endpoint.lead(topic, message, now), now)

    def advance(self, now: int) -> None:
        self._mind_robot(now)
        if self._view_due <= now:
            self._show_what_waits(now)
        busy = min(self.box.deadline, self._terminals.deadline) <= now
        self._terminals.advance(now)
        self.box.advance(now)
        beat = self._beat_is_due(now, unanswered=not self.admitted)
        if busy or not self._stored:
            self._flush(now, beat)
        elif beat:
            self._beat(now)
            if self.admitted:
                self._publish(now, changed=False)

    def carry_out(self, command: Command, now: int) -> Outcome:
        return self.obey(command.words, now, command.together)

    def obey(self, words: Sequence[str], now: int, together: bool = False) -> Outcome:
        self._catch_up(now)
        outcome = self.box.command(words, now)
        if together:
            self._terminals.pressed_together(now)
        self._flush(now)
        return outcome

    def _show_what_waits(self, now: int) -> None:
        if self._view_due != NEVER_DUE:
            self._view_due = NEVER_DUE
            self._publish(now, changed=True)

    def _catch_up(self, now: int) -> None:
        """Overdue pulses are felt before anything else moves the relays' time past them."""
        self._mind_robot(now)
        if self._terminals.deadline <= now:
            self.advance(now)

    def _mind_robot(self, now: int) -> None:
        """While the line is not heard the robot waits, since a code that it sent would be lost."""
        if not self.admitted or self.endpoint.is_silent(self._line, now):
            self._robot_waits = True
            for robot in self.box.robots:
                robot.deadline = NEVER_DUE

    def _from_line(self, message: Message, lead: int, now: int) -> None:
        age = max(0, now - message.stamp - lead)
        match message.body:
            case Offer(plan, memory):
                if plan != self._fingerprint:
                    raise BadInput(
                        phrase(
                            "the line now runs another plan than {post} was started on. Start "
                            "this post again.",
                            post=self.box.name,
                        )
                    )
                self._check_memory(memory, now)
                self._flush(now, beat=True)
            case Refusal():
                raise BadInput(
                    phrase(
                        "{post} is already running in another process. Stop that one, or work it "
                        "from here with blocktel panel.",
                        post=self.box.name,
                    )
                )
            case Scene(outlook):
                self._see(outlook, age, now)
            case Current(side, outlook=Outlook() as outlook) if side in self._sides:
                self._see(outlook, age, now)
                self._terminals.take(message.body, message.epoch, lead, now)
                self.advance(now)
            case _:
                self.endpoint.dropped["unexpected"] += 1

    def _check_memory(self, known: Memory | None, now: int) -> None:
        """Come up blocked if the line has known this post with another store, or a later save."""
        mine = self._memory
        if known is None or known == self._doubted:
            return
        if known.store != mine.store or known.revision > mine.revision:
            self._doubted, self._skip_history = known, True
            if not self.box.notice or self.admitted:
                why = phrase(
                    "Came up blocked: this post has worked the line with a later state than it has."
                )
                self.box.come_up_blocked(why, now)

    def _see(self, outlook: Outlook, age: int, now: int) -> None:
        if self._skip_history:
            self._skip_history = False
            self.box.skip_history(outlook)
        if self._robot_waits:
            self._robot_waits = False
            for robot in self.box.robots:
                robot.notice(now)
        lines = tuple(msgspec.structs.replace(each, time=0.0) for each in outlook.lines)
        news = msgspec.structs.replace(outlook, time=0.0, lines=lines)
        changed, self._outlook, self.admitted = news != self._outlook, news, True
        changed |= self.box.deadline <= now
        time = outlook.time + age * outlook.clock / 1000
        self.box.see(msgspec.structs.replace(outlook, time=time), now)
        self.box.time_known_until = now + self.endpoint.timing.silent_ms
        if changed:
            self._flush(now)

    def _flush(self, now: int, beat: bool = False) -> None:
        box = self.box
        kept = box.kept()
        if (state := msgspec.msgpack.encode(kept)) != self._stored:
            memory = Memory(self._memory.store, self._memory.revision + 1)
            self._save(StoredPost(memory, kept), box.books.after(self._booked))
            self._booked = kept.papers.pages.serial
            self._memory, self._stored = memory, state
        sending = bool(box.signals) and self._watched
        for current in self._terminals.outgoing(now) if box.signals else ():
            self.endpoint.send(self._out, current, now, self._line)
        if beat or box.report() != self._reported:
            self._beat(now)
        self.events += box.events
        box.events.clear()
        if self.admitted:
            self._view_due = now + _CURRENT_FIRST_MS
            if not sending:
                self._show_what_waits(now)

    def _beat(self, now: int) -> None:
        self._reported = self.box.report()
        self.endpoint.send(self._out, Beat(self._reported, self._memory), now, self._line)

    def _entries(self, after: int) -> list[Entry]:
        return self._read(after)

    def _view(self, now: int) -> Update:
        return Update(post=self.box.view(now))
