"""Who may open the panels in a browser, by which address, and that their processes end."""

import asyncio
import json
import os
import re
import shutil
import signal
import subprocess

import aiohttp
import pytest

from tests.processes import alive, wait_for

# As a module that Python loads at its start, this reaches whichever loop the command picks.
SELECTOR_LOOP_OF_WINDOWS = """
import asyncio

async def lacking(*_, **__):
    raise NotImplementedError

asyncio.SelectorEventLoop._make_subprocess_transport = lacking
"""


def serve(blocktel, *flags, **env):
    """The process, the address that it listens on, and the query that holds its token."""
    env.setdefault("BLOCKTEL_BROKER", blocktel.broker)
    served = blocktel.start("serve", "--port", 0, *flags, **env).says("Ctrl-C")
    token = re.search(r"\?token=\S+|$", served.output)[0]
    return served, re.search(r"http://127\.0\.0\.1:\d+", served.output)[0], token


def browser(**options):
    return aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True), **options)


async def until_drawn(socket, words=b"Double coded"):
    async with asyncio.timeout(60):
        while words not in await socket.receive_bytes():
            pass


async def test_a_key_or_a_password_is_not_lent_to_every_user_of_the_machine(blocktel):
    line = blocktel.line("--listen", "127.0.0.1")
    broker = re.search(r"BLOCKTEL_BROKER=(\S+)", line.output)[1]
    keyed = {"BLOCKTEL_BROKER": broker, "BLOCKTEL_KEY": "open-sesame"}
    blocktel.start("line", "single-coded", **keyed).says("Ctrl-C")
    sites = [serve(blocktel, BLOCKTEL_BROKER=broker), serve(blocktel, **keyed)]
    async with browser() as client:
        for _, url, token in sites:
            for path in ("/", "/panel/0", "/ws/0", "/?token=guess"):
                assert (await client.get(url + path)).status == 403
            assert (await client.get(f"{url}/{token}")).status == 200
        for _, url, _ in sites:
            assert (await client.get(f"{url}/panel/0")).status == 200, "each has its own cookie"


async def test_behind_a_proxy_it_wants_a_token_and_takes_the_proxy_s_pages_as_its_own(blocktel):
    blocktel.line()
    served, url, token = serve(blocktel, "--public-url", "HTTPS://School.test:443/")
    assert f"is at https://school.test/{token}\n" in served.output
    async with browser() as client:
        assert (await client.get(url)).status == 403
        (cookie,) = (await client.get(f"{url}/{token}")).cookies.values()
        assert cookie["secure"]
        headers = {"Cookie": f"{cookie.key}={cookie.value}", "Origin": "https://other.test"}
        assert (await client.get(f"{url}/ws/line", headers=headers)).status == 403
        headers["Origin"] = "https://school.test"
        async with client.ws_connect(f"{url}/ws/line", headers=headers) as socket:
            await until_drawn(socket)


@pytest.mark.parametrize("url", ["school.test", "ftp://a", "https://a/trains", "https://a:x"])
def test_a_public_url_that_cannot_be_served_is_refused(blocktel, url):
    done = blocktel.inline("serve", "--public-url", url, "--broker", blocktel.broker)
    assert (done.returncode, "Write it as https://" in done.stderr) == (2, True)


async def test_a_key_alone_calls_for_a_token_and_the_page_s_socket_follows_its_address(blocktel):
    blocktel.line(BLOCKTEL_KEY="open-sesame")
    _, url, token = serve(blocktel, BLOCKTEL_KEY="open-sesame")
    async with browser() as client:
        page = await (await client.get(f"{url}/panel/1{token}")).text()
    assert (bool(token), "ws://" in page) == (True, False)
    if not shutil.which("node"):
        pytest.skip("Node.js, which runs the page's script, is not installed")
    assert socket_of(page, "https://school.test:8443") == "wss://school.test:8443/ws/1"
    assert socket_of(page, "http://[::1]:8000") == "ws://[::1]:8000/ws/1"


def socket_of(page, origin):
    dataset = json.dumps(dict(re.findall(r'data-(\w+)="(.*?)"', page)))
    script = f"""
        const dataset = {dataset}, location = new URL("{origin}/panel/1");
        const document = {{getElementById: () => ({{dataset}})}}, addEventListener = () => {{}};
        {re.search("<script>(.*?)</script>", page, re.DOTALL)[1]}
        console.log(dataset.sessionWebsocketUrl);"""
    return subprocess.check_output(["node", "-e", script], text=True).strip()


async def test_a_panel_starts_on_a_loop_that_cannot_start_processes(blocktel, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(SELECTOR_LOOP_OF_WINDOWS)
    path = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    blocktel.line()
    blocktel.posts("A")
    served, url, _ = serve(blocktel, PYTHONPATH=path)
    async with browser() as client, client.ws_connect(f"{url}/ws/0") as socket:
        await until_drawn(socket, b"Announce")
        await socket.send_json(["stdin", "a"])
        await until_drawn(socket, b"against the rules")
    assert "Traceback" not in served.output


async def test_a_panel_ends_with_its_page_even_if_it_is_stuck(blocktel):
    blocktel.line()
    served, url, _ = serve(blocktel)
    async with browser() as client, client.ws_connect(f"{url}/ws/line") as socket:
        await until_drawn(socket)
        (panel,) = served.children()
        os.kill(panel, signal.SIGSTOP)
    try:
        wait_for(lambda: not alive(panel), "the panel to end", 15)
    finally:
        if alive(panel):
            os.kill(panel, signal.SIGKILL)
    assert "Traceback" not in served.output


async def test_a_networks_index_names_each_posts_line_and_a_cabins_lines(blocktel):
    blocktel.line(file="junction")
    _, address, token = serve(blocktel)
    async with browser() as session, session.get(f"{address}/{token}") as answer:
        page = await answer.text()
    assert "beauvais, km 9" in page and "cabin for creil, beauvais and clermont" in page
