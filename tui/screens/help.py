"""The keys of a screen, and for a panel what its windows mean."""

from collections.abc import Sequence
from typing import ClassVar

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.screen import ModalScreen, Screen
from textual.widgets import Static

from post.phrases import Phrase, phrase
from tui.canvas import INKS
from tui.language import tr
from tui.panel_model import PanelModel

Section = tuple[Phrase, Sequence[tuple[str, str]]]
"""A title, and rows that are in the reader's language already."""


class HelpScreen(ModalScreen[None]):
    DEFAULT_CSS = """
    HelpScreen { align: center middle; }
    HelpScreen VerticalScroll {
        width: 100%; max-width: 110; height: auto; max-height: 100%; padding: 0 1;
        border: round $primary; background: $surface; scrollbar-size-vertical: 1;
    }
    HelpScreen Static { margin-bottom: 1; }
    HelpScreen .title { margin-bottom: 0; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,question_mark,f1,q", "dismiss")]

    def __init__(self, sections: Sequence[Section]) -> None:
        super().__init__()
        self._sections = [section for section in sections if section[1]]

    @classmethod
    def of_panel(cls, model: PanelModel, screen: Screen[None]) -> "HelpScreen":
        keys: dict[tuple[str, str], list[str]] = {}
        for fitted in model.knobs.values():
            keys.setdefault((fitted.knob.label, fitted.knob.help), []).append(fitted.key)
        windows = {
            tr(window.title): tr(window.help)
            for d in (1, 2)
            for window in model.face.windows_of(model.apparatus, d)
        }
        return cls(
            [
                last_message(model),
                (
                    phrase("Controls: small letters for direction 1, capitals for direction 2"),
                    [
                        (f"{' '.join(each):3} {tr(label)}", tr(text))
                        for (label, text), each in keys.items()
                    ],
                ),
                (phrase("Windows"), list(windows.items())),
                keys_of(screen),
            ]
        )

    def compose(self) -> ComposeResult:
        with VerticalScroll() as page:
            page.border_title = tr(phrase("Help"))
            page.border_subtitle = tr(phrase("Esc closes · ↑ ↓ scroll"))
            for title, rows in self._sections:
                table = Table.grid(padding=(0, 2))
                table.add_column(style=f"bold {INKS['brass']}", width=16)
                for name, text in rows:
                    table.add_row(Text(name), Text(text))
                yield Static(Text(tr(title), "bold"), classes="title")
                yield Static(table)


def last_message(model: PanelModel) -> Section:
    said = [("", model.message.text)] if model.message.alarming else []
    return phrase("The last message, in full"), said


def keys_of(screen: Screen[None]) -> Section:
    bindings: dict[str, Binding] = {}
    for _, binding, _, _ in screen.active_bindings.values():
        bindings.setdefault(binding.action, binding)
    rows = [(screen.app.get_key_display(b), tr(b.tooltip)) for b in bindings.values() if b.tooltip]
    return phrase("Keys"), rows
