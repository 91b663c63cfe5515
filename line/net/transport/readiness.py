"""Calls back when a socket is ready, on an event loop that can watch sockets or one that cannot."""

import asyncio
import select
import socket
import threading
from collections.abc import Callable
from contextlib import suppress

_LOOK_AGAIN_S = 0.1


class LoopWatch:
    def __init__(self, sock: socket.socket, ready: Callable[[], None]) -> None:
        self._loop, self._number, self._ready = asyncio.get_running_loop(), sock.fileno(), ready
        self._writing = False
        self._loop.add_reader(self._number, ready)

    def set_writing(self, writing: bool) -> None:
        """Whether room to write counts as ready, as something to read always does."""
        if writing and not self._writing:
            self._loop.add_writer(self._number, self._ready)
        elif self._writing and not writing:
            self._loop.remove_writer(self._number)
        self._writing = writing

    def stop(self) -> None:
        """Call this before the socket is closed, since its number may then go to another."""
        self.set_writing(False)
        self._loop.remove_reader(self._number)


class ThreadWatch:
    """The same for Windows's default loop. The thread only waits: `ready` runs in the loop."""

    def __init__(self, sock: socket.socket, ready: Callable[[], None]) -> None:
        self._loop, self._socket, self._ready = asyncio.get_running_loop(), sock, ready
        self._writing = self._stopped = False
        self._served = threading.Semaphore(0)
        threading.Thread(target=self._watch, name="socket watch", daemon=True).start()

    def set_writing(self, writing: bool) -> None:
        self._writing = writing

    def stop(self) -> None:
        self._stopped = True
        self._served.release()

    def _watch(self) -> None:
        one = [self._socket]
        # The socket, or the loop, may be closed at any moment.
        with suppress(OSError, ValueError, RuntimeError):
            while not self._stopped:
                if any(select.select(one, one if self._writing else [], [], _LOOK_AGAIN_S)):
                    self._loop.call_soon_threadsafe(self._serve)
                    self._served.acquire()

    def _serve(self) -> None:
        if not self._stopped:
            self._ready()
        self._served.release()


Watch = LoopWatch | ThreadWatch


def watch(sock: socket.socket, ready: Callable[[], None]) -> Watch:
    try:
        return LoopWatch(sock, ready)
    except NotImplementedError:
        return ThreadWatch(sock, ready)
