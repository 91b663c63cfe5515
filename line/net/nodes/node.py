"""A node is a process's logic without its I/O. A `Link` or the simulated `Network` runs it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence

from line.net.protocol.endpoint import HEARTBEAT_MS, Endpoint
from line.net.protocol.messages import Command, Hello, Message, Result, Update, Welcome
from line.plan.model import Plan
from line.world.views import LinkView
from post.signaller.books import Entry
from post.views import Event, Outcome

_EAGER_MS, _EAGER_FOR_MS = 50, 1000


class Node(ABC):
    """Takes in messages and the time. Gives out its endpoint's outbox, and its next deadline."""

    def __init__(self, endpoint: Endpoint, now: int) -> None:
        self.endpoint = endpoint
        self._next_beat = now
        self._eager_until = 0

    @property
    @abstractmethod
    def subscriptions(self) -> list[str]: ...

    @property
    def deadline(self) -> int:
        return self._next_beat

    @abstractmethod
    def receive(self, topic: str, data: bytes, now: int) -> None: ...

    @abstractmethod
    def advance(self, now: int) -> None: ...

    def connected(self, now: int) -> None:
        """The broker has just been reached: there is no need to wait for the next heartbeat."""
        self._next_beat, self._eager_until = now, now + _EAGER_FOR_MS

    def _beat_is_due(self, now: int, unanswered: bool = False) -> bool:
        """Processes that start together find each other sooner if they call more often at first."""
        due = now >= self._next_beat
        if due:
            self._next_beat = now + (
                _EAGER_MS if unanswered and now < self._eager_until else HEARTBEAT_MS
            )
        return due


class Served(Node):
    """A node that watchers can greet, follow and command."""

    def __init__(self, endpoint: Endpoint, now: int, *, watched: bool = True) -> None:
        super().__init__(endpoint, now)
        self.events: list[Event] = []
        """Those not yet published. With no watchers, the driver empties this."""
        self.listener: Callable[[Event], None] = lambda _: None
        self._watched = watched
        self._inbox = endpoint.topic(endpoint.address, "in")
        self._view_topic = endpoint.topic(endpoint.address, "view")
        self._dropped_shown = 0

    @property
    def quiet(self) -> bool:
        """No pulse or tone is under way here."""
        return True

    @abstractmethod
    def _view(self, now: int) -> Update: ...

    @abstractmethod
    def obey(self, words: Sequence[str], now: int) -> Outcome:
        """Carry out a command, and store and publish whatever follows from it."""

    def carry_out(self, command: Command, now: int) -> Outcome:
        return self.obey(command.words, now)

    def _plan(self) -> Plan | None:
        return None

    def _entries(self, after: int) -> list[Entry]:
        return []

    def _link_views(self, now: int, *, every: bool) -> dict[str, LinkView] | None:
        return None

    def _serve(self, topic: str, message: Message, now: int) -> None:
        endpoint, body = self.endpoint, message.body
        if not message.sender.startswith("client/") or not isinstance(body, Hello | Command):
            # An answer to any other name would land in the inbox of a post or of the line.
            endpoint.dropped["unexpected"] += 1
        elif isinstance(body, Hello):
            # A greeting changes nothing, so it need not be fresh.
            update = self._view(now)
            update.dropped, update.links = dict(endpoint.dropped), self._link_views(now, every=True)
            plan = self._plan() if body.wants_plan else None
            page = None if body.entries_after is None else self._entries(body.entries_after)
            last = endpoint.last_seq(self._view_topic)
            endpoint.answer(message, Welcome(update, last, plan, page), now)
        elif endpoint.admit(topic, message, now):
            endpoint.answer(message, Result(message.seq, self.carry_out(body, now)), now)

    def _publish(self, now: int, *, changed: bool) -> None:
        if not self._watched:
            return
        update = self._view(now) if changed else Update()
        update.links = self._link_views(now, every=False)
        update.events, self.events = self.events, []
        for event in update.events:
            self.listener(event)
        if (dropped := self.endpoint.dropped.total()) != self._dropped_shown:
            update.dropped, self._dropped_shown = dict(self.endpoint.dropped), dropped
        self.endpoint.send(self._view_topic, update, now)
