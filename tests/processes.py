"""Real processes for tests: the blocktel command, and Mosquitto."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import chdir, redirect_stderr, redirect_stdout
from io import StringIO
from pathlib import Path
from unittest.mock import patch

import pytest

from line.net.processes.broker import free_port
from tui.cli.main import main

DATA = Path(__file__).parent / "data"
THREE_POSTS = DATA / "lines" / "double-coded.toml"
BLOCKTEL = str(Path(sys.executable).with_name("blocktel"))


def wait_for(condition, what="a condition", seconds=30):
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < give_up, f"gave up waiting for {what}"
        time.sleep(0.02)
    return result


def listens(port, host="127.0.0.1"):
    with socket.socket() as probe:
        return probe.connect_ex((host, port)) == 0


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


class Running:
    def __init__(self, process, log):
        self.process, self.log = process, log

    @property
    def output(self):
        return self.log.read_text()

    def says(self, text):
        def said():
            ended = self.process.poll() is not None
            assert text in self.output or not ended, f"it ended, saying: {self.output}"
            return text in self.output

        wait_for(said, f'"{text}" in {self.log}')
        return self

    def children(self):
        pid = self.process.pid
        return [int(each) for each in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]

    def end(self, number=signal.SIGINT):
        self.process.send_signal(number)
        return self.process.wait(20)


class Blocktel:
    """The command, run in a scratch folder with a data folder and a broker port of its own."""

    def __init__(self, folder):
        self.folder, self.port = folder, free_port("127.0.0.1")
        self.broker = f"mqtt://127.0.0.1:{self.port}"
        self.env = {"BLOCKTEL_STATE_DIR": str(folder / "state")}
        self._started = []

    def __call__(self, *args, before=None, **env):
        """`before` is called in the new process, before the command starts."""
        done = subprocess.run(
            [BLOCKTEL, *map(str, args)],
            preexec_fn=before,
            cwd=self.folder,
            env={**os.environ, **self.env, **env},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=120,
        )
        assert "Traceback" not in done.stderr, done.stderr
        return done

    def inline(self, *args, **env):
        """The same without the cost of a new process. Not for use within an event loop."""
        argv, out, err, status = ["blocktel", *map(str, args)], StringIO(), StringIO(), 0
        with (
            patch.dict(os.environ, {**self.env, **env}),
            patch.multiple(sys, argv=argv, stdin=StringIO()),
            chdir(self.folder),
            redirect_stdout(out),
            redirect_stderr(err),
        ):
            try:
                main()
            except SystemExit as ending:
                status = ending.code
        return subprocess.CompletedProcess(argv, status, out.getvalue(), err.getvalue())

    def start(self, *args, before=None, streams=None, **env):
        """`streams` replaces some of stdin, stdout and stderr."""
        log = self.folder / f"process-{len(self._started)}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [BLOCKTEL, *map(str, args)],
                cwd=self.folder,
                env={**os.environ, **self.env, **env},
                preexec_fn=before,
                **{"stdin": subprocess.DEVNULL, "stdout": output, "stderr": output}
                | (streams or {}),
            )
        self._started.append(process)
        return Running(process, log)

    def line(self, *args, file=THREE_POSTS, **env):
        return self.start("line", file, "--port", self.port, *args, **env).says("Ctrl-C stops")

    def posts(self, *names, flags=(), **env):
        flags = ("--headless", "--broker", self.broker, *flags)
        started = [self.start("post", name, *flags, **env) for name in names]
        return [post.says("is in service") for post in started]

    def do(self, *statements, **env):
        done = self.inline("do", "--broker", self.broker, *statements, **env)
        assert done.returncode == 0, done.stderr
        return done

    def end_all(self):
        for process in self._started:
            process.send_signal(signal.SIGCONT)
            process.terminate()
        stuck = []
        for process in self._started:
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                stuck.append(process.args)
                process.kill()
                process.wait()
        assert not stuck, "these ignored SIGTERM"


class Mosquitto:
    def __init__(self, folder, settings="allow_anonymous true"):
        self.program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
        if self.program is None:
            pytest.skip("Mosquitto is not installed (on Debian: apt-get install mosquitto)")
        self.port = free_port("127.0.0.1")
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.config = folder / "mosquitto.conf"
        # Started by root, it would otherwise become a user who cannot read the test's files.
        user = "user root\n" if os.geteuid() == 0 else ""
        self.config.write_text(
            f"{user}set_tcp_nodelay true\nlistener {self.port} 127.0.0.1\n{settings}\n"
        )

    def start(self):
        command = [self.program, "-c", self.config]
        self.process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        wait_for(lambda: listens(self.port), "Mosquitto")

    def stop(self):
        self.process.kill()
        self.process.wait()
