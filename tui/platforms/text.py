"""A platform graph for the terminal: a strip for each hour, and a cell for each minute."""

import math
from collections.abc import Iterator, Sequence

from rich.text import Text

from line.platforms.graph import Move, PlatformGraph, Stay
from post.phrases import phrase
from post.station.plan import RIGHT
from tui.canvas import width_of
from tui.cli.locking_layout import flowed, padded, prose
from tui.language import tr
from tui.names import shortened
from tui.platforms import rows
from tui.platforms.rows import HOUR_S, KINDS, TICK_S, hhmm

WIDTH = 80
CONFLICT_STYLE = "bold yellow"
_LABEL, _MINUTES, _LONGEST_LINE = 13, 60, 8
_CELLS = WIDTH - _LABEL
# Trains are black on paper, and so in the terminal's own colour.
_STYLES = {"train": "", "engine": "red", "rake": "bright_blue"}
_SHAFTS = {"train": "─", "engine": "┄", "rake": "═"}
_BARS = {"train": "█", "engine": "█", "rake": "▒"}
Piece = tuple[int, Text]
"""What is drawn for a stay or a move, and the cell at which that begins."""


def legend(graph: PlatformGraph) -> Iterator[Text]:
    keys = [
        ("███", "", phrase("on the track")),
        ("▒▒▒", _STYLES["rake"], phrase("rake that forms another train")),
        ("◆", "", phrase("runs through")),
        *((_arrow(kind, RIGHT, 3), _STYLES[kind], said) for kind, said in KINDS.items()),
        ("!", CONFLICT_STYLE, phrase("conflict")),
    ]
    yield from flowed([Text.assemble(key[:2], " ", tr(key[2])) for key in keys], WIDTH, " ")
    yield from prose(" ".join(map(tr, rows.notes(graph))), WIDTH, "", "dim")


def drawn(graph: PlatformGraph, starts: Sequence[int]) -> Iterator[Text]:
    lines = {each.line for each in graph.moves}
    for start in starts:
        yield Text()
        ticks = (f"{hhmm(time):10}" for time in range(start, start + HOUR_S + 1, TICK_S))
        yield Text(" " * _LABEL + "".join(ticks).rstrip(), "bold")
        for row in rows.rows(graph, start, start + HOUR_S):
            pieces = [_piece(each, start, lines) for each in row.items]
            name = Text(row.label, "bold") if row.is_track else Text(f" {row.label}", "dim")
            name.truncate(_LABEL - 1, overflow="ellipsis")
            for level in rows.stacked((at, at + text.cell_len, (at, text)) for at, text in pieces):
                yield Text.assemble(padded(name, _LABEL), _row(level, row.is_track))
                name = Text()
        yield from _conflicts(graph, start)


def _conflicts(graph: PlatformGraph, start: int) -> Iterator[Text]:
    own = (each for each in graph.conflicts if rows.is_within(each, start, start + HOUR_S))
    if cells := {cell for each in own for cell in range(*_cells(each.start, each.end, start))}:
        marks = "".join(" !"[cell in cells] for cell in range(max(cells) + 1))
        yield padded(Text(f" {tr(phrase('conflict'))}", CONFLICT_STYLE), _LABEL) + marks


def _cells(start: float, end: float, origin: int) -> tuple[int, int]:
    first = min(_MINUTES - 1, max(0, math.floor((start - origin) / 60 + 0.5)))
    return first, max(first + 1, min(_MINUTES, math.floor((end - origin) / 60 + 0.5)))


def _piece(item: Stay | Move, origin: int, lines: set[str]) -> Piece:
    (first, last), style = _cells(item.start, item.end, origin), _STYLES[item.kind]
    words, cells = rows.label(item), last - first
    if isinstance(item, Move):
        words, mark = shortened(words, _LONGEST_LINE, lines), _arrow(item.kind, item.way, cells)
    elif item.stops and width_of(words) + 2 <= cells:
        rest = _BARS[item.kind] * (cells - width_of(words) - 1)
        return first, Text.assemble(
            (_BARS[item.kind], style), (words, f"{style} reverse"), (rest, style)
        )
    else:
        mark = _BARS[item.kind] * cells if item.stops else "◆"
    label, before = Text(words, style), first
    after = _CELLS - first - len(mark)
    if label.cell_len > max(before, after):
        label.truncate(max(before, after), overflow="ellipsis")
    if label.cell_len <= after:
        return first, Text.assemble((mark, style), label)
    return first - label.cell_len, Text.assemble(label, (mark, style))


def _arrow(kind: str, way: int, cells: int) -> str:
    shaft = _SHAFTS[kind] * max(1, cells - 1)
    shaft = "o" + shaft[1:] if kind == "engine" else shaft
    return f"{shaft}▶" if way == RIGHT else f"◀{shaft[::-1]}"


def _row(pieces: Sequence[Piece], is_track: bool) -> Text:
    ground = "".join("┊" if n % 10 == 0 else "·" if is_track else " " for n in range(_MINUTES + 1))
    row, ground = Text(), ground.ljust(_CELLS)
    for at, text in pieces:
        row.append(ground[row.cell_len : at], "dim").append(text)
    return row.append(ground[row.cell_len :].rstrip(), "dim")
