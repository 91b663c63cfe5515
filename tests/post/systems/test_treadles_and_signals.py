"""The special treadles, the two ways of working a signal, and continuity."""

import pytest

from tests.post.railway import CODED, VIBRATED, VIBRATED_1961, VIBRATED_EARLY, Railway, formula_id

double = pytest.mark.parametrize("telegraph", [CODED, VIBRATED_EARLY, VIBRATED], ids=formula_id)
everywhere = pytest.mark.parametrize(
    ("track", "telegraph"),
    [
        *(("double", each) for each in (CODED, VIBRATED_EARLY, VIBRATED)),
        *(("single", each) for each in (CODED, VIBRATED_1961)),
    ],
    ids=formula_id,
)


@everywhere
def test_a_passage_ahead_of_its_announcement_counts_for_nothing(track, telegraph):
    line = Railway(track, telegraph, "AB")
    line.do("B treadle passage 1", "A announce 1")
    line.refused("B release 1", "K.Pg.1")


@everywhere
def test_317_954_6_the_short_section_device_records_a_passage_ahead_of_its_announcement(
    track, telegraph
):
    line = Railway(track, telegraph, "AB", B={"short_section": True})
    line.do("A treadle blocking 1")
    line.tread("B", "passage.1", True)
    line.relays("B", up="R.D.Pg.1", down="En.Pg.1")
    line.tread("B", "passage.1", False)
    line.relays("B", up="En.Pg.1", down="K.Pg.1")
    line.refused("B release 1", f"{line.An}.1")
    line.do("A announce 1")
    line.relays("B", up="K.Pg.1")
    line.do("B release 1", "expect A section 1 white")
    line.relays("B", down="R.D.Pg.1 En.Pg.1 K.Pg.1")
    line.do("A announce 1")
    line.refused("B release 1", "K.Pg.1")


@everywhere
@pytest.mark.parametrize(("behind", "treadle"), [("A", "blocking"), ("B", "passage")])
def test_317_954_6_the_next_train_to_enter_clears_a_stray_passage(
    track, telegraph, behind, treadle
):
    line = Railway(track, telegraph, "AC" if behind == "A" else "ABC", C={"short_section": True})
    line.do("C treadle passage 1")
    line.relays("C", up="En.Pg.1")
    line.do(f"{behind} treadle {treadle} 1")
    line.relays("C", down="R.D.Pg.1 En.Pg.1")
    line.do(f"{behind} close 1", f"{behind} announce 1")
    line.refused("C release 1", "K.Pg.1")
    line.do("C treadle passage 1", "C release 1")


@everywhere
def test_317_944_9_shunting_over_the_passage_treadle_needs_the_preparation_treadle_too(
    track, telegraph
):
    line = Railway(track, telegraph, "AB", B={"preparation_treadle": True})
    line.do("B treadle preparation 1", "A announce 1", "B treadle passage 1")
    line.relays("B", down="K.Pr.1 K.Pg.1")
    line.do("B treadle preparation 1")
    line.relays("B", up="K.Pr.1", down="K.Pg.1")
    line.do("B treadle passage 1", "B release 1")
    line.relays("B", down="K.Pr.1 K.Pg.1")


@pytest.mark.parametrize(("signals", "holds"), [("electric", "F.S.1"), ("mechanical", "Aub.1")])
def test_an_arm_closed_by_a_train_reopens_only_from_the_lever_s_back_position(signals, holds):
    line = Railway("double", CODED, "AB", A={"signals": signals})
    line.do("A open 1", "A treadle blocking 1", "fault wire A/B stray 241")
    line.relays("A", up="L.1 L.S.1")
    line.shows("A", "signal 1 closed")
    line.refused("A open 1", holds)
    line.do("A close 1", "A open 1", "expect A signal 1 open")


@pytest.mark.parametrize(("signals", "arm"), [("electric", "closed"), ("mechanical", "open")])
def test_a_power_cut_closes_only_an_electric_signal_but_blocks_either(signals, arm):
    line = Railway("double", CODED, B={"signals": signals})
    line.do("fault B power", f"expect B signal 1 {arm}", "B close 1", "repair B")
    line.shows("B", "signal 1 closed", "section 1 red")
    line.refused("B open 1", "L.1")


def test_a_dead_blocking_treadle_leaves_a_mechanical_signal_to_close_by_itself():
    line = Railway("double", CODED, "AB", A={"signals": "mechanical"})
    line.do("fault A treadle blocking 1 dead", "A open 1", "A treadle blocking 1")
    line.relays("A", up="L.1 Aub.1", down="Sém.1")


def test_the_distant_opens_after_its_signal_and_closes_before_it():
    line = Railway("double", CODED, "AB")
    line.refused("A open-distant 1", "L.S.1")
    line.do("A open-signal 1", "expect A distant 1 closed", "A open-distant 1")
    line.refused("A close-signal 1", "L.A.1")
    line.do("A close-distant 1", "expect A signal 1 open", "A close-signal 1")


@double
def test_a_post_that_is_still_blocked_can_release_behind_a_second_train(telegraph):
    line = Railway("double", telegraph)
    line.do("A announce 1", "B treadle passage 1", "B close 1", "B announce 1", "B release 1")
    line.do("A announce 1", "B treadle passage 1", "B release 1", "expect A section 1 white")


@double
def test_a_lost_announcement_is_recovered_by_sending_it_again(telegraph):
    line = Railway("double", telegraph)
    line.do("fault wire A/B drop 1", "A announce 1", "expect B announced 1 striped")
    line.do("A announce 1", "expect B announced 1 blue")


@double
@pytest.mark.parametrize("button", ["release", "garage"])
def test_a_release_button_left_in_keeps_the_next_announcement_out(telegraph, button):
    line = Railway("double", telegraph, B={"kind": "station"})
    line.do(f"B hold {button} 1", "A announce 1", "B treadle passage 1", f"B let-go {button} 1")
    line.relays("B", down=f"{line.An}.1 K.Pg.1")
    line.shows("A", "section 1 red")


@everywhere
def test_317_943_9_the_preparation_relay_breaks_the_release_circuit_itself(track, telegraph):
    line = Railway(track, telegraph, "AB", B={"preparation_treadle": True})
    line.do("A announce 1", "fault B relay K.Pg.1 stuck")
    line.refused("B release 1", "K.Pr.1")
    line.do("B treadle preparation 1", "B release 1", "expect A section 1 white")
