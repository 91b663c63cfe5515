"""Processes that are killed, and what they do when they are back."""

import json
import shutil
import signal

import pytest

from line.api import launch
from tests.line.helpers import DATA, Bench, line_text, make_plan


@pytest.fixture
def single(tmp_path):
    path = tmp_path / "single.toml"
    path.write_text(line_text(0, 6, track="single"))
    return path


def status(blocktel):
    return json.loads(blocktel.inline("status", "--json", "--broker", blocktel.broker).stdout)


def test_after_kill_9_all_resumes_but_a_reply_and_a_damaged_post_comes_up_blocked(blocktel, single):
    line = blocktel.line(file=single)
    a, b = blocktel.posts("A", "B")
    blocktel.do("A block 1", "A unblock 1", "train 7 from A", "A test 1", "expect A reply 1 cross")
    for each in (a, line):
        each.end(signal.SIGKILL)
    b.says("is lost")
    blocktel.line(file=single).says("Resumed from")
    b.says("is back")
    blocktel.posts("A")
    blocktel.do("expect A reply 1 striped", "refused A open 1", "expect train 7 at A")
    before = status(blocktel)["posts"]
    assert (before["A"]["counters"], before["A"]["notice"]) == ({"unblock.1": 1}, "")
    assert before["B"]["indications"]["section.2"] == "white"

    b.end()
    (store,) = blocktel.folder.glob("state/*/post-b*.sqlite")
    store.write_bytes(b"garbage " * 999)
    blocktel.posts("B")[0].says("Came up blocked. Its stored state was damaged")
    after = status(blocktel)["posts"]["B"]
    assert after["indications"]["section.2"] == "red"
    assert str(next(store.parent.glob("*.damaged-*"))) in after["notice"]


async def test_an_announcement_outlives_every_process_fault(tmp_path):
    (path := tmp_path / "two.toml").write_text(line_text(0, 4))
    async with launch(path) as line:
        await line.do("A announce 1", "fault B process frozen")
        assert not line.state().posts["B"].running
        await line.do("fault line restarted", "fault broker restarted", "repair B")
        await line.do("fault B messages partitioned", "fault B process killed", "repair all")
        await line.do("expect A section 1 red", "expect B announced 1 blue")
        await line.do("B treadle passage 1", "wait until B relay K.Pg.1 up", "B release 1")
        assert line.holds("A section 1 white")


async def test_a_restarted_robot_sends_nothing_until_the_line_can_carry_it():
    line = Bench(make_plan())
    await line.do("A open 1", "train 1 from A", "wait until train 1 past A", "A close 1")
    await line.do("auto A", "fault A process restarted", "wait 10s", "expect B announced 1 blue")


def test_state_and_books_stored_in_format_1_are_resumed(blocktel):
    stored = DATA / "formats" / "state-1"
    shutil.copytree(stored / "stored", blocktel.folder / "state" / "stored")
    blocktel.line(file=stored / "line.toml").says("Resumed from")
    blocktel.posts("A", "B")
    blocktel.do("expect A section 1 red", "expect B announced 1 blue", "expect train 1223 past A")
    assert status(blocktel)["faults"] == ["wire A/B cut b"]
    assert "1223" in blocktel.inline("book", "A", "--broker", blocktel.broker).stdout


def test_a_mors_station_stored_with_no_disc_switch_resumes_and_puts_its_train_aside(blocktel):
    stored = DATA / "formats" / "state-1-mors"
    shutil.copytree(stored / "mors", blocktel.folder / "state" / "mors")
    blocktel.line("--clock", 50, file=stored / "line.toml").says("Resumed from")
    blocktel.posts("A", "B", "C")
    blocktel.do("expect B points 1 siding", "expect B disc-switch 1 on", "expect B bell ringing")
    blocktel.do("wait until train 1 siding B", "wait until B lock 1 free", "B main 1")
    blocktel.do("wait until B disc 1 open", "expect A signal 1 open", "expect safe")
