"""The latest events of the whole line, and under them the answer to what was last asked."""

from post.views import clock_text
from tui.canvas import Canvas, wrapped
from tui.command_sender import ALARMING
from tui.language import told
from tui.names import fitted
from tui.session_state import SessionState
from tui.widgets.drawn import Drawn

_MESSAGE_LASTS_S = 12


class Journal(Drawn):
    def __init__(self, session: SessionState) -> None:
        super().__init__()
        self.session = session

    def draw(self, canvas: Canvas) -> None:
        message, world, y = self.session.sender.message, self.session.driver.world(), canvas.height
        if message.text and 0 <= world.time - message.time < _MESSAGE_LASTS_S * world.clock:
            rows = wrapped(message.text, canvas.width - 4, min(3, canvas.height))
            y -= len(rows)
            canvas.put(1, y, *(("✖", "red bold") if message.alarming else ("•", "brass")))
            canvas.rows(3, y, rows, "red bold" if message.alarming else "text bold")
        names = self.session.driver.plan.names
        events = list(self.session.journal)[-y:] if y else []
        for row, event in enumerate(events):
            ink = "red" if event.kind in ALARMING else "yellow" if event.kind == "fault" else "dim"
            x = canvas.put(3, row, f"{clock_text(event.time)}  ", "rail")
            text = fitted(told(event, names), canvas.width - x - 1, names)
            canvas.put(x, row, text, ink)
