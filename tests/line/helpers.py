"""Small lines and drills, written in the test that uses them."""

import json
from pathlib import Path

import pytest

from line.drill.drill import read_steps
from line.drill.runner import Runner
from line.driver import Request
from line.plan.reader import read_plan
from line.sim.simulation import Simulation
from post.systems import SYSTEMS

DATA = Path(__file__).parent.parent / "data"
WIRED = ("bmu-coded", "bmu-vibrated", "blu", "blus")
"""The systems that fall back on the telephone."""
BY_BOOK = ("telephone", "belgian-interlocked")
"""Those that ask for every train by telephone."""


def on_every(*systems, track=None, fitted=None):
    """Runs a test with `top` as each of these systems, or of all, on each track that it has."""
    tops = [
        {"system": name, "track": each}
        for name in systems or SYSTEMS
        for each in SYSTEMS[name].formulas
        if track in (None, each) and fitted in (None, *SYSTEMS[name].fittings)
    ]
    return pytest.mark.parametrize("top", tops, ids=lambda top: "-".join(top.values()))


def line_text(*posts, trains=(), **top):
    """Each post is its km or a dict of its keys. They are named A, B, C and so on."""

    def keys(table):
        return [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in table.items()]

    lines = keys({"track": "double", "system": "bmu-coded", **top})
    for place, post in enumerate(posts or (0, 4, 8)):
        table = post if isinstance(post, dict) else {"km": post}
        lines += ["[[post]]", *keys({"name": chr(ord("A") + place), **table})]
    for train in trains:
        lines += ["[[train]]", *keys(train)]
    return "\n".join(lines) + "\n"


def make_plan(*posts, **top):
    return read_plan(line_text(*posts, **top))


class Bench:
    """A simulated line that takes statements and remembers every event."""

    def __init__(self, plan, **options):
        self.plan = plan
        self.sim = Simulation(plan, **options)
        self.runner = Runner(self.sim)
        self.events = []
        self.sim.listeners.append(self.events.append)

    async def do(self, *texts):
        """Raises Failed at the first statement that is not borne out."""
        for step in read_steps(self.plan, list(texts), [""] * len(texts)):
            await self.runner.carry_out(step)

    def told(self, kind):
        return [event.text for event in self.events if event.kind == kind]

    def times(self, text, source=""):
        """When the line, or that post, told of something that begins with this text."""
        return [e.time for e in self.events if e.source == source and e.text.startswith(text)]

    def trains_that(self, what):
        """In order, the trains of which the line has said this: "has left A"."""
        return [text.split()[1] for text in self.told("train") if text.endswith(what)]

    async def refusal(self, action):
        """Why a post refuses this action, whose neighbours go by their sides."""
        post, *words = action.split()
        (outcome,) = await self.sim.send([Request(post, tuple(words))])
        assert outcome.status == "refused", outcome.text
        return outcome.text

    @property
    def mishaps(self):
        kinds = ("hazard", "overrun", "breach", "mistake")
        return [text for kind in kinds for text in self.told(kind)]

    @property
    def hazards(self):
        return [(hazard.kind, *hazard.trains) for hazard in self.sim.world().hazards]
