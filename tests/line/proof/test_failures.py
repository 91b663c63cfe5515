import pytest

from line.proof.failures import failures, mode
from line.proof.model import Bounds
from line.proof.story import fault_words
from tests.line.helpers import make_plan


def tried(plan, fault):
    (failure,) = (each for each in failures(plan) if fault_words(plan, each) == fault)
    return mode(plan, Bounds(trains=2), failure)


def test_one_stray_pulse_turns_a_single_track_reply_into_a_release():
    hazard = tried(make_plan(0, 4, track="single"), "wire A/B stray 1").hazard
    assert hazard.confirmed and any("just as 423" in step for step in map(str, hazard.story))


@pytest.mark.parametrize(
    ("system", "fault", "effect"),
    [
        ("bmu-coded", "B relay Sn.An.1 dead", "harmless"),
        ("bmu-coded", "B treadle passage 1 dead", "stops traffic"),
        ("bmu-coded", "wire A/B cut a", "stops traffic"),
        ("bmu-coded", "B relay K.Pg.1 stuck", "dangerous"),
        ("bmu-coded", "B signal 1 stuck", "dangerous"),
        ("bmu-coded", "wire A/B stray 2", "harmless"),
        # The receiver then cycles, and only at one phase is 314 taken for 241.
        ("bmu-coded", "A relay S.2/1 stuck", "dangerous"),
        ("bmu-coded", "B relay S.2/1 stuck", "dangerous"),
        ("bmu-vibrated", "wire A/B reverse", "harmless"),
        ("bmu-vibrated", "wire A/B stray 111Hz", "dangerous"),
    ],
)
def test_a_fault_has_its_effect_and_a_dangerous_one_a_drill_that_passes(system, fault, effect):
    found = tried(make_plan(system=system), fault)
    assert found.effect == effect
    assert bool(found.hazard and found.hazard.confirmed) == (effect == "dangerous")


@pytest.mark.parametrize(
    ("arrangement", "fault", "effect"),
    [
        ("open-steady", "B battery 1 flat", "stops traffic"),
        ("open-steady", "A treadle passage 1 dead", "harmless"),
        ("open-momentary", "A treadle passage 1 dead", "dangerous"),
        ("open-momentary", "B relay R.1 dead", "stops traffic"),
    ],
)
def test_a_mors_fault_has_its_effect(arrangement, fault, effect):
    assert tried(make_plan(0, 4, system="mors", arrangement_1=arrangement), fault).effect == effect
