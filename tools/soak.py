"""Robot traffic on real processes, which are killed with SIGKILL at random and started again.

python -m tools.soak [--kills 100] [--seed 0] [--lose-stores] [--line LINE]

What a process last told the network is compared with its store, and with what it tells first
in its next life.
"""

import argparse
import asyncio
import shutil
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from itertools import cycle
from pathlib import Path
from random import Random
from typing import TypeVar

from line.driver import NoAnswer
from line.net.live import LiveLine
from line.net.nodes.line_node import StoredLine
from line.net.nodes.node import Node
from line.net.nodes.post_node import StoredPost
from line.net.processes.launch import launch_line
from line.net.processes.process_faults import ProcessFault
from line.net.processes.running import run
from line.net.protocol.endpoint import post_address
from line.net.protocol.messages import Beat, Memory, Update
from line.net.storage.store import Store, store_path
from line.net.transport.access import Access
from line.net.transport.clock import now_ms
from line.net.transport.discovery import client_endpoint
from line.net.transport.link import Linked, linked
from line.plan.model import Plan
from line.plan.reader import load_plan
from line.plan.track import highest_clock
from line.world.timetable import Service
from line.world.views import TrainView, WorldView
from post.apparatus.design import Apparatus
from post.apparatus.roles import Fact
from post.box import Kept
from post.views import PostView

LINES = (
    "double-coded",
    "single-coded",
    "double-vibrated",
    "single-vibrated",
    "junction",
    "crossing-station",
)
KILLS_A_LINE = 25
STALLED_S = 120.0
"""Longer than robots take to fall back on the telephone."""
_DRAIN_S = 0.2
T = TypeVar("T")
_IN_USE = (Fact.ANNOUNCED, Fact.AHEAD_BLOCKED, Fact.AHEAD_OCCUPIED, Fact.TRAIN_AWAITED)


