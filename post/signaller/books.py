"""A post's block books, and its register of trains, overrides and orders."""

from collections import deque
from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

from post.phrases import Phrase
from post.spec import Spec

REGISTER = 3
"""Block books have the number of their track: 1 or 2, or 0 on single track."""
SHEETS, PERMITS = 4, 5
"""A cabin's slot sheets, and its V.T. 427 book of work permits."""
IN_MEMORY = 2000
LAST_LINE = 100


class Entry(Struct, frozen=True, array_like=True):
    serial: int
    """Counts all the post's entries, in every book."""
    time: float
    book: int
    line: int = 0
    call_number: int = 0
    what: str = ""
    """A formal message; in the register: train, override, order, notice or breach."""
    train: str = ""
    answer: str = ""
    answer_number: int = 0
    text: str = ""
    phrase: Phrase | None = None
    """What `text` says, for other languages. Entries made by the first release have none."""
    on: str = ""
    """At a cabin: the line whose book it is in, or the track whose slot sheet it is on."""


class Pages(Struct):
    """How far the books have got."""

    serial: int = 0
    turn: int = 0
    next_line: dict[int, int] = {}


def cells(entry: Entry) -> tuple[str, ...]:
    """A line of a block book, as the manual prints it, but for the time."""
    numbers = (entry.line, entry.call_number, entry.answer_number)
    line, call, answer = (str(number or "") for number in numbers)
    return line, call, entry.what, entry.train, entry.answer, answer


def book_name(book: int) -> str:
    others = {0: "block", REGISTER: "register", SHEETS: "slots", PERMITS: "permits"}
    return others.get(book, f"track {book}")


class Books:
    """Numbers the lines of each book and makes the entries. It owns `pages`, which is stored."""

    def __init__(self, spec: Spec, pages: Pages, entries: Iterable[Entry] = ()) -> None:
        self.pages = pages
        self.entries = deque(entries, maxlen=IN_MEMORY)
        """The latest. Whoever stores the post keeps them all."""
        self._numbering = dict(zip((0,) if spec.single else (1, 2), spec.books, strict=False))

    def take_turn(self) -> int:
        """Orders the calls, as times cannot."""
        self.pages.turn += 1
        return self.pages.turn

    def take_number(self, book: int) -> int:
        first, step = self._numbering[book]
        number = self.pages.next_line.get(book, first)
        self.pages.next_line[book] = (number + step - 1) % LAST_LINE + 1
        return number

    def renumber(self, number: int) -> bool:
        """Go on from this line, in each book that has such a line."""
        books = [b for b, (first, step) in self._numbering.items() if (number - first) % step == 0]
        self.pages.next_line.update(dict.fromkeys(books, number))
        return bool(books)

    def enter(
        self,
        time: float,
        book: int,
        line: int,
        call_number: int,
        code: str,
        train: str,
        answer: str = "",
        answer_number: int = 0,
        remark: str = "",
    ) -> None:
        """The `remark` is a `term`: it may have come by telephone."""
        self.pages.serial += 1
        call, said = (call_number, code, train), Phrase(remark) if remark else None
        self.entries.append(
            Entry(self.pages.serial, time, book, line, *call, answer, answer_number, remark, said)
        )

    def register(self, time: float, what: str, train: str, said: Phrase) -> None:
        self.pages.serial += 1
        self.entries.append(
            Entry(
                self.pages.serial,
                time,
                REGISTER,
                what=what,
                train=train,
                text=str(said),
                phrase=said,
            )
        )

    def write(self, entry: Entry, said: Phrase | None = None) -> None:
        """It is given its serial here, and its text."""
        self.pages.serial += 1
        self.entries.append(
            replace(entry, serial=self.pages.serial, text=str(said or ""), phrase=said)
        )

    def after(self, serial: int) -> list[Entry]:
        count = min(len(self.entries), self.pages.serial - serial)
        return [self.entries[-back] for back in range(count, 0, -1)]
