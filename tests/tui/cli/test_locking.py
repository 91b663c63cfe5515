import csv
import json

import pytest
from rich.cells import cell_len

from line.plan.writer import line_file
from line.record.recording import load_recording
from tests.line.networks import junction, line, loop_station, network
from tests.processes import DATA


@pytest.fixture
def by_hand(blocktel):
    """The junction on its own table, as --table prints it, less some words."""

    def write(*without):
        (path := blocktel.folder / "mine.toml").write_text(line_file(junction()))
        table = blocktel.inline("locking", "mine.toml", "--table").stdout
        for words in without:
            assert words in table
            table = table.replace(words, "", 1)
        path.write_text(f"{path.read_text()}\n{table}")
        return "mine.toml"

    return write


def test_a_bundled_network_gets_all_its_documents(blocktel):
    done = blocktel.inline("locking", "junction", "mouy")
    assert (done.returncode, done.stderr) == (0, "")
    rows = [" ".join(row.split()) for row in done.stdout.splitlines()]
    assert {
        *("Track plan", "11 N-creil 5 reversed, 6 reversed", "11 N-creil │ · │ ╲"),
        *("6 6-bolt ⊛ ⊛ ◎ ◎ □ ╲ · · · · · · ·", "No lock is redundant."),
        "11 N-creil pull in turn 5, 6, N-creil, N, N-distant",
    } <= set(rows)
    british = blocktel.inline("locking", "ground-frames", "--british").stdout
    assert "Released by" in british and "Locking diagram" not in british


@pytest.mark.parametrize("options", [(), ("--british",)])
def test_a_large_frame_keeps_to_80_columns(blocktel, options):
    lines = [line("west", "A", "J", track="single"), line("east", "J", "C", track="single")]
    plan = network(lines, loop_station("J", "west", "east", roads=13))
    (blocktel.folder / "large.toml").write_text(line_file(plan))
    done = blocktel.inline("locking", "large.toml", *options)
    assert done.returncode == 0 and max(map(cell_len, done.stdout.splitlines())) <= 80


def test_json_has_the_known_answers(blocktel):
    data = json.loads(blocktel.inline("locking", DATA / "networks/junction.toml", "--json").stdout)
    (station,) = data["stations"]
    route = {"name": "N-west", "signal": "N", "to": "west"}
    route |= {"points": {"5": "reversed"}, "flank": {"6": "reversed"}}
    assert data["format"] == 1 and route.items() <= station["routes"][-1].items()
    assert len(station["incompatible"]) == 3 and station["redundant"] == []
    lock = {"lever": "6", "needs": "H-east", "position": "normal", "kind": "reciprocal"}
    assert lock in station["locks"] and station["conditional"][0]["lever"] == "H"


def test_the_printed_table_is_the_derived_one(blocktel, by_hand):
    done = blocktel.inline("locking", by_hand(), "--json")
    derived = blocktel.inline("locking", DATA / "networks/junction.toml", "--json")
    assert done.stdout == derived.stdout.replace('"by_hand": false', '"by_hand": true')


def test_a_mistake_comes_as_a_drill_that_replays_and_a_recording_keeps_it(blocktel, by_hand):
    file = by_hand(", 6 reversed")
    done = blocktel.inline("locking", file, "--drills", "found")
    assert done.returncode == 1 and "H-east and N-west are incompatible, but" in done.stdout
    assert "pull 6-bolt, pull H-east, pull 5, pull N-west" in done.stdout
    (drill,) = (blocktel.folder / "found").glob("*.drill")
    assert blocktel.inline("run", drill, "--record", "it.rec").returncode == 0
    assert len(load_recording(blocktel.folder / "it.rec").plan.stations[0].locking) > 10
    assert blocktel.inline("run", drill, "--line", DATA / "networks/junction.toml").returncode == 1
    done = blocktel.inline("locking", file, "--csv")
    assert done.returncode == 1 and "can be set together" in done.stderr


@pytest.mark.parametrize("part", ["programme", "diagram", "british", "findings"])
def test_names_stay_text(blocktel, part):
    text = "=1+1 needs [red]<b> reversed, 信号 normal\n[red]<b> needs =1+1 reversed"
    (blocktel.folder / "odd.locking").write_text(text, "utf-8")
    done = blocktel.inline("locking", "odd.locking", "--only", part)
    assert done.returncode == 1 and "[red]<b>" in done.stdout
    done = blocktel.inline("locking", "odd.locking", "--only", part, "--csv")
    rows = list(csv.reader(done.stdout.splitlines()))
    assert len(set(map(len, rows))) == 1 and any("'=1+1" in row for row in rows)
    assert not any(cell.startswith("=") for row in rows for cell in row)


def test_a_search_that_gives_up_is_never_called_sound(blocktel, monkeypatch):
    monkeypatch.setattr("line.locking.analysis.analyse.__defaults__", (200,))
    done = blocktel.inline("locking", "junction")
    assert done.returncode == 4 and "too tangled" in done.stdout
    assert "Every lever" not in done.stdout and "No lock" not in done.stdout


def test_out_writes_a_page(blocktel):
    done = blocktel.inline("locking", "junction", "--out", "cabin.html", "--json")
    assert json.loads(done.stdout) and "Wrote cabin.html" in done.stderr
    assert "<svg" in (blocktel.folder / "cabin.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (("double-coded",), "has no station with a lever frame"),
        (("junction", "Mouyy"), 'Did you mean "Mouy"?'),
        (("absent.locking",), "no such locking file"),
        (("ground-frames", "J"), "is one frame"),
        (("ground-frames", "--only", "order"), "has no tracks"),
        (("junction", "--only", "diagran"), 'Did you mean "diagram"?'),
        (("junction", "--only", "plan", "--csv"), "is a drawing"),
        (("junction", "--csv", "--json"), "do not go together"),
        (("junction", "--out", "junction.toml"), "End it in .html"),
        (("junction", "--out", "absent/page.html"), "cannot be written"),
    ],
)
def test_bad_input_gets_one_message(blocktel, args, words):
    done = blocktel.inline("locking", *args)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert words in done.stderr
