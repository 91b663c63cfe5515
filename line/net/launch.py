"""A whole fresh line as real processes, with a live driver on it."""

from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager

from line.net.access import Access
from line.net.claim import sole_line
from line.net.endpoint import Endpoint
from line.net.keeper import KeeperNode, keep
from line.net.link import linked, new_epoch
from line.net.live import LiveLine, watch_line
from line.net.revival import keep_alive
from line.net.running import alongside
from line.plan.model import Plan
from line.world.timetable import Service

_BROKER_S = 3.0


@asynccontextmanager
async def launch_line(
    plan: Plan,
    access: Access,
    *,
    embedded: bool,
    clock: float = 1.0,
    seed: int = 0,
    service: Service | None = None,
    robots: Sequence[str] = (),
    meanwhile: Callable[[], object] = lambda: None,
) -> AsyncIterator[LiveLine]:
    """`meanwhile` is work to do while the processes start."""
    async with AsyncExitStack() as stack:
        enter = stack.enter_async_context
        if not embedded:
            await enter(sole_line(plan, access, embedded=False, seconds=_BROKER_S))
        keeper = stack.enter_context(
            keep(
                plan,
                access,
                embedded=embedded,
                clock=clock,
                seed=seed,
                service=service,
                robots=robots,
            )
        )
        meanwhile()
        if keeper.broker:
            await enter(alongside(keep_alive(keeper.broker)))
            await enter(sole_line(plan, keeper.access, embedded=True))
        endpoint = Endpoint(plan.slug, "keeper", new_epoch(), access.key.encode())
        await enter(linked(KeeperNode(endpoint, keeper), keeper.access))
        yield await enter(watch_line(plan, keeper.access, keeper=keeper))
