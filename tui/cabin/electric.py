"""An electric frame's face: a field for each handle, with its round windows.

After rules 1 to 16 of the instruction for Liège-Guillemins, in Notions élémentaires d'exploitation
technique, chapter VI. The marks that stand for the colours are ours.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from textual.geometry import Region

from post.phrases import phrase, term
from post.station.locking import COLOURS, Lever
from post.station.names import named
from tui.cabin.levers import Levers
from tui.cabin.row import Look, Test
from tui.canvas import Canvas, width_of
from tui.language import tr

_NARROWEST, _WIDEST_PLATE = 7, 12
_BAR = term("barred")
_WINDOWS = {
    "white": ("○", "white reverse"),
    "blue": ("↓", "blue reverse bold"),
    "black": ("✖", "black"),
    "green": ("■", "green reverse"),
    "red": ("●", "red reverse"),
    "yellow": ("◆", "yellow reverse"),
    _BAR: ("━", "red bold"),
}
"""`_BAR` is a red bar on white: the route is prepared, and the signal is still closed."""
_LEANS = {-1: "╲", 0: "┃", 1: "╱"}


class Windows(NamedTuple):
    upper: str
    lower: str = ""


def windows_of(handle: list[Lever], shown: Mapping[str, str]) -> Windows:
    """The colour in each. A route field has one window, for both its routes."""
    name, job = handle[0].name, handle[0].job
    if job in ("route", "slot"):
        held = any(shown.get(named("window", each.name)) == "green" for each in handle)
        return Windows("green" if held else "white")
    lower = shown.get(named("control", name), "white")
    if job != "signal":
        return Windows(shown.get(named("rail", name), "white"), lower)
    ground, bar = (shown.get(named(word, name), "red") for word in ("coupling", "position"))
    return Windows(ground if ground == bar else _BAR, lower)


def lean_of(handle: list[Lever], pulled: list[bool]) -> int:
    """-1 is to the left. A route handle is upright when normal, and any other leans right."""
    if handle[0].job not in ("route", "slot"):
        return -1 if pulled[0] else 1
    return -1 if pulled[0] else int(pulled[-1])


class ElectricFace(Levers):
    def draw_levers(
        self, canvas: Canvas, chosen: int, look_of: Callable[[int], Look], is_met: Test
    ) -> range:
        """A place is a field's here, but `look_of` takes a lever's."""
        model, room, tall = self.model, canvas.width - 2, canvas.height >= 9
        order = {lever.name: place for place, lever in enumerate(model.levers)}
        columns = [
            [self._column(order[e.name], len(own), tall) for e in own] for own in model.handles
        ]
        places = self._scrolled([sum(each) for each in columns], room, chosen)
        x = (canvas.width - 1 - sum(sum(columns[place]) for place in places)) // 2
        for place in places:
            handle, widths = model.handles[place], columns[place]
            looks = [look_of(order[each.name]) for each in handle]
            field = Region(x, 0, sum(widths) + 1, canvas.height - 1)
            y = self._field(canvas, field, handle, looks, tall)
            for lever, look, width in zip(handle, looks, widths, strict=True):
                standing = self._standing[order[lever.name]]
                canvas.centre(x + 1, width - 1, y, standing.label, look.label_ink)
                region = Region(x, 0, width, field.height)
                self._plate(canvas, region, y + 1, standing, is_met)
                canvas.targets[named("lever", lever.name)], x = region, x + width
            for edge in (field.x, x):
                canvas.rows(edge, 0, "│" * field.height, "edge")
        self._arrows(canvas, 1, places, len(columns))
        return places

    def _column(self, place: int, sharing: int, tall: bool) -> int:
        standing = self._standing[place]
        plate = sum(len(text) + 1 for text, _ in standing.plate)
        least = (_NARROWEST + 1 + tall) // sharing
        return max(least, width_of(standing.label) + 1, min(_WIDEST_PLATE, plate // (1 + tall) + 1))

    def _field(
        self, canvas: Canvas, field: Region, handle: list[Lever], looks: list[Look], tall: bool
    ) -> int:
        """With room, each window has its word. Returns the row below the handle."""
        x, y = field.x + field.width // 2, 0
        for colour in windows_of(handle, self.model.shown):
            if colour:
                mark, ink = _WINDOWS[colour]
                # With no row between them, two white windows would run into one.
                ink = "white bold" if colour == "white" and not tall else ink
                canvas.put(x - 2, y, "(   )", "dim")
                paper = "white" if colour == _BAR else ""
                canvas.put(x - 1, y, mark * 3 if paper else f" {mark} ", ink, paper)
            if colour and tall:
                canvas.centre(field.x + 1, field.width - 2, y + 1, tr(colour), "dim")
            y += 1 + tall
        ink, lean = COLOURS[handle[0].job], lean_of(handle, [look.pulled for look in looks])
        number = f" {handle[0].number} "
        left = x - (len(number) - 1) // 2
        if tall:
            canvas.put(x + lean, y, _LEANS[lean], f"{ink} bold")
            y += 1
        elif lean:
            canvas.put(left - 1 if lean < 0 else left + len(number), y, _LEANS[lean], f"{ink} bold")
        else:
            canvas.put(x, y - 1, _LEANS[lean], f"{ink} bold")
        canvas.put(left, y, number, f"{ink} reverse bold")
        for tag in (look.tag for look in looks if look.tag):
            canvas.put(field.x + 1, y - 1, *tag)
        return y + 1

    def _about(self, shown: dict[str, str]) -> list[str]:
        job, *rest = super()._about(shown)
        seen = windows_of(self.model.handles[self.model.lever.number - 1], shown)
        colours = "/".join(tr(each) for each in seen if each)
        return [job, tr(phrase("shows {colours}", colours=colours)), *rest]
