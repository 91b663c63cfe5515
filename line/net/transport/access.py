"""Where the broker is, and the secrets that it and the line ask for."""

import os
import re
import secrets
import socket
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from line.causes import cause_of
from post.phrases import Phrase, phrase
from post.words import BadInput

USUAL_PORT = 1883
_EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}
_FORM = phrase("Write it as mqtt://[user:password@]host:port, or with mqtts:// for TLS.")
_ESCAPED = phrase(
    "{form} In a user name or password, write / as %2F, ? as %3F, # as %23, [ as %5B and ] as %5D.",
    form=_FORM,
)
_LONGEST_LOGIN = 65_535


@dataclass(frozen=True)
class Access:
    """All that a process needs to reach the broker. `str()` gives its address with no secret."""

    host: str = "127.0.0.1"
    port: int = USUAL_PORT
    user: str = ""
    password: str = field(default="", repr=False)
    tls: bool = False
    ca_file: str = ""
    """Certificates to trust in place of the system's."""
    key: str = field(default="", repr=False)
    """Authenticates every message of the line."""

    def __str__(self) -> str:
        return self.url(secret=False)

    @property
    def has_secret(self) -> bool:
        return bool(self.user or self.password or self.key)

    def seen_locally(self) -> "Access":
        return replace(self, host=_EVERYWHERE.get(self.host, self.host))

    def seen_remotely(self) -> "Access":
        return replace(self, host=socket.gethostname()) if self.host in _EVERYWHERE else self

    def url(self, *, secret: bool) -> str:
        host = f"[{self.host}]" if ":" in self.host else self.host
        login = ""
        if secret and self.user:
            login = f"{quote(self.user, safe='')}:{quote(self.password, safe='')}@"
        return f"{'mqtts' if self.tls else 'mqtt'}://{login}{host}:{self.port}"


def names_a_broker(broker: str | None) -> bool:
    """If not, the embedded broker is wanted."""
    return bool(broker or os.environ.get("BLOCKTEL_BROKER"))


def read_access(
    broker: str | None = None, key: str | None = None, ca_file: str | None = None
) -> Access:
    """From arguments, or else BLOCKTEL_BROKER, BLOCKTEL_KEY and BLOCKTEL_CA_FILE."""
    named = broker or os.environ.get("BLOCKTEL_BROKER")
    access = read_address(named.strip()) if named else Access()
    if ca_file and not access.tls:
        raise BadInput(
            phrase("--ca-file checks nothing without TLS. Begin the address with mqtts://.")
        )
    if named and not access.tls:
        _refuse_an_idle_authority(phrase("Begin the address with mqtts://"))
    if access.tls:
        ca_file = ca_file or os.environ.get("BLOCKTEL_CA_FILE")
    return replace(
        access,
        ca_file=_text(
            ca_file or "", phrase("the name of the authority's file"), phrase("Rename the file.")
        ),
        key=_text(
            key or os.environ.get("BLOCKTEL_KEY", ""),
            phrase("the key"),
            phrase("Choose one of letters and digits, such as openssl rand -hex 16 prints."),
        ),
    )


def read_address(address: str) -> Access:
    # The address may hold a password, so no error repeats it.
    address = address if re.match(r"[^:/@]*://", address) else f"mqtt://{address}"
    login = address.partition("://")[2].rpartition("@")[0]
    mend = _ESCAPED if set(login) & set("/?#[]") else _FORM
    try:
        url = urlsplit(address)
        host, port = url.hostname, url.port
        (host or "").encode("idna")
    except ValueError:
        raise BadInput(
            phrase("the broker's host or port cannot be read. {mend}", mend=mend)
        ) from None
    if url.scheme not in ("mqtt", "mqtts"):
        raise BadInput(
            phrase("the broker's address must begin mqtt:// or mqtts://. {mend}", mend=mend)
        )
    if not host or port == 0 or url.path.strip("/") or url.query or url.fragment:
        raise BadInput(
            phrase("the broker's address needs a host and a port, and no more. {mend}", mend=mend)
        )
    tls = url.scheme == "mqtts"
    user, password = (
        _login(url.username, phrase("the broker's user name")),
        _login(url.password, phrase("the broker's password")),
    )
    return Access(host, port or (8883 if tls else USUAL_PORT), user, password, tls)


def _login(written: str | None, what: Phrase) -> str:
    text = unquote(written or "", errors="surrogateescape")
    _text(text, what, phrase("Write it in UTF-8, with any % as %25."))
    if len(text.encode()) > _LONGEST_LOGIN:
        raise BadInput(
            phrase(
                "{what} is too long. MQTT allows {most} bytes.",
                what=what,
                most=f"{_LONGEST_LOGIN:,}",
            )
        )
    return text


def _text(text: str, what: Phrase, mend: Phrase) -> str:
    """Arguments and the environment can hold any bytes, which other machines would misread."""
    try:
        text.encode()
    except UnicodeEncodeError:
        raise BadInput(phrase("{what} is not UTF-8 text. {mend}", what=what, mend=mend)) from None
    return text


def _refuse_an_idle_authority(mend: Phrase) -> None:
    """Whoever has set it believes that the connection is encrypted."""
    if os.environ.get("BLOCKTEL_CA_FILE"):
        raise BadInput(
            phrase(
                "BLOCKTEL_CA_FILE is set, but mqtt:// is not encrypted. {mend}, or unset it.",
                mend=mend,
            )
        )


def listening(address: str, access: Access, password_file: Path) -> Access:
    """Access to an embedded broker that other machines can reach: never without a password.

    The password is kept, so that posts come back by themselves when the line is restarted.
    """
    _refuse_an_idle_authority(phrase("In place of --listen, give --broker an mqtts:// address"))
    try:
        url = urlsplit(
            f"//[{address}]" if address.count(":") > 1 and "[" not in address else f"//{address}"
        )
        host, port = url.hostname, url.port
    except ValueError:
        host = None
    if not host:
        raise BadInput(
            phrase(
                '"{address}" is no address to listen on. Write it as HOST or HOST:PORT.',
                address=address,
            )
        )
    try:
        password = (
            password_file.read_text("ascii", "ignore").strip() if password_file.exists() else ""
        )
        if not password.isalnum():
            password = secrets.token_hex(12)
            password_file.parent.mkdir(parents=True, exist_ok=True)
            password_file.touch(mode=0o600)
            password_file.write_text(password, "ascii")
    except OSError as error:
        raise BadInput(
            phrase(
                "{path}: {cause}. Choose another --state-dir.",
                path=str(password_file),
                cause=cause_of(error),
            )
        ) from None
    return replace(access, host=host, port=port or access.port, user="blocktel", password=password)
