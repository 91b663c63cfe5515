"""How a statement is written, and what it does."""

from post.grammar import Usage
from tui.canvas import Canvas, clipped, wrapped
from tui.language import tr
from tui.widgets.drawn import Drawn


class StatementHelp(Drawn):
    DEFAULT_CSS = "StatementHelp { height: 2; }"
    usage: Usage | None = None

    def show(self, usage: Usage | None) -> None:
        self.usage = usage
        self.redraw()

    def draw(self, canvas: Canvas) -> None:
        if self.usage:
            canvas.put(1, 0, clipped(str(self.usage), canvas.width - 2), "text bold")
            canvas.rows(1, 1, wrapped(tr(self.usage.help), canvas.width - 2, 1))
