"""The ways through a station for one train: where it can stop, turn round and leave (ours).

Drivers, the robot and the control office all go by these, so they agree on which route is wrong.
"""

import math
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from post.station.layout import Rail
from post.station.masts import Mast
from post.station.routes import TREADLE_M, Route
from post.station.station import Station
from post.views import NO_ERRAND, Errand

SHORT_OF_THE_BUFFER_M = 5.0
_DRAWN_CLEAR_M = 10.0
_SHUNTING, _GARAGING = 1.0, 0.5
"""What a shunting route counts for beside a turning round, and one for setting back."""
_A_HAIR_M = 0.01
"""A train may stop so much short of its mark, and must still be behind its signal on turning."""


class Step(NamedTuple):
    route: Route
    then: str
    """The signal that the train comes to next. Empty if it leaves the station, or ends here."""
    turns: bool = False
    arrives: bool = False
    """It brings the train to the next track of its errand."""


@lru_cache(maxsize=4096)
def platform_on(route: Route) -> tuple[str, float] | None:
    """The track whose platform it runs along, and the metres from its signal to the far end."""
    found = None
    for rail, reached in zip(route.rails, route.reached, strict=True):
        # On its way into a siding, a train does not stop at a platform that it passes.
        passes = route.track.kind == "siding" and rail.track is not route.track
        if rail.track and rail.track.platform and not passes:
            first, last = rail.track.platform
            if min(last, rail.right.x) - max(first, rail.left.x) > 1:
                far = last if route.way > 0 else first
                found = rail.track.name, reached - max(0, route.way * (rail.end(route.way).x - far))
    return found


def _last_place(route: Route) -> float:
    spare = 0.0 if route.onward or route.line else SHORT_OF_THE_BUFFER_M
    return max(route.length - spare, route.length / 2)


def holds(route: Route, length: float) -> bool:
    """A train of this length can stand at its end, clear of its treadle and so of all points."""
    return not route.line and _last_place(route) - length > route.freed_at


def turning_signal(route: Route, length: float) -> tuple[str, float] | None:
    """The nearest signal that such a train would face on turning round, and where that stands."""
    if not holds(route, length):
        return None
    tail, found, by_a_mast = _last_place(route) - length - _A_HAIR_M, None, False
    nodes = (route.rails[0].end(-route.way), *(rail.end(route.way) for rail in route.rails))
    for node, reached in zip(nodes, (0.0, *route.reached), strict=True):
        # A disc serves only where the train would come to no stop signal before the points.
        signal = node.signals.get(-route.way) or (not by_a_mast and node.discs.get(-route.way))
        if reached <= tail and (signal or node.is_danger):
            found, by_a_mast = (signal, reached) if signal else None, -route.way in node.signals
    return found


def starting_rails(mast: Mast, length: float) -> list[Rail]:
    """Those under a train that starts from this signal, from its head back. Empty if it cannot."""
    rails: list[Rail] = []
    node = mast.node
    while not (mast.line or node.is_danger or node.joins) and node.arms[-mast.way]:
        rails.append(node.arms[-mast.way][0])
        if sum(rail.length for rail in rails) > length + TREADLE_M:
            return rails
        node = rails[-1].end(-mast.way)
        if node.signals:
            break
    return []


@lru_cache(maxsize=4096)
def stopping_place(route: Route, length: float) -> float:
    """Metres from its signal: the end of its platform, or as far as the train needs to draw up."""
    platform, last = platform_on(route), _last_place(route)
    turning = turning_signal(route, length)
    if platform is None:
        draws_clear = route.shunt and turning and route.track.kind == "main"
        return (
            min(last, max(route.freed_at, turning[1]) + length + _DRAWN_CLEAR_M)
            if turning and draws_clear
            else last
        )
    least = max(route.freed_at + 1, turning[1] + _A_HAIR_M if turning else 0) + length
    return min(last, platform[1] if route.line else max(platform[1], least))


