"""One station as the trains meet it: its treadles, and the blades and arms that are reported."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import TYPE_CHECKING

from line.world.lineside import Lineside
from post.station.layout import Node, Rail
from post.station.names import named
from post.station.routes import TREADLE_M, Route
from post.station.station import Station
from post.views import Order

if TYPE_CHECKING:
    from line.world.network.journey import Visit


class Yard:
    """The station's side of the seam with its cabin: signals and points out, detection in."""

    def __init__(self, post: int, station: Station, lineside: Lineside) -> None:
        self.post, self.station, self.name, self._lineside = post, station, station.name, lineside
        self.shown: object = None
        self.visits: list[Visit] = []
        """The trains that are in it or in sight of it."""
        self.spent: dict[str, float] = {}
        """By signal that a train has passed: from when its arm, if still open, is the next's."""
        self.treadles: dict[tuple[Rail, int], list[tuple[float, str]]] = defaultdict(list)
        """By rail and way: how far along it each lies. It feels only trains of that way."""
        for route in station.routes.values():
            self._lay(
                route, min(TREADLE_M, route.rails[0].length / 2, route.freed_at), route.signal
            )
            self._lay(route, route.freed_at, route.name)
        links = (link for node in station.layout.nodes for link in node.levers)
        self.lying = {link: self.reported(link) for link in links}
        """How each set of blades lies: reversed, normal, or None for neither way."""

    def has_changed(self) -> bool:
        """The frame shows something new since this was last asked, or has been lost or found."""
        report = self._lineside.posts[self.post].report
        before, self.shown = (
            self.shown,
            (self._lineside.heard[self.post], report.shows, report.orders),
        )
        return before != self.shown

    def shows(self, word: str, name: str) -> bool:
        return named(word, name) in self._lineside.posts[self.post].report.shows

    def blades(self, link: str) -> bool | None:
        return self.lying[link]

    def reported(self, link: str) -> bool | None:
        return (
            True if self.shows("reversed", link) else False if self.shows("normal", link) else None
        )

    def is_open(self, signal: str) -> bool:
        """A cabin that is silent may have closed it since."""
        return self._lineside.heard[self.post] and self.shows("open", signal)

    def has_ordered(self, train: str, signal: str) -> bool:
        orders = self._lineside.posts[self.post].report.orders
        return self._lineside.heard[self.post] and Order("at-sight", train, signal) in orders

    def usable_from(self, signal: str) -> float:
        return self.spent.get(signal, -math.inf)

    def route_set(self, signal: str) -> Route | None:
        routes = self.station.masts[signal].routes
        return next((route for route in routes if self.shows("set", route.name)), None)

    def onward(self, node: Node, way: int) -> Rail | None:
        """The rail to which the blades lead."""
        arms = node.arms[way]
        for rail in arms[1:]:
            if rail.link and self.blades(rail.link.name) == (not rail.link.taken_when_normal):
                return rail
        return arms[0] if arms else None

    def by_the_blades(self, node: Node, way: int) -> Iterator[Rail]:
        while rail := self.onward(node, way):
            yield rail
            node = rail.end(way)

    def route_lying(self, signal: str) -> Route | None:
        """The one for which the blades lie, whatever the levers say."""
        routes = self.station.masts[signal].routes
        for route in routes:
            if all(self.blades(link) == route.points[link] for link in route.facing):
                return route
        return None

    def tread(self, name: str, pressed: bool) -> None:
        self._lineside.tread(self.post, named("treadle", name), pressed)

    def _lay(self, route: Route, metres: float, name: str) -> None:
        rail, reached = next(
            e for e in zip(route.rails, route.reached, strict=True) if e[1] >= metres
        )
        spot, there = (metres - reached + rail.length, name), self.treadles[rail, route.way]
        if name not in (each for _, each in there):
            there.append(spot)
