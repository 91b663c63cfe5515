"""Makes a network's samples for tests/data/formats: stores in mid-traffic, and recordings.

`python -m tools.released --networks FOLDER` runs it on today's code, when a release fixes the
format. Each store is kept when a train is first seen in some situation.
"""

import asyncio
import lzma
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import msgspec
from msgspec import Struct

from line import bundled
from line.driver import LINE, Request
from line.plan.model import Plan
from line.plan.reader import load_plan
from line.record.recorder import recording
from line.record.tape import Tape
from line.sim.simulation import Simulation
from line.state import state_of
from line.world.timetable import Service
from line.world.views import TrainView
from post.signaller.books import Entry

NETWORKS = ("junction", "crossing-station", "through-station")
CLOCK = 10
SERVICE = Service(150.0, 4)
_LOOK_EVERY_S, _LONGEST_S = 3, 3 * 3600


class Moment(Struct):
    situations: list[str]
    stores: dict[str, bytes]
    """By post, and the line's under no name."""
    books: dict[str, list[Entry]]
    indications: dict[str, dict[str, str]]
    trains: list[TrainView]


class Stored(Struct):
    fingerprint: str
    moments: list[Moment]
    arrived: int
    """How many trains had arrived in the end."""


def situations(line: Simulation) -> Iterator[str]:
    for train in line.world().trains:
        if (where := train.network) and where.spans and train.stage != "arrived":
            place = "partly in" if where.line else "in"
            yield f"{'moving' if train.kmh else train.stage + ' still'}, {place} a station"
    for view in filter(None, map(line.post, line.plan.names)):
        yield from ("on a route" for each in view.movements if each.on)
        yield from ("given a route" for each in view.movements if each.given)
        yield from ("held at a signal" for each in view.movements if each.standing)
        yield from ("points moving" for word in view.indications.values() if word == "moving")
        yield from ("a call open" for each in view.lines if each.calls)


async def _moment(line: Simulation, news: list[str]) -> Moment:
    network, state = line.network(), state_of(line)
    return Moment(
        news,
        {name: network.stored(name) for name in (LINE, *line.plan.names)},
        {name: await line.books(name) for name in line.plan.names},
        {name: post.indications for name, post in state.posts.items()},
        [train for train in state.trains if train.stage not in ("arrived", "booked")],
    )


async def work(plan: Plan, record: Path) -> Stored:
    line, seen, moments = Simulation(plan, clock=CLOCK, service=SERVICE), set[str](), []
    line.network()
    with closing(Tape(record)) as tape, recording(line, tape, print):
        await line.send([Request(name, ("auto",)) for name in plan.names])
        for _ in range(_LONGEST_S // _LOOK_EVERY_S):
            await line.pause(_LOOK_EVERY_S)
            if news := sorted(set(situations(line)) - seen):
                seen.update(news)
                moments.append(await _moment(line, news))
            if line.world().arrived == SERVICE.most:
                break
    return Stored(plan.fingerprint, moments, line.world().arrived)


def write(folder: Path, names: tuple[str, ...] = NETWORKS) -> None:
    """For each network: NAME.toml, NAME.msgpack.xz and NAME.rec."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in names:
        (file := folder / f"{name}.toml").write_bytes(bundled.LINES.find(name).read_bytes())
        stored = asyncio.run(work(load_plan(file), file.with_suffix(".rec")))
        file.with_suffix(".msgpack.xz").write_bytes(lzma.compress(msgspec.msgpack.encode(stored)))


def read(file: Path) -> Stored:
    """Those of this network file."""
    packed = file.with_suffix(".msgpack.xz").read_bytes()
    return msgspec.msgpack.decode(lzma.decompress(packed), type=Stored)
