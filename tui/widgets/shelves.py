"""Every relay, latch and lever of a post, each up or down."""

import math

from textual.geometry import Region

from post.apparatus.keys import parts
from post.relay.circuit import Kind
from post.spec import DIRECTIONS
from tui.canvas import Canvas, width_of
from tui.names import shortened
from tui.panel_model import PanelModel
from tui.widgets.drawn import Drawn

_LONGEST = 24


class Shelves(Drawn):
    def __init__(self, model: PanelModel) -> None:
        super().__init__()
        self.model, self.chosen = model, ""
        shelved = (Kind.RELAY, Kind.MECHANISM, Kind.LEVER)
        elements = [e for e in model.apparatus.board.elements.values() if e.kind in shelved]
        self.names = sorted((each.name for each in elements), key=_place)
        self._each = min(_LONGEST, max(map(width_of, self.names))) + 3

    @property
    def columns(self) -> int:
        return max(1, (self.size.width - 1) // self._each)

    def rows_needed(self, width: int) -> int:
        return math.ceil(len(self.names) / max(1, (width - 1) // self._each))

    def draw(self, canvas: Canvas) -> None:
        view, columns = self.model.view, self.columns
        canvas.fill(Region(0, 0, canvas.width, canvas.height), "cabinet")
        canvas.faded = bool(self.model.trouble)
        rows, row = self.rows_needed(canvas.width), self.names.index(self.chosen) // columns
        first = max(0, min(row - canvas.height // 2, rows - canvas.height))
        # `faults` are in the words of their commands, which a released post sends too.
        is_frame = self.model.apparatus.spec.kind == "cabin"
        faults = view.faults if view and not is_frame else ()
        faulty = {word for fault in faults for word in fault.split()[1:-1]}
        faulty |= {each.element for each in view.failures} if view and is_frame else set()
        for place, name in enumerate(self.names[first * columns :][: columns * canvas.height]):
            x, y = 1 + place % columns * self._each, place // columns
            up = view is not None and name in view.up
            failed = not faulty.isdisjoint(self.model.apparatus.board.spellings([name]))
            ink = "red" if failed else "green" if up else "dim"
            mark = "✖" if failed else "▲" if up else "▽"
            end = canvas.put(
                x,
                y,
                f"{mark} {shortened(name, _LONGEST, self.names)}",
                f"{ink} reverse bold" if name == self.chosen else ink,
            )
            canvas.targets[name] = Region(x, y, end - x, 1)
        if first:
            canvas.put(canvas.width - 1, 0, "↑", "brass bold")
        if first + canvas.height < rows:
            canvas.put(canvas.width - 1, canvas.height - 1, "↓", "brass bold")


def _place(name: str) -> tuple[str, int]:
    """The block's own relays first, by direction, and then the telegraph's, by side."""
    _, _, side = name.partition("/")
    # A switch for the whole post has no direction, and goes after those that have.
    return side, 0 if side else parts(name).direction or len(DIRECTIONS) + 1
