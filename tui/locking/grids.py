"""The two square tables, cut into blocks that each fit a sheet with their headings and legend."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from line.locking.documents import Documents, FrameLever
from line.locking.signs import SIGNS
from post.phrases import Phrase, phrase
from tui.language import tr
from tui.locking.markup import PAPER_WIDTH, badge, badge_width, length_of, note, svg, text, words
from tui.names import shortened

_CELL, _ROOM_DOWN, _MOST_SCALE = 15, 565, 1.3
_LONGEST_HEADING = 20
_RULED_EVERY = 5

_RING, _BOLD_RING = '<circle r="4"/>', '<circle r="5.4" stroke-width="2.2"/>'
_SHAPES = {
    "direct-normal": _RING,
    "direct-reversed": _BOLD_RING,
    "direct-either": '<circle r="4.5" fill="currentColor"/>',
    "reciprocal-normal": f'{_RING}<path d="M-6 6L6-6"/>',
    "reciprocal-reversed": '<path d="M-4-4L4 4M-4 4L4-4" stroke-width="1.6"/>',
    "reciprocal-either": '<path d="M-4-4h8v8h-8z"/>',
    "indirect-normal": f'{_RING}<path d="M-2.8-2.8L2.8 2.8M-2.8 2.8L2.8-2.8" stroke-width=".8"/>',
    "indirect-reversed": f'{_BOLD_RING}<path d="M-3.8-3.8L3.8 3.8M-3.8 3.8L3.8-3.8"/>',
    "indirect-either": '<circle r="5"/>'
    '<path d="M-4.8 1.2L1.2-4.8M-3.5 3.5L3.5-3.5M-1.2 4.8L4.8-1.2" stroke-width=".8"/>',
    "by-points": '<path d="M0-5.5v11" stroke-width="2"/>',
    "by-lock": '<path d="M-7-2l5-5M-7 2.5l9.5-9.5M-7 7L7-7M-2.5 7l9.5-9.5M2 7l5-5"/>',
    "by-nothing": '<path d="M-7-7h14v14h-14z" fill="currentColor"/>'
    '<path d="M0-5v6m0 2v2" stroke="white" stroke-width="2.2"/>',
    "kept-apart": '<path d="M0-5l5.5 10h-11z" stroke-width="1.4"/>',
    "itself": '<path d="M-7.5-7.5h15v15h-15z" fill="#ddd" stroke="none"/>',
}
SYMBOLS = "".join(f'<g id="{name}" class="sign">{shape}</g>' for name, shape in _SHAPES.items())
"""To be defined once in a page."""


class Mark(NamedTuple):
    shape: str
    colour: str
    meaning: Phrase


_LOCKS = {key: Mark("-".join(key), sign.colour, sign.meaning) for key, sign in SIGNS.items()}
_PAIRS = {
    "points": Mark("by-points", "black", phrase("incompatible, and parted by their points")),
    "lock": Mark("by-lock", "black", phrase("incompatible, and locked against each other")),
    "nothing": Mark("by-nothing", "red", phrase("incompatible, but can be set together")),
    "apart": Mark("kept-apart", "blue", phrase("compatible, but kept apart")),
}


def incompatibility_sheets(documents: Documents) -> Iterator[str]:
    pairs = [(one, other, _PAIRS[by]) for one, other, by in documents.incompatibilities]
    pairs += ((one, other, _PAIRS["apart"]) for one, other in documents.findings.apart)
    marks = {key: mark for one, other, mark in pairs for key in ((one, other), (other, one))}
    used = {_PAIRS["points"], _PAIRS["lock"], *marks.values()}
    legend = _legend([mark for mark in _PAIRS.values() if mark in used])
    if documents.findings.complete:
        legend += note(phrase("Two routes with an empty square can be set together."))
    routes = [documents.levers[order.route.name] for order in documents.orders]
    return _sheets(phrase("Table of incompatibilities"), routes, marks, legend)


def diagram_sheets(documents: Documents) -> Iterator[str]:
    marks = {key: _LOCKS[cell.kind, cell.position] for key, cell in documents.diagram.items()}
    kinds = {
        "direct": phrase("Direct locks"),
        "reciprocal": phrase("Reciprocal locks"),
        "indirect": phrase("Indirect locks"),
    }
    legend = "".join(
        _legend([mark for (kind, _), mark in _LOCKS.items() if kind == wanted], title)
        for wanted, title in kinds.items()
    )
    told = [phrase("A sign says what the lever of its column does to the lever of its row.")]
    if documents.conditional:
        told.append(phrase("A lock with a choice has no sign: see the programme."))
    legend += f'<p class="note">{" ".join(map(words, told))}</p>'
    return _sheets(phrase("Locking diagram"), [*documents.levers.values()], marks, legend)


def _legend(marks: Sequence[Mark], title: Phrase | None = None) -> str:
    items = "".join(
        f"<li>{svg(_CELL, _CELL, 1, '', _sign(_CELL / 2, _CELL / 2, mark))} "
        f"{words(mark.meaning)}</li>"
        for mark in marks
    )
    if title:
        return f'<ul class="legend ruled"><li><b>{words(title)}</b></li>{items}</ul>'
    return f'<ul class="legend">{items}</ul>'


def _sign(x: float, y: float, mark: Mark) -> str:
    return f'<use href="#{mark.shape}" class="{mark.colour}" x="{x:g}" y="{y:g}"/>'


def _cuts(count: int, room: float) -> list[range]:
    """As few as fit, and of even size."""
    parts = ceil(count / (room // _CELL))
    return [range(*ends) for ends in pairwise(count * part // parts for part in range(parts + 1))]


def _sheets(
    title: Phrase, levers: Sequence[FrameLever], marks: Mapping[tuple[str, str], Mark], legend: str
) -> Iterator[str]:
    """`marks` are by column and row. A block with none is left out, unless it is the only one."""
    if not levers:
        return
    grid = _Grid(levers)
    across = _cuts(len(levers), PAPER_WIDTH - grid.margin - 1)
    down = _cuts(len(levers), _ROOM_DOWN - grid.margin - 1)
    places = {lever.name: place for place, lever in enumerate(levers)}
    column_of, row_of = ({p: cut for cut in cuts for p in cut} for cuts in (across, down))
    blocks: dict[tuple[range, range], dict[tuple[int, int], Mark]] = defaultdict(dict)
    for (column, row), mark in marks.items():
        x, y = places[column], places[row]
        blocks[column_of[x], row_of[y]][x, y] = mark
    every = [(columns, rows) for columns in across for rows in down]
    shown = [block for block in every if block in blocks] or every[:1]
    if len(shown) < len(every):
        legend += note(phrase("Parts that would be empty are left out."))
    for part, block in enumerate(shown, 1):
        heading = title
        if len(every) > 1:
            heading = phrase(
                "{title}, part {part} of {parts}", title=title, part=part, parts=len(shown)
            )
        figure = grid.block(tr(heading), *block, blocks[block], whole=len(every) == 1)
        yield f"<figure><h2>{words(heading)}</h2>{figure}{legend}</figure>"


class _Grid:
    def __init__(self, levers: Sequence[FrameLever]) -> None:
        every = tuple(lever.name for lever in levers)
        self._levers = levers
        self._names = [shortened(name, _LONGEST_HEADING, every) for name in every]
        self._box = max(badge_width(each.plate) + 3 if each.job else 0 for each in levers)
        self.margin = ceil(max(map(length_of, self._names)) + self._box) + 6
        """The room for the headings, above and on the left."""

    def block(
        self,
        title: str,
        columns: range,
        rows: range,
        marks: Mapping[tuple[int, int], Mark],
        whole: bool,
    ) -> str:
        def middle(place: int, among: range) -> float:
            return self.margin + (place - among.start + 0.5) * _CELL

        edge = self.margin
        right, bottom = edge + len(columns) * _CELL, edge + len(rows) * _CELL
        parts = [
            f'<use href="#itself" x="{middle(place, columns):g}" y="{middle(place, rows):g}"/>'
            for place in columns
            if place in rows
        ]
        for among, line in ((columns, f"M{{}} 0V{bottom}"), (rows, f"M0 {{}}H{right}")):
            for place in range(among.start, among.stop + 1):
                strong = place % _RULED_EVERY == 0 or place in (among.start, among.stop)
                path = line.format(edge + (place - among.start) * _CELL)
                parts.append(f'<path class="rule{" strong" * strong}" d="{path}"/>')
        for place in rows:
            y = middle(place, rows)
            parts.append(text(edge - self._box - 3, y, self._names[place], "end"))
            parts.append(self._number(edge - self._box, y, place))
        for place in columns:
            heading = self._number(3, 0, place) + text(self._box + 3, 0, self._names[place])
            turned = f"translate({middle(place, columns):g} {edge}) rotate(-90)"
            parts.append(f'<g transform="{turned}">{heading}</g>')
        parts += (_sign(middle(x, columns), middle(y, rows), m) for (x, y), m in marks.items())
        scale = min(_MOST_SCALE, _ROOM_DOWN / (bottom + 1)) if whole else 1
        return svg(right + 1, bottom + 1, scale, title, "".join(parts))

    def _number(self, x: float, y: float, place: int) -> str:
        lever = self._levers[place]
        return badge(x, y, lever.plate, lever.colour) if lever.job else ""
