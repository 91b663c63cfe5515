"""A pulse from post to post, through the line's process, against bare messages through a relay.

Both posts, and both bare clients, run in this process, so that one clock times both ends. Codes and
bare messages take turns, 100 ms apart like pulses, so that both meet the same machine.
"""

import asyncio
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median, quantiles
from unittest.mock import patch

import msgpack

from line.net.processes.post_process import post_process
from line.net.transport.access import Access
from line.net.transport.clock import now_ms
from line.plan.reader import read_plan
from post.happenings import Happening
from post.telegraph.signals import Signal
from post.working.changes import ChangeReporter
from tools.bench.bare import client
from tools.bench.rig import BARE, Figure, broker, line, line_text, running, scratch

_CODES = 100


async def _samples(access: Access, folder: Path, codes: int) -> dict[str, list[float]]:
    plan = read_plan(line_text(2))
    moments: dict[str, list[float]] = {"sent": [], "felt": []}
    found: dict[str, list[float]] = {"QoS 0": [], "QoS 1": []}
    log = ChangeReporter.log_signal

    def timed(reporter: ChangeReporter, what: Happening, side: int, signal: Signal) -> None:
        moments[what.kind].append(time.perf_counter())
        log(reporter, what, side, signal)

    async with (
        post_process(plan, "P0", access, folder) as (sender, link),
        post_process(plan, "P1", access, folder) as (receiver, other),
        client(access.port) as out,
        client(access.port) as back,
    ):
        await back.subscribe("bare/in/pulse", 1)
        await link.until(lambda: sender.admitted, 10)
        await other.until(lambda: receiver.admitted, 10)
        with patch.object(ChangeReporter, "log_signal", timed):
            for _ in range(codes):
                sender.obey(["announce", "1"], now_ms())
                link.link.poke()
                await asyncio.sleep(0.3)
                for qos in (0, 1) * 3:
                    await asyncio.sleep(0.1)
                    start, body = time.perf_counter(), {"qos": qos, "fill": "x" * 120}
                    sending = asyncio.create_task(
                        out.publish("bare/out/pulse", msgpack.packb(body), qos)
                    )
                    msgpack.unpackb((await anext(back.messages)).payload)
                    found[f"QoS {qos}"].append(1000 * (time.perf_counter() - start))
                    await sending
                await asyncio.sleep(0.1)
    pairs = zip(moments["sent"], moments["felt"], strict=True)
    return found | {"ours": [1000 * (felt - sent) for sent, felt in pairs]}


def measure(share: float) -> Iterator[Figure | str]:
    for kind in ("NATS", "Mosquitto"):
        with (
            broker(kind) as access,
            scratch() as folder,
            line(access, folder, 2),
            running(*BARE, "relay", str(access.port), says="ready"),
        ):
            samples = asyncio.run(_samples(access, folder, round(_CODES * share)))
        for quality in ("QoS 0", "QoS 1"):
            for name, of, most in (("median", median, 1.3), ("p99", _p99, 2)):
                what = f"Pulse on {kind}, {name}, against bare {quality}"
                yield Figure(what, of(samples["ours"]), of(samples[quality]), "ms", most)
        first, second = (median(samples["ours"][place::3]) for place in (0, 1))
        yield f"  a first pulse, which waits for the store, {first:.2f} ms; a second {second:.2f}"


def _p99(samples: list[float]) -> float:
    return quantiles(samples, n=100, method="inclusive")[98]
