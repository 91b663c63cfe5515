"""The lever frame, which scrolls with the chosen lever. An open menu takes its place."""

from itertools import accumulate

from textual.events import MouseScrollDown, MouseScrollUp
from textual.geometry import Region

from line.record.replay import Replay
from post.phrases import phrase
from post.station.locking import COLOURS, Lever
from post.station.names import named
from tui.cabin import plates
from tui.cabin.menu import Menu
from tui.cabin.model import CabinModel
from tui.canvas import Canvas, clipped, width_of
from tui.language import tr
from tui.widgets.drawn import Drawn

LOW, TALL = 6, 11
_EDGE = 1
_WIDEST = 12
_QUICK = 9
"""The options of a menu that have a digit."""


class Levers(Drawn):
    def __init__(self, model: CabinModel, hints: bool) -> None:
        super().__init__()
        self.model, self._hints = model, hints
        self.menu: Menu | None = None
        self.typed = ""
        """The start of a lever's number."""
        station = model.station
        self._labels = [plates.label(station, each) for each in model.levers]
        self._plates = [
            [(plates.numbers(station, needs), needs) for needs in plates.before(station, each)]
            for each in model.levers
        ]
        self._first = 0
        self.in_view = len(model.levers)

    def on_mouse_scroll_down(self, _: MouseScrollDown) -> None:
        self.post_message(self.Pressed("scroll 3", hold=False))

    def on_mouse_scroll_up(self, _: MouseScrollUp) -> None:
        self.post_message(self.Pressed("scroll -3", hold=False))

    def draw(self, canvas: Canvas) -> None:
        canvas.fill(Region(0, 0, canvas.width, canvas.height), "cabinet")
        if self.menu:
            self._menu(canvas, self.menu)
            return
        model, view, shown = self.model, self.model.view, self.model.shown
        canvas.faded = bool(model.trouble)
        reach = 2 if canvas.height >= 9 else 1
        widths = self._widths(canvas.width - 2 * _EDGE, canvas.height - 2 * reach - 3)
        places = self._scrolled(widths, canvas.width - 2 * _EDGE)
        hinted = model.hinted_lever(view) if view and self._hints else ""
        canvas.put(0, reach, "═" * canvas.width, "edge")
        x = (canvas.width - sum(widths[place] for place in places)) // 2
        for place in places:
            lever, region = model.levers[place], Region(x, 0, widths[place], canvas.height - 1)
            self._lever(canvas, region, lever, reach, model.is_reversed(lever.name, shown))
            ink = "brass reverse bold" if lever == model.lever else "text"
            ink = "cyan reverse bold" if lever.name == hinted else ink
            canvas.centre(x, region.width, 2 * reach + 1, self._labels[place], ink)
            self._plate(canvas, region, 2 * reach + 2, place, shown)
            canvas.targets[named("lever", lever.name)] = region
            x += region.width
        for more, x, arrow, step in (
            (places.start, 0, "◀", -len(places)),
            (places.stop < len(widths), canvas.width - 1, "▶", len(places)),
        ):
            if more:
                canvas.put(x, reach, arrow, "brass bold")
                canvas.targets[f"scroll {step}"] = Region(x, 0, 1, canvas.height - 1)
        self._caption(canvas, places, shown)

    def _widths(self, room: int, rows: int) -> list[int]:
        """Each is wide enough for its plate, within reason, and a short frame is spread out."""
        widths = []
        for lever, label, plate in zip(self.model.levers, self._labels, self._plates, strict=True):
            each = max((len(text) + 1 for text, _ in plate), default=0)
            needed = min(_WIDEST, each * -(-len(plate) // max(1, rows)))
            widths.append(max(len(str(lever.number)) + 3, width_of(label) + 1, needed))
        spare = min(4, max(0, room - sum(widths)) // len(widths))
        return [width + spare for width in widths]

    def _scrolled(self, widths: list[int], room: int) -> range:
        """It moves no further than it must to show the chosen lever and its neighbours."""
        ends, chosen = [0, *accumulate(widths)], self.model.lever.number - 1

        def earliest(stop: int) -> int:
            return next(at for at, end in enumerate(ends) if ends[stop] - end <= room)

        latest = min(max(0, chosen - 1), earliest(len(widths)))
        first = self._first = min(latest, max(self._first, earliest(min(len(widths), chosen + 2))))
        self.in_view = sum(end - ends[first] <= room for end in ends[first + 1 :])
        return range(first, first + self.in_view)

    @staticmethod
    def _lever(canvas: Canvas, region: Region, lever: Lever, reach: int, pulled: bool) -> None:
        """It stands above its number when normal, and hangs below it when reversed."""
        ink, number = COLOURS[lever.job], f" {lever.number} "
        x, way = region.x + (region.width - 1) // 2, 1 if pulled else -1
        for step in range(1, reach + 1):
            canvas.put(x, reach + way * step, "█" if step == reach else "┃", ink)
            canvas.put(x, reach - way * step, "┊", "edge")
        canvas.put(x - (len(number) - 1) // 2, reach, number, f"{ink} reverse bold")

    def _plate(
        self, canvas: Canvas, region: Region, top: int, place: int, shown: dict[str, str]
    ) -> None:
        rows: list[list[tuple[str, str]]] = []
        for text, needs in self._plates[place]:
            if not rows or sum(len(each) + 1 for each, _ in rows[-1]) + len(text) >= region.width:
                rows.append([])
            rows[-1].append((text, "green underline" if plates.is_met(needs, shown) else "dim"))
        room = region.bottom - top
        if len(rows) > room:
            rows[room - 1][-1] = ("+", "dim")
        for y, row in enumerate(rows[:room], top):
            x = region.x + (region.width + 1 - sum(len(text) + 1 for text, _ in row)) // 2
            if len(self._plates[place]) > 1:
                # Or one plate's numbers would run on into the next.
                x = max(x, canvas.put(region.x, y, "│", "edge"))
                canvas.put(region.right, y, "│", "edge")
            for text, ink in row:
                x = canvas.put(x, y, clipped(text, region.width), ink) + 1

    def _caption(self, canvas: Canvas, places: range, shown: dict[str, str]) -> None:
        model, y, end = self.model, canvas.height - 1, canvas.width - 1
        if model.trouble:
            end = canvas.right(end, y, f" {tr(phrase('STALE'))} ", "text reverse bold") - 1
        elif len(places) < len(model.levers):
            span = f"{places.start + 1}–{places.stop}/{len(model.levers)}"
            end = canvas.right(end, y, span, "dim") - 1
        if self.typed:
            said = phrase("{number}… Type the next digit, or Space.", number=self.typed)
            canvas.put(1, y, tr(said), "brass bold")
            return
        number, pulled = model.lever.number, model.is_reversed(model.lever.name, shown)
        deed = (
            phrase("Put back {number}", number=number)
            if pulled
            else phrase("Pull {number}", number=number)
        )
        if isinstance(model.driver, Replay):
            x = canvas.put(1, y, str(number), "brass bold")
        else:
            x = canvas.key(1, y, "␣", tr(deed))
        text = " · ".join(("", *plates.described(model.station, model.lever, shown)))
        canvas.put(x, y, clipped(text, end - x), "dim")

    def _menu(self, canvas: Canvas, menu: Menu) -> None:
        canvas.frame(Region(0, 0, canvas.width, canvas.height), "brass")
        canvas.put(2, 0, f" {clipped(tr(menu.title), canvas.width - 6)} ", "brass reverse bold")
        keys = f" {tr(phrase('a digit, or arrows and Enter · Esc'))} "
        canvas.right(canvas.width - 2, canvas.height - 1, keys, "dim")
        width = min(canvas.width // 2 - 2, 6 + max(width_of(each.label) for each in menu.options))
        columns = (canvas.width - 4) // width
        page = columns * (canvas.height - 2)
        first = menu.place // page * page
        if len(menu.options) > page:
            canvas.put(2, canvas.height - 1, f" {menu.place + 1}/{len(menu.options)} ", "dim")
        for place, option in list(enumerate(menu.options))[first : first + page]:
            down, across = divmod(place - first, columns)
            x, y = 2 + across * width, 1 + down
            if place < _QUICK:
                canvas.put(x, y, f" {place + 1} ", "brass reverse bold")
            ink = "cyan reverse bold" if place == menu.place else "text"
            canvas.put(x + 3, y, f" {clipped(option.label, width - 6)} ", ink)
            canvas.targets[f"option {place}"] = Region(x, y, width - 1, 1)
