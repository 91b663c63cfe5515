"""What every screen of a line has in common."""

from textual.binding import Binding
from textual.screen import Screen
from textual.theme import Theme

from post.phrases import phrase, term
from tui.canvas import INKS, Canvas, wrapped
from tui.language import tr
from tui.widgets.drawn import Drawn

HELP_KEY = Binding(
    "question_mark,f1", "help", term("Help"), key_display="?", tooltip=term("Shows this page.")
)

LEAST_WIDTH, LEAST_HEIGHT = 80, 24

THEME = Theme(
    "signal-box",
    primary=INKS["brass"],
    secondary=INKS["edge"],
    accent=INKS["brass"],
    warning=INKS["yellow"],
    error=INKS["red"],
    success=INKS["green"],
    foreground=INKS["text"],
    background=INKS["night"],
    surface=INKS["cabinet"],
    panel=INKS["cabinet"],
    variables={
        "block-cursor-foreground": INKS["night"],
        "block-cursor-background": INKS["brass"],
        "block-cursor-blurred-text-style": "bold underline",
        "block-cursor-blurred-background": INKS["night"],
    },
)
FIELDS = """
Screen Input, Screen OptionList {
    border: round $secondary; background: $background; padding: 0 1;
    border-title-color: $primary; scrollbar-size-vertical: 1;
}
Screen Input:focus, Screen OptionList:focus {
    border: heavy $primary; background-tint: transparent;
}
"""


class TooSmall(Drawn):
    DEFAULT_CSS = "TooSmall { layer: cover; width: 100%; height: 100%; display: none; }"

    def draw(self, canvas: Canvas) -> None:
        text = tr(
            phrase(
                "This terminal is {width} by {height}. Make it at least {columns} by {rows}, "
                "or press q to quit.",
                width=canvas.width,
                height=canvas.height,
                columns=LEAST_WIDTH,
                rows=LEAST_HEIGHT,
            )
        )
        rows = wrapped(text, max(2, canvas.width - 2))
        for down, row in enumerate(rows):
            canvas.centre(0, canvas.width, max(0, canvas.height - len(rows)) // 2 + down, row)


class LineScreen(Screen[None]):
    DEFAULT_CSS = f"LineScreen {{ layers: base cover; overflow: hidden; }} {FIELDS}"
    SCOPED_CSS = False

    def on_mount(self) -> None:
        self.mount(TooSmall())
        self.fit()

    def on_resize(self) -> None:
        self.fit()

    def on_screen_resume(self) -> None:
        self.redraw()

    def arrange_for(self, width: int, height: int) -> None:
        """Share out the room."""

    def redraw(self) -> None:
        for widget in self.query(Drawn):
            widget.redraw()

    def fit(self) -> None:
        width, height = self.app.size
        for cover in self.query(TooSmall):
            cover.display = width < LEAST_WIDTH or height < LEAST_HEIGHT
        self.arrange_for(max(width, LEAST_WIDTH), max(height, LEAST_HEIGHT))
