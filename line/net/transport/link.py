"""Drives a node in real time over MQTT, reconnecting for as long as it runs.

Everything goes at QoS 0 in a clean session, so that nothing is queued across a disconnection.
The node's relays and timers keep working while the broker is away.
"""

import asyncio
import random
import re
import secrets
import ssl
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from typing import Any, TypeVar

import aiomqtt
from aiomqtt.exceptions import MqttConnectError

from line.causes import cause_of
from line.driver import NoAnswer
from line.net.nodes.node import Node
from line.net.protocol.endpoint import ROOT
from line.net.transport.access import Access
from line.net.transport.clock import now_ms
from line.net.transport.connection import UNANSWERED, Connection, Lost
from line.net.transport.tls import distrust, tls_context
from post.phrases import Phrase, phrase

T = TypeVar("T")

_BACK_OFF_S = (0.05, 1.0)
_BAD_LOGIN = (4, 5, 134, 135)
_START_A_LINE = phrase("Start a line with blocktel line, or name a running broker with --broker.")


def new_epoch() -> int:
    return 1 + secrets.randbits(52)


class _SubscriptionRefused(aiomqtt.MqttError):
    """Its one argument is the topic."""


class Link:
    """Owns a node's connection and timer: feeds it messages and the time, and sends its outbox."""

    def __init__(
        self, node: Node, access: Access, changed: Callable[[], None] = lambda: None
    ) -> None:
        self.node, self.access = node, access
        self.connected = False
        self.problem = UNANSWERED
        """Why the broker was last out of reach."""
        self.refused = False
        """That was a refusal: the host is there, but no broker on it will have us."""
        self._changed = changed
        self._tls = tls_context(access)
        self.connections = 0
        self._wake = asyncio.Event()
        self._timer: asyncio.TimerHandle | None = None
        self._timer_due, self._stale = 0, False
        self._broken: asyncio.Future[None] = asyncio.get_running_loop().create_future()

    async def run(self) -> None:
        """Never returns. Raises what the node raises, or NoAnswer if the broker will never do."""
        self.poke()
        try:
            await first_of(self._reconnect(), self._watch_timers())
        finally:
            self.connected = False
            if self._timer:
                self._timer.cancel()

    def poke(self) -> None:
        """Send what the node has to send, and set its timer. Call this after touching it."""
        if not self.connected:
            self.node.endpoint.outbox.clear()
        elif self.node.endpoint.outbox:
            self._wake.set()
        due = self.node.deadline
        if self._timer is None or due < self._timer_due:
            if self._timer:
                self._timer.cancel()
            delay = min(3600.0, max(0.0, (due - now_ms()) / 1000))
            self._timer, self._timer_due = (
                asyncio.get_running_loop().call_later(delay, self._tick),
                due,
            )
        self._changed()

    def resubscribe(self) -> None:
        """Call this when the node's subscriptions have changed."""
        self._stale = True
        self._wake.set()

    async def _subscribe(self, connection: Connection, before: list[str]) -> list[str]:
        self._stale, wanted = False, list(self.node.subscriptions)
        for topic in await connection.refused([each for each in wanted if each not in before]):
            # A search that widens to every line goes on with its own, if the broker allows no more.
            own = topic.replace(f"{ROOT}/+/", f"{ROOT}/{self.node.endpoint.line}/")
            if own == topic or await connection.refused([own]):
                raise _SubscriptionRefused(own)
            wanted[wanted.index(topic)] = own
        if dropped := [topic for topic in before if topic not in wanted]:
            await connection.unsubscribe(dropped)
        return wanted

    def _tick(self) -> None:
        self._timer = None
        try:
            self.node.advance(now_ms())
            self.poke()
        except Exception as error:
            if not self._broken.done():
                self._broken.set_exception(error)

    async def _watch_timers(self) -> None:
        await self._broken

    async def _reconnect(self) -> None:
        pause = _BACK_OFF_S[0]
        while True:
            try:
                async with Connection(self.access, self._tls) as connection:
                    topics = await self._subscribe(connection, [])
                    self.connected = True
                    self.connections += 1
                    pause = _BACK_OFF_S[0]
                    self.node.connected(now_ms())
                    self.poke()
                    await first_of(
                        self._read(connection),
                        self._write(connection, topics),
                        connection.until_lost(),
                    )
            except aiomqtt.MqttError as error:
                self._diagnose(error)
            self.connected = False
            self.poke()
            await asyncio.sleep(pause * random.uniform(0.5, 1))
            pause = min(2 * pause, _BACK_OFF_S[1])

    def _diagnose(self, error: aiomqtt.MqttError) -> None:
        """A refusal ends the first try. After that, the broker may be mended as it was broken."""
        access, first = self.access, not self.connections
        text = re.sub(r"^\[.*?\] |^_ssl\.c:\d+: | \(_ssl\.c:\d+\)$", "", str(error))
        self.problem = error.phrase if isinstance(error, Lost) else cause_of(text, lower=True)
        self.refused = isinstance(error, _SubscriptionRefused | MqttConnectError) or isinstance(
            error.__cause__, ConnectionRefusedError
        )
        if isinstance(error, _SubscriptionRefused):
            self.problem = phrase("it refused a subscription to {topic}", topic=str(error))
            if first or self.connected:
                line = self.node.endpoint.line
                topics = f"{ROOT}/{line}/#"
                mend = phrase("Have it let this user read and write {topics}.", topics=topics)
                if line == "+":
                    mend = phrase(
                        "Have it let this user read and write {topics}, or name the line with "
                        "--line.",
                        topics=topics,
                    )
                raise NoAnswer(
                    phrase(
                        "the broker at {broker} refused a subscription to {topic}. {mend}",
                        broker=str(access),
                        topic=str(error),
                        mend=mend,
                    )
                )
        if first and isinstance(error, MqttConnectError) and error.rc in _BAD_LOGIN:
            mend = phrase("Give them as mqtt://user:password@host:port.")
            if access.user:
                mend = phrase("Check them, and write any % in them as %25.")
            raise NoAnswer(
                phrase(
                    "the broker at {broker} refused the user name or password. {mend}",
                    broker=str(access),
                    mend=mend,
                )
            )
        if first and isinstance(error.__cause__, ssl.SSLCertVerificationError):
            raise NoAnswer(distrust(access, error.__cause__))

    async def _read(self, connection: Connection) -> None:
        while True:
            message = await connection.receive()
            if message.retain:
                self.node.endpoint.dropped["retained"] += 1
                continue
            self.node.receive(message.topic.value, message.payload, now_ms())
            self.poke()

    async def _write(self, connection: Connection, topics: list[str]) -> None:
        endpoint = self.node.endpoint
        while True:
            await self._wake.wait()
            self._wake.clear()
            if self._stale:
                topics = await self._subscribe(connection, topics)
            batch, endpoint.outbox = endpoint.outbox, []
            await connection.send(batch)


