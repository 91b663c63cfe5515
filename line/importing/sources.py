"""Tells a feed from a workbook and from CSV by what it holds, and has the right reader read it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from line.importing.archive import open_zip, reading
from line.importing.feed.days import read_date
from line.importing.feed.reader import read_feed
from line.importing.feed.tables import Feed
from line.importing.grid.reader import read_grid
from line.importing.grid.sheets import read_csv, read_workbook
from line.importing.timetable import Notes, Progress, Timetable
from post.phrases import phrase, verbatim
from post.words import BadInput

_ZIP, _XLS = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_IN_A_WORKBOOK = {"[Content_Types].xml", "content.xml"}


class Choice(NamedTuple):
    """Which part of the source is wanted."""

    routes: Sequence[str] = ()
    date: str | None = None
    sheet: str | None = None


@contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        with reading():
            yield
    except BadInput as error:
        raise error.at(str(path)) from None


def read_source(path: Path, choice: Choice, progress: Progress) -> Timetable:
    day = None if choice.date is None else read_date(choice.date)
    notes, name = Notes(), path.absolute().name
    with naming(path):
        kind = _kind(path)
        _check_options(kind, choice)
        if path.is_dir():
            return read_feed(Feed(path, progress), name, choice.routes, day)
        if kind == "feed":
            with open_zip(path) as archive:
                return read_feed(Feed(archive, progress), name, choice.routes, day)
        if kind == "workbook":
            sheet, rows = read_workbook(path, choice.sheet, notes)
            source = phrase("{file}, sheet {sheet}", file=name, sheet=sheet)
            try:
                return read_grid(rows, path.stem, source, notes)
            except BadInput as error:
                raise error.at(sheet) from None
    rows = read_csv(path)
    with naming(path):
        return read_grid(rows, path.stem, verbatim(name), notes)


def _kind(path: Path) -> str:
    if path.is_dir():
        return "feed"
    if path.exists() and not path.is_file():
        raise BadInput(phrase("is neither a file nor a folder. Save it as a file first."))
    with path.open("rb") as file:
        start = file.read(4)
    if start in _ZIP:
        with open_zip(path) as archive:
            return "workbook" if _IN_A_WORKBOOK & {*archive.namelist()} else "feed"
    if path.suffix.lower() == ".zip":
        raise BadInput(phrase("is damaged or cut short. Fetch or save it again."))
    if path.with_name("stop_times.txt").exists() and path.suffix == ".txt":
        raise BadInput(phrase("is one file of a GTFS feed. Name its folder."))
    return "workbook" if start == _XLS else "csv"


def _check_options(kind: str, choice: Choice) -> None:
    if kind != "feed" and (choice.routes or choice.date is not None):
        raise BadInput(phrase("is a grid, and --route and --date are for a feed. Remove them."))
    if kind != "workbook" and choice.sheet is not None:
        raise BadInput(phrase("is no workbook, and so has no sheets. Remove --sheet."))
