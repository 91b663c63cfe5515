"""One process's end of the network: it numbers what it sends and screens what it receives.

A message must echo a stamp that its receiver gave out a moment ago, so one that was stored, however
and by whomever, is refused.
"""

from collections import Counter
from dataclasses import dataclass

from line.net.protocol.frames import MOST_BYTES, Unreadable, seal, unseal
from line.net.protocol.freshness import Sender, lead_of
from line.net.protocol.messages import Body, Message
from line.plan.links import LOCAL, Timing
from line.plan.model import slug

HEARTBEAT_MS = 300
ROOT = "blocktel/v1"
_SENDERS_KEPT = 2000


def post_address(name: str) -> str:
    return f"post/{slug(name)}"


@dataclass
class Peer:
    """The process at the other end, as last heard."""

    epoch: int = 0
    stamp: int = 0
    heard: int = -(1 << 40)

    def follow(self, message: Message, now: int) -> None:
        self.epoch, self.stamp, self.heard = message.epoch, message.stamp, now


class Endpoint:
    """Turns bodies into frames in `outbox`, and frames into messages, counting any it drops."""

    def __init__(
        self,
        line: str,
        address: str,
        epoch: int,
        key: bytes = b"",
        most: int = MOST_BYTES,
        timing: Timing = LOCAL,
    ) -> None:
        self.line, self.address, self.epoch, self.timing = line, address, epoch, timing
        self.outbox: list[tuple[str, bytes]] = []
        self.dropped: Counter[str] = Counter()
        self._key, self._most = key, most
        self._sent: dict[str, int] = {}
        self._forgotten = 0
        """The last `seq` sent to a forgotten client. It may yet listen, so we go on from it."""
        self._received: dict[tuple[int, str], Sender] = {}

    def topic(self, address: str, channel: str) -> str:
        return f"{ROOT}/{self.line}/{address}/{channel}"

    def last_seq(self, topic: str) -> int:
        return self._sent.get(topic, self._forgotten if "/client/" in topic else 0)

    def send(self, topic: str, body: Body, now: int, peer: Peer | Message | None = None) -> int:
        if len(self._sent) > _SENDERS_KEPT:
            self._forget_clients()
        seq = self._sent[topic] = self.last_seq(topic) + 1
        to, echo = (peer.epoch, peer.stamp) if peer else (0, 0)
        held = max(0, now - peer.heard) if to and isinstance(peer, Peer) else 0
        message = Message(self.address, self.epoch, seq, now, to, echo, body, held)
        self.outbox.append((topic, seal(topic, message, self._key)))
        return seq

    def answer(self, message: Message, body: Body, now: int) -> None:
        self.send(self.topic(message.sender, "in"), body, now, message)

    def open(self, topic: str, data: bytes) -> Message | None:
        """A sound message, though not yet known to be fresh."""
        try:
            return unseal(topic, data, self._key, self._most)
        except Unreadable as error:
            self.dropped[error.args[0]] += 1
            return None

    def admit(self, topic: str, message: Message, now: int) -> bool:
        """Whether to act on it: it is for this very process, fresh, and later than the last."""
        if message.to != self.epoch:
            reason = "misaddressed"
        elif self.is_repeat(topic, message):
            reason = "repeated"
        elif not self.is_fresh(topic, message, now):
            reason = "stale"
        else:
            self._note(topic, message, now)
            return True
        self.dropped[reason] += 1
        return False

    def is_silent(self, peer: Peer, now: int) -> bool:
        return now - peer.heard >= self.timing.silent_ms

    def lead(self, topic: str, message: Message, now: int) -> int:
        """Added to a time on its sender's clock, this gives the earliest that it can be on ours."""
        return round(lead_of(message, self._received.get((message.epoch, topic)), now))

    def is_fresh(self, topic: str, message: Message, now: int) -> bool:
        timing = self.timing
        # A client and a post may each have a slow link of their own.
        of_client = message.sender.startswith("client/") or self.address.startswith("client/")
        limit = timing.flight_ms if of_client else timing.fresh_ms
        age = now - message.stamp - self.lead(topic, message, now)
        return message.echo <= now and message.held <= timing.flight_ms and age <= limit

    def is_repeat(self, topic: str, message: Message) -> bool:
        known = self._received.get((message.epoch, topic))
        return message.seq <= (known.seq if known else 0)

    def _note(self, topic: str, message: Message, now: int) -> None:
        known = self._received.get((message.epoch, topic))
        if known and message.seq > known.seq + 1 and not message.sender.startswith("client"):
            self.dropped["missing"] += message.seq - known.seq - 1
        lead = lead_of(message, known, now)
        self._received[message.epoch, topic] = Sender(message.seq, now, lead)
        if len(self._received) > _SENDERS_KEPT:
            # Whatever these senders sent is too old to be fresh, so their numbers can go.
            since = now - self.timing.flight_ms
            self._received = {at: s for at, s in self._received.items() if s.heard >= since}

    def _forget_clients(self) -> None:
        clients = [topic for topic in self._sent if "/client/" in topic]
        for topic in clients[: len(clients) // 2]:
            self._forgotten = max(self._forgotten, self._sent.pop(topic))
