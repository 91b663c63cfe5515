"""The telephone to one neighbour: whether it rings, and what has been said on it."""

from textual.geometry import Region

from post.apparatus.design import key
from post.phrases import phrase, term
from post.views import clock_text
from tui.canvas import Canvas, wrapped
from tui.language import tr
from tui.names import shortened
from tui.panel_model import PanelModel
from tui.widgets.drawn import Drawn

_STATES = {
    "quiet": (term("☎ quiet"), "dim"),
    "ringing": (term("((☎)) RINGING"), "yellow reverse bold"),
    "calling": (term("☎ calling"), "cyan bold"),
    "dead": (term("☎ DEAD"), "red reverse bold"),
}


def handset_state(model: PanelModel, side: int) -> tuple[str, str] | None:
    """Its words and their ink, unless it is quiet."""
    view = model.view
    word = view.indications.get(key("telephone", side), "quiet") if view else "quiet"
    if view is None or word == "quiet":
        return None
    calls = (c for c in view.calls if c.side == side and c.incoming == (word == "ringing"))
    text, ink = tr(_STATES[word][0]), _STATES[word][1]
    return f" {text} {', '.join(f'{c.code} {c.train}'.rstrip() for c in calls)} ", ink


class Handset(Drawn):
    def __init__(self, model: PanelModel, side: int) -> None:
        super().__init__()
        self.model, self.side, self.lifted = model, side, False
        self.target = str(side)

    def draw(self, canvas: Canvas) -> None:
        model, whole = self.model, Region(0, 0, canvas.width, canvas.height)
        canvas.fill(whole, "cabinet")
        canvas.frame(whole, "brass" if self.lifted else "edge")
        canvas.faded = bool(model.trouble)
        canvas.targets[self.target] = whole
        name = shortened(model.neighbour(self.side), canvas.width - 22, model.driver.plan.names)
        name = f"{name} ▶" if self.side == 1 else f"◀ {name}"
        if self.lifted:
            canvas.put(
                2, 0, f" {tr(phrase('speaking to {post}', post=name))} ", "brass reverse bold"
            )
        else:
            canvas.put(2, 0, f" {name} ", "brass")
        text, ink = handset_state(model, self.side) or (f" {tr(_STATES['quiet'][0])} ", "dim")
        canvas.centre(1, canvas.width - 2, canvas.height - 1, text, ink)
        rows = [
            ("" if down else clock_text(note.time)[:5], row, mine)
            for note, mine in model.talk[self.side]
            for down, row in enumerate(wrapped(note.text, canvas.width - 10))
        ]
        for y, (time, row, mine) in enumerate(rows[2 - canvas.height :], 1):
            canvas.put(2, y, time, "rail")
            canvas.put(8, y, row, "brass" if mine else "text")
