"""Each post in a network namespace of its own, cut off and joined again. Needs root and iproute2.

python -m tools.partition

The line and its broker have a namespace too, with a bridge. Nothing is added to the machine's
own network, and the namespaces are removed at the end.
"""

import asyncio
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from line.api import Failed, Line, NoAnswer, attach
from line.net.processes.children import Child
from line.net.processes.running import run

LINE = Path(__file__).parent.parent / "tests" / "data" / "lines" / "double-coded.toml"
POSTS = ("A", "B", "C")
HUB = "10.77.0.1"
BLOCKTEL = str(Path(sys.executable).with_name("blocktel"))
# TCP outlives the short cut and delivers what it held; MQTT's keep-alive ends in the long one.
SHORT_S, LONG_S = 3.0, 20.0


def ip(words: str) -> None:
    subprocess.run(["ip", *words.split()], check=True)


def build(stack: ExitStack, hub: str) -> None:
    for space in (hub, *(f"{hub}-{post}" for post in POSTS)):
        ip(f"netns add {space}")
        stack.callback(ip, f"netns delete {space}")
        ip(f"-n {space} link set lo up")
    ip(f"-n {hub} link add br0 up type bridge")
    ip(f"-n {hub} address add {HUB}/24 dev br0")
    for host, post in enumerate(POSTS, 2):
        ip(f"-n {hub} link add to-{post} type veth peer name eth0 netns {hub}-{post}")
        ip(f"-n {hub} link set to-{post} master br0 up")
        ip(f"-n {hub}-{post} address add 10.77.0.{host}/24 dev eth0")
        ip(f"-n {hub}-{post} link set eth0 up")


async def until(condition: Callable[[], object], what: str) -> float:
    start = time.monotonic()
    while not condition():
        if time.monotonic() - start > 60:
            raise NoAnswer(f"gave up waiting for {what}")
        await asyncio.sleep(0.01)
    return time.monotonic() - start


def on_the_line(line: Line, post: str) -> bool:
    state = line.state().posts[post]
    return state.running and state.heard


async def cut_off(line: Line, hub: str, post: str, seconds: float, *meanwhile: str) -> None:
    """Off the bridge, the post's cable stays up and its packets vanish without an error."""
    ip(f"-n {hub} link set to-{post} nomaster")
    noticed, *_ = await asyncio.gather(
        until(lambda: not line.state().posts[post].heard, f"the line to miss {post}"),
        line.do(*meanwhile),
        asyncio.sleep(seconds),
    )
    ip(f"-n {hub} link set to-{post} master br0")
    back = await until(lambda: on_the_line(line, post), f"{post} to come back")
    print(
        f"{post} cut off for {seconds:g} s: missed after {noticed:.1f} s, back {back:.1f} s later"
    )


async def trial(line: Line, hub: str) -> None:
    await line.do("auto all", "train 1 from A")
    await line.wait_until("B announced 1 blue")
    await line.do("manual C", "manual B", "B open 1", "wait until train 1 past A")
    await cut_off(line, hub, "B", LONG_S, "wait until train 1 at B")
    await line.do("expect A section 1 red", "expect B announced 1 blue")
    print("The train stopped at B's open signal, and B kept its announcement.")
    await line.do("auto all", "wait until train 1 arrived", "wait until B section 1 white")

    await line.do("train 3 from A", "wait until train 3 past B", "wait until C announced 1 blue")
    await line.do("manual C", "try C open 1", "wait until train 3 arrived", "try C close 1")
    await line.wait_until("C relay K.Pg.1 up")
    before = line.state().posts["B"].dropped.get("stale", 0)
    await cut_off(line, hub, "B", SHORT_S, "C release 1")
    await line.do("wait 60s", "expect C announced 1 striped", "expect B section 1 red")
    stale = line.state().posts["B"].dropped.get("stale", 0) - before
    if not stale:
        raise NoAnswer("TCP delivered nothing late, so the short cut has shown nothing")
    print(f"A release sent meanwhile cleared nothing: B dropped {stale} late messages.")

    await line.do("auto all", "train 2 from C", "wait until train 2 arrived", "expect safe")
    print(f"Trains arrived: {line.state().arrived}. No hazard.")


async def inside(hub: str) -> None:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="blocktel-")))

        def start(name: str, space: str, *words: str) -> Child:
            command = ["ip", "netns", "exec", space, BLOCKTEL, *words]
            child = Child([*command, "--state-dir", str(folder / name)], folder / f"{name}.log")
            stack.callback(child.kill)
            return child

        wires = start("line", hub, "line", str(LINE), "--listen", HUB, "--clock", "20")
        await until(lambda: "Ctrl-C" in wires.output, "the line to start")
        os.environ["BLOCKTEL_BROKER"] = re.findall(r"mqtt://\S+@[\d.:]+", wires.output)[0]
        for post in POSTS:
            start(post, f"{hub}-{post}", "post", post, "--headless")
        async with attach() as line:
            await until(lambda: all(on_the_line(line, post) for post in POSTS), "the posts")
            await trial(line, hub)


def main() -> int | str:
    if sys.argv[1:2] == ["--inside"]:
        try:
            run(inside(sys.argv[2]))
        except (Failed, NoAnswer) as error:
            return str(error)
        return 0
    if os.geteuid() != 0 or not shutil.which("ip"):
        return "Network namespaces need root and iproute2. Run this with sudo."
    hub = f"blocktel-{os.getpid()}"
    env = {name: value for name, value in os.environ.items() if not name.startswith("BLOCKTEL_")}
    with ExitStack() as stack:
        env["TMPDIR"] = stack.enter_context(tempfile.TemporaryDirectory(prefix="blocktel-"))
        build(stack, hub)
        again = [sys.executable, "-u", "-m", "tools.partition", "--inside", hub]
        return subprocess.run(["ip", "netns", "exec", hub, *again], env=env).returncode


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
