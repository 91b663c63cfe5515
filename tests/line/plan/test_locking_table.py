"""Reading and writing a locking table."""

import pytest

from line import bundled
from line.plan.locking_table import find_frame, load_frame, read_frame, rows_of, written
from line.plan.reader import read_plan
from line.plan.writer import line_file
from post.station.locks import Lock, Need
from post.words import BadInput
from tests.line.networks import junction


def rows(text):
    return list(map(written, read_frame(text).locks))


def test_a_table_has_commas_choices_comments_and_any_letter_case():
    text = "Format = 1\n\nS1 NEEDS a Normal,v reversed # why\n\ts1 needs A either OR up main normal"
    assert rows(text) == [
        *("S1 needs a normal", "S1 needs v reversed", "S1 needs a either or up main normal")
    ]


def test_a_lever_named_both_ways_is_held_either_way():
    assert rows("v needs a normal or a reversed") == ["v needs a either"]
    assert rows("v needs a normal or a normal") == ["v needs a normal"]


def test_levers_that_are_all_numbers_stand_in_order():
    assert read_frame("10 needs 2 normal\n1 needs 2 either").levers == ("1", "2", "10")
    assert read_frame("b needs 2 normal\n1 needs 2 either").levers == ("b", "2", "1")


@pytest.mark.parametrize("name", ["or", "Needs", "a, b", "no #1", "up normal", "format", "l'Été"])
def test_any_name_is_written_so_that_it_reads_back(name):
    locks = (Lock(name, (Need("x", True),)), Lock("y", (Need(name, None), Need("x", False))))
    assert read_frame("\n".join(rows_of(locks))).locks == locks


def test_curly_quotes_are_quotes():
    assert rows("“a or b” needs « c » normal") == ['"a or b" needs c normal']


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# nothing", "has no lock"),
        ("\x0c\na locks b", 'line 2: write a lock as "S needs'),
        ("a needs b", "give a lever and its position"),
        ("a needs b normal,", "give a lever and its position"),
        ("a needs b revresed", 'Did you mean "reversed"?'),
        ("a needs b normal and c normal", 'put a comma or "or"'),
        ("a, b needs c normal", "name one lever"),
        ("a needs A normal", "cannot lock itself"),
        ('"a needs b normal', "a quote is not closed"),
        ('"" needs b normal', "a name needs 1 to"),
        ("a\x1b needs b normal", "unprintable"),
        ("format 2\nanything", "format 1 only"),
        ("\n".join(f"a needs b{n} normal" for n in range(1000)), "over 1000 levers"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named(text, words):
    with pytest.raises(BadInput) as raised:
        read_frame(text)
    assert words in str(raised.value)


def test_a_stations_levers_go_by_name_or_number_and_must_exist():
    plan = junction(locking="h needs lever 3 reversed")
    assert plan.stations[0].locking == (Lock("H", (Need("H-east", True),)),)
    with pytest.raises(BadInput, match='locking: line 2: unknown lever "H-est"'):
        junction(locking=["", "H needs H-est reversed"])


@pytest.mark.parametrize("table", ["", "H needs H-east reversed or 6 either, 5 normal"])
def test_a_table_survives_the_plan_writer(table):
    plan = junction(locking=table)
    assert read_plan(line_file(plan)).stations == plan.stations
    assert plan.fingerprint != junction().fingerprint


def test_bundled_frames_are_found_by_name_and_lines_are_not():
    assert all(load_frame(find_frame(name)).locks for name in bundled.FRAMES.paths())
    assert find_frame("junction") is None
