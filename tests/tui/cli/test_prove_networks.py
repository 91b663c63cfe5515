import csv
import json
import re

import pytest

NETWORK = """
format = 2
[[line]]
name = "west"
track = "double"
system = "bmu-coded"
post = [{{ name = "A", km = 0 }}, {{ name = "J", km = 4 }}]
[[line]]
name = "east"
track = "double"
system = "{east}"
post = [{{ name = "J", km = 5 }}, {{ name = "B", km = 8 }}]
[[station]]
name = "J"
frame = "electric"
tracks = [
  {{ name = "3", from = 400, to = 900 }},
  {{ name = "1", from = 0, to = 1000, left = "from west", right = "to east" }},
  {{ name = "2", from = 0, to = 1000, left = "to west", right = "from east" }},
]
links = [{{ name = "5", from = ["1", 300], to = ["3", 400] }}]
signals = [
  {{ name = "H", track = "1", at = 100, faces = "right" }},
  {{ name = "M", track = "2", at = 900, faces = "left" }},
]
"""
NO_POINTS_FOR_H_3 = """locking = [
  "H needs H-3 reversed or H-east reversed", "H-east needs 5 normal, H-3 normal",
  "M needs M-west reversed",
]"""


@pytest.fixture
def network(tmp_path):
    def write(east="bmu-coded", more=""):
        (tmp_path / "net.toml").write_text(NETWORK.format(east=east) + more)
        return "net.toml"

    return write


def test_a_safe_network_states_its_rules_and_its_work(blocktel, network):
    done = blocktel.inline("prove", network())
    text = " ".join(done.stdout.split())
    assert done.returncode == 0 and "SAFE: every station and every line" in text
    assert "Drivers stop at a closed signal." in text and "drivers-obey No train" in text
    assert re.search(r"Work done: \d+ questions to the solver", text)
    assert len(re.findall(r"Work done: [\d,]+ steps between [\d,]+ nodes", text)) == 1
    assert "same circuits as line west" in text


def test_a_line_with_no_locks_is_not_proved_and_the_rest_is(blocktel, network):
    done = blocktel.inline("prove", network("telephone"))
    assert done.returncode == 4 and "NOT PROVED: line east." in done.stdout
    data = json.loads(blocktel.inline("prove", network("telephone"), "--json").stdout)
    assert (data["format"], data["verdict"]) == (1, "not proved")
    assert [each["verdict"] for each in data["stations"] + data["lines"]] == [
        "safe",
        "safe",
        "not proved",
    ]
    assert data["lines"][0]["stretches"][0]["steps"] > 0


def test_a_hazard_outweighs_what_is_not_proved_and_its_drill_passes(blocktel, network):
    file = network("telephone", NO_POINTS_FOR_H_3)
    done = blocktel.inline("prove", file, "--out", "found")
    assert done.returncode == 1 and "HAZARD: station J." in done.stdout
    assert "1. The signaller pulls" in done.stdout
    data = json.loads(blocktel.inline("prove", file, "--out", "found", "--json").stdout)
    assert data["verdict"] == "hazard"
    assert blocktel.inline("run", data["stations"][0]["hazard"]["drill"]).returncode == 0


def test_a_stations_dangerous_faults_have_drills(blocktel, network, tmp_path):
    file = tmp_path / network("telephone")
    file.write_text(file.read_text().replace("bmu-coded", "telephone"))
    done = blocktel.inline("prove", file.name, "--faults", 1)
    assert done.returncode == 1 and "HAZARD after a single fault: station J." in done.stdout
    assert re.search(r"\d+ single faults: \d+ safe, 2 dangerous\.", done.stdout)
    done = blocktel.inline("prove", file.name, "--faults", 1, "--csv", "--out", "found")
    rows = list(csv.DictReader(done.stdout.removeprefix("\ufeff").splitlines()))
    assert {(row["fault"], row["effect"], row["where"]) for row in rows} == {
        ("lock H-3 dead", "dangerous", "station J"),
        ("lock H-east dead", "dangerous", "station J"),
    }
    assert blocktel.inline("run", *(row["drill"] for row in rows)).returncode == 0
