"""The page of `blocktel locking`. It has no script, and fetches nothing."""

from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

from line.locking.documents import Documents
from line.locking.notes import notes
from post.phrases import phrase, plural
from tui.language import language, tr
from tui.locking.grids import SYMBOLS, diagram_sheets, incompatibility_sheets
from tui.locking.markup import words
from tui.locking.plan import plan_sheets
from tui.locking.tables import Tables

_STYLE = Path(__file__).with_name("style.css")
_WARNING = phrase("Made by block-telegraph, a simulator. Never for real trains.")


def page(documents: Sequence[Documents]) -> str:
    """Each frame begins a sheet, and has its name and the warning at the foot of all of its own."""
    style = _STYLE.read_text("utf-8")
    style += f"@page {{ @bottom-center {{ content: {_css_text(tr(_WARNING))}; }} }}\n"
    body = ""
    for place, each in enumerate(documents):
        style += f"@page frame{place} {{ @bottom-left {{ content: {_css_text(each.name)}; }} }}\n"
        parts = "\n".join(_parts(each))
        body += f'<article style="page: frame{place}">\n{parts}\n</article>\n'
    title = escape(", ".join(each.name for each in documents))
    return (
        f'<!doctype html>\n<html lang="{language()}"><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{style}</style>\n"
        f'{body}<svg class="symbols" aria-hidden="true"><defs>{SYMBOLS}</defs></svg></html>\n'
    )


def _parts(documents: Documents) -> Iterator[str]:
    tables = Tables(documents)
    yield _header(documents)
    if told := " ".join(map(words, notes(documents))):
        yield f'<p class="note">{told}</p>'
    if documents.findings.faulty:
        said = phrase("This locking is faulty. See the findings.")
        yield f'<p class="alarm">{words(said)}</p>'
    if documents.station:
        yield from plan_sheets(documents.station)
    yield tables.findings()
    yield tables.programme()
    yield from incompatibility_sheets(documents)
    yield from diagram_sheets(documents)
    yield tables.orders()
    yield tables.british()


def _header(documents: Documents) -> str:
    about = [
        plural("{count} lever", "{count} levers", documents.handles),
        plural("{count} route", "{count} routes", len(documents.orders))
        if documents.station
        else phrase("no tracks"),
        phrase("locks written by hand")
        if documents.by_hand
        else phrase("locks derived from the plan"),
    ]
    return (
        f"<header><h1>{escape(documents.name)}</h1><p>{' · '.join(map(words, about))}</p>"
        f"<p><b>{words(_WARNING)}</b></p></header>"
    )


def _css_text(text: str) -> str:
    """A string that can end neither itself nor the style sheet."""
    return '"' + "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in text) + '"'
