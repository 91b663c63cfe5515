"""Seeded event traces of every bundled line and drill: python -m tools.traces

The tests compare each with the one pinned in tests/data/traces/. This pins them again, so run it
only for a change of behaviour that is meant, and read the difference that git shows.
"""

import asyncio
from collections.abc import Iterable
from pathlib import Path

from line import bundled
from line.drill.drill import load_drill, read_steps
from line.drill.runner import Runner
from line.plan.reader import load_plan
from line.sim.simulation import Simulation
from line.world.timetable import Service
from post.views import Event

PINNED = Path(__file__).parent.parent / "tests" / "data" / "traces"
NAMES = [
    *(f"line-{name}" for name in bundled.LINES.paths()),
    *(f"drill-{name}" for name in bundled.DRILLS.paths()),
]
_TRAINS, _HEADWAY_S = 4, 150.0


async def trace(name: str) -> str:
    kind, _, which = name.partition("-")
    if kind == "drill":
        drill = load_drill(which)
        line, steps = Simulation(drill.plan), drill.steps
    else:
        plan = load_plan(which)
        line = Simulation(plan, service=Service(_HEADWAY_S, max(_TRAINS, len(plan.trains))))
        steps = tuple(read_steps(plan, ["auto all", "wait 4h"], ["", ""]))
    events: list[Event] = []
    line.listeners.append(events.append)
    await Runner(line).run(steps)
    return "".join(_rows(events, line.plan.start))


def _rows(events: Iterable[Event], start: float) -> Iterable[str]:
    # What is felt follows from what is sent and decoded, and would double the size.
    for event in (each for each in events if each.kind != "felt"):
        yield f"{event.time - start:.2f} {event.source}: {event.text}\n"


if __name__ == "__main__":
    PINNED.mkdir(exist_ok=True)
    for each in NAMES:
        (PINNED / f"{each}.txt").write_text(asyncio.run(trace(each)), "utf-8")
