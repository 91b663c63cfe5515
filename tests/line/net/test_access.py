"""Who can reach a line: addresses, passwords, certificates and keys."""

import datetime
import re
import shutil
import ssl
import subprocess
from contextlib import AsyncExitStack
from pathlib import Path

import pytest
import trustme

from line.driver import NoAnswer
from line.net.processes.broker import EmbeddedBroker, free_port
from line.net.processes.line_process import line_process
from line.net.transport.access import Access, listening, read_access
from line.net.transport.discovery import find_plan
from post.words import BadInput
from tests.line.helpers import make_plan
from tests.processes import Mosquitto, listens
from tui.cli.terminal import joining


def test_the_embedded_broker_listens_on_one_loopback_address_alone():
    with EmbeddedBroker(Access(port=free_port("127.0.0.1"))) as broker:
        assert listens(broker.access.port)
        assert not listens(broker.access.port, "127.0.0.2")


def test_an_opened_broker_wants_the_printed_password_which_shows_nowhere_else(blocktel):
    key = {"BLOCKTEL_KEY": "open-sesame"}
    line = blocktel.line("--listen", "127.0.0.2", **key)
    url, password = re.search(
        r"BLOCKTEL_BROKER=(mqtt://blocktel:(\w+)@\S+) blocktel post A\n", line.output
    ).groups()
    post = blocktel.start("post", "A", "--headless", BLOCKTEL_BROKER=url, **key)
    for wrong in (url.replace(password, "guess"), f"mqtt://127.0.0.2:{blocktel.port}"):
        refused = blocktel.inline("status", "--broker", wrong, **key)
        assert (refused.returncode, "refused the user name" in refused.stderr) == (3, True)
    post.says("is in service")
    status = blocktel.inline("status", "--json", BLOCKTEL_BROKER=url, **key)
    assert status.returncode == 0

    processes = (line.process.pid, *line.children(), post.process.pid)
    shown = [Path(f"/proc/{pid}/cmdline").read_text() for pid in processes]
    shown += [post.output, status.stdout, repr(read_access(url, "open-sesame"))]
    assert not [text for text in shown if password in text or "open-sesame" in text]
    assert "open-sesame" not in line.output


def test_the_password_is_kept_for_the_next_start_where_only_its_owner_can_read_it(tmp_path):
    first, again, other = (listening("127.0.0.2", Access(), tmp_path / name) for name in "aab")
    assert first.password == again.password != other.password
    assert (tmp_path / "a").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("url", ["http://u:hush@localhost", "u:hush@localhost:x", "u:hush/@a:1"])
def test_a_bad_address_is_refused_without_repeating_its_password(url):
    with pytest.raises(BadInput, match="Write it as") as refusal:
        read_access(url)
    assert "hush" not in str(refusal.value)


def test_an_authority_is_refused_where_it_would_check_nothing():
    with pytest.raises(BadInput, match="mqtts://"):
        read_access("mqtt://localhost", ca_file="ca.pem")


def test_an_authority_in_the_environment_is_refused_before_anything_goes_in_clear(blocktel):
    for words in (
        ("status", "--broker", blocktel.broker),
        ("line", "double-coded", "--listen", f"127.0.0.2:{blocktel.port}"),
    ):
        done = blocktel.inline(*words, BLOCKTEL_CA_FILE="ca.pem")
        assert (done.returncode, "BLOCKTEL_CA_FILE is set" in done.stderr) == (2, True)


def test_an_authority_in_the_environment_does_not_hinder_a_demo_or_its_panels(monkeypatch):
    monkeypatch.setenv("BLOCKTEL_CA_FILE", "ca.pem")
    access = read_access()
    for name, value in joining(make_plan(), access).items():
        monkeypatch.setenv(name, value)
    assert read_access() == access == Access()


@pytest.mark.parametrize("mark", "/?#[]")
@pytest.mark.parametrize(
    "form", ["mqtt://u:hush{}x@a:1", "mqtts://u:12{}hush@a", "u:hush:{0}{0}@a"]
)
def test_a_password_that_breaks_the_address_is_told_how_to_write_itself(form, mark):
    escaped = f"%{ord(mark):X}"
    with pytest.raises(BadInput, match=re.escape(f"{mark} as {escaped}")) as refusal:
        read_access(form.format(mark))
    assert "hush" not in str(refusal.value)
    assert mark in read_access(form.format(escaped)).password


@pytest.mark.parametrize(
    ("login", "key", "words"),
    [
        ("", "hush\udce9", "the key is not UTF-8"),
        ("u:hush\udce9@", "", "password is not UTF-8"),
        ("u:hush%e9@", "", "password is not UTF-8"),
        ("\udce9:hush@", "", "user name is not UTF-8"),
        pytest.param(f"u:{'hush' * 20_000}@", "", "password is too long", id="long"),
    ],
)
def test_a_secret_that_cannot_be_sent_is_refused_and_not_shown(blocktel, login, key, words):
    broker = blocktel.broker.replace("//", f"//{login}")
    done = blocktel.inline("status", "--broker", broker, BLOCKTEL_KEY=key)
    assert (done.returncode, words in done.stderr, "hush" in done.stderr) == (2, True, False)


