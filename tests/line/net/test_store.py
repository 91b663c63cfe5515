"""What a store makes of the files that it finds."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from line.net.storage.store import FORMAT, Store
from post.words import BadInput
from tests.line.helpers import make_plan

PLAN = make_plan()
STATE = ["announced", "blocked"]


def opened(path, plan=PLAN, **options):
    return closing(Store(path, plan, list[str], "B", **options))


@pytest.fixture
def path(tmp_path):
    with opened(tmp_path / "b.sqlite") as store:
        store.save(STATE)
    return store.path


@pytest.fixture
def killed(tmp_path):
    """The files as a kill leaves them, with the state still in the log."""
    with opened(tmp_path / "running" / "b.sqlite") as store:
        store.save(STATE)
        return shutil.copytree(store.path.parent, tmp_path / "killed") / "b.sqlite"


def aside(store):
    return Path(str(store.notice).partition("It is kept as ")[2].removesuffix("."))


def test_state_outlives_a_process_that_ends_or_is_killed(path, killed):
    for each in (path, killed):
        with opened(each) as store:
            assert (store.state, str(store.notice)) == (STATE, "")


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[:50],
        lambda data: data[: len(data) // 2],
        lambda data: b"garbage " * 999,
        lambda data: data.replace(b"blocked", b"cleared"),
    ],
    ids=["emptied", "no header", "truncated", "garbage", "altered"],
)
def test_a_damaged_store_is_kept_aside_and_a_new_one_works(path, damage):
    path.write_bytes(found := damage(path.read_bytes()))
    with opened(path) as store:
        assert (store.state, store.damaged) == (None, True)
        assert aside(store).read_bytes() == found or not found
        store.save(["new"])
    with opened(path) as store:
        assert (store.state, store.damaged) == (["new"], False)


def test_the_log_of_an_emptied_store_is_kept_aside_with_it(killed):
    log = Path(f"{killed}-wal").read_bytes()
    killed.write_bytes(b"")
    with opened(killed) as store:
        assert store.damaged
        assert Path(f"{aside(store)}-wal").read_bytes() == log


@pytest.mark.parametrize("lost", [1, 5000, 10**6])
def test_a_store_whose_log_is_cut_short_is_not_taken_for_a_new_one(killed, lost):
    log = Path(f"{killed}-wal")
    log.write_bytes(log.read_bytes()[:-lost])
    with opened(killed) as store:
        assert (store.state, store.damaged) == (None, True)


def test_damage_is_not_forgotten_by_a_crash_before_the_first_save(path):
    path.write_bytes(b"garbage " * 999)
    for _ in range(2):
        with opened(path) as store:
            assert store.damaged


@pytest.mark.parametrize(
    ("options", "why"),
    [({"plan": make_plan(0, 5, 8)}, "another plan"), ({"fresh": True}, "not wanted")],
)
def test_state_that_does_not_apply_is_kept_aside_whole_and_said_to_be(path, options, why):
    with opened(path, **options) as store:
        assert store.state is None
        assert why in str(store.notice)
    with opened(aside(store)) as old:
        assert old.state == STATE


def test_a_later_format_is_refused_and_left_as_it_is(path):
    with closing(sqlite3.connect(path)) as db:
        db.execute(f"PRAGMA user_version = {FORMAT + 1}")
    found = path.read_bytes()
    with pytest.raises(BadInput, match="later release"):
        opened(path)
    assert path.read_bytes() == found


def test_a_folder_that_cannot_be_written_is_named_with_the_mend(path):
    with pytest.raises(BadInput, match=r"b\.sqlite/state.*cannot be written.*--state-dir"):
        opened(path / "state" / "b.sqlite")


def test_a_store_of_format_1_opens_and_is_marked_as_later_only_once_it_is_saved(path):
    def version(set_to=""):
        with closing(sqlite3.connect(path)) as db:
            return db.execute(f"PRAGMA user_version {set_to}").fetchone()

    version("= 1")
    with opened(path) as store:
        assert store.state == STATE
    assert version() == (1,)
    with opened(path) as store:
        store.save(STATE)
    assert version() == (FORMAT,)
