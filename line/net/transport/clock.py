"""The clock by which every process stamps its messages and sets its timers."""

import sys
import time

# `time.monotonic` stands still during a suspend on Linux and macOS, so a process that woke would
# take an old message for a new one. On Windows it counts sleep.
_COUNTS_SLEEP = {"linux": "CLOCK_BOOTTIME", "darwin": "CLOCK_MONOTONIC"}
_CLOCK: int | None = getattr(time, _COUNTS_SLEEP.get(sys.platform, ""), None)


def now_ms() -> int:
    """Milliseconds from any origin. It never goes back, and runs on while the machine sleeps."""
    nanoseconds = time.monotonic_ns() if _CLOCK is None else time.clock_gettime_ns(_CLOCK)
    return nanoseconds // 1_000_000
