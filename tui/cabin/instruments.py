"""A cabin's block instruments: a cabinet for each line where there is room, and else a row."""

import math

from textual.geometry import Region

from post.apparatus.design import key
from post.phrases import phrase, term
from post.views import PostView
from tui.cabin.model import CabinModel, InstrumentModel
from tui.canvas import Canvas, clipped, width_of
from tui.faces.face import Fitted, Window
from tui.language import tr
from tui.names import fitted, shortened
from tui.widgets.cabinet import CabinetDrawing
from tui.widgets.drawn import Drawn
from tui.widgets.handset import handset_state

CABINET_ROWS = 12
_CABINET_COLUMNS = 39
_MARKS = {"red": "■", "blue": "●", "green": "✚", "yellow": "◆", "white": "□"}


def _alert(model: InstrumentModel, view: PostView) -> tuple[str, str] | None:
    if state := handset_state(model, model.port.outward):
        return state
    if view.indications.get("bell") == "ringing":
        return f" {tr(term('((♪)) RINGING'))} ", "yellow reverse bold"
    return None


class _LineCabinet(CabinetDrawing):
    """Both directions of one line's terminal, in one cabinet."""

    def __init__(self, model: InstrumentModel, hints: bool) -> None:
        super().__init__(model, model.port.outward, hints)
        self._instrument = model

    def knobs(self) -> list[Fitted]:
        return list(self.model.knobs.values())

    def windows(self) -> list[tuple[Window, int]]:
        model, port = self.model, self._instrument.port
        ways = (port.inward, port.outward)
        found = ((each, d) for d in ways for each in model.face.windows_of(model.apparatus, d))
        # A book has both sections of both directions, of which a terminal uses one each.
        unused = (("ahead", port.inward), ("behind", port.outward))
        return [(each, d) for each, d in found if (each.indicator, d) not in unused]

    def title(self) -> str:
        port = self._instrument.port
        return f"{port.line} · {tr(phrase('to {post}', post=port.neighbours[0]))}"

    def notice(self, view: PostView) -> str:
        port = self._instrument.port
        return self.by_telephone(view, port.outward) or self.by_telephone(view, port.inward)


class Instruments(Drawn):
    """Its targets are "line PLACE", and "knob PLACE KEY" for a knob of the line at that place."""

    def __init__(self, model: CabinModel, hints: bool) -> None:
        super().__init__()
        self.model = model
        self._cabinets = [_LineCabinet(each, hints) for each in model.instruments]

    def draw(self, canvas: Canvas) -> None:
        canvas.faded = bool(self.model.trouble)
        if not self._cabinets:
            return
        if canvas.height >= CABINET_ROWS:
            places = self._in_view(canvas.width // _CABINET_COLUMNS)
            for at, place in enumerate(places):
                x, end = (canvas.width * each // len(places) for each in (at, at + 1))
                self._cabinet(canvas, Region(x, 0, end - x, canvas.height), place)
        else:
            places = self._in_view(canvas.height - 1)
            for y, place in enumerate(places):
                self._row(canvas, y, place)
            self._knobs(canvas, canvas.height - 1)
        if len(places) < len(self._cabinets):
            count = f" ↑↓ {self._chosen + 1}/{len(self._cabinets)} "
            hidden = (m for at, m in enumerate(self.model.instruments) if at not in places)
            rings = any((view := each.view) and _alert(each, view) for each in hidden)
            ink = "yellow reverse bold" if rings else "brass"
            canvas.right(canvas.width - 1, canvas.height - 1, " ♪" * rings + count, ink)

    @property
    def _chosen(self) -> int:
        return next(n for n, m in enumerate(self.model.instruments) if m is self.model.instrument)

    def _in_view(self, room: int) -> range:
        room = max(1, min(room, len(self._cabinets)))
        first = max(0, min(self._chosen - room // 2, len(self._cabinets) - room))
        return range(first, first + room)

    def _cabinet(self, canvas: Canvas, region: Region, place: int) -> None:
        own, model = Canvas(region.width, region.height), self.model.instruments[place]
        cabinet = self._cabinets[place]
        cabinet.draw(own)
        if place == self._chosen:
            title = fitted(cabinet.title(), own.width - 8, model.driver.plan.names)
            own.put(2, 0, f" » {title} ", "brass reverse bold")
        if (view := model.view) and (alert := _alert(model, view)):
            own.centre(1, own.width - 2, own.height - 1, *alert)
        canvas.paste(own, region.x, 0)
        for cap, target in own.targets.items():
            canvas.targets[f"knob {place} {cap}"] = target.translate(region.offset)
        canvas.targets[f"line {place}"] = region

    def _row(self, canvas: Canvas, y: int, place: int) -> None:
        model, chosen = self.model.instruments[place], place == self._chosen
        lines, view, end = self.model.spec.places, model.view, canvas.width - 1
        wide = min(12, max(map(width_of, lines)))
        canvas.targets[f"line {place}"] = Region(0, y, canvas.width, 1)
        canvas.put(1, y, "»" * chosen, "brass bold")
        canvas.put(
            3, y, shortened(model.port.line, wide, lines), "brass bold" if chosen else "text"
        )
        if view is None:
            return
        notice = self._cabinets[place].notice(view)
        if alert := _alert(model, view) or (notice and (notice, "yellow reverse bold")):
            end = canvas.right(end, y, clipped(alert[0], canvas.width // 3), alert[1]) - 1
        states = []
        for window, d in self._cabinets[place].windows():
            name = key(window.indicator, d)
            look = window.looks[view.indications[name]]
            left = (
                f" {math.ceil(view.countdowns[name] / 1000)} s" if name in view.countdowns else ""
            )
            states.append((tr(window.title), look.ink, tr(look.word) + left))
        x = wide + 5
        # Short of room, a window keeps its mark and loses its word.
        worded = sum(width_of(title + word) + 5 for title, _, word in states) - 2 <= end - x
        for title, ink, word in states:
            if x + width_of(title) + 2 <= end:
                x = canvas.put(x, y, f"{title} ", "dim")
                x = canvas.put(x, y, _MARKS.get(ink, "□") + f" {word}" * worded, ink) + 2

    def _knobs(self, canvas: Canvas, y: int) -> None:
        model, cabinet, x = self.model.instruments[self._chosen], self._cabinets[self._chosen], 3
        if (view := model.view) is None:
            return
        hinted = cabinet.hinted(view)
        knobs = [
            (each.key, f"{tr(each.knob.label)} {cabinet.state(each, view)}".strip(), each == hinted)
            for each in model.knobs.values()
        ]
        if "bell" in view.indications:
            knobs.append(("h", tr(term("Hush")), False))
        if model.apparatus.design.telephone:
            knobs.append(("f", tr(term("Telephone")), False))
        for cap, label, lit in knobs:
            if x + 4 + width_of(label) <= canvas.width:
                x = canvas.key(x, y, cap, label, "cyan" if lit else "brass") + 1
                canvas.targets[f"knob {self._chosen} {cap}"] = canvas.targets.pop(cap)
