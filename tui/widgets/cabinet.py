"""One direction's cabinet: its windows, its levers and buttons, and its lesser switches."""

import math
import re

from textual.geometry import Region

from post.apparatus.design import key
from post.phrases import phrase, term
from post.views import PostView
from tui import names
from tui.canvas import Canvas, spread, width_of
from tui.faces.face import Fitted, Window
from tui.language import tr
from tui.panel_model import PanelModel
from tui.widgets.drawn import Drawn

_CUT = re.compile(r"\{(.*?)\}")
_LEAST_DRAWN = 8
"""The rows that the smallest windows and levers take, with their words."""
_BOOKED = (term("behind"), term("ahead"))
_PUT_OUT = {
    ("flag", "stop"): term("wrong line: stop signal"),
    ("flag", "proceed"): term("wrong line: proceed"),
    ("board", "up"): term("board: post closed"),
}


def put_art(canvas: Canvas, x: int, width: int, y: int, rows: list[str], ink: str) -> None:
    """Centres each row. What stands between braces is shown in reverse."""
    for down, row in enumerate(rows):
        parts = _CUT.split(row)
        at = x + (width - sum(map(width_of, parts))) // 2
        for place, part in enumerate(parts):
            at = canvas.put(at, y + down, part, f"{ink} reverse bold" if place % 2 else ink)


class Cabinet(Drawn):
    def __init__(self, model: PanelModel, direction: int, hints: bool = True) -> None:
        super().__init__(id=f"cabinet-{direction}")
        self._drawing = CabinetDrawing(model, direction, hints)

    def draw(self, canvas: Canvas) -> None:
        self._drawing.draw(canvas)


