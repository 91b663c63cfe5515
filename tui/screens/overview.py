"""The whole line: its trains and signals, each post's health, one wire's trace, and the events."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from post.phrases import plural, term
from post.systems import SYSTEMS
from tui.language import tr
from tui.screens.base import HELP_KEY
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
from tui.widgets.network import NetworkDiagram
from tui.widgets.roster import Roster
from tui.widgets.trace import Trace

_ROOMY = 24


class OverviewScreen(Seat):
    DEFAULT_CSS = "OverviewScreen Journal { height: 1fr; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        HELP_KEY,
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
        Binding(
            "tab",
            "wire",
            term("Wire"),
            key_display="Tab",
            tooltip=term("Shows each of the chosen post's wires in turn."),
        ),
        *SHARED,
    ]

    def __init__(self, session: SessionState) -> None:
        super().__init__(session, session.sender)
        self._alarmed = self._tracing = False
        self._roster_rows = 0

    def compose(self) -> ComposeResult:
        yield Banner(self.session, self._heading)
        yield Alarm(self.session.driver)
        yield (NetworkDiagram if self.session.driver.plan.lines else Diagram)(self.session)
        yield Roster(self.session)
        yield Trace(self.session)
        yield Journal(self.session)
        yield Keys()

    def arrange_for(self, width: int, height: int) -> None:
        roster = self._roster_rows = self.query_one(Roster).rows
        self._alarmed = self.query_one(Alarm).display = bool(self.session.driver.hazard_count())
        trace = Trace.rows(self.session.driver.plan)
        room = height - 2 - trace - Alarm.ROWS * self._alarmed - (1 if self._alarmed else 3)
        if self.session.driver.plan.lines:
            self._arrange_network(width, room, trace)
            return
        diagram = self.query_one(Diagram)
        strips = diagram.strips_needed(width)
        diagram.tall = room - strips * (track.TALL + 1) > roster
        each = track.TALL + 1 if diagram.tall else track.LOW
        shown = max(1, min(strips, (room - min(roster, 6)) // each))
        diagram.styles.height = shown * each
        self.query_one(Roster).styles.height = min(roster, room - shown * each)
        self.query_one(Trace).styles.height = trace

    def _arrange_network(self, width: int, room: int, trace: int) -> None:
        """Where the diagram and the trace do not both fit, the trace waits to be asked for."""
        diagram, roster = self.query_one(NetworkDiagram), self._roster_rows
        least = min(roster, 5)
        diagram.strips = diagram.rows_needed(width, strips=True) + least <= room
        needed = diagram.rows_needed(width, diagram.strips)
        traced = self._tracing or needed + least <= room or room >= _ROOMY
        room += 0 if traced else trace
        diagram.styles.height = rows = max(1, min(needed, room - least))
        self.query_one(Roster).styles.height = min(roster, room - rows)
        self.query_one(Trace).styles.height = trace
        self.query_one(Trace).display = traced

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        fitted = action != "wire" or bool(self.session.driver.plan.lines)
        return fitted and super().check_action(action, parameters)

    def action_wire(self) -> None:
        self.session.wire += self.query_one(Trace).display
        self._tracing = True
        self.fit()
        self.redraw()

    def redraw(self) -> None:
        grown = any(each.rows != self._roster_rows for each in self.query(Roster))
        if grown or self._alarmed != bool(self.session.driver.hazard_count()):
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
        self._tracing = False
        self.fit()
        self.redraw()

    def action_panel(self) -> None:
        self.post_message(self.Moved(overview=False))

    def action_faults(self) -> None:
        from tui.screens.faults import FaultScreen

        self.app.push_screen(FaultScreen(self.session))

    def _heading(self) -> tuple[str, str]:
        plan, world = self.session.driver.plan, self.session.driver.world()
        arrived = plural("{count} arrived", "{count} arrived", world.arrived)
        lines = plural("{count} line", "{count} lines", len(plan.lines))
        return (
            plan.name,
            f"{tr(lines if plan.lines else SYSTEMS[plan.system].title)} · {tr(arrived)}",
        )
