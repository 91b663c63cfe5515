"""The manual on a failed field, signal or telephone, the wrong line, and bells for messages."""

import pytest

from post.words import BadInput
from tests.line.helpers import BY_BOOK, Bench, make_plan, on_every
from tests.post.telephone.lines import call, calls, home, play, register, station

SENT = "auto all; train 1 from A speed 30; wait until train 1 past A; wait 30s; manual all"


def belgian(*posts):
    return Bench(make_plan(*posts, system="belgian-interlocked"))


async def seals(bench, post):
    entries = await bench.sim.books(post)
    return [(e.what, e.train, e.text) for e in entries if e.what.endswith("sealed")]


@pytest.mark.parametrize(
    ("fault", "counter", "field", "reason"),
    [
        (
            "wire A/B cut",
            "A counter hand-white",
            "receiver",
            "B was given, but no unblocking has come",
        ),
        (
            "B button release 1 dead",
            "B counter hand-unblock",
            "transmitter",
            "the transmitter cannot be worked",
        ),
        (
            "B treadle passage 1 dead",
            "B counter hand-field",
            "treadle field",
            "the treadle field has not come back",
        ),
    ],
)
async def test_both_posts_book_a_broken_seal_with_its_reason(fault, counter, field, reason):
    bench = belgian(0, 4, 8)
    await play(bench, f"auto all; fault {fault}; train 1 from A; train 3 from A")
    await play(bench, f"wait until {counter} 1 1; wait 1s")
    assert await seals(bench, "A") == await seals(bench, "B") == [("Unsealed", field, reason)]
    assert await seals(bench, "C") == []
    await play(bench, home(1, 3))
    assert bench.mishaps == []


async def test_telephone_block_lasts_until_the_electrician_reseals_half_an_hour_later():
    bench = belgian(0, 4)
    await play(bench, "auto all; fault wire A/B drop 1; train 1 from A", home(1))
    await play(bench, "train 3 from A", home(3), "wait until A seals 1 intact; wait 10s")
    await play(bench, "train 5 from A", home(5), "wait 30s")
    assert await calls(bench, "A") == [
        *("A 1 B", "Unsealed receiver -", "C 1 CZ", "D 1 DZ"),
        *("A 3 B", "C 3 CZ", "D 3 DZ"),
        *("Resealed - -", "A 5 B"),
    ]
    assert await seals(bench, "B") == await seals(bench, "A")
    (broken,), (replaced,) = bench.times("broke the seal", "A"), bench.times("replaced the", "A")
    assert replaced - broken == pytest.approx(1800, abs=1)


async def test_with_a_seal_broken_at_either_end_beats_do_not_stand_for_c():
    bench = belgian(0, 4)
    await play(bench, "train 1 from A", call("A", "B", "A 1", "B"), "B release 1; B hand-field 1")
    await play(bench, "A open 1; wait until train 1 past A; A close 1")
    assert "a seal is broken" in await bench.refusal("A carefully ring 1 entered")
    await play(bench, "B reseal 1; A carefully ring B entered")


async def test_a_seal_broken_while_the_telephone_is_cut_is_booked_once_it_is_mended():
    bench = belgian(0, 4)
    await play(bench, call("A", "B", "A 1", "B"), "fault telephone A/B cut; A hand-white 1")
    assert await seals(bench, "B") == []
    await play(bench, "wait 1min; repair all; wait 1min")
    assert [what for what, _, _ in await seals(bench, "B")] == ["Unsealed"]


async def test_a_transmitter_turned_white_by_hand_sends_no_current():
    bench = belgian(0, 4)
    await play(bench, call("A", "B", "A 1", "B"), "B carefully hand-unblock 1")
    await play(
        bench, "expect B sent nothing; expect B transmitter 1 white; expect B seals 1 broken"
    )
    await play(bench, "expect A receiver 1 red; refused B hand-unblock 1; refused B release 1")
    await play(bench, "expect B counter hand-unblock 1 1")


@on_every(*BY_BOOK)
async def test_a_plain_post_tells_its_other_neighbour_once_that_its_telephone_is_dead(top):
    bench = Bench(make_plan(0, 4, 8, **top))
    await play(bench, "auto all; fault telephone B/C cut; train 1 from A; wait 20min")
    assert len(bench.times("hears B: Appareil dérangé", "A")) == 1
    assert await register(bench, "B", "notice") == ["reported the apparatus out of order"]


async def test_a_person_reports_the_apparatus_out_of_order_to_one_neighbour():
    bench = belgian(0, 4, 8)
    assert "has not been found dead" in await bench.refusal("B carefully out-of-order 1")
    await play(bench, "B out-of-order C")
    heard = [len(bench.times("hears B: Appareil dérangé", post)) for post in "AC"]
    assert heard == [0, 1]


