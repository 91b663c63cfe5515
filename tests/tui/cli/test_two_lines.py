"""Of two lines of one name that share a broker or a store, exactly one goes on."""

import asyncio
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from line.api import launch
from line.net.storage.store import Store
from post.words import BadInput
from tests.line.helpers import line_text, make_plan
from tests.processes import THREE_POSTS, wait_for


def survivor(lines):
    wait_for(lambda: any(line.process.poll() is not None for line in lines), "one to give way")
    ended, running = sorted(lines, key=lambda line: line.process.poll() is None)
    assert ended.process.returncode == 2, ended.output
    return running.says("Ctrl-C stops"), ended


def test_of_two_that_reach_a_broker_together_one_goes_on(blocktel, mosquitto):
    """Each is held as it connects, until the broker answers both at once."""
    mosquitto.process.send_signal(signal.SIGSTOP)
    flags = ("line", THREE_POSTS, "--broker", mosquitto.url)
    lines = [blocktel.start(*flags, "--state-dir", store) for store in ("one", "two")]
    wait_for(lambda: connections_to(mosquitto.port) >= 2, "both to call the broker")
    mosquitto.process.send_signal(signal.SIGCONT)
    running, ended = survivor(lines)
    assert "already runs on" in ended.output
    blocktel.broker = mosquitto.url
    blocktel.posts("A")
    assert running.process.poll() is None


def connections_to(port):
    rows = [row.split() for row in Path("/proc/net/tcp").read_text().splitlines()]
    return sum(row[2].endswith(f":{port:04X}") and row[3] == "01" for row in rows)


def test_of_two_that_meet_later_the_first_goes_on(blocktel, mosquitto):
    flags = ("line", THREE_POSTS, "--broker", mosquitto.url)
    first = blocktel.start(*flags, "--state-dir", "one").says("Ctrl-C")
    first.process.send_signal(signal.SIGSTOP)
    second = blocktel.start(*flags, "--state-dir", "two").says("Ctrl-C")
    first.process.send_signal(signal.SIGCONT)
    assert survivor([first, second]) == (first, second)
    assert "already runs on" in second.output


def test_the_line_whose_broker_it_is_goes_on_even_if_it_is_the_later(blocktel):
    owner = blocktel.line()
    owner.process.send_signal(signal.SIGSTOP)
    flags = ("--broker", blocktel.broker, "--state-dir", "two")
    guest = blocktel.start("line", THREE_POSTS, *flags).says("Ctrl-C")
    owner.end(signal.SIGKILL)
    guest.says("is lost")
    owner = blocktel.line()
    assert survivor([owner, guest]) == (owner, guest)


async def test_of_two_launched_together_on_one_broker_one_goes_on(mosquitto, tmp_path):
    (tmp_path / "two.toml").write_text(line_text(0, 4))

    async def work():
        async with launch(tmp_path / "two.toml", broker=mosquitto.url) as line:
            await line.do("A announce 1", "expect B announced 1 blue")

    results = await asyncio.gather(work(), work(), return_exceptions=True)
    (refusal,) = filter(None, results)
    assert isinstance(refusal, BadInput)
    assert "already runs on" in str(refusal)


def test_a_store_is_held_even_while_it_is_being_replaced(tmp_path, monkeypatch):
    """Lines with embedded brokers on different ports share nothing else."""
    path, connect, rivals = tmp_path / "line.sqlite", sqlite3.connect, []

    def opened():
        return closing(Store(path, make_plan(), int, "the line", fresh=True))

    def connect_after_a_rival(*args, **options):
        if not path.exists():
            monkeypatch.undo()
            with pytest.raises(BadInput, match="already running") as refusal, opened():
                pass
            rivals.append(refusal)
        return connect(*args, **options)

    with opened() as old:
        old.save(1)
    monkeypatch.setattr(sqlite3, "connect", connect_after_a_rival)
    with opened() as store:
        assert "not wanted" in str(store.notice)
    assert len(rivals) == 1
