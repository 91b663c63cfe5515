"""A whole fresh line as real processes, with a live driver on it."""

from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager

from line.net.live import LiveLine, watch_line
from line.net.processes.revival import keep_alive
from line.net.processes.running import alongside
from line.net.processes.supervisor import SupervisorNode, keep
from line.net.protocol.endpoint import Endpoint
from line.net.transport.access import Access
from line.net.transport.claim import sole_line
from line.net.transport.link import linked, new_epoch
from line.plan.model import Plan
from line.world.timetable import Service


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
            await enter(
                sole_line(plan, access, embedded=False, seconds=2 * plan.timing.flight_ms / 1000)
            )
        supervisor = stack.enter_context(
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
        if supervisor.broker:
            await enter(alongside(keep_alive(supervisor.broker)))
            await enter(sole_line(plan, supervisor.access, embedded=True))
        endpoint = Endpoint(plan.slug, "keeper", new_epoch(), access.key.encode())
        await enter(linked(SupervisorNode(endpoint, supervisor), supervisor.access))
        yield await enter(watch_line(plan, supervisor.access, supervisor=supervisor))
