"""The whole line as strips of track, one under another, with the blocked sections marked."""

import math

from line.driver import LINE, Driver
from line.plan.model import Plan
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
        first = max(0, min(min(self.session.place, gaps - 1) // each - shown // 2, strips - shown))
        for row, start in enumerate(range(first * each, gaps, each)[:shown]):
            posts = range(start, min(gaps, start + each) + 1)
            sketch = track.Sketch(canvas, driver, driver.plan, posts, self.session.place)
            sketch.blocked = blocked_on(driver, driver.plan)
            sketch.draw(row * rows, self.tall)


def blocked_on(driver: Driver, line: Plan) -> set[tuple[int, int]]:
    """Each post of the line, and direction, whose section ahead that post holds occupied."""
    found = set()
    for post, name in enumerate(line.names):
        if whole := driver.post(name):
            view = next((each for each in whole.lines if each.name == line.name), whole)
            for d in (1, 2):
                out = view.indications.get(key("service", d)) == "out"
                if not out and ahead_of(line.apparatus(post).design, view, d) == "occupied":
                    found.add((post, d))
    return found
