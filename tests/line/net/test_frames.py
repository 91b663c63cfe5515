"""Whatever bytes arrive, nothing comes of them but a counted drop."""

import zlib

import msgpack
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from line.driver import LINE
from line.net.nodes.console import Console
from line.net.protocol.endpoint import Endpoint
from line.net.protocol.frames import MOST_BYTES, VERSION, seal
from line.net.protocol.messages import Hello, Message
from tests.line.net.wiretap import Wiretap

TOPIC = "blocktel/v1/x/line/in"
REASONS = {"oversized", "malformed", "unknown-version", "corrupt", "unauthentic"}
HEAD = {"sender": "client/1", "epoch": 1, "seq": 1, "stamp": 0, "to": 0, "echo": 0}

values = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-(2**63), 2**64 - 1)
    | st.floats()
    | st.text("aé/\n\0", max_size=4)
    | st.binary(max_size=4)
    | st.builds(msgpack.ExtType, st.integers(0, 127), st.binary(max_size=2)),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["type", "body", "", b"x", 1]), inner, max_size=3)
    ),
    max_leaves=5,
)


def framed(topic, payload, version=VERSION):
    """With a check that fits, so that the payload reaches the decoder."""
    check = zlib.crc32(topic.encode() + b"\0" + payload).to_bytes(4, "big")
    return msgpack.packb([version, payload, check])


def greeting(topic, version=VERSION, **fields):
    return framed(topic, msgpack.packb({**HEAD, "body": {"type": "hello"}, **fields}), version)


def test_a_frame_made_by_hand_is_read():
    opened = Endpoint("x", "line", 1).open(TOPIC, greeting(TOPIC))
    assert opened == Message(**HEAD, body=Hello())


BAD = {
    "empty": (lambda _: b"", "malformed"),
    "json": (lambda _: b'{"announce": 1}', "malformed"),
    "cut short": (lambda topic: greeting(topic)[:-1], "malformed"),
    "trailing bytes": (lambda topic: greeting(topic) + b"\0", "malformed"),
    "a huge declared length": (lambda topic: framed(topic, b"\xdd\xff\xff\xff\xff"), "malformed"),
    "deep nesting": (lambda topic: framed(topic, b"\x91" * 50_000), "malformed"),
    "not utf-8": (lambda topic: framed(topic, b"\xa1\xff"), "malformed"),
    "an unknown body": (lambda topic: greeting(topic, body={"type": "release"}), "malformed"),
    "a wildcard sender": (lambda topic: greeting(topic, sender="client/#"), "malformed"),
    "a negative number": (lambda topic: greeting(topic, seq=-1), "malformed"),
    "oversized": (lambda topic: greeting(topic, padding="x" * MOST_BYTES), "oversized"),
    "a later version": (lambda topic: greeting(topic, VERSION + 1), "unknown-version"),
    "a later frame": (lambda _: msgpack.packb([VERSION + 1, {}]), "unknown-version"),
}


@pytest.mark.parametrize("case", BAD)
async def test_a_bad_message_is_counted_by_its_reason_and_the_line_works_on(case):
    make, reason = BAD[case]
    line = Wiretap()
    topics = map(line.topic, ("line/in", "post/a/out", "post/b/in"))
    await line.publish(((topic, make(topic)) for topic in topics), "A announce 1")
    assert (line.sim.dropped(LINE), line.sim.dropped("B")) == ({reason: 2}, {reason: 1})
    await line.do("expect B announced 1 blue")


@settings(max_examples=200)
@given(st.binary(max_size=40) | values.map(msgpack.packb), st.booleans(), st.booleans())
def test_any_bytes_give_one_counted_drop(data, checked, keyed):
    endpoint = Endpoint("x", "line", 1, b"key" if keyed else b"")
    assert endpoint.open(TOPIC, framed(TOPIC, data) if checked else data) is None
    assert endpoint.dropped.total() == 1
    assert set(endpoint.dropped) <= REASONS


def places(tree):
    """Every container and key within."""
    for key in tree if isinstance(tree, dict) else range(len(tree)):
        yield tree, key
        if isinstance(tree[key], dict | list):
            yield from places(tree[key])


async def test_a_true_message_with_any_part_replaced_is_read_whole_or_counted():
    line = Wiretap()
    console = Console(Endpoint(line.plan.slug, "client/1", 1), ["line", "post/b"], 0)
    await line.do("train 1 from A", "A announce 1", "fault B process restarted")
    console.advance(0)
    await line.publish(console.endpoint.outbox, "wait 0.1s")
    payloads = {}
    for topic, data in line.recording:
        payload = msgpack.unpackb(data)[1]
        payloads[msgpack.unpackb(payload)["body"]["type"], topic] = payload
    assert {kind for kind, _ in payloads} >= {"beat", "offer", "scene", "current", "welcome"}

    @settings(max_examples=300)
    @given(st.sampled_from(list(payloads.values())), st.integers(0, 1000), values)
    def check(payload, place, value):
        tree, endpoint = msgpack.unpackb(payload), Endpoint("x", "line", 1)
        parts = list(places(tree))
        holder, key = parts[place % len(parts)]
        holder[key] = value
        message = endpoint.open(TOPIC, framed(TOPIC, msgpack.packb(tree)))
        assert endpoint.dropped == ({} if message else {"malformed": 1})
        assert message is None or endpoint.open(TOPIC, seal(TOPIC, message))

    check()


@pytest.mark.parametrize("sender", ["post/a", "post/nowhere", "line", "keeper"])
async def test_only_a_client_is_answered(sender):
    line, topic = Wiretap(), Wiretap().topic("line/in")
    await line.publish([(topic, greeting(topic, sender=sender))], "wait 1s")
    assert line.dropped() == {"unexpected": 1}
    assert not any(b"welcome" in data for _, data in line.recording)
