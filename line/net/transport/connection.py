"""One connection to the broker: aiomqtt's client, with our own handling of its socket.

aiomqtt asks the loop to watch the socket one turn late, when it may be closed. It leaves the socket
open if connecting fails, waits out its timeout for an answer on a connection that is gone, and
needs `add_reader`. Here the socket is watched only while it is open, and every way of losing it
is one `MqttError`. A connection is used once.
"""

import asyncio
import logging
import secrets
import socket
import ssl
from collections.abc import Awaitable, Iterable
from typing import Self, TypeVar

import aiomqtt

from line.net.transport.access import Access
from line.net.transport.readiness import Watch, watch
from post.phrases import Phrase, phrase

T = TypeVar("T")

PATIENCE_S = 6
"""The keep-alive, and the time for any answer. A broker allows a ping half as long again, which
leaves 2.5 s for a stall on the way."""
_KEEP_ALIVE_CHECK_S = 0.5
_MOST_READ_AT_ONCE = 64
_GRANTED = (0, 1, 2)
UNANSWERED = phrase("no answer")
_CLOSED = phrase("it closed the connection")

# The library logs to standard error, which would write over a panel.
_LOG = logging.getLogger("blocktel.mqtt")
_LOG.addHandler(logging.NullHandler())
_LOG.propagate = False


class Lost(aiomqtt.MqttError):
    """The connection has failed, for a reason that is ours to word."""

    def __init__(self, why: Phrase) -> None:
        super().__init__(str(why))
        self.phrase = why


class Connection(aiomqtt.Client):
    def __init__(self, access: Access, tls: ssl.SSLContext | None) -> None:
        super().__init__(
            access.host,
            access.port,
            username=access.user or None,
            password=access.password or None,
            # Never the post's name: a second process would throw the first off the broker.
            identifier=f"blocktel{secrets.randbits(52):x}",
            tls_context=tls,
            keepalive=PATIENCE_S,
            logger=_LOG,
        )
        paho = self._client
        # Without these, paho writes at once, and keeps only what the socket has no room for.
        paho.on_socket_register_write = paho.on_socket_unregister_write = None
        paho.on_socket_open = paho.on_disconnect = paho.on_publish = None
        paho.on_socket_close = lambda *_: self._unwatch()
        self._watch: Watch | None = None
        self._check: asyncio.TimerHandle | None = None
        self._lost: asyncio.Future[None] = self._loop.create_future()
        self._written = asyncio.Event()

    async def __aenter__(self) -> Self:
        """If the socket cannot be opened, the error's cause says why."""
        opening = self._loop.run_in_executor(None, self._client_connect)
        try:
            await asyncio.wait([opening])
            opening.result()
            self._start_watching()
            await self._wait_for(self._connected)
        except BaseException as error:
            # A thread cannot be cancelled, so its socket is closed when it has done.
            opening.add_done_callback(self._abandon)
            if isinstance(error, OSError):
                raise aiomqtt.MqttError(error.strerror or str(error)) from error
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        self._client.disconnect()
        self._close()

    async def receive(self) -> aiomqtt.Message:
        """The next message. Wait on `until_lost` beside it."""
        return await self._queue.get()

    async def send(self, batch: Iterable[tuple[str, bytes]]) -> None:
        """Publish these in order, in one turn of the loop if the socket has room."""
        for topic, data in batch:
            self._client.publish(topic, data)
        if self._client.want_write():
            self._written.clear()
            await self._wait_for(self._written.wait())

    async def refused(self, topics: list[str]) -> list[str]:
        """Subscribe to these, and return those that the broker refuses."""
        codes = await self.subscribe([(topic, 0) for topic in topics]) if topics else []
        return [topic for topic, code in zip(topics, codes, strict=False) if code not in _GRANTED]

    async def until_lost(self) -> None:
        await asyncio.wait([self._lost])
        raise Lost(_CLOSED)

    async def _wait_for(self, fut: Awaitable[T], timeout: float | None = None) -> T:  # noqa: ASYNC109
        """aiomqtt waits here for each answer from the broker."""
        self._note_unwritten()
        answer = asyncio.ensure_future(fut)
        either: list[asyncio.Future[T] | asyncio.Future[None]] = [answer, self._lost]
        try:
            await asyncio.wait(either, timeout=PATIENCE_S, return_when=asyncio.FIRST_COMPLETED)
            if answer.done():
                return answer.result()
            if self._lost.done():
                await self.until_lost()
            raise Lost(UNANSWERED)
        finally:
            if not answer.cancel():
                answer.exception()

    def _start_watching(self) -> None:
        sock = self._client.socket()
        if not isinstance(sock, socket.socket):
            raise Lost(_CLOSED)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._watch = watch(sock, self._serve)
        self._keep_alive()

    def _serve(self) -> None:
        paho = self._client
        try:
            for _ in range(_MOST_READ_AT_ONCE):
                waiting = self._queue.qsize()
                paho.loop_read()
                if self._queue.qsize() == waiting:
                    break
            if paho.want_write():
                paho.loop_write()
        except Exception:
            # Whatever is not MQTT can make paho raise anything.
            self._close()
        self._note_unwritten()
        sock = paho.socket()
        if self._watch and isinstance(sock, ssl.SSLSocket) and sock.pending():
            # These bytes have left the socket, so it will not be ready for them.
            self._loop.call_soon(self._serve)

    def _keep_alive(self) -> None:
        self._check = self._loop.call_later(_KEEP_ALIVE_CHECK_S, self._keep_alive)
        self._client.loop_misc()
        self._note_unwritten()

    def _note_unwritten(self) -> None:
        if self._watch:
            self._watch.set_writing(self._client.want_write())
            if not self._client.want_write():
                self._written.set()

    def _unwatch(self) -> None:
        if self._watch:
            self._watch.stop()
            self._watch = None
            self._lost.set_result(None)
        if self._check:
            self._check.cancel()

    def _close(self) -> None:
        self._client._sock_close()

    def _abandon(self, opening: asyncio.Future[None]) -> None:
        opening.exception()
        self._close()
