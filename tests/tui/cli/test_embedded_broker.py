"""The embedded broker dies, or outlives its line."""

import os
import signal
import socket
import subprocess
import sys

import pytest

from line.net.processes.broker import free_port
from tests.line.helpers import line_text
from tests.processes import THREE_POSTS, Running, alive, listens, wait_for

# As on macOS and Windows, where nothing ends a child when its parent is killed.
WITHOUT_PDEATHSIG = """
from line.net.processes import children
from tui.cli.main import main

children._die_with_parent = lambda: None
main()
"""


@pytest.fixture
def temporary(blocktel):
    folder = blocktel.folder / "temporary"
    folder.mkdir()
    blocktel.env["TMPDIR"] = str(folder)
    return folder


def answers(blocktel, *statements):
    return blocktel.inline("do", "--broker", blocktel.broker, *statements).returncode == 0


def test_a_dead_broker_is_started_again_once_its_port_is_free(blocktel, temporary):
    line = blocktel.line()
    blocktel.posts("A")
    (broker,) = line.children()
    line.process.send_signal(signal.SIGSTOP)
    os.kill(broker, signal.SIGKILL)
    wait_for(lambda: not listens(blocktel.port), "the broker to die")
    with socket.create_server(("127.0.0.1", blocktel.port)):
        line.process.send_signal(signal.SIGCONT)
        line.says(f"another program has taken port {blocktel.port}")
    line.says("was started again").says("The broker is back")
    wait_for(lambda: answers(blocktel, "A hush"), "the post to be back")
    assert line.end() == 0
    assert not list(temporary.iterdir())


def test_a_demo_starts_its_dead_broker_again(blocktel):
    (blocktel.folder / "two.toml").write_text(line_text(0, 4))
    demo = blocktel.start("demo", "two.toml", "--headless", "--clock", 1).says("runs on")
    blocktel.broker = demo.output.partition("runs on ")[2].partition(",")[0]
    first = demo.children()
    os.kill(first[0], signal.SIGKILL)
    wait_for(lambda: set(demo.children()) - set(first), "another broker")
    wait_for(lambda: answers(blocktel, "A hush"), "the line to answer again")


def test_a_broker_that_outlived_its_line_is_ended_at_the_next_start(blocktel, temporary):
    with subprocess.Popen(
        [sys.executable, "-c", WITHOUT_PDEATHSIG, "line", THREE_POSTS, f"--port={blocktel.port}"],
        env={**os.environ, **blocktel.env},
        stdout=subprocess.PIPE,
    ) as killed:
        assert b"is running" in killed.stdout.readline()
        (orphan,) = Running(killed, None).children()
        killed.kill()
    try:
        (abandoned,) = temporary.iterdir()
        assert listens(blocktel.port)
        line = blocktel.line()
        assert "had left a broker" in line.output
        assert not alive(orphan)
        assert not abandoned.exists()
    finally:
        if alive(orphan):
            os.kill(orphan, signal.SIGKILL)


def test_only_what_a_killed_line_left_is_cleared_away(blocktel, temporary):
    killed = blocktel.line()
    (broker,), (abandoned,) = killed.children(), temporary.iterdir()
    living = blocktel.start("line", "double-coded", "--port", free_port("127.0.0.1"))
    living.says("Ctrl-C")
    kept = {*temporary.iterdir(), temporary / "blocktel-notes"} - {abandoned}
    (temporary / "blocktel-notes").mkdir(0o700)
    killed.end(signal.SIGKILL)
    wait_for(lambda: not alive(broker), "the broker to end with its line")
    # Its number has gone to another process, which leads a group as the broker did.
    (abandoned / "log.pid").write_text(str(living.children()[0]))
    innocent = living.children()

    assert blocktel.line().end() == 0
    assert set(temporary.iterdir()) == kept
    assert all(map(alive, innocent))
