"""How a train moves: in phases of constant acceleration, so that nothing is stepped."""

import math
from dataclasses import dataclass

from line.plan.track import ACCELERATION, BRAKING

EMERGENCY_BRAKING = 2 * BRAKING
_CLOSE = 1e-3


@dataclass(eq=False, slots=True, kw_only=True)
class Motion:
    """At line time `t` the head was at `s` metres along its way, with speed `v`, gaining `a`."""

    t: float
    s: float
    v: float = 0.0
    a: float = 0.0
    until: float = math.inf
    """When the present phase ends."""
    stop: float = math.inf
    """Where it ends, if it ends at a stand."""

    def at(self, time: float) -> tuple[float, float]:
        """Its position and speed."""
        if time >= self.until and self.stop < math.inf:
            return self.stop, 0.0
        dt = max(0.0, min(time, self.until) - self.t)
        return self.s + (self.v + self.a * dt / 2) * dt, max(0.0, self.v + self.a * dt)

    def move_to(self, time: float) -> None:
        if time != self.t or time >= self.until:
            self.s, self.v = self.at(time)
            self.t = time

    def halt(self) -> None:
        self.v, self.a, self.until, self.stop = 0.0, 0.0, math.inf, math.inf

    def drive(self, limit: float, target: float, *, certain: bool = False) -> None:
        """Begin the next phase: as fast as `limit` allows, but stopping at `target`.

        If even the emergency brake is not enough it overruns, unless the stop is `certain`.
        """
        v, room = self.v, target - self.s
        self.stop = math.inf
        if room <= _CLOSE and (v < 0.1 or certain):
            self.halt()
            return
        needed = v * v / (2 * max(room, _CLOSE))
        if needed > EMERGENCY_BRAKING and not certain:
            self.a, span = -EMERGENCY_BRAKING, v / EMERGENCY_BRAKING
        elif needed >= BRAKING - _CLOSE:
            self.a, span, self.stop = -needed, v / needed, target
        elif v > limit + _CLOSE:
            self.a, span = -BRAKING, (v - limit) / BRAKING
        elif v < limit - _CLOSE:
            # The speed at which accelerating meets the braking curve.
            peak = math.sqrt(BRAKING * (2 * ACCELERATION * room + v * v) / (ACCELERATION + BRAKING))
            self.a, span = ACCELERATION, (min(limit, peak) - v) / ACCELERATION
        else:
            self.a, span = 0.0, (room - v * v / (2 * BRAKING)) / v
        self.until = self.t + span

    def reaches(self, position: float) -> float:
        """When its head comes to `position`, if that is within this phase."""
        way = position - self.s
        if way <= 0:
            return self.t
        square = self.v * self.v + 2 * self.a * way
        if square <= 0 or position > self.stop:
            return math.inf
        time = self.t + 2 * way / (self.v + math.sqrt(square))
        return time if time <= self.until else math.inf
