"""Opening a zip file, once it is known not to unpack to more than can be read."""

import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from line.causes import cause_of
from post.phrases import phrase
from post.words import BadInput

MOST_RATIO = 200
"""Timetables pack about 20 to 1, and a bomb 1,000 to 1."""
_HARMLESS_BYTES = 10_000_000
_MOST_DIRECTORY_BYTES = 1_000_000
_END_MARK, _END_WITHIN = b"PK\x05\x06", 65_557
_ENCRYPTED = 1


@contextmanager
def reading() -> Iterator[None]:
    """Turns a failure to read into one message."""
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError):
        raise BadInput(phrase("is damaged or cut short. Fetch or save it again.")) from None
    except OSError as error:
        cause = cause_of(error, lower=True)
        raise BadInput(phrase("cannot be read: {cause}. Check the path.", cause=cause)) from None


def open_zip(path: Path) -> zipfile.ZipFile:
    # zipfile would load the whole list of members, however long.
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - _END_WITHIN))
        _, marked, end = file.read().rpartition(_END_MARK)
    if marked and len(end) >= 12 and struct.unpack_from("<I", end, 8)[0] > _MOST_DIRECTORY_BYTES:
        raise BadInput(phrase("holds too many files. Unpack it, and name the timetable's folder."))
    return zipfile.ZipFile(path)


def check_member(member: zipfile.ZipInfo) -> None:
    """zipfile reads no more than the size that is declared, so that can be relied on."""
    # The other methods are unpacked with no bound on memory.
    usual = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
    if member.flag_bits & _ENCRYPTED or not usual:
        raise BadInput(phrase("has a password or an unusual compression. Unpack it first."))
    if member.file_size > max(_HARMLESS_BYTES, MOST_RATIO * member.compress_size):
        said = phrase(
            "{name} unpacks to over {most} times its size, as a zip bomb does. If you trust it, "
            "unpack it first.",
            name=member.filename,
            most=MOST_RATIO,
        )
        raise BadInput(said)


def check_bytes(size: int, most: int) -> None:
    if size > most:
        raise BadInput(
            phrase("holds over {most} MB, which is the limit. Cut it down.", most=most // 1_000_000)
        )
