"""A model train's stand-in in a station. `line.world.trains.real` tells how such a one moves."""

import math
from collections.abc import Iterator

from line.track.graph import JUST_BEYOND
from line.world.network.journey import Journey, Visit
from line.world.trains.path import REACHED
from line.world.trains.real import drawn_up_to
from post.station.layout import Rail


def follow(journey: Journey, target: float, marks: list[float]) -> bool:
    """Move it to the first of its visits' `marks` or its lines' at most. Says whether it moved."""
    portions, before = journey.portions, journey.s
    sensed = max([journey.sensed, *(each.train.sensed - each.offset for each in portions)])
    unproved = [drawn_up_to(each.traffic, each.train) - each.offset for each in portions]
    unproved += [_first_proof(visit) - JUST_BEYOND for visit in journey.visits]
    goal = sensed if sensed > before + REACHED else min(target, *unproved)
    marks = [*marks, *(each.train.path.next_mark().head - each.offset for each in portions)]
    journey.s = max(before, min(goal, *marks))
    journey.halt()
    return journey.s > before


def _first_proof(visit: Visit) -> float:
    """Where it would next work a treadle, or pass a signal or points."""
    rail, begin = visit.rails[-1]
    tails = (
        at + visit.journey.length + JUST_BEYOND
        for marks in (visit.on, visit.pressed)
        for _, at in marks
    )
    heads = (begin + along for along, _ in visit.yard.treadles.get((rail, visit.way), ()))
    node = rail.end(visit.way)
    ends = not visit.leaving and (node.is_danger or bool(node.signal(visit.way, visit.shunting)))
    return min(
        [
            math.inf,
            *tails,
            *(at for at in heads if at > visit.done),
            *[visit.end + JUST_BEYOND] * ends,
        ]
    )


def place_of(visit: Visit, treadle: str) -> float:
    """Where a treadle is before it, along the blades and no further than its next route's end."""
    for rail, begin in _ahead(visit):
        for along, name in visit.yard.treadles.get((rail, visit.way), ()):
            if name == treadle and begin + along > visit.journey.s:
                return begin + along
    return math.inf


def _ahead(visit: Visit) -> Iterator[tuple[Rail, float]]:
    yield from visit.rails
    begin, signals = visit.end, 0
    for rail in (
        ()
        if visit.leaving
        else visit.yard.by_the_blades(visit.rails[-1][0].end(visit.way), visit.way)
    ):
        signals += bool(rail.end(-visit.way).signal(visit.way, visit.shunting))
        if signals > 1:
            return
        yield rail, begin
        begin += rail.length