class Ways:
    """For trains of one length that are to leave by one line, or with no line to end here.

    With an errand, every way does that first.
    """

    def __init__(self, station: Station, line: str, length: float, errand: Errand) -> None:
        self._station, self._line, self._length, self._errand = station, line, length, errand
        self._after = ways(station, line, length, errand.rest) if errand.tracks else self
        # Drivers, the robot and the control office ask the same things over and over.
        self.step_by, self.direct = cache(self._step_by), cache(self._direct)
        self.choices, self.calls_on = cache(self._choices), cache(self._calls_on)
        self._leads_to = cache(self._finds)
        self._steps = {name: list(self._steps_from(name)) for name in station.masts}
        self.turns: dict[str, float] = dict.fromkeys(station.masts, math.inf) | {"": 0}
        """By signal: how often a train must still turn round or shunt. Infinite with no way."""
        self.links: dict[str, float] = dict(self.turns)
        """Likewise, how many links it must then take."""
        changed = True
        while changed:
            changed = False
            for name, steps in self._steps.items():
                best = min(map(self._cost, steps), default=(math.inf, math.inf))
                if best < (self.turns[name], self.links[name]):
                    (self.turns[name], self.links[name]), changed = best, True

    def _step_by(self, route: Route) -> Step | None:
        """What a train does after this route. None if the route is the wrong one."""
        steps = (each for each in self._steps[route.signal] if each.route is route)
        return min((s for s in steps if self._cost(s)[0] < math.inf), key=self._cost, default=None)

    def _direct(self, signal: str) -> list[Step]:
        """Those that turn the train round no more often than it must."""
        steps = filter(None, map(self.step_by, self._station.masts[signal].routes))
        return [step for step in steps if self._cost(step)[0] == self.turns[signal]]

    def _choices(self, signal: str, calls: bool, track: str) -> list[Step]:
        """The best first: to the booked track, to a platform, to where it fits, straightest."""
        direct = self.direct(signal)
        every = filter(None, map(self.step_by, self._station.masts[signal].main))
        booked = [step for step in every if track and self._leads_to(step, track)]
        return sorted(
            dict.fromkeys([*booked, *direct]),
            key=lambda step: (
                step not in booked,
                calls and not self._leads_to(step, None),
                calls and not holds(step.route, self._length),
                step.route.track.kind == "siding",
                self._cost(step),
            ),
        )

    def _calls_on(self, step: Step, track: str) -> bool:
        """A train that is to call at the station does so on this route, and not further on."""
        route, platform = step.route, platform_on(step.route)
        if step.turns or not step.then:
            return bool(platform) or not route.line
        if track in (route.track.name, platform and platform[0]):
            return True
        onward = self.direct(step.then)
        if track and any(self._leads_to(each, track) for each in onward):
            return False
        return bool(platform) or not any(self._leads_to(each, None) for each in onward)

    def starts(self, track: str) -> list[Mast]:
        """The signals at which such a train could start, on any track or on one. The best first."""
        masts = (
            mast
            for mast in self._station.masts.values()
            if track in ("", mast.plan.track) and starting_rails(mast, self._length)
            if not (mast.is_disc and mast.track.kind == "main")
        )
        found = [mast for mast in masts if self.turns[mast.name] < math.inf]
        return sorted(
            found, key=lambda m: (self.turns[m.name], not m.track.platform, self.links[m.name])
        )

    def can_call(self, signal: str, track: str) -> bool:
        return any(self._leads_to(step, track) for step in self.choices(signal, True, track))

    def _finds(self, step: Step, track: str | None) -> bool:
        """With no track, to any platform. It looks only as far as the next turn."""
        route, platform = step.route, platform_on(step.route)
        if platform and track in (None, platform[0]):
            return True
        if track == route.track.name:
            return True
        if step.turns or not step.then:
            return False
        onward = filter(None, map(self.step_by, self._station.masts[step.then].main))
        return any(self._leads_to(each, track) for each in onward)

    def _cost(self, step: Step) -> tuple[float, float]:
        links = len({rail.link for rail in step.route.rails if rail.link})
        then, route = self._after if step.arrives else self, step.route
        shunting = _GARAGING if route.garage else _SHUNTING * bool(route.shunt)
        return then.turns[step.then] + step.turns + shunting, then.links[step.then] + links

    def _steps_from(self, signal: str) -> Iterator[Step]:
        tracks, path = self._errand.tracks, self._errand.path
        for route in filter(self._may_take, self._station.masts[signal].routes):
            if tracks and stands_on(route, self._length) == tracks[0]:
                if after := self._after.step_by(route):
                    yield after._replace(arrives=True)
                    continue
            elif path:
                if route.name == path[-1]:
                    yield Step(route, "")
                    continue
            elif (
                not tracks
                and route.line == self._line
                and (route.line or holds(route, self._length))
            ):
                yield Step(route, "")
            if route.onward:
                yield Step(route, route.onward)
            if turning := turning_signal(route, self._length):
                yield Step(route, turning[0], turns=True)

    def _may_take(self, route: Route) -> bool:
        if self._errand.path:
            return route.name in self._errand.path
        sidings = (each.name for each in self._station.plan.tracks if each.kind == "siding")
        return not route.garage or any(name in self._errand.tracks[:1] for name in sidings)


def stands_on(route: Route, length: float) -> str:
    """The track on which a train that stops on this route would be, if any."""
    platform = platform_on(route)
    if platform or route.track.platform:
        return platform[0] if platform else ""
    return route.track.name * holds(route, length)


def ways(station: Station, line: str, length: float, errand: Errand = NO_ERRAND) -> Ways:
    return _ways(station.first, line, length, errand)


_ways = lru_cache(maxsize=1024)(Ways)
