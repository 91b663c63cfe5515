"""A permission is for one train, and no robot waits for a word that cannot come."""

import pytest

from tests.line.helpers import BY_BOOK, WIRED, Bench, make_plan, on_every
from tests.post.telephone.lines import (
    DOUBLE,
    ONE_SECTION,
    SINGLE,
    all_clear,
    by_telephone,
    call,
    calls,
    home,
    past,
    play,
    register,
    station,
)


async def offered(top, *posts):
    """A line on which A has B for train 48, by telephone block if it has instruments."""
    bench = Bench(make_plan(*posts, **top))
    await play(bench, "auto all")
    if top["system"] in WIRED:
        await play(bench, "A carefully phone B TB; wait 5s")
    await play(bench, "manual A; A carefully phone B A 48; wait 5s; expect A ahead 1 granted")
    return bench


@on_every(*BY_BOOK, *WIRED)
async def test_a_b_for_another_train_is_cancelled_and_not_used(top):
    bench = await offered(top, 0, 4)
    await play(bench, "train 1 from A")
    assert "the permission is for train 48" in await bench.refusal("A carefully order 1")
    await play(bench, "auto A", home(1))
    asked = [each for each in await calls(bench, "B") if each.startswith(("A ", "E "))]
    assert asked == ["A 48 B", "E 48 EZ", "A 1 B"]
    assert bench.mishaps == []


@pytest.mark.parametrize("field", ["old", "new"])
async def test_an_unblocking_left_by_a_cancelled_train_is_the_only_one_for_the_next(field):
    bench = await offered({"system": "belgian-interlocked", "treadle_field": field}, 0, 4, 8)
    await play(bench, "A carefully phone B E 48; wait 5s; train 2 from A; A phone B A 2; wait 5s")
    await play(bench, past("A", 1, 2), "A reblock 1; wait 1min; expect A receiver 1 red")
    assert len(bench.times("unblocked the post behind", "B")) == 1
    assert await register(bench, "B", "override") == []


async def test_a_works_train_is_never_sent_by_the_time_interval():
    bench = Bench(DOUBLE)
    await play(bench, "auto all; fault telephone A/B cut; train 900 from A works 1min; wait 30min")
    assert "not given permission" in await bench.refusal("A carefully order 1")
    await play(bench, "expect train 900 at A; repair all", home(900))
    await all_clear(bench)
    assert await calls(bench, "A") == ["TT 900 TTZ", "TTR 900 TTRZ"]


async def test_no_train_follows_a_works_train_by_the_time_interval():
    bench = Bench(DOUBLE)
    await play(bench, "auto all; train 900 from A works 30min; wait until train 900 past A")
    await play(bench, "fault telephone A/B cut; train 1 from A; A phone B A 1; wait 20min")
    assert "train 900 has the section" in await bench.refusal("A carefully order 1")
    await play(bench, "expect A telephone 1 dead; expect train 1 at A")


@on_every("telephone")
@pytest.mark.parametrize("origin", ["A", "B direction 1"])
async def test_the_next_train_starts_as_soon_as_a_works_train_is_back(top, origin):
    bench = Bench(make_plan(0, station(4), 8, **top))
    await play(bench, f"auto all; train 900 from {origin} works 5min; wait 1min")
    await play(bench, f"train 3 from {origin}", home(3))
    (back,) = bench.times("train 900 has arrived")
    assert bench.times(f"train 3 has left {origin[0]}")[0] - back < 60


async def test_a_train_that_gave_way_to_a_works_train_behind_is_not_forgotten():
    bench = Bench(by_telephone(0, station(4), 10))
    await play(bench, "auto all; train 900 from A works 5min; wait 1min")
    await play(bench, "train 3 from B direction 1", home(3, 900))
    assert bench.times("train 3 has left B") < bench.times("train 900 has arrived")


async def test_a_robot_that_gets_no_d_finds_the_telephone_dead_and_goes_by_the_interval():
    bench = Bench(DOUBLE)
    await play(bench, "auto all; train 1 from A; wait until train 1 past A; wait 10s")
    await play(bench, "fault telephone A/B cut; train 3 from A; wait until train 3 past A")
    assert await register(bench, "A", "order") == [
        "3 sent past the signal, at sight, on a written order"
    ]
    (told,), (asked,) = bench.times("calls C 1", "A"), bench.times("calls A 3", "A")
    assert asked - told == pytest.approx(300, abs=2)
    assert bench.times("sent train 3", "A") == [pytest.approx(asked + 10, abs=2)]


