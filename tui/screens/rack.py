"""The relay rack: every relay of a post, live, and the circuit of the one that is chosen."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from post.phrases import phrase, term
from tui.language import tr
from tui.screens.base import LineScreen
from tui.session_state import SessionState
from tui.widgets.banner import Banner
from tui.widgets.drawn import Drawn
from tui.widgets.keys import Keys
from tui.widgets.ladder import Ladder
from tui.widgets.shelves import Shelves


class RackScreen(LineScreen):
    DEFAULT_CSS = "RackScreen Ladder { height: 1fr; }"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,c", "dismiss", term("Back"), key_display="Esc"),
        Binding("right", "move(1, 0)", term("Relay"), key_display="←↑↓→"),
        Binding("left", "move(-1, 0)", show=False),
        Binding("down", "move(0, 1)", show=False),
        Binding("up", "move(0, -1)", show=False),
        Binding("enter", "follow", term("Follow the open contact"), key_display="⏎"),
        Binding("pagedown,space", "scroll_ladder(1)", term("More"), key_display="PgDn"),
        Binding("pageup", "scroll_ladder(-1)", show=False),
    ]

    def __init__(self, session: SessionState) -> None:
        super().__init__()
        self.session, self.model = session, session.model
        self._shelves, self._ladder = Shelves(self.model), Ladder(self.model)
        # After a refusal, the rack opens on the relay that it named.
        named = self.model.message.relays
        self._choose(next((n for n in named if n in self._shelves.names), self._shelves.names[0]))

    def compose(self) -> ComposeResult:
        yield Banner(
            self.session, lambda: (self.model.name, tr(phrase("relay rack"))), self.model.name
        )
        yield self._shelves
        yield self._ladder
        yield Keys()

    def arrange_for(self, width: int, height: int) -> None:
        self._shelves.styles.height = min(self._shelves.rows_needed(width), (height - 2) * 2 // 5)

    def on_drawn_pressed(self, pressed: Drawn.Pressed) -> None:
        if pressed.key in self._shelves.names:
            self._choose(pressed.key)
            self.redraw()

    def action_move(self, across: int, down: int) -> None:
        names = self._shelves.names
        place = names.index(self._shelves.chosen) + across + down * self._shelves.columns
        self._choose(names[max(0, min(place, len(names) - 1))])
        self.redraw()

    def action_follow(self) -> None:
        culprits = [each.name for each in self._ladder.culprits if each.name in self._shelves.names]
        if others := [name for name in culprits if name != self._shelves.chosen]:
            self._choose(others[0])
            self.redraw()

    def action_scroll_ladder(self, step: int) -> None:
        self._ladder.top = max(0, self._ladder.top + 4 * step)
        self.redraw()

    def _choose(self, name: str) -> None:
        self._shelves.chosen = self._ladder.chosen = name
        self._ladder.top = 0
