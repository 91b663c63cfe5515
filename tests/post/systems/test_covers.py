"""Reminder flaps, the reminder peg and the sealed garage switch."""

import pytest

from line.plan.reader import read_plan
from line.plan.writer import line_file
from post.phrases import render
from post.words import BadInput
from tests.post.railway import CODED, VIBRATED, VIBRATED_1961, Railway, formula_id
from tui.language import wording

BLU, BLUS = ("blu", ""), ("blus", "")
FLAPS, PEG = {"flaps": "both"}, {"reminder_peg": True}
SEALED = {"kind": "station", "garage": "sealed"}
garages = pytest.mark.parametrize("system", [CODED, VIBRATED, BLU], ids=formula_id)


@pytest.mark.parametrize(
    ("track", "system"), [("double", CODED), ("double", VIBRATED), ("single", VIBRATED_1961)]
)
def test_a_lowered_flap_keeps_its_own_button_from_being_pressed_or_held(track, system):
    line = Railway(track, system, "AB", A=FLAPS, B=FLAPS)
    line.do("A lower-flap 1", "expect A flap 1 lowered", "B lower-release-flap 1")
    line.refused("A announce 1", "Volet.An.1")
    line.do("A hold announce 1", "expect A sent nothing", "A let-go announce 1")
    line.do("A raise-flap 1", "A announce 1", "B treadle passage 1")
    line.refused("B release 1", "Volet.L.1")
    line.do("B raise-release-flap 1", "B release 1", "expect A section 1 white")


def test_a_flap_does_not_close_over_a_hand():
    line = Railway("double", CODED, A=FLAPS)
    line.do("A hold announce 1")
    line.refused("A lower-flap 1", "Bp.An.1")


def test_a_switched_out_track_passes_signals_on_under_lowered_flaps():
    line = Railway("double", CODED, B=FLAPS | {"temporary": True})
    line.do("B lower-flap 1", "B lower-release-flap 1", "B switch-out 1", "A announce 1")
    line.do("C treadle passage 1", "C release 1", "expect A section 1 white")


def test_the_peg_goes_in_with_the_lever_down_and_holds_it_after_the_release():
    line = Railway("double", BLUS, B=PEG)
    line.refused("B insert-peg 1", "L.S.1")
    line.do("B close 1", "B announce 1", "B insert-peg 1", "C treadle passage 1", "C release 1")
    line.shows("B", "section 1 white", "peg 1 in", "peg 2 out")
    line.refused("B open 1", "Cheville.1")
    line.do("B remove-peg 1", "B open 1", "expect B signal 1 open")


@garages
def test_the_sealed_switch_releases_only_once_its_seal_is_broken(system):
    line = Railway("double", system, B=SEALED)
    line.do("A announce 1", "B treadle passage 1", "B unseal 2")
    line.refused("B garage 1", "Plomb.Gar.1")
    line.do("B hold garage 1", "expect B sent nothing", "B let-go garage 1")
    line.do("B unseal 1", "B garage 1", "expect A section 1 white", "expect B seals 1 broken")
    line.do("B reseal 1", "expect B seals 1 intact")
    assert line.sim.post("B").counters == {"unseal.1": 1, "unseal.2": 1}


@garages
def test_a_robot_breaks_one_seal_for_a_train_in_the_siding_and_replaces_it(system):
    line = Railway("double", system, B=SEALED)
    line.do("auto all", "train 1 from A siding B", "wait until train 1 arrived", "expect safe")
    line.do("expect B counter unseal 1 1", "expect B seals 1 intact", "expect A section 1 white")


def test_a_robot_whose_garage_release_is_refused_breaks_no_second_seal():
    line = Railway("double", CODED, B=SEALED)
    line.do("fault B treadle passage 1 dead", "auto all", "train 1 from A siding B")
    line.do("wait until B seals 1 broken", "wait 1min", "expect B counter unseal 1 1")


@pytest.mark.parametrize(
    ("system", "fitted", "covering"),
    [
        (CODED, FLAPS, ["B lower-flap 1", "B lower-release-flap 1"]),
        (BLUS, PEG, ["B close 1", "B insert-peg 1"]),
    ],
)
def test_a_robot_takes_off_a_reminder_that_is_in_its_way(system, fitted, covering):
    line = Railway("double", system, B=fitted)
    said = []
    line.sim.listeners.append(lambda event: said.append(line.sim.post("B").hint))
    line.do(*covering, "auto all", "train 1 from A", "wait until train 1 arrived", "wait 10s")
    line.do("expect A section 1 white", "expect B signal 1 open", "expect B ahead 1 normal")
    assert all(render(hint.phrase, wording("fr")) != hint.text for hint in said if hint.text)


@pytest.mark.parametrize(
    ("statement", "told"),
    [
        ("B lower-release-flap 1", 'flaps = "both"'),
        ("B unseal 1", 'garage = "sealed"'),
        ("B insert-peg 1", "reminder_peg = true"),
    ],
)
def test_a_post_without_one_says_how_to_fit_it(statement, told):
    line = Railway("double", CODED, B={"kind": "station", "flaps": "announce"})
    with pytest.raises(BadInput, match=told):
        line.do(statement)


@pytest.mark.parametrize(("system", "fitted"), [(BLU, FLAPS), (BLU, PEG), (BLUS, SEALED)])
def test_a_system_that_never_had_one_refuses_the_key(system, fitted):
    with pytest.raises(BadInput, match="never had this"):
        Railway("double", system, B=fitted)


@pytest.mark.parametrize(("system", "fitted"), [(CODED, FLAPS | SEALED), (BLUS, PEG)])
def test_the_keys_are_written_back(system, fitted):
    plan = Railway("double", system, B=fitted).plan
    assert read_plan(line_file(plan)).posts == plan.posts
