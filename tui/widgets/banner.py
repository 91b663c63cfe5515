"""The top row: whose screen this is and the time, or whatever has gone wrong."""

from collections.abc import Callable

from textual.geometry import Region

from line.driver import LINE
from line.world.views import LinkView
from post.phrases import Phrase, phrase, plural, term
from post.views import clock_text
from tui import language
from tui.canvas import Canvas
from tui.language import tr
from tui.names import fitted, shortened
from tui.session_state import SessionState
from tui.widgets.drawn import Drawn

_LOST = {
    "broker lost": term("BROKER LOST: everything shown is stale"),
    "line lost": term("LINE LOST: the track is stale, and nothing goes over the wires"),
    "post lost": term("POST LOST: its indications are stale"),
}
_STALL_MS = 100


def dropped_words(count: int) -> Phrase:
    return plural("{count} dropped", "{count} dropped", count)


def link_words(link: LinkView | None) -> str:
    """The delay, with the worst if it is much more, and what has been dropped if anything has."""
    if link is None:
        return ""
    worst = f"–{link.worst_ms}" * (link.worst_ms - link.delay_ms >= _STALL_MS)
    dropped = ", " + tr(dropped_words(link.dropped)) if link.dropped else ""
    return f"⇄ {link.delay_ms}{worst} ms{dropped}"


class Banner(Drawn):
    DEFAULT_CSS = "Banner { height: 1; }"

    def __init__(
        self, session: SessionState, heading: Callable[[], tuple[str, str]], post: str = LINE
    ) -> None:
        super().__init__()
        self.session, self.heading, self.post = session, heading, post

    def draw(self, canvas: Canvas) -> None:
        driver, player = self.session.driver, self.session.player
        world, (title, detail) = driver.world(), self.heading()
        alarm = tr(_LOST.get(driver.trouble(self.post) or driver.trouble(LINE), ""))
        if not alarm and world.hazards:
            alarm = language.alarm(tr(world.hazards[-1], driver.plan.names))
        canvas.fill(Region(0, 0, canvas.width, 1), "alarm" if alarm else "cabinet")
        speed = world.clock * (player.speed if player else 1)
        marks = (
            str(player or ""),
            link_words(driver.link(self.post or driver.plan.names[self.session.place])),
            tr(phrase("muted")) * self.session.muted,
            tr(phrase("FOG")) * world.fog,
            clock_text(world.time) + f" ×{speed:.4g}" * (speed != 1),
        )
        end = canvas.width
        if player or not alarm:
            end = canvas.right(canvas.width - 1, 0, "  ".join(filter(None, marks)), "text bold")
        title = shortened(title, canvas.width // 3, driver.plan.names)
        x = canvas.put(0, 0, f" {title} ", "brass reverse bold") + 1
        ink = "white bold" if alarm else "text"
        canvas.put(x, 0, fitted(alarm or detail, end - x - 1, driver.plan.names), ink)
