"""Where things are in a grid. One with its stations across is turned, so that they run down."""

import re
from dataclasses import dataclass
from itertools import pairwise

from line.importing.grid.cells import Cell, Rows
from post.phrases import phrase
from post.words import BadInput, plain

_HEADINGS = {
    "km": re.compile(
        r"(p\.? ?k|kms?|kilomet\w+|dist(ance)?|points? kilometriques?)\.?([ _]\W*km\W*)?"
    ),
    "north": re.compile(r"(stop_)?lat(itude)?"),
    "east": re.compile(r"(stop_)?(lon|lng|long|longitude)"),
}
_HEADINGS_WITHIN = 50
_STATIONS = re.compile(r"(station|gare|stop|arret|place|bahnhof|halte)s?")
_TRAINS = re.compile(r"(trains?|zug|trein|n[o°r]|number|numero)\b.*")
_KM = re.compile(r"(pk ?)?-?\d+([.,+]\d+)?")


@dataclass
class Block:
    """One table. A sheet may have another below, such as for the other direction."""

    headings: Rows
    body: Rows


@dataclass
class Shape:
    """Its numbers are those of columns."""

    names: int
    marks: int | None
    """Where arrival and departure are said, if not beside the name."""
    figures: dict[str, int]
    """Those of km, north and east that it has."""
    trains: list[int]
    blocks: list[Block]
    skipped: list[Cell]
    """The first cell of each row of other matter, within the table or below it."""
    across: bool = False

    def numbers(self, block: Block) -> list[str]:
        """Of the heading rows, the one that best tells the trains apart. Some may be blank."""

        def merit(row: list[Cell]) -> tuple[bool, int, int]:
            texts = {row[column].text for column in self.trains} - {""}
            titled = any(_TRAINS.fullmatch(plain(c.text)) for c in row[: self.trains[0]])
            figures = sum(map(_has_digit, texts))
            return (
                titled and 2 * len(texts) >= len(self.trains) and figures > 0,
                figures,
                len(texts),
            )

        rows = [row for row in block.headings[::-1] if not self.is_of_marks(row)]
        best = max(rows, key=merit, default=None)
        return [best[column].text if best else "" for column in self.trains]

    def is_of_marks(self, row: list[Cell]) -> bool:
        """Each train has a column of arrivals, and one of departures."""
        return {row[column].mark for column in self.trains} == {"a", "d"}


def shape_of(rows: Rows) -> Shape:
    turned = [list(column) for column in zip(*rows, strict=True)]
    down, across = _downwards(rows), _downwards(turned)
    if across:
        across.across = True
    found = sorted(filter(None, (down, across)), key=_merit, reverse=True)
    if not found:
        said = phrase(
            "has no timetable. It needs the stations down its side and the trains along its top, "
            "or the other way about, with times such as 08:25."
        )
        raise BadInput(said)
    return found[0]


def _merit(shape: Shape) -> tuple[bool, float, int]:
    """Kilometres settle it. Else it is trains that have numbers, and stations that have none."""
    block = shape.blocks[0]
    names = [row[shape.names] for row in block.body if row[shape.names].text]
    numbers = [text for text in shape.numbers(block) if text]
    corner = [plain(row[shape.names].text) for row in block.headings]
    return (
        bool(shape.figures),
        sum(map(_is_a_trains, numbers)) / max(1, len(numbers))
        - sum(_has_digit(cell.text) for cell in names) / len(names),
        (shape.marks is not None or any(cell.place()[1] for cell in names))
        + (not shape.across and any(map(_STATIONS.fullmatch, corner))),
    )


def _is_a_trains(number: str) -> bool:
    return _has_digit(number) and not re.fullmatch(r"0|\d+[.,+]\d+", number)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _downwards(rows: Rows) -> Shape | None:
    figures, top = _figures(rows)
    others = [n for n in range(len(rows[0]) if rows else 0) if n not in figures.values()]
    # A title may hold a time, but has nothing beside it.
    timed = [
        row
        for row in rows[top:]
        if any(row[n].is_timelike for n in others) and sum(bool(c.text) for c in row) > 1
    ]
    trains = [n for n in others if any(row[n].is_timelike for row in timed)]
    if "km" not in figures and (bare := _bare_kilometres(rows, timed, others)) is not None:
        figures["km"] = bare
        trains, others = ([n for n in each if n != bare] for each in (trains, others))
        timed = [row for row in timed if any(row[n].is_timelike for n in trains)]
    words = {n: [row[n] for row in timed if not row[n].is_blank] for n in others}
    # A slip such as "B 8:25" must not make a train of the names, so they go by the majority.
    labels = [n for n in others if 2 * sum(c.is_timelike for c in words[n]) < len(words[n])]
    named = [n for n in labels if _as_names(words[n])[0]]
    if len(timed) < 2 or not named:
        return None
    names = max(named, key=lambda n: _as_names(words[n]))
    marks = next((n for n in labels if n != names and all(c.mark for c in words[n])), None)
    # Nor must a train be lost because none of its times is sound.
    unsound = (n for n in labels if n > min(trains, default=n) and _are_numbers(words[n]))
    if not (trains := sorted({*trains, *unsound} - {names})):
        return None
    shape = Shape(names, marks, figures, trains, [], [])
    _divide(shape, rows, top)
    return shape if shape.blocks and any(r[names].text for r in shape.blocks[0].body) else None


