"""Speed limits as trains meet them, and the boards that announce them.

The boards follow Notions élémentaires d'exploitation technique, chapter I, on fixed signals for
reduced speed. The limit after a short distant is ours, and has no board.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from line.plan.model import Plan, SpeedLimit
from line.plan.trains import SPEEDS_KMH
from line.track.graph import Zone
from post.spec import DIRECTIONS

_WARNING_M = {False: 300.0, True: 500.0}
"""Before a lasting limit, and before a temporary one."""


class Board(NamedTuple):
    direction: int
    at: float
    """In metres along that direction."""
    kind: Literal["warning", "works", "resume"]
    """A yellow triangle, point down; the board at which works begin; a green one, point up."""
    kmh: float = 0.0
    goods_kmh: float = 0.0
    temporary: bool = False
    """By night it has two lamps."""


def zone(plan: Plan, limit: SpeedLimit, way: int) -> Zone | None:
    """None if it is not for trains of this way."""
    if plan.single and limit.direction not in (0, way):
        return None
    begin, end = _stretch(plan, limit, way)
    track = 0 if plan.single else limit.direction
    return Zone(begin, end, limit.kmh / 3.6, (limit.goods_kmh or limit.kmh) / 3.6, track)


def boards(plan: Plan, limits: Iterable[SpeedLimit]) -> list[Board]:
    found, every = [], list(limits)
    for d in DIRECTIONS:
        here = [(each, *_stretch(plan, each, d)) for each in every if each.direction in (0, d)]
        for limit, begin, end in here:
            warning, temporary = begin - _WARNING_M[limit.temporary], limit.temporary
            found.append(Board(d, warning, "warning", limit.kmh, limit.goods_kmh, temporary))
            found += [Board(d, begin, "works", temporary=True)] * temporary
            ending = [other for other, first, last in here if first < end <= last]
            then = _speeds(other for other, first, last in here if first <= end < last)
            rises = any(new > old for new, old in zip(then, _speeds(ending), strict=True))
            board = Board(d, end, "resume", then[0], then[1] * (then[1] < then[0]), temporary)
            found += [board] * (rises and board not in found)
    return found


def _speeds(limits: Iterable[SpeedLimit]) -> tuple[float, float]:
    """What these allow together: to passenger trains, and to goods trains."""
    every = [SpeedLimit(0, 0, SPEEDS_KMH[1]), *limits]
    return min(each.kmh for each in every), min(each.goods_kmh or each.kmh for each in every)


def _stretch(plan: Plan, limit: SpeedLimit, way: int) -> tuple[float, float]:
    origin = plan.posts[0 if way == 1 else -1].km
    begin, end = sorted(abs(km - origin) * 1000 for km in (limit.start_km, limit.end_km))
    return begin, end
