"""A process's state on disk: one SQLite file, which only one process can hold."""

import sqlite3
import time
import zlib
from collections.abc import Collection, Sequence
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Generic, TypeVar

import msgspec

from line.causes import cause_of
from line.net.storage import locks
from line.plan.model import Plan, slug
from post.phrases import NOTHING, Argument, Phrase, phrase
from post.signaller.books import Entry
from post.words import BadInput, ambiguous, spellings

FORMAT = 2
"""What is written. Format 1 opens as it is, and `line.world.upgrade` then places its trains."""
T = TypeVar("T")
PAGE = 500

_LETTING_GO_S = 1.0
"""The wait lets a process that was just killed let go of the file."""
_PARTS = ("", "-wal", "-journal")
_DAMAGED = (phrase("Its stored state was damaged"), "damaged")
_UNWANTED = (phrase("Its stored state was not wanted"), "old")
_SCHEMA = """
CREATE TABLE state (id INTEGER PRIMARY KEY CHECK (id = 1), plan TEXT, body BLOB, crc INTEGER);
CREATE TABLE books (serial INTEGER PRIMARY KEY, entry BLOB);
"""


def decode(body: bytes, kind: type[T]) -> T:
    """What a store holds, from this release or an earlier one. Raises DecodeError."""
    return msgspec.msgpack.decode(body, type=kind)


def _home(state_dir: Path | None) -> Path:
    if state_dir is None:
        import platformdirs

        return platformdirs.user_data_path("block-telegraph", appauthor=False)
    return state_dir


def store_path(state_dir: Path | None, plan: Plan, post: str | None) -> Path:
    return _home(state_dir) / plan.slug / (f"post-{slug(post)}.sqlite" if post else "line.sqlite")


def stored_books(state_dir: Path | None, line: str | None, post: str) -> list[Entry] | None:
    """The books of a post that is not running, if it has left any."""
    paths = sorted(_home(state_dir).glob("*/post-*.sqlite"))
    if line:
        folder = _stored_as(line, {path.parent.name for path in paths})
        paths = [path for path in paths if path.parent.name == folder]
    stem = "post-" + _stored_as(post, {path.stem.removeprefix("post-") for path in paths})
    paths = [path for path in paths if path.stem == stem]
    if len(paths) > 1:
        raise BadInput(
            phrase(
                "several stored lines have a post {post}. Choose one with --line NAME.", post=post
            )
        )
    for path in paths:
        with closing(sqlite3.connect(path, timeout=0.2)) as db:
            return _entries(db, path, 0, -1)
    return None


def _stored_as(name: str, slugs: Collection[str]) -> str:
    """The slug of a name that may have been typed in plain letters."""
    if slug(name) in slugs or not any("_" in each for each in slugs):
        return slug(name)
    found = sorted(each for each in spellings(name) if slug(each) in slugs)
    if len(found) > 1:
        raise ambiguous(name, found)
    return slug(found[0] if found else name)


def _entries(db: sqlite3.Connection, path: Path, after: int, most: int) -> list[Entry]:
    query = "SELECT entry FROM books WHERE serial > ? ORDER BY serial LIMIT ?"
    try:
        rows = db.execute(query, (after, most)).fetchall()
        return [decode(row[0], Entry) for row in rows]
    except (sqlite3.Error, msgspec.DecodeError, TypeError, UnicodeError) as error:
        if getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
            raise BadInput(
                phrase(
                    "{path}: its post is running. Name its broker with --broker.", path=str(path)
                )
            ) from None
        raise BadInput(
            phrase("{path}: the books in it are damaged. Use a copy of the file.", path=str(path))
        ) from None


class _Unusable(Exception):
    def __init__(self, why: Phrase, suffix: str) -> None:
        self.why, self.suffix = why, suffix


