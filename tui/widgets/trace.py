"""One wire over time: each conductor's polarity or the tones, and what the receiver made of it.

The silences between exchanges are cut out. Within one, a column is about 30 ms.
"""

from textual.geometry import Region

from line.plan.model import Plan
from line.trace import Exchange, Stroke, spelt
from line.world.wire_words import gap_name
from post.phrases import phrase
from post.telegraph.signals import Pulse
from post.views import clock_text
from post.words import quoted
from tui.canvas import Canvas, clipped, width_of
from tui.faces import face_for
from tui.language import tr
from tui.names import fitted
from tui.session_state import SessionState
from tui.widgets.drawn import Drawn

_MS_A_COLUMN = 33
_WIDEST = 34
_LEFT = 8


class Trace(Drawn):
    def __init__(self, session: SessionState) -> None:
        super().__init__()
        self.session = session

    @staticmethod
    def rows(plan: Plan) -> int:
        designs = (line.apparatus(0).design for line in plan.lines or (plan,))
        return max(4 + len(each.conductors) if each.emitters else 3 for each in designs)

    def draw(self, canvas: Canvas) -> None:
        driver, gap = self.session.driver, self.session.gap
        design, name = driver.plan.design_of_gap(gap), gap_name(driver.plan, gap)
        canvas.frame(Region(0, 0, canvas.width, canvas.height), "edge")
        title = fitted(tr(phrase("Wire {wire}", wire=name)), canvas.width // 2, driver.plan.names)
        x = canvas.put(2, 0, f" {title} ", "brass bold")
        faults = [
            f.replace(f" {quoted(name)}", "")
            for f in driver.world().faults
            if f" {quoted(name)} " in f
        ]
        if faults:
            text = clipped(", ".join(faults), canvas.width - x - 8)
            canvas.right(canvas.width - 2, 0, f" ▲ {text} ", "yellow reverse bold")
        if not design.emitters:
            canvas.put(2, 1, clipped(self._without_codes(gap), canvas.width - 4), "dim")
            return
        for y, conductor in enumerate(design.conductors, 2):
            canvas.put(2, y, tr(phrase("earth")) if conductor == design.earth else conductor, "dim")
            canvas.put(_LEFT, y, "┄" * (canvas.width - _LEFT - 2), "rail")
        end = canvas.width - 2
        exchanges = self.session.traces.wires[gap]
        if not exchanges:
            canvas.put(_LEFT, 1, tr(phrase("Nothing has passed yet.")), "dim")
        for exchange in reversed(exchanges):
            end = self._exchange(canvas, exchange, design.conductors, end) - 3
            if end < _LEFT:
                break

    def _without_codes(self, gap: int) -> str:
        driver, line = self.session.driver, self.session.driver.plan.line_of_gap(gap)
        view = driver.post(driver.plan.names[driver.plan.topology.end(gap, 2).post])
        view = next((each for each in view.lines if each.name == line.name), view) if view else None
        standing = face_for(line.specs[0]).standing
        if standing and view:
            return tr(standing(view, 1))
        return tr(phrase("This system has only its telephone."))

    def _exchange(self, canvas: Canvas, exchange: Exchange, conductors: str, end: int) -> int:
        """Draws it to end at this column, if there is room, and says where it begins."""
        arrow = "▶" if exchange.towards == 1 else "◀"
        sent = spelt(exchange.sent) or tr(phrase("foreign"))
        heading = f"{clock_text(exchange.time)} {arrow} {sent}"
        result = f"{'✓' if exchange.decoded else '✖'} {tr(exchange.verdict)}"
        scale = max(_MS_A_COLUMN, exchange.length / _WIDEST)
        drawn = round(exchange.length / scale)
        width = min(_WIDEST, max(width_of(heading), width_of(result), drawn))
        if (x := end - width) < _LEFT:
            return x
        canvas.put(x, 1, clipped(heading, width), "text")
        ink = "green" if exchange.decoded else "yellow"
        canvas.put(x, 2 + len(conductors), clipped(result, width), ink)
        canvas.rows(x, 2, ["─" * width] * len(conductors), "dim")
        for strokes, ink in ((exchange.sent, "rail"), (exchange.felt, "cyan reverse bold")):
            for stroke in strokes:
                span = max(1, min(width, round(stroke.signal.ms / scale)))
                at = x + min(round(stroke.offset / scale), width - span)
                for y, mark in enumerate(_marks(stroke, conductors, span), 2):
                    canvas.put(at, y, mark.replace(" ", "░") if ink == "rail" else mark, ink)
        return x


def _marks(stroke: Stroke, conductors: str, span: int) -> list[str]:
    signal = stroke.signal
    if isinstance(signal, Pulse):
        polarities = (signal.a, signal.b, signal.c)[: len(conductors)]
        return [("", "+".center(span), "−".center(span))[each] for each in polarities]
    label = f" {signal.label} " if span >= len(signal.label) + 4 else ""
    return [label.center(span, "∿")] * len(conductors)