def _as_names(cells: list[Cell]) -> tuple[bool, int]:
    lettered = any(char.isalpha() for cell in cells for char in cell.text)
    return lettered and not all(cell.mark for cell in cells), len({cell.text for cell in cells})


def _are_numbers(cells: list[Cell]) -> bool:
    return all(re.fullmatch(r"\d{3,4}", cell.text) for cell in cells)


def _figures(rows: Rows) -> tuple[dict[str, int], int]:
    """The columns that are headed as figures, and the first row below their headings."""
    found, top = dict[str, int](), 0
    for number, row in enumerate(rows[:_HEADINGS_WITHIN]):
        for column, cell in enumerate(row):
            for key, pattern in _HEADINGS.items():
                fits = key not in found and pattern.fullmatch(plain(cell.text))
                if fits and _are_named(rows[number + 1 :], column):
                    found[key], top = column, max(top, number + 1)
    return found, top


def _are_named(rows: Rows, column: int) -> bool:
    """Figures here have names beside them. If the heading is a row's, they are train numbers."""

    def is_name(cell: Cell) -> bool:
        return not (cell.is_blank or cell.is_timelike or _KM.fullmatch(cell.text))

    figured = [row for row in rows if _has_digit(row[column].text)]
    named = sum(any(map(is_name, row[:column] + row[column + 1 :])) for row in figured)
    return 2 * named >= len(figured) > 0


def _bare_kilometres(rows: Rows, timed: Rows, columns: list[int]) -> int | None:
    """A column of figures with no heading, which begins or ends at 0 or cannot be of times."""
    for column in columns[:3]:
        texts = [row[column].text for row in timed if row[column].text]
        headed = any(row[column].text for row in rows[: rows.index(timed[0])][-1:]) if timed else 1
        if not headed and len(texts) > 1 and all(re.fullmatch(r"\d+([.,]\d+)?", t) for t in texts):
            values = [float(text.replace(",", ".")) for text in texts]
            steps = {one < other for one, other in pairwise(values) if one != other}
            untimely = any(re.search(r"[.,](\d|[6-9]\d|\d{3})$", text) for text in texts)
            if len(steps) == 1 and (min(values) == 0 or untimely):
                return column
    return None


def _divide(shape: Shape, rows: Rows, top: int) -> None:
    """A new table begins where headings are followed by a station that was listed already."""
    waiting, seen = rows[:top], set[str]()
    for row in rows[top:]:
        name = plain(row[shape.names].place()[0])
        cells = [row[column] for column in shape.trains]
        has_km = "km" in shape.figures and _KM.fullmatch(row[shape.figures["km"]].text.lower())
        passed = name and any(c.text for c in cells) and all(c.is_blank for c in cells)
        timed = any(c.is_timelike for c in cells) and sum(bool(c.text) for c in row) > 1
        if not (timed or (name and has_km) or (passed and shape.blocks)):
            waiting.append(row)
            continue
        headed = any(not each[column].is_blank for each in waiting for column in shape.trains)
        if not shape.blocks or (headed and name in seen and _is_new(shape, waiting)):
            shape.blocks.append(Block(waiting, []))
        else:
            shape.skipped += map(_first, waiting)
        shape.blocks[-1].body.append(row)
        waiting = []
        seen.add(name)
    shape.skipped += map(_first, waiting)


def _is_new(shape: Shape, waiting: Rows) -> bool:
    """Rather than a row of platforms between an arrival and a departure."""
    corners = {plain(row[shape.names].text) for row in shape.blocks[0].headings} | {""}
    return any(plain(row[shape.names].text) in corners for row in waiting)


def _first(row: list[Cell]) -> Cell:
    return next(cell for cell in row if cell.text)
