"""Coloured lists, tables and grids that keep within a terminal's width."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells
from rich.text import Text

from tui.canvas import wrapped

_EMPTY, _ITSELF = Text("·", "dim"), Text("╲", "dim")


def padded(text: Text, width: int) -> Text:
    return text + " " * (width - text.cell_len)


def prose(text: str, width: int, indent: str = "  ", style: str = "") -> Iterator[Text]:
    return (Text(indent + row, style) for row in wrapped(text, width - len(indent)))


def strips(drawing: Sequence[str], width: int) -> Iterator[Sequence[str]]:
    """A drawing that is too wide, cut from top to bottom into equal parts."""
    widest = max(map(cell_len, drawing))
    each = -(-widest // -(-widest // width))
    return zip_longest(*(chop_cells(row, each) for row in drawing), fillvalue="")


def flowed(items: Sequence[Text], width: int, comma: str = ",") -> list[Text]:
    """An item is broken only if it is longer than a row."""
    rows: list[Text] = []
    for place, item in enumerate(items, 1):
        whole = item + comma * (place < len(items))
        for piece in [whole] if whole.cell_len <= width else whole.split(" "):
            if rows and rows[-1].cell_len + 1 + piece.cell_len <= width:
                rows[-1].append(" ").append(piece)
            else:
                rows.append(Text().append(piece))
    return rows


def hanging(label: Text, indent: int, rows: Sequence[Text]) -> Iterator[Text]:
    """The label stands left of the first row, or above it if it is too long."""
    if label.cell_len >= indent:
        yield label
        label = Text()
    for row in rows:
        yield padded(label, indent) + row
        label = Text()


def table(rows: Sequence[Sequence[Sequence[Text]]], width: int) -> Iterator[Text]:
    """Each cell is a list. The first row holds the headings; a column with no more is left out."""
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    least = [
        max(cell_len(w) + 1 for c in col for i in c for w in i.plain.split()) for col in columns
    ]
    widths = [max(sum(i.cell_len + 2 for i in cell) - 2 for cell in col) for col in columns]
    while sum(widths) + 2 * len(widths) > width:
        if not (spare := [n for n, each in enumerate(widths) if each > least[n]]):
            break
        widths[max(spare, key=widths.__getitem__)] -= 1
    for place, cells in enumerate(zip(*columns, strict=True)):
        for pieces in zip_longest(*map(flowed, cells, widths), fillvalue=Text()):
            yield Text("  ") + Text("  ").join(map(padded, pieces, widths))
        if not place:
            yield Text("  " + "  ".join("─" * each for each in widths), "dim")


def grid(
    labels: Mapping[str, Text],
    heads: Mapping[str, Text],
    marks: Mapping[tuple[str, str], Text],
    width: int,
) -> Iterator[Text]:
    """`marks` go by column and row. A wide grid comes in panels, each without its empty rows."""
    names, left = list(labels), 2 + max(label.cell_len for label in labels.values())
    steps = {name: 1 + max(2, head.cell_len) for name, head in heads.items()}
    upright = left + sum(steps.values()) > width
    panels = -(-len(names) // max(4, (width - left - 1) // 2)) if upright else 1
    across = -(-len(names) // panels)
    for first in range(0, len(names), across):
        columns = names[first : first + across]
        marked = [row for row in names if panels == 1 or any((c, row) in marks for c in columns)]
        if not marked:
            continue
        if first:
            yield Text()
        tops = [heads[name] for name in columns]
        step = [2 if upright else steps[name] for name in columns]
        for cells in _upright(tops) if upright else [tops]:
            yield _row(Text(), left, cells, step)
        for row in marked:
            cells = [marks.get((c, row), _ITSELF if c == row else _EMPTY) for c in columns]
            yield _row(Text("  ") + labels[row], left, cells, step)


def _upright(heads: Sequence[Text]) -> Iterator[list[Text]]:
    """To be read downwards."""
    for up in range(max(map(len, heads)), 0, -1):
        yield [Text(h.plain[-up], h.style) if up <= len(h) else Text() for h in heads]


def _row(label: Text, left: int, cells: Iterable[Text], steps: Iterable[int]) -> Text:
    row = padded(label, left)
    for cell, step in zip(cells, steps, strict=True):
        row.append(" " * (step - cell.cell_len)).append(cell.plain, cell.style)
    return row
