"""Child processes that do not outlive their parent, or are found again if they do."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from line.net.storage import locks

_PR_SET_PDEATHSIG = 1
_NUMBER = ".pid"
_DYING_S = 5.0


def _die_with_parent() -> Callable[[], None] | None:
    if sys.platform != "linux":
        return None
    import ctypes

    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))


class Child:
    """A child process and its log. It has its own session, so Ctrl-C reaches only the parent."""

    def __init__(self, command: list[str], log: Path, feed: bytes = b"") -> None:
        self._log = log
        with log.open("wb") as output:
            locks.hand_down(output)
            self._process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                bufsize=0,
                start_new_session=True,
                preexec_fn=_die_with_parent(),
            )
        with suppress(OSError):
            Path(f"{log}{_NUMBER}").write_text(str(self._process.pid), "ascii")
        assert self._process.stdin is not None
        self._process.stdin.write(feed)
        self.pid = self._process.pid
        self.frozen = False

    @property
    def running(self) -> bool:
        return self._process.poll() is None

    @property
    def output(self) -> str:
        return self._log.read_text("utf-8", "replace")

    def freeze(self, frozen: bool) -> None:
        if sys.platform != "win32" and self.running:
            os.kill(self.pid, signal.SIGSTOP if frozen else signal.SIGCONT)
            self.frozen = frozen

    def kill(self) -> None:
        """Every child is built to be killed: what it must keep is already on disk."""
        self._process.kill()
        self._process.wait()
        assert self._process.stdin is not None
        self._process.stdin.close()


def end_orphans(folder: Path) -> int:
    """End the children of a dead parent that have their logs in `folder`, and say how many.

    Only Linux ends them itself. A number may have gone to another process since, so it is believed
    only while the log is still open.
    """
    ended = 0
    for noted in list(folder.glob(f"*{_NUMBER}")):
        log, number = noted.with_suffix(""), noted.read_text("ascii", "replace")
        if number.isdecimal() and int(number) > 1 and locks.is_inherited(log):
            with suppress(ProcessLookupError):
                if sys.platform == "win32":
                    os.kill(int(number), signal.SIGTERM)
                else:
                    os.killpg(int(number), signal.SIGKILL)
                ended += 1
            # Until it has let go of its port.
            give_up = time.monotonic() + _DYING_S
            while locks.is_inherited(log) and time.monotonic() < give_up:
                time.sleep(0.01)
            time.sleep(0.05)
    return ended
