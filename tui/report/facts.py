"""What a report tells, gathered from a recording in one pass."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from line.record.recording import Recording
from line.sentences import identified
from line.trace import Exchange, Traces
from line.world.events import REPAIR
from line.world.views import WorldView
from post.events import REPAIRED
from post.views import Event

Point = tuple[float, float]
"""A time and a kilometre."""


@dataclass
class Run:
    number: str
    direction: int
    points: list[Point] = field(default_factory=list)
    arrived: bool = False


@dataclass
class Facts:
    start: float
    end: float
    runs: list[Run]
    exchanges: list[Exchange]
    events: dict[str, list[Event]]
    """By kind."""
    hazards: list[tuple[Event, float | None]]
    """Each with the kilometre at which it came about, if that is known."""


def gather(recording: Recording) -> Facts:
    world = recording.moments[0].what
    assert isinstance(world, WorldView)
    facts = Facts(world.time, world.time, [], [], defaultdict(list), [])
    traces, running = Traces(recording.plan), dict[str, Run]()
    for _, what in recording.moments:
        if isinstance(what, Event):
            traces.hear(what, world)
            facts.events[what.kind].append(what)
        elif isinstance(what, WorldView):
            world = what
            _follow(world, running, facts.runs)
        if isinstance(what, Event | WorldView):
            facts.end = max(facts.end, what.time)
    # A wire that runs through a post is traced on each side of it, but is told once.
    once = {(e.time, e.sender, e.receiver, e.towards): e for w in traces.wires.values() for e in w}
    facts.exchanges = sorted(once.values(), key=lambda each: each.time)
    names = recording.plan.names
    facts.hazards = [
        (each, _place(identified(each, names), facts.runs)) for each in facts.events["hazard"]
    ]
    return facts


def is_repair(fault: Event, names: Sequence[str]) -> bool:
    return identified(fault, names).id in (REPAIR.id, REPAIRED.id)


def _follow(world: WorldView, running: dict[str, Run], runs: list[Run]) -> None:
    for train in world.trains:
        if train.number not in running and train.stage not in ("booked", "arrived"):
            running[train.number] = Run(train.number, train.direction)
            runs.append(running[train.number])
        if run := running.get(train.number):
            if [km for _, km in run.points[-2:]] == [train.km] * 2:
                run.points.pop()
            run.points.append((world.time, train.km))
            if train.stage == "arrived":
                running.pop(train.number).arrived = True
    for number in running.keys() - {train.number for train in world.trains}:
        del running[number]


def _place(hazard: Event, runs: list[Run]) -> float | None:
    """Where the second of the trains that it names then was."""
    second = hazard.args.get("other")
    named = (r for r in runs if r.number == second and r.points[0][0] <= hazard.time + 60)
    points = [point for run in named for point in run.points]
    return min(points, key=lambda point: abs(point[0] - hazard.time))[1] if points else None
