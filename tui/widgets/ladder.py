"""One relay's circuit, drawn from its data, with the contacts that keep it open marked."""

from textual.geometry import Region

from post.phrases import phrase, term
from post.relay.circuit import Kind
from post.relay.explain import explain, open_contacts
from post.relay.expr import ALWAYS, Contact, Expr
from tui.canvas import Canvas, clipped, wrapped
from tui.command_sender import sentence
from tui.language import tr
from tui.panel_model import PanelModel
from tui.widgets.drawn import Drawn
from tui.widgets.rungs import lay_out

_LEGEND = term("┤█├ closed   ┤ ├ open   ┤✖├ breaks the circuit   /X is made while X is down")


class Ladder(Drawn):
    def __init__(self, model: PanelModel) -> None:
        super().__init__()
        self.model, self.board = model, model.apparatus.board
        self.chosen, self.top = "", 0

    @property
    def _bits(self) -> int:
        view = self.model.view
        return sum(self.board.bit.get(name, 0) for name in view.up) if view else 0

    @property
    def _path(self) -> Expr:
        """A lever has no coil: what lets it be reversed stands in for one."""
        coil = self.board.elements[self.chosen].coil
        if coil is not None:
            return coil
        moves = (move for c in self.model.apparatus.design.controls.values() for move in c.moves)
        return next((move.needs for move in moves if move.lever == Contact(self.chosen)), ALWAYS)

    @property
    def culprits(self) -> list[Contact]:
        return open_contacts(self.board, self._path, self._bits)

    def draw(self, canvas: Canvas) -> None:
        bits, element, culprits = self._bits, self.board.elements[self.chosen], self.culprits
        up, path = bool(bits & self.board.bit[self.chosen]), self._path
        canvas.faded = bool(self.model.trouble)
        why = tr(explain(self.board, path, bits))
        said = wrapped(f"✖ {sentence(why)}", canvas.width - 2, 3) if culprits else []
        bottom = canvas.height - 1 - len(said)
        coil = f"[{self.chosen}]" if element.kind is Kind.LEVER else f"({self.chosen})"
        block = lay_out(
            path, lambda part: self.board.closed(part, bits), canvas.width - len(coil) - 8
        )
        room = max(1, bottom - 1)
        self.top = min(self.top, max(0, block.height - room))
        y = 1 + min(1, max(0, room - block.height)) - self.top
        for piece in block.pieces:
            if 1 <= y + piece.y < bottom:
                text, ink = piece.text, "green" if piece.live else "rail"
                if piece.contact is not None:
                    ink = "green" if self.board.closed(piece.contact, bits) else "dim"
                    if piece.contact in culprits:
                        text, ink = text.replace(" ", "✖"), "red bold"
                    canvas.targets.setdefault(
                        piece.contact.name, Region(3 + piece.x, y + piece.y, len(text), 2)
                    )
                canvas.put(3 + piece.x, y + piece.y, text, ink)
        ink = "rail" if culprits else "green"
        if y + 1 >= 1:
            canvas.put(canvas.put(1, y + 1, "+", "brass bold"), y + 1, "─", ink)
        if 1 <= y + block.exit < bottom:
            x = canvas.put(3 + block.width, y + block.exit, "─", ink)
            x = canvas.put(x, y + block.exit, coil, "green reverse bold" if up else "text bold")
            canvas.put(canvas.put(x, y + block.exit, "─", ink), y + block.exit, "−", "brass bold")
        self._heading(canvas, up)
        canvas.rows(1, min(bottom, y + block.height + 1), said, "red")
        more = self.top + room < block.height
        canvas.put(1, canvas.height - 1, clipped(tr(_LEGEND), canvas.width - 3), "dim")
        canvas.put(canvas.width - 2, bottom - 1, "↓" * more, "brass bold")

    def _heading(self, canvas: Canvas, up: bool) -> None:
        element = self.board.elements[self.chosen]
        x = canvas.put(1, 0, f"{self.chosen} ", "brass bold")
        delays = (
            (
                phrase("picks up after {seconds} s", seconds=f"{element.pickup / 1000:g}"),
                element.pickup,
            ),
            (phrase("drops after {seconds} s", seconds=f"{element.drop / 1000:g}"), element.drop),
        )
        timing = "".join(f" · {tr(delay)}" for delay, ms in delays if ms)
        text = f"{tr(element.position(up))} · {tr(element.up if up else element.down)}{timing}"
        canvas.put(x, 0, clipped(text, canvas.width - x - 1), "text bold")
