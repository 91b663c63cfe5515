"""A network's recording, and what is made from it."""

import json
import re
import wave
from contextlib import closing

import pytest
from msgspec.structs import replace

from line.plan.reader import load_plan
from line.record.recorder import recording
from line.record.recording import load_recording
from line.record.replay import Replay
from line.record.tape import Tape
from post.words import BadInput
from tests.line.helpers import Bench
from tui.report.facts import gather

TRAFFIC = (
    "auto all",
    "wait until train 101 arrived",
    "wait until train 202 arrived",
    "train <i>3 from Central to Eastend",
    "wait until train <i>3 arrived",
)


@pytest.fixture
def network(blocktel, tmp_path):
    assert blocktel.inline("init", "--network", "my.toml").returncode == 0
    text = (tmp_path / "my.toml").read_text().replace('west"', '<b>west"')
    # Two levers whose names a waveform viewer could not tell apart.
    text = text.replace('name = "5"', 'name = "α"').replace('name = "6"', 'name = "β"')
    (tmp_path / "my.toml").write_text(text, "utf-8")
    return tmp_path / "my.toml"


@pytest.fixture
def recorded(blocktel, network):
    network.with_suffix(".drill").write_text("\n".join(["line my.toml", *TRAFFIC]))
    assert blocktel.inline("run", "my.drill", "--record", "my.rec").returncode == 0
    return network.with_suffix(".rec")


def untimed(view):
    return replace(view, timing_ms=0, lines=tuple(map(untimed, view.lines)))


async def test_a_replay_shows_a_cabin_as_it_was(network):
    bench, path, seen = Bench(load_plan(network)), network.with_suffix(".rec"), {}
    start = bench.sim.now()
    with closing(Tape(path)) as tape, recording(bench.sim, tape, pytest.fail):
        await bench.do("auto all")
        for _ in range(40):
            await bench.do("wait 23s")
            seen[bench.sim.now() - start] = bench.sim.post("Central")
    replay = Replay(load_recording(path))
    for at, view in seen.items():
        replay.seek(at)
        assert untimed(replay.post("Central")) == untimed(view)
    assert await replay.books("Central") == await bench.sim.books("Central")


def test_the_report_has_a_graph_for_each_line_and_the_cabins_books(blocktel, recorded):
    assert blocktel.inline("report", recorded).returncode == 0
    page = recorded.with_suffix(".html").read_text("utf-8")
    assert "<b>west" not in page and "<i>" not in page
    graphs = re.findall(r"<h2>Trains on line (.*?)</h2>.*?<svg(.*?)</svg>", page)
    assert {line: sorted(re.findall(r'"d\d"><title>(.*?)<', svg)) for line, svg in graphs} == {
        "&lt;b&gt;west": ["101", "202"],
        "east": ["&lt;i&gt;3", "202"],
        "hills": ["101"],
    }
    assert "<b>3 / 3</b>" in page and "<h2>Central: Block book (line hills)</h2>" in page


def test_each_exchange_with_a_cabin_has_both_its_ends(recorded):
    exchanges = gather(load_recording(recorded)).exchanges
    ends = {(each.sender, each.receiver) for each in exchanges}
    assert ends >= {("Mill", "Central"), ("Central", "Mill"), ("Central", "Eastend")}
    assert all(sender and receiver for sender, receiver in ends)


def test_the_exports_have_each_of_a_cabins_lines(blocktel, recorded):
    assert blocktel.inline("export", recorded, "my.vcd").returncode == 0
    text = recorded.with_suffix(".vcd").read_text()
    west = text[text.index("$scope module line_b_west") :]
    conductor = re.search(r"side2_out \$end\n\$var real 64 (\S+) b ", west.replace(" a ", " b "))[1]
    assert re.search(rf"(?m)^r-?1 {re.escape(conductor)}$", text)
    assert "$scope module line_east" in text and "$scope module line_hills" in text
    assert blocktel.inline("export", recorded, "my.wav", "--wire", "Central/Mill").returncode == 0
    with wave.open(str(recorded.with_suffix(".wav"))) as sound:
        assert any(sound.readframes(sound.getnframes()))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (r'"side":3,"signal":"(\d)","ms"', r'"side":9,"signal":"\1","ms"', "a side is wrong"),
        (r'"lines":\[\{\},', '"lines":[', "it is garbled"),
        (r'"lines":\[\{\},', '"lines":[7,', "Expected `object`"),
        (r'"lines":\[\{\},', '"lines":[{"name":"x"},', "it is garbled"),
        (r'"spans":\[\["Central",\d+', '"spans":[["Central",999', "a train is off the line"),
        (r'"rails":\[\d+', '"rails":[999', "a train is off the line"),
        (r'"line":"hills"', '"line":"dales"', "a train is off the line"),
        (r'"route A-B3":"locked"', '"route A-B3":"ajar"', "an indication is unknown"),
    ],
)
def test_a_damaged_recording_of_a_network_is_refused(recorded, old, new, message):
    header, rest = recorded.read_text("utf-8").split("\n", 1)
    assert json.loads(header)["format"] == 1
    damaged, count = re.subn(old, new, rest)
    assert count
    recorded.write_text(f"{header}\n{damaged}", "utf-8")
    with pytest.raises(BadInput, match=message):
        load_recording(recorded)
