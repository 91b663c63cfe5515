"""A full disk leaves no stump and spoils no file. A limit on the size of files imitates it."""

import errno
import os
import resource
import signal
import stat
from pathlib import Path

import pytest

from line.record.recording import load_recording
from tests.processes import THREE_POSTS

WRITERS = {
    "out.html": ("report", "my.rec", "--out"),
    "out.vcd": ("export", "my.rec"),
    "out.wav": ("export", "my.rec"),
    "out.rec": ("run", "first-train", "--record"),
    "out.xml": ("run", "first-train", "--junit"),
}


def room_for(size):
    return {
        "before": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
        # Python does not notice that it has written only part of a .pyc.
        "PYTHONDONTWRITEBYTECODE": "1",
    }


def files(folder):
    return {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def recorded(blocktel):
    assert blocktel.inline("run", "first-train", "--record", "my.rec").returncode == 0


def refused(done):
    return (done.returncode, done.stderr.count("\n")) == (2, 1) and "be written" in done.stderr


def test_init_leaves_no_file(blocktel):
    assert refused(blocktel("init", **room_for(0)))
    assert not files(blocktel.folder)


@pytest.mark.parametrize("name", WRITERS)
def test_no_file_is_left_and_an_earlier_one_stays_whole(blocktel, recorded, name):
    for room in (0, 50):
        before = files(blocktel.folder)
        assert refused(blocktel(*WRITERS[name], name, **room_for(room)))
        assert files(blocktel.folder) == before
        assert blocktel.inline(*WRITERS[name], name).returncode == 0


def test_a_recording_that_fills_the_disk_ends_with_a_whole_line(blocktel, recorded):
    size = (blocktel.folder / "my.rec").stat().st_size
    done = blocktel("run", "first-train", "--record", "cut.rec", **room_for(size // 2))
    assert (done.returncode, done.stderr.count("The recording ends here")) == (0, 1)
    assert not load_recording(blocktel.folder / "cut.rec").cut_short


def test_a_line_that_cannot_start_leaves_the_recording_alone(blocktel, recorded):
    before = files(blocktel.folder)
    flags = ("--broker", blocktel.broker, "--wait", 0.1, "--record", "my.rec")
    assert blocktel.inline("line", *flags).returncode == 3
    assert files(blocktel.folder) == before


def test_a_first_start_on_a_full_disk_leaves_nothing_that_looks_damaged(blocktel, mosquitto):
    command = ("line", THREE_POSTS, "--broker", mosquitto.url)
    assert refused(blocktel(*command, **room_for(0)))
    assert "damaged" not in blocktel.start(*command).says("Ctrl-C").output


def test_a_full_disk_is_not_taken_for_damage_to_a_good_store(blocktel, mosquitto):
    command = ("line", THREE_POSTS, "--broker", mosquitto.url)
    blocktel.start(*command).says("Ctrl-C").end(signal.SIGKILL)
    done = blocktel(*command, **room_for(0))
    assert done.returncode == 2
    assert "Resumed from" in blocktel.start(*command).says("Ctrl-C").output


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_output_that_cannot_be_written_gets_one_message(blocktel):
    with Path("/dev/full").open("w") as full:
        listing = blocktel.start("list", streams={"stdout": full})
    assert listing.process.wait(30) == 2
    assert listing.output.count("\n") == 1


def test_a_file_that_is_replaced_keeps_its_mode_and_its_links(blocktel, recorded):
    page, link = blocktel.folder / "page.html", blocktel.folder / "link.html"
    page.touch(0o600)
    link.symlink_to(page)
    assert blocktel.inline("report", "my.rec", "--out", link).returncode == 0
    assert "<html" in page.read_text()
    assert stat.S_IMODE(page.stat().st_mode) == 0o600
    assert "<html" in blocktel("report", "my.rec", "--out", "/dev/stdout").stdout


@pytest.mark.parametrize("earlier", [b"short", b"long" * 9999], ids=["shorter", "longer"])
def test_a_file_that_cannot_be_replaced_is_written_over(blocktel, monkeypatch, earlier):
    def mounted(*_):
        """As is one file that a container was given."""
        raise OSError(errno.EBUSY, os.strerror(errno.EBUSY))

    (blocktel.folder / "out.xml").write_bytes(earlier)
    monkeypatch.setattr(Path, "replace", mounted)
    assert blocktel.inline("run", "first-train", "--junit", "out.xml").returncode == 0
    ((name, text),) = files(blocktel.folder).items()
    assert (name, text[:5], text[-12:]) == ("out.xml", b"<?xml", b"</testsuite>")
