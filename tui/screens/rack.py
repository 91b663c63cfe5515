"""The relay rack: every relay of a post, live, and the circuit of the one that is chosen."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from post.phrases import phrase, term
from post.station.locks import lever
from tui.cabin.model import CabinModel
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
        Binding("tab", "turn", term("Next rack"), key_display="Tab"),
        Binding("pagedown,space", "scroll_ladder(1)", term("More"), key_display="PgDn"),
        Binding("pageup", "scroll_ladder(-1)", show=False),
    ]

    def __init__(self, session: SessionState, part: str | None = None) -> None:
        """At a cabin, `part` is the line whose instrument is shown, or empty for the frame."""
        super().__init__()
        self.session, parts = session, session.model.parts
        # After a refusal, the rack opens on the relay that it named.
        named, line = session.model.message.relays, session.model.message.line
        self._part = part if part is not None else line if named and line in parts else ""
        self.model = parts[self._part]
        self._shelves, self._ladder = Shelves(self.model), Ladder(self.model)
        if isinstance(self.model, CabinModel):
            named = (*named, lever(self.model.lever.name).name)
        self._choose(next((n for n in named if n in self._shelves.names), self._shelves.names[0]))

    def compose(self) -> ComposeResult:
        title = tr(phrase("relay rack"))
        if len(self.session.model.parts) > 1:
            part = phrase("line {line}", line=self._part) if self._part else phrase("lever frame")
            title += f" · {tr(part)}"
        yield Banner(self.session, lambda: (self.model.name, title), self.model.name)
        yield self._shelves
        yield self._ladder
        yield Keys()

    def arrange_for(self, width: int, height: int) -> None:
        self._shelves.styles.height = min(self._shelves.rows_needed(width), (height - 2) * 2 // 5)

    def on_drawn_pressed(self, pressed: Drawn.Pressed) -> None:
        if pressed.key in self._shelves.names:
            self._choose(pressed.key)
            self.redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "turn" or len(self.session.model.parts) > 1

    def action_turn(self) -> None:
        parts = list(self.session.model.parts)
        following = parts[(parts.index(self._part) + 1) % len(parts)]
        self.app.switch_screen(RackScreen(self.session, following))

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
