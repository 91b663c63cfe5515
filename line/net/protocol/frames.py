"""Messages as bytes: a version, the msgpack payload, and a check that also covers the topic."""

import hmac
import zlib

import msgpack
import msgspec

from line.net.protocol.messages import Message

VERSION = 1
MOST_BYTES = 65_536
MOST_BYTES_TO_WATCHERS = 1_000_000
_ENCODER, _DECODER = msgspec.msgpack.Encoder(), msgspec.msgpack.Decoder(Message)


class Unreadable(Exception):
    """Its one argument is the counter under which the message is dropped."""


def _check(topic: str, payload: bytes, key: bytes) -> bytes:
    covered = topic.encode() + b"\0" + payload
    if key:
        return hmac.digest(key, covered, "sha256")
    return zlib.crc32(covered).to_bytes(4, "big")


def seal(topic: str, message: Message, key: bytes = b"") -> bytes:
    payload = _ENCODER.encode(message)
    return msgpack.packb([VERSION, payload, _check(topic, payload, key)])


def unseal(topic: str, data: bytes, key: bytes = b"", most: int = MOST_BYTES) -> Message:
    if len(data) > most:
        raise Unreadable("oversized")
    frame = _unpack(data)
    if not isinstance(frame, list) or not frame or type(frame[0]) is not int:
        raise Unreadable("malformed")
    if frame[0] != VERSION:
        raise Unreadable("unknown-version")
    if len(frame) != 3 or not isinstance(frame[1], bytes) or not isinstance(frame[2], bytes):
        raise Unreadable("malformed")
    if not hmac.compare_digest(frame[2], _check(topic, frame[1], key)):
        raise Unreadable("unauthentic" if key or len(frame[2]) > 4 else "corrupt")
    try:
        return _DECODER.decode(frame[1])
    except (msgspec.DecodeError, ValueError, OverflowError, RecursionError):
        raise Unreadable("malformed") from None


def _unpack(data: bytes) -> object:
    # unpackb bounds every declared length by the size of the data, which is bounded above.
    try:
        return msgpack.unpackb(data, max_ext_len=0)
    except (ValueError, TypeError, OverflowError, msgpack.UnpackException):
        raise Unreadable("malformed") from None
