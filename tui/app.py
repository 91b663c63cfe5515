"""The Textual application. It runs on any driver: live, simulated or recorded."""

from typing import ClassVar

from textual.app import App
from textual.binding import Binding, BindingType

from line.driver import Driver
from line.lesson.tutor import Tutor
from post.phrases import term
from post.views import Event
from tui.cabin.model import CabinModel
from tui.screens.base import THEME, LineScreen
from tui.screens.panel import PanelScreen
from tui.screens.post import PostScreen
from tui.screens.seat import Seat
from tui.session_state import SessionState

_LEAST_BETWEEN_FRAMES_S = 0.04


class PanelApp(App[str]):
    """It ends with "again" or "next" if a pupil asks for a lesson."""

    TITLE = "block-telegraph"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("q", "quit", term("Quit"), tooltip=term("Leaves the panel.")),
        Binding("ctrl+c", "quit", show=False, priority=True),
    ]

    def __init__(
        self, driver: Driver, post: str = "", *, tutor: Tutor | None = None, muted: bool = False
    ) -> None:
        """With no post, it opens on the whole line."""
        super().__init__()
        self.line, self.session = driver, SessionState(driver, post, tutor, muted)
        self._opens_on_a_post = bool(post)
        self._frame_due = self._sound_due = False
        self._ringing: set[tuple[str, str]] = set()

    def on_mount(self) -> None:
        self.register_theme(THEME)
        self.theme = THEME.name
        self.line.listeners.append(self._hear)
        self.line.watchers.append(self._changed)
        self.push_screen(self._seat(overview=not self._opens_on_a_post))
        if player := self.session.player:
            player.replay.rewound.append(self.session.forget)
            if player.replay.opens_at is not None:
                player.replay.seek(player.replay.opens_at)
            self.set_interval(_LEAST_BETWEEN_FRAMES_S, player.tick)
        self._changed()

    def on_unmount(self) -> None:
        self.line.listeners.remove(self._hear)
        self.line.watchers.remove(self._changed)

    def on_seat_moved(self, moved: Seat.Moved) -> None:
        self.line.follow_all()
        self.switch_screen(self._seat(moved.overview))

    def _seat(self, overview: bool) -> Seat:
        if not overview and isinstance(model := self.session.model, CabinModel):
            from tui.screens.cabin import CabinScreen

            return CabinScreen(self.session, model)
        if not overview:
            return PanelScreen(self.session)
        from tui.screens.overview import OverviewScreen

        return OverviewScreen(self.session)

    def _hear(self, event: Event) -> None:
        self.session.hear(event)
        self._sound_due |= event.kind == "hazard"
        self._changed()

    def _changed(self) -> None:
        if not self._frame_due:
            self._frame_due = True
            self.call_later(self.set_timer, _LEAST_BETWEEN_FRAMES_S, self.redraw)

    def redraw(self) -> None:
        self._frame_due = False
        self._sound()
        if tutor := self.session.tutor:
            self.run_worker(self._teach(tutor), group="tutor")
        self._draw()

    def _draw(self) -> None:
        for screen in self.screen_stack:
            if isinstance(screen, LineScreen) and screen.is_current and screen.is_mounted:
                screen.redraw()

    async def _teach(self, tutor: Tutor) -> None:
        if await tutor.check():
            self._draw()

    def _sound(self) -> None:
        """The terminal's bell: for a hazard, and when this post's bell or telephone begins."""
        at_a_post = any(isinstance(screen, PostScreen) for screen in self.screen_stack)
        view = self.session.model.view if at_a_post else None
        ringing = {
            (part.name, name)
            for part in ((view, *view.lines) if view else ())
            for name, word in part.indications.items()
            if word == "ringing"
        }
        desk = view.desk if view else None
        ringing |= {(s.track, s.call.id) for s in (desk.ringing if desk else ()) if s.call}
        if (self._sound_due or ringing - self._ringing) and not self.session.muted:
            self.bell()
        self._ringing, self._sound_due = ringing, False
