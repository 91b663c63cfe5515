"""The files of a feed, in a zip or a folder, each read as a stream of rows."""

import codecs
import csv
import io
import zipfile
from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO

from line.importing.archive import check_bytes, check_member
from line.importing.timetable import Progress
from post.phrases import Phrase, both, phrase
from post.words import BadInput

MOST_BYTES = 1_000_000_000
MOST_ROW = 20_000
_NEEDED = ("routes", "trips", "stops", "stop_times")
_READ = (*_NEEDED, "calendar", "calendar_dates", "frequencies")
_TELLS_EVERY = 20_000
_WESTERN = "blocktel-western"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """GTFS is UTF-8, but a file that went through a spreadsheet may be Windows-1252."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_WESTERN, _as_western)


class Feed:
    def __init__(self, source: Path | zipfile.ZipFile, progress: Progress) -> None:
        self._source, self._progress = source, progress
        self._members = _members(source)
        self._place = ("", 0)
        if missing := [f"{name}.txt" for name in _NEEDED if name not in self._members]:
            said = phrase(
                "is not a GTFS feed: it lacks {files}. Name a feed's zip or folder, or a grid.",
                files=both(missing),
            )
            raise BadInput(said)
        if isinstance(source, zipfile.ZipFile):
            for member in self._members.values():
                check_member(source.getinfo(member))
        check_bytes(sum(map(self._size, self._members.values())), MOST_BYTES)

    def __contains__(self, name: str) -> bool:
        return name in self._members

    def fault(self, said: Phrase) -> BadInput:
        """An error in the row that was read last."""
        return BadInput(said).at("{}.txt:{}".format(*self._place))

    def rows(self, name: str, needed: str, optional: str = "") -> Iterator[tuple[str, ...]]:
        """Those columns of each row, of which there are two or more. An absent file has no rows."""
        if name not in self._members:
            return
        member = self._members[name]
        with self._open(member) as raw:
            wide = raw.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
            raw.seek(0)
            text = io.TextIOWrapper(raw, "utf-16" if wide else "utf-8-sig", _WESTERN, newline="")
            records = self._records(name, text)
            header = [cell.strip().lower() for cell in next(records, [])]
            if not header:
                return
            if missing := [column for column in needed.split() if column not in header]:
                raise self.fault(phrase("lacks the column {name}. Add it.", name=missing[0]))
            wanted, width = f"{needed} {optional}".split(), len(header)
            take = itemgetter(*(header.index(c) if c in header else -1 for c in wanted))
            doing, size = phrase("Reading {file}", file=f"{name}.txt"), self._size(member)
            for count, row in enumerate(records, 1):
                if len(row) > width and any(row[width:]):
                    said = phrase("has more cells than the header. Quote any that hold a comma.")
                    raise self.fault(said)
                row += [""] * max(1, width + 1 - len(row))
                yield tuple(map(str.strip, take(row)))
                if not count % _TELLS_EVERY:
                    self._progress(doing, raw.tell() / size)

    def _records(self, name: str, text: IO[str]) -> Iterator[list[str]]:
        """Those that are not empty. Neither a line nor a quoted cell may grow without bound."""
        first, number, length = text.readline(MOST_ROW + 1), 0, 0
        while first and not first.strip(",;\t\r\n "):
            first, number = text.readline(MOST_ROW + 1), number + 1

        def lines() -> Iterator[str]:
            nonlocal number, length
            line = first
            while line:
                number, length = number + 1, length + len(line)
                self._place = name, number
                if length > MOST_ROW:
                    raise csv.Error
                yield line
                line = text.readline(MOST_ROW + 1)

        separator = max(",;\t|", key=first.count)
        try:
            for row in csv.reader(lines(), delimiter=separator, skipinitialspace=True):
                if any(row):
                    if "\n" in row[-1]:
                        raise csv.Error
                    length = 0
                    yield row
        except csv.Error:
            said = phrase(
                "a quote is not closed, or the row is over {most} characters. Mend it.",
                most=MOST_ROW,
            )
            raise self.fault(said) from None

    def _open(self, member: str) -> IO[bytes]:
        source = self._source
        return (source / member).open("rb") if isinstance(source, Path) else source.open(member)

    def _size(self, member: str) -> int:
        if isinstance(self._source, Path):
            return (self._source / member).stat().st_size
        return self._source.getinfo(member).file_size


def _members(source: Path | zipfile.ZipFile) -> dict[str, str]:
    """By table. They may be in a folder within the source."""
    if isinstance(source, Path):
        found = (each for depth in ("*", "*/*") for each in source.glob(depth) if each.is_file())
        names = [each.relative_to(source).as_posix() for each in found]
    else:
        names = source.namelist()
    folders: dict[PurePosixPath, dict[str, str]] = {}
    for name in names:
        path = PurePosixPath(name.replace("\\", "/"))
        if path.stem.lower() in _READ and path.suffix.lower() == ".txt":
            folders.setdefault(path.parent, {})[path.stem.lower()] = name
    feeds = [folder for folder, tables in folders.items() if "stop_times" in tables]
    if len(feeds) > 1 and PurePosixPath() not in feeds:
        said = phrase(
            "holds several feeds, in {folders}. Name the folder of one, unpacked.",
            folders=both(sorted(map(str, feeds))),
        )
        raise BadInput(said)
    return folders.get(feeds[0] if len(feeds) == 1 else PurePosixPath(), {})
