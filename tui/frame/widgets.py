"""The parts of a bare frame's screen, from top to bottom."""

from textual.events import MouseScrollDown, MouseScrollUp
from textual.geometry import Region

from line.plan.locking_table import written
from post.phrases import phrase, plural
from post.station.locks import Need
from tui.cabin.row import LeverRow, Look, Standing
from tui.canvas import Canvas, clipped, width_of, wrapped
from tui.frame.model import BareFrame
from tui.language import tr
from tui.names import shortened
from tui.widgets.drawn import Drawn

FREE, HELD = "↕", "×"
_LONGEST_LABEL = 10


class Heading(Drawn):
    DEFAULT_CSS = "Heading { height: 1; }"

    def __init__(self, frame: BareFrame) -> None:
        super().__init__()
        self._frame = frame

    def draw(self, canvas: Canvas) -> None:
        frame = self._frame
        canvas.fill(Region(0, 0, canvas.width, 1), "cabinet")
        x = canvas.put(0, 0, f" {clipped(frame.name, canvas.width // 3)} ", "brass reverse bold")
        count = plural("{count} lever", "{count} levers", len(frame.levers))
        x = canvas.put(x + 1, 0, f"{tr(phrase('no tracks'))} · {tr(count)}")
        if frame.pulled:
            pulled = " ".join(str(frame.numbers[name]) for name in frame.pulled)
            said = tr(phrase("Reversed: {levers}", levers=pulled))
            canvas.right(canvas.width - 1, 0, clipped(said, canvas.width - x - 3), "text bold")


class BareLevers(LeverRow):
    def __init__(self, frame: BareFrame) -> None:
        self._frame = frame
        super().__init__([self._stand(name) for name in frame.levers])
        self.typed = ""
        """The start of a lever's number."""

    def _stand(self, name: str) -> Standing:
        frame = self._frame
        first = (lock.needs for lock in frame.locking.own[name] if _all_reversed(lock.needs))
        plate = [
            ("/".join(str(frame.numbers[need.lever]) for need in needs), needs)
            for needs in dict.fromkeys(first)
        ]
        label = FREE + shortened(name, _LONGEST_LABEL, frame.levers)
        return Standing(frame.numbers[name], name, label, plate)

    def draw(self, canvas: Canvas) -> None:
        frame = self._frame
        canvas.fill(Region(0, 0, canvas.width, canvas.height), "cabinet")
        places = self.draw_levers(
            canvas, frame.levers.index(frame.chosen), self._look, frame.is_met
        )
        y = canvas.height - 1
        if len(places) < len(frame.levers):
            span = f"{places.start + 1}–{places.stop}/{len(frame.levers)}"
            canvas.right(canvas.width - 1, y, span, "dim")
        if self.typed:
            said = phrase("{number}… Type the next digit, or Space.", number=self.typed)
            canvas.put(1, y, tr(said), "brass bold")
            return
        number = frame.numbers[frame.chosen]
        deed = (
            phrase("Put back {number}", number=number)
            if frame.is_reversed(frame.chosen)
            else phrase("Pull {number}", number=number)
        )
        x = canvas.key(1, y, "␣", tr(deed))
        x = canvas.put(x + 4, y, f"{FREE} {tr(phrase('free to move'))}", "white")
        canvas.put(x + 2, y, f"{HELD} {tr(phrase('held by a lock'))}", "dim")

    def _look(self, place: int) -> Look:
        frame = self._frame
        name = frame.levers[place]
        ink, label_ink, mark = (
            ("rail", "dim", HELD) if frame.holding(name) else ("white", "white bold", FREE)
        )
        label_ink = "brass reverse bold" if name == frame.chosen else label_ink
        return Look(ink, frame.is_reversed(name), label_ink, mark)


def _all_reversed(needs: tuple[Need, ...]) -> bool:
    return all(need.reversed for need in needs)


class Locks(Drawn):
    """Every lock that names the chosen lever. Those that hold it come first."""

    DEFAULT_CSS = "Locks { height: 1fr; }"

    def __init__(self, frame: BareFrame) -> None:
        super().__init__()
        self._frame, self._of = frame, frame.chosen
        self.first = 0

    def on_mouse_scroll_down(self, _: MouseScrollDown) -> None:
        self.post_message(self.Pressed("down", hold=False))

    def on_mouse_scroll_up(self, _: MouseScrollUp) -> None:
        self.post_message(self.Pressed("up", hold=False))

    def draw(self, canvas: Canvas) -> None:
        frame, room = self._frame, canvas.height - 2
        name, holding = frame.chosen, frame.holding(frame.chosen)
        rows = [
            (HELD * (lock in holding and not down), text, "red" if lock in holding else "text")
            for lock in dict.fromkeys((*holding, *frame.locks_of(name)))
            for down, text in enumerate(wrapped(written(lock), canvas.width - 7))
        ]
        self.first = max(0, min(self.first * (self._of == name), len(rows) - room))
        self._of = name
        canvas.frame(Region(0, 0, canvas.width, canvas.height), "edge")
        state = phrase("held by a lock") if holding else phrase("free to move")
        title = tr(phrase("Locks of lever {lever}: {state}", lever=frame.called(name), state=state))
        canvas.put(2, 0, f" {clipped(title, canvas.width - 6)} ", "brass bold")
        for y, (mark, text, ink) in enumerate(rows[self.first : self.first + room], 1):
            canvas.put(2, y, mark, "red bold")
            canvas.put(4, y, text, ink)
        if len(rows) > room:
            span = f" ↑↓ {self.first + 1}–{self.first + room}/{len(rows)} "
            canvas.put(canvas.width - 2 - width_of(span), canvas.height - 1, span, "dim")


class Message(Drawn):
    DEFAULT_CSS = "Message { height: 3; }"

    def __init__(self, frame: BareFrame) -> None:
        super().__init__()
        self._frame = frame

    def draw(self, canvas: Canvas) -> None:
        said, mark, ink = self._frame.message, "•", "text bold"
        if self._frame.alarming:
            mark, ink = "✖", "red bold"
        elif not said:
            said, mark, ink = phrase("Type a lever's number, or click on it."), "»", "cyan"
        canvas.put(1, 0, mark, ink)
        canvas.rows(3, 0, wrapped(tr(said), canvas.width - 4, canvas.height), ink)