class Store(Generic[T]):
    """Owns one file: gives the `state` that it held on opening, and saves state and book entries.

    Whatever it finds and cannot use is kept aside, never deleted.
    """

    def __init__(
        self, path: Path, plan: Plan, kind: type[T], owner: Argument, *, fresh: bool = False
    ) -> None:
        self.path, self._plan, self._owner = path, plan.fingerprint, owner
        self.state: T | None = None
        self.damaged = self._marked = False
        self.notice = NOTHING
        """Why what was stored is not used, and where it now is."""
        self._held, self._blank = ExitStack(), False
        try:
            self._open(kind, fresh)
        except (OSError, sqlite3.Error) as error:
            self.close()
            raise self._failure(error) from None
        except BadInput:
            self.close()
            raise

    def save(self, state: T, entries: Sequence[Entry] = ()) -> None:
        body = msgspec.msgpack.encode(state)
        try:
            row = (self._plan, body, zlib.crc32(body))
            with self._db:
                self._db.execute("BEGIN")
                if not self._marked:
                    self._db.execute(f"PRAGMA user_version = {FORMAT}")
                self._db.execute("INSERT OR REPLACE INTO state VALUES (1, ?, ?, ?)", row)
                lines = ((entry.serial, msgspec.msgpack.encode(entry)) for entry in entries)
                self._db.executemany("INSERT OR REPLACE INTO books VALUES (?, ?)", lines)
        except sqlite3.Error as error:
            raise self._failure(error) from None
        self._blank, self._marked = False, True

    def entries(self, after: int) -> list[Entry]:
        """The next page of the books."""
        return _entries(self._db, self.path, after, PAGE)

    def close(self) -> None:
        self._held.close()

    def _open(self, kind: type[T], fresh: bool) -> None:
        path = self.path
        path.parent.mkdir(parents=True, exist_ok=True)
        # SQLite's own lock comes too late: of two processes that start together, one would take
        # the other's half-made file for a damaged one and put it aside, and both would run.
        lock = locks.take(path.with_suffix(".lock"), _LETTING_GO_S)
        if lock is None:
            raise self._taken()
        self._held.enter_context(lock)
        existed = path.exists()
        self._blank = not any(Path(f"{path}{ending}").exists() for ending in _PARTS)
        self._held.callback(self._remove_if_blank)
        # SQLite would delete the log of an emptied file, and with it all that is left.
        emptied = existed and not path.stat().st_size and Path(f"{path}-wal").exists()
        self._db = self._connect()
        try:
            if emptied:
                raise _Unusable(*(_UNWANTED if fresh else _DAMAGED))
            self.state = self._load(kind, existed, fresh)
        except _Unusable as unusable:
            aside = self._set_aside(unusable.suffix)
            self.damaged = unusable.suffix == "damaged"
            self.notice = phrase(
                "{why}. It is kept as {aside}.", why=unusable.why, aside=str(aside)
            )

    def _remove_if_blank(self) -> None:
        """A first store that never got its state, as on a full disk, would pass for damaged."""
        for ending in _PARTS if self._blank else ():
            with suppress(OSError):
                Path(f"{self.path}{ending}").unlink()

    def _connect(self) -> sqlite3.Connection:
        db = sqlite3.connect(self.path, timeout=_LETTING_GO_S, isolation_level=None)
        self._held.callback(db.close)
        return db

    def _take(self) -> int:
        """Lock the file for as long as this process lives, and return its format."""
        db = self._db
        db.execute("PRAGMA locking_mode = EXCLUSIVE")
        db.execute("PRAGMA journal_mode = WAL")
        db.execute("PRAGMA synchronous = FULL")
        db.execute("BEGIN EXCLUSIVE")
        db.execute("COMMIT")
        return int(db.execute("PRAGMA user_version").fetchone()[0])

    def _create(self) -> None:
        self._db.executescript(f"BEGIN; {_SCHEMA} PRAGMA user_version = {FORMAT}; COMMIT;")

    def _load(self, kind: type[T], existed: bool, fresh: bool) -> T | None:
        damaged = _Unusable(*_DAMAGED)
        try:
            version = self._take()
            if not existed:
                self._create()
                return None
            if fresh:
                raise _Unusable(*_UNWANTED)
            if version > FORMAT:
                raise BadInput(
                    phrase(
                        "{path}: was written by a later release. Upgrade to open it.",
                        path=str(self.path),
                    )
                )
            if version < 1 or self._db.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise damaged
            row = self._db.execute("SELECT plan, body, crc FROM state").fetchone()
            # A process saves as soon as it starts, so a store with no row has lost it.
            if row is None or not isinstance(row[1], bytes) or zlib.crc32(row[1]) != row[2]:
                raise damaged
            if row[0] != self._plan:
                raise _Unusable(
                    phrase("Its stored state was for another plan of this line"), "other-plan"
                )
            return decode(row[1], kind)
        except sqlite3.Error as error:
            name = getattr(error, "sqlite_errorname", "")
            if name.startswith(("SQLITE_BUSY", "SQLITE_READONLY", "SQLITE_FULL", "SQLITE_CANT")):
                raise
            raise (_Unusable(*_UNWANTED) if fresh else damaged) from None
        except (msgspec.DecodeError, UnicodeError):
            raise damaged from None

    def _set_aside(self, suffix: str) -> Path:
        self._db.close()
        stem = f"{self.path.name}.{suffix}-{time.strftime('%Y%m%d-%H%M%S')}"
        taken = len(list(self.path.parent.glob(f"{stem}*")))
        aside = self.path.with_name(f"{stem}-{taken}" if taken else stem)
        for ending in _PARTS:
            if (part := Path(f"{self.path}{ending}")).exists():
                part.rename(f"{aside}{ending}")
        self._db = self._connect()
        self._take()
        self._create()
        return aside

    def _taken(self) -> BadInput:
        return BadInput(
            phrase(
                "{owner} is already running in another process, which holds {path}. Stop that "
                "one first.",
                owner=self._owner,
                path=str(self.path),
            )
        )

    def _failure(self, error: OSError | sqlite3.Error) -> BadInput:
        if getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
            return self._taken()
        return BadInput(
            phrase(
                "{path}: cannot be written: {cause}. Choose another --state-dir.",
                path=str(self.path),
                cause=cause_of(error),
            )
        )
