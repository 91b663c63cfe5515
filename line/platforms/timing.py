"""When a train is where along its path, and so how long it holds each route. All of it is ours.

The manual asks for generous times, so that a small delay does not change the order of movements.
"""

import math
from bisect import bisect_left

from line.plan.track import ACCELERATION, BRAKING
from line.platforms.paths import Path
from line.world.network.prospect import READY_BEFORE_S
from line.world.trains.speeds import AT_SIGHT_KMH
from post.station.plan import DISTANT_M
from post.station.ways import turning_signal

SETTING_S = 30.0
"""To work a route's levers."""
MARGIN_S = 30.0
"""After the tail has cleared."""
_SLOWEST_KMH = 40.0
_WARNED_M = DISTANT_M + 600.0
"""A train that is not to be checked has its route before the distant comes in sight."""


class Timing:
    """Places are the metres that the head has run from the path's first signal.

    A *hop* is the run from one stop to the next, at the lowest speed of its routes.
    """

    def __init__(self, path: Path, length: float, kmh: float, pace: float = math.inf) -> None:
        """`pace` is the speed at which it is booked to come up to the station."""
        self._pace = max(pace, _SLOWEST_KMH) / 3.6
        self._path, self._length, self._top = path, length, kmh / 3.6
        self._signals: list[float] = []
        self._stops = [0.0] if path.start else []
        at = 0.0
        for route, stops_at, _, turns in path.taken:
            self._signals.append(at)
            if stops_at is not None:
                self._stops.append(at + stops_at)
            if stops_at is not None and turns and (turning := turning_signal(route, length)):
                at += 2 * stops_at - length - turning[1]
            else:
                at += route.length
        self._leaves: list[float] = []
        self._anchor = (self._stops[0] if self._stops else self._passing_place(), 0.0)

    def begin(self, time: float) -> None:
        """When it makes its first stop or, with none, passes."""
        self._anchor, self._leaves = (self._anchor[0], time), []

    def leave(self, time: float) -> None:
        """Its next stop."""
        self._leaves.append(time)

    @property
    def next_stop(self) -> float:
        return self.time_at(self._stops[len(self._leaves)])

    @property
    def slowing(self) -> float:
        """The seconds that its links cost it on the way in, if they bind for half of that."""
        return self._anchor[0] / 2 * (1 / self._speed(0) - 1 / self._top)

    def passes(self, number: int) -> float:
        """The end of that route."""
        return self.time_at(self._signals[number] + self._path.taken[number].route.length)

    def held(self, number: int) -> tuple[float, float]:
        """From the setting of that route until it is clear. Every stop must have been left."""
        signal = self._signals[number]
        hop = bisect_left(self._stops, signal + 1)
        if hop and signal - self._stops[hop - 1] < _WARNED_M:
            wanted = self._leaves[hop - 1] - READY_BEFORE_S
        elif hop:
            wanted = self.time_at(signal - _WARNED_M)
        else:
            speed = min(self._pace, (self._top + self._speed(0)) / 2)
            wanted = self.time_at(signal) - _WARNED_M / speed
        return wanted - SETTING_S, self.time_at(self._clear_of(number)) + MARGIN_S

    def time_at(self, place: float) -> float:
        hop = bisect_left(self._stops, place)
        speed = self._speed(hop)
        if hop == 0:
            ahead = self._anchor[0] - place
            return self._anchor[1] - (
                _over(ahead, speed, BRAKING) if self._stops else ahead / speed
            )
        left, run = self._leaves[hop - 1], place - self._stops[hop - 1]
        braking = speed / (2 * BRAKING) * (hop < len(self._stops) and place == self._stops[hop])
        return left + _over(run, speed, ACCELERATION) + braking

    def _clear_of(self, number: int) -> float:
        return self._signals[number] + self._path.taken[number].route.freed_at + self._length

    def _passing_place(self) -> float:
        """Its last signal, or the middle of its only route."""
        return self._signals[-1] or self._path.taken[0].route.length / 2

    def _speed(self, hop: int) -> float:
        first, last = [-math.inf, *self._stops, math.inf][hop : hop + 2]
        limits = (
            min(each.route.kmh, AT_SIGHT_KMH if each.route.shunt else math.inf) / 3.6
            for number, each in enumerate(self._path.taken)
            if self._signals[number] < last and first < self._clear_of(number)
        )
        return min([self._top, *limits])


def _over(metres: float, speed: float, rate: float) -> float:
    """The seconds that those take from a stand, or to one."""
    if metres < speed**2 / (2 * rate):
        return math.sqrt(2 * metres / rate)
    return metres / speed + speed / (2 * rate)
