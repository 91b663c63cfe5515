"""Reading a file as people really save it. Every reader of users' text comes through here."""

import codecs
import re
import unicodedata
from pathlib import Path

from line.causes import cause_of
from post.phrases import phrase
from post.words import BadInput

MOST_BYTES = 2_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Accents and curly quotes in UTF-8. Windows-1252 text does not hold these pairs by chance.
_SURELY_UTF8 = re.compile(rb"[\xc3\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# Western text has no long runs of accents. Cyrillic, Greek and Asian code pages read as such.
_HIGH_RUN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4,}")


def read_text(path: Path, most: int = MOST_BYTES) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except (OSError, ValueError) as error:
        cause = cause_of(error, lower=True)
        raise BadInput(
            phrase("{path}: cannot be read: {cause}. Check the path.", path=str(path), cause=cause)
        ) from None
    if len(data) > most:
        raise BadInput(
            phrase(
                "{path}: is over {most} MB. Is it the right file?",
                path=str(path),
                most=most // 1000000,
            )
        )
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        if b"\0" not in data:
            number = error.object.count(b"\n", 0, error.start) + 1
            trouble = (
                phrase("a character here is not UTF-8, unlike the rest. Type it again.")
                if error.encoding == "utf-8"
                else phrase(
                    "the text here is neither UTF-8 nor Windows-1252. Save the file as UTF-8."
                )
            )
            raise BadInput(trouble).at(f"{path}:{number}") from None
        text = "\0"
    if "\0" in text:
        raise BadInput(phrase("{path}: is not a text file. Save it as UTF-8 text.", path=str(path)))
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a")
    return unicodedata.normalize("NFC", text.replace("\xa0", " ").replace("\u202f", " "))


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        if _SURELY_UTF8.search(data):
            raise
    text = data.decode("cp1252")
    for run in _HIGH_RUN.finditer(data):
        if sum(map(str.isalpha, text[run.start() : run.end()])) > 2:
            raise UnicodeDecodeError("cp1252", data, *run.span(), "another code page")
    return text
