"""A network as real processes."""

import csv
import json
import signal

import pytest

from tests.line.helpers import DATA

LOOP = DATA / "networks" / "loop.toml"


def status(blocktel):
    return json.loads(blocktel.inline("status", "--json", "--broker", blocktel.broker).stdout)


@pytest.mark.parametrize("broker", ["embedded", "mosquitto"])
def test_the_junction_demo_passes_its_trains_on_either_broker(blocktel, request, broker):
    flags = () if broker == "embedded" else ("--broker", request.getfixturevalue(broker).url)
    done = blocktel("demo", "junction", "--headless", "--trains", 1, "--clock", 30, *flags)
    assert done.stdout.endswith("Trains arrived: 1. No hazard.\n")
    assert "Mouy: set route" in done.stdout


def test_a_cabins_drill_passes_on_real_processes(blocktel):
    drill = DATA / "drills" / "cabins" / "order-of-levers.drill"
    done = blocktel("run", "--live", drill, "--link", "internet", "--junit", "results.xml")
    assert done.stdout.endswith("1 passed, 0 failed\n")
    assert "order-of-levers" in (blocktel.folder / "results.xml").read_text()


def test_a_killed_cabin_keeps_its_route_locked_and_a_killed_line_its_train(blocktel):
    line = blocktel.line("--clock", 20, file=LOOP)
    blocktel.posts("A", flags=["--auto"])
    (cabin,) = blocktel.posts("J")
    blocktel.do(
        "J set H-R", "train 1 from A to C track J 3 length 300", "wait until train 1 past A"
    )
    blocktel.do("clock 1", "wait until A section 1 red", "expect J aspect H yellow")
    before = status(blocktel)["posts"]["J"]
    assert before["indications"]["route H-R"] == "locked"

    cabin.end(signal.SIGKILL)
    (cabin,) = blocktel.posts("J")
    blocktel.do("expect J aspect H yellow", "refused J unset H-R")
    after = status(blocktel)["posts"]["J"]
    frame = [key for key in before["indications"] if "/" not in key]
    assert [after["indications"][k] for k in frame] == [before["indications"][k] for k in frame]
    assert after["notice"] == ""
    assert "route H-R locked" in blocktel.inline("status", "--broker", blocktel.broker).stdout

    blocktel.do("clock 20", "wait until train 1 on J 3")
    line.end(signal.SIGKILL)
    cabin.says("is lost")
    blocktel.line("--clock", 20, file=LOOP).says("Resumed from")
    cabin.says("is back")
    blocktel.do(
        "expect train 1 on J 3", "wait until J route H-R free", "J unset H-R", "expect safe"
    )
    assert "on track 3 of J" in blocktel.inline("status", "--broker", blocktel.broker).stdout


def test_a_cabin_has_a_book_for_each_line_whether_it_runs_or_not(blocktel):
    blocktel.line(file=DATA / "networks" / "terminus.toml")
    cabin, *_ = blocktel.posts("T", "N", "S")
    blocktel.do("S phone T A =1+1", "T answer B", "T set HN-3", "T restore HN", "T unseal HN-3")

    def book(*args):
        return blocktel.inline("book", "T", *args, "--broker", blocktel.broker).stdout

    text, rows = book(), list(csv.DictReader(book("--csv").splitlines()))
    assert "Register\n" in text and "Block book, track 2 (line south)\n" in text
    assert [(row["on"], row["train"]) for row in rows] == [("south", "'=1+1"), ("", "")]
    assert "unseal HN-3 used 1" in blocktel.inline("status", "--broker", blocktel.broker).stdout
    cabin.end(signal.SIGKILL)
    assert book() == text
