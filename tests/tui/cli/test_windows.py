"""The panels in a browser and in tmux, on real processes."""

import asyncio
import base64
import json
import os
import re
import shutil
import subprocess

import aiohttp
import pytest

from tests.processes import BLOCKTEL, alive, wait_for
from tui.cli.tmux import layout

CHROMIUM = shutil.which("chromium")


@pytest.fixture
def site(blocktel):
    blocktel.line()
    blocktel.posts("A")
    served = blocktel.start("serve", "--port", 0, "--broker", blocktel.broker).says("Ctrl-C")
    return served, re.search(r"http://127\.0\.0\.1:\d+", served.output)[0]


async def test_a_panel_is_served_to_our_own_page_only_and_ends_with_the_server(site):
    served, url = site
    async with aiohttp.ClientSession() as client:
        assert '<a href="/panel/0">A</a>' in await (await client.get(url)).text()
        assert (await client.get(f"{url}/panel/9")).status == 404
        for headers in ({"Origin": "http://other.test"}, {"Host": "other.test"}):
            assert (await client.get(f"{url}/ws/0", headers=headers)).status == 403
        async with client.ws_connect(f"{url}/ws/0") as socket, asyncio.timeout(60):
            while b"Announce" not in await socket.receive_bytes():
                pass
            (panel,) = served.children()
            assert await asyncio.to_thread(served.end) == 0
    wait_for(lambda: not alive(panel), "the panel to end")
    assert "Traceback" not in served.output


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
async def test_a_key_pressed_in_chromium_works_the_post(blocktel, site, tmp_path):
    quiet = (
        "--disable-background-networking",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    )
    flags = ("--headless", "--no-sandbox", "--remote-debugging-port=0", "--window-size=1100,760")
    command = [CHROMIUM, *flags, *quiet, f"--user-data-dir={tmp_path}/profile", "about:blank"]
    browser = await asyncio.create_subprocess_exec(*command, stderr=subprocess.DEVNULL)
    try:
        ports = tmp_path / "profile" / "DevToolsActivePort"
        port = wait_for(lambda: ports.exists() and ports.read_text().split())[0]
        async with aiohttp.ClientSession() as client, asyncio.timeout(90):
            tab = await (await client.put(f"http://127.0.0.1:{port}/json/new")).json()
            async with client.ws_connect(tab["webSocketDebuggerUrl"]) as socket:

                async def call(method, **params):
                    await socket.send_json({"id": 1, "method": method, "params": params})

                async def until_drawn(words):
                    while True:
                        frame = (await socket.receive_json()).get("params", {}).get("response", {})
                        if frame.get("opcode") == 2 and words in base64.b64decode(
                            frame["payloadData"]
                        ):
                            return

                await call("Network.enable")
                await call("Page.navigate", url=f"{site[1]}/panel/0")
                await until_drawn(b"Announce")
                for answer in (b"against the rules", b"occupied"):
                    key = {"text": "a", "key": "a", "windowsVirtualKeyCode": 65}
                    await call("Input.dispatchKeyEvent", type="keyDown", **key)
                    await until_drawn(answer)
                if picture := os.environ.get("PICTURE"):
                    await call("Page.captureScreenshot")
                    while "data" not in (result := (await socket.receive_json()).get("result", {})):
                        pass
                    (tmp_path / picture).write_bytes(base64.b64decode(result["data"]))
    finally:
        browser.terminate()
        await browser.wait()
    done = await asyncio.to_thread(blocktel, "status", "--json", "--broker", blocktel.broker)
    assert json.loads(done.stdout)["posts"]["A"]["indications"]["section.1"] == "red"


def test_panes_that_do_not_fit_go_in_another_window():
    steps = layout([[str(n)] for n in range(5)], 170, 51)
    assert [step[0] for step in steps].count("split-window") == 3
    assert steps[-1][0] == "new-window"


@pytest.mark.skipif(not shutil.which("tmux"), reason="tmux is not installed")
def test_tmux_gets_one_pane_a_post_and_ends_when_it_is_left(tmp_path):
    (tmp_path / "my.toml").write_text(
        'track = "double"\nsystem = "blu"\n'
        '[[post]]\nname = "-A #{x};"\nkm = 0\n[[post]]\nname = "B"\nkm = 3\n'
    )

    def tmux(*words):
        command = ["tmux", "-u", "-f", os.devnull, "-S", tmp_path / "outer", *words]
        return subprocess.run(command, capture_output=True, text=True, cwd=tmp_path).stdout

    tmux(
        "new", "-d", "-x", "170", "-y", "30", f"{BLOCKTEL} demo my.toml --tmux; echo ended $?; cat"
    )
    try:
        both = ("-A #{x};  ROBOT", "B  by hand")
        wait_for(
            lambda: all(each in tmux("capture-pane", "-p") for each in both), "both panels", 60
        )
        tmux("send-keys", "C-b", "d")
        wait_for(lambda: "ended 0" in tmux("capture-pane", "-p"), "the demo to end")
    finally:
        tmux("kill-server")
