"""The cells of a CSV file, or of one sheet of a workbook."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from pathlib import Path

from line.importing.archive import check_bytes, check_member, open_zip
from line.importing.grid.cells import Cell, Rows, cell_of
from line.importing.timetable import Notes, note
from line.textfile import read_text
from post.phrases import phrase
from post.words import BadInput, matching, pick

MOST_CELLS = 250_000
MOST_BYTES, MOST_UNPACKED = 10_000_000, 50_000_000
_PATIENCE_S = 30
_SEPARATORS = "\t;,|"


def read_csv(path: Path) -> Rows:
    """Its errors name the file."""
    text = read_text(path)
    stated = re.match(r'"?sep=(.)"?[,;]*\n', text)
    text = "\n" + text[stated.end() :] if stated else text
    try:
        return _cells(
            max((_split(text, each) for each in (stated[1] if stated else _SEPARATORS)), key=_merit)
        )
    except csv.Error:
        said = phrase("is not CSV: a quote is not closed. Save it again from a spreadsheet.")
        raise BadInput(said).at(str(path)) from None
    except BadInput as error:
        raise error.at(str(path)) from None


def _split(text: str, separator: str) -> list[list[str]]:
    return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))


def _merit(rows: list[list[str]]) -> tuple[int, int]:
    """The separator is the one that sets most times apart. Commas may be decimal ones."""
    sample = [row[:200] for row in rows[:200]]
    times = sum(Cell(text.strip()).is_timelike for row in sample if len(row) > 1 for text in row)
    return times, sum(len(row) > 1 for row in sample)


def read_workbook(path: Path, asked: str | None, notes: Notes) -> tuple[str, Rows]:
    """The sheet's name, and its cells. With none asked for, the first that has times."""
    sheets = _unpacked(path)
    names = list(sheets)
    if asked is None:
        timed = (name for name, rows in sheets.items() if rows is None or _has_times(rows))
        name = next(timed, names[0])
        others = (each for each in names if each != name and sheets[each] != [])
        note(notes.left_out, phrase("Other sheets, which --sheet chooses"), others)
    elif not matching(asked, names) and asked in map(str, range(1, len(names) + 1)):
        name = names[int(asked) - 1]
    else:
        name = pick(asked, names, phrase("sheet"))
    if (rows := sheets[name]) is None:
        raise _too_many_cells()
    return name, _cells(rows)


def _has_times(rows: list[list[str | float]]) -> bool:
    return sum(cell_of(value, 0, 0).is_timelike for row in rows for value in row) > 1


def _unpacked(path: Path) -> dict[str, list[list[str | float]] | None]:
    check_bytes(path.stat().st_size, MOST_BYTES)
    data = path.read_bytes()
    if data.startswith(b"PK"):
        with open_zip(path) as archive:
            _check_archive(archive)
    script = [sys.executable, "-P", str(Path(__file__).with_name("unpack.py")), str(MOST_CELLS)]
    try:
        done = subprocess.run(
            script, input=data, capture_output=True, timeout=_PATIENCE_S, check=True
        )
        sheets: dict[str, list[list[str | float]] | None] = json.loads(done.stdout)
    except (subprocess.SubprocessError, ValueError):
        sheets = {}
    if not sheets:
        said = phrase(
            "cannot be read as a workbook: it is damaged, has a password, or has cells far "
            "outside its table. Save the sheet as CSV."
        )
        raise BadInput(said)
    return sheets


def _check_archive(archive: zipfile.ZipFile) -> None:
    for member in archive.infolist():
        check_member(member)
    check_bytes(sum(member.file_size for member in archive.infolist()), MOST_UNPACKED)
    # The library does not go by the declared sizes, so they must be true.
    if archive.testzip():
        raise zipfile.BadZipFile


def _cells(rows: Sequence[Sequence[str | float]]) -> Rows:
    """A rectangle, with no empty row or column."""
    filled = [(n, row) for n, row in enumerate(rows) if any(str(v).strip() for v in row)]
    columns = sorted({n for _, row in filled for n, value in enumerate(row) if str(value).strip()})
    if len(filled) * len(columns) > MOST_CELLS:
        raise _too_many_cells()
    return [
        [cell_of(row[column] if column < len(row) else "", number, column) for column in columns]
        for number, row in filled
    ]


def _too_many_cells() -> BadInput:
    said = phrase("has over {most} cells. Save the timetable by itself.", most=MOST_CELLS)
    return BadInput(said)
