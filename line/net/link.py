"""Drives a node in real time over MQTT, reconnecting for as long as it runs.

Everything goes at QoS 0 in a clean session, so that nothing is queued across a disconnection.
The node's relays and timers keep working while the broker is away.
"""

import asyncio
import logging
import random
import secrets
import socket
import ssl
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager, suppress
from typing import Any, TypeVar

import aiomqtt

from line.driver import NoAnswer
from line.net.access import Access
from line.net.clock import now_ms
from line.net.node import Node
from post.words import BadInput

T = TypeVar("T")

_BACK_OFF_S = (0.05, 1.0)
_KEEPALIVE_S = 5
_TIMEOUT_S = 3.0
_BAD_LOGIN = (4, 5, 134, 135)
_START_A_LINE = "Start a line with blocktel line, or name a running broker with --broker."

# The library logs to standard error, which would write over a panel.
_LOG = logging.getLogger("blocktel.mqtt")
_LOG.addHandler(logging.NullHandler())
_LOG.propagate = False


def new_epoch() -> int:
    return 1 + secrets.randbits(52)


def _tls(access: Access) -> ssl.SSLContext | None:
    if not access.tls:
        return None
    try:
        return ssl.create_default_context(cafile=access.ca_file or None)
    except OSError as error:
        cause = "holds no certificate" if isinstance(error, ssl.SSLError) else error.strerror
        raise BadInput(f"{access.ca_file}: {cause}. Give --ca-file a PEM file.") from None


class Link:
    def __init__(
        self, node: Node, access: Access, changed: Callable[[], None] = lambda: None
    ) -> None:
        self.node, self.access = node, access
        self.connected = False
        self.problem = "no answer"
        """Why the broker was last out of reach."""
        self._changed = changed
        self._tls = _tls(access)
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

    async def _subscribe(self, client: aiomqtt.Client, before: list[str]) -> list[str]:
        self._stale, wanted = False, self.node.subscriptions
        if added := [(topic, 0) for topic in wanted if topic not in before]:
            await client.subscribe(added)
        if dropped := [topic for topic in before if topic not in wanted]:
            await client.unsubscribe(dropped)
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
                async with self._client() as client:
                    topics = await self._subscribe(client, [])
                    self.connected = True
                    self.connections += 1
                    pause = _BACK_OFF_S[0]
                    self.node.connected(now_ms())
                    self.poke()
                    await first_of(self._read(client), self._write(client, topics))
            except aiomqtt.MqttError as error:
                self._diagnose(error)
            self.connected = False
            self.poke()
            await asyncio.sleep(pause * random.uniform(0.5, 1))
            pause = min(2 * pause, _BACK_OFF_S[1])

    def _client(self) -> aiomqtt.Client:
        access = self.access
        return aiomqtt.Client(
            access.host,
            access.port,
            username=access.user or None,
            password=access.password or None,
            # Never the post's name: a second process would throw the first off the broker.
            identifier=f"blocktel{new_epoch():x}",
            tls_context=self._tls,
            keepalive=_KEEPALIVE_S,
            timeout=_TIMEOUT_S,
            logger=_LOG,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )

    def _diagnose(self, error: aiomqtt.MqttError) -> None:
        text = str(error)
        self.problem = text.partition("] ")[2].lower() or text.lower()
        if self.connections:
            return
        code = getattr(error, "rc", None)
        if getattr(code, "value", code) in _BAD_LOGIN and "connect" in type(error).__name__.lower():
            raise NoAnswer(
                f"the broker at {self.access} refused the user name or password. "
                "Give them as mqtt://user:password@host:port."
            )
        if "CERTIFICATE_VERIFY_FAILED" in text:
            cause = text.partition("failed: ")[2].partition(" (_ssl")[0].rstrip(".")
            raise NoAnswer(
                f"the certificate of {self.access} cannot be trusted: {cause}. "
                "Check the host's name, or give its authority with --ca-file."
            )

    async def _read(self, client: aiomqtt.Client) -> None:
        async for message in client.messages:
            if message.retain:
                self.node.endpoint.dropped["retained"] += 1
                continue
            self.node.receive(message.topic.value, message.payload, now_ms())
            self.poke()

    async def _write(self, client: aiomqtt.Client, topics: list[str]) -> None:
        endpoint = self.node.endpoint
        while True:
            await self._wake.wait()
            self._wake.clear()
            if self._stale:
                topics = await self._subscribe(client, topics)
            batch, endpoint.outbox = endpoint.outbox, []
            for topic, data in batch:
                await client.publish(topic, data)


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
    while running := [task for task in tasks if not task.done()]:
        for task in running:
            task.cancel()
        await asyncio.wait(running, timeout=0.2)
    for task in tasks:
        with suppress(asyncio.CancelledError):
            task.exception()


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

    async def reach_broker(self, seconds: float | None, mend: str = _START_A_LINE) -> None:
        link = self.link
        if not await self.until(lambda: link.connected, seconds):
            if link.problem != "connection refused":
                mend = "Check its host and port, and whether it wants mqtt:// or mqtts://."
            raise NoAnswer(f"no broker answers at {link.access} ({link.problem}). {mend}")


@asynccontextmanager
async def linked(
    node: Node, access: Access, changed: Callable[[], None] | None = None
) -> AsyncIterator[Linked]:
    running = Linked(node, access, changed)
    try:
        yield running
    finally:
        await stop(running.task)
