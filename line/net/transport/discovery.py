"""Finding the running line on a broker, and learning its plan."""

import asyncio
from collections.abc import Callable

from line.driver import NoAnswer
from line.net.nodes.console import Console
from line.net.nodes.node import Node
from line.net.protocol.endpoint import HEARTBEAT_MS, ROOT, Endpoint
from line.net.protocol.frames import MOST_BYTES_TO_WATCHERS
from line.net.transport.access import Access
from line.net.transport.clock import now_ms
from line.net.transport.connection import UNANSWERED
from line.net.transport.link import linked, new_epoch
from line.plan.links import INTERNET
from line.plan.model import Plan, slug
from post.phrases import Phrase, both, phrase
from post.words import BadInput, ambiguous, matching

ASKING_S = 2.0
"""How long a command looks for a line that should already be running."""
_AS_SPELT_S = 1.0
"""How long a line of exactly the name given has to answer, before others are looked at."""
_QUICK_S = 0.1
"""A broker that takes longer to connect to is far away, and its line is given longer."""
_MOST_LINES = 200


def client_endpoint(line: str, access: Access) -> Endpoint:
    epoch = new_epoch()
    return Endpoint(line, f"client/{epoch:x}", epoch, access.key.encode(), MOST_BYTES_TO_WATCHERS)


class _Scout(Node):
    """Greets each line that it hears. Only an answer counts: a recording cannot give one."""

    def __init__(self, access: Access, wanted: str | None) -> None:
        super().__init__(client_endpoint(wanted or "+", access), now_ms())
        self.consoles: dict[str, Console] = {}
        self._key, self._wanted = access.key.encode(), wanted
        self.hears_all = not wanted
        if wanted:
            self._add(wanted)

    @property
    def subscriptions(self) -> list[str]:
        own = self.endpoint
        topic = Endpoint("+", own.address, own.epoch, b"").topic if self.hears_all else own.topic
        return [topic("line", "view"), topic(own.address, "in")]

    @property
    def plans(self) -> list[Plan]:
        return [console.plan for console in self.consoles.values() if console.plan]

    def called(self, name: str | None) -> list[Plan]:
        """The lines that this name could mean."""
        names = matching(name, (plan.name for plan in self.plans)) if name else None
        return [plan for plan in self.plans if names is None or plan.name in names]

    @property
    def keyed(self) -> bool:
        asked = (each for line, each in self.consoles.items() if self._wanted in (None, line))
        return any(each.endpoint.dropped["unauthentic"] for each in asked)

    def receive(self, topic: str, data: bytes, now: int) -> None:
        line = topic.removeprefix(f"{ROOT}/").partition("/")[0]
        if line not in self.consoles and len(self.consoles) < _MOST_LINES:
            self._add(line).greet("line", now)
        if line in self.consoles:
            self.consoles[line].receive(topic, data, now)
        self._collect()

    def advance(self, now: int) -> None:
        if self._beat_is_due(now):
            for console in self.consoles.values():
                if console.plan is None:
                    console.greet("line", now)
        self._collect()

    def _add(self, line: str) -> Console:
        own = self.endpoint
        endpoint = Endpoint(line, own.address, own.epoch, self._key, MOST_BYTES_TO_WATCHERS)
        endpoint.timing = INTERNET  # Its link is not known until it has answered.
        console = self.consoles[line] = Console(endpoint, ["line"], 0)
        return console

    def _collect(self) -> None:
        for console in self.consoles.values():
            self.endpoint.outbox += console.endpoint.outbox
            console.endpoint.outbox.clear()
            console.events.clear()


async def find_plan(
    access: Access,
    name: str | None,
    seconds: float | None,
    waiting: Callable[[Phrase], None] = lambda _: None,
) -> Plan:
    """The plan of the line called `name`, or of the only one. `waiting` is told if it is slow."""
    scout = _Scout(access, slug(name) if name else None)
    async with linked(scout, access) as link:
        moment = ASKING_S if seconds is None else min(seconds, ASKING_S)
        first, began = min(moment, _AS_SPELT_S), now_ms()
        await link.until(lambda: link.link.connected or link.link.problem != UNANSWERED, moment)
        slow = (now_ms() - began) / 1000 > _QUICK_S and moment == ASKING_S
        if slow:
            await link.until(lambda: bool(scout.plans) or scout.keyed, INTERNET.flight_ms / 1000)
        if not await link.until(lambda: bool(scout.plans), first) and name and not scout.keyed:
            # A name in plain letters does not give the topic of a line such as Łódź.
            scout.hears_all = True
            link.link.resubscribe()
        found = await link.until(lambda: bool(scout.called(name)), moment - first)
        if not found and seconds != moment:
            if not scout.keyed:
                waiting(phrase("Waiting for a line on {broker} ...", broker=str(access)))
            elif not name:
                # It may be someone else's line, with ours still to start.
                waiting(phrase("Waiting, since {why}", why=_nobody(access, name, keyed=True)))
            left = None if seconds is None else seconds - moment
            await link.until(lambda: bool(scout.called(name) or (scout.keyed and name)), left)
        if not scout.called(name):
            await link.reach_broker(0)
            raise NoAnswer(_nobody(access, name, scout.keyed))
        if not name or scout.called(name)[0].slug != slug(name):
            # Every line speaks once in a heartbeat.
            await asyncio.sleep(1.2 * HEARTBEAT_MS / 1000)
    plans = scout.called(name)
    if len(plans) > 1:
        names = sorted(plan.name for plan in plans)
        if name:
            raise ambiguous(name, names)
        several = both(names)
        raise BadInput(
            phrase(
                "several lines run on {broker}: {lines}. Choose one with --line NAME.",
                broker=str(access),
                lines=several,
            )
        )
    return plans[0]


def _nobody(access: Access, name: str | None, keyed: bool) -> Phrase:
    if keyed:
        return phrase(
            "the line on {broker} does not use the key given here. Check BLOCKTEL_KEY.",
            broker=str(access),
        )
    if name:
        return phrase(
            'no line called "{name}" answers on {broker}. Start one with blocktel line.',
            name=name,
            broker=str(access),
        )
    return phrase("no line answers on {broker}. Start one with blocktel line.", broker=str(access))


async def refuse_a_second(plan: Plan, access: Access, seconds: float) -> None:
    """Reach the broker, and make sure that no line of this name runs on it."""
    scout = _Scout(access, plan.slug)
    async with linked(scout, access) as link:
        await link.reach_broker(
            seconds, phrase("Start it, or drop --broker to use the embedded one.")
        )
        if await link.until(lambda: bool(scout.plans), 1.5 * HEARTBEAT_MS / 1000):
            raise a_second_line(plan, access)


def a_second_line(plan: Plan, access: Access) -> BadInput:
    return BadInput(
        phrase(
            "a line called {name} already runs on {broker}. Stop it, or give this one another "
            "name.",
            name=plan.name,
            broker=str(access),
        )
    )
