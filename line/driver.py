"""What drills, scripts and panels need of a line, whether it is simulated or live."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import NamedTuple

from line.plan.model import Plan
from line.world.views import LinkView, TrainView, WorldView
from post.phrases import Phrase, verbatim
from post.signaller.books import Entry
from post.views import Event, Outcome, PostView
from post.words import fold

LINE = ""
"""The target of a request to the line itself. No post can have this name."""
SUPERVISOR = " keeper"
"""The target of a request to whoever started the processes."""

LONGEST_SETTLING_S = 10.0
"""A stuck relay or a noisy wire is never quiet, so waiting for quiet has an end."""


class NoAnswer(Exception):
    """No broker, line or post answered. The message holds the cause and the mend."""

    def __init__(self, message: Phrase | str) -> None:
        super().__init__(str(message))
        self.phrase = message if isinstance(message, Phrase) else verbatim(message)


class Request(NamedTuple):
    target: str
    """A post's name as the plan spells it, LINE or SUPERVISOR."""
    words: tuple[str, ...]


class Driver(ABC):
    """Takes requests and waits. Gives views of the posts and the world, and their events."""

    plan: Plan

    def __init__(self) -> None:
        self.listeners: list[Callable[[Event], None]] = []
        """Each is told of every event."""
        self.watchers: list[Callable[[], None]] = []
        """Each is told that some view, or the health of the line, may have changed."""

    @abstractmethod
    async def send(self, requests: Sequence[Request]) -> list[Outcome]:
        """Carry these out at one instant. Raises NoAnswer."""

    @abstractmethod
    async def settle(self) -> None:
        """Wait until the telegraph is quiet."""

    @abstractmethod
    async def pause(self, seconds: float) -> None:
        """Let this much line time pass."""

    @abstractmethod
    async def until(self, condition: Callable[[], bool], seconds: float) -> bool:
        """Wait for the condition, at most this much line time, and say whether it came."""

    @abstractmethod
    async def books(self, name: str) -> list[Entry]:
        """Every entry in a post's books and register. Raises NoAnswer."""

    @abstractmethod
    def post(self, name: str) -> PostView | None:
        """The latest view of a post, however old; None if there has been none."""

    @abstractmethod
    def world(self) -> WorldView:
        """The latest view of the world, however old."""

    @abstractmethod
    def trouble(self, target: str) -> str:
        """Why a target's view is stale ("broker lost", "line lost", "post lost"), or ""."""

    @abstractmethod
    def dropped(self, target: str) -> dict[str, int]:
        """How many messages a post or the line has refused, by reason."""

    def link(self, post: str) -> LinkView | None:
        """The network between a post and the line, where there is one."""
        return None

    def follow_all(self) -> None:
        """From now on, have views of every post."""
        return

    def now(self) -> int:
        """The apparatus's time in milliseconds, from any origin."""
        return time.monotonic_ns() // 1_000_000

    def train(self, number: str) -> TrainView | None:
        return next((t for t in self.world().trains if fold(t.number) == fold(number)), None)

    def hazard_count(self) -> int:
        return self.world().hazard_count

    def _publish(self, event: Event) -> None:
        for listener in self.listeners:
            listener(event)

    def _notify(self) -> None:
        for watcher in self.watchers:
            watcher()