async def test_a_name_that_is_not_utf_8_is_the_name_of_no_line(mosquitto):
    with pytest.raises(NoAnswer, match="no line called"):
        await find_plan(read_access(mosquitto.url), "Vall\udce9e", 1)


@pytest.fixture
def tls_port(tmp_path):
    authority, server = trustme.CA(), tmp_path / "server.pem"
    authority.cert_pem.write_to_path(tmp_path / "good.pem")
    trustme.CA().cert_pem.write_to_path(tmp_path / "other.pem")
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(server)
    broker = Mosquitto(tmp_path, f"allow_anonymous true\ncertfile {server}\nkeyfile {server}")
    broker.start()
    yield broker.port
    broker.stop()


async def test_tls_needs_the_right_authority_and_the_right_host_name(tls_port, tmp_path):
    def access(host, authority):
        return read_access(
            f"mqtts://{host}:{tls_port}", ca_file=authority and f"{tmp_path}/{authority}"
        )

    plan, good = make_plan(), access("127.0.0.1", "good.pem")
    async with line_process(plan, good, tmp_path):
        assert (await find_plan(good, plan.name, 20)).names == plan.names
        for host, authority, error, words in [
            ("127.0.0.1", "other.pem", NoAnswer, "cannot be trusted.*Check that .*other.pem holds"),
            ("127.0.0.1", None, NoAnswer, "cannot be trusted.*with --ca-file"),
            ("localhost", "good.pem", NoAnswer, "not valid for 'localhost'. Write the host"),
            ("127.0.0.1", "absent.pem", BadInput, "No such file"),
            ("127.0.0.1", "mosquitto.conf", BadInput, "holds no certificate"),
        ]:
            with pytest.raises(error, match=words):
                await find_plan(access(host, authority), plan.name, 20)


@pytest.mark.skipif(not shutil.which("openssl"), reason="openssl is not installed")
async def test_an_authority_made_as_mosquitto_describes_is_trusted(tmp_path, monkeypatch):
    def as_in_python_3_13(**options):
        context = usual(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT | ssl.VERIFY_X509_PARTIAL_CHAIN
        return context

    usual = ssl.create_default_context
    monkeypatch.setattr(ssl, "create_default_context", as_in_python_3_13)
    broker = mosquitto_with_a_plain_authority(tmp_path)
    try:
        access = read_access(f"mqtts://localhost:{broker.port}", ca_file=f"{tmp_path}/ca.crt")
        async with line_process(plan := make_plan(), access, tmp_path):
            assert (await find_plan(access, plan.name, 20)).names == plan.names
    finally:
        broker.stop()


def mosquitto_with_a_plain_authority(folder):
    """Neither certificate says what its key is for, and the host is only a common name."""
    for words in (
        "req -new -x509 -nodes -extensions v3_ca -subj /CN=ca -keyout ca.key -out ca.crt",
        "req -new -nodes -subj /CN=localhost -keyout own.key -out own.csr",
        "x509 -req -in own.csr -CA ca.crt -CAkey ca.key -CAcreateserial -out own.crt",
    ):
        subprocess.run(["openssl", *words.split()], cwd=folder, check=True, capture_output=True)
    files = f"certfile {folder}/own.crt\nkeyfile {folder}/own.key"
    broker = Mosquitto(folder, f"allow_anonymous true\n{files}")
    broker.start()
    return broker


async def test_a_certificate_that_has_expired_is_not_blamed_on_its_authority(tmp_path):
    authority, server = trustme.CA(), tmp_path / "server.pem"
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    expired = authority.issue_cert("127.0.0.1", not_after=datetime.datetime(2020, 1, 1))
    expired.private_key_and_cert_chain_pem.write_to_path(server)
    broker = Mosquitto(tmp_path, f"allow_anonymous true\ncertfile {server}\nkeyfile {server}")
    broker.start()
    try:
        access = read_access(f"mqtts://127.0.0.1:{broker.port}", ca_file=f"{tmp_path}/ca.pem")
        with pytest.raises(NoAnswer, match=r"has expired\. Check this machine's date"):
            await find_plan(access, None, 20)
    finally:
        broker.stop()


async def test_lines_on_one_broker_are_told_apart_by_name_and_by_key(mosquitto, tmp_path):
    plain, keyed = read_access(mosquitto.url), read_access(mosquitto.url, "open-sesame")
    async with AsyncExitStack() as stack:
        for name, access in (("North", plain), ("South", plain), ("Locked", keyed)):
            await stack.enter_async_context(line_process(make_plan(name=name), access, tmp_path))
            assert (await find_plan(access, name.lower(), 20)).name == name
        with pytest.raises(BadInput, match=r"several lines .*: North and South\. .*--line"):
            await find_plan(plain, None, 20)
        assert (await find_plan(keyed, None, 20)).name == "Locked"

        told = []
        with pytest.raises(NoAnswer, match="Check BLOCKTEL_KEY"):
            await find_plan(read_access(mosquitto.url, "guess"), None, 2.1, told.append)
        assert "Check BLOCKTEL_KEY" in str(told[0]), "a post that waits must say why"
