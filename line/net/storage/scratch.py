"""Temporary folders, and clearing up after an owner that was killed.

An owner holds the lock on `owner` in its folder. A folder whose lock is free has been abandoned,
and so has any child that still runs with its log there.
"""

import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from line.net.processes.children import end_orphans
from line.net.storage import locks
from line.wholefile import explained
from post.phrases import phrase

_PREFIX = "blocktel-"
_MEND = phrase("Set TMPDIR to another folder.")
_owned: dict[Path, BinaryIO] = {}


def make(kind: str) -> Path:
    with explained(phrase("a temporary folder"), _MEND):
        path = Path(tempfile.mkdtemp(prefix=f"{_PREFIX}{kind}-"))
        try:
            if lock := locks.take(path / "owner"):
                _owned[path] = lock
                # Only now that it is locked, since `sweep` leaves an empty one alone.
                lock.write(b"%d\n" % os.getpid())
        except OSError:
            remove(path)
            raise
    return path


def remove(path: Path) -> None:
    if lock := _owned.pop(path, None):
        lock.close()
    shutil.rmtree(path, ignore_errors=True)


@contextmanager
def folder(kind: str) -> Iterator[Path]:
    path = make(kind)
    try:
        yield path
    finally:
        remove(path)


def sweep() -> int:
    """Delete this user's abandoned folders, and return how many orphans had to be ended."""
    ended = 0
    with suppress(OSError):
        for path in list(Path(tempfile.gettempdir()).glob(f"{_PREFIX}*")):
            # Another process may be sweeping too.
            with suppress(OSError):
                if _is_abandoned(path):
                    ended += end_orphans(path)
                    remove(path)
    return ended


def _is_abandoned(path: Path) -> bool:
    found, owner = path.lstat(), path / "owner"
    # Anybody can make a folder of this name, and put the number of any process in it.
    private = sys.platform == "win32" or (
        found.st_uid == os.getuid() and not found.st_mode & (stat.S_IRWXG | stat.S_IRWXO)
    )
    marked = private and stat.S_ISDIR(found.st_mode) and owner.stat().st_size > 0
    return marked and not locks.is_held(owner)
