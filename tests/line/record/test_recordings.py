"""Recording, replay, the report and the exports, from the command line inwards."""

import json
import re
import wave
from array import array
from html.parser import HTMLParser
from itertools import pairwise

import pytest
from vcd.reader import TokenKind, tokenize

from line.record.recording import load_recording
from line.record.replay import Replay
from post.words import BadInput
from tests.line.helpers import DATA, line_text
from tests.tui.screens import Seat
from tui.app import PanelApp

ODD = "[bold]<b>Évreux"
DRILL = f"""line my.toml
auto all
train <i>1 from A
train 3 from A
wait until A section 1 red
wait 5s
fault wire A/{ODD} stray 2 4 1
wait until hazard
wait until train <i>1 arrived
expect hazard
"""


@pytest.fixture
def recorded(blocktel, tmp_path):
    (tmp_path / "my.toml").write_text(line_text(0, {"name": ODD, "km": 3}, 6))
    (tmp_path / "my.drill").write_text(DRILL)
    assert blocktel.inline("run", "my.drill", "--record", "my.rec").returncode == 0
    return tmp_path / "my.rec"


async def test_a_replay_goes_through_the_same_states_and_steps_both_ways():
    replay = Replay(load_recording(DATA / "formats" / "recording-1.rec"))
    assert replay.post("Creil").indications["section.1"] == "white"
    async with PanelApp(replay, "Creil").run_test() as pilot:
        seat = Seat(pilot, replay)
        await seat.do("key space", "key home", "wait until Creil section 1 red", "key a")
        assert seat.says("PAUSED") and seat.says("occupied") and seat.says("This is a recording")
        then = replay.now()
        await seat.do("key >")
        assert replay.now() > then
        await seat.do("key < <")
        assert replay.now() < then and not seat.says("occupied")
        await seat.do("key + w", "wait 1h")
        assert seat.says("END 100%") and seat.says("×30") and seat.says("an announcement")


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_the_report_is_whole_in_itself_and_keeps_names_as_text(blocktel, recorded):
    assert blocktel.inline("report", recorded).returncode == 0
    page = Page(recorded.with_suffix(".html").read_text())
    assert not any(tag in ("i", "script") or {"src", "href"} & {*at} for tag, at in page.tags)
    assert [tag for tag, _ in page.tags].count("polyline") == 2
    for words in (f"<i>1 and 3 are both in the section between A and {ODD}", "stray 2 4 1"):
        assert words in page.text
    assert f"A{ODD}3 1 43 1 4✓ an announcement" in page.text
    assert "foreignA—2 4 1✓ a release" in page.text


def vcd_changes(blocktel, recorded):
    assert blocktel.inline("export", recorded, "my.vcd").returncode == 0
    scope, names, changes, time = [], {}, {}, 0
    with recorded.with_suffix(".vcd").open("rb") as file:
        for token in tokenize(file):
            if token.kind is TokenKind.SCOPE:
                scope.append(token.scope.ident)
            elif token.kind is TokenKind.UPSCOPE:
                scope.pop()
            elif token.kind is TokenKind.VAR:
                names[token.var.id_code] = ".".join([*scope, token.var.reference])
            elif token.kind is TokenKind.CHANGE_TIME:
                time = token.time_change
            elif token.kind in (TokenKind.CHANGE_REAL, TokenKind.CHANGE_SCALAR) and time:
                changes.setdefault(names[token.data.id_code], {})[time] = token.data.value
    return changes


def test_the_vcd_keeps_the_two_lartigue_lines_apart(blocktel, tmp_path):
    steps = ["Laon announce 1", "Barenton treadle passage 1", "Barenton close 1"]
    steps += ["Barenton announce 1", "Barenton close 2", "Barenton announce 2 & Barenton release 1"]
    (tmp_path / "my.drill").write_text("\n".join(["line blu", "wait 1s", *steps]))
    assert blocktel.inline("run", "my.drill", "--record", "my.rec").returncode == 0
    changes = vcd_changes(blocktel, tmp_path / "my.rec")
    for end in ("barenton.side2_out", "laon.side1_in"):
        start = min(changes[f"{end}.a"])
        assert changes[f"{end}.a"] == {start: -1, start + 200: 0}
        assert changes[f"{end}.a2"] == {start: 1, start + 200: 0}


def test_the_vcd_has_each_pulse_on_its_conductors_and_the_relays(blocktel, recorded):
    changes = vcd_changes(blocktel, recorded)
    start = min(changes["a.side1_out.b"])
    assert [(t - start, v) for t, v in changes["a.side1_out.b"].items()][:4] == [
        (0, 1),
        (100, 0),
        (200, -1),
        (300, 0),
    ]
    assert changes["a.relays.R_L_1"][start] == "0"


def test_the_wav_has_the_wires_tone(blocktel, tmp_path):
    (tmp_path / "my.drill").write_text("line double-vibrated\nPontoise announce 1")
    blocktel.inline("run", "my.drill", "--record", "my.rec")
    assert blocktel.inline("export", "my.rec", "my.wav").returncode == 0
    with wave.open(str(tmp_path / "my.wav")) as sound:
        left = array("h", sound.readframes(sound.getnframes()))[::2]
    rising = sum(before <= 0 < after for before, after in pairwise(left))
    assert rising == pytest.approx(111 * 0.6, abs=1)
    silent = blocktel.inline("export", "my.rec", "my.wav", "--wire", "Auvers/Valmondois")
    assert silent.returncode == 2 and "nothing came over" in silent.stderr


def test_nothing_is_written_over_a_file_that_would_be_lost(blocktel, recorded):
    first = recorded.read_bytes()
    assert blocktel.inline("run", "my.drill", "--record", "my.toml").returncode == 2
    assert blocktel.inline("report", "my.rec", "--out", "my.rec").returncode == 2
    assert blocktel.inline("run", "first-train", "--record", "my.rec").returncode == 0
    assert recorded.with_name("my.rec~").read_bytes() == first


def test_a_recording_that_a_crash_cut_short_still_opens(recorded):
    recorded.write_bytes(recorded.read_bytes()[:-20])
    assert load_recording(recorded).cut_short


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format":1', '"format":2', "later release"),
        ("blocktel recording", "something", "not a recording"),
        ('"section.1":"red"', '"section.1":"puce"', r":\d+: is damaged: an indication"),
        ('"origin":"A"', '"origin":"Z"', "a train is off the line"),
        ('"clock":1.0', '"clock":0', "its clock is wrong"),
        ('{"at":0,', '{"at":"x",', ":2: is damaged"),
    ],
)
def test_a_damaged_recording_is_refused_with_its_place(recorded, old, new, message):
    recorded.write_text(recorded.read_text().replace(old, new))
    with pytest.raises(BadInput, match=message):
        load_recording(recorded)


def test_a_live_line_is_recorded_until_it_is_stopped(blocktel, tmp_path):
    line = blocktel.line("--record", "live.rec")
    blocktel.posts("A", "B")
    blocktel.do("A announce 1", "expect B announced 1 blue")
    assert line.end() == 0
    frames = [json.loads(text) for text in (tmp_path / "live.rec").read_text().splitlines()[1:]]
    assert [f["event"]["text"] for f in frames if "event" in f].count("an announcement") == 1
    assert blocktel.inline("report", "live.rec").returncode == 0
    assert re.search("3 1 4.*3 1 4.*an announcement", (tmp_path / "live.html").read_text())
