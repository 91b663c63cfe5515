"""The embedded broker: a NATS server in MQTT mode, or Mosquitto, as a child process."""

import errno
import socket
import sys
import time
from pathlib import Path

from line.causes import cause_of
from line.driver import NoAnswer
from line.net.processes.broker_programs import prepare
from line.net.processes.children import Child
from line.net.storage import scratch
from line.net.transport.access import Access
from post.phrases import phrase
from post.words import BadInput

_STARTING_S = 15.0


class PortInUse(BadInput):
    """Another program listens on the port that the broker was to have."""


def free_port(host: str, port: int = 0) -> int:
    """This port if it can be listened on; with 0, any that can."""
    try:
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            if sys.platform != "win32":
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind((host, port))
            return int(probe.getsockname()[1])
    except (OSError, UnicodeError, TypeError) as error:
        if getattr(error, "errno", 0) == errno.EADDRINUSE or getattr(error, "winerror", 0) == 10048:
            raise _in_use(port) from None
        raise BadInput(
            phrase(
                "cannot listen on {host} port {port}: {cause}. Use an address of this machine.",
                host=host,
                port=port,
                cause=cause_of(error, lower=True),
            )
        ) from None


def _in_use(port: int) -> PortInUse:
    return PortInUse(
        phrase(
            "port {port} is in use, perhaps by another line. Choose another with --port, or "
            "share that broker with --broker mqtt://127.0.0.1:{port}.",
            port=port,
        )
    )


class EmbeddedBroker:
    """Owns the broker's process and its temporary folder, from `start` until `stop`."""

    def __init__(self, access: Access) -> None:
        """It listens where `access` says, and asks for that user and password if there are any."""
        self.access = access
        self._child: Child | None = None
        self._folder: Path | None = None

    def start(self) -> None:
        access = self.access
        free_port(access.host, access.port)
        self._folder = folder = scratch.make("broker")
        try:
            launch = prepare(access, folder)
            child = self._child = Child(launch.command, folder / "log")
        except NoAnswer:
            self.stop()
            raise
        except OSError as error:
            self.stop()
            raise NoAnswer(
                phrase(
                    "the embedded broker did not start: {cause}. Try --broker.", cause=str(error)
                )
            ) from None
        give_up = time.monotonic() + _STARTING_S
        while launch.ready not in child.output:
            if not child.running or time.monotonic() > give_up:
                output = child.output.strip()
                self.stop()
                if "in use" in output:
                    raise _in_use(access.port)
                last = output.rpartition("\n")[2]
                raise NoAnswer(
                    phrase("the embedded broker did not start: {cause}. Try --broker.", cause=last)
                )
            time.sleep(0.005)
        # They hold the password, and a process that is killed leaves its folder behind.
        for file in launch.files:
            file.unlink()

    def stop(self) -> None:
        if self._child:
            self._child.kill()
        if self._folder:
            scratch.remove(self._folder)
        self._child = self._folder = None

    @property
    def running(self) -> bool:
        return self._child is not None and self._child.running

    def __enter__(self) -> "EmbeddedBroker":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
