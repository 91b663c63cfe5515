"""Sees to it that only one line of a name runs on a broker, however close together two start.

Each keeps saying what rank it has, and answers any other that does. One that gets an answer from a
better rank gives way. A rank never gets worse, so two cannot both give way. Only an answer counts,
so a recorded message stops no line.
"""

import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from line.net.nodes.node import Node
from line.net.processes.running import alongside
from line.net.protocol.endpoint import Endpoint
from line.net.protocol.messages import Claim
from line.net.transport.access import Access
from line.net.transport.clock import now_ms
from line.net.transport.discovery import a_second_line, refuse_a_second
from line.net.transport.link import linked, new_epoch
from line.plan.links import INTERNET
from line.plan.model import Plan
from post.phrases import phrase

_OWNS_THE_BROKER = 0
"""The best rank: if this line gave way, it would take the broker from the other."""
_STARTING = 2**53
_STARTING_BEAT_MS, _RUNNING_BEAT_MS = 100, 1000


class Claimant(Node):
    """Publishes this line's rank, and is `beaten` once a line of better rank has answered."""

    def __init__(self, endpoint: Endpoint, now: int, since: int = _STARTING) -> None:
        super().__init__(endpoint, now)
        self.since = since
        self.beaten = False
        self._topic = endpoint.topic("line", "claim")

    @property
    def subscriptions(self) -> list[str]:
        return [self._topic]

    def advance(self, now: int) -> None:
        if now >= self._next_beat:
            starting = self.since == _STARTING
            self._next_beat = now + (_STARTING_BEAT_MS if starting else _RUNNING_BEAT_MS)
            if not self.beaten:
                self.endpoint.send(self._topic, Claim(self.since), now)

    def receive(self, topic: str, data: bytes, now: int) -> None:
        endpoint = self.endpoint
        message = endpoint.open(topic, data)
        if self.beaten or message is None or message.epoch == endpoint.epoch:
            return
        if not isinstance(claim := message.body, Claim):
            return
        better = (claim.since, message.epoch) < (self.since, endpoint.epoch)
        if message.to:
            self.beaten = endpoint.admit(topic, message, now) and better
        else:
            # To a better one, say our own, so that it answers at once.
            endpoint.send(topic, Claim(self.since), now, None if better else message)


@asynccontextmanager
async def sole_line(
    plan: Plan, access: Access, *, embedded: bool, seconds: float = 0.0
) -> AsyncIterator[None]:
    """Raises BadInput if another line has the name: at the start, or whenever the two meet.

    A broker that is not `embedded` has `seconds` to answer.
    """
    # The other line may be planned for a slower link than this one.
    endpoint = Endpoint(plan.slug, "line", new_epoch(), access.key.encode(), timing=INTERNET)
    node = Claimant(endpoint, now_ms(), _OWNS_THE_BROKER if embedded else _STARTING)

    async def give_way() -> None:
        await link.until(lambda: node.beaten, None)
        raise a_second_line(plan, access)

    async with linked(node, access) as link, alongside(give_way()):
        if not embedded:
            await link.reach_broker(
                seconds, phrase("Start it, or drop --broker to use the embedded one.")
            )
            # This finds a line that makes no claim, and gives those that do the time to answer.
            await refuse_a_second(plan, access, max(seconds, 1.0))
            if node.beaten:
                raise a_second_line(plan, access)
            # Both sides compare the same two numbers, so a clock that is wrong does no harm.
            node.since = max(1, int(time.time() * 1000))
        yield
