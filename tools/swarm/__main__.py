"""python -m tools.swarm RUNS [OPTIONS]. The options are in docs/swarm.md."""

import argparse
import asyncio
import gc
import os
import sys
import time
from collections import Counter
from collections.abc import Callable
from functools import partial
from multiprocessing import Pool
from pathlib import Path

from tools.swarm.case import Case
from tools.swarm.checks import Trouble
from tools.swarm.features import draw
from tools.swarm.large import draw_large
from tools.swarm.layouts import draw_layout, trial_of
from tools.swarm.networks import draw_network
from tools.swarm.shrink import shrink
from tools.swarm.trial import Trial

Draw = Callable[[int], Case]


def try_seed(seed: int, draw: Draw = draw) -> tuple[int, list[Trouble]]:
    return seed, asyncio.run(trial_of(draw(seed)).run())


async def write_drill(seed: int, kind: str, folder: Path, draw: Draw = draw) -> Path:
    trial = trial_of(await shrink(draw(seed), kind))
    troubles = await trial.run()
    return _write(folder / f"{kind}-{seed}.drill", trial, troubles)


def _write(path: Path, trial: Trial, troubles: list[Trouble]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.with_suffix(".toml").write_text(trial.case.line_file(), "utf-8")
    head = [f"# {troubles[0].kind}: {troubles[0].text}", f"# Run with --seed {trial.case.seed}."]
    rows = [*head, f"line {path.stem}.toml", *trial.drill, *trial.expectations(), ""]
    path.write_text("\n".join(rows), "utf-8")
    return path


def _shrunk(job: tuple[int, str, Path, Draw]) -> Path:
    return asyncio.run(write_drill(*job))


def main() -> int:
    parser = argparse.ArgumentParser(description="Robots on random lines, with random features.")
    parser.add_argument("runs", type=int)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--out", type=Path, help="shrink failures, and write them here as drills")
    parser.add_argument("--most", type=int, default=10, help="how many failures to shrink")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    for flag, how, said in (
        ("--networks", draw_network, "draw networks with cabins"),
        ("--large", draw_large, "draw networks of large stations"),
        ("--layouts", draw_layout, "draw model railways, whose trains only sensors tell of"),
    ):
        parser.add_argument(
            flag, action="store_const", dest="draw", const=how, default=draw, help=said
        )
    given = parser.parse_args()
    start, failed = time.perf_counter(), []
    # Runs leave little in cycles, and the collector would go over every compiled circuit.
    with Pool(given.jobs, gc.set_threshold, (200_000, 50, 50)) as pool:
        seeds = range(given.first, given.first + given.runs)
        for seed, troubles in pool.imap(partial(try_seed, draw=given.draw), seeds, 10):
            if troubles:
                failed.append((seed, troubles[0].kind, given.out, given.draw))
                top = given.draw(seed).top if given.draw in (draw, draw_layout) else {}
                about = (top[key] for key in ("track", "system") if key in top)
                print(seed, *about, *troubles[0], sep=": ", flush=True)
        kinds = dict(Counter(kind for _, kind, *_ in failed))
        seconds = time.perf_counter() - start
        print(f"{len(failed)} of {given.runs} runs ended badly, in {seconds:.0f} s", kinds or "")
        for path in pool.imap(_shrunk, failed[: given.most] if given.out else ()):
            print(path, flush=True)
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
