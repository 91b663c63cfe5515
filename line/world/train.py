"""One train and how it moves: in phases of constant acceleration, so that nothing is stepped."""

import math

from msgspec import Struct

from line.plan.model import TrainPlan
from line.plan.track import BRAKING

ACCELERATION = 0.5
EMERGENCY_BRAKING = 2 * BRAKING
_CLOSE = 1e-3


class Train(Struct):
    """Positions are metres along its own direction; times are line seconds."""

    plan: TrainPlan
    length: float
    top_speed: float
    stage: str
    ahead: int
    """The next signal, as a place in its route."""
    t: float
    s: float
    v: float = 0.0
    a: float = 0.0
    until: float = math.inf
    """When the present phase ends."""
    stop: float = math.inf
    """Where it ends, if it ends at a stand."""
    mark: int = 0
    gone: int = -1
    """The last signal that its tail has passed."""
    gaps: list[int] = []
    """The sections that it is in, each by the place of its first post in the plan."""
    on: list[tuple[int, str]] = []
    """The treadles under it, by post."""
    place: str = ""
    caution: bool = False
    """The distant gave a warning, and the signal itself is not yet in view."""
    aside: bool = False
    complete: bool = True
    divides: bool = False
    overruns: bool = False
    served: int = -1
    """The last post at which it made its booked stop."""
    joined: int = 0
    """Orders the trains that wait at one signal."""
    at_sight: bool = False
    """It came into this section on a written order."""
    wrong_line: bool = False
    wrong_gaps: list[int] = []
    """Those of its `gaps` in which it is on the other direction's track."""
    returning: bool = False
    cab: str = ""
    """What a crocodile has told the driver since the last signal: warning or clear."""
    stood: float | None = None
    """When it came to a stand at its next signal."""
    passed_over: int = 0
    """How many trains have gone by while it waited to start."""

    @property
    def number(self) -> str:
        return self.plan.number

    @property
    def direction(self) -> int:
        return self.plan.direction

    @property
    def stabled(self) -> bool:
        """It waits off the running line."""
        return self.stage in ("yard", "siding")

    @property
    def rails(self) -> int:
        """The track that its head is on, by the direction that usually runs there."""
        return 3 - self.direction if self.wrong_line else self.direction

    def track(self, gap: int) -> int:
        return 3 - self.direction if gap in self.wrong_gaps else self.direction

    def at(self, time: float) -> tuple[float, float]:
        """Its position and speed."""
        if time >= self.until and self.stop < math.inf:
            return self.stop, 0.0
        dt = max(0.0, min(time, self.until) - self.t)
        return self.s + (self.v + self.a * dt / 2) * dt, max(0.0, self.v + self.a * dt)

    def move_to(self, time: float) -> None:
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
