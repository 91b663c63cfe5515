"""Finds a program that can be the embedded broker, and writes its configuration."""

import base64
import hashlib
import json
import os
import secrets
import shutil
import sys
import sysconfig
from dataclasses import dataclass
from pathlib import Path

from line.driver import NoAnswer
from line.net.transport.access import Access
from post.phrases import phrase

MOSQUITTO_SETTINGS = (
    # Pulses are 100 ms apart, so none may wait to share a packet with the next.
    "set_tcp_nodelay true",
    # A message is soon worthless. The posts and the line keep their own state.
    "persistence false",
    # The largest frame is 1,000,000 bytes, and a packet adds its topic.
    "max_packet_size 1048576",
    # Each status, and so each health check, is a new connection.
    "connection_messages false",
)
# Debian, Homebrew and the Windows installer put brokers here, often off a user's PATH.
_OFF_PATH = (
    [str(Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "mosquitto"))]
    if sys.platform == "win32"
    else ["/usr/local/sbin", "/usr/sbin", "/opt/homebrew/sbin"]
)
_HASH_ROUNDS = 1000


@dataclass(frozen=True)
class Launch:
    command: list[str]
    ready: str
    """What the program prints once it is listening."""
    files: tuple[Path, ...]
    """Needed only until then. They hold the password, or its hash."""


def prepare(access: Access, folder: Path) -> Launch:
    """Configures, in `folder`, a broker that listens where `access` says and wants its login."""
    own = [sysconfig.get_path("scripts"), str(Path(sys.executable).parent)]
    own.append(sysconfig.get_path("scripts", f"{os.name}_user"))
    for places in (own, [os.environ.get("PATH", "")], _OFF_PATH):
        for name, configure in (("nats-server", _nats), ("mosquitto", _mosquitto)):
            if program := shutil.which(name, path=os.pathsep.join(places)):
                return configure(program, access, folder)
    raise NoAnswer(
        phrase(
            "there is no broker to start: neither nats-server nor mosquitto is on PATH. Install "
            "one (apt install mosquitto, brew install mosquitto), or name a running one with "
            "--broker."
        )
    )


def _nats(program: str, access: Access, folder: Path) -> Launch:
    settings: dict[str, object] = {
        "server_name": "blocktel",
        "listen": "127.0.0.1:-1",
        "jetstream": {"store_dir": str(folder / "store")},
        "mqtt": {"host": access.host, "port": access.port},
    }
    if access.user:
        settings["authorization"] = {"user": access.user, "password": access.password}
    config = folder / "nats.conf"
    config.write_text(json.dumps(settings, ensure_ascii=False), "utf-8")
    return Launch([program, "-c", str(config)], "Server is ready", (config,))


def _mosquitto(program: str, access: Access, folder: Path) -> Launch:
    config, passwords = folder / "mosquitto.conf", folder / "passwords"
    # Given "::", it would shut IPv4 out. Given no address, it listens on all of both kinds.
    host = "" if access.host == "::" else access.host
    rows = [f"listener {access.port} {host}".strip(), *MOSQUITTO_SETTINGS, "log_dest stderr"]
    if sys.platform != "win32" and os.geteuid() == 0:
        # It would become another user, who cannot read the folder and does not die with us.
        rows.append("user root")
    passwords.touch(0o600)
    if access.user:
        passwords.write_text(f"{access.user}:{_hashed(access.password)}\n", "utf-8")
        rows += ["allow_anonymous false", f"password_file {passwords}"]
    else:
        rows.append("allow_anonymous true")
    config.write_text("\n".join([*rows, ""]), "utf-8", "surrogateescape")
    # Its line is "mosquitto version N running".
    return Launch([program, "-c", str(config)], " running\n", (config, passwords))


def _hashed(password: str) -> str:
    """As Mosquitto 2 stores it. mosquitto_passwd may be absent, and would show it in ps."""
    salt = secrets.token_bytes(12)
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, _HASH_ROUNDS)
    return "$".join(
        ["$7", str(_HASH_ROUNDS), *(base64.b64encode(part).decode() for part in (salt, digest))]
    )
