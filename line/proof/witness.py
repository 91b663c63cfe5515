"""A hazard as a story and a drill. The drill is run before anyone is shown it."""

import asyncio
import re
from collections.abc import Collection, Iterator
from itertools import chain, pairwise
from pathlib import Path
from random import Random
from typing import NamedTuple

from line.drill.drill import read_steps
from line.drill.runner import Failed, Runner
from line.plan.model import Plan, slug
from line.plan.writer import line_file
from line.proof.model import Failure, Model, Move
from line.proof.probe import PHASES_MS
from line.proof.story import Scene, Teller
from line.sim.simulation import Simulation
from line.wholefile import explained, write_whole
from post.phrases import phrase
from post.telegraph.signals import BETWEEN_CODES_MS
from post.words import quoted

_RETIMINGS = 60


class Witness(NamedTuple):
    plan: Plan
    kind: str
    story: tuple[str, ...]
    drill: tuple[str, ...]
    """Its statements and comments, but for the line's name."""
    confirmed: bool
    """The drill passes on the simulator."""

    def write(self, folder: Path, name: str, taken: Collection[Path | None] = ()) -> Path:
        """Beside a file for its line, so that the folder can be passed on whole."""
        plain = slug(re.sub(r"[^\w]+", "-", name).strip("-"))
        while folder / f"{plain}.drill" in taken:
            plain += "-too"
        line, drill = f"line-{self.plan.fingerprint[:8]}.toml", folder / f"{plain}.drill"
        head = (
            f"# {' '.join(name.split())}: a {self.kind} hazard.",
            "format 1",
            f"line {line}",
            "",
        )
        with explained(folder, phrase("Choose another --out.")):
            folder.mkdir(parents=True, exist_ok=True)
            write_whole(folder / line, line_file(self.plan).encode())
            write_whole(drill, "\n".join((*head, *self.drill, "")).encode())
        return drill


def witness(model: Model, failure: Failure | None, path: tuple[Move, ...]) -> Witness:
    teller, plan = Teller(model, failure), model.stretch.plan
    scenes, opening = list(teller.tell(path)), list(teller.opening())
    assert path[-1].train is not None
    names = plan.names[model.stretch.posts[0] : model.stretch.posts[-1] + 1]
    holding = [f"fault wire {quoted('/'.join(pair))} hold" for pair in pairwise(names)]
    plain = (*opening, *_statements(scenes, wires=False))
    held = (*opening, *holding, *_statements(scenes, wires=True))
    # Most hazards need no code to be late, and read better without.
    drills = chain((plain, held, _spaced(held)), _retimed(held) if failure else ())
    passing = next((each for each in drills if asyncio.run(_passes(plan, each))), None)
    story = tuple(scene.text for scene in scenes)
    return Witness(plan, path[-1].train.hazard, story, passing or held, passing is not None)


def _spaced(drill: tuple[str, ...]) -> tuple[str, ...]:
    """With a silence before each step, so that a holding wire never takes two codes for one."""
    pause = f"wait {BETWEEN_CODES_MS}ms"
    return tuple(each for text in drill for each in ((pause, text) if text[0] == "#" else (text,)))


def _retimed(drill: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    """With each code held back a little, to meet a cycling receiver at another phase."""
    random = Random(0)
    for _ in range(_RETIMINGS):
        lines: list[str] = []
        for text in drill:
            failed = any(t.startswith("# A fault came") for t in lines)
            if failed and text.startswith("deliver "):
                lines.append(f"wait {random.choice(PHASES_MS[1:])}ms")
            lines.append(text)
        yield tuple(lines)


def _statements(scenes: list[Scene], wires: bool) -> list[str]:
    lines = []
    for place, scene in enumerate(scenes):
        if place == max(at for at, each in enumerate(scenes) if each.text.startswith("Train ")):
            lines.append("expect safe")
        lines += [f"# {scene.text}", *scene.statements, *(scene.wires if wires else ())]
    return [*lines, "expect hazard"]


async def _passes(plan: Plan, drill: tuple[str, ...]) -> bool:
    try:
        await Runner(Simulation(plan)).run(read_steps(plan, list(drill), [""] * len(drill)))
    except Failed:
        return False
    return True
