"""A post's books as tables, for the panel and for `blocktel book`."""

from collections.abc import Iterable

from post.phrases import phrase, term
from post.signaller.books import REGISTER, Entry, cells
from post.views import clock_text
from tui.language import tr

_BLOCK = (
    term("Line"),
    term("No."),
    term("Call"),
    term("Train"),
    term("Answer"),
    term("No."),
    term("Time"),
)
_REGISTER = (term("Time"), term("Kind"), term("Train"), term("Entry"))


def title(book: int) -> str:
    if book == REGISTER:
        return tr(phrase("Register"))
    return tr(phrase("Block book, track {track}", track=book) if book else phrase("Block book"))


def headings(book: int) -> tuple[str, ...]:
    return tuple(map(tr, _REGISTER if book == REGISTER else _BLOCK))


def _said(entry: Entry) -> str:
    """A cabin's register has the entries of all its instruments."""
    return tr(phrase("{what} (line {line})", what=tr(entry), line=entry.on) if entry.on else entry)


def rows(entries: Iterable[Entry], book: int) -> list[tuple[str, ...]]:
    own = (entry for entry in entries if entry.book == book)
    if book == REGISTER:
        return [(clock_text(each.time), tr(each.what), each.train, _said(each)) for each in own]
    # Only a broken seal has words of its own: the reason, which the manual wants on its line.
    return [(*cells(each), f"{clock_text(each.time)} {tr(each)}".rstrip()) for each in own]
