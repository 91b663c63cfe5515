"""Starts the embedded broker again when it dies."""

import asyncio
from collections.abc import Callable

from line.driver import NoAnswer
from line.net.processes.broker import EmbeddedBroker, PortInUse
from post.phrases import NOTHING, Phrase, phrase, verbatim
from post.words import BadInput

_LOOK_S = 0.2
_AGAIN_S = 1.0


async def keep_alive(
    broker: EmbeddedBroker, tell: Callable[[Phrase], None] = lambda _: None
) -> None:
    """Never returns. Port and password stay the same, so everything reconnects by itself."""
    told = NOTHING
    while True:
        await asyncio.sleep(_LOOK_S)
        if broker.running:
            continue
        broker.stop()
        try:
            # Not in a thread: Linux ends a child with the thread that started it.
            broker.start()
        except (BadInput, NoAnswer, OSError) as error:
            why = verbatim(str(error)) if isinstance(error, OSError) else error.phrase
            if isinstance(error, PortInUse):
                why = phrase("another program has taken port {port}.", port=broker.access.port)
            if why != told:
                tell(
                    phrase(
                        "The embedded broker has stopped, and cannot be started yet: {why}", why=why
                    )
                )
            told = why
        else:
            tell(phrase("The embedded broker had stopped, and was started again."))
            told = NOTHING
        await asyncio.sleep(_AGAIN_S)