@on_every(*BY_BOOK)
async def test_a_is_refused_at_both_ends_during_a_shunt(top):
    bench = Bench(make_plan(0, 4, **top))
    await play(bench, call("B", "A", "AM 8", "BM"))
    assert "train 8 is shunting" in await bench.refusal("A carefully phone 1 A 1")
    await play(bench, "A phone B A 1")
    assert "train 8 is shunting" in await bench.refusal("B carefully answer B")


@pytest.mark.parametrize("when", ["before", "after"])
async def test_cancelling_a_crossing_leaves_the_first_train_in_its_section(when):
    bench = Bench(ONE_SECTION)
    await play(bench, "train 1 from A", call("A", "B", "A 1", "B"))
    crossing, leaving = call("B", "A", "KR 2", "KRZ"), past("A", 1, 1)
    await play(bench, *((crossing, leaving) if when == "before" else (leaving, crossing)))
    await play(bench, call("B", "A", "E 2", "EZ"), "expect A ahead 1 occupied")
    assert "train 1 has the section" in await bench.refusal("A carefully open 1")
    await play(bench, "auto all", home(1))
    await all_clear(bench)
    assert await calls(bench, "A") == ["A 1 B", "KR 2 KRZ", "E 2 EZ", "D 1 DZ"]


async def test_a_plain_post_that_reopens_may_not_start_a_crossing_of_its_own():
    bench = Bench(SINGLE)
    await play(bench, call("B", "A", "HS", "HSZ"), call("B", "C", "HS", "HSZ"), "B switch-out")
    await play(bench, "train 1 from A", call("A", "C", "A 1", "B"), "B switch-in")
    await play(bench, call("B", "A", "RS", "RSZ"), call("B", "C", "RS", "RSZ"))
    assert "trains cannot cross at this post" in await bench.refusal("B carefully phone 2 KR 2")
    await play(bench, call("C", "B", "KR 2", "KRZ"))
    assert "trains cannot cross at this post" in await bench.refusal("B carefully phone 2 KR 4")
    await play(bench, call("B", "A", "KR 2", "KRZ"))


@on_every("bmu-coded", "bmu-vibrated", track="single")
async def test_a_plain_post_accepts_no_crossing_while_instruments_work_the_section_beyond(top):
    bench = Bench(make_plan(0, 3, 6, **top))
    await play(bench, "B phone C TB; C answer TBZ; B phone C A 1; C answer B; C phone B KR 2")
    assert "beyond is not on telephone block" in await bench.refusal("B carefully answer KRZ")


@on_every(*BY_BOOK)
async def test_an_answer_that_comes_after_the_caller_hung_up_is_booked_and_then_cancelled(top):
    bench = Bench(make_plan(0, 4, **top))
    await play(bench, "A phone B A 1; fault telephone A/B cut; B answer B; A hang-up B")
    await play(bench, "expect A ahead 1 clear; expect B behind 1 granted; repair all; wait 5s")
    await play(bench, "expect A ahead 1 granted; auto all")
    await all_clear(bench)
    assert await calls(bench, "A") == ["A 1 -", "A 1 B", "E 1 EZ"]
    assert await calls(bench, "B") == ["A 1 B", "E 1 EZ"]


async def test_an_e_that_was_hung_up_holds_the_train_only_until_the_far_end_has_heard_so():
    bench = Bench(ONE_SECTION)
    await play(bench, "train 1 from A", call("A", "B", "A 1", "B"), "A phone B E 1")
    await play(bench, "fault telephone A/B cut; A hang-up B")
    assert "is being cancelled" in await bench.refusal("A carefully open 1")
    await play(bench, "repair all; wait 5s; A carefully open 1")


async def test_dm_goes_to_the_track_that_has_the_shunt_though_the_other_has_its_number_too():
    bench = Bench(make_plan(0, 4, system="telephone"))
    await play(bench, "auto A; B phone A AM 3 track 2; wait 5s; B phone A CCV 3 track 1")
    await play(bench, "wait 5s; B carefully phone A DM 3; wait 5s")
    await play(bench, "expect B behind 1 clear; expect B ahead 2 clear")
