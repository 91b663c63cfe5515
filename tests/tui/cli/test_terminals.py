"""Processes whose terminal closes or stalls, on real pseudo-terminals."""

import fcntl
import os
import pty
import select
import shutil
import signal
import subprocess
import termios
from pathlib import Path

import pytest

from tests.line.helpers import line_text
from tests.processes import THREE_POSTS, alive, wait_for

IN_A_BROWSER = {"TEXTUAL_DRIVER": "textual.drivers.web_driver:WebDriver"}


def ignore_hangups():
    """All that nohup does to a process whose output goes to a file."""
    signal.signal(signal.SIGHUP, signal.SIG_IGN)


def read_until(number, words):
    seen = bytearray()

    def shown():
        while words not in seen and select.select([number], [], [], 0)[0]:
            seen.extend(more := os.read(number, 65536))
            assert more, f"it ended, showing: {seen[-500:]}"
        return words in seen

    wait_for(shown, f"{words} to be shown")


class Terminal:
    """A command in a terminal of its own. One that does not `control` it sends it no SIGHUP."""

    def __init__(self, blocktel, *args, controls=True, nohup=False):
        self.outside, self.inside = pty.openpty()
        termios.tcsetwinsize(self.inside, (30, 100))

        def before():
            os.setsid()
            if controls:
                fcntl.ioctl(0, termios.TIOCSCTTY, 0)
            if nohup:
                ignore_hangups()

        streams = dict.fromkeys(("stdin", "stdout", "stderr"), self.inside)
        self.process = blocktel.start(*args, before=before, streams=streams).process

    def shows(self, words):
        read_until(self.outside, words)
        return self

    def close(self):
        os.close(self.inside)
        os.close(self.outside)


def test_under_nohup_a_line_and_a_post_ignore_a_hangup_and_still_obey_sigterm(blocktel):
    line = blocktel.line(before=ignore_hangups)
    (post,) = blocktel.posts("A", before=ignore_hangups)
    for each in (line, post):
        each.process.send_signal(signal.SIGHUP)
    blocktel.do("A announce 1", "expect A section 1 red")
    assert [each.end(signal.SIGTERM) for each in (post, line)] == [0, 0]


def test_a_line_and_a_post_that_ignore_hangups_work_on_with_nowhere_to_print(blocktel):
    line = Terminal(blocktel, "line", THREE_POSTS, "--port", blocktel.port, nohup=True)
    line.shows(b"Ctrl-C stops").close()
    post = Terminal(blocktel, "post", "A", "--broker", blocktel.broker, nohup=True)
    post.shows(b"Announce").close()
    wait_for(lambda: Path(f"/proc/{post.process.pid}/fd/2").readlink() == Path(os.devnull))
    blocktel.do("train 1 from A", "A announce 1", "expect A section 1 red", "expect train 1 at A")
    for each in (post, line):
        each.process.terminate()
        assert each.process.wait(20) == 0


@pytest.mark.parametrize(
    ("command", "words", "controls"),
    [(["watch"], b"Quit", True), (["panel", "A"], b"Announce", False)],
    ids=["with a hangup", "with no signal"],
)
def test_a_panel_ends_with_its_terminal(blocktel, command, words, controls):
    blocktel.line()
    blocktel.posts("A")
    terminal = Terminal(blocktel, *command, "--broker", blocktel.broker, controls=controls)
    terminal.shows(words).close()
    assert terminal.process.wait(20) == 0


def test_sigterm_ends_a_panel_whose_terminal_takes_no_output(blocktel):
    terminal = Terminal(blocktel, "learn").shows(b"Learn block working")
    termios.tcflow(terminal.inside, termios.TCOOFF)
    terminal.process.terminate()
    assert terminal.process.wait(30) == -signal.SIGALRM
    terminal.close()


def test_a_panel_in_a_browser_ends_when_its_server_is_killed(blocktel):
    """A server that is killed sends no signal. All that the panel can see is its pipes closing."""
    blocktel.line()
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    flags = ("--broker", blocktel.broker)
    panel = blocktel.start("watch", *flags, streams=pipes, **IN_A_BROWSER).process
    read_until(panel.stdout.fileno(), b"Quit")
    for pipe in (panel.stdin, panel.stdout, panel.stderr):
        pipe.close()
    assert panel.wait(20) != -signal.SIGALRM


@pytest.mark.skipif(not shutil.which("tmux"), reason="tmux is not installed")
def test_the_panes_of_a_killed_demo_end_with_their_terminal(blocktel, tmp_path, monkeypatch):
    (tmp_path / "two.toml").write_text(line_text(0, 4))
    monkeypatch.setenv("TERM", "xterm")
    demo = Terminal(blocktel, "demo", "two.toml", "--tmux").shows(b"Announce")
    (client,) = (each for each in children(demo.process.pid) if b"attach" in arguments(each))
    ask = ["tmux", "-S", arguments(client)[5], "list-panes", "-a", "-F", "#{pane_pid}"]
    panels = [int(pid) for pid in subprocess.check_output(ask).split()]
    assert len(panels) == 2
    demo.process.kill()
    demo.close()
    try:
        wait_for(lambda: not any(map(alive, panels)), "the panels to end")
    finally:
        subprocess.run([*ask[:3], "kill-server"], capture_output=True)


def children(pid):
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    return [int(each) for path in lists for each in path.read_text().split()]


def arguments(pid):
    return Path(f"/proc/{pid}/cmdline").read_bytes().split(b"\0")
