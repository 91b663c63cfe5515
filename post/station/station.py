"""A station with all that follows from its plan."""

from functools import cache, cached_property, reduce
from operator import or_

from post.phrases import phrase
from post.station.layout import Layout
from post.station.locking import bolt_of, levers_of, locks_of
from post.station.locks import Lock, Locking, Need
from post.station.masts import masts_of
from post.station.order import Pulls, order_under
from post.station.plan import StationPlan
from post.station.routes import Route, routes_of
from post.words import BadInput


class Station:
    """Takes a plan, and raises `BadInput` if no station could be built to it."""

    def __init__(self, plan: StationPlan) -> None:
        self.plan, self.name = plan, plan.name
        self.layout = Layout(plan)
        self.routes = routes_of(self.layout)
        self.masts = masts_of(self.layout, self.routes)
        self.homes = {mast.line: mast for mast in self.masts.values() if mast.line}
        """By line."""
        self._check_use()
        self.levers = levers_of(self.layout, self.routes.values(), self.masts.values())
        self._written_orders: dict[str, Pulls] = {}
        if plan.locking is not None:
            self._hold_as_written()

    @cached_property
    def locking(self) -> Locking:
        written = self.plan.locking
        derived = locks_of(self.levers, self.routes, self.masts)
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

    def order_of(self, route: Route) -> Pulls:
        """A route's levers in the order of working."""
        return self._written_orders.get(route.name) or self._usual_order(route)

    def _usual_order(self, route: Route) -> Pulls:
        bolts = (bolt_of(each) for each in route.facing)
        pulled = (*bolts, route.name, route.signal, self.masts[route.signal].distant)
        return [*route.holds.items(), *((name, True) for name in pulled if name in self.levers)]

    def _hold_as_written(self) -> None:
        """A route's flank is whatever other points the table asks of it."""
        for name, route in self.routes.items():
            route.flank = {}
            order = order_under(self.locking, self.levers, self._usual_order(route))
            points = (each for each in order if self.levers[each[0]].job == "points")
            route.flank = {link: over for link, over in points if link not in route.points}
            self._written_orders[name] = order

    def _check_use(self) -> None:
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


@cache
def station_of(plan: StationPlan) -> Station:
    return Station(plan)
