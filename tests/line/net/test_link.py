"""The link against a broker that is lost in every way, is slow, or refuses it."""

import asyncio
import gc
import socket
import struct
from contextlib import asynccontextmanager, suppress

import pytest

from line.api import launch
from line.driver import NoAnswer
from line.net.nodes.node import Node
from line.net.protocol.endpoint import Endpoint
from line.net.transport.access import Access, read_access
from line.net.transport.discovery import find_plan
from line.net.transport.link import linked, stop
from post.relay.rack import NEVER_DUE
from tests.processes import THREE_POSTS

CONNECT, PUBLISH, SUBSCRIBE, UNSUBSCRIBE, PING = 1, 3, 8, 10, 12
OWN = "blocktel/v1/test/a"


class Proactor(asyncio.SelectorEventLoop):
    """Imitates Windows's default loop, which cannot watch a socket that it does not own."""

    def _lacking(self, *_):
        raise NotImplementedError

    add_reader = add_writer = remove_reader = remove_writer = add_signal_handler = _lacking


on_each_loop = pytest.mark.parametrize("loop", [asyncio.SelectorEventLoop, Proactor])


class Listener(Node):
    subscriptions = (OWN,)
    deadline = NEVER_DUE

    def __init__(self):
        super().__init__(Endpoint("test", "client/1", 1), 0)
        self.heard = []

    def receive(self, topic, data, now):
        self.heard.append(data)

    def advance(self, now):
        pass


class Broker:
    """Answers, but routes nothing. `instead` holds what to do, once, on a kind of packet."""

    def __init__(self):
        self.instead, self.allows = {}, lambda topic: True
        self.clients, self.topics, self.published = [], set(), []

    async def serve(self, reader, writer):
        self.clients.append(writer)
        with suppress(asyncio.IncompleteReadError, OSError):
            while True:
                kind, size = await reader.readexactly(2)
                if size > 127:
                    size += 128 * ((await reader.readexactly(1))[0] - 1)
                body = await reader.readexactly(size)
                if act := self.instead.pop(kind >> 4, None):
                    act(writer)
                else:
                    writer.write(self.answer(kind >> 4, body))
        writer.close()
        # A reset that nobody collects would be printed, as if it were the link's.
        with suppress(OSError):
            await writer.wait_closed()
        self.clients.remove(writer)

    def answer(self, kind, body):
        if kind == CONNECT:
            return b"\x20\2\0\0"
        if kind == PING:
            return b"\xd0\0"
        if kind == PUBLISH:
            self.published.append(body[2 + body[1] :])
        if kind not in (SUBSCRIBE, UNSUBSCRIBE):
            return b""
        topics, rest = [], body[2:]
        while rest:
            topics.append(rest[2 : 2 + rest[1]].decode())
            rest = rest[2 + rest[1] + (kind == SUBSCRIBE) :]
        if kind == UNSUBSCRIBE:
            self.topics -= set(topics)
            return b"\xb0\2" + body[:2]
        self.topics |= set(filter(self.allows, topics))
        codes = [0 if self.allows(topic) else 0x80 for topic in topics]
        return bytes([0x90, 2 + len(codes), *body[:2], *codes])


@asynccontextmanager
async def scripted():
    broker = Broker()
    async with await asyncio.start_server(broker.serve, "127.0.0.1", 0) as server:
        broker.access = Access(port=server.sockets[0].getsockname()[1])
        try:
            yield broker
            await until(lambda: not broker.clients)
        finally:
            for client in broker.clients:
                client.close()


async def until(condition):
    for _ in range(2000):
        if condition():
            return
        await asyncio.sleep(0.005)
    pytest.fail("it never came")


def quietly(loop, main):
    """Run it, and fail on whatever asyncio would have printed."""
    printed = []
    with asyncio.Runner(loop_factory=loop) as runner:
        runner.get_loop().set_exception_handler(lambda _, context: printed.append(context))
        runner.run(main)
    gc.collect()
    assert not printed


def close(writer):
    writer.close()


def reset(writer):
    linger = struct.pack("ii", 1, 0)
    writer.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, linger)
    writer.transport.abort()


def babble(writer):
    writer.write(b"\x30\3\0\1\xff" + b"\xf0\0")


def ignore(writer):
    pass


@on_each_loop
def test_a_broker_lost_at_any_step_in_any_way_prints_nothing_and_leaves_no_socket(loop):
    async def lose(step, way):
        async with scripted() as broker, linked(node := Listener(), broker.access) as running:
            broker.instead[step], link = way, running.link
            if step == PUBLISH:
                await running.reach_broker(10)
                node.endpoint.outbox += [(OWN, b"x")] * 20
                link.poke()
            assert await running.until(lambda: link.connections > (step == PUBLISH), 10)
            await until(lambda: len(broker.clients) == 1)

    async def main():
        steps, ways = (CONNECT, SUBSCRIBE, PUBLISH), (close, reset, babble)
        await asyncio.gather(*(lose(step, way) for step in steps for way in ways))

    quietly(loop, main())


