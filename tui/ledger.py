"""A post's books as tables, for the panel and for `blocktel book`."""

from collections.abc import Iterable

from post.signaller.books import REGISTER, Entry, book_name, cells
from post.views import clock_text
from tui.language import tr

_BLOCK = ("Line", "No.", "Call", "Train", "Answer", "No.", "Time")
_REGISTER = ("Time", "Kind", "Train", "Entry")


def title(book: int) -> str:
    if book == REGISTER:
        return tr("Register")
    return tr(f"Block book, {book_name(book)}" if book else "Block book")


def headings(book: int) -> tuple[str, ...]:
    return tuple(map(tr, _REGISTER if book == REGISTER else _BLOCK))


def rows(entries: Iterable[Entry], book: int) -> list[tuple[str, ...]]:
    own = (entry for entry in entries if entry.book == book)
    if book == REGISTER:
        return [(clock_text(each.time), tr(each.what), each.train, tr(each.text)) for each in own]
    # Only a broken seal has words of its own: the reason, which the manual wants on its line.
    return [(*cells(each), f"{clock_text(each.time)} {tr(each.text)}".rstrip()) for each in own]
