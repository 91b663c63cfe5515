"""All of a post's books, one table each. A cabin has some for each line and each track."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from post.happenings import on_line
from post.phrases import verbatim
from post.signaller.books import SHEETS, Entry
from tui import ledger
from tui.language import tr


def tables_of(
    entries: Sequence[Entry],
) -> Iterator[tuple[str, tuple[str, ...], list[tuple[str, ...]]]]:
    """Each with its title, its headings and its rows, in the reader's language."""
    books = {(entry.on, entry.book) for entry in entries}
    for line, book in sorted(books, key=lambda each: (max(each[1], SHEETS - 1), *each)):
        # The title names the line, so its rows need not.
        own = [replace(entry, on="") for entry in entries if entry.on == line]
        title = ledger.title(book, line)
        if line and book != SHEETS:
            title = tr(on_line(verbatim(title), line))
        yield title, ledger.headings(book), ledger.rows(own, book)
