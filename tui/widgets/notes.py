"""What has just happened, or why it did not, and the next step. Above them, the next trains."""

from textual.geometry import Region

from post.phrases import phrase, term
from post.views import clock_text
from tui.canvas import Canvas, wrapped
from tui.language import notice_of, tr
from tui.names import fitted
from tui.next_trains import Listed, draw_board, next_at
from tui.session_state import SessionState
from tui.widgets.coach import coaching
from tui.widgets.drawn import Drawn

_MOST_LISTED = 6


class Notes(Drawn):
    def __init__(self, session: SessionState, keys: bool = True) -> None:
        """Without `keys`, the hint names none: the panel's own are not at hand."""
        super().__init__()
        self.session, self.model, self.keys = session, session.model, keys

    def draw(self, canvas: Canvas) -> None:
        model, view = self.model, self.model.view
        tutor = self.session.tutor
        key, hint = coaching(tutor) if tutor else self._hint()
        key = key if self.keys else ""
        cap = "⏎" if tutor and key else tr(key) if len(key) > 1 else key
        indent = 7 + len(cap) if key else 3
        message, alarming = model.message.text, model.message.alarming
        if not message and view and view.notice:
            message, alarming = notice_of(view, model.driver.plan.names), True
        kept = len(wrapped(hint, canvas.width - indent - 1, 3)) if tutor else 1
        listed = self._listed()
        # The list gives way to a refusal or to a long hint, and to nothing else.
        kept += bool(listed) and not alarming and canvas.height > 2
        said = wrapped(message, canvas.width - 4, min(4, canvas.height - kept))
        advice = wrapped(hint, canvas.width - indent - 1, min(3, canvas.height - len(said)))
        free = canvas.height - len(advice) - len(said)
        board = min(len(listed), _MOST_LISTED, free - max(0, free - 2) // 2)
        if board > 0:
            places = [*model.driver.plan.places]
            draw_board(canvas, board, listed[: 2 * _MOST_LISTED], places)
        y = canvas.height - max(len(advice), min(2, canvas.height - board - len(said)))
        if advice:
            canvas.put(1, y, "»", "cyan bold")
            canvas.rows(indent, y, advice, "cyan bold" if key else "cyan")
        if key:
            canvas.put(3, y, f" {cap} ", "cyan reverse bold")
            canvas.targets[key] = Region(0, y, canvas.width, len(advice))
        y -= max(1, len(said))
        if said:
            canvas.put(1, y, "✖" if alarming else "•", "red bold" if alarming else "brass")
            canvas.rows(3, y, said, "red bold" if alarming else "text bold")
        earlier = [
            note
            for note in model.journal
            if not message.startswith(note.text) or note != model.journal[-1]
        ]
        for note in reversed(earlier[board - y :] if y - board > 1 else []):
            y -= 1
            text = f"{clock_text(note.time)}  {note.text}"
            canvas.put(3, y, fitted(text, canvas.width - 4, model.driver.plan.names), "rail")

    def _listed(self) -> list[Listed]:
        driver = self.model.driver
        if self.session.tutor or not self.keys:
            return []
        return next_at(driver.world(), driver.plan.places[self.model.name])

    def _hint(self) -> tuple[str, str]:
        model, view = self.model, self.model.view
        if view is None or model.trouble:
            return "", tr(
                phrase("Nothing can be worked until the post answers. It is sought all the time.")
            )
        if self.session.player:
            return "", tr(
                phrase("This is a recording. Space pauses it, < and > step, + and - set its speed.")
            )
        if view.robot:
            return "r", tr(phrase("A robot is working this post. Take it over."))
        if view.hint.words:
            fitted = model.knob_for(view.hint.words)
            return fitted.key if fitted else term("Enter"), tr(view.hint, model.driver.plan.names)
        if view.hint.text:
            return "", tr(view.hint, model.driver.plan.names)
        coming = [t for t in model.driver.world().trains if t.stage not in ("arrived", "booked")]
        if coming or self._listed():
            return "", tr(phrase("Nothing to do yet. You will be told when a train is coming."))
        return "n", tr(phrase("No train is on the line. Send one."))
