"""Each Lartigue track has a line of its own, so no post feeds one with both polarities."""

import msgspec
import pytest

from line.proof.failures import failures
from post.telegraph.signals import PLAIN, PULSES, Pulse
from tests.post.railway import Railway

systems = pytest.mark.parametrize("system", [("blu", ""), ("blus", "")], ids=["blu", "blus"])


def ready_to_release(system):
    """Train 1 has reached the terminal B."""
    line = Railway("double", system, "AB")
    line.do("A announce 1", "B treadle passage 1")
    return line


@systems
def test_an_announcement_and_a_release_that_leave_together_go_by_different_lines(system):
    line = ready_to_release(system)
    box = line.sim.medium.boxes[1]
    for words in (("announce", "2"), ("release", "1")):
        box.command(words, line.sim.now())
    sent = [(side, signal.label, signal.track) for side, signal, _ in box.signals]
    assert sent == [(2, "+", 2), (2, "-", 1)]


@systems
def test_the_two_tracks_signal_at_once_and_lose_nothing(system):
    line = ready_to_release(system)
    line.do("B announce 2 & B release 1")
    line.shows("A", "section 1 white", "announced 2 blue")


@systems
@pytest.mark.parametrize("fault", ["reverse", "cross a b"])
def test_a_reversed_impulse_stays_on_its_line_and_does_not_release_the_other_track(system, fault):
    line = Railway("double", system, "AB")
    line.do("B announce 2", f"fault wire A/B {fault}", "A announce 1")
    line.shows("B", "section 2 red", "announced 1 striped")


@systems
def test_foreign_current_and_a_cut_touch_the_lines_of_both_tracks(system):
    line = Railway("double", system, "AB")
    line.do("fault wire A/B cut a", "A announce 1 & B announce 2")
    line.do("expect A announced 2 striped", "expect B announced 1 striped", "repair all")
    line.do("fault wire A/B stray +", "expect A announced 2 blue", "expect B announced 1 blue")
    line.do("fault wire A/B stray -", "expect A section 1 white", "expect B section 2 white")


@systems
def test_the_proof_s_strays_are_those_of_a_drill(system):
    tried = failures(Railway("double", system, "AB").plan)
    assert {each.what for each in tried if isinstance(each.what, Pulse)} == set(PLAIN.values())


def test_a_pulse_of_a_shared_line_names_no_track_in_a_message():
    assert msgspec.to_builtins(PULSES["3"]) == {"type": "pulse", "a": 0, "b": 1, "c": -1, "ms": 100}
