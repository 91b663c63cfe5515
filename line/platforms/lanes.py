"""The graph's lines of movement: one for each group of tracks that share their way in and out."""

from collections import defaultdict
from functools import lru_cache

from msgspec import Struct

from post.station.plan import LEFT, RIGHT
from post.station.routes import Route, are_incompatible
from post.station.station import Station
from post.station.ways import platform_on

_NEAR_M = 100.0


class Lane(Struct, frozen=True):
    """At that end of these tracks, only one train can move at a time."""

    tracks: tuple[str, ...]
    side: int


@lru_cache(maxsize=4096)
def place_of(station: Station, route: Route) -> tuple[str, int]:
    """The track that a route serves, and the end of it by which it comes or goes."""
    mast, platform = station.masts[route.signal], platform_on(route)
    at_a_platform = any(abs(end - mast.node.x) <= _NEAR_M for end in mast.track.platform)
    starts = at_a_platform or mast.track.kind != "main" or any(map(platform_on, mast.approaches))
    draws_out = starts and not platform and route.track.kind == "main"
    if not mast.line and (route.line or draws_out):
        return mast.track.name, route.way
    return platform[0] if platform else route.track.name, -route.way


def lanes_of(station: Station, tracks: tuple[str, ...]) -> tuple[Lane, ...]:
    serving: dict[tuple[str, int], list[Route]] = defaultdict(list)
    for route in station.routes.values():
        serving[place_of(station, route)].append(route)
    lanes: list[Lane] = []
    for side in (LEFT, RIGHT):
        shared: list[Route] = []
        for track in tracks:
            every = serving[track, side]
            own = [route for route in every if route.line or station.masts[route.signal].line]
            own = [route for route in own or every if not route.shunt]
            if own and shared and all(are_incompatible(a, b) for a in own for b in shared):
                lanes[-1], shared = Lane((*lanes[-1].tracks, track), side), shared + own
            elif every:
                lanes.append(Lane((track,), side))
                shared = own
    return tuple(lanes)
