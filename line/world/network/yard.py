"""One station as the trains meet it: its treadles, and the blades and arms that are reported."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from line.world.lineside import Lineside
from post.station.layout import Node, Rail
from post.station.names import named
from post.station.routes import TREADLE_M, Route
from post.station.station import Station
from post.views import Order

if TYPE_CHECKING:
    from line.world.network.journey import Visit

_WORDS = ("normal", "reversed")


class Yard:
    """The station's side of the seam with its cabins: signals and points out, detection in."""

    def __init__(self, posts: list[int], station: Station, lineside: Lineside) -> None:
        self.posts, self.post, self._lineside = posts, posts[0], lineside
        self.station, self.name = station, station.name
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
        self.feedback: dict[str, str] = {}
        self.occupied: list[str] = []
        """What real sensors say: how blades lie, and which routes have a train on them."""
        self.lying = {link: self.reported(link) for link in station.layout.cabin_of}
        """How each set of blades lies, and each gate: reversed, normal, or None for neither way."""

    def has_changed(self) -> bool:
        """A frame shows something new since this was last asked, or has been lost or found."""
        heard, posts = self._lineside.heard, self._lineside.posts
        now = [
            (heard[post], posts[post].report.shows, posts[post].report.orders)
            for post in self.posts
        ]
        before, self.shown = self.shown, now
        return before != now

    def shows(self, word: str, name: str) -> bool:
        key, posts = named(word, name), self._lineside.posts
        if len(self.posts) == 1:
            return key in posts[self.post].report.shows
        return any(key in posts[post].report.shows for post in self.posts)

    def is_heard(self, signal: str) -> bool:
        return self._lineside.heard[self.posts[self.station.masts[signal].cabin]]

    def blades(self, link: str) -> bool | None:
        return self.lying[link]

    def thrown(self, feedback: Mapping[str, str]) -> Iterator[str]:
        """The points that lay right for a route which is locked, and by this word no longer do."""
        routes = (r for r in self.station.routes.values() if self.shows("set", r.name))
        needed = {link: _WORDS[over] for route in routes for link, over in route.holds.items()}
        for link, word in needed.items():
            if (
                self.feedback.get(link, word if self.lying[link] == (word == "reversed") else "")
                == word
                != feedback.get(link, word)
            ):
                yield link

    def sensed(self) -> Iterator[str]:
        """The conditions that real sensors put on its cabins."""
        yield from (named("occupied", route) for route in self.occupied)
        for link, word in self.feedback.items():
            yield from (named(f"not-{each}", link) for each in _WORDS if each != word)

    def reported(self, link: str) -> bool | None:
        if word := self.feedback.get(link):
            return None if word == "unknown" else word == "reversed"
        return (
            True if self.shows("reversed", link) else False if self.shows("normal", link) else None
        )

    def is_open(self, signal: str) -> bool:
        """A cabin that is silent may have closed it since."""
        return self.is_heard(signal) and (
            self.shows("open", signal) or self.shows("yellow-flag", signal)
        )

    def has_ordered(self, train: str, signal: str, kind: str = "at-sight") -> bool:
        orders = self._lineside.posts[self.posts[self.station.masts[signal].cabin]].report.orders
        return bool(orders) and self.is_heard(signal) and Order(kind, train, signal) in orders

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
        """The one for which the blades lie, whatever the levers say, unless several do."""
        mast = self.station.masts[signal]
        routes = (
            sorted(mast.routes, key=lambda r: not self.shows("set", r.name))
            if mast.small_arm
            else mast.routes
        )
        for route in routes:
            if all(self.blades(link) == route.points[link] for link in route.facing):
                return route
        return None

    def tread(self, name: str, pressed: bool, word: str = "treadle") -> None:
        """Each cabin that has a lever for a route feels that route's treadles."""
        key = named(word, name)
        for post in self.posts:
            if key in self._lineside.plan.apparatus(post).design.treadles:
                self._lineside.tread(post, key, pressed)

    def _lay(self, route: Route, metres: float, name: str) -> None:
        rail, reached = next(
            e for e in zip(route.rails, route.reached, strict=True) if e[1] >= metres
        )
        spot, there = (metres - reached + rail.length, name), self.treadles[rail, route.way]
        if name not in (each for _, each in there):
            there.append(spot)