class CabinetDrawing:
    def __init__(self, model: PanelModel, direction: int, hints: bool) -> None:
        self.model, self.direction, self.hints = model, direction, hints

    def knobs(self) -> list[Fitted]:
        return [each for each in self.model.knobs.values() if each.direction == self.direction]

    def windows(self) -> list[tuple[Window, int]]:
        """Each with its direction."""
        own = self.model.face.windows_of(self.model.apparatus, self.direction)
        return [(each, self.direction) for each in own]

    def notice(self, view: PostView) -> str:
        return self._by_the_track(view) or self.by_telephone(view, self.direction)

    def hinted(self, view: PostView) -> Fitted | None:
        return None if view.robot or not self.hints else self.model.knob_for(view.hint.words)

    def draw(self, canvas: Canvas) -> None:
        model, view = self.model, self.model.view
        whole = Region(0, 0, canvas.width, canvas.height)
        canvas.fill(whole, "cabinet")
        canvas.frame(whole, "edge")
        title = names.fitted(self.title(), canvas.width - 6, model.driver.plan.names)
        canvas.put(2, 0, f" {title} ", "brass bold")
        if view is None:
            canvas.centre(
                0, canvas.width, canvas.height // 2, tr(phrase("no indications yet")), "dim"
            )
            return
        canvas.faded = bool(model.trouble)
        if model.trouble:
            stale = f" {tr(phrase('STALE'))} "
            canvas.centre(0, canvas.width, canvas.height - 1, stale, "text reverse bold")
        elif notice := self.notice(view):
            canvas.centre(1, canvas.width - 2, canvas.height - 1, notice, "yellow reverse bold")
        room = Region(1, 1, canvas.width - 2, canvas.height - 2)
        mine = self.knobs()
        large = [each for each in mine if each.knob.shape]
        while sum(map(self._width, large)) > room.width + 1:
            large.pop()
        small = self._flow([each for each in mine if each not in large], view, room.width)
        if len(small) > max(2, room.height - _LEAST_DRAWN):
            # So many switches would cover the levers' words, so every control takes one row.
            large, small = [], self._flow(mine, view, room.width)

        spare = room.height - len(small) - 2 - 2  # less the windows' frames, the labels and words
        knob_rows = 5 if spare >= 9 and room.width >= 11 * len(large) else 3
        window_rows = max(1, min(5 if spare >= 14 else 3, spare - knob_rows))
        gap = max(0, spare - knob_rows - window_rows) // 3
        y = room.y + gap
        self._windows(canvas, Region(room.x, y, room.width, window_rows + 2), view)
        y += window_rows + 2 + gap
        widths = [max(self._width(each), 2 * knob_rows) for each in large]
        hinted = self.hinted(view)
        for each, x, width in zip(large, spread(widths, room.width), widths, strict=True):
            region = Region(room.x + x, y, width, knob_rows + 2)
            self._knob(canvas, region, each, view, each == hinted)
        for down, row in enumerate(small):
            starts = spread([4 + width_of(label) for _, label in row], room.width)
            for (each, label), x in zip(row, starts, strict=True):
                ink = "cyan" if each == hinted else each.knob.ink
                canvas.key(room.x + x, room.bottom - len(small) + down, each.key, label, ink)

    def _by_the_track(self, view: PostView) -> str:
        """What the signaller has put out for drivers, beside the fixed signals."""
        for (indicator, word), text in _PUT_OUT.items():
            if view.indications.get(key(indicator, self.direction)) == word:
                return f" ⚑ {tr(text)} "
        return ""

    def by_telephone(self, view: PostView, direction: int) -> str:
        """Where the book governs, in place of the instruments."""
        design = self.model.apparatus.design
        if design.telephone != "fallback" and not design.bell_codes:
            return ""
        rest = (None, "normal", "clear" if design.bell_codes else None)
        states = {w: view.indications.get(key(w, direction)) for w in _BOOKED}
        told = [
            f"{tr(w)} {tr(state)}" for w, state in states.items() if state and state not in rest
        ]
        if len(told) == 1 and not design.bell_codes:
            return f" ☎ {tr(phrase('BLOCK'))} {told[0]} "
        return f" ☎ {', '.join(told)} " if told else ""

    def title(self) -> str:
        d, model = self.direction, self.model
        arrow = "▶" if d == 1 else "◀"
        if ahead := model.neighbour(d):
            way = phrase("to {post}", post=ahead)
        else:
            way = phrase("arriving from {post}", post=model.neighbour(3 - d))
        return f"{d} {arrow} {tr(way)}"

    @staticmethod
    def _width(fitted: Fitted) -> int:
        words = (fitted.knob.label, *(each.word for each in fitted.knob.positions.values()))
        return max(5, *(width_of(tr(word)) for word in words)) + 1

    def state(self, fitted: Fitted, view: PostView) -> str:
        if self.model.is_held(fitted, view):
            return tr(phrase("HELD"))
        controls, state = self.model.apparatus.design.controls, [tr(fitted.position(view).word)]
        for name in (key(verb, fitted.direction) for verb in fitted.knob.verbs):
            if name in controls and controls[name].counted and fitted.knob.tally:
                state.append(f"{view.counters.get(name, 0):03}")
        return " ".join(filter(None, state))

    def _flow(
        self, knobs: list[Fitted], view: PostView, width: int
    ) -> list[list[tuple[Fitted, str]]]:
        rows: list[list[tuple[Fitted, str]]] = []
        used = width
        for each in knobs:
            label = f"{tr(each.knob.label)} {self.state(each, view)}".strip()
            # Room for its longest word, so that nothing shifts when a switch is thrown.
            longest = max((width_of(tr(p.word)) for p in each.knob.positions.values()), default=0)
            label += " " * (longest - width_of(tr(each.position(view).word)))
            if used + 5 + width_of(label) > width:
                rows.append([])
                used = 0
            rows[-1].append((each, label))
            used += 5 + width_of(label)
        return rows

    def _windows(self, canvas: Canvas, room: Region, view: PostView) -> None:
        windows = self.windows()
        width = min(room.width // max(1, len(windows)), 6 + 3 * room.height)
        for (window, d), x in zip(windows, spread([width] * len(windows), room.width), strict=True):
            self._window(canvas, Region(room.x + x, room.y, width, room.height), window, d, view)

    def _window(
        self, canvas: Canvas, region: Region, window: Window, d: int, view: PostView
    ) -> None:
        name = key(window.indicator, d)
        look, (x, y, width, height) = window.looks[view.indications[name]], region
        word = tr(look.word)
        if name in view.countdowns:
            word += f" {math.ceil(view.countdowns[name] / 1000)} s"
        if name in view.gauges:
            word = f"{view.gauges[name]} {word}"
        canvas.frame(region, "brass", "┌┐└┘")
        canvas.fill(Region(x + 1, y + 1, width - 2, height - 2), "night")
        put_art(canvas, x + 1, width - 2, y + 1, look.art(width - 2, height - 2), look.ink)
        for row, text, ink in ((y, tr(window.title), "brass"), (y + height - 1, word, "text bold")):
            canvas.centre(
                x + 1, width - 2, row, f" {text} " if len(text) < width - 3 else text, ink
            )

    def _knob(
        self, canvas: Canvas, region: Region, fitted: Fitted, view: PostView, hinted: bool
    ) -> None:
        knob, (x, y, width, height) = fitted.knob, region
        assert knob.shape is not None
        thrown = fitted.position(view).thrown or self.model.is_held(fitted, view)
        rows = [row.replace("@", fitted.key) for row in knob.shape(height - 2, thrown)]
        put_art(canvas, x, width, y + (height - 2 - len(rows)) // 2, rows, knob.ink)
        canvas.centre(
            x, width, y + height - 2, tr(knob.label), "cyan reverse bold" if hinted else "text"
        )
        canvas.centre(x, width, y + height - 1, self.state(fitted, view), "dim")
        canvas.targets[fitted.key] = region
