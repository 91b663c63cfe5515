"""Drills that set two incompatible routes together. Each is run before it is written."""

import asyncio
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from line.drill.drill import read_steps
from line.drill.runner import Failed, Runner
from line.locking.findings import Together
from line.plan.model import Plan, slug
from line.plan.writer import line_file
from line.sim.simulation import Simulation
from line.wholefile import explained, write_whole
from post.phrases import phrase
from post.station.station import Station
from post.words import fold, quoted


def statements(station: Station, found: Together) -> list[str]:
    """The pulls, as a drill has them."""
    cabin, rows = quoted(station.cabin_name), []
    for name, pulled in found.pulls:
        lever = station.levers[name]
        if lever.job in ("route", "slot") and not pulled:
            rows.append(f"{cabin} unseal {quoted(name)}")
        spelt = f"lever {lever.number}" if fold(name) == "lever" else quoted(name)
        rows.append(f"{cabin} {'pull' if pulled else 'restore'} {spelt}")
    return rows


def drill_of(plan: Plan, station: Station, found: Together) -> list[str]:
    """The locks are not all that holds a lever: a signal's may wait for a line's block."""
    rows = statements(station, found)
    done = asyncio.run(_how_many_pass(plan, rows))
    if done == len(rows):
        return [*rows, *_expectations(station, found)]
    held = "# The locks allow the rest too, but here something else, such as the block, does not."
    return [*rows[:done], held, f"refused {rows[done]}", *(f"# {row}" for row in rows[done + 1 :])]


def write_drills(
    plan: Plan, faults: Iterable[tuple[Station, Together]], folder: Path
) -> list[Path]:
    """Beside a file for the network, so that the folder can be passed on whole."""
    network, paths = f"line-{plan.fingerprint[:8]}.toml", list[Path]()
    for station, found in faults:
        name = slug(
            re.sub(r"\W+", "-", f"{station.name} {found.one} with {found.other}").strip("-")
        )
        while (path := folder / f"{name}.drill") in paths:
            name += "-too"
        title = f"# {station.name}: routes {found.one} and {found.other} are set together."
        rows = (title, "format 1", f"line {network}", "", *drill_of(plan, station, found), "")
        with explained(folder, phrase("Choose another --drills.")):
            if not paths:
                folder.mkdir(parents=True, exist_ok=True)
                write_whole(folder / network, line_file(plan).encode())
            write_whole(path, "\n".join(rows).encode())
        paths.append(path)
    return paths


def _expectations(station: Station, found: Together) -> Iterator[str]:
    cabin, pulled = quoted(station.cabin_name), dict(found.pulls)
    for name in (found.one, found.other):
        route = station.routes[name]
        if pulled.get(route.name):
            yield f"expect {cabin} route {quoted(route.name)} locked"
        else:
            yield f"expect {cabin} lever {quoted(route.signal)} reversed"


async def _how_many_pass(plan: Plan, rows: list[str]) -> int:
    runner = Runner(Simulation(plan))
    for done, step in enumerate(read_steps(plan, rows, [""] * len(rows))):
        try:
            await runner.run([step])
        except Failed:
            return done
    return len(rows)
