"""What the benchmarks share: lines, brokers, processes, and the form of a result."""

import os
import platform
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from line.net.processes.broker import EmbeddedBroker, free_port
from line.net.transport.access import Access

BLOCKTEL = str(Path(sys.executable).with_name("blocktel"))
BARE = (sys.executable, str(Path(__file__).with_name("bare.py")))


class Figure(NamedTuple):
    what: str
    value: float
    baseline: float
    unit: str
    most: float | None = None
    """The highest ratio that meets the target."""
    least: float | None = None

    def __str__(self) -> str:
        ratio, verdict = self.value / self.baseline, ""
        if self.most is not None:
            verdict = f"at most {self.most:g}x: {'met' if ratio <= self.most else 'MISSED'}"
        if self.least is not None:
            verdict = f"at least {self.least:g}x: {'met' if ratio >= self.least else 'MISSED'}"
        figures = f"{self.value:,.2f} / {self.baseline:,.2f} {self.unit}"
        return f"{self.what:52} {figures:>28} = {ratio:9,.2f}x  {verdict}".rstrip()


def machine() -> str:
    rows = Path("/proc/cpuinfo").read_text().splitlines()
    model = next((row.partition(": ")[2] for row in rows if "model name" in row), "")
    return f"{model}, {len(os.sched_getaffinity(0))} cores, Python {platform.python_version()}"


def line_text(posts: int, km: float = 4) -> str:
    tables = (f'[[post]]\nname = "P{n}"\nkm = {km * n}\n' for n in range(posts))
    return f'name = "bench"\ntrack = "double"\nsystem = "bmu-coded"\n{"".join(tables)}'


@contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="blocktel-bench-") as folder:
        yield Path(folder)


@contextmanager
def running(*command: str, says: str = "") -> Iterator[subprocess.Popen[bytes]]:
    with tempfile.NamedTemporaryFile() as log:
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
        try:
            while says not in (output := Path(log.name).read_text()):
                if process.poll() is not None:
                    raise RuntimeError(f"{command[0]} ended: {output}")
                time.sleep(0.02)
            yield process
        finally:
            process.terminate()
            process.wait()


@contextmanager
def broker(kind: str) -> Iterator[Access]:
    access = Access(port=free_port("127.0.0.1"))
    if kind == "NATS":
        with EmbeddedBroker(access):
            yield access
        return
    program = shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")
    if program is None:
        sys.exit("This benchmark needs Mosquitto. Install it.")
    with scratch() as folder:
        settings = f"listener {access.port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n"
        (folder / "conf").write_text(settings)
        with running(program, "-c", str(folder / "conf"), says="running"):
            socket.create_connection((access.host, access.port)).close()
            yield access


@contextmanager
def line(access: Access, folder: Path, posts: int) -> Iterator[tuple[str, ...]]:
    """A line process. Yields the flags by which a post joins it."""
    (folder / "line.toml").write_text(line_text(posts))
    flags = ("--broker", str(access), "--state-dir", str(folder))
    with running(BLOCKTEL, "line", str(folder / "line.toml"), *flags, says="Ctrl-C"):
        yield (*flags, "--line", "bench")


def cpu_seconds(pid: int) -> float:
    threads = Path(f"/proc/{pid}/task").iterdir()
    return sum(int((each / "schedstat").read_text().split()[0]) for each in threads) / 1e9


def megabytes(pid: int, field: str = "VmRSS") -> float:
    rows = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(row.split()[1]) for row in rows if row.startswith(field)) / 1024
