"""Locks on files. The system lets go of them when their process ends, however it ends."""

import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

if sys.platform == "win32":
    import msvcrt

    def _lock(file: BinaryIO) -> None:
        file.seek(0)
        msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)

else:
    import fcntl

    def _lock(file: BinaryIO) -> None:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def take(path: Path, seconds: float = 0.0) -> BinaryIO | None:
    """The file, locked until it is closed; or None if another holds it for all of `seconds`."""
    file, give_up = path.open("ab", buffering=0), time.monotonic() + seconds
    while True:
        try:
            _lock(file)
        except (BlockingIOError, PermissionError):
            if time.monotonic() >= give_up:
                file.close()
                return None
            time.sleep(0.01)
        except OSError:
            # Some network file systems have no locks, which is no reason to refuse to run.
            return file
        else:
            return file


def is_held(path: Path) -> bool:
    """Whether some process has it locked. Where that cannot be told, it counts as held."""
    try:
        with path.open("r+b", buffering=0) as file:
            _lock(file)
    except OSError:
        return True
    return False


def hand_down(file: BinaryIO) -> None:
    """Mark a file that a child will inherit, so that `is_inherited` holds while the child lives."""
    if sys.platform != "win32":
        with suppress(OSError):
            _lock(file)


def is_inherited(path: Path) -> bool:
    """Where that cannot be told, it is not."""
    try:
        if sys.platform == "win32":
            # No lock is inherited there, but a file that is open cannot be renamed.
            path.rename(path)
        else:
            with path.open("rb") as file:
                _lock(file)
    except OSError as error:
        return isinstance(error, PermissionError if sys.platform == "win32" else BlockingIOError)
    return False
