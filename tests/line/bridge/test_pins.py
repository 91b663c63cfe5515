"""One post on gpiozero's mock pins, with the line and the posts as real processes."""

import asyncio

import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory

from line.bridge.mapfile import bind, read_map
from line.bridge.pins import open_pins
from line.bridge.running import RunningBridge
from line.drill.drill import read_steps
from line.drill.runner import Runner
from line.net.live import watch_line
from line.net.processes.running import alongside
from line.net.transport.access import read_access
from line.plan.reader import load_plan
from post.words import BadInput
from tests.processes import THREE_POSTS

ANNOUNCE, RELEASE, LEVER, TRACK, BLUE, BELL, RED, GREEN, ASTRAY = 17, 27, 22, 5, 23, 24, 25, 6, 12
MAP = """
clear_ms = 100
[pin]
17 = "B announce 1"
27 = "B release 1"
22 = "B lever 1"
5 = "B detect 1"
23 = "B announced 1 blue"
24 = "B bell ringing"
25 = { output = "B signal 1 closed", invert = true }
6 = "B signal 1 open"
12 = "out-of-step"
"""


@pytest.fixture
def pins(monkeypatch):
    monkeypatch.setattr(Device, "pin_factory", factory := MockFactory())
    yield factory.pin
    factory.close()


@pytest.fixture
def posts(blocktel):
    blocktel.line("--trains", "real")
    return blocktel.posts("A", "B", "C")


async def test_a_post_on_pins_passes_a_model_train(blocktel, posts, pins):
    plan, access, said = load_plan(THREE_POSTS), read_access(blocktel.broker), []

    async def until(condition):
        async with asyncio.timeout(20):
            while not condition():  # noqa: ASYNC110
                await asyncio.sleep(0.02)

    async def do(*statements):
        for step in read_steps(plan, statements, statements):
            await Runner(line).carry_out(step)

    async def touch(pin):
        for _ in range(5):
            pins(pin).drive_low()
            pins(pin).drive_high()
        await asyncio.sleep(0.3)

    async with watch_line(plan, access) as line:
        await line.wait_until_manned()
        bridge = RunningBridge(bind(read_map(MAP), plan), line, access, said.append)
        async with alongside(bridge.run()):
            # B rests with its signal open, and the real lever starts back.
            await until(lambda: said and pins(ASTRAY).state and pins(GREEN).state)
            pins(LEVER).drive_low()
            await until(lambda: not pins(ASTRAY).state)

            await do("train 5 from A", "A open 1", "A detect 1 on", "A detect 1 off")
            await do("A close 1", "A announce 1")
            await until(lambda: pins(BLUE).state and pins(BELL).state)
            await touch(TRACK)
            await do("wait until train 5 past B")
            assert pins(RED).state  # It is inverted, so this is dark.
            pins(LEVER).drive_high()
            await until(lambda: not pins(GREEN).state and not pins(RED).state)
            await touch(ANNOUNCE)
            await do("wait until C announced 1 blue")
            await touch(RELEASE)
            await do("wait until A section 1 white", "expect safe")
            assert [sent.code for sent in line.post("B").sent] == ["314", "241"]
            await until(lambda: not pins(BLUE).state)

            pins(LEVER).drive_low()
            await until(lambda: pins(ASTRAY).state)
            await do("expect B lever 1 normal", "C open 1", "C detect 1 on", "C detect 1 off")
            await do("C close 1", "C release 1", "wait until B section 1 white")
            assert not pins(GREEN).state
            pins(LEVER).drive_high()
            await until(lambda: not pins(ASTRAY).state)
            pins(LEVER).drive_low()
            await until(lambda: pins(GREEN).state)

            posts[1].process.kill()
            await until(lambda: not pins(GREEN).state and not pins(RED).state)


@pytest.mark.parametrize("entries", ['99 = "safe"', '4 = "safe"\nGPIO4 = "A hush"'])
async def test_a_pin_that_cannot_be_used_is_named(pins, entries):
    wiring = bind(read_map(f"[pin]\n{entries}"), load_plan(THREE_POSTS))
    with (
        pytest.raises(BadInput, match=r"\[pin\] (99|GPIO4): this pin cannot be used"),
        open_pins(wiring, print),
    ):
        pass
