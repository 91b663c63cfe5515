"""Virtual time: a day of 200 trains, and how that grows with the posts and with the days."""

import asyncio
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from statistics import median

from line.drill.drill import read_steps
from line.drill.runner import Runner
from line.plan.booked import DAY_S
from line.plan.reader import read_plan
from line.sim.simulation import Simulation
from line.world.timetable import Service
from tools.bench.rig import Figure, line_text, megabytes, scratch
from tools.released.__main__ import RELEASE, ROOT, check_out

_TRAINS_A_DAY = 200


async def _days(posts: int, days: int) -> tuple[float, list[float]]:
    """Seconds of the processor, and the memory at the end of each day."""
    start, memory = time.process_time(), []
    plan = read_plan(line_text(posts))
    line = Simulation(plan, service=Service(DAY_S / _TRAINS_A_DAY, _TRAINS_A_DAY * days))
    await Runner(line).run(read_steps(plan, ["auto all"], [""]))
    for _ in range(days):
        await line.pause(DAY_S)
        memory.append(megabytes(os.getpid()))
    await line.until(lambda: line.medium.world.arrived == _TRAINS_A_DAY * days, DAY_S)
    if line.hazard_count() or line.medium.world.arrived != _TRAINS_A_DAY * days:
        raise RuntimeError("the trains did not all arrive safely")
    return time.process_time() - start, memory


def run(posts: int, days: int) -> tuple[float, list[float]]:
    return asyncio.run(_days(posts, days))


def _afresh(posts: int, days: int) -> tuple[float, list[float]]:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(run, posts, days).result()


def _against_the_release(runs: int) -> Figure:
    """In turn, so that the machine's load falls on both alike."""
    command = [sys.executable, "-c", "from tools.bench.virtual import run; print(run(10, 1)[0])"]
    with scratch() as released:
        check_out(released)
        pairs = [
            [float(subprocess.check_output(command, cwd=code)) for code in (ROOT, released)]
            for _ in range(runs)
        ]
    ours, theirs = map(median, zip(*pairs, strict=True))
    return Figure(f"That day, against commit {RELEASE}", ours, theirs, "s", 1)


def measure(share: float) -> Iterator[Figure]:
    day = median(_afresh(10, 1)[0] for _ in range(5 if share == 1 else 1))
    yield Figure("A day of 200 trains on 10 posts", DAY_S, day, "s", least=20_000)
    yield _against_the_release(7 if share == 1 else 1)
    yield Figure("Ten times the posts", _afresh(100, 1)[0], day, "s", 12)
    seconds, memory = _afresh(10, 10)
    yield Figure("Ten times the days", seconds, day, "s", 12)
    yield Figure("Memory after day 10, against day 1", memory[-1], memory[0], "MB")
    # The books in memory and the list of arrivals have their limits, and reach them on day 5.
    yield Figure("Memory after day 10, against day 6", memory[-1], memory[5], "MB", 1.02)
