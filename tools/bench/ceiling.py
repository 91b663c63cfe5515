"""What limits one line process: its processor time as the line grows.

The posts and the line run in virtual time through their real messages, and only the line's own
work is timed, its store included. The MQTT client's cost comes on top: see the crowd benchmark.
"""

import asyncio
import time
from collections.abc import Callable, Iterator
from contextlib import closing
from unittest.mock import patch

from line.drill.drill import read_steps
from line.drill.runner import Runner
from line.net.nodes.line_node import LineNode, StoredLine
from line.net.storage.store import Store
from line.plan.reader import read_plan
from line.sim.simulation import Simulation
from tools.bench.rig import Figure, line_text, scratch

_CLOCK, _SECONDS = 20, 30


async def _cost(posts: int, seconds: float) -> float:
    """Milliseconds a second, with a train each way for every five posts."""
    plan, spent = read_plan(line_text(posts)), [0.0]
    line = Simulation(plan, clock=_CLOCK)
    trains = [
        f"train {d}-{place} from {plan.names[place if d == 1 else -1 - place]} direction {d}"
        for place in range(0, posts - 1, 5)
        for d in (1, 2)
    ]
    await Runner(line).run(read_steps(plan, ["auto all", " & ".join(trains[:40])], ["", ""]))
    await Runner(line).run(
        read_steps(plan, [*trains[40:], "wait 1s"], [""] * (len(trains[40:]) + 1))
    )

    def timed(method: Callable[..., None]) -> Callable[..., None]:
        def call(*arguments: object) -> None:
            start = time.process_time()
            method(*arguments)
            spent[0] += time.process_time() - start

        return call

    with scratch() as folder, closing(Store(folder / "line", plan, StoredLine, "")) as store:
        node = line.network().line
        node._save, node._watched = store.save, True
        with patch.multiple(
            LineNode, receive=timed(LineNode.receive), advance=timed(LineNode.advance)
        ):
            await line.pause(seconds * _CLOCK)
    return 1000 * spent[0] / seconds


def measure(share: float) -> Iterator[Figure]:
    for posts in (50, 100, 200):
        cost = asyncio.run(_cost(posts, max(10, _SECONDS * share)))
        yield Figure(f"Line process with {posts} busy posts, of one core", cost, 1000, "ms/s")
