"""The fault desk: choose a part and a fault to inject, or an active fault to repair."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import OptionList

from line.drill import menu
from line.drill.help import usage_of
from post.phrases import phrase, term
from post.words import quoted
from tui.language import tr
from tui.screens.base import LineScreen
from tui.screens.command import carry_out
from tui.session_state import SessionState
from tui.widgets.banner import Banner
from tui.widgets.journal import Journal
from tui.widgets.keys import Keys
from tui.widgets.named_list import NamedList
from tui.widgets.statement_help import StatementHelp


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
        Binding("escape,x", "dismiss", term("Back"), key_display="Esc"),
        Binding("tab,right", "app.focus_next", term("Next list"), key_display="Tab"),
        Binding("left", "app.focus_previous", show=False),
        Binding("a", "carry_out('repair all')", term("Repair all")),
    ]

    def __init__(self, session: SessionState) -> None:
        super().__init__()
        self.session = session
        self._parts, self._faults, self._active = (
            NamedList(id=name) for name in ("parts", "faults", "active")
        )
        self._targets = menu.targets(session.driver)
        self._names = [name for kind, _, name in self._targets if kind in ("post", "train")]
        self._help = StatementHelp()
        self._statements: list[str] = []
        self._repairs: dict[str, str] | None = None

    def compose(self) -> ComposeResult:
        yield Banner(
            self.session, lambda: (self.session.driver.plan.name, tr(phrase("fault desk")))
        )
        self._parts.border_title = tr(phrase("Where"))
        self._faults.border_title = tr(phrase("What: Enter injects it"))
        self._active.border_title = tr(phrase("Active faults: Enter repairs"))
        yield Horizontal(self._parts, self._faults)
        yield self._help
        yield self._active
        yield Journal(self.session)
        yield Keys()

    def on_mount(self) -> None:
        marks = {"post": "▪ {}", "wire": "│ {}", "train": "▶ {}"}
        rows = (
            marks[kind].format(name) if kind in marks else "· " + tr(phrase("weather and network"))
            for kind, _, name in self._targets
        )
        self._parts.show(rows, self._names)
        chosen = ("post", self.session.place)
        self._parts.highlighted = [each[:2] for each in self._targets].index(chosen)

    def redraw(self) -> None:
        repairs = menu.repairs(self.session.driver, tr)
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
            self._faults.show(short, ())
            self._faults.highlighted = 0
        self._explain()

    def on_descendant_focus(self) -> None:
        self._explain()

    def _explain(self) -> None:
        """The help is for what Enter would do: repair in the list of active faults, else inject."""
        repairing = self.focused is self._active
        statements = list((self._repairs or {}).values()) if repairing else self._statements
        place = (self._active if repairing else self._faults).highlighted or 0
        self._help.show(usage_of(self.session.driver.plan, "".join(statements[place : place + 1])))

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
