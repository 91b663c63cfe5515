"""The whole line: its trains and signals, each post's health, one wire's trace, and the events."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from post.phrases import plural, term
from post.systems import SYSTEMS
from tui.language import tr
from tui.screens.help import HelpScreen, keys_of
from tui.screens.seat import SHARED, Seat
from tui.session_state import SessionState
from tui.widgets import track
from tui.widgets.alarm import Alarm
from tui.widgets.banner import Banner
from tui.widgets.diagram import Diagram
from tui.widgets.drawn import Drawn
from tui.widgets.journal import Journal
from tui.widgets.keys import Keys
from tui.widgets.roster import Roster
from tui.widgets.trace import Trace


class OverviewScreen(Seat):
    DEFAULT_CSS = "OverviewScreen Journal { height: 1fr; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "question_mark,f1",
            "help",
            term("Help"),
            key_display="?",
            tooltip=term("Shows this page."),
        ),
        Binding(
            "down,right,right_square_bracket",
            "choose(1)",
            term("Post"),
            key_display="↑↓",
            tooltip=term("Chooses a post, and the wire after it."),
        ),
        Binding("up,left,left_square_bracket", "choose(-1)", show=False),
        Binding(
            "enter,w,escape",
            "panel",
            term("Panel"),
            key_display="⏎",
            tooltip=term("Opens its panel."),
        ),
        Binding(
            "x",
            "faults",
            term("Faults"),
            tooltip=term("Opens the fault desk, to inject and repair."),
        ),
        *SHARED,
    ]

    def __init__(self, session: SessionState) -> None:
        super().__init__(session, session.sender)
        self._alarmed = False

    def compose(self) -> ComposeResult:
        yield Banner(self.session, self._heading)
        yield Alarm(self.session.driver)
        yield Diagram(self.session)
        yield Roster(self.session)
        yield Trace(self.session)
        yield Journal(self.session)
        yield Keys()

    def arrange_for(self, width: int, height: int) -> None:
        posts, diagram = len(self.session.driver.plan.posts), self.query_one(Diagram)
        self._alarmed = self.query_one(Alarm).display = bool(self.session.driver.hazard_count())
        trace = Trace.rows(self.session.driver.plan)
        room = height - 2 - trace - Alarm.ROWS * self._alarmed - (1 if self._alarmed else 3)
        strips = diagram.strips_needed(width)
        diagram.tall = room - strips * (track.TALL + 1) > posts + 1
        each = track.TALL + 1 if diagram.tall else track.LOW
        shown = max(1, min(strips, (room - min(posts + 1, 6)) // each))
        diagram.styles.height = shown * each
        self.query_one(Roster).styles.height = min(posts + 1, room - shown * each)
        self.query_one(Trace).styles.height = trace

    def redraw(self) -> None:
        if self._alarmed != bool(self.session.driver.hazard_count()):
            self.fit()
        super().redraw()

    def on_drawn_pressed(self, pressed: Drawn.Pressed) -> None:
        if pressed.key.isdigit() and not self.session.tutor:
            chosen, self.session.place = self.session.place, int(pressed.key)
            if chosen == self.session.place:
                self.action_panel()
            self.redraw()

    def action_help(self) -> None:
        self.app.push_screen(HelpScreen([keys_of(self)]))

    def action_choose(self, step: int) -> None:
        self.session.choose(step)
        self.redraw()

    def action_panel(self) -> None:
        self.post_message(self.Moved(overview=False))

    def action_faults(self) -> None:
        from tui.screens.faults import FaultScreen

        self.app.push_screen(FaultScreen(self.session))

    def _heading(self) -> tuple[str, str]:
        plan, world = self.session.driver.plan, self.session.driver.world()
        arrived = plural("{count} arrived", "{count} arrived", world.arrived)
        return plan.name, f"{tr(SYSTEMS[plan.system].title)} · {tr(arrived)}"