@on_each_loop
def test_a_process_that_wakes_to_a_closed_connection_with_something_to_say_prints_nothing(loop):
    async def main():
        async with scripted() as broker, linked(node := Listener(), broker.access) as running:
            await running.reach_broker(10)
            node.endpoint.outbox.append((OWN, b"before"))
            running.link.poke()
            await until(lambda: broker.published)
            # Both in one turn of the loop, as after a pause.
            node.endpoint.outbox.append((OWN, b"after"))
            running.link.poke()
            broker.clients[0].get_extra_info("socket").shutdown(socket.SHUT_RDWR)
            assert await running.until(lambda: running.link.connections == 2, 10)

    quietly(loop, main())


@on_each_loop
@pytest.mark.parametrize("step", [CONNECT, SUBSCRIBE])
def test_a_link_that_is_stopped_while_it_waits_for_an_answer_closes_its_socket(loop, step):
    async def main():
        async with scripted() as broker:
            broker.instead[step] = ignore
            async with linked(Listener(), broker.access):
                await until(lambda: not broker.instead)
                assert broker.clients

    quietly(loop, main())


@pytest.mark.parametrize("step", [CONNECT, SUBSCRIBE, PING])
def test_a_broker_that_falls_silent_is_given_up_and_tried_again(step, monkeypatch):
    monkeypatch.setattr("line.net.transport.connection.PATIENCE_S", 1)

    async def main():
        async with scripted() as broker, linked(Listener(), broker.access) as running:
            broker.instead[step] = ignore
            assert await running.until(lambda: running.link.connections > (step == PING), 20)

    quietly(asyncio.SelectorEventLoop, main())


async def test_an_answer_that_is_held_up_for_seconds_still_counts():
    async with scripted() as broker, linked(Listener(), broker.access) as running:
        later, accepted = asyncio.get_running_loop().call_later, broker.answer(CONNECT, b"")
        broker.instead[CONNECT] = lambda writer: later(3.3, writer.write, accepted)
        await until(lambda: broker.clients)
        (first,) = broker.clients
        await running.reach_broker(20)
        assert broker.clients == [first]


async def test_a_batch_leaves_in_a_few_turns_of_the_loop_however_long_it_is():
    async with scripted() as broker:
        async with linked(node := Listener(), broker.access) as running:
            await running.reach_broker(10)
            batch = [b"%d" % number for number in range(200)]
            node.endpoint.outbox += [(OWN, data) for data in batch]
            running.link.poke()
            for _ in range(5):
                await asyncio.sleep(0)
        await until(lambda: not broker.clients)
        assert broker.published == batch


@on_each_loop
def test_more_than_the_socket_holds_goes_whole_and_in_order(loop, mosquitto):
    async def main():
        async with linked(node := Listener(), read_access(mosquitto.url)) as running:
            await running.reach_broker(10)
            batch = [bytes([number]) * 900_000 for number in range(12)]
            node.endpoint.outbox += [(OWN, data) for data in batch]
            running.link.poke()
            assert await running.until(lambda: len(node.heard) == len(batch), 20)
            assert node.heard == batch

    quietly(loop, main())


def test_a_script_works_a_live_line_on_the_default_loop_of_windows():
    async def main():
        async with launch(THREE_POSTS) as line:
            await line.do("A announce 1", "fault broker restarted")
            assert line.holds("B announced 1 blue")

    quietly(Proactor, main())


@pytest.mark.parametrize(("name", "mend"), [("mine", "v1/mine/#"), (None, "with --line")])
async def test_a_refused_subscription_is_told(name, mend):
    async with scripted() as broker:
        broker.allows = lambda topic: topic.endswith("/in")
        with pytest.raises(NoAnswer, match=f"refused a subscription to .*/line/view.*{mend}"):
            await find_plan(broker.access, name, 2)


async def test_a_subscription_refused_on_reconnecting_counts_as_no_broker_until_it_is_allowed():
    async with scripted() as broker, linked(Listener(), broker.access) as running:
        link = running.link
        await running.reach_broker(10)
        broker.allows = lambda topic: False
        broker.clients[0].close()
        assert await running.until(lambda: "refused a subscription" in str(link.problem), 10)
        assert not link.connected
        broker.allows = lambda topic: True
        await running.reach_broker(10)


async def test_a_post_that_may_hear_only_its_own_line_goes_on_listening_for_it():
    async with scripted() as broker:
        broker.allows = lambda topic: topic.startswith("blocktel/v1/mine/")
        with pytest.raises(NoAnswer, match='no line called "mine"'):
            await find_plan(broker.access, "mine", 1.5)
        assert "blocktel/v1/mine/line/view" in broker.topics


async def test_tasks_are_seen_to_their_end_even_if_whoever_stops_them_is_cancelled():
    leaving, may_end = asyncio.Event(), asyncio.Event()

    async def slow_to_end():
        while not may_end.is_set():
            try:
                await may_end.wait()
            except asyncio.CancelledError:
                leaving.set()

    task = asyncio.create_task(slow_to_end())
    stopping = asyncio.create_task(stop(task))
    await leaving.wait()
    stopping.cancel()
    leaving.clear()
    await asyncio.wait(
        [stopping, asyncio.create_task(leaving.wait())], return_when="FIRST_COMPLETED"
    )
    ended_early = stopping.done()
    may_end.set()
    leaving.set()
    await asyncio.wait([stopping, task])
    assert (ended_early, stopping.cancelled()) == (False, True)
