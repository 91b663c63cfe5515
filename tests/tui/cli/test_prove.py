import csv
import json
import re

import pytest

from tests.line.helpers import line_text


@pytest.fixture
def line(tmp_path):
    def write(*posts, **top):
        (tmp_path / "line.toml").write_text(line_text(*posts, **top))
        return "line.toml"

    return write


def test_a_safe_verdict_states_its_rules_and_bounds(blocktel, line):
    done = blocktel.inline("prove", line(), "--trains", 2, "--without", "sees-tail")
    text = " ".join(done.stdout.split())
    assert done.returncode == 0 and "SAFE within these bounds" in text
    assert "drivers-obey No train" in text and "sees-tail DROPPED" in text
    assert "3 posts; in each stretch, 2 trains and at most 2 signals in flight" in text


def test_a_hazard_comes_as_a_story_and_a_drill_that_passes(blocktel, line, tmp_path):
    file = line(0, 4, track="single")
    done = blocktel("prove", file, "--without", "crossing-guard", "--out", "found")
    assert done.returncode == 1 and "10. Train" in done.stdout
    assert (tmp_path / "found/hazard.drill").read_text().endswith("expect hazard\n")
    assert blocktel.inline("run", "found/hazard.drill").returncode == 0


def test_a_limit_is_never_called_safe(blocktel, line):
    done = blocktel.inline("prove", line(), "--limit", 50)
    assert done.returncode == 4 and "NOT PROVED" in done.stdout and "SAFE" not in done.stdout
    data = json.loads(blocktel.inline("prove", line(), "--limit", 50, "--json").stdout)
    assert data["verdict"] == "not proved"


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (("double-coded", "--without", "sees-tale"), 'Did you mean "sees-tail"?'),
        (("double-coded", "--csv"), "Add --faults 1"),
        (("telephone-double",), "nothing locks the signals"),
    ],
)
def test_bad_input_gets_one_message(blocktel, args, words):
    done = blocktel.inline("prove", *args)
    assert done.returncode == 2 and words in done.stderr


def test_the_failure_table_has_a_drill_for_each_dangerous_fault(blocktel, line):
    file = line(0, 4, system="bmu-vibrated")
    done = blocktel("prove", file, "--faults", 1, "--csv", "--out", "found")
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert done.returncode == 1
    assert {row["effect"] for row in rows} == {"harmless", "stops traffic", "dangerous"}
    assert {row["part"] for row in rows} >= {"relay", "button", "treadle", "wire"}
    drills = [row["drill"] for row in rows if row["effect"] == "dangerous"]
    assert len(set(drills)) == len(drills) and blocktel.inline("run", *drills).returncode == 0


def test_a_proof_is_told_in_french_but_its_drill_and_its_data_stay_english(
    blocktel, line, tmp_path
):
    file = line({"km": 0, "name": "Aumale"}, {"km": 4, "name": "Le Mans"}, track="single")
    words = ("prove", file, "--without", "crossing-guard", "--out", "found", "--lang", "fr")
    text = " ".join(blocktel(*words).stdout.split())
    assert "DANGER (nez à nez), trouvé en" in text and "crossing-guard ÉCARTÉE" in text
    assert "a franchi le signal d'Aumale" in text and "a franchi le signal du Mans" in text
    assert not re.search(r"\b(the|of|and|from|in)\b|\d,\d{3}", text)
    assert "passed the signal of Aumale" in (tmp_path / "found/hazard.drill").read_text()
    data = json.loads(blocktel(*words, "--json").stdout)
    assert data["verdict"] == "hazard" and "sent a test" in data["hazard"]["story"][0]


@pytest.mark.parametrize(
    ("code", "bounds"),
    [("en", "1 train and at most 1 signal in"), ("fr", "1 train et au plus 1 signal en")],
)
def test_bounds_of_one_are_in_the_singular(blocktel, line, code, bounds):
    done = blocktel("prove", line(0, 4), "--trains", 1, "--in-flight", 1, "--lang", code)
    assert bounds in " ".join(done.stdout.split())
