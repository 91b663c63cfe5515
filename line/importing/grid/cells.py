"""What one cell of a grid says: a time, a kilometre, a place, or that a train does not stop."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from line.plan.booked import DAY_S
from line.plan.table import read_km
from post.phrases import Phrase, phrase
from post.words import BadInput, plain

_ARRIVAL = r"a|an|arr|arrivee|arrival|arrives?|ank|ankunft|aankomst"
_DEPARTURE = r"d|ab|dep|depart|departure|departs|abf|abfahrt|vertrek"
_EITHER = f"(?:{_ARRIVAL}|{_DEPARTURE})"
_MARKED = (
    re.compile(rf"(.*?) ?[(\[]({_EITHER})\.?[)\]]"),
    # A capital letter by itself is part of the name, as in "Gare A".
    re.compile(rf"(.*?)[ ,_-]+((?!.\Z){_EITHER})\.?"),
)
_CLOCK = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ t])?(\d{1,2}) ?(?:h|[:h] ?(\d\d)(?:[:m] ?(\d\d)(?:[.,]0+)?)?|[.,](\d\d)"
    r"(?:[.:](\d\d))?)(?: ?(?:h|uhr|min))?( ?1⁄2)? ?(?:([ap])\.?m\.?)?[ *†]*",
    re.ASCII,
)
_DECIMAL = re.compile(r"\d{1,5}(?:[.,](\d+))?", re.ASCII)
_TIMELIKE = re.compile(
    r"(?:\d{4}-\d\d-\d\d[ t])?\d{1,2} ?(?:[:h] ?\d|h$|[.,]\d+$|[.,]\d\d\D)|\d{1,2}\.\d\d\.[0-5]\d$"
)
_DATE = re.compile(r"\d{1,2}\.\d\d\.\d{4}")
_NO_STOP = re.compile(r"[^\w?#]*|[il]|n/?a|pass")
_LATEST_HOUR = 47


class Cell(NamedTuple):
    text: str
    row: int = 0
    column: int = 0
    is_number: bool = False
    """A workbook holds it as one, and so has dropped any last zero."""

    @property
    def address(self) -> str:
        letters, number = "", self.column + 1
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row + 1}"

    @property
    def is_timelike(self) -> bool:
        """It is meant as a time, though it may not be a sound one."""
        return bool(_TIMELIKE.match(self.text.lower())) and not _DATE.match(self.text)

    @property
    def is_blank(self) -> bool:
        """Empty, or a mark such as | for a train that does not stop."""
        return bool(_NO_STOP.fullmatch(self.text.lower()))

    @property
    def mark(self) -> str:
        """ "a" or "d" if it says no more than arrival or departure."""
        return _mark(plain(self.text).strip("()[]. "))

    def fault(self, said: Phrase) -> BadInput:
        return BadInput(said).at(phrase("cell {cell}", cell=self.address))

    def place(self) -> tuple[str, str]:
        """The name, and the mark that follows it."""
        folded = plain(self.text)
        for pattern in _MARKED:
            if (found := pattern.fullmatch(folded)) and found[1]:
                return self.text[: found.end(1) - len(folded)].strip(), _mark(found[2])
        if found := re.fullmatch(r"(.+) ([ad])\.?", self.text):
            return found[1], found[2]
        return self.text, ""

    def km(self) -> float | None:
        if self.is_blank or not self.text.strip("?"):
            return None
        try:
            return read_km(re.sub(r"(?i) ?km$", "", self.text))
        except BadInput as error:
            raise self.fault(error.phrase) from None


Rows = list[list[Cell]]


def cell_of(value: str | float, row: int, column: int) -> Cell:
    if isinstance(value, float):
        return Cell(f"{value:.9f}".rstrip("0").rstrip("."), row, column, True)
    seen = "".join(c for c in value[:200] if unicodedata.category(c) != "Cf")
    # Spreadsheets keep a cell as text by an apostrophe, or as ="...".
    text = re.sub(r"""^'(?=\d)|^="(.*)"$""", r"\1", " ".join(seen.split()))
    return Cell(unicodedata.normalize("NFC", text), row, column)


def _mark(word: str) -> str:
    return "a" if re.fullmatch(_ARRIVAL, word) else "d" if re.fullmatch(_DEPARTURE, word) else ""


class Clock:
    """Reads a grid's times. What a bare number means depends on the others."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        numbers = [(c, found[1] or "") for c in cells if (found := _DECIMAL.fullmatch(c.text))]
        self._fractions = any(len(part) > 3 for _, part in numbers)
        self._dotted = any(len(part) == 2 and int(part) % 25 for _, part in numbers)

    def times(self, cell: Cell) -> list[float]:
        """None, one, or an arrival and a departure as in 8:25/8:27."""
        if cell.is_blank:
            return []
        parts = re.split(r" ?[/-] ?| (?=\d+[:h.]\d)", text := plain(cell.text))
        both = len(parts) == 2 and all(Cell(part).is_timelike for part in parts)
        return [self._time(part, cell) for part in (parts if both else [text])]

    def _time(self, text: str, cell: Cell) -> float:
        if number := _DECIMAL.fullmatch(text):
            value, decimals = float(text.replace(",", ".")), number[1] or ""
            if self._fractions and (value < 2 or value > 10_000):
                return round((value if value < 2 else value % 1) * DAY_S)
            if len(decimals) < 2 and cell.is_number and self._dotted:
                text = f"{value:.2f}"
            elif len(decimals) == 1 and value < 24:
                hour = int(value)
                said = phrase(
                    '"{text}" could be {one} or {other}. Write it as 08:25.',
                    text=cell.text,
                    one=f"{hour}:{decimals}0" if decimals < "6" else f"{hour}:0{decimals}",
                    other=f"{hour}:{int(decimals) * 6:02}" if decimals != "0" else str(hour),
                )
                raise cell.fault(said)
        if found := _CLOCK.fullmatch(text.replace("1⁄2", " 1⁄2").replace("  ", " ")):
            hours, minutes = int(found[1]), int(found[2] or found[4] or 0)
            seconds = int(found[3] or found[5] or 0) + 30 * bool(found[6])
            if found[7] and hours <= 12:
                hours = hours % 12 + 12 * (found[7] == "p")
            if hours <= _LATEST_HOUR and minutes < 60 and seconds < 60:
                return hours * 3600.0 + minutes * 60 + seconds
        said = phrase(
            '"{text}" is not a time. Write it as 08:25, or | if the train does not stop.',
            text=cell.text,
        )
        raise cell.fault(said)
