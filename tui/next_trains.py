"""The trains of the timetable that are next at a place.

All comes from the trains' views, since a live panel's plan has no timetable.
"""

from typing import NamedTuple

from line.world.views import TrainView, WorldView
from post.phrases import phrase
from post.views import clock_text
from tui.canvas import Canvas, clipped, width_of
from tui.language import lateness, tr
from tui.names import shortened

_VERY_LATE = 5
_GAP = 2
_BETWEEN = " │ "
Cell = tuple[str, str]
"""Text and its ink."""


class Listed(NamedTuple):
    time: float
    number: str
    to: str
    """Empty if it ends here."""
    stops: bool
    track: str
    late: int


def ink_of(minutes: int) -> str:
    return "red bold" if minutes >= _VERY_LATE else "yellow bold" if minutes > 0 else "green"


def timetabled(world: WorldView) -> list[TrainView]:
    """Those that have a time to keep. The wagons that a train has lost bear its number."""
    return [t for t in world.trains if t.due and t.stage not in ("wagons", "wrecked", "arrived")]


def next_at(world: WorldView, place: str) -> list[Listed]:
    """In the order in which they are expected."""
    listed = (
        Listed(
            due.time,
            train.number,
            "" if due is train.due[-1] and place == train.to else train.to,
            due.stops,
            due.track,
            due.late,
        )
        for train in timetabled(world)
        for due in train.due
        if due.place == place
    )
    return sorted(listed, key=lambda each: (each.time + 60 * each.late, each.time))


def draw_board(canvas: Canvas, rows: int, listed: list[Listed], names: list[str]) -> None:
    """A train a row, from the top. Where rows are short, trains stand side by side."""
    numbers, room = [each.number for each in listed], canvas.width - 4
    brief = rows < len(listed) and canvas.width < 120
    table = [_cells(each, numbers, names, brief) for each in listed]
    canvas.put(1, 0, "◷", "brass")
    x = 3
    for first in range(0, len(table), rows):
        block = table[first : first + rows]
        widths = [max(width_of(text) for text, _ in column) for column in zip(*block, strict=True)]
        steps = [width + (1 if brief else _GAP) * bool(width) for width in widths]
        if first and x + len(_BETWEEN) + sum(steps[:-1]) + widths[-1] > 3 + room:
            break
        for y, cells in enumerate(block):
            at = canvas.put(x, y, _BETWEEN * bool(first), "rail")
            for (text, ink), step in zip(cells, steps, strict=True):
                canvas.put(at, y, clipped(text, canvas.width - at), ink)
                at += step
        x += len(_BETWEEN) * bool(first) + sum(steps[:-1]) + widths[-1]


def _cells(train: Listed, numbers: list[str], names: list[str], brief: bool) -> list[Cell]:
    to = f"→ {shortened(train.to, 10 if brief else 22, names)}"
    track = phrase("track {track}", track=clipped(train.track, 6))
    how = tr(track) if train.track else "" if train.stops or brief else tr(phrase("passes"))
    return [
        (clock_text(train.time)[:5], "brass"),
        (shortened(train.number, 8, numbers), "text bold"),
        (to if train.to else tr(phrase("ends here")), "text"),
        (how, "dim"),
        (lateness(train.late), ink_of(train.late)),
    ]
