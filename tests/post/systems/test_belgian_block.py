"""Chapter III of the manual: the fields, the bells and the seals."""

import asyncio

import pytest

from post.telephone.bell_codes import BELL_CODES
from tests.post.railway import Railway


def line(**posts):
    return Railway("double", ("belgian-interlocked", ""), **posts)


def book(at, post):
    entries = asyncio.run(at.sim.books(post))
    return [" ".join(filter(None, (e.what, e.train, e.answer))) for e in entries if e.line]


def test_figure_157_the_windows_with_the_old_treadle_field():
    at = line()
    at.shows("A", "receiver 1 red")
    at.shows("B", "transmitter 1 red", "field 1 white")
    at.refused("A open 1", "R.1")
    at.do("B release 1")
    at.shows("A", "receiver 1 white")
    at.shows("B", "transmitter 1 white", "field 1 red")
    at.do("A open 1", "A treadle blocking 1", "expect A signal 1 closed")
    at.refused("A reblock 1", "L.S.1")
    at.do("A close 1", "A reblock 1")
    at.shows("A", "receiver 1 red")
    at.shows("B", "transmitter 1 red", "field 1 red")
    at.refused("B release 1", "D.1")
    at.do("C release 1", "B open 1")
    at.tread("B", "passage.1", True)
    at.shows("B", "field 1 red")
    at.tread("B", "passage.1", False)
    at.shows("B", "field 1 white", "signal 1 open")
    at.refused("B release 1", "L.S.1")
    at.do("B close 1", "B release 1")


def test_figure_159_the_new_field_comes_back_only_when_the_post_blocks_itself():
    at = line(B={"treadle_field": "new"})
    at.shows("B", "axle 1 red", "field 1 white")
    at.do("B release 1", "A open 1", "A close 1", "A reblock 1", "C release 1", "B open 1")
    at.shows("B", "axle 1 red", "field 1 red")
    at.tread("B", "passage.1", True)
    at.shows("B", "axle 1 white", "field 1 red")
    at.do("B close 1")
    at.refused("B reblock 1", "Péd.1")
    at.tread("B", "passage.1", False)
    at.refused("B release 1", "D.1")
    at.do("B reblock 1")
    at.shows("B", "axle 1 red", "field 1 white")
    at.do("B release 1")


def test_one_permission_pulls_the_lever_once():
    at = line()
    at.do("B release 1", "A open 1", "A close 1")
    at.refused("A open 1", "Mono.1")
    at.do("A reblock 1")
    at.refused("A open 1", "R.1")


def test_an_exit_post_unblocks_only_with_its_signal_closed():
    at = line(names="AB")
    at.do("B open 1")
    at.refused("B release 1", "L.C.1")


def test_two_and_three_beats_replace_c_and_d_and_only_the_far_post_enters_d():
    at = line(names="AB")
    at.do("auto all", "train 48 from A", "wait until train 48 arrived", "wait 10s")
    assert (book(at, "A"), book(at, "B")) == (["A 48 B"], ["A 48 B", "D 48"])
    assert at.sent("A").count("20Hz") == at.sent("B").count("20Hz") == 5
    at.do("expect A ahead 1 clear", "expect B behind 1 clear")


def test_a_missed_treadle_is_made_good_under_a_broken_seal():
    at = line(names="AB")
    at.do("auto all", "fault B treadle passage 1 dead", "train 1 from A", "train 3 from A")
    at.do("wait until train 3 arrived", "expect B counter hand-field 1 1")
    assert book(at, "B")[3:6] == ["A 3 B", "Unsealed treadle field", "C 3 CZ"]


def test_an_unused_permission_between_two_stations():
    at = line(names="AB")
    at.do("A phone B A 48", "B answer B", "B release 1", "A open 1", "A close 1")
    at.do("A phone B E 48", "B answer EZ", "A reblock 1", "refused B release 1")
    at.do("B hand-field 1", "expect B seals 1 broken", "B reseal 1", "B release 1", "A open 1")


def test_an_unused_permission_towards_a_plain_post_breaks_no_seal_there():
    at = line()
    at.do("auto B", "A phone B A 48", "wait 5s", "A open 1", "A close 1")
    at.do("A phone B E 48", "wait 5s", "A hand-red 1", "expect A receiver 1 red")
    at.do("A phone B A 2", "wait 30s", "A hand-white 1", "A open 1", "A reseal 1")
    at.do("expect B seals 1 intact", "expect B counter hand-field 1 0")
    assert [book(at, post).count("Unsealed receiver") for post in "AB"] == [2, 2]


def test_with_the_telephone_dead_trains_are_asked_for_by_bell():
    at = line(names="AB")
    at.do("auto all", "fault telephone A/B cut", "train 1 from A", "train 3 from A goods")
    at.do("wait until train 3 arrived", "wait 10s", "expect safe", "expect A ahead 1 clear")
    assert book(at, "B") == ["telephone-out repeated", "A passenger B", "D 1", "A goods B", "D 3"]


def test_by_bell_an_occupied_section_is_refused():
    at = line(names="AB")
    at.do("auto all", "train 1 from A", "wait until B behind 1 occupied", "wait 5s", "manual A")
    at.do("A ring B express", "wait 10s")
    assert book(at, "A")[-1] == "A express X"


def test_with_the_bells_dead_the_telephone_carries_everything():
    at = line(names="AB")
    at.do("auto all", "fault wire A/B cut", "train 1 from A", "wait until train 1 arrived")
    at.do("wait 30s")
    assert book(at, "A") == ["A 1 B", "Unsealed receiver", "C 1 CZ", "D 1 DZ"]


def test_with_both_dead_trains_follow_at_sight_by_the_clock():
    at = line(names="AB")
    at.do("auto all", "fault wire A/B cut", "fault telephone A/B cut")
    at.do("train 1 from A", "train 3 from A", "wait until train 3 arrived", "expect safe")


@pytest.mark.parametrize("name", BELL_CODES)
def test_each_code_is_made_out_from_its_rolls_alone(name):
    at, heard = line(names="AB"), []
    at.sim.listeners.append(lambda event: heard.append((event.source, event.text)))
    if name == "occupied":
        at.do("B ring A goods")
    at.do(f"A ring B {name}")
    assert any(post == "B" and text.startswith("hears") and name in text for post, text in heard)


def test_a_lost_roll_makes_another_code_or_none():
    at, heard = line(names="AB"), []
    at.sim.listeners.append(lambda event: heard.append(event.text))
    at.do("fault wire A/B drop 1", "A ring B entered")
    assert "hears 1 on the bell, which is no code" in heard
