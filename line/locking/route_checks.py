"""One cabin's locks, judged against its station's tracks."""

from collections.abc import Iterator
from itertools import combinations, product

from line.locking.findings import Loose, Together
from line.locking.moves import Moves, mask_of
from line.locking.reach import Reach
from post.station.locks import Need
from post.station.routes import Route, are_incompatible
from post.station.station import Station


class RouteChecks:
    """Of the routes that it has a lever for. A bare frame has none, and nothing is found."""

    def __init__(self, station: Station | None, moves: Moves, reach: Reach) -> None:
        self._moves, self._reach = moves, reach
        self._routes = list(station.worked.values()) if station else []
        self._order = {
            route: [moves.numbers[name] for name, _ in station.order_of(route)]
            for route in self._routes
            if station
        }

    def together(self) -> Iterator[Together]:
        """A route is set if its lever is reversed, or its signal's is with the points for it."""
        reach = self._reach
        is_set = {
            route: reach.any_of((self._lever(route), reach.all_of(self._signalled(route))))
            for route in self._routes
        }
        for one, other in combinations(self._routes, 2):
            asked = self._lever if one.signal == other.signal else is_set.__getitem__
            if are_incompatible(one, other) and reach.can([asked(one), asked(other)]):
                yield self._shown(one, other)

    def loose(self) -> Iterator[Loose]:
        reach = self._reach
        for route in self._routes:
            signal = self._signal(route)
            given = [self._lever(route), *signal]
            # Its signal is pulled, and the points lie for none of that signal's routes.
            own = (self._points(each) for each in self._routes if each.signal == route.signal)
            wrong = (reach.any_of(tuple(-each for each in points)) for points in own)
            astray = [*(signal or given), *wrong]
            for name, right in self._needs(route).items():
                is_gate = name in route.gates
                moved = [*self._signalled(route), *reach.before(-right)]
                unset = self._signalled(route) if is_gate else astray
                if any(map(reach.can, ([*given, -right], moved, [*unset, -right]))):
                    yield Loose(route.name, name, is_gate)

    def unusable(self) -> Iterator[str]:
        for route in self._routes:
            whole = self._whole(route)
            if not self._reach.can(whole) and all(self._reach.can([each]) for each in whole):
                yield route.name

    def apart(self) -> Iterator[tuple[str, str]]:
        whole = {route: self._whole(route) for route in self._routes}
        usable = [route for route in self._routes if self._reach.can(whole[route])]
        for one, other in combinations(usable, 2):
            if not are_incompatible(one, other) and not self._reach.can(whole[one] + whole[other]):
                yield one.name, other.name

    def _shown(self, one: Route, other: Route) -> Together:
        """In the most usual way that the table allows."""
        ways = 2 if one.signal == other.signal else 3
        firsts, seconds = (self._ways_of_setting(route)[:ways] for route in (one, other))
        wishes = (first + second for first, second in product(firsts, seconds))
        wanted = next(each for each in wishes if self._reach.can(each))
        state = self._reach.find(wanted)
        assert state is not None
        order = list(dict.fromkeys(self._order[one] + self._order[other]))
        pulls, at = [], 0
        for lever in self._reach.way_to(state, mask_of(map(abs, wanted)), order):
            at ^= 1 << lever
            pulls.append((self._moves.names[lever], bool(at >> lever & 1)))
        return Together(one.name, other.name, tuple(pulls))

    def _ways_of_setting(self, route: Route) -> list[list[int]]:
        lever = self._lever(route)
        return [[lever, *self._points(route)], [lever], self._signalled(route)]

    def _lever(self, route: Route) -> int:
        return self._moves.numbers[route.name]

    def _signal(self, route: Route) -> list[int]:
        """Empty for a route that this cabin only slots."""
        numbers = self._moves.numbers
        return [numbers[route.signal]] if route.signal in numbers else []

    def _needs(self, route: Route) -> dict[str, int]:
        """This cabin's points and gates on it, each as it must lie."""
        needs = {**route.points, **dict.fromkeys(route.gates, True)}
        own = (Need(*each) for each in needs.items() if each[0] in self._moves.numbers)
        return {need.lever: self._moves.literal(need) for need in own}

    def _points(self, route: Route) -> list[int]:
        return [right for name, right in self._needs(route).items() if name in route.points]

    def _signalled(self, route: Route) -> list[int]:
        """Where the signal and the points do not tell which route is given, its lever does."""
        signal, points = self._signal(route), self._points(route)
        if not signal or len(points) < len(route.points) or route.arm != route.signal:
            return [self._lever(route), *signal, *points]
        # A route lever turns the signal lever to the small arm, or to setting back.
        small = (r for r in self._routes if r.signal == route.signal and r.arm != r.signal)
        return [*signal, *points, *(-self._lever(each) for each in small)]

    def _whole(self, route: Route) -> list[int]:
        return [self._lever(route), *self._signal(route), *self._needs(route).values()]
