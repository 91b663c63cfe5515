"""Finds the processes that tests have left, by a mark in their environment. On Linux only."""

import os
import secrets
import signal
import time
from contextlib import suppress
from pathlib import Path

_MARK = "STARTED_BY_TEST_RUN"
_TEST = "PYTEST_CURRENT_TEST="
_ENDING_S = 5
# These serve the test process itself, and end with it.
_OUR_OWN = ("multiprocessing.resource_tracker", "multiprocessing.forkserver")


def mark_children():
    """It is handed down to every descendant, even one that has lost its parent."""
    os.environ[_MARK] = secrets.token_hex(8)
    return f"{_MARK}={os.environ[_MARK]}"


def end_those_left(mark):
    """Kills them, and describes each with the test that started it."""
    give_up = time.monotonic() + _ENDING_S
    while (left := _marked(mark)) and time.monotonic() < give_up:
        time.sleep(0.05)
    for pid in left:
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    return [f"  {pid}: {words}" for pid, words in left.items()]


def _marked(mark):
    found = {}
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            environment = (process / "environ").read_text(errors="replace").split("\0")
            if mark not in environment:
                continue
            command = (process / "cmdline").read_text(errors="replace").replace("\0", " ").strip()
            test = next((each for each in environment if each.startswith(_TEST)), "a test")
            if not any(own in command for own in _OUR_OWN):
                found[int(process.name)] = f"{command}, from {test.removeprefix(_TEST)}"
    return found
