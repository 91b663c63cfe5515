"""Trains that are moved by hand, as on a model, so that a drill can fix the order of events."""

from line.plan.model import Plan
from line.plan.track import Stand
from line.world.marks import JUST_BEYOND
from line.world.train import Train
from post.apparatus.design import Site

LENGTH_M = 10.0
PLACES = ("past", "over", "into")


def destination(plan: Plan, train: Train, stand: Stand, how: str) -> float | str:
    """Where the train's head is to be put, or why it cannot be."""
    spec, clear = plan.specs[stand.post], train.length + 2 * JUST_BEYOND
    if how == "past":
        last = not spec.departs(train.direction)
        return stand.treadles[Site.BEYOND_SIGNAL] + clear + 2 * last
    if not (spec.has_siding or (spec.has_loop and how == "into")):
        return "it has no such place"
    return stand.treadles[Site.BEFORE_POINTS] + clear if how == "over" else stand.signal
