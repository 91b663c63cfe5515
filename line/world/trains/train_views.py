"""Trains as watchers see them."""

import math

from msgspec.structs import replace

from line.plan.model import Plan, TrainPlan
from line.world.trains.train import Train
from line.world.views import TrainView, Whereabouts


def train_view(plan: Plan, train: Train, time: float) -> TrainView:
    train = train.trip or train
    position, speed = train.at(time)
    first, last = (plan.posts[0], plan.posts[-1])[:: 1 if train.direction == 1 else -1]
    standing = train.stabled or train.place == "standing"
    leg, road = next(
        (s for s in train.path.steps if position <= s.leg.end + 1), train.path.steps[-1]
    )
    return TrainView(
        train.number,
        train.direction,
        train.stage,
        round(first.km + math.copysign(1, last.km - first.km) * position / 1000, 4),
        train.length,
        round(speed * 3.6, 1),
        train.plan.origin,
        plan.names[train.next_post] if standing else "",
        "" if train.past is None else plan.names[train.past],
        train.wrong_line,
        train.at_sight,
        train.cab,
        road + 1 if leg.rail.kind in ("loop", "siding") else 0,
    )


def booked_view(plan: Plan, train: TrainPlan) -> TrainView:
    km = plan.posts[plan.index(train.origin)].km
    view = TrainView(train.number, train.direction, "booked", km, train.length, 0, train.origin)
    return replace(view, network=Whereabouts(train.to)) if plan.lines else view
