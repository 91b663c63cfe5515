"""What each signal shows, as paths through the contacts of arms and route levers.

An aspect is named by its lights at night. The rules are those of Notions élémentaires
d'exploitation technique, chapter I, for two-position and three-position signalling, and chapter IX
for German signals.
"""

from collections.abc import Callable, Iterable
from itertools import chain

from post.phrases import term
from post.relay.expr import ALWAYS, NEVER, Expr, parallel
from post.station.masts import REPEATED_WITHIN_M, Mast
from post.station.plan import DISTANT_M
from post.station.routes import Route
from post.station.station import Station

RED, YELLOW, YELLOW_GREEN, GREEN = term("red"), term("yellow"), term("yellow-green"), term("green")
VIOLET, _BRANCHES = term("violet"), (term("double-green"), term("triple-green"))


class Aspects:
    """Each result lists the aspects other than green, the most restrictive first."""

    def __init__(
        self, station: Station, arm: Callable[[str], Expr], lever: Callable[[str], Expr]
    ) -> None:
        self._station, self._arm, self._lever = station, arm, lever
        self._three = station.plan.signalling == "three-position"

    def of_stop_signal(self, mast: Mast) -> dict[str, Expr]:
        closed = {RED: ~self._arm(mast.name)}
        if mast.form == "german":
            first, further = mast.branches[0], chain(*mast.branches[1:])
            shown = zip(_BRANCHES, (self._set(first), self._set(further)), strict=True)
            return closed | dict(shown)
        if mast.is_flag or not self._three:
            return closed
        repeating = self._repeating(mast, REPEATED_WITHIN_M)
        # Out of a local track, a signal says only that the next may be closed (figure 99a).
        wary = [
            route
            for route in mast.main
            if route.track.kind != "main" or (mast.track.kind != "main" and route in repeating)
        ]
        return closed | {
            YELLOW: self._set(wary) | self._then(repeating, lambda then: ~self._arm(then.name)),
            YELLOW_GREEN: self._then(repeating, self._needs_care),
        }

    def of_small_arm(self, mast: Mast, raised: Expr) -> dict[str, Expr]:
        """Upright, and so green, it sends a train to a siding. A disc has no such position."""
        garages = (r for r in mast.routes if r.garage or (r.shunt and r.track.kind == "siding"))
        upright = self._set(garages) if self._three and not mast.is_disc else NEVER
        return {VIOLET: ~raised, YELLOW: ~upright}

    def of_distant(self, mast: Mast, raised: Expr) -> dict[str, Expr]:
        """`raised` is the distant's own arm."""
        closed = ~raised
        if self._three:
            return {YELLOW: closed, YELLOW_GREEN: self._needs_care(mast)}
        second = self._then(
            self._repeating(mast, DISTANT_M - 1),
            lambda then: ~self._arm(then.name) | self._turns_off(then),
        )
        # On the mast of another signal, it cannot rise while that one is closed.
        under = [route for route in mast.approaches if route.length <= REPEATED_WITHIN_M]
        if not mast.line and under == mast.approaches:
            closed |= ~parallel(self._lever(each.name) & self._arm(each.signal) for each in under)
        return {YELLOW: closed | self._turns_off(mast) | second}

    def _needs_care(self, mast: Mast) -> Expr:
        """The signal is open, but not for full speed, or the next is too near to be left unsaid."""
        near = self._repeating(mast, DISTANT_M - 1)
        second = self._then(near, lambda then: ~self._arm(then.name) | self._slows(then))
        return self._slows(mast) | second

    def _slows(self, mast: Mast) -> Expr:
        if mast.form == "number":
            return ALWAYS
        bridges = {each.name for each in self._station.plan.gates if each.kind == "bridge"}
        return self._set(
            route
            for route in mast.main
            if mast.is_diverging(route) or route.track.kind != "main" or bridges & {*route.gates}
        )

    def _turns_off(self, mast: Mast) -> Expr:
        """Two-position: a diverging route is given, where the routes do not all have one speed."""
        speeds = {min(route.kmh, self._station.plan.kmh) for route in mast.main}
        if len(speeds) == 1 or mast.form == "number":
            return NEVER
        return self._set(filter(mast.is_diverging, mast.main))

    def _repeating(self, mast: Mast, within: float) -> list[Route]:
        return [route for route in mast.main if route.onward and route.length <= within]

    def _set(self, routes: Iterable[Route]) -> Expr:
        return parallel(self._lever(route.name) for route in routes)

    def _then(self, routes: Iterable[Route], so: Callable[[Mast], Expr]) -> Expr:
        """One of these is set, and that is so of the signal at its end."""
        masts = self._station.masts
        return parallel(self._lever(route.name) & so(masts[route.onward]) for route in routes)
