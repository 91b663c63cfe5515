"""The report's tables. Whatever is in a cell stays text."""

from collections.abc import Iterable, Sequence
from html import escape

from post.phrases import phrase
from tui.language import tr

_MOST_ROWS = 5000


def section(title: str, content: str) -> str:
    return f"<h2>{escape(title)}</h2>{content}" if content else ""


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "") -> str:
    """A line break in a cell is kept."""
    every = list(rows)
    if not every:
        return ""
    head = "".join(f"<th>{each}</th>" for each in headings)
    body = "\n".join(map(_row, every[:_MOST_ROWS]))
    first = phrase("The first {shown} of {all}.", shown=_MOST_ROWS, all=len(every))
    cut = f"<p>{tr(first)}</p>" * (len(every) > _MOST_ROWS)
    styled = f' class="{kind}"' * bool(kind)
    return f"<table{styled}><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{cut}"


def _row(cells: Sequence[str]) -> str:
    lost = ' class="lost"' * cells[-1].startswith("✖")
    return f"<tr{lost}>{''.join(f'<td>{escape(cell)}</td>' for cell in cells)}</tr>"
