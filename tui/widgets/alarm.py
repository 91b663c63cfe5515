"""A hazard, across the whole width of the screen."""

from textual.geometry import Region

from line.driver import Driver
from post.phrases import phrase
from post.views import clock_text
from tui.canvas import Canvas, wrapped
from tui.language import tr
from tui.widgets.drawn import Drawn

_SIGN = ("█ █ ▄▀▄ ▀▀█ ▄▀▄ █▀▄ █▀▄", "█▀█ █▀█ ▄▀  █▀█ █▀▄ █ █", "▀ ▀ ▀ ▀ ▀▀▀ ▀ ▀ ▀ ▀ ▀▀ ")
_SIGNS = {
    "DANGER": ("█▀▄ ▄▀▄ █▄ █ ▄▀▀ █▀▀ █▀▄", "█ █ █▀█ █ ▀█ █ █ █▀  █▀▄", "▀▀  ▀ ▀ ▀  ▀  ▀▀ ▀▀▀ ▀ ▀")
}
"""The word in large letters, for the languages that have another."""


class Alarm(Drawn):
    ROWS = 3
    DEFAULT_CSS = f"Alarm {{ height: {ROWS}; }}"

    def __init__(self, driver: Driver) -> None:
        super().__init__()
        self.driver = driver

    def draw(self, canvas: Canvas) -> None:
        world = self.driver.world()
        canvas.fill(Region(0, 0, canvas.width, canvas.height), "alarm")
        canvas.rows(1, 0, _SIGNS.get(tr(phrase("HAZARD")), _SIGN), "white")
        for hazard in world.hazards[-1:]:
            in_all = tr(phrase("{count} in all", count=world.hazard_count))
            count = f" ({in_all})" * (world.hazard_count > 1)
            text = f"{clock_text(hazard.time)} {tr(hazard, self.driver.plan.names)}{count}"
            canvas.rows(28, 0, wrapped(text, canvas.width - 29, self.ROWS), "white bold")
