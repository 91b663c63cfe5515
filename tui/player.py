"""The transport of a replay: play, pause and speed."""

import time

from line.record.replay import Replay
from post.phrases import phrase
from tui.language import tr

SPEEDS = (0.1, 0.25, 0.5, 1.0, 2.0, 5.0, 15.0, 30.0, 60.0, 120.0, 300.0, 1000.0)
_USUAL_LINE_SPEED = 15


def next_speed(speed: float, step: int) -> float:
    beyond = [each for each in SPEEDS[::step] if (each - speed) * step > 0]
    return beyond[0] if beyond else speed


class Player:
    def __init__(self, replay: Replay) -> None:
        self.replay, self.playing = replay, replay.opens_at is None
        self.speed = max(1.0, _USUAL_LINE_SPEED / replay.world().clock)
        """Against the apparatus's own time."""
        self._ticked: float | None = None

    def tick(self) -> None:
        now, before = time.monotonic(), self._ticked
        self._ticked = now
        if self.playing and before is not None and not self.replay.ended:
            self.replay.seek(self.replay.now() + max(1, round((now - before) * 1000 * self.speed)))

    def toggle(self) -> None:
        """At the end, it plays again from the start."""
        self.playing = self.replay.ended or not self.playing
        if self.replay.ended:
            self.replay.seek(0)

    def step(self, forward: bool) -> None:
        self.playing = False
        self.replay.step(forward)

    def __str__(self) -> str:
        share = 100 * self.replay.now() // max(1, self.replay.length)
        state = phrase("▶ REPLAY") if self.playing else phrase("‖ PAUSED")
        state = phrase("■ END") if self.replay.ended else state
        return f"{tr(state)} {share}%"
