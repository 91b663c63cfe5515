"""A recording published again on a real broker."""

import asyncio
from contextlib import AsyncExitStack

import aiomqtt
import pytest

from line.drill.drill import read_steps
from line.drill.runner import Runner
from line.net.live import watch_line
from line.net.processes.line_process import line_process
from line.net.processes.post_process import post_process
from line.net.transport.access import read_access
from line.net.transport.link import stop
from tests.line.helpers import make_plan
from tests.line.net.wiretap import is_current


@pytest.mark.parametrize("retain", [False, True])
async def test_a_recording_published_again_changes_nothing(mosquitto, tmp_path, retain):
    plan, access, recording = make_plan(0, 4), read_access(mosquitto.url), []

    async def record():
        async for message in stranger.messages:
            recording.append((message.topic.value, message.payload))

    async def do(*texts):
        await Runner(live).run(read_steps(plan, list(texts), list(texts)))

    async with AsyncExitStack() as stack:
        start = stack.enter_async_context
        stranger = await start(aiomqtt.Client(access.host, access.port))
        await stranger.subscribe("#")
        recorder = asyncio.create_task(record())
        stack.push_async_callback(stop, recorder)
        await start(line_process(plan, access, tmp_path))
        await start(post_process(plan, "B", access, tmp_path))
        live = await start(watch_line(plan, access))

        async with post_process(plan, "A", access, tmp_path) as (post, _):
            await live.wait_until_manned()
            await do("A announce 1", "B treadle passage 1", "B release 1")
            await do("expect A section 1 white", "A announce 1")
            await stranger.unsubscribe("#")
            await stop(recorder)
            events = []
            live.listeners.append(events.append)
            # A broker retains the last message on a topic, so the pulses go last.
            for topic, data in sorted(recording, key=lambda each: is_current(*each)):
                await stranger.publish(topic, data, qos=1, retain=retain)
            await do("wait 0.3s", "expect A section 1 red", "expect B announced 1 blue")
            pulses = [t for t, data in recording if t in post.subscriptions and is_current(t, data)]
            assert post.endpoint.dropped["repeated"] >= len(pulses) == 3

        if retain:
            async with post_process(plan, "A", access, tmp_path) as (post, link):
                assert await link.until(lambda: post.admitted, 20)
                assert post.endpoint.dropped["retained"] == 1
                seen = live.console.followed["post/a"].peer
                assert await live.until(lambda: seen.epoch == post.endpoint.epoch, 20)
                await do("wait 0.1s", "expect A section 1 red")
        assert [event for event in events if event.kind != "health"] == []
