"""A station with all that follows from its plan."""

from functools import cache, cached_property, reduce
from operator import or_

from post.phrases import phrase
from post.station.layout import Layout
from post.station.locking import bolt_of, levers_of, locks_of
from post.station.locks import Lock, Locking, Need
from post.station.masts import Mast, masts_of
from post.station.order import Pulls, order_under
from post.station.plan import StationPlan
from post.station.routes import Route, routes_of
from post.words import BadInput


class Station:
    """Takes a plan, and raises `BadInput` if no station could be built to it.

    The rails, routes and masts are the whole station's. The levers and locks are those of one
    cabin, which is given by its place from the left.
    """

    def __init__(self, plan: StationPlan, cabin: int = 0) -> None:
        self.plan, self.name, self.cabin = plan, plan.name, cabin
        self.first: Station = station_of(plan) if cabin else self
        """As its first cabin has it. Whatever needs no levers goes by this one."""
        self.layout: Layout = self.first.layout if cabin else Layout(plan)
        self.routes: dict[str, Route] = self.first.routes if cabin else routes_of(self.layout)
        self.masts: dict[str, Mast] = (
            self.first.masts if cabin else masts_of(self.layout, self.routes)
        )
        self.homes = {mast.line: mast for mast in self.masts.values() if mast.line}
        """By line."""
        self._check_use()
        self._check_cabins()
        self.own_masts = {name: each for name, each in self.masts.items() if each.cabin == cabin}
        levered = None if plan.slots == "wired" else 1
        self.worked = {n: each for n, each in self.routes.items() if cabin in each.cabins[:levered]}
        """The routes that this cabin has a lever for: its own, and those that it slots."""
        self.levers = levers_of(self.layout, self.worked.values(), self.own_masts.values(), cabin)
        self._written_orders: dict[str, Pulls] = {}
        if plan.locking is not None:
            self._hold_as_written()

    @cached_property
    def locking(self) -> Locking:
        written = self.plan.locking
        derived = locks_of(self.levers, self.worked, self.masts)
        return Locking(self.levers, derived if written is None else written)

    @property
    def locks(self) -> tuple[Lock, ...]:
        return self.locking.locks

    @cached_property
    def needs(self) -> dict[str, list[tuple[Need, ...]]]:
        """By lever: what it needs to be pulled. Each entry is met by any one of its parts."""
        return {name: [lock.needs for lock in own] for name, own in self.locking.own.items()}

    @cached_property
    def circuits(self) -> dict[str, int]:
        """By route: what its track circuit covers.

        That is its rails, and those beyond its end where an opposing train has freed its route.
        """
        found = {}
        for name, route in self.routes.items():
            beyond = self.layout.plain_run(route.end, route.way)
            opposing = (
                r.mask for r in self.routes.values() if r.way != route.way and r.mask & route.mask
            )
            found[name] = route.mask | sum(rail.bit for rail in beyond) & reduce(or_, opposing, 0)
        return found

    @property
    def cabin_name(self) -> str:
        return self.plan.cabin_names[self.cabin]

    def is_own(self, route: Route) -> bool:
        """This cabin works its signal."""
        return route.cabins[0] == self.cabin

    def held_by(self, route: Route) -> dict[str, bool]:
        """The points and gates of this cabin that it needs."""
        return {link: over for link, over in route.holds.items() if link in self.levers}

    def awaits_the_block_signal(self, route: Route) -> bool:
        """It leads from a siding's flag to this cabin's block signal, which must open first."""
        ahead = self.masts.get(route.onward)
        if not (ahead and self.masts[route.signal].is_flag and ahead.cabin == route.cabins[0]):
            return False
        return all(each.line for each in ahead.main)

    def order_of(self, route: Route) -> Pulls:
        """A route's levers in the order of working."""
        return self._written_orders.get(route.name) or self._usual_order(route)

    def _usual_order(self, route: Route) -> Pulls:
        bolts = (bolt_of(each) for each in route.facing)
        distant = "" if route.shunt else self.masts[route.signal].distant
        pulled = (*bolts, route.name, route.signal, distant)
        return [
            *self.held_by(route).items(),
            *((name, True) for name in pulled if name in self.levers),
        ]

    def _hold_as_written(self) -> None:
        """A route's flank is whatever other points the table asks of it."""
        for name, route in self.routes.items():
            route.flank = {}
            order = order_under(self.locking, self.levers, self._usual_order(route))
            points = (each for each in order if self.levers[each[0]].job == "points")
            route.flank = {link: over for link, over in points if link not in route.points}
            self._written_orders[name] = order

    def _check_cabins(self) -> None:
        names = self.plan.cabin_names
        for route in self.routes.values():
            if route.line and (end := self.homes[route.line].cabin) != route.cabins[0]:
                said = phrase(
                    "route {route} leads onto line {line}, whose instrument is in cabin {cabin}. "
                    "Add a signal for it on that cabin's stretch.",
                    route=route.name,
                    line=route.line,
                    cabin=names[end],
                )
                raise BadInput(said)
            theirs = (
                k
                for k in (*route.points, *route.gates)
                if self.layout.cabin_of[k] != route.cabins[0]
            )
            for link in theirs if self.plan.slots != "wired" else ():
                said = phrase(
                    "route {route} goes over {link}, which cabin {cabin} works, and no telephone "
                    'can lock that. Add a signal before it, or write slots = "wired".',
                    route=route.name,
                    link=link,
                    cabin=names[self.layout.cabin_of[link]],
                )
                raise BadInput(said)

    def _check_use(self) -> None:
        for gate in (each for each in self.plan.gates if each.name not in self.layout.cabin_of):
            raise BadInput(phrase("{gate} crosses no track. Move it.", gate=gate.name))
        for mast in (each for each in self.masts.values() if not each.routes):
            said = phrase(
                "signal {signal} leads nowhere but against the trains of a line. Turn it round, "
                "or add a link.",
                signal=mast.name,
            )
            raise BadInput(said)
        for track in (each for each in self.plan.tracks if each.platform):
            first, last = track.platform
            rails = (rail for route in self.routes.values() for rail in route.rails)
            if not any(r.track is track and r.left.x < last and first < r.right.x for r in rails):
                said = phrase(
                    "no route reaches the platform of track {track}. Add a link to it, or a "
                    "signal before it.",
                    track=track.name,
                )
                raise BadInput(said)


def station_of(plan: StationPlan, cabin: int = 0) -> Station:
    return _station_of(plan, cabin)


_station_of = cache(Station)
