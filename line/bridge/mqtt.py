"""The connections to the hardware's broker. MQTT gives each one will, so each signal has one."""

import asyncio
import ssl
from collections.abc import Callable, Iterable
from contextlib import AsyncExitStack
from dataclasses import replace

import aiomqtt

from line.bridge.topics import Publication, Topics
from line.causes import cause_of
from line.driver import NoAnswer
from line.net.transport.access import Access, read_address
from line.net.transport.clock import now_ms
from line.net.transport.connection import Connection, Lost
from line.net.transport.link import first_of
from line.net.transport.tls import tls_context
from post.phrases import Phrase, phrase
from post.words import BadInput

_RETRY_S = 0.5
_FAREWELL_S = 0.1


def hardware_access(address: str, ca_file: str, line: Access) -> Access:
    """With no address, the line's own broker. The line's settings never go to another."""
    access = read_address(address.strip()) if address else line
    if ca_file and not access.tls:
        raise BadInput(phrase("ca_file checks nothing without TLS. Begin broker with mqtts://."))
    return replace(access, ca_file=ca_file or access.ca_file)


class _WithWill(Connection):
    """Never says goodbye, so that the broker publishes its will however it ends."""

    def __init__(self, access: Access, tls: ssl.SSLContext | None, will: Publication) -> None:
        super().__init__(access, tls)
        self._client.will_set(will.topic, will.payload, retain=True)

    async def __aexit__(self, *_: object) -> None:
        self._close()

    def put(self, batch: Iterable[Publication]) -> None:
        for topic, payload, retain in batch:
            self._client.publish(topic, payload, retain=retain)
        self._note_unwritten()


class Hardware:
    """Keeps `Topics` joined to a broker, and reconnects for as long as it runs."""

    def __init__(
        self,
        topics: Topics,
        access: Access,
        changed: Callable[[], None],
        tell: Callable[[Phrase], None],
    ) -> None:
        self._topics, self._access, self._changed, self._tell = topics, access, changed, tell
        self._tls = tls_context(access)
        self._connection: _WithWill | None = None
        self._connections = 0

    def flush(self, now: int) -> None:
        if self._connection:
            self._connection.put(self._topics.publications(now))

    async def run(self) -> None:
        """Never returns. Raises NoAnswer if the first try fails."""
        reported = 0
        while True:
            try:
                await self._serve()
            except aiomqtt.MqttError as error:
                why = error.phrase if isinstance(error, Lost) else cause_of(str(error), lower=True)
                if not self._connections:
                    raise NoAnswer(
                        phrase(
                            "the hardware's broker at {broker} will not do ({problem}). Start it, "
                            "or check its address and password.",
                            broker=str(self._access),
                            problem=why,
                        )
                    ) from None
                if reported != self._connections:
                    reported = self._connections
                    self._tell(phrase("the hardware's broker is lost ({problem}).", problem=why))
            self._topics.disconnected()
            self._changed()
            await asyncio.sleep(_RETRY_S)

    async def _serve(self) -> None:
        async with AsyncExitStack() as stack:
            main, *others = [
                await stack.enter_async_context(_WithWill(self._access, self._tls, will))
                for will in self._topics.wills()
            ]
            for topic in await main.refused(self._topics.subscriptions):
                raise Lost(phrase("it refused a subscription to {topic}", topic=topic))
            if self._connections:
                self._tell(phrase("{who} is heard.", who=phrase("the hardware's broker")))
            self._connection, self._connections = main, self._connections + 1
            self._changed()
            try:
                await first_of(self._read(main), *(c.until_lost() for c in (main, *others)))
            finally:
                self._connection = None
                main.put(self._topics.farewell())
                # A socket that is closed with bytes unread may lose those that it has just sent.
                await asyncio.sleep(_FAREWELL_S)

    async def _read(self, connection: Connection) -> None:
        while True:
            message = await connection.receive()
            self._topics.receive(message.topic.value, message.payload, message.retain, now_ms())
            self._changed()
