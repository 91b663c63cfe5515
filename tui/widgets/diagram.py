"""The whole line as strips of track, one under another, with the blocked sections marked."""

import math

from line.driver import LINE
from post.apparatus.design import key
from tui.canvas import Canvas
from tui.session_state import SessionState
from tui.widgets import track
from tui.widgets.drawn import Drawn
from tui.widgets.roster import ahead_of

_LEAST_STEP = 9


class Diagram(Drawn):
    tall = False

    def __init__(self, session: SessionState) -> None:
        super().__init__()
        self.session = session

    def strips_needed(self, width: int) -> int:
        return math.ceil(
            (len(self.session.driver.plan.posts) - 1) / max(1, (width - 21) // _LEAST_STEP)
        )

    def draw(self, canvas: Canvas) -> None:
        driver, rows = self.session.driver, track.TALL + 1 if self.tall else track.LOW
        canvas.faded = bool(driver.trouble(LINE))
        gaps, strips = len(driver.plan.posts) - 1, self.strips_needed(canvas.width)
        each, shown = math.ceil(gaps / strips), max(1, canvas.height // rows)
        first = max(0, min(self.session.gap // each - shown // 2, strips - shown))
        for row, start in enumerate(range(first * each, gaps, each)[:shown]):
            posts = range(start, min(gaps, start + each) + 1)
            sketch = track.Sketch(canvas, driver, posts, self.session.place)
            sketch.blocked = {(post, d) for post in posts for d in (1, 2) if self._blocks(post, d)}
            sketch.draw(row * rows, self.tall)

    def _blocks(self, post: int, d: int) -> bool:
        view = self.session.driver.post(self.session.driver.plan.names[post])
        if view is None or view.indications.get(key("service", d)) == "out":
            return False
        return ahead_of(self.session.driver.plan.apparatus(post).design, view, d) == "occupied"
