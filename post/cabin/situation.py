"""All that a cabin's signaller knows, and which route each train should have next."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

from post.cabin.frame import Frame
from post.cabin.terminal import Terminal
from post.commands import Fail
from post.phrases import NOTHING
from post.signaller.station_papers import SlotClaim, SlotSpeech, StationPapers
from post.station import contacts
from post.station.names import named
from post.station.routes import Route, are_incompatible
from post.station.station import Station
from post.station.ways import Ways, ways
from post.views import Advice, Movement, Order, Place, Sighting
from post.words import fold

_REFUSED_S = 120
"""For so long after an X, another track is preferred."""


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
    papers: StationPapers
    heard: tuple[SlotSpeech, ...]
    fog: bool
    faults: Mapping[str, Fail]

    def shows(self, word: str, name: str) -> str:
        return self.indications[named(word, name)]

    def waited(self, word: str, name: str) -> float:
        return self.time - self.since.get((word, name), self.time)

    def patience(self, line_s: float, real_s: float) -> float:
        """A wait that outlasts both the trains, on line time, and the apparatus, on real time."""
        return max(line_s, real_s * self.clock)

    def ms(self, seconds: float) -> int:
        return math.ceil(seconds * 1000 / self.clock) + 1

    def after(self, seconds: float, steps: Iterable[Advice]) -> Iterator[Advice]:
        yield from steps if seconds <= 0 else [Advice(NOTHING, again_ms=self.ms(seconds))]

    def movement(self, number: str) -> Movement | None:
        return next((each for each in self.movements if fold(each.train) == fold(number)), None)

    def ways_of(self, train: Movement) -> Ways:
        return ways(self.station, train.bound, train.length, train.errand)

    @cached_property
    def flags(self) -> dict[str, str]:
        return self.frame.flags()

    def is_open(self, signal: str) -> bool:
        """Any arm on that mast, or the flag that stands for it."""
        return self.frame.is_up(contacts.arm(signal)) or self.flags.get(signal) == "yellow"

    @property
    def keeps_sheets(self) -> bool:
        """Slots need not be written down where track circuits are sound."""
        failed = any(each.name.startswith("track-circuit") for each in self.faults.values())
        return failed or not self.station.plan.track_circuits

    def slot_for(self, route: Route) -> SlotClaim | None:
        """The one that this cabin has been given, and has yet to use."""
        given = (each for each in self.papers.claims if each.ahead == "given" and not each.used)
        return next((each for each in given if each.route == route.name), None)

    def has_leave(self, track: str, train: str) -> bool:
        return any((track, fold(train)) == (on, fold(each)) for on, each in self.papers.leaves)

    def on_track(self, track: str, but: str) -> list[Movement]:
        rails = {r.number for r in self.station.layout.rails if r.track and r.track.name == track}
        others = (each for each in self.movements if fold(each.train) != fold(but))
        return [each for each in others if not rails.isdisjoint(each.rails + each.onward)]

    def is_admitted(self, train: Movement, route: Route) -> bool:
        """It may go where another train stands: to couple up, or by the station master's leave."""
        if route.name in train.errand.path[-1:]:
            return True
        asked = (c for c in self.papers.claims if (c.route, c.train) == (route.name, train.train))
        return any(c.occupied for c in asked) or self.has_leave(route.track.name, train.train)

    def is_held(self, train: Movement, route: Route) -> bool:
        """The control office bars any occupied track. The station master's word overrules that,
        unless the two trains would stand nose to nose for ever."""
        if route.name not in train.barred:
            return False
        there = self.is_admitted(train, route) and self.obstruction(route, but=train.train)
        step = self.ways_of(train).step_by(route)
        return not (there and step and (there.way == route.way or step.turns or not step.then))

    @cached_property
    def set_routes(self) -> list[Route]:
        """Those whose lever is reversed, or whose slot lever is."""
        return [each for each in self.station.worked.values() if self.frame.is_reversed(each.name)]

    def is_locked(self, route: Route) -> bool:
        return self.indications.get(named("route", route.name)) == "locked"

    def awaits(self, route: Route) -> bool:
        """It is locked, and no train has yet entered it."""
        if not self.is_locked(route) or any(route.name in each.on for each in self.movements):
            return False
        # A treadle that stays down with no train on it says nothing.
        stuck = (
            self.frame.is_up(contacts.treadle_of(route.signal))
            and ("used", route.name) not in self.since
        )
        return stuck or not self.frame.is_up(contacts.entered(route.name))

    def holder(self, route: Route) -> Movement | None:
        """The train that is on it, or has been given it."""
        return next((m for m in self.movements if route.name in (*m.on, *m.given)), None)

    def obstruction(
        self, route: Route, still: bool = False, *, admitted: bool = False, but: str = ""
    ) -> Movement | None:
        """A train on its rails or running on to them, or with `still`, one that stands there.

        For a train that is `admitted`, one that stands clear of the route's points is none.
        """
        rails = {rail.number for rail in route.rails}
        for each in (m for m in self.movements if not rails.isdisjoint(m.rails + m.onward)):
            stands = each.still and not each.given
            if (
                each.train != but
                and (stands or not still)
                and not (admitted and stands and not each.on)
            ):
                return each
        return None

    def obstruction_for(
        self, train: Movement, route: Route, still: bool = False
    ) -> Movement | None:
        return self.obstruction(route, still, admitted=self.is_admitted(train, route))

    def in_the_way(self, route: Route) -> list[Route]:
        return [o for o in self.set_routes if o is not route and are_incompatible(route, o)]

    def wrong_points(self, route: Route) -> list[str]:
        """Those whose blades do not lie as it needs."""
        return [
            link
            for link, over in self.station.held_by(route).items()
            if not self.frame.is_up(contacts.blades(link, over))
            or self.frame.is_up(contacts.astray(link, over))
        ]

    def is_on_its_way(self, link: str) -> bool:
        """Its blades are moving, and nothing has yet stopped them."""
        return any(self.frame.is_rising(contacts.blades(link, over)) for over in (False, True))

    def at_signal(self, signal: str, number: str = "") -> Movement | None:
        trains = (m for m in self.movements if m.signal == signal and m.standing)
        return next((m for m in trains if fold(number) in ("", fold(m.train))), None)

    @cached_property
    def wishes(self) -> list[tuple[Movement, Route]]:
        """For each train that needs a route and may have one, the best. The longest wait first."""
        found = []
        for each in (each for each in self.movements if each.wants in self.station.own_masts):
            steps = self.ways_of(each).choices(each.wants, each.calls, each.track)
            routes = [step.route for step in steps if not self.is_held(each, step.route)]
            free = [route for route in routes if not self.obstruction_for(each, route, still=True)]
            # One that a person has begun to set will do.
            claimed = {c.route for c in self.papers.claims if c.train == each.train and not c.used}
            begun = [route for route in free if self.awaits(route) or route.name in claimed]
            workable = [route for route in free if self._is_workable(route)]
            found += [(each, route) for route in (begun or workable or free)[:1]]
        return found

    def _is_workable(self, route: Route) -> bool:
        refused = self.time - self.papers.refused.get(route.name, -math.inf) < _REFUSED_S
        wedged = bool(self.papers.marks) and self.frame.wedged(self.frame.to_set(route))
        return not (refused or wedged or self._is_jammed(route))

    def is_jammed_for_the_key(self, route: Route) -> bool:
        """An electric frame's insulated rails could be cut out for it, and are not."""
        return self.indications.get(named("key", "rails")) == "out" and self._is_jammed(route)

    def _is_jammed(self, route: Route) -> bool:
        """A locking bar holds points that must move, though no train is about."""
        held = self.station.held_by(route).items()
        moving = (link for link, over in held if self.frame.is_reversed(link) != over)
        barred = any(self.frame.is_up(contacts.bar(link)) for link in moving)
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
