"""A frame's bells, supplies and sealed switches, and the work that is in hand."""

from collections.abc import Iterator

from textual.geometry import Region

from post.phrases import phrase, term
from post.station.electric import SUPPLIES
from post.station.names import apart, named
from tui import desk_words
from tui.cabin.model import CabinModel
from tui.canvas import Canvas, clipped, width_of
from tui.language import tr
from tui.widgets.drawn import Drawn

Piece = tuple[str, str]
"""A text and its ink."""
SUPPLY_NAMES = {"120": term("120 V"), "30": term("30 V"), "lighting": term("Lighting")}
_RINGING, _AMISS = "yellow reverse bold", "yellow bold"


def has_keys(model: CabinModel) -> bool:
    words = {apart(name)[0] for name in model.apparatus.design.indicators}
    return not words.isdisjoint(("bell", "garage"))


def _bell(name: str, word: str) -> Piece:
    return (f" ((♪)) {name} ", _RINGING) if word == "ringing" else (f"♪ {name}", "dim")


def _of_the_frame(model: CabinModel) -> Iterator[Piece]:
    shown, electric = model.shown, model.station.plan.frame == "electric"
    for supply in SUPPLIES if electric and shown else ():
        name, position = tr(SUPPLY_NAMES[supply]), shown[named("changeover", supply)]
        switch = f" ⇄ {tr(position)}" * (position != "normal")
        if shown[named("supply", supply)] == "red":
            yield f" ● {name} {tr(phrase('OFF'))}{switch} ", "red reverse bold"
        else:
            yield f"○ {name}{switch}", _AMISS if switch else "white"
    for (what, name), word in ((apart(key), word) for key, word in shown.items()):
        if what == "garage":
            yield _bell(tr(phrase("Garage {signal}", signal=name)), word)
        elif (what, name) == ("bell", "alarm"):
            yield _bell(tr(phrase("Alarm")), word)
        elif what == "bell":
            yield _bell(tr(phrase("Points") if electric else phrase("Trailing")), word)
        elif (what, word) == ("trailed", "yes"):
            yield f"▲ {tr(phrase('{link} trailed', link=name))}", _AMISS
        elif (what, word) == ("fuse", "blown"):
            yield f"▲ {tr(phrase('fuse {link} blown', link=name))}", _AMISS
        elif (what, word) == ("key", "in"):
            yield f"▲ {tr(phrase('rails cut out'))}", _AMISS


class Fittings(Drawn):
    """A row for the frame's keys if it has any, and one for permits while there are any."""

    def __init__(self, model: CabinModel) -> None:
        super().__init__()
        self.model, self._keyed = model, has_keys(model)

    @property
    def rows(self) -> int:
        return self._keyed + bool(self.model.desk.permits)

    def draw(self, canvas: Canvas) -> None:
        canvas.fill(Region(0, 0, canvas.width, canvas.height), "cabinet")
        canvas.faded = bool(self.model.trouble)
        if self._keyed:
            self._row(canvas, 0, "j", tr(phrase("Key box")), [*_of_the_frame(self.model)])
        if permits := self.model.desk.permits:
            said = [
                (f"⚒ {desk_words.permit_said(each)}", _AMISS if each.number else "red bold")
                for each in permits
            ]
            self._row(canvas, int(self._keyed), "p", tr(phrase("Work")), said)

    @staticmethod
    def _row(canvas: Canvas, y: int, key: str, label: str, pieces: list[Piece]) -> None:
        """Short of room, it leaves out what is at rest."""
        x = canvas.put(canvas.put(2, y, f"{key} ", "brass bold"), y, label) + 2
        canvas.targets[key] = Region(0, y, canvas.width, 1)
        if x + sum(width_of(text) + 2 for text, _ in pieces) > canvas.width + 1:
            pieces = [each for each in pieces if "bold" in each[1]] or pieces
        for text, ink in pieces:
            x = canvas.put(x, y, clipped(text, canvas.width - 1 - x), ink) + 2
