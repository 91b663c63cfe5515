"""All that a cabin's signaller knows, and which route each train should have next."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from post.cabin.frame import Frame
from post.cabin.terminal import Terminal
from post.station import circuit
from post.station.names import named
from post.station.routes import Route, are_incompatible
from post.station.station import Station
from post.station.ways import ways
from post.views import Movement, Order, Place, Sighting
from post.words import fold


@dataclass
class CabinSituation:
    station: Station
    frame: Frame
    terminals: Mapping[str, Terminal]
    indications: Mapping[str, str]
    movements: tuple[Movement, ...]
    orders: list[Order]
    since: Mapping[tuple[str, str], float]
    """When each train came to a stand, and when each route was left with no train."""
    now: int
    time: float
    clock: float

    def shows(self, word: str, name: str) -> str:
        return self.indications[named(word, name)]

    def waited(self, word: str, name: str) -> float:
        return self.time - self.since.get((word, name), self.time)

    @cached_property
    def set_routes(self) -> list[Route]:
        """Those whose lever is reversed."""
        return [each for each in self.station.routes.values() if self.frame.is_reversed(each.name)]

    def is_locked(self, route: Route) -> bool:
        return self.shows("route", route.name) == "locked"

    def awaits(self, route: Route) -> bool:
        """It is locked, and no train has yet entered it."""
        if not self.is_locked(route) or any(route.name in each.on for each in self.movements):
            return False
        # A treadle that stays down with no train on it says nothing.
        stuck = (
            self.frame.is_up(circuit.treadle_of(route.signal))
            and ("used", route.name) not in self.since
        )
        return stuck or not self.frame.is_up(circuit.entered(route.name))

    def holder(self, route: Route) -> Movement | None:
        """The train that is on it, or has been given it."""
        return next((m for m in self.movements if route.name in (*m.on, *m.given)), None)

    def obstruction(self, route: Route, still: bool = False) -> Movement | None:
        """A train on its rails or running on to them, or with `still`, one that stands there."""
        rails = {rail.number for rail in route.rails}
        there = (each for each in self.movements if not rails.isdisjoint(each.rails + each.onward))
        return next(
            (each for each in there if not (still and (each.given or not each.still))), None
        )

    def in_the_way(self, route: Route) -> list[Route]:
        return [o for o in self.set_routes if o is not route and are_incompatible(route, o)]

    def wrong_points(self, route: Route) -> list[str]:
        """Those whose blades do not lie as it needs."""
        return [
            link
            for link, over in route.holds.items()
            if self.shows("points", link) != ("reversed" if over else "normal")
        ]

    def is_on_its_way(self, link: str) -> bool:
        """Its blades are moving, and nothing has yet stopped them."""
        return any(self.frame.is_rising(circuit.blades(link, over)) for over in (False, True))

    def at_signal(self, signal: str, number: str = "") -> Movement | None:
        trains = (m for m in self.movements if m.signal == signal and m.standing)
        return next((m for m in trains if fold(number) in ("", fold(m.train))), None)

    @cached_property
    def wishes(self) -> list[tuple[Movement, Route]]:
        """For each train that needs a route and may have one, the best. The longest wait first."""
        found = []
        for each in (each for each in self.movements if each.wants):
            steps = ways(self.station, each.bound, each.length).choices(
                each.wants, each.calls, each.track
            )
            routes = [step.route for step in steps if step.route.name not in each.barred]
            free = [route for route in routes if not self.obstruction(route, still=True)]
            # One that a person has begun to set will do.
            begun = [route for route in free if self.awaits(route)]
            workable = [route for route in free if not self._is_jammed(route)]
            found += [(each, route) for route in (begun or workable or free)[:1]]
        return found

    def _is_jammed(self, route: Route) -> bool:
        """A locking bar holds points that must move, though no train is about."""
        moving = (
            link for link, over in route.holds.items() if self.frame.is_reversed(link) != over
        )
        barred = any(self.frame.is_up(circuit.bar(link)) for link in moving)
        return barred and not (self.in_the_way(route) or self.obstruction(route))

    def offer(self, terminal: Terminal) -> Sighting | None:
        """The train that is next for this line, as its instrument's signaller would see it.

        It counts as waiting only while nothing in the station holds it, so that the instrument is
        not suspected of a delay that is the frame's.
        """
        port, routes = terminal.port, self.station.routes
        if all(each.bound != port.line for each in self.movements):
            return None
        given = [(m, routes[m.given[-1]]) for m in self.movements if m.given]
        wanting = [each for each in (*given, *self.wishes) if each[1].line == port.line]
        end = terminal.office.ends.ahead(port.outward)
        permitted = end.permission.train if end and end.permission else ""
        wanting.sort(key=lambda each: (each not in given, fold(each[0].train) != fold(permitted)))
        if not wanting:
            return None
        train, route = wanting[0]
        here = train.standing and train.signal == route.signal
        earlier = takewhile(lambda each: each[0] is not train, self.wishes)
        ahead = [other for _, other in earlier if are_incompatible(route, other)]
        held = (route,) if train.given or self.awaits(route) else (route, *ahead)
        waits = here and not any(self.in_the_way(each) or self.obstruction(each) for each in held)
        place: Place = "waiting" if waits else "approaching"
        return Sighting(train.train, port.outward, place, False, goods=train.goods, first=True)
