"""Makes tests/data/formats/traffic-1: what the release stored in mid-traffic, on every system.

This script runs on the release's code, not today's: `python -m tools.released --stores`. It works
each line, and keeps every process's store whenever a train is first seen in some situation. Then
the release resumes from those stores, which tells when and where each train should arrive.
"""

import asyncio
import lzma
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

import msgspec

# By name, since the type checker would hold these against today's code.
read_plan = import_module("line.plan.reader").read_plan
read_steps = import_module("line.drill.drill").read_steps
Runner = import_module("line.drill.runner").Runner
Simulation = import_module("line.sim.simulation").Simulation
SYSTEMS = import_module("post.systems").SYSTEMS

CLOCK = 10
LONGEST_S = 3 * 3600
SHOWN = ("stage", "direction", "km", "length", "kmh", "at", "past", "wrong_line", "at_sight")
TRAFFIC = (
    "train 1 from A speed 60 goods {siding}",
    "train 3 from A stops B",
    "train 5 from A length 120",
    "train 2 from E",
    "train 4 from E stops B",
)
WRONG_LINE = (
    "train 1 from A",
    "A phone B CCV 1",
    "B answer CCVZ",
    "A phone B A 1",
    "B answer B",
    "A wrong-line 1 1",
    "wait until train 1 past A",
    "A phone B C 1",
    "B answer CZ",
    "auto all",
)


def line_file(system: str, track: str) -> str:
    kinds = {"B": 'kind = "station"\n' * (system != "mors")}
    kinds["C"] = "temporary = true\n" * ("temporary" in SYSTEMS[system].fittings)
    posts = zip("ABCDE", (0, 3, 6.5, 9, 12), strict=True)
    return f'name = "{system}-{track}"\ntrack = "{track}"\nsystem = "{system}"\n' + "".join(
        f'\n[[post]]\nname = "{name}"\nkm = {km}\n{kinds.get(name, "")}' for name, km in posts
    )


def runs(plan: Any) -> Iterator[tuple[tuple[str, ...], tuple[str, ...]]]:
    """The statements that start each run, and those that let its trains get home."""
    siding = "siding B" if plan.specs[1].has_siding else ""
    yield ("auto all", *(each.format(siding=siding) for each in TRAFFIC)), ()
    yield ("auto all", "train 1 from A", "train 3 from A", "fault train 1 divides"), ("repair all",)
    if plan.posts[2].temporary:
        yield ("auto all", "C switch-out", "train 1 from A", "train 2 from E"), ()
    faults = {"mors": "B signal 1 dead", "telephone": "telephone B/C cut"}
    fault = faults.get(plan.system, "wire B/C cut")
    yield ("auto all", f"fault {fault}", "train 1 from A", "train 3 from A"), ("repair all",)
    if plan.system == "telephone":
        yield ("auto all", "train 9 from A works 5min"), ()
    if not plan.single and plan.apparatus(0).design.telephone:
        yield WRONG_LINE, ()


def situations(world: Any, now: int) -> set[str]:
    found = set()
    for train in world.traffic.trains.values():
        view, running = world.train(train.number, now), train.stage == "running"
        left = view.past != ""
        closed = not world.lineside.in_service(2, train.direction)
        holds = {
            "in a section": running and left and view.kmh > 50 and not train.place,
            "on a treadle": running and left and train.on,
            "in two sections": len(train.gaps) > 1,
            "at a signal": running and left and view.at and not view.kmh,
            "dwelling": train.stage == "dwelling" and not train.plan.works,
            "in a yard": train.stage == "yard" and not left,
            "in a loop": train.stage == "yard" and left and world.plan.single,
            "turning into a siding": running and train.aside and train.gaps,
            "drawing up in a siding": running and train.aside and not train.gaps,
            "in a siding": train.stage == "siding",
            "on the wrong line": running and left and train.wrong_line and view.kmh,
            "at the end of the wrong line": train.wrong_line and view.at,
            "going to work": running and left and train.plan.works and not train.returning,
            "at work": train.stage == "dwelling" and train.plan.works,
            "returning": train.returning and view.kmh,
            "at sight": running and left and train.at_sight and view.kmh,
            "divided": train.stage == "wagons",
            "through a closed post": closed and abs(view.km - 6.5) < 0.3 and view.kmh,
        }
        found |= {name for name, held in holds.items() if held}
    return found


async def do(sim: Any, texts: tuple[str, ...]) -> None:
    runner = Runner(sim)
    for step in read_steps(sim.plan, list(texts), list(texts)):
        await runner.carry_out(step)
    runner.close()


def under_way(sim: Any) -> list[Any]:
    return [train for train in sim.world().trains if train.stage != "arrived"]


async def resume(working: Any, stores: dict[str, bytes], then: tuple[str, ...]) -> Any:
    """What the release shows as it resumes, and each arrival. None if a train is not brought in."""
    sim, arrivals = Simulation(working.plan, clock=CLOCK), {}
    network = sim.network()
    network.boxes[:] = working.boxes  # a restart takes the books from these, and replaces them
    for name, body in stores.items():
        network._processes[name].disk = body
        network._restart(name)
    trains = {t.number: {k: getattr(t, k) for k in SHOWN} for t in under_way(sim)}
    for train in working.world.view(working.now).trains:
        assert train.stage == "arrived" or abs(train.km - trains[train.number]["km"]) < 0.01
    shown = {name: sim.post(name).indications for name in sim.plan.names}

    def note(event: Any) -> None:
        if event.kind == "arrival":
            words = event.text.split()
            arrivals[words[1]] = {"post": words[-1], "time": round(event.time, 1)}

    sim.listeners.append(note)
    await sim.pause(3 * CLOCK)
    await do(sim, then)
    await sim.until(lambda: not network.world.traffic.trains, LONGEST_S)
    home = not under_way(sim) and not sim.hazard_count()
    return {"trains": trains, "indications": shown, "arrivals": arrivals} if home else None


async def moments(plan: Any) -> list[dict[str, Any]]:
    kept, seen = [], set[str]()
    for start, then in runs(plan):
        sim = Simulation(plan, clock=CLOCK)
        network, last, failed = sim.network(), b"", set[str]()
        await do(sim, start)
        end = network.now + 3600_000 // CLOCK
        while network.world.traffic.trains and network.step(end):
            stores = {name: process.disk for name, process in network._processes.items()}
            if network.deadline <= network.now or stores[""] == last:
                continue
            # Only when the line has just saved does its store hold what it shows.
            fresh, last = last and network.quiet, stores[""]
            new = situations(network.world, network.now) - seen if fresh else set()
            if new and (resumed := await resume(network, stores, then)):
                moment = {"situations": sorted(new), "then": then}
                books = {n: [*map(msgspec.msgpack.encode, await sim.books(n))] for n in plan.names}
                stored = {"stores": stores, "books": books}
                kept.append(moment | stored | resumed)
                seen |= new
            failed |= new
        if failed - seen:
            print(f"{plan.name}: the release cannot resume from {sorted(failed - seen)}")
    print(f"{plan.name}: {len(kept)} moments: {', '.join(sorted(seen))}")
    return kept


def main(folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for name, system in SYSTEMS.items():
        for track in system.formulas:
            plan = read_plan(text := line_file(name, track))
            found = asyncio.run(moments(plan))
            whole = msgspec.msgpack.encode({"fingerprint": plan.fingerprint, "moments": found})
            (folder / f"{plan.name}.toml").write_text(text, encoding="utf-8")
            (folder / f"{plan.name}.msgpack.xz").write_bytes(lzma.compress(whole))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
