"""A station with all that follows from its plan."""

from functools import cache, cached_property, reduce
from operator import or_

from post.phrases import phrase
from post.station.layout import Layout
from post.station.locking import bolt_of, levers_of, locks_of
from post.station.locks import Lock, Locking, Need
from post.station.masts import masts_of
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

    def order_of(self, route: Route) -> list[tuple[str, bool]]:
        """A route's levers in the order of working, each with whether it is to be reversed."""
        bolts = [bolt_of(each) for each in route.facing]
        bolts += (n for n, over in self._asked(route, "bolt").items() if over and n not in bolts)
        pulled = (*bolts, route.name, route.signal, self.masts[route.signal].distant)
        return [*route.holds.items(), *((name, True) for name in pulled if name in self.levers)]

    def _asked(self, route: Route, job: str) -> dict[str, bool]:
        """Where a route's lever and its signal's need the levers of one job, with no choice."""
        needs = (n[0] for name in (route.name, route.signal) for n in self.needs[name] if not n[1:])
        return {n: over for n, over in needs if over is not None and self.levers[n].job == job}

    def _hold_as_written(self) -> None:
        """A route's flank is whatever other points the table gives it."""
        for route in self.routes.values():
            asked = self._asked(route, "points")
            route.flank = {name: over for name, over in asked.items() if name not in route.points}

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
