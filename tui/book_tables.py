"""All of a post's books, one table each. A cabin has its own register, and books for each line."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from post.happenings import on_line
from post.phrases import verbatim
from post.signaller.books import Entry
from tui import ledger
from tui.language import tr


def tables_of(
    entries: Sequence[Entry],
) -> Iterator[tuple[str, tuple[str, ...], list[tuple[str, ...]]]]:
    """Each with its title, its headings and its rows, in the reader's language."""
    for line, book in sorted({(entry.on, entry.book) for entry in entries}):
        # The title names the line, so its rows need not.
        own = [replace(entry, on="") for entry in entries if entry.on == line]
        title = tr(on_line(verbatim(ledger.title(book)), line)) if line else ledger.title(book)
        yield title, ledger.headings(book), ledger.rows(own, book)
