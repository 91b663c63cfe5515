"""The line as a process: its store, its node and its link."""

from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing
from pathlib import Path

from line.net.nodes.line_node import RESUMING_MS, LineNode, StoredLine
from line.net.protocol.endpoint import Endpoint
from line.net.storage.store import Store, store_path
from line.net.transport.access import Access
from line.net.transport.clock import now_ms
from line.net.transport.link import Linked, linked, new_epoch
from line.plan.model import Plan
from line.world.kept import KeptWorld
from line.world.resuming import fit_timetable
from line.world.timetable import Service
from line.world.world import World
from post.phrases import Phrase, phrase


@asynccontextmanager
async def line_process(
    plan: Plan,
    access: Access,
    state_dir: Path | None,
    *,
    clock: float = 1.0,
    seed: int = 0,
    service: Service | None = None,
    fresh: bool = False,
    tell: Callable[[Phrase], None] = lambda _: None,
) -> AsyncIterator[tuple[LineNode, Linked]]:
    path = store_path(state_dir, plan, None)
    with closing(
        Store(path, plan, StoredLine, phrase("the line {line}", line=plan.name), fresh=fresh)
    ) as store:
        now, stored = now_ms(), store.state
        if store.notice:
            tell(phrase("The line starts afresh, with no trains. {notice}", notice=store.notice))
        elif stored:
            tell(
                phrase(
                    "Resumed from {path}. To start again from rest, use --fresh here and at each "
                    "post.",
                    path=str(path),
                )
            )
            if changed := fit_timetable(stored.world, plan):
                tell(changed)
        kept = stored.world if stored else KeptWorld(new_epoch(), plan.start)
        start = now + (RESUMING_MS if kept.running else 0)
        world = World(plan, start, clock=clock, seed=seed, service=service, kept=kept)
        endpoint = Endpoint(plan.slug, "line", new_epoch(), access.key.encode())
        node = LineNode(endpoint, world, store.save, now, stored=stored)
        async with linked(node, access) as link:
            yield node, link
