"""A station's routes, which of them are incompatible, and the points that guard each one's flank.

After Notions élémentaires d'exploitation technique, chapter VI, sections 2 and 3. The guarding
of flanks is ours.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import accumulate, chain, pairwise

from post.phrases import phrase
from post.station.layout import Layout, Node, Rail
from post.station.plan import TrackPlan
from post.words import BadInput

MOST_ROUTES = 400
TREADLE_M = 5.0
"""From a signal to the treadle that closes it."""
CLEARANCE_M = 30.0
"""From points or a crossing to where a train no longer fouls the other rails."""


@dataclass(eq=False)
class Route:
    """From a stop signal to the next that faces the same way, to a buffer stop, or onto a line.

    A shunting route also ends at a disc or a limit, and never leaves the station.
    """

    signal: str
    """Its mast, and so its signal lever."""
    way: int
    rails: tuple[Rail, ...]
    points: dict[str, bool]
    """For each link that it passes or takes: whether the lever is reversed."""
    facing: tuple[str, ...]
    """The levers of the points that it meets facing."""
    name: str = ""
    flank: dict[str, bool] = field(default_factory=dict)
    shunt: str = ""
    """For a shunting route, the small arm or the disc that gives it."""
    garage: bool = False
    """It draws a train ahead, so that it can be set back into a siding."""
    cabins: tuple[int, ...] = (0,)
    """Those whose stretches it runs through, in order. The first works its signal."""

    @property
    def arm(self) -> str:
        """The signal that is seen to open for it."""
        return self.shunt or self.signal

    @cached_property
    def end(self) -> Node:
        return self.rails[-1].end(self.way)

    @cached_property
    def onward(self) -> str:
        """The signal at which it ends, if it does."""
        return self.end.signal(self.way, bool(self.shunt))

    @cached_property
    def line(self) -> str:
        """The line onto which it leads, if it does."""
        return join.line if not self.shunt and (join := self.end.joins.get(self.way)) else ""

    @cached_property
    def track(self) -> TrackPlan:
        """The one on which it ends."""
        return next(r.track for arms in self.end.arms.values() for r in arms if r.track)

    @cached_property
    def to(self) -> str:
        if self.garage:
            return "garage"
        limit = self.end.limits.get(self.way) if self.shunt else ""
        return self.onward or self.line or limit or self.track.name

    @cached_property
    def gates(self) -> tuple[str, ...]:
        """The level crossings and swing bridges that it goes over."""
        return tuple(filter(None, (rail.end(self.way).gate for rail in self.rails)))

    @cached_property
    def reached(self) -> list[float]:
        """The metres from its signal to the far end of each rail."""
        return list(accumulate(rail.length for rail in self.rails))

    @property
    def length(self) -> float:
        return self.reached[-1]

    @cached_property
    def mask(self) -> int:
        """Its rails, and the spots between them."""
        between = (rail.end(self.way).bit for rail in self.rails[:-1])
        return sum({*between, *(rail.bit for rail in self.rails)})

    @cached_property
    def kmh(self) -> float:
        """That of its slowest link."""
        return min((rail.link.kmh for rail in self.rails if rail.link), default=float("inf"))

    @cached_property
    def freed_at(self) -> float:
        """The metres from its signal to the treadle beyond its last points or crossing."""
        passed = zip(self.rails, self.reached, strict=True)
        last = max((at for rail, at in passed if rail.end(self.way).is_danger), default=0.0)
        return last + min(CLEARANCE_M if last else TREADLE_M, (self.length - last) / 2)

    @property
    def holds(self) -> dict[str, bool]:
        return {**self.points, **self.flank, **dict.fromkeys(self.gates, True)}


def are_parted(one: dict[str, bool], other: dict[str, bool]) -> bool:
    """They need some lever both ways."""
    return any(other.get(lever, position) != position for lever, position in one.items())


def are_incompatible(one: Route, other: Route) -> bool:
    return bool(one.mask & other.mask) or are_parted(one.points, other.points)


def routes_of(layout: Layout) -> dict[str, Route]:
    """By name, in the order of the plan's signals."""
    routes: list[Route] = []
    for signal in (each for each in layout.plan.signals if each.name in layout.signals):
        found: list[Route] = []
        is_disc = signal.kind == "shunt"
        small = signal.name if is_disc else layout.shunting_arms.get(signal.name)
        for route in chain(
            () if is_disc else _from_signal(layout, signal.name, ""),
            _from_signal(layout, signal.name, small) if small else (),
        ):
            found.append(route)
            if len(routes) + len(found) > MOST_ROUTES:
                said = phrase(
                    "has over {most} routes. Add signals between its links, or split it.",
                    most=MOST_ROUTES,
                )
                raise BadInput(said)
        routes += sorted(found, key=lambda each: (bool(each.shunt), sum(each.points.values())))
    _name(routes := [*routes, *_garages(routes)])
    run = {(rail, route.way) for route in routes for rail in route.rails}
    for route in routes:
        _guard_flank(route, routes, run, layout)
    return {route.name: route for route in routes}


