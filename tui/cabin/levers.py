"""The lever frame, which scrolls with the chosen lever. An open menu takes its place."""

from textual.geometry import Region

from line.record.replay import Replay
from post.phrases import phrase
from post.station.locking import COLOURS
from tui.cabin import plates
from tui.cabin.choices import Menu
from tui.cabin.model import CabinModel
from tui.cabin.row import LeverRow, Look, Standing
from tui.canvas import Canvas, clipped, width_of
from tui.language import tr

LOW, TALL = 6, 11
_QUICK = 9
"""The options of a menu that have a digit."""
_THROWS = {"": "", "left": "←", "right": "→"}


class Levers(LeverRow):
    def __init__(self, model: CabinModel, hints: bool) -> None:
        station = model.station
        super().__init__(
            [
                Standing(
                    each.number,
                    each.name,
                    plates.label(station, each),
                    [(plates.numbers(station, n), n) for n in plates.before(station, each)],
                )
                for each in model.levers
            ]
        )
        self.model, self._hints = model, hints
        self.menu: Menu | None = None
        self.typed = ""
        """The start of a lever's number."""
        self.sided = False
        """That number is whole, and is a handle's that goes left or right."""

    def draw(self, canvas: Canvas) -> None:
        canvas.fill(Region(0, 0, canvas.width, canvas.height), "cabinet")
        if self.menu:
            self._menu(canvas, self.menu)
            return
        model, view, shown = self.model, self.model.view, self.model.shown
        canvas.faded = bool(model.trouble)
        hinted = model.hinted_lever(view) if view and self._hints else ""

        marks = model.desk.marks

        def look(place: int) -> Look:
            lever = model.levers[place]
            ink = "brass reverse bold" if lever == model.lever else "text"
            ink = "cyan reverse bold" if lever.name == hinted else ink
            tag = plates.TAGS.get(marks.get(lever.name, ""))
            return Look(COLOURS[lever.job], model.is_reversed(lever.name, shown), ink, tag=tag)

        places = self.draw_levers(
            canvas, model.lever.number - 1, look, lambda needs: plates.is_met(needs, shown)
        )
        self._caption(canvas, places, shown)

    def _about(self, shown: dict[str, str]) -> list[str]:
        """The chosen lever, in words."""
        model = self.model
        return [*plates.described(model.station, model.lever, shown, model.desk)]

    def _caption(self, canvas: Canvas, places: range, shown: dict[str, str]) -> None:
        model, y, end = self.model, canvas.height - 1, canvas.width - 1
        if model.trouble:
            end = canvas.right(end, y, f" {tr(phrase('STALE'))} ", "text reverse bold") - 1
        elif len(places) < len(model.handles):
            span = f"{places.start + 1}–{places.stop}/{len(model.handles)}"
            end = canvas.right(end, y, span, "dim") - 1
        if self.typed:
            said = phrase("{number}… Type the next digit, or Space.", number=self.typed)
            if self.sided:
                said = phrase("{number}… ← or → throws the handle.", number=self.typed)
            canvas.put(1, y, tr(said), "brass bold")
            return
        number = f"{model.lever.number}{_THROWS[model.lever.throw]}"
        pulled = model.is_reversed(model.lever.name, shown)
        deed = (
            phrase("Put back {number}", number=number)
            if pulled
            else phrase("Pull {number}", number=number)
        )
        if isinstance(model.driver, Replay):
            x = canvas.put(1, y, str(number), "brass bold")
        else:
            x = canvas.key(1, y, "␣", tr(deed))
        text = " · ".join(("", *self._about(shown)))
        canvas.put(x, y, clipped(text, end - x), "dim")

    def _menu(self, canvas: Canvas, menu: Menu) -> None:
        canvas.frame(Region(0, 0, canvas.width, canvas.height), "brass")
        canvas.put(2, 0, f" {clipped(tr(menu.title), canvas.width - 6)} ", "brass reverse bold")
        keys = f" {tr(phrase('a digit, or arrows and Enter · Esc'))} "
        canvas.right(canvas.width - 2, canvas.height - 1, keys, "dim")
        width = min(canvas.width - 4, 6 + max(width_of(each.label) for each in menu.options))
        if len(menu.options) > canvas.height - 2:
            width = min(width, canvas.width // 2 - 2)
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
