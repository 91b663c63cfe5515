"""`blocktel locking` and `prove` at stations with several cabins, gates and shunting."""

import csv
import json
from pathlib import Path

import pytest

from line.bundled import LINES

TWO_CABINS = Path(__file__).parents[2] / "data" / "networks" / "two-cabins.toml"


@pytest.fixture
def changed(tmp_path):
    def write(source, old, new):
        text = source.read_text()
        assert old in text
        (tmp_path / "net.toml").write_text(text.replace(old, new))
        return "net.toml"

    return write


def station_data(blocktel, *words):
    (station,) = json.loads(blocktel.inline("locking", *words, "--json").stdout)["stations"]
    return station


def test_a_station_with_three_cabins_is_one_entry_with_each_route_once(blocktel):
    station = station_data(blocktel, "large-station")
    routes = {each["name"]: each for each in station["routes"]}
    assert (station["name"], station["cabins"]) == ("G", ["G1", "G2", "G3"])
    assert len(routes) == len(station["routes"]) and {"H-P1", "D7-Q5", "M-Q1"} <= set(routes)
    assert routes["H-P5"]["points"]["21"] == "normal" and routes["H-P5"]["gates"] == ["PN"]
    assert routes["H-P5"]["slots"] == [
        {"cabin": "G2", "by": "wired", "normal": ["21"], "pull": ["21-bolt", "H-P5"]},
        {"cabin": "G3", "by": "wired", "normal": [], "pull": ["H-P5"]},
    ]
    assert routes["P4m-LE"]["shunting"] == "P4m" and "slots" not in routes["P4-east"]
    lock = {"lever": "H-P5", "needs": "21", "position": "normal", "kind": "direct", "cabin": "G2"}
    assert lock in station["locks"]
    pairs = [frozenset(each) for each in station["incompatible"]]
    assert {"H-P1", "M-Q1"} in pairs and len(pairs) == len(set(pairs))
    findings = ("dead", "together", "loose", "unusable", "apart", "redundant", "by_telephone")
    assert not any(station[key] for key in findings)


def test_each_cabins_order_of_levers_names_the_slots(blocktel):
    done = blocktel.inline("locking", TWO_CABINS, "--only", "order")
    first, second = " ".join(done.stdout.split()).split("J2: ")
    assert "H-P2 slot from J2 pull in turn 5, PN, 5-bolt, H-P2, H, H-distant" in first
    assert "H-P2 slot to J1 pull in turn H-P2" in second
    done = blocktel.inline("locking", TWO_CABINS, "J2", "--only", "order", "--csv")
    rows = {e["route"]: e for e in csv.DictReader(done.stdout.removeprefix("\ufeff").splitlines())}
    assert {each["station"] for each in rows.values()} == {"J2"}
    assert (rows["H-P2"]["slot_to"], rows["M-Q1"]["slots_from"]) == ("J1", "J1")


def test_a_station_with_several_cabins_has_no_table_to_edit(blocktel):
    done = blocktel.inline("locking", TWO_CABINS, "--table")
    assert done.returncode == 2 and "J has several cabins" in done.stderr


def test_routes_that_only_the_telephone_keeps_apart_are_named(blocktel, changed):
    file = changed(TWO_CABINS, 'name = "J"\n', 'name = "J"\nslots = "telephone"\n')
    done = blocktel.inline("locking", file, "--only", "findings")
    assert done.returncode == 0 and "exactly if they are compatible" not in done.stdout
    assert "Only the telephone keeps route H-P1 from M-Q1." in done.stdout
    station = station_data(blocktel, file)
    assert station["by_telephone"] == [["H-P1", "M-Q1"], ["H-P2", "M-Q2"]]
    assert station["routes"][0]["slots"] == [
        {"cabin": "J2", "by": "telephone", "normal": [], "pull": []}
    ]


def test_a_slot_by_telephone_is_not_proved(blocktel, changed, tmp_path):
    file = changed(TWO_CABINS, 'name = "J"\n', 'name = "J"\nslots = "telephone"\n')
    done = blocktel.inline("prove", changed(tmp_path / file, "bmu-coded", "telephone"))
    text = " ".join(done.stdout.split())
    assert done.returncode == 4 and "No danger that a lock could keep away" in text
    assert "NOT PROVED: nothing locks a slot that is given by telephone alone" in text


def test_two_routes_share_an_electric_handle(blocktel, changed):
    file = changed(TWO_CABINS, 'name = "J"\n', 'name = "J"\nframe = "electric"\n')
    levers = {e["name"]: e for e in station_data(blocktel, file, "J1")["levers"]}
    left, right = levers["H-P1"], levers["H-P2"]
    assert (left["number"], left["throw"], right["throw"]) == (right["number"], "left", "right")
    text = blocktel.inline("locking", file, "J1", "--only", "programme").stdout
    assert f"J1: {len(levers) - 1} levers" in text and f"{left['number']}▸ H-P2" in text


def wayside(changed, frame, rows):
    table = f"frame = \"{frame}\"\nlocking = '''\n" + "\n".join(rows) + "\n'''"
    return changed(LINES.find("wayside-station"), 'frame = "siemens"', table)


def test_a_table_names_a_shared_handle_with_its_side(blocktel, changed):
    file = changed(LINES.find("wayside-station"), '"siemens"', '"electric"')
    shared = next(e for e in station_data(blocktel, file)["levers"] if e.get("throw") == "right")
    name = f"lever {shared['number']}"
    file = wayside(changed, "electric", [f"{name} right needs PT reversed"])
    assert station_data(blocktel, file)["locks"][0]["lever"] == shared["name"]
    done = blocktel.inline("locking", wayside(changed, "electric", [f"{name} needs PT reversed"]))
    assert done.returncode == 2 and "Add left or right" in done.stderr


def test_a_table_that_forgets_a_bridge_is_faulty(blocktel, changed):
    rows = blocktel.inline("locking", "wayside-station", "--table").stdout.splitlines()[1:-1]
    done = blocktel.inline("locking", wayside(changed, "siemens", rows), "--only", "findings")
    assert done.returncode == 0 and "exactly if they are compatible" in done.stdout
    rows.remove("M-Q needs PT reversed")
    file = wayside(changed, "siemens", rows)
    done = blocktel.inline("locking", file, "--only", "findings")
    assert done.returncode == 1 and "Route M-Q does not hold PT closed" in done.stdout
    assert station_data(blocktel, file)["loose"] == [{"route": "M-Q", "gate": "PT"}]


@pytest.mark.parametrize("name", ["large-station", "wayside-station"])
def test_all_the_documents_are_printed_with_one_plan(blocktel, name):
    done = blocktel.inline("locking", name)
    assert done.returncode == 0 and done.stdout.count("Track plan") == 1
    assert "shunting by" in done.stdout


def test_the_page_has_a_part_for_each_cabin(blocktel, tmp_path):
    assert blocktel.inline("locking", "large-station", "--out", "g.html").returncode == 0
    first, middle, last = (tmp_path / "g.html").read_text().split("<article")[1:]
    assert "<h1>G2</h1>" in middle and "Gives its slot to" in middle
    assert "Needs the slot of" in first and '<td class="short">G2, G3</td>' in first
    assert 'class="badge brown"' in first and "crossing or bridge lever" not in last
