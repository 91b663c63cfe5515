"""Post processes behind a slow, stalling link: is any code lost?"""

import asyncio
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from random import Random

from line.driver import LINE, Request
from line.net.live import watch_line
from line.net.processes.broker import free_port
from line.net.transport.access import Access
from line.plan.model import Plan
from line.plan.reader import read_plan
from tools.bench.rig import BLOCKTEL, Figure, broker, line_text, running, scratch

RELAY = (sys.executable, str(Path(__file__).with_name("relay.py")))
LINKS = {"local": (30, 400), "internet": (150, 1000)}
_CODES, _POSTS = 500, 4


async def exchange(plan: Plan, access: Access, codes: int) -> Counter[str]:
    """Every post announces both ways at random moments, so that many codes cross."""
    heard, random, left = Counter[str](), Random(0), [codes]

    async def work(post: str, d: int) -> None:
        await live.send([Request(post, ("close", str(d)))])
        while left[0] > 0:
            left[0] -= 1
            await asyncio.sleep(random.uniform(0.8, 2.5))
            (outcome,) = await live.send([Request(post, ("announce", str(d)))])
            left[0] += outcome.status != "done"

    async with watch_line(plan, access) as live:
        await live.wait_until_manned()
        live.listeners.append(lambda e: heard.update([e.text if e.kind == "health" else e.kind]))
        ends = zip(plan.names, plan.specs, strict=True)
        await asyncio.gather(*(work(post, d) for post, spec in ends for d in spec.sides))
        await asyncio.sleep(2 * plan.timing.flight_ms / 1000)
        await live.settle()
        for name in (LINE, *plan.names):
            heard.update({f"{why} at {name or 'line'}": n for why, n in live.dropped(name).items()})
    return heard


def run(
    link: str, codes: int, relay: Sequence[str] = RELAY, says: str = "relaying"
) -> Counter[str]:
    text = f'link = "{link}"\n{line_text(_POSTS)}'
    plan = read_plan(text)
    with ExitStack() as stack:
        folder, access = stack.enter_context(scratch()), stack.enter_context(broker("Mosquitto"))
        far = replace(access, port=free_port(access.host))
        numbers = map(str, (far.port, access.port, *LINKS[link]))
        stack.enter_context(running(*relay, *numbers, says=says))
        (folder / "line.toml").write_text(text)
        state = ("--state-dir", str(folder))
        line = (BLOCKTEL, "line", str(folder / "line.toml"), "--broker", str(access), *state)
        stack.enter_context(running(*line, says="Ctrl-C"))
        for name in plan.names:
            post = (BLOCKTEL, "post", name, "--headless", "--broker", str(far), *state)
            stack.enter_context(running(*post, says="in service"))
        return asyncio.run(exchange(plan, access, codes))


def measure(share: float) -> Iterator[Figure | str]:
    for link, (delay, stall) in LINKS.items():
        heard = run(link, round(_CODES * share))
        what = f"Codes heard: {delay} ms, stalls of {stall} ms, link {link}"
        yield Figure(what, heard["decoded"], heard["sent"] // 3, "codes", least=1)
        troubles = {what: count for what, count in heard.items() if " " in what}
        yield f"  messages dropped, and changes of health: {troubles or 'none'}"
