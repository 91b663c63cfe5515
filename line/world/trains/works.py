"""Works trains, which go half-way into a section and come back to the post that sent them."""

from msgspec.structs import replace

from line.plan.model import Plan
from line.track.graph import Graph
from line.world.trains.path import Path, Step
from line.world.trains.train import Train
from post.spec import opposite


def is_out(train: Train) -> bool:
    return bool(train.plan.works and train.sections)


def destination(plan: Plan, graph: Graph, train: Train) -> float:
    ahead = graph.stands[train.next_post, train.direction]
    if train.returning:
        return ahead.entry + train.length + 1
    behind = graph.stands[plan.index(train.plan.origin), train.direction]
    return (behind.signal + train.length + ahead.entry) / 2


def turn_back(plan: Plan, graph: Graph, train: Train) -> None:
    """The same metres of the same rails, travelled the other way."""
    way, tail = opposite(train.direction), train.s - train.length
    under = (leg for leg, _ in train.path.steps if leg.begin < train.s and tail < leg.end)
    steps = [Step(graph.legs[leg.rail.name, way]) for leg in under][::-1]
    train.plan, train.direction = replace(train.plan, direction=way), way
    train.s = graph.length - train.s + train.length
    train.path = Path(steps, train.length, train.s)
    train.next_post, train.past = plan.index(train.plan.origin), None
    train.returning, train.place, train.heeds = True, "", []
    train.wrong_line = steps[-1].leg.rail.track not in (0, way)
