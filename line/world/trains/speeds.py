"""The speed that a train must keep to where it is, and the lower ones that it must brake for."""

import math
from collections.abc import Sequence

from msgspec import Struct

from line.plan.model import Plan, SpeedLimit
from line.plan.track import BRAKING
from line.track.graph import Graph, Zone
from line.track.limits import zone
from line.track.obstacles import Flag, slow_zone
from line.world.trains.path import REACHED
from line.world.trains.train import Train
from post.spec import DIRECTIONS

AT_SIGHT_KMH = 30


class Pace(Struct, frozen=True):
    limit: float
    brakes_for: float = math.inf
    """Braking for a stop here brings the train down to a lower limit just where that begins."""
    changes_at: float = math.inf
    """Where the head will be when this no longer holds."""


class Speeds:
    def __init__(
        self, plan: Plan, graph: Graph, temporary: list[SpeedLimit], flags: Sequence[Flag] = ()
    ) -> None:
        self._plan, self._graph = plan, graph
        self.impose(temporary, flags)

    def impose(self, temporary: list[SpeedLimit], flags: Sequence[Flag] = ()) -> None:
        """These, besides the line's own."""
        self._zones: dict[int, list[Zone]] = {}
        for way in DIRECTIONS:
            more = filter(None, (zone(self._plan, limit, way) for limit in temporary))
            yellow = (f for f in flags if (f.colour, f.direction) == ("yellow", way))
            slow = (slow_zone(self._plan, flag) for flag in yellow)
            self._zones[way] = sorted([*self._graph.zones[way], *more, *slow])
        self._lowest = min(z.goods_speed for zones in self._zones.values() for z in zones)

    def pace(self, train: Train) -> Pace:
        top = limit = (
            min(train.top_speed, AT_SIGHT_KMH / 3.6) if train.at_sight else train.top_speed
        )
        if top <= self._lowest:
            return Pace(top)
        head, brakes_for, changes_at = train.s + REACHED, math.inf, math.inf
        for begin, end, usual, for_goods, track, whole_train in self._zones[train.direction]:
            if begin >= brakes_for:
                break
            speed, end = for_goods if train.plan.goods else usual, end + train.length * whole_train
            if speed >= top or end <= head or track not in (0, train.rails):
                continue
            if begin <= head:
                limit, changes_at = min(limit, speed), min(changes_at, end)
            else:
                brakes_for = min(brakes_for, begin + speed * speed / (2 * BRAKING))
                changes_at = min(changes_at, begin)
        return Pace(limit, brakes_for, changes_at)
