"""A post's books as tables, for the panel and for `blocktel book`."""

from collections.abc import Iterable

from post.phrases import phrase, term
from post.signaller.books import PERMITS, REGISTER, SHEETS, Entry, cells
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
_PERMITS = (term("No."), term("Time"), term("Stage"), term("Entry"))


def title(book: int, track: str = "") -> str:
    """There is a slot sheet for each `track`."""
    if book == SHEETS:
        return tr(phrase("Slot sheet, track {track}", track=track))
    if book == PERMITS:
        return tr(phrase("Work book V.T. 427"))
    if book == REGISTER:
        return tr(phrase("Register"))
    return tr(phrase("Block book, track {track}", track=book) if book else phrase("Block book"))


def headings(book: int) -> tuple[str, ...]:
    return tuple(map(tr, {REGISTER: _REGISTER, PERMITS: _PERMITS}.get(book, _BLOCK)))


def _said(entry: Entry) -> str:
    """A cabin's register has the entries of all its instruments."""
    return tr(phrase("{what} (line {line})", what=tr(entry), line=entry.on) if entry.on else entry)


def _on_a_sheet(entry: Entry) -> tuple[str, ...]:
    """That the track is occupied takes a line of its own, with no time."""
    if entry.what:
        return (*cells(entry), clock_text(entry.time))
    return str(entry.line), "", tr(entry), "", "", "", ""


def rows(entries: Iterable[Entry], book: int) -> list[tuple[str, ...]]:
    own = (entry for entry in entries if entry.book == book)
    if book == REGISTER:
        return [(clock_text(each.time), tr(each.what), each.train, _said(each)) for each in own]
    if book == PERMITS:
        leaves = sorted(own, key=lambda each: each.line)
        return [(str(e.line), clock_text(e.time), tr(e.what), tr(e)) for e in leaves]
    if book == SHEETS:
        return [_on_a_sheet(each) for each in own]
    # Only a broken seal has words of its own: the reason, which the manual wants on its line.
    return [(*cells(each), f"{clock_text(each.time)} {tr(each)}".rstrip()) for each in own]
