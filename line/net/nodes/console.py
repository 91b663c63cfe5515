"""The node of a client (a *watcher*): a panel, a script or `blocktel status`."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from line.net.nodes.node import Node
from line.net.protocol.endpoint import Endpoint, Peer
from line.net.protocol.messages import Command, Hello, Message, Result, Update, Welcome
from line.plan.model import Plan
from line.world.views import LinkView, WorldView
from post.signaller.books import Entry
from post.views import Event, Outcome, PostView


@dataclass
class Followed:
    """One process, as the watcher knows it."""

    peer: Peer = field(default_factory=Peer)
    seq: int = 0
    behind: bool = True
    """An update was missed, so the view must be asked for."""
    answered: int = -1
    """The stamp of the latest greeting that it has answered."""
    answers: int = 0
    post: PostView | None = None
    world: WorldView | None = None
    viewed: int = 0
    dropped: dict[str, int] = field(default_factory=dict)
    page: list[Entry] | None = None
    """The part of its books that was last asked for."""


class Console(Node):
    """Greets and commands processes, and keeps their latest views, events and results."""

    def __init__(self, endpoint: Endpoint, addresses: Sequence[str], now: int) -> None:
        super().__init__(endpoint, now)
        self.followed = {address: Followed() for address in addresses}
        self.plan: Plan | None = None
        self.links: dict[str, LinkView] = {}
        self.events: list[Event] = []
        self.results: dict[tuple[str, int], Outcome] = {}

    @property
    def subscriptions(self) -> list[str]:
        topic = self.endpoint.topic
        views = list(self.followed) if len(self.followed) <= 3 else ["line", "post/+"]
        return [topic(self.endpoint.address, "in"), *(topic(each, "view") for each in views)]

    def advance(self, now: int) -> None:
        unmet = any(not known.answers for name, known in self.followed.items() if name != "keeper")
        if self._beat_is_due(now, unmet):
            for address, known in self.followed.items():
                if address != "keeper" and (
                    known.behind or self.endpoint.is_silent(known.peer, now)
                ):
                    self.greet(address, now)

    def greet(self, address: str, now: int, entries_after: int | None = None) -> None:
        hello = Hello(address == "line" and self.plan is None, entries_after)
        self.endpoint.send(self.endpoint.topic(address, "in"), hello, now)

    def command(self, address: str, command: Command, now: int) -> tuple[str, int]:
        """Returns the key under which the outcome will appear in `results`."""
        topic, peer = self.endpoint.topic(address, "in"), self.followed[address].peer
        return address, self.endpoint.send(topic, command, now, peer)

    def receive(self, topic: str, data: bytes, now: int) -> None:
        message = self.endpoint.open(topic, data)
        if message is None or message.sender not in self.followed:
            return
        known, body = self.followed[message.sender], message.body
        if isinstance(body, Update):
            # An update echoes nothing. It is believed of an epoch that has answered a greeting.
            if message.epoch != known.peer.epoch:
                known.behind = True
            elif message.seq > known.seq:
                known.behind |= message.seq > known.seq + 1
                known.seq = message.seq
                self._take(known, message, body, now)
        elif not self.endpoint.admit(topic, message, now):
            return
        elif isinstance(body, Result):
            self.results[message.sender, body.command] = body.outcome
        elif isinstance(body, Welcome):
            self.plan = self.plan or body.plan
            known.answered, known.behind = message.echo, False
            known.answers += 1
            known.page = known.page if body.entries is None else body.entries
            if message.epoch != known.peer.epoch or body.after >= known.seq:
                known.seq = body.after
                self._take(known, message, body.update, now)

    def _take(self, known: Followed, message: Message, update: Update, now: int) -> None:
        known.peer.follow(message, now)
        if update.post or update.world:
            known.post, known.world, known.viewed = update.post, update.world, now
        if update.dropped is not None:
            known.dropped = update.dropped
        self.links |= update.links or {}
        self.events += update.events
