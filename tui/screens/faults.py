"""The fault desk: choose a part and a fault to inject, or an active fault to repair."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import OptionList

from line.drill import menu
from post.words import quoted
from tui.language import tr
from tui.screens.base import LineScreen
from tui.screens.command import carry_out
from tui.session_state import SessionState
from tui.widgets.banner import Banner
from tui.widgets.journal import Journal
from tui.widgets.keys import Keys
from tui.widgets.named_list import NamedList


class FaultScreen(LineScreen):
    DEFAULT_CSS = """
    FaultScreen Horizontal { height: 2fr; }
    FaultScreen OptionList { height: 100%; max-height: 100%; text-wrap: nowrap; }
    FaultScreen #parts { width: 2fr; }
    FaultScreen #faults { width: 3fr; }
    FaultScreen #active { height: 1fr; }
    FaultScreen Journal { height: 4; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,x", "dismiss", "Back", key_display="Esc"),
        Binding("tab,right", "app.focus_next", "Next list", key_display="Tab"),
        Binding("left", "app.focus_previous", show=False),
        Binding("a", "carry_out('repair all')", "Repair all"),
    ]

    def __init__(self, session: SessionState) -> None:
        super().__init__()
        self.session = session
        self._parts, self._faults, self._active = (
            NamedList(id=name) for name in ("parts", "faults", "active")
        )
        self._targets = menu.targets(session.driver)
        self._names = [name for kind, _, name in self._targets if kind in ("post", "train")]
        self._statements: list[str] = []
        self._repairs: dict[str, str] | None = None

    def compose(self) -> ComposeResult:
        yield Banner(self.session, lambda: (self.session.driver.plan.name, tr("fault desk")))
        self._parts.border_title = tr("Where")
        self._faults.border_title = tr("What: Enter injects it")
        self._active.border_title = tr("Active faults: Enter repairs")
        yield Horizontal(self._parts, self._faults)
        yield self._active
        yield Journal(self.session)
        yield Keys()

    def on_mount(self) -> None:
        marks = {"post": "▪ {}", "wire": "│ {}", "train": "▶ {}"}
        rows = (
            marks[kind].format(name) if kind in marks else f"· {tr('weather and network')}"
            for kind, _, name in self._targets
        )
        self._parts.show(rows, self._names)
        self._parts.highlighted = 2 * self.session.place

    def redraw(self) -> None:
        repairs = menu.repairs(self.session.driver)
        if repairs != self._repairs:
            self._repairs = repairs
            self._active.show((f"✖ {fault}" for fault in repairs), self._names)
            self._active.highlighted = 0 if repairs else None
        super().redraw()

    def on_option_list_option_highlighted(self, chosen: OptionList.OptionHighlighted) -> None:
        if chosen.option_list is self._parts:
            kind, place, name = self._targets[chosen.option_index]
            self._statements = menu.faults_of(self.session.driver.plan, kind, place, name)
            short = (
                t.removeprefix("fault ").replace(f"{quoted(name)} ", "", 1)
                for t in self._statements
            )
            self._faults.show(map(tr, short), ())
            self._faults.highlighted = 0

    def on_option_list_option_selected(self, chosen: OptionList.OptionSelected) -> None:
        if chosen.option_list is self._parts:
            self._faults.focus()
        elif chosen.option_list is self._faults:
            self.action_carry_out(self._statements[chosen.option_index])
        elif self._repairs:
            self.action_carry_out(list(self._repairs.values())[chosen.option_index])

    def action_carry_out(self, statement: str) -> None:
        async def work() -> None:
            await carry_out(self.session.sender, statement)
            if self.is_attached:
                self.redraw()

        self.app.run_worker(work())
