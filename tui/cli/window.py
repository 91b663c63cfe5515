"""Runs a Textual application for as long as its terminal, or its `serve`, is there."""

import asyncio
import os
import select
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, TextIO, TypeVar

from line.net.processes.running import alongside, end_soon

if TYPE_CHECKING:
    from textual.app import App
    from textual.driver import Driver

T = TypeVar("T")

_LOOK_S = 0.25


def in_a_browser() -> bool:
    return "web_driver" in os.environ.get("TEXTUAL_DRIVER", "")


def is_gone() -> bool:
    """No signal need say so: `serve` may have been killed, or the hangup ignored."""
    if not in_a_browser():
        return not os.isatty(0)
    if sys.platform == "win32":
        return False
    pipe = select.poll()
    pipe.register(0, select.POLLHUP)
    return bool(pipe.poll(0))


async def show(app: "App[T]", *, outlive: bool = False) -> T | None:
    """The process is to end with its terminal, unless it is to `outlive` it."""

    async def close_when_gone() -> None:
        while not is_gone():  # noqa: ASYNC110
            await asyncio.sleep(_LOOK_S)
        if not outlive:
            end_soon()
        _silence()
        app.exit()

    if in_a_browser():
        app.driver_class = _unfailing_web_driver()
    try:
        with _unfailing_screen():
            async with alongside(close_when_gone()):
                return await app.run_async()
    finally:
        if is_gone():
            _silence()


def _silence() -> None:
    nowhere = os.open(os.devnull, os.O_WRONLY)
    for output in (1, 2):
        os.dup2(nowhere, output)
    os.close(nowhere)


def _unfailing_web_driver() -> type["Driver"]:
    """An error in the middle of drawing can leave Textual unable to close its screens."""
    from textual.drivers.web_driver import WebDriver

    class Unfailing(WebDriver):
        def write(self, data: str) -> None:
            with suppress(OSError):
                super().write(data)

        def write_meta(self, data: dict[str, object]) -> None:
            with suppress(OSError):
                super().write_meta(data)

    return Unfailing


class _Unfailing:
    """A text stream that drops what cannot be written."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with suppress(OSError):
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def _unfailing_screen() -> Iterator[None]:
    """Textual draws from a thread that dies of an error, and then waits for ever on its queue."""
    name = "__stdout__" if sys.platform == "win32" else "__stderr__"
    stream = getattr(sys, name)
    setattr(sys, name, _Unfailing(stream))
    try:
        yield
    finally:
        setattr(sys, name, stream)
