"""Trains that are moved by hand, as on a model, so that a drill can fix the order of events."""

from typing import TYPE_CHECKING

from line.plan.model import Plan
from line.plan.track import Stand
from line.track.graph import JUST_BEYOND, What
from line.world.trains.path import Path, Step
from line.world.trains.train import Train
from post.apparatus.design import Site
from post.phrases import NOTHING, Phrase, phrase

if TYPE_CHECKING:
    from line.world.trains.traffic import Traffic

LENGTH_M = 10.0
PLACES = ("past", "over", "into")


def push(traffic: "Traffic", train: Train, post: int, how: str) -> Phrase:
    """Move it in no time. If something stops it short, says what."""
    plan, d = traffic.plan, train.direction
    end = _destination(plan, train, traffic.graph.stands[post, d], how)
    if end is None:
        return phrase("it has no such place")
    if end <= train.s:
        return phrase("it is beyond there already")
    aside = how == "into" and plan.specs[post].has_siding
    if aside and not traffic.lineside.shows(post, "siding", d):
        return phrase("the points are set for the main line")
    if aside:
        _lift_into_siding(traffic, train, post)
    while train.stage != "arrived" and (mark := train.path.next_mark()).head <= end:
        free = traffic.lineside.is_open(mark.post, "signal", d) or traffic.driving.order(train)
        if mark.what is What.SIGNAL and not (free or train.overruns):
            return phrase("the signal of {post} is closed", post=plan.names[mark.post])
        train.stage, train.s, train.t, train.aside = "running", mark.head, traffic.time, aside
        traffic.passing.meet(train)
    if train.stage != "arrived":
        train.s, train.aside = end, aside
        struck = traffic.watch.struck(train, traffic.time)
        # In a section, such trains are the prover's points, and only the block rule is judged.
        if struck and struck in traffic.roads.with_it(train):
            traffic.collide(train, struck)
        elif how == "into":
            traffic.stop(train, booked=False)
    return NOTHING


def _lift_into_siding(traffic: "Traffic", train: Train, post: int) -> None:
    """One that was put over the treadle has its head just past the points, on the main line."""
    steps = train.path.steps
    for place, (leg, _) in enumerate(steps[:-1]):
        points = leg.points
        if points and points[:2] == ("siding", post) and steps[place + 1].leg is leg.onward:
            road = traffic.roads.emptiest(points.reversed.rail)
            steps = [*steps[: place + 1], Step(points.reversed, road)]
            train.path = Path(steps, train.length, train.s)
            traffic.roads.enter(train, points.reversed.rail, road)
            return


def _destination(plan: Plan, train: Train, stand: Stand, how: str) -> float | None:
    """Where the train's head is to be put, or None if the post has no such place."""
    spec, clear = plan.specs[stand.post], train.length + 2 * JUST_BEYOND
    if how == "past":
        last = not spec.departs(train.direction)
        return stand.treadles[Site.BEYOND_SIGNAL] + clear + 2 * last
    if not (spec.has_siding or (spec.has_loop and how == "into")):
        return None
    return stand.treadles[Site.BEFORE_POINTS] + clear if how == "over" else stand.signal
