"""Writing a file whole or not at all. A full disk leaves no stump, and spoils no earlier file."""

import errno
import os
import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from line.causes import cause_of
from post.phrases import Phrase, phrase
from post.words import BadInput

Content = bytes | Callable[[BinaryIO], object]
"""The bytes, or a function that writes them."""

_ANOTHER = phrase("Name another file.")
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
# The file may be written but not replaced: its folder is closed to us, or it is a mount point.
_FIXED = (errno.EACCES, errno.EPERM, errno.EROFS, errno.EBUSY)


@contextmanager
def explained(path: Path | Phrase | str, mend: Phrase = _ANOTHER) -> Iterator[None]:
    """Turns a failure to write `path` into one message."""
    try:
        yield
    except (OSError, ValueError) as error:
        place = path if isinstance(path, Phrase) else str(path)
        if getattr(error, "errno", None) in _NO_ROOM:
            mend = phrase("Make room, or write it to another disk.")
        raise BadInput(
            phrase(
                "{path}: cannot be written: {cause}. {mend}",
                path=place,
                cause=cause_of(error),
                mend=mend,
            )
        ) from None


def is_stream(path: Path) -> bool:
    """Such as a pipe or /dev/stdout, which can only be written to."""
    special = path.absolute().parent.as_posix() in ("/dev", "/dev/fd", "/proc/self/fd")
    return path.exists() and (special or not path.is_file())


def write_new(path: Path, data: bytes) -> None:
    """Raises FileExistsError if there is such a file."""
    _create(path, lambda file: file.write(data))


def write_whole(path: Path, content: Content, *, backup: Path | None = None) -> None:
    """An earlier file goes, or becomes `backup`, only once the new one is on the disk."""
    write = content if callable(content) else lambda file: file.write(content)
    if is_stream(path):
        with path.open("wb") as stream:
            write(stream)
        return
    path = Path(os.path.realpath(path))
    if existed := path.exists():
        # A rename would get round a file that is read-only.
        path.open("ab").close()
    draft = _draft(path)
    try:
        _create(draft, write)
        if existed:
            with suppress(OSError):
                shutil.copymode(path, draft)
            if backup:
                path.replace(backup)
        draft.replace(path)
    except OSError as error:
        if backup or not existed or error.errno not in _FIXED:
            raise
        _write_over(path, write)
    finally:
        with suppress(OSError):
            draft.unlink()


def try_writing(path: Path) -> None:
    """Raise now what writing `path` is likely to raise later. It changes nothing."""
    if path.is_dir() or path.is_file():
        path.open("ab").close()
    elif not is_stream(path):
        write_new(draft := _draft(path), b"\n")
        draft.unlink()


def _draft(path: Path) -> Path:
    return path.parent / f".blocktel-{secrets.token_hex(6)}.part"


def _create(path: Path, write: Callable[[BinaryIO], object]) -> None:
    file = path.open("xb")
    try:
        with file:
            write(file)
            file.flush()
            # Some file systems say only now that they are full.
            os.fsync(file.fileno())
    except BaseException:
        path.unlink()
        raise


def _write_over(path: Path, write: Callable[[BinaryIO], object]) -> None:
    """What needs more room is written first, so that a failure can be undone."""
    write(buffer := BytesIO())
    data, size = buffer.getvalue(), path.stat().st_size
    try:
        with path.open("ab") as file:
            file.write(data[size:])
    except OSError:
        os.truncate(path, size)
        raise
    with path.open("r+b") as file:
        file.write(data[:size])
        file.truncate(len(data))
