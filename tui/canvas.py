"""A grid of character cells to draw on. Text put here is never read as markup."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby

from rich.cells import cell_len, chop_cells
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region

INKS = {
    "night": "#14171a",
    "cabinet": "#1d2b27",
    "edge": "#5d7a70",
    "rail": "#6f7880",
    "dim": "#97a0a6",
    "text": "#e4e2d8",
    "white": "#f7f5ec",
    "brass": "#d9b25f",
    "red": "#f0564a",
    "yellow": "#f2cf3d",
    "green": "#52cf7f",
    "lime": "#b9e04b",
    "blue": "#5a9cf8",
    "black": "#85898d",  # the sheen of a black lever, which would not show otherwise
    "violet": "#c08cf5",
    "brown": "#c08552",
    "cyan": "#62d6e0",
    "alarm": "#b3170c",
}


@lru_cache(maxsize=512)
def style_of(ink: str, paper: str) -> Style:
    """An ink is a colour's name, then any of bold, dim, reverse and underline."""
    colour, *effects = ink.split()
    return Style.parse(" ".join([INKS[colour], *effects, "on", INKS[paper]]))


def width_of(text: str) -> int:
    return cell_len(_plain(text))


def clipped(text: str, width: int) -> str:
    text = _plain(text)
    if cell_len(text) <= width:
        return text
    return chop_cells(text, width - 1)[0] + "…" if width > 1 else ""


def wrapped(text: str, width: int, most: int = 1000) -> list[str]:
    rows: list[str] = []
    for word in _plain(text).split():
        if rows and cell_len(rows[-1]) + 1 + cell_len(word) <= width:
            rows[-1] += f" {word}"
        else:
            rows += chop_cells(word, max(2, width))
    if len(rows) > most > 0:
        rows[most - 1] = clipped(" ".join(rows[most - 1 :]), width)
    return rows[: max(0, most)]


def spread(widths: list[int], room: int) -> list[int]:
    """Where things of these widths begin, with even gaps around them."""
    starts, x, spare = [], 0, max(0, room - sum(widths))
    for place, width in enumerate(widths):
        starts.append(x + spare * (2 * place + 1) // (2 * len(widths)))
        x += width
    return starts


def _plain(text: str) -> str:
    if text.isascii() and text.isprintable():
        return text
    return "".join(c if c.isprintable() else " " for c in unicodedata.normalize("NFC", text))


class Canvas:
    def __init__(self, width: int, height: int, paper: str = "night") -> None:
        self.width, self.height = width, height
        self._cells = [[(" ", "text", paper)] * width for _ in range(height)]
        self.targets: dict[str, Region] = {}
        """Where a click counts as a press of each key."""
        self.faded = False

    def put(self, x: int, y: int, text: str, ink: str = "text", paper: str = "") -> int:
        """Returns the column after the text. Whatever falls outside is left out."""
        if not 0 <= y < self.height:
            return x + width_of(text)
        row = self._cells[y]
        for char in _plain(text):
            span = 1 if char < "\u0300" else cell_len(char)
            if span == 0 and 0 < x <= self.width:
                row[x - 1] = (row[x - 1][0] + char, *row[x - 1][1:])
            elif span and x >= 0 and x + span <= self.width:
                # Half of a wide character cannot be shown.
                if not row[x][0]:
                    row[x - 1] = (" ", *row[x - 1][1:])
                if x + span < self.width and not row[x + span][0]:
                    row[x + span] = (" ", *row[x + span][1:])
                under = paper or row[x][2]
                row[x : x + span] = [(char, ink, under), ("", ink, under)][:span]
            x += span
        return x

    def centre(self, x: int, width: int, y: int, text: str, ink: str = "text") -> int:
        text = clipped(text, width)
        return self.put(x + (width - width_of(text)) // 2, y, text, ink)

    def right(self, end: int, y: int, text: str, ink: str = "text") -> int:
        """Returns the column at which the text begins."""
        start = end - width_of(text)
        self.put(start, y, text, ink)
        return start

    def rows(self, x: int, y: int, rows: Iterable[str], ink: str = "text") -> None:
        for down, row in enumerate(rows):
            self.put(x, y + down, row, ink)

    def fill(self, region: Region, paper: str) -> None:
        for y in region.line_range:
            self.put(region.x, y, " " * region.width, paper=paper)

    def frame(self, region: Region, ink: str, corners: str = "╭╮╰╯") -> None:
        x, y, width, height = region
        bar = "─" * (width - 2)
        self.put(x, y, corners[0] + bar + corners[1], ink)
        self.put(x, y + height - 1, corners[2] + bar + corners[3], ink)
        for down in range(1, height - 1):
            self.put(x, y + down, "│", ink)
            self.put(x + width - 1, y + down, "│", ink)

    def key(self, x: int, y: int, key: str, label: str, ink: str = "brass") -> int:
        """A key cap and its label, which the mouse can press."""
        end = self.put(self.put(x, y, f" {key} ", f"{ink} reverse bold"), y, f" {label}")
        self.targets[key] = Region(x, y, end - x, 1)
        return end

    def paste(self, other: "Canvas", x: int, y: int) -> None:
        """Rows that fall outside are left out. The other must fit from side to side."""
        for down in range(max(0, -y), min(other.height, self.height - y)):
            self._cells[y + down][x : x + other.width] = other._cells[down]

    def rows_unlike(self, other: "Canvas") -> list[int]:
        alike = self.faded == other.faded
        return [y for y, row in enumerate(self._cells) if not alike or row != other._cells[y]]

    def segments(self, y: int) -> list[Segment]:
        return [
            Segment("".join(cell[0] for cell in cells), style_of(self._ink(ink), paper))
            for (ink, paper), cells in groupby(self._cells[y], key=lambda cell: cell[1:])
        ]

    def _ink(self, ink: str) -> str:
        return " ".join(["rail", *ink.split()[1:]]) if self.faded else ink

    def __str__(self) -> str:
        return "\n".join("".join(cell[0] for cell in row) for row in self._cells)
