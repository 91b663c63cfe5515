"""Starts the embedded broker again when it dies."""

import asyncio
from collections.abc import Callable

from line.driver import NoAnswer
from line.net.processes.broker import EmbeddedBroker, PortInUse
from post.words import BadInput

_LOOK_S = 0.2
_AGAIN_S = 1.0


async def keep_alive(broker: EmbeddedBroker, tell: Callable[[str], None] = lambda _: None) -> None:
    """Never returns. Port and password stay the same, so everything reconnects by itself."""
    told = ""
    while True:
        await asyncio.sleep(_LOOK_S)
        if broker.running:
            continue
        broker.stop()
        try:
            # Not in a thread: Linux ends a child with the thread that started it.
            broker.start()
        except (BadInput, NoAnswer, OSError) as error:
            taken = f"another program has taken port {broker.access.port}."
            why = taken if isinstance(error, PortInUse) else str(error)
            if why != told:
                tell(f"The embedded broker has stopped, and cannot be started yet: {why}")
            told = why
        else:
            tell("The embedded broker had stopped, and was started again.")
            told = ""
        await asyncio.sleep(_AGAIN_S)
