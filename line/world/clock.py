"""Line time, which trains keep, against the apparatus's own time in milliseconds."""

import math

from post.relay.rack import NEVER_DUE


class LineClock:
    def __init__(self, now: int, time: float, speed: float) -> None:
        """Line time stands at `time` until `now`, and then runs `speed` times as fast."""
        self._now, self._time, self.speed = now, time, speed

    def time(self, now: int) -> float:
        return self._time + max(0, now - self._now) * self.speed / 1000

    def moment(self, time: float) -> int:
        """The first millisecond that is past this line time."""
        if time == math.inf:
            return NEVER_DUE
        return min(math.floor(self._now + (time - self._time) * 1000 / self.speed) + 1, NEVER_DUE)

    def at_speed(self, speed: float, now: int) -> "LineClock":
        return LineClock(max(now, self._now), self.time(now), speed)
