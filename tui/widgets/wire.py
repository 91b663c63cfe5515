"""The wires to each neighbour, with the bell between them. Pulses and tones travel along them."""

from textual.geometry import Region

from post.phrases import phrase, term
from post.telegraph.signals import PLAIN, PULSES
from tui.canvas import Canvas, clipped, width_of
from tui.language import tr
from tui.names import fitted
from tui.panel_model import Blip, PanelModel
from tui.widgets.drawn import Drawn
from tui.widgets.handset import handset_state

_MS_A_COLUMN = 33
"""Far slower than the current itself, so that the eye can follow."""
_ONE_CODE_MS = 490
_BELL = 18


class Wires(Drawn):
    def __init__(self, model: PanelModel) -> None:
        super().__init__()
        self.model = model

    @property
    def moving(self) -> bool:
        blips = self.model.blips
        return bool(blips) and self.model.driver.now() - blips[-1].at <= self._crossing_ms + 1000

    @property
    def _crossing_ms(self) -> int:
        return (self.size.width - _BELL) // 2 * _MS_A_COLUMN

    def draw(self, canvas: Canvas) -> None:
        half = (canvas.width - _BELL) // 2
        self._bell(canvas, half)
        for side, x in ((2, 1), (1, canvas.width - half)):
            if self.model.neighbour(side):
                self._wire(canvas, side, x, half - 1)

    def _bell(self, canvas: Canvas, x: int) -> None:
        view, y = self.model.view, (canvas.height - 2) // 2
        if view is None or "bell" not in view.indications:
            if self.model.apparatus.design.telephone:
                canvas.key(x + 3, y, "f", tr(phrase("Telephone")))
            return
        ringing = view.indications["bell"] == "ringing"
        shape, ink = (
            (term("((♪)) RINGING"), "yellow reverse bold") if ringing else (term("♪ silent"), "dim")
        )
        canvas.centre(x, _BELL, y, f" {tr(shape)} ", ink)
        own = [
            (each.key, each.knob.label) for each in self.model.knobs.values() if not each.direction
        ]
        telephone = [("f", term("Telephone"))] if self.model.apparatus.design.telephone else []
        for key, label in own or telephone:
            canvas.key(x + (_BELL - 4 - width_of(tr(label))) // 2, y + 1, key, tr(label))

    def _wire(self, canvas: Canvas, side: int, x: int, width: int) -> None:
        model, now = self.model, self.model.driver.now()
        conductors = model.apparatus.design.conductors if canvas.height >= 4 else ""
        conductors = conductors or " "
        for y, conductor in enumerate(conductors):
            earth = conductor == model.apparatus.design.earth
            canvas.put(x, y, ("╌" if earth else "─") * width, "rail")
            if conductor.strip():
                name = tr(phrase("earth")) if earth else conductor
                if side == 2:
                    canvas.put(x, y, f"{name} ", "dim")
                else:
                    canvas.right(x + width, y, f" {name}", "dim")
        blips = [each for each in model.blips if each.side == side]
        for blip in blips:
            marks = self._marks(blip, conductors)
            gone, way = (now - blip.at) // _MS_A_COLUMN, width - max(map(len, marks))
            if 0 <= gone <= way:
                at = x + (gone if self._towards(blip) == 1 else way - gone)
                for y, mark in enumerate(marks):
                    canvas.put(
                        at, y, mark, "brass reverse bold" if blip.sent else "cyan reverse bold"
                    )
        caption = fitted(self._caption(side, blips), width, model.driver.plan.names)
        ink = "text" if blips and now - blips[-1].at < self._crossing_ms + 900 else "dim"
        if state := handset_state(model, side):
            caption, ink = clipped(state[0], width), state[1]
            canvas.targets.setdefault("f", Region(x, len(conductors), width, 1))
        if side == 2:
            canvas.put(x, len(conductors), caption, ink)
        else:
            canvas.right(x + width, len(conductors), caption, ink)

    @staticmethod
    def _towards(blip: Blip) -> int:
        return blip.side if blip.sent else 3 - blip.side

    @staticmethod
    def _marks(blip: Blip, conductors: str) -> list[str]:
        pulse = (PULSES | PLAIN).get(blip.label)
        if blip.label.endswith("Hz"):
            return [f"∿∿ {blip.label} ∿∿"] * len(conductors)
        if pulse is None or len(conductors) < 2:
            return [f" {blip.label} "]
        polarities = (pulse.a, pulse.b, pulse.c)[: len(conductors)]
        return [("", " + ", " − ")[polarity] for polarity in polarities]

    def _caption(self, side: int, blips: list[Blip]) -> str:
        """The last code, and what it would mean."""
        if (standing := self.model.face.standing) and (view := self.model.view):
            return tr(standing(view, side))
        if not blips and self.model.apparatus.design.telephone == "always":
            return "☎ " + tr(phrase("to {post}", post=self.model.neighbour(side)))
        if not blips:
            return tr(phrase("wire to {post}", post=self.model.neighbour(side)))
        code = [blips[-1]]
        for blip in reversed(blips[:-1]):
            if blip.sent != code[0].sent or code[0].at - blip.at > _ONE_CODE_MS:
                break
            code.insert(0, blip)
        labels = [each.label for each in code]
        meaning = self.model.face.meaning("".join(labels), self._towards(code[0]))
        if labels[0].endswith("Hz") and len(labels) > 1 == len(set(labels)):
            labels = [f"{len(labels)} × {labels[0]}"]
        spelt = " ".join(labels)
        said = (
            phrase("sent {code}", code=spelt)
            if code[0].sent
            else phrase("heard {code}", code=spelt)
        )
        text = tr(phrase("{where}: {what}", where=said, what=meaning) if meaning else said)
        return f"{text} ▶" if self._towards(code[0]) == 1 else f"◀ {text}"