class Tap(Node):
    """Keeps every view of each process's present life, and the last revision that it named."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(client_endpoint(plan.slug, Access()), now_ms())
        self.views: dict[str, list[PostView | WorldView]] = {}
        self.memories: dict[str, Memory] = {}
        self.moved: set[str] = set()
        self.last_movement = time.monotonic()

    @property
    def subscriptions(self) -> list[str]:
        topic = self.endpoint.topic
        return [topic("line", "view"), topic("post/+", "view"), topic("post/+", "out")]

    def advance(self, now: int) -> None:
        self._beat_is_due(now)

    def receive(self, topic: str, data: bytes, now: int) -> None:
        message = self.endpoint.open(topic, data)
        if message is None:
            return
        match message.body:
            case Beat(memory=memory):
                self.memories[message.sender] = memory
            case Update(post=post, world=world) if view := post or world:
                self.views.setdefault(message.sender, []).append(view)
                if running := {t.number for t in (world.trains if world else ()) if t.kmh > 0}:
                    self.moved |= running
                    self.last_movement = time.monotonic()


def read_copy(path: Path, plan: Plan, kind: type[T]) -> T | None:
    """From a copy, so that the restarted process finds the files just as the kill left them."""
    with tempfile.TemporaryDirectory() as folder:
        for part in path.parent.glob(f"{path.name}*"):
            shutil.copy(part, folder)
        with closing(Store(Path(folder, path.name), plan, kind, "the copy")) as store:
            return store.state


def lasting(view: PostView) -> dict[str, object]:
    kinds = ("section", "announced", "lever ", "route ")
    shown = {name: word for name, word in view.indications.items() if name.startswith(kinds)}
    lines = {f"{one.name}/{key}": was for one in view.lines for key, was in lasting(one).items()}
    return {**shown, **lines, "counters": view.counters, "robot": view.robot, "notice": view.notice}


def apparatus_of(
    plan: Plan, view: PostView, kept: Kept
) -> Iterator[tuple[Apparatus, PostView, Kept]]:
    """A post's own, and at a cabin each line's instrument: as shown, and as stored."""
    index = plan.index(view.name)
    yield plan.apparatus(index), view, kept
    ports = cabin.ports if (cabin := plan.cabin(index)) else ()
    yield from zip((port.apparatus for port in ports), view.lines, kept.lines, strict=True)


def passed(train: TrainView, plan: Plan) -> int:
    """A count that only rises as the train goes on."""
    if plan.lines:
        return len(train.network.passed) if train.network else 0
    return ["", *plan.names[:: 1 if train.direction == 1 else -1]].index(train.past)


def line_losses(
    before: WorldView, stored: StoredLine | None, after: WorldView, plan: Plan
) -> Iterator[str]:
    if stored is None:
        yield "its store is empty or damaged"
        return
    trains = {train.number: train for train in after.trains}
    for train in before.trains:
        again = trains.get(train.number)
        if again is None or passed(again, plan) < passed(train, plan):
            yield f"{train} came back as {again}"
    if not before.arrived <= stored.world.arrived <= after.arrived:
        yield f"arrivals: told {before.arrived}, stored {stored.world.arrived}, now {after.arrived}"


class Soak:
    def __init__(self, seed: int, lose_stores: bool) -> None:
        self.random, self.lose_stores = Random(seed), lose_stores
        self.kills: Counter[str] = Counter()
        self.counts: Counter[str] = Counter()
        self.failures: list[str] = []

    async def work(self, plan: Plan, kills: int) -> None:
        """One fresh line, until it has had its kills or its traffic has stalled."""
        async with launch_line(
            plan,
            Access(port=0),
            embedded=True,
            clock=min(30, highest_clock(plan)),
            seed=self.random.randrange(2**32),
            service=Service(150.0),
            robots=plan.names,
        ) as live:
            tap = Tap(plan)
            assert live.supervisor is not None
            async with linked(tap, live.supervisor.access) as link:
                await link.until(lambda: bool(tap.moved), 30)
                for _ in range(kills):
                    await asyncio.sleep(self.random.uniform(0.2, 2.5))
                    if time.monotonic() - tap.last_movement > STALLED_S:
                        self.counts["lines given up as stalled"] += 1
                        break
                    await self._kill(live, tap, link)
            world = live.world()
        self.failures += [f"{plan.name}: HAZARD: {hazard.text}" for hazard in world.hazards]
        self.counts.update(
            {"lines": 1, "trains that moved": len(tap.moved), "trains arrived": world.arrived}
        )
        print(f"{plan.name}: {len(tap.moved)} trains moved, {self.kills.total()} kills so far")

    async def _kill(self, live: LiveLine, tap: Tap, link: Linked) -> None:
        assert live.supervisor is not None
        what = self.random.choice(["post", "post", "post", "line", "broker"])
        self.kills[what] += 1
        self.counts["kills with a train moving"] += any(t.kmh > 0 for t in live.world().trains)
        if what == "broker":
            links = {each: each.connections for each in (link.link, live.linked.link)}
            live.supervisor.inflict(ProcessFault("broker", "restarted"))
            await link.until(lambda: all(k.connections > n for k, n in links.items()), 30)
        else:
            name = self.random.choice(live.plan.names) if what == "post" else ""
            losses = await self._restart(live, tap, link, name)
            self.failures += [f"{live.plan.name}, {name or 'the line'}: {each}" for each in losses]
        await live.wait_until_manned()

    async def _restart(self, live: LiveLine, tap: Tap, link: Linked, name: str) -> list[str]:
        assert live.supervisor is not None
        plan, supervisor, address = (
            live.plan,
            live.supervisor,
            post_address(name) if name else "line",
        )
        supervisor.inflict(ProcessFault("post" if name else "line", "killed", name))
        await asyncio.sleep(_DRAIN_S + self.random.choice([0, 0, 1.5]))
        before, told = live.post(name) if name else live.world(), tap.memories.get(address)
        tap.views.pop(address, None)
        path = store_path(supervisor.state_dir, plan, name or None)
        stored = read_copy(path, plan, StoredPost) if name else None
        stored_line = None if name else read_copy(path, plan, StoredLine)
        for part in path.parent.glob(f"{path.name}*") if self.lose_stores else ():
            part.unlink()
        supervisor.start(name)
        if not await link.until(lambda: address in tap.views, 30):
            supervisor.check()
            raise NoAnswer(f"{name or 'the line'} did not come back")
        after = tap.views[address][0]
        if isinstance(before, WorldView) and isinstance(after, WorldView):
            self.counts["trains compared"] += len(before.trains)
            return list(line_losses(before, stored_line, after, plan))
        assert isinstance(before, PostView) and isinstance(after, PostView) and told
        if stored is None or stored.memory.store != told.store:
            return ["its store is empty, damaged or another"]
        if stored.memory.revision < told.revision:
            return [f"it told of revision {told.revision} and stored {stored.memory.revision}"]
        fitted = list(apparatus_of(plan, before, stored.kept))
        up = [sorted(view.up & set(a.board.names(a.board.kept))) for a, view, _ in fitted]
        if up != (kept_up := [sorted(kept.up) for _, _, kept in fitted]):
            if stored.memory.revision == told.revision:
                return [f"it showed {up} and stored {kept_up}"]
            self.counts["posts killed between storing and telling"] += 1
            return [after.notice] if after.notice else []
        self.counts["posts compared"] += 1
        self.counts["of them with a train announced or a section red"] += any(
            apparatus.design.says(fact, d, view.indications)
            for apparatus, view, _ in fitted
            for fact, d in apparatus.design.roles
            if fact in _IN_USE
        )
        was, now = lasting(before), lasting(after)
        return [f"{key} was {was[key]!r}, is {now[key]!r}" for key in was if was[key] != now[key]]


async def soak(kills: int, seed: int, lose_stores: bool, only: str | None = None) -> Soak:
    result, lines = Soak(seed, lose_stores), cycle([only] if only else LINES)
    while (left := kills - result.kills.total()) > 0:
        await result.work(load_plan(next(lines)), min(left, KILLS_A_LINE))
    return result


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--lose-stores", action="store_true", help="delete each store, to see the soak fail"
    )
    parser.add_argument("--line", help="one line or network, in place of the usual ones")
    given = parser.parse_args()
    done = run(soak(given.kills, given.seed, given.lose_stores, given.line))
    print("Kills:", ", ".join(f"{count} {what}" for what, count in done.kills.most_common()))
    for what, count in done.counts.items():
        print(f"{what}: {count}")
    print("\n".join(done.failures) or "No hazard, and no stored state lost.")
    sys.exit(bool(done.failures))
