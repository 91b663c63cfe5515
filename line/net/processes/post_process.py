"""A post as a process: its store, its node and its link."""

import secrets
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, closing
from pathlib import Path

from line.net.nodes.post_node import PostNode, StoredPost
from line.net.protocol.endpoint import Endpoint, post_address
from line.net.protocol.messages import Memory
from line.net.storage.store import Store, store_path
from line.net.transport.access import Access
from line.net.transport.clock import now_ms
from line.net.transport.link import Linked, linked, new_epoch
from line.plan.model import Plan
from line.posts import make_post
from post.box import ENTRIES_SHOWN
from post.phrases import Phrase, phrase


@asynccontextmanager
async def post_process(
    plan: Plan,
    name: str,
    access: Access,
    state_dir: Path | None,
    *,
    robot: bool | None = None,
    fresh: bool = False,
    seed: int = 0,
    tell: Callable[[Phrase], None] = lambda _: None,
) -> AsyncIterator[tuple[PostNode, Linked]]:
    """With `robot` None, the post is worked as it was when it last ran."""
    path = store_path(state_dir, plan, name)
    with closing(Store(path, plan, StoredPost, name, fresh=fresh)) as store:
        now, stored = now_ms(), store.state
        kept = stored.kept if stored else None
        latest = store.entries(kept.papers.pages.serial - ENTRIES_SHOWN) if kept else ()
        box = make_post(plan, name, now, seed=seed, kept=kept, entries=latest)
        notice = store.notice
        if store.damaged:
            box.come_up_blocked(notice := phrase("Came up blocked. {notice}", notice=notice), now)
        if notice:
            tell(phrase("{place}: {error}", place=name, error=notice))
        for each in box.robots if robot is not None else ():
            each.switch(bool(robot), now)
        address, key = post_address(name), access.key.encode()
        endpoint = Endpoint(plan.slug, address, new_epoch(), key, timing=plan.timing)
        memory = stored.memory if stored else Memory(secrets.token_hex(8), 0)
        node = PostNode(endpoint, box, plan.offered, memory, store.save, now, read=store.entries)
        async with linked(node, access) as link:
            yield node, link
