"""Runs a bridge in real time, between a driver and the hardware."""

import asyncio
from collections.abc import Callable, Coroutine
from contextlib import ExitStack, suppress
from typing import Any

from line.bridge.conventions import Device
from line.bridge.core import Bridge
from line.bridge.debounce import Level
from line.bridge.mapfile import Map
from line.bridge.mqtt import Hardware
from line.bridge.pins import Show, open_pins
from line.bridge.topics import Topics
from line.driver import Driver, NoAnswer
from line.net.transport.access import Access
from line.net.transport.clock import now_ms
from line.net.transport.link import first_of
from post.phrases import Phrase, phrase

_RETRY_S = 0.1
_PARTING_S = 1.0
_DEAF_MS = 5000


class RunningBridge:
    """Owns the timer, the pins, the hardware's connections and a sender for each receiver."""

    def __init__(
        self, wiring: Map, driver: Driver, access: Access, tell: Callable[[Phrase], None]
    ) -> None:
        self._driver, self._tell = driver, tell
        self._bridge = Bridge(wiring, driver, now_ms())
        self._news = asyncio.Event()
        self._work = {target: asyncio.Event() for target in self._bridge.jobs}
        self._show: Show = lambda _: None
        self._topics = Topics(self._bridge)
        self._hardware = None
        if wiring.file.has_topics:
            self._hardware = Hardware(self._topics, access, self._news.set, tell)

    async def run(self) -> None:
        """Until it is cancelled. It then leaves every signal at danger, and no button held."""
        with ExitStack() as stack:
            if self._bridge.map.file.has_pins:
                self._show = stack.enter_context(open_pins(self._bridge.map, self._feel))
            self._driver.watchers.append(self._news.set)
            stack.callback(self._driver.watchers.remove, self._news.set)
            jobs: list[Coroutine[Any, Any, None]] = [self._turn(), *map(self._send, self._work)]
            try:
                await first_of(*jobs, *([self._hardware.run()] if self._hardware else []))
            finally:
                await self._let_go()

    def _feel(self, device: Device, level: Level) -> None:
        self._bridge.feel(device, level, now_ms())
        self._news.set()

    async def _turn(self) -> None:
        bridge, began, ready, warned = self._bridge, now_ms(), False, False
        while True:
            self._news.clear()
            bridge.advance(now := now_ms())
            self._show(bridge.shown(self._topics.is_deaf(now)))
            if self._hardware:
                self._hardware.flush(now)
            if not ready and (not self._hardware or self._topics.is_fresh(now)):
                ready = True
                self._tell(phrase("The bridge is in service. Never for real trains."))
            if not (ready or warned) and now - began > _DEAF_MS:
                warned = True
                self._tell(
                    phrase(
                        "The hardware's broker does not return the bridge's beat. Let this user "
                        "read and write all the map's topics."
                    )
                )
            while bridge.notices:
                self._tell(bridge.notices.pop(0))
            for target, jobs in bridge.jobs.items():
                if jobs:
                    self._work[target].set()
            with suppress(TimeoutError):
                async with asyncio.timeout(max(0, bridge.deadline - now_ms()) / 1000):
                    await self._news.wait()

    async def _send(self, target: str) -> None:
        while True:
            await self._work[target].wait()
            self._work[target].clear()
            while job := self._bridge.next_job(target, now_ms()):
                outcome = None
                # The driver would wait longer for a slow post than a press may live.
                left = None if job.expires is None else (job.expires - now_ms()) / 1000
                with suppress(NoAnswer, TimeoutError):
                    async with asyncio.timeout(left):
                        (outcome,) = await self._driver.send([job.request])
                self._bridge.finish(job, outcome)
                self._news.set()
                if outcome is None:
                    await asyncio.sleep(_RETRY_S)

    async def _let_go(self) -> None:
        bridge = self._bridge
        bridge.let_go()
        waiting = (jobs for target, jobs in bridge.jobs.items() if bridge.sight.hears(target))
        if facts := [job.request for jobs in waiting for job in jobs if job.expires is None]:
            with suppress(NoAnswer, TimeoutError):
                async with asyncio.timeout(_PARTING_S):
                    await self._driver.send(facts)