def _name(routes: list[Route]) -> None:
    ways = Counter[tuple[str, str]]()
    for route in routes:
        ways[route.arm, route.to] += 1
        further = f"-{count}" if (count := ways[route.arm, route.to]) > 1 else ""
        route.name = f"{route.arm}-{route.to}{further}"
    for name in (name for name, n in Counter(each.name for each in routes).items() if n > 1):
        raise BadInput(phrase("two levers would be called {lever}. Rename one.", lever=name))


def _garages(routes: list[Route]) -> Iterator[Route]:
    """A second use of each route by which a small arm lets a train ahead of a siding's disc."""
    to_sidings = {r.signal for r in routes if r.shunt == r.signal and r.track.kind == "siding"}
    for route in (each for each in routes if each.shunt not in ("", each.signal)):
        behind = {rail.end(route.way).discs.get(-route.way) for rail in route.rails}
        on_the_main = all(rail.track and rail.track.kind == "main" for rail in route.rails)
        if on_the_main and behind & to_sidings:
            yield replace(route, garage=True, flank={})


def _from_signal(layout: Layout, signal: str, shunt: str) -> Iterator[Route]:
    start, way = layout.signals[signal]
    useful: dict[Rail, bool] = {}
    outside = layout.approaches

    def is_last(rail: Rail) -> bool:
        node = rail.end(way)
        if node.signal(way, bool(shunt)) or not node.arms[way]:
            return True
        # Nothing shunts out past a home signal, into the way of the line's trains.
        return bool(shunt) and (way in node.limits or node.arms[way][0] in outside)

    def leads_somewhere(rail: Rail) -> bool:
        """So that the ways to a track that only brings trains in are not all tried."""
        if rail not in useful:
            node = rail.end(way)
            if is_last(rail):
                useful[rail] = bool(shunt) or way not in node.joins or node.joins[way].outward
            else:
                useful[rail] = any(map(leads_somewhere, node.arms[way]))
        return useful[rail]

    begun: list[tuple[Rail, ...]] = [(rail,) for rail in start.arms[way] if leads_somewhere(rail)]
    while begun:
        rails = begun.pop()
        if is_last(rails[-1]):
            cabins = dict.fromkeys([layout.plan.cabin_at(start.x), *map(layout.cabin_at, rails)])
            yield replace(_route(signal, way, rails), shunt=shunt, cabins=tuple(cabins))
        else:
            arms = filter(leads_somewhere, reversed(rails[-1].end(way).arms[way]))
            begun += [(*rails, arm) for arm in arms]


def _route(signal: str, way: int, rails: tuple[Rail, ...]) -> Route:
    points: dict[str, bool] = {}
    facing: list[str] = []
    for rail in rails:
        ahead = rail.end(-way).settings(way, rail)
        points |= ahead | rail.end(way).settings(-way, rail)
        facing += ahead
    return Route(signal, way, rails, points, tuple(dict.fromkeys(facing)))


def _guard_flank(
    route: Route, routes: list[Route], run: set[tuple[Rail, int]], layout: Layout
) -> None:
    """Only a cabin whose stretch it runs through can hold points for it, by a wired slot."""
    holders = route.cabins if layout.plan.slots == "wired" else route.cabins[:1]
    wanted = [
        (link, position)
        for link, position in _turning_away(route, run)
        if link not in route.points and layout.cabin_of[link] in holders
    ]
    for lever, position in wanted:
        others = (each for each in routes if each.holds.get(lever, position) != position)
        forbids = any(not are_incompatible(route, other) for other in others)
        if not forbids and (lever, not position) not in wanted:
            route.flank[lever] = position


def _turning_away(route: Route, run: set[tuple[Rail, int]]) -> Iterator[tuple[str, bool]]:
    """Walks out along each rail that meets the route, to the first points that face it.

    `run` has each rail with the ways that routes take it. Nothing comes along a main track against
    its only way.
    """

    def is_one_way(rail: Rail, way: int) -> bool:
        is_main = rail.track is not None and rail.track.kind == "main"
        return is_main and (rail, way) in run and (rail, -way) not in run

    inner = [near.end(route.way) for near, _ in pairwise(route.rails)]
    met = [other for node in inner for other in (node, *node.across)]
    walks = [(rail, way) for node in met for way, arms in node.arms.items() for rail in arms]
    seen = {(rail, way) for rail in route.rails for way in (1, -1)}
    while walks:
        rail, way = walk = walks.pop(0)
        if walk in seen:
            continue
        seen.add(walk)
        node = rail.end(way)
        arms = node.arms[-way]
        if len(arms) == 1:
            walks += [(arm, way) for arm in node.arms[way]]
        elif not (node.arms[way] and all(is_one_way(arm, way) for arm in node.arms[way])):
            away = arms[1] if rail is arms[0] else rail
            assert away.link is not None
            yield away.link.name, not node.settings(-way, rail)[away.link.name]
