"""A row of levers with their plates, which scrolls with the chosen one."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

from textual.events import MouseScrollDown, MouseScrollUp
from textual.geometry import Region

from post.station.locks import Need
from post.station.names import named
from tui.canvas import Canvas, clipped, width_of
from tui.widgets.drawn import Drawn

_EDGE = 1
_WIDEST = 12

Test = Callable[[tuple[Need, ...]], bool]


class Standing(NamedTuple):
    """What never changes of a lever."""

    number: int
    name: str
    label: str
    plate: list[tuple[str, tuple[Need, ...]]]
    """The numbers of the levers to pull first, each with what it stands for."""


class Look(NamedTuple):
    ink: str
    pulled: bool
    label_ink: str
    mark: str = ""
    """In place of the start of its label."""
    tag: tuple[str, str] | None = None
    """A wedge or a plate, and its ink."""


class LeverRow(Drawn):
    def __init__(self, standing: Sequence[Standing]) -> None:
        super().__init__()
        self._standing = standing
        self._first = 0
        self.in_view = len(standing)

    def on_mouse_scroll_down(self, _: MouseScrollDown) -> None:
        self.post_message(self.Pressed("scroll 3", hold=False))

    def on_mouse_scroll_up(self, _: MouseScrollUp) -> None:
        self.post_message(self.Pressed("scroll -3", hold=False))

    def draw_levers(
        self, canvas: Canvas, chosen: int, look_of: Callable[[int], Look], is_met: Test
    ) -> range:
        """Returns the places of those in view. The last row is left for a caption."""
        reach = 2 if canvas.height >= 9 else 1
        widths = self._widths(canvas.width - 2 * _EDGE, canvas.height - 2 * reach - 3)
        places = self._scrolled(widths, canvas.width - 2 * _EDGE, chosen)
        canvas.put(0, reach, "═" * canvas.width, "edge")
        x = (canvas.width - sum(widths[place] for place in places)) // 2
        for place in places:
            lever, look = self._standing[place], look_of(place)
            region = Region(x, 0, widths[place], canvas.height - 1)
            self._lever(canvas, region, lever, reach, look)
            label = look.mark + lever.label[len(look.mark) :]
            canvas.centre(x, region.width, 2 * reach + 1, label, look.label_ink)
            self._plate(canvas, region, 2 * reach + 2, lever, is_met)
            canvas.targets[named("lever", lever.name)] = region
            x += region.width
        self._arrows(canvas, reach, places, len(widths))
        return places

    @staticmethod
    def _arrows(canvas: Canvas, y: int, places: range, count: int) -> None:
        for more, x, arrow, step in (
            (places.start, 0, "◀", -len(places)),
            (places.stop < count, canvas.width - 1, "▶", len(places)),
        ):
            if more:
                canvas.put(x, y, arrow, "brass bold")
                canvas.targets[f"scroll {step}"] = Region(x, 0, 1, canvas.height - 1)

    def _widths(self, room: int, rows: int) -> list[int]:
        """Each is wide enough for its plate, within reason, and a short frame is spread out."""
        widths = []
        for number, _, label, plate in self._standing:
            each = max((len(text) + 1 for text, _ in plate), default=0)
            needed = min(_WIDEST, each * -(-len(plate) // max(1, rows)))
            widths.append(max(len(str(number)) + 3, width_of(label) + 1, needed))
        spare = min(4, max(0, room - sum(widths)) // len(widths))
        return [width + spare for width in widths]

    def _scrolled(self, widths: list[int], room: int, chosen: int) -> range:
        """It moves no further than it must to show the chosen lever and its neighbours."""
        ends = [0, *accumulate(widths)]

        def earliest(stop: int) -> int:
            return next(at for at, end in enumerate(ends) if ends[stop] - end <= room)

        latest = min(max(0, chosen - 1), earliest(len(widths)))
        first = self._first = min(latest, max(self._first, earliest(min(len(widths), chosen + 2))))
        self.in_view = sum(end - ends[first] <= room for end in ends[first + 1 :])
        return range(first, first + self.in_view)

    @staticmethod
    def _lever(canvas: Canvas, region: Region, lever: Standing, reach: int, look: Look) -> None:
        """It stands above its number when normal, and hangs below it when reversed."""
        ink, number = look.ink, f" {lever.number} "
        x, way = region.x + (region.width - 1) // 2, 1 if look.pulled else -1
        for step in range(1, reach + 1):
            canvas.put(x, reach + way * step, "█" if step == reach else "┃", ink)
            canvas.put(x, reach - way * step, "┊", "edge")
        canvas.put(x - (len(number) - 1) // 2, reach, number, f"{ink} reverse bold")
        if look.tag:
            canvas.put(x + 1, reach + way * reach, *look.tag)

    @staticmethod
    def _plate(canvas: Canvas, region: Region, top: int, lever: Standing, is_met: Test) -> None:
        rows: list[list[tuple[str, str]]] = []
        for text, needs in lever.plate:
            if not rows or sum(len(each) + 1 for each, _ in rows[-1]) + len(text) >= region.width:
                rows.append([])
            rows[-1].append((text, "green underline" if is_met(needs) else "dim"))
        room = region.bottom - top
        if len(rows) > room:
            rows[room - 1][-1] = ("+", "dim")
        for y, row in enumerate(rows[:room], top):
            x = region.x + (region.width + 1 - sum(len(text) + 1 for text, _ in row)) // 2
            if len(lever.plate) > 1:
                # Or one plate's numbers would run on into the next.
                x = max(x, canvas.put(region.x, y, "│", "edge"))
                canvas.put(region.right, y, "│", "edge")
            for text, ink in row:
                x = canvas.put(x, y, clipped(text, region.width), ink) + 1
