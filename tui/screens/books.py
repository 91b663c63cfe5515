"""A post's block books and its register, and a cabin's slot sheets and work book."""

from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.geometry import Region
from textual.widgets import DataTable

from line.driver import NoAnswer
from post.phrases import phrase, term
from post.signaller.books import PERMITS, REGISTER, SHEETS, Entry
from tui import ledger
from tui.cabin.model import CabinModel
from tui.canvas import Canvas, clipped, width_of, wrapped
from tui.language import tr
from tui.names import shortened
from tui.screens.base import LineScreen
from tui.session_state import SessionState
from tui.widgets.banner import Banner
from tui.widgets.drawn import Drawn
from tui.widgets.keys import Keys

_ROWS_SHOWN = 300


Book = tuple[str, int]
"""At a cabin the line or track that it is kept for, and its number. Its register is for all."""
_REGISTER: Book = ("", REGISTER)


class Spines(Drawn):
    DEFAULT_CSS = "Spines { height: 3; }"

    def __init__(self, books: list[Book], chosen: Book) -> None:
        super().__init__()
        self.books, self.chosen, self.remark = books, chosen, ""

    def draw(self, canvas: Canvas) -> None:
        x, titles, first = 1, [f" {self._title(*book)} " for book in self.books], 0
        at = self.books.index(self.chosen)
        while first < at and sum(width_of(t) + 1 for t in titles[first : at + 2]) >= canvas.width:
            first += 1
        canvas.put(0, 1, "…" * bool(first), "dim")
        for place in range(first, len(titles)):
            end = canvas.put(x, 1, titles[place], "brass reverse bold" if place == at else "dim")
            canvas.targets[str(place)], x = Region(x, 1, end - x, 1), end + 1
        if any(line for line, _ in self.books):
            canvas.right(canvas.width - 1, 2, self.remark, "dim")
        else:
            canvas.right(canvas.width - 1, 1, clipped(self.remark, canvas.width - x - 2), "dim")

    def _title(self, line: str, book: int) -> str:
        if not line:
            return ledger.title(book)
        name = shortened(line, 16, (each for each, _ in self.books))
        if book == SHEETS:
            return tr(phrase("Slots {track}", track=name))
        return f"{name}, {tr(phrase('track {track}', track=book))}" if book else name


class BooksScreen(LineScreen):
    DEFAULT_CSS = """
    BooksScreen DataTable { height: 1fr; margin: 0 1; scrollbar-size: 1 1; }
    BooksScreen DataTable > .datatable--header { background: $surface; color: $primary; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,b", "dismiss", term("Back"), key_display="Esc"),
        Binding("tab", "turn(1)", term("Next book"), key_display="Tab"),
        Binding("shift+tab", "turn(-1)", show=False),
    ]

    def __init__(self, session: SessionState) -> None:
        super().__init__()
        self.session, self.model = session, session.model
        self._entries: list[Entry] = []
        block = [
            (line, book)
            for line, part in self.model.parts.items()
            if part.apparatus.design.telephone
            for book in ([0] if part.apparatus.spec.single else [1, 2])
        ]
        books = [*block, _REGISTER]
        if isinstance(self.model, CabinModel):
            books = [*block, *((track, SHEETS) for track in self.model.tracks), _REGISTER]
            books.append(("", PERMITS))
        self._spines = Spines(books, _REGISTER)
        self._table: DataTable[Text] = DataTable(show_cursor=False, zebra_stripes=True)
        self._fetching = True

    def compose(self) -> ComposeResult:
        yield Banner(self.session, lambda: (self.model.name, tr(phrase("books"))), self.model.name)
        yield self._spines
        yield self._table
        yield Keys()

    def on_mount(self) -> None:
        self.call_later(self._begin)

    async def _begin(self) -> None:
        await self._fetch()
        calls = [(entry.on, entry.book) for entry in self._entries if entry.book != REGISTER]
        self._open(calls[-1] if calls else _REGISTER)

    def redraw(self) -> None:
        super().redraw()
        view, last = self.model.view, self._entries[-1].serial if self._entries else 0
        fresh = [entry for entry in view.entries if entry.serial > last] if view else []
        if not fresh or self._fetching or self.model.trouble:
            return
        if fresh[0].serial == last + 1:
            self._entries += fresh
            self._open(self._spines.chosen)
        else:
            self._fetching = True
            self.call_later(self._fetch)

    def on_drawn_pressed(self, pressed: Drawn.Pressed) -> None:
        self._open(self._spines.books[int(pressed.key)])

    def action_turn(self, step: int) -> None:
        books = self._spines.books
        self._open(books[(books.index(self._spines.chosen) + step) % len(books)])

    async def _fetch(self) -> None:
        try:
            self._entries = await self.model.driver.books(self.model.name)
        except NoAnswer:
            view = self.model.view
            self._entries = list(view.entries) if view else []
        self._fetching = False
        self._open(self._spines.chosen)

    def _open(self, chosen: Book) -> None:
        line, book = chosen
        entries = (each for each in self._entries if book == REGISTER or each.on == line)
        table, rows = self._table, ledger.rows(entries, book)
        follow = chosen != self._spines.chosen or table.scroll_y >= table.max_scroll_y
        place, self._spines.chosen = table.scroll_y, chosen
        self._spines.remark = "" if rows else tr(phrase("nothing entered yet"))
        if len(rows) > _ROWS_SHOWN:
            self._spines.remark = tr(
                phrase("last {shown} of {all}", shown=_ROWS_SHOWN, all=len(rows))
            )
        self._spines.redraw()
        rows = rows[-_ROWS_SHOWN:]
        every = tuple(dict.fromkeys(cell for row in rows for cell in row[:-1]))
        shown = [([shortened(cell, 20, every) for cell in row[:-1]], row[-1]) for row in rows]
        headings = ledger.headings(book)
        columns = zip(headings[:-1], *(cells for cells, _ in shown), strict=True)
        widths = [max(map(width_of, column)) for column in columns]
        room = max(8, self.size.width - 5 - sum(widths) - 2 * len(widths))
        table.clear(columns=True)
        for heading, width in zip(headings, (*widths, room), strict=True):
            table.add_column(heading, width=width)
        for cells, last in shown:
            lines = wrapped(last, room) or [""]
            table.add_row(*map(Text, cells), Text("\n".join(lines)), height=len(lines))
        if follow:
            table.scroll_end(animate=False)
        else:
            table.scroll_to(y=place, animate=False)
