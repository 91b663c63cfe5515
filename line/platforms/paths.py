"""The routes that a train takes through an empty station, as its driver and the robot choose."""

import math
from collections import deque
from functools import lru_cache
from typing import NamedTuple

from line.world.network.shunting import ENGINE_M
from post.station.layout import Rail
from post.station.masts import Mast
from post.station.routes import Route
from post.station.station import Station
from post.station.ways import platform_on, stopping_place, turning_signal, ways
from post.views import NO_ERRAND, Errand


class Taken(NamedTuple):
    route: Route
    stops_at: float | None = None
    """Metres from its signal, if the train stops on it."""
    calls: bool = False
    turns: bool = False


class Path(NamedTuple):
    start: Mast | None
    """The signal at which it appears, if it starts here."""
    taken: tuple[Taken, ...]

    @property
    def detours(self) -> int:
        return sum(each.turns + bool(each.route.shunt) for each in self.taken)


@lru_cache(maxsize=4096)
def path_of(
    station: Station,
    comes_by: str,
    leaves_by: str,
    length: float,
    tracks: tuple[str, ...],
    calls: bool,
    to_platforms: bool = False,
) -> Path | None:
    """By each of `tracks` in turn. One that is empty is any. None if there is no such way.

    A shunted train stops as soon as it is wholly on its track, unless `to_platforms` is asked.
    """
    track, start = tracks[0], None
    errand = Errand(tracks[not comes_by :]) if tracks[1:] else NO_ERRAND
    able = ways(station, leaves_by, length, errand)
    if comes_by:
        signal = station.homes[comes_by].name
        if track and not (tracks[1:] or able.can_call(signal, track)):
            if not calls:
                return None
            errand = Errand(tracks)
    elif start := next(iter(able.starts(track)), None):
        signal = start.name
    else:
        return None
    calls = calls and bool(comes_by) and not errand.tracks
    track = track if comes_by and not errand.tracks else ""
    taken: list[Taken] = []
    while signal:
        able = ways(station, leaves_by, length, errand)
        if able.turns[signal] == math.inf or len(taken) > len(station.routes) * len(tracks):
            return None
        step = able.choices(signal, calls, track)[0]
        is_short = step.route.track.platform and not platform_on(step.route)
        if to_platforms and is_short and step.then and able.turns[step.then] < math.inf:
            step = step._replace(arrives=False)
        ends = not (step.then or step.route.line)
        here = step.arrives or (calls and able.calls_on(step, track))
        stops_at = stopping_place(step.route, length) if here or step.turns or ends else None
        taken.append(Taken(step.route, stops_at, here, step.turns))
        if here or step.turns:
            calls, track = False, ""
        errand, signal = errand.rest if step.arrives else errand, step.then
    return Path(start, tuple(taken))


def rails_under(taken: Taken, length: float) -> list[Rail]:
    """Those that the train has to itself: from its tail, or its last points, to the route's end."""
    route = taken.route
    first = min(route.freed_at, (taken.stops_at or route.length) - length)
    return [rail for rail, at in zip(route.rails, route.reached, strict=True) if at > first]


@lru_cache(maxsize=1024)
def path_round(station: Station, taken: Taken, length: float) -> Path | None:
    """The engine's fewest routes to the other end of a train that has stopped so."""
    route, head = taken.route, taken.stops_at or 0.0
    spans = zip(route.rails, route.reached, strict=True)
    under = [rail for rail, at in spans if head - length < at < head + rail.length]
    node, mask = under[-1].end(route.way), sum(rail.bit for rail in under)
    while not (first := node.signal(route.way, shunting=True)):
        if node.is_danger or not node.arms[route.way]:
            return None
        node = node.arms[route.way][0].end(route.way)
    paths: dict[str, tuple[Taken, ...]] = {first: ()}
    queue = deque(paths)
    while queue:
        signal = queue.popleft()
        for each in (r for r in station.masts[signal].routes if not (r.line or r.garage)):
            if each.mask & mask:
                if each.shunt and each.way == route.way:
                    couples = Taken(each, max(each.freed_at + ENGINE_M, each.length - length))
                    return Path(station.masts[first], (*paths[signal], couples))
                continue
            turning = turning_signal(each, ENGINE_M)
            back = Taken(each, stopping_place(each, ENGINE_M), turns=True)
            for then, step in ((each.onward, Taken(each)), (turning and turning[0], back)):
                if then and then not in paths:
                    paths[then] = (*paths[signal], step)
                    queue.append(then)
    return None
