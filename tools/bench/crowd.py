"""Many post processes with traffic, on Mosquitto: is any code lost, and what does the line cost?"""

import asyncio
import os
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from line.driver import LINE, Request
from line.net.processes.launch import launch_line
from line.net.transport.access import Access
from line.plan.reader import read_plan
from tools.bench.rig import Figure, broker, cpu_seconds, line_text, megabytes

_POSTS, _SECONDS, _CLOCK = 50, 600, 20


class Run(NamedTuple):
    sent: int
    decoded: int
    silences: int
    hazards: int
    line_cpu: float
    """As a share of one core."""
    line_megabytes: float


async def run(access: Access, posts: int, seconds: float) -> Run:
    """Every tenth post starts a train each way, and the ends go on sending one every 40 s."""
    plan, heard = read_plan(line_text(posts)), Counter[str]()
    async with launch_line(plan, access, embedded=False, clock=_CLOCK, robots=plan.names) as live:
        assert live.supervisor is not None
        await asyncio.sleep(3)
        live.listeners.append(lambda event: heard.update([event.kind]))
        pid, start, number = live.supervisor.pid(LINE), time.monotonic(), 0
        before = cpu_seconds(pid)
        while (left := start + seconds - time.monotonic()) > 0:
            for place in range(0, posts, 10) if not number else (0,):
                for d, origin in ((1, plan.names[place]), (2, plan.names[-1 - place])):
                    words = (
                        "train",
                        str(number := number + 1),
                        "from",
                        origin,
                        "direction",
                        str(d),
                    )
                    await live.send([Request(LINE, words)])
            await asyncio.sleep(min(left, 40))
        share = (cpu_seconds(pid) - before) / seconds
        await live.send([Request(name, ("manual",)) for name in plan.names])
        await live.settle()
        return Run(
            heard["sent"] // 3,
            heard["decoded"],
            heard["health"],
            live.hazard_count(),
            share,
            megabytes(pid),
        )


def _stolen_seconds() -> float:
    """Processor time that a virtual machine's host has kept from it."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def measure(share: float) -> Iterator[Figure | str]:
    stolen = _stolen_seconds()
    with broker("Mosquitto") as access:
        done = asyncio.run(run(access, _POSTS, _SECONDS * share))
    what = f"Codes heard, of those sent: {_POSTS} posts, {_SECONDS * share / 60:g} min"
    yield Figure(what, done.decoded, done.sent, "codes", least=1)
    yield (
        f"  {done.hazards} hazards, {done.silences} changes of health; the line took "
        f"{done.line_cpu:.0%} of a core and {done.line_megabytes:.0f} MB; "
        f"the host withheld {_stolen_seconds() - stolen:.0f} s of processor time"
    )
