"""Running an asyncio program to its end, on any system and on any signal."""

import asyncio
import signal
import sys
from collections.abc import AsyncIterator, Callable, Coroutine
from contextlib import asynccontextmanager
from typing import Any, TypeVar, TypeVarTuple

T = TypeVar("T")
Ts = TypeVarTuple("Ts")

GRACE_S = 8.0
"""How long a process that must end has to tidy up. Docker gives it 10 s."""
_ENDING: tuple[int, ...] = ()
if sys.platform != "win32":
    _ENDING = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def end_soon(*_: object) -> None:
    """Have the system end this process if it has not ended by itself, however it is stuck."""
    if sys.platform != "win32" and not signal.getitimer(signal.ITIMER_REAL)[0]:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, GRACE_S)


def ignores_hangups() -> bool:
    """As under nohup."""
    return sys.platform != "win32" and signal.getsignal(signal.SIGHUP) is signal.SIG_IGN


class _Loop(asyncio.SelectorEventLoop):
    """Holds every handler to the same rules, since Textual's web driver sets its own."""

    def add_signal_handler(self, sig: int, callback: Callable[[*Ts], object], *args: *Ts) -> None:
        if signal.getsignal(sig) is not signal.SIG_IGN:
            super().add_signal_handler(sig, callback, *args)
            if sig in _ENDING:
                # The loop still hears of it, through its wakeup socket. This runs even while the
                # loop is blocked, as by a terminal that takes no output.
                signal.signal(sig, end_soon)


def run(main: Coroutine[Any, Any, T]) -> T:
    """A request to terminate, or a terminal that closes, is taken as Ctrl-C.

    A signal that the process was started to ignore stays ignored.
    """

    async def guarded() -> T:
        task = asyncio.current_task()
        assert task is not None
        for number in _ENDING:
            asyncio.get_running_loop().add_signal_handler(number, task.cancel)
        return await main

    with asyncio.Runner(loop_factory=_Loop) as runner:
        try:
            return runner.run(guarded())
        except asyncio.CancelledError:
            raise KeyboardInterrupt from None


@asynccontextmanager
async def alongside(job: Coroutine[Any, Any, object]) -> AsyncIterator[None]:
    """Run `job` while the block lasts. If it fails, the block ends with its error, in no group."""
    from line.net.transport.link import stop

    host, task = asyncio.current_task(), asyncio.create_task(job)
    assert host is not None
    failures: list[BaseException] = []
    within = True

    def ended(_: object) -> None:
        if within and not task.cancelled() and (error := task.exception()):
            failures.append(error)
            host.cancel()

    task.add_done_callback(ended)
    try:
        yield
    finally:
        within = False
        await stop(task)
        if failures:
            host.uncancel()
            raise failures[0] from None