async def first_of(*jobs: Coroutine[Any, Any, T]) -> T:
    """Run these until one ends, and end the others. Its error is raised bare, in no group."""
    tasks = [asyncio.create_task(job, name=getattr(job, "__qualname__", None)) for job in jobs]
    try:
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        return next(task for task in tasks if task in done).result()
    finally:
        await stop(*tasks)


async def stop(*tasks: asyncio.Task[Any]) -> None:
    # Before Python 3.12, wait_for can swallow a cancellation, so one is not always enough.
    cancelled = None
    while running := [task for task in tasks if not task.done()]:
        for task in running:
            task.cancel()
        try:
            await asyncio.wait(running, timeout=0.2)
        except asyncio.CancelledError as error:
            # Leaving now would leave tasks whose errors nobody takes.
            cancelled = error
    for task in tasks:
        with suppress(asyncio.CancelledError):
            task.exception()
    if cancelled:
        raise cancelled


class Linked:
    """A link running in the background, and a way to wait on what it brings."""

    def __init__(
        self, node: Node, access: Access, changed: Callable[[], None] | None = None
    ) -> None:
        self._news = asyncio.Event()
        self._changed = changed
        self.link = Link(node, access, self._tell)
        self.task = asyncio.create_task(self.link.run(), name="link")
        self.task.add_done_callback(lambda _: self._news.set())

    def _tell(self) -> None:
        self._news.set()
        if self._changed:
            self._changed()

    async def until(self, condition: Callable[[], bool], seconds: float | None) -> bool:
        """Wait at most `seconds` of real time. If the link has failed, raise its error."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not condition():
                    if self.task.done():
                        self.task.result()
                    self._news.clear()
                    await self._news.wait()
        return condition()

    async def wait(self) -> None:
        """Until the link fails."""
        await self.until(lambda: False, None)

    async def reach_broker(self, seconds: float | None, mend: Phrase = _START_A_LINE) -> None:
        link = self.link
        if not await self.until(lambda: link.connected, seconds):
            if not link.refused:
                mend = phrase("Check its host and port, and whether it wants mqtt:// or mqtts://.")
            raise NoAnswer(
                phrase(
                    "no broker answers at {broker} ({problem}). {mend}",
                    broker=str(link.access),
                    problem=link.problem,
                    mend=mend,
                )
            )


@asynccontextmanager
async def linked(
    node: Node, access: Access, changed: Callable[[], None] | None = None
) -> AsyncIterator[Linked]:
    running = Linked(node, access, changed)
    try:
        yield running
    finally:
        await stop(running.task)
