"""Pieces of HTML and SVG that the sheets share. Whatever is given as text is escaped here."""

import re
from collections.abc import Iterable, Sequence
from html import escape
from math import ceil, sqrt

from post.phrases import Phrase
from tui.canvas import width_of
from tui.language import tr

PAPER_WIDTH = 950
"""In CSS pixels: what A4 and Letter both leave between their margins, in landscape."""
LETTER_WIDTH = 6.1
"""Of the fixed-width type in drawings."""
_LONGEST_UNWRAPPED = 22
_TAG = re.compile("<[^>]*>")


def words(said: Phrase) -> str:
    return escape(tr(said))


def note(said: Phrase) -> str:
    return f'<p class="note">{words(said)}</p>'


def table(title: Phrase, headings: Sequence[Phrase], rows: Iterable[Sequence[str]]) -> str:
    """The cells are HTML, and an empty column is left out.

    The title is part of the head, so that it is repeated on each sheet.
    """
    columns = {
        heading: cells
        for heading, cells in zip(headings, zip(*rows, strict=True), strict=False)
        if any(cells)
    }
    if not columns:
        return ""
    widths = _widths(list(columns.values()))
    kinds = ["" if width else ' class="short"' for width in widths]
    # Where some columns take shares, the short ones take no more than they need.
    sized = "".join(f'<col style="width: {width or 1}%">' for width in widths) * any(widths)
    head = "".join(f'<th scope="col">{words(each)}</th>' for each in columns)
    body = "\n".join(
        f'<tr><th scope="row"{kinds[0]}>{first}</th>'
        + "".join(f"<td{kind}>{cell}</td>" for kind, cell in zip(kinds[1:], cells, strict=True))
        + "</tr>"
        for first, *cells in zip(*columns.values(), strict=True)
    )
    top = f'<tr><td colspan="{len(columns)}"><h2>{words(title)}</h2></td></tr>'
    return f"<table>{sized}<thead>{top}<tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _widths(columns: Sequence[Sequence[str]]) -> list[int]:
    """In percent, or 0 for a column that never wraps. A browser would go by the longest cell."""
    lengths = [[len(_TAG.sub("", cell)) for cell in cells] for cells in columns]
    shares = [sqrt(sum(each)) * (max(each) > _LONGEST_UNWRAPPED) for each in lengths]
    return [ceil(share and 75 * share / sum(shares)) for share in shares]


def svg(width: float, height: float, scale: float, title: str, body: str) -> str:
    return (
        f'<svg role="img" aria-label="{escape(title)}" viewBox="0 0 {width:.1f} {height:.1f}" '
        f'width="{width * scale:.1f}" height="{height * scale:.1f}">{body}</svg>'
    )


def text(x: float, y: float, said: str, kind: str = "") -> str:
    """`y` is the middle of its height."""
    return f'<text x="{x:.1f}" y="{y + 3.5:.1f}" class="{kind}">{escape(said)}</text>'


def length_of(said: str) -> float:
    return width_of(said) * LETTER_WIDTH


def badge_width(number: str) -> float:
    return length_of(number) + 5


def badge(x: float, y: float, number: str, colour: str) -> str:
    """A lever's number in its box, from `x` rightwards."""
    width = badge_width(number)
    box = f'<rect x="{x:.1f}" y="{y - 6:.1f}" width="{width:.1f}" height="12" rx="2"/>'
    return f'<g class="badge {colour}">{box}{text(x + width / 2, y, number, "middle")}</g>'
