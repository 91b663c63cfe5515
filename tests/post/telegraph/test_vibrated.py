"""The vibrated sender and receiver: sheets 317 944-14 and -23."""

import pytest

from post.apparatus.instrument import Instrument
from post.spec import Spec
from post.systems import apparatus_for
from post.telegraph.signals import PULSES, Tone
from tests.post.railway import VIBRATED, VIBRATED_1961, VIBRATED_EARLY, Railway, formula_id

double = pytest.mark.parametrize("telegraph", [VIBRATED_EARLY, VIBRATED], ids=formula_id)


def last_post(formula="1959"):
    return Instrument(apparatus_for(Spec("bmu-vibrated", "double", "terminal", (2,), formula)))


def announced_by(signal):
    post = last_post()
    post.feel(2, signal, 0)
    post.advance(5000)
    return post.rack.up("En.An.1")


@double
def test_317_944_14_an_announcement_moves_only_the_far_reed_of_its_own_frequency(telegraph):
    line = Railway("double", telegraph, "AB")
    line.press("A announce 1")
    line.wait(149)
    line.relays("A", up="C.An.1")
    line.relays("B", up="Lame.111/2", down="Lame.166/2 An.1")
    line.wait(1)
    line.relays("B", up="An.1 En.An.1", down="L.2")
    line.wait(449)
    line.relays("B", up="An.1")
    line.wait(1)
    line.relays("A", down="C.An.1")
    line.relays("B", up="En.An.1", down="Lame.111/2 An.1")
    assert line.sent("A") == "111Hz"


@double
def test_317_944_14_a_sender_cuts_off_its_own_receiver_for_that_frequency(telegraph):
    line = Railway("double", telegraph, "AB")
    line.press("A announce 1 & fault wire A/B stray 111Hz")
    line.wait(599)
    line.relays("A", up="Lame.111/1", down="L.1 En.L.1")


@double
def test_317_944_14_both_tracks_can_signal_at_once(telegraph):
    line = Railway("double", telegraph, "AB")
    line.do("A announce 1 & B announce 2", "expect B sent 166Hz")
    line.do("expect A announced 2 blue", "expect B announced 1 blue")
    line.do("A treadle passage 2", "A announce 1 & A release 2", "expect A sent 111Hz 166Hz")
    line.shows("B", "section 2 white")


@pytest.mark.parametrize(
    ("hz", "heard"), [(108, True), (114, True), (107.9, False), (114.1, False)]
)
def test_a_reed_answers_within_3_hz(hz, heard):
    assert announced_by(Tone(hz)) is heard


def test_a_tone_must_last_150_ms():
    assert announced_by(Tone(111, 150))
    assert not announced_by(Tone(111, 149))


def test_a_reed_ignores_direct_current():
    assert not any(announced_by(pulse) for pulse in PULSES.values())


@pytest.mark.parametrize(("track", "telegraph"), [("double", VIBRATED), ("single", VIBRATED_1961)])
def test_mains_hum_moves_no_relay(track, telegraph):
    line = Railway(track, telegraph, "AB")
    line.do("A announce 1")
    before = [line.sim.post(name).up for name in "AB"]
    line.do("fault wire A/B hum", "wait 5s")
    assert [line.sim.post(name).up for name in "AB"] == before


@pytest.mark.parametrize(("formula", "ms"), [("pre-1959", 550), ("1959", 950)])
def test_a_release_lasts_as_long_as_its_formula_s_relays_take_to_fall(formula, ms):
    post = last_post(formula)
    post.feel(2, Tone(111), 0)
    post.advance(1000)
    post.set(post.board.bit["Pg.1"], True, 1000)
    post.work(post.apparatus.design.controls["release.1"], 1000)
    post.advance(5000)
    assert post.emitted == [(2, Tone(111, ms), False)]


@double
def test_a_held_announce_button_sends_once_and_lets_the_release_in(telegraph):
    line = Railway("double", telegraph, "AB")
    line.do("A hold announce 1", "wait 10s", "expect A sent 111Hz")
    line.do("B treadle passage 1", "B release 1", "expect A sent nothing")
    line.shows("A", "section 1 white")


@double
def test_a_steady_tone_frees_no_lever(telegraph):
    line = Railway("double", telegraph, "AB")
    line.do("A announce 1")
    line.press("fault wire A/B hum 111Hz")
    line.wait(5000)
    line.relays("A", up="En.L.1 L.1")
    line.refused("A open 1", "L.1")


def test_a_single_track_sender_takes_one_command_at_a_time():
    line = Railway("single", VIBRATED_1961, "AB")
    line.press("A test 1")
    line.refused("A announce 1", "C.T.1")
