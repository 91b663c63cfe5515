"""A hazard as a story and a drill. The drill is run before anyone is shown it."""

import asyncio
import re
from collections.abc import Collection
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
from line.proof.story import Episode, Teller
from line.sim.simulation import Simulation
from line.wholefile import explained, write_whole
from post.phrases import Phrase, phrase
from post.telegraph.signals import BETWEEN_CODES_MS
from post.words import quoted

_RETIMINGS = 60


class Witness(NamedTuple):
    """What shows a hazard. The drill is in English, as its statements are."""

    plan: Plan
    kind: str
    story: tuple[Phrase, ...]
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
        article = "an" if self.kind.startswith("u") else "a"
        head = (
            f"# {' '.join(name.split())}: {article} {self.kind} hazard.",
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
    episodes, opening = list(teller.tell(path)), list(teller.opening())
    assert path[-1].train is not None
    names = plan.names[model.stretch.posts[0] : model.stretch.posts[-1] + 1]
    holding = [f"fault wire {quoted('/'.join(pair))} hold" for pair in pairwise(names)]
    held, random = (*opening, *holding), Random(0)
    usual = (*held, *_statements(episodes))
    # Most hazards need no code to be late, and read better without.
    drills = chain(
        [(*opening, *_statements(episodes, wires=False)), usual],
        [(*held, *_statements(episodes, spaced=True))],
        (
            (*held, *_statements(_retimed(episodes, random)))
            for _ in range(_RETIMINGS if failure else 0)
        ),
    )
    passing = next((each for each in drills if asyncio.run(passes(plan, each))), None)
    story = tuple(episode.text for episode in episodes)
    return Witness(plan, path[-1].train.hazard, story, passing or usual, passing is not None)


def _retimed(episodes: list[Episode], random: Random) -> list[Episode]:
    """After the fault, each code is held back a little, to meet a receiver at another phase."""
    retimed, failed = [], False
    for episode in episodes:
        failed |= episode.about == "fault"
        late = failed and episode.about == "delivery"
        wait = (f"wait {random.choice(PHASES_MS[1:])}ms",) if late else ()
        retimed.append(episode._replace(wires=(*wait, *episode.wires)))
    return retimed


def _statements(episodes: list[Episode], *, wires: bool = True, spaced: bool = False) -> list[str]:
    """If `spaced`, a silence precedes each step, so that no wire takes two codes for one."""
    last = max(place for place, each in enumerate(episodes) if each.about == "train")
    lines = []
    for place, episode in enumerate(episodes):
        if place == last:
            lines.append("expect safe")
        if spaced:
            lines.append(f"wait {BETWEEN_CODES_MS}ms")
        lines += [f"# {episode.text}", *episode.statements, *(episode.wires if wires else ())]
    return [*lines, "expect hazard"]


async def passes(plan: Plan, drill: tuple[str, ...]) -> bool:
    try:
        await Runner(Simulation(plan)).run(read_steps(plan, list(drill), [""] * len(drill)))
    except Failed:
        return False
    return True
