"""Faults in a post's messages, injected where they enter and leave the line process."""

import heapq
from collections import Counter
from collections.abc import Sequence
from functools import partial
from random import Random

from msgspec import Struct, msgpack

from line.plan.model import Plan
from line.world.commands import mend_of_post
from line.world.train_words import post_named
from post.grammar import Form, Table
from post.phrases import NOTHING, Phrase, phrase
from post.relay.rack import NEVER_DUE
from post.words import BadInput, Cursor, quoted, read_duration

_SHARES = ("lost", "corrupted")
_USUAL_S = {"delayed": 2.0, "duplicated": 0.05, "uneven": 0.4}
_SHUFFLE_MS = 250
_BETWEEN_STALLS_MS = (1000, 5000)
_LONGEST_S = 600
_MOST_HELD = 50_000
_CURRENT = msgpack.encode("type") + msgpack.encode("current")


class MessageFault(Struct, frozen=True):
    post: int
    kind: str
    amount: float = 0.0
    """A share in per cent, or a time in milliseconds."""

    def describe(self, plan: Plan) -> str:
        unit = "ms" if self.kind in _USUAL_S else "%" if self.kind in _SHARES else ""
        amount = f" {self.amount:g}{unit}" if unit else ""
        return f"{quoted(plan.names[self.post])} messages {self.kind}{amount}"

    def mend(self, plan: Plan) -> str:
        return mend_of_post(plan, self.post)


def is_about_messages(words: Sequence[str]) -> bool:
    return tuple(words[:2]) in _KEYWORDS


def parse(plan: Plan, words: Sequence[str]) -> MessageFault | int | None:
    """`fault messages POST ...` gives a fault; `repair messages [POST]` a post, or None."""
    return TABLE.parse(plan, words)


def _fault(kind: str, post: int, cursor: Cursor) -> MessageFault:
    amount = 0.0
    if kind in _SHARES:
        amount = cursor.number(phrase("a share"), 0, 100, "%") if cursor.more else 100
    elif kind in _USUAL_S:
        amount = 1000 * (read_duration("".join(cursor.rest())) if cursor.more else _USUAL_S[kind])
        if amount > _LONGEST_S * 1000:
            raise BadInput(
                phrase("a message cannot be held for over {most} s. Use less.", most=_LONGEST_S)
            )
    return MessageFault(post, kind, amount)


def _kind(kind: str, usual: str, help: Phrase) -> Form[int, MessageFault]:
    arguments = "[SHARE%]" if kind in _SHARES else "[TIME]" if kind in _USUAL_S else ""
    return Form(kind, arguments, help, partial(_fault, kind), menu=(usual,))


def _repair(plan: Plan, cursor: Cursor) -> int | None:
    return post_named(plan, cursor) if cursor.more else None


_KINDS = Table(
    [phrase("message fault")],
    _kind("lost", "30%", phrase("Lose a share of the post's messages.")),
    _kind("delayed", "2s", phrase("Hold each of the post's messages for so long.")),
    _kind("uneven", "400ms", phrase("The post's link stalls now and then, for so long.")),
    _kind("duplicated", "5s", phrase("Deliver each of the post's messages again, so much later.")),
    _kind("reordered", "", phrase("Shuffle the post's messages.")),
    _kind("corrupted", "30%", phrase("Damage a share of the post's messages.")),
    _kind("partitioned", "", phrase("Cut the post off from the line.")),
)
TABLE: Table[Plan, MessageFault | int | None] = Table(
    [phrase("statement"), phrase("part")],
    Form(
        "fault POST messages",
        "",
        phrase("Fail the network between the post and the line."),
        lambda plan, cursor: _KINDS.read(post_named(plan, cursor), cursor),
        kinds=_KINDS.forms,
        rank=3,
    ),
    Form("repair POST", "", NOTHING, _repair, sent="repair messages"),
    Form("repair all", "", NOTHING, _repair, sent="repair messages"),
)
_KEYWORDS = {form.keywords for form in TABLE.forms}


class MessageFaults:
    def __init__(self, random: Random, faults: list[MessageFault]) -> None:
        self.faults = faults
        self._random = random
        self._held: list[tuple[int, int, str, bytes]] = []
        self._serial = 0
        self._stalls: dict[str, int] = {}
        """By topic: when its present or next stall begins."""
        self._queued: dict[str, int] = {}
        """By topic that has stalled: when the last message that waits is due."""
        self._current_due = 0
        self.quiet = True
        """No current waits in a stall."""

    @property
    def deadline(self) -> int:
        return self._held[0][0] if self._held else NEVER_DUE

    def lag_ms(self, fresh_ms: int) -> int:
        lags = Counter[int]()
        for fault in self.faults:
            lags[fault.post] += round(fault.amount) * (fault.kind in ("delayed", "uneven"))
        return max((lag for lag in lags.values() if lag <= fresh_ms), default=0)

    def change(self, command: MessageFault | int | None) -> bool:
        """Inject a fault, or repair a post's, or everyone's. Says whether anything changed."""
        before = self.faults
        if isinstance(command, MessageFault):
            others = [f for f in before if (f.post, f.kind) != (command.post, command.kind)]
            self.faults = [*others, command]
        else:
            self.faults = [f for f in before if command not in (None, f.post)]
        return self.faults != before

    def meddle(self, post: int, topic: str, data: bytes, now: int) -> bytes | None:
        """What gets through at once. The rest is lost, or comes out of `due` later."""
        random, delays, stalls = self._random, [0], 0
        for fault in self.faults:
            if fault.post != post:
                continue
            hit = random.random() * 100 < fault.amount
            if fault.kind == "partitioned" or (fault.kind == "lost" and hit):
                return None
            if fault.kind == "corrupted" and hit:
                damaged = bytearray(data or b"\0")
                damaged[random.randrange(len(damaged))] ^= 1 << random.randrange(8)
                data = bytes(damaged)
            elif fault.kind == "delayed":
                delays = [delay + round(fault.amount) for delay in delays]
            elif fault.kind == "uneven":
                stalls = round(fault.amount)
            elif fault.kind == "reordered":
                delays = [delay + random.randint(0, _SHUFFLE_MS) for delay in delays]
            elif fault.kind == "duplicated":
                delays += [delay + max(1, round(fault.amount)) for delay in delays]
        if stalls:
            wait = self._stalled(topic, stalls, now)
            # A message may be due this very moment and not yet out: nothing overtakes it.
            delays = [max(delay + wait, topic in self._queued) for delay in delays]
            if delays[0]:
                self._queued[topic] = now + delays[0]
                if _CURRENT in data:
                    self._current_due, self.quiet = max(self._current_due, now + delays[0]), False
        for delay in delays:
            if delay and len(self._held) < _MOST_HELD:
                self._serial += 1
                heapq.heappush(self._held, (now + delay, self._serial, topic, data))
        return data if 0 in delays else None

    def due(self, now: int) -> list[tuple[str, bytes]]:
        ready = []
        while self._held and self._held[0][0] <= now:
            _, _, topic, data = heapq.heappop(self._held)
            ready.append((topic, data))
        if self._queued:
            self._queued = {topic: due for topic, due in self._queued.items() if due > now}
        self.quiet = self._current_due <= now
        return ready

    def _stalled(self, topic: str, length: int, now: int) -> int:
        """How long until this way of the link moves again."""
        begins = self._stalls.get(topic, now - length - 1)
        if now > begins + length:
            gap = self._random.randint(*_BETWEEN_STALLS_MS)
            begins = self._stalls[topic] = max(begins + gap, now)
        return begins + length - now if now >= begins else 0