@on_every(*BY_BOOK, track="double")
@pytest.mark.parametrize(
    ("middle", "far", "minutes"), [(4, 13, 9), (4, 10.5, 7), (station(4), 13, 5)]
)
async def test_the_interval_is_the_running_time_at_a_plain_post_only(top, middle, far, minutes):
    bench = Bench(make_plan(0, middle, far, **top))
    await play(bench, "auto all; fault telephone B/C cut")
    await play(bench, "fault wire B/C cut" if top["system"] != "telephone" else "")
    await play(bench, "train 1 from A; train 3 from A; wait until train 3 past B")
    first, second = (e.time for e in await bench.sim.books("B") if e.what == "order")
    assert second - first == pytest.approx(60 * minutes, abs=20)


@on_every(*BY_BOOK, track="double")
async def test_the_portable_signal_shows_proceed_only_from_b_until_the_train_is_by(top):
    bench = Bench(make_plan(0, 4, 8, **top))
    await play(bench, "expect B flag 1 none; auto A; auto B; A phone B CCV 1; wait 5s")
    await play(bench, "train 1 from A; wait 5s; C answer CCVZ; wait 5s; C answer B; wait 5s")
    await play(bench, "manual B; wait until train 1 at B; expect B flag 1 stop; auto all")
    await play(bench, "wait 5s; expect B flag 1 proceed; wait until train 1 past B; wait 1s")
    await play(bench, "expect B flag 1 stop", home(1), "wait 30s; expect B flag 1 none")
    assert await register(bench, "B", "order") == ["1 sent along the wrong line, by hand signal"]


@on_every(*BY_BOOK)
@pytest.mark.parametrize(
    ("middle", "how", "kmh"),
    [
        (4, "past the failed signal, on verbal authority", 90),
        (station(4), "past the signal, at sight, on a written order", 30),
    ],
    ids=["plain", "station"],
)
async def test_a_failed_signal_is_passed_by_word_at_a_plain_post_only(top, middle, how, kmh):
    bench = Bench(make_plan(0, middle, 10, **top))
    await play(bench, "auto all; fault B signal 1 dead; train 1 from A")
    await play(bench, "wait until train 1 past B; wait 1min")
    assert await register(bench, "B", "order") == [f"1 sent {how}"]
    assert (bench.sim.train("1").kmh, bench.mishaps) == (kmh, [])


async def test_verbal_authority_is_not_for_a_signal_that_has_opened():
    bench = Bench(make_plan(0, 4, 8, system="telephone"))
    await play(bench, "auto all; train 1 from A stops B; wait until train 1 at B")
    await play(bench, "wait until B signal 1 open")
    assert "the signal has not failed" in await bench.refusal("B carefully authorise 1")


async def test_verbal_authority_needs_the_permission_of_the_post_ahead():
    bench = belgian(0, 4, 8)
    await play(bench, "auto A; auto B; train 1 from A; wait until train 1 at B")
    assert "not given permission" in await bench.refusal("B carefully authorise 1")


@pytest.mark.parametrize("plan", [make_plan(), make_plan(0, station(4), 8, system="telephone")])
async def test_no_other_post_gives_verbal_authority(plan):
    with pytest.raises(BadInput, match="only a Belgian plain post gives verbal authority"):
        await play(Bench(plan), "B authorise 1")


@pytest.mark.parametrize(
    ("before", "ring", "why"),
    [
        (call("A", "B", "A 1", "B"), "A ring 1 entered", "train 1 has not entered"),
        (SENT, "B ring 2 cleared", "train 1 has not been seen to leave"),
        (SENT, "A ring 1 goods", "train 1 has the section"),
        (f"{SENT}; A ring B goods; wait 3s", "B ring 2 goods", "train 1 has the section"),
        (call("B", "A", "AM 8", "BM"), "A ring 1 express", "train 8 has the section"),
        (
            "C release 1; B open 1; A ring B goods; wait 3s",
            "B ring 2 goods",
            "end of the section is open",
        ),
        ("A phone B A 1", "A ring 1 goods", "a call has not been answered"),
        ("", "B ring 2 cleared", "no train is to be reported"),
        ("", "B ring 2 occupied", "no train has been asked for"),
    ],
)
async def test_a_bell_code_has_the_rules_of_the_message_for_which_it_stands(before, ring, why):
    bench = belgian(0, 4, 8)
    await play(bench, before)
    assert why in await bench.refusal(ring.replace("ring", "carefully ring"))
