"""All of a post's books, one table each. A cabin has its own register, and books for each line."""

from collections.abc import Iterator, Sequence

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
        title, own = ledger.title(book), [entry for entry in entries if entry.on == line]
        title = tr(on_line(verbatim(title), line)) if line else title
        yield title, ledger.headings(book), ledger.rows(own, book)
