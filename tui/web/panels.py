"""A panel's process, joined to a browser's WebSocket.

textual-serve starts it through asyncio, which Windows's selector loop cannot do, and waits for ever
for it to end. Here threads carry its pipes, and it is killed if it lingers.
"""

import asyncio
import os
import subprocess
import sys
import threading
from asyncio.subprocess import Process
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import IO, cast

from aiohttp import web
from textual_serve.app_service import AppService
from textual_serve.server import Server, to_int

from line.net.transport.link import first_of

_TO_QUIT_S = 2.0


def _reading(pipe: IO[bytes]) -> asyncio.StreamReader:
    loop, reader = asyncio.get_running_loop(), asyncio.StreamReader()

    def carry() -> None:
        # The loop may close first.
        with pipe, suppress(RuntimeError):
            while data := os.read(pipe.fileno(), 65_536):
                loop.call_soon_threadsafe(reader.feed_data, data)
            loop.call_soon_threadsafe(reader.feed_eof)

    threading.Thread(target=carry, name="panel's output", daemon=True).start()
    return reader


class _Piped:
    """As much of asyncio's Process, and of the writer of its input, as textual-serve uses."""

    def __init__(self, command: list[str], environment: dict[str, str]) -> None:
        pipe = subprocess.PIPE
        process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment)
        assert process.stdin and process.stdout and process.stderr
        self.stdout, self.stderr = _reading(process.stdout), _reading(process.stderr)
        self._process, self._input, self._writer = process, process.stdin, ThreadPoolExecutor(1)

    def write(self, data: bytes) -> None:
        self._writer.submit(self._input.write, data)

    async def drain(self) -> None:
        await asyncio.wrap_future(self._writer.submit(self._input.flush))

    async def wait(self) -> None:
        await asyncio.wrap_future(self._writer.submit(self._process.wait))

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        self._writer.submit(self._input.close)
        self._writer.shutdown(wait=False)


class _Panel(AppService):
    def __init__(self, server: Server, socket: web.WebSocketResponse, words: list[str]) -> None:
        super().__init__(
            "",
            write_bytes=socket.send_bytes,
            write_str=socket.send_str,
            close=self._leave,
            download_manager=server.download_manager,
        )
        self._words, self._left = words, asyncio.Event()
        self._piped: _Piped | None = None

    async def _leave(self) -> None:
        self._left.set()

    async def _open_app_process(self, width: int = 80, height: int = 24) -> Process:
        command = [sys.executable, "-P", "-m", "tui", *self._words]
        self._piped = _Piped(command, self._build_environment(width, height))
        self._process = cast(Process, self._piped)
        self._stdin = cast(asyncio.StreamWriter, self._piped)
        return self._process

    async def run(self) -> None:
        try:
            await super().run()
        finally:
            await self._leave()

    async def until_left(self) -> None:
        """Until its user quits it, or it has no more to show."""
        await self._left.wait()

    async def stop(self) -> None:
        if self._piped is None:
            return
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(_TO_QUIT_S):
                    await self.send_meta({"type": "quit"})
                    await self._piped.wait()
        finally:
            self._piped.kill()


class Panels(Server):
    async def show(self, request: web.Request, words: list[str]) -> web.WebSocketResponse:
        """Run blocktel with these words, until it ends or the browser leaves."""
        socket = web.WebSocketResponse(heartbeat=15)
        await socket.prepare(request)
        panel, asked = _Panel(self, socket, words), request.query
        try:
            await panel.start(
                to_int(asked.get("width", ""), 80), to_int(asked.get("height", ""), 24)
            )
            await first_of(self._listen(socket, panel), panel.until_left())
        finally:
            await panel.stop()
            await socket.close()
        return socket

    async def _listen(self, socket: web.WebSocketResponse, panel: _Panel) -> None:
        # A message that our page would not send ends the panel.
        with suppress(ValueError, LookupError, TypeError, AttributeError, AssertionError, OSError):
            await self._process_messages(socket, panel)
