"""Each opening of a signal is for one train, and every train has its turn."""

import pytest

from post.systems.mors import ARRANGEMENTS
from tests.line.helpers import BY_BOOK, WIRED, Bench, make_plan, on_every
from tests.post.telephone.lines import home, play, station

STATION = (0, station(4), 10)


@on_every(*WIRED, *BY_BOOK, track="double")
async def test_one_opening_admits_one_of_two_trains_that_stand_side_by_side(top):
    bench = Bench(make_plan(*STATION, **top))
    await play(bench, "auto all; train 9 from B direction 1; wait until train 9 past B; wait 10s")
    await play(bench, "manual C", "A phone B TB track 2; wait 5s" * (top["system"] in WIRED))
    await play(bench, "A carefully phone B CCV 1; wait 5s; train 1 from A; train 3 from A")
    await play(bench, "wait until train 1 at B; wait until train 3 at B")
    assert [bench.sim.train(number).wrong_line for number in "13"] == [True, False]
    await play(bench, "auto C; wait until train 1 past B; wait 1min; expect train 3 at B")
    await play(bench, home(9, 1, 3))
    assert bench.mishaps == []


@on_every(track="single")
@pytest.mark.parametrize("weather", ["fog on", "fog off"])
async def test_the_distant_warns_the_train_behind_one_that_leaves_the_loop(top, weather):
    bench = Bench(make_plan(0, station(4), 8, crocodile="mechanical", **top))
    await play(bench, f"auto all; {weather}; train 2 from C speed 30; wait 10s; train 1 from A")
    await play(bench, "wait 301s; train 3 from A", home(1, 2, 3))
    (warned,) = bench.times("train 3 has a cab warning at the distant of B")[:1]
    assert bench.times("signal 1 open", "B")[0] < warned < bench.times("train 1 has passed B")[0]
    assert bench.trains_that("stands at the signal of B") == ["1", "3"]
    assert bench.mishaps == []


@on_every(*WIRED, *BY_BOOK, track="double")
async def test_the_distant_warns_the_train_behind_one_that_starts_from_the_station(top):
    bench = Bench(make_plan(*STATION, crocodile="mechanical", **top))
    await play(bench, "auto B; auto C", "A phone B A 3; wait 5s" * (top["system"] in BY_BOOK))
    await play(bench, "train 1 from B direction 1 by-hand; wait until B signal 1 open")
    await play(bench, "train 3 from A; auto A; wait until train 3 at B; expect B signal 1 open")
    assert bench.told("cab") == ["train 3 has a cab warning at the distant of B"]


@on_every()
async def test_a_train_that_waits_to_start_lets_two_go_by_and_no_more(top):
    bench = Bench(make_plan(0, station(2), 12, **top))
    await play(bench, "auto all", *(f"train {n} from A" for n in (1, 3, 5, 7, 9)))
    await play(bench, "wait until train 1 past B; train 21 from B direction 1", home(21, 9))
    order = bench.trains_that(("has passed B", "has left B"))
    # In a loop, trains leave in the order that they came.
    assert order[1 : order.index("21")] == ([] if bench.plan.single else ["3", "5"])
    assert bench.mishaps == []


@on_every(track="single")
@pytest.mark.parametrize("posts", [(0, 4), (0, 2, 4)], ids=["one-section", "plain-post"])
async def test_on_single_track_at_most_one_later_train_goes_before_an_opposing_one(top, posts):
    bench = Bench(make_plan(*posts, **top))
    far = bench.plan.names[-1]
    await play(bench, f"auto all; train 1 from A; wait until train 1 past A; train 2 from {far}")
    await play(bench, "wait 10s", *(f"train {n} from A" for n in (3, 5, 7)), home(2, 7))
    order = bench.trains_that(("has left A", f"has left {far}"))
    assert order in (["1", "2", "3", "5", "7"], ["1", "3", "2", "5", "7"])
    assert bench.mishaps == []


@pytest.mark.parametrize("arrangement", ARRANGEMENTS)
async def test_no_train_starts_if_that_would_close_a_mors_signal_in_a_drivers_face(arrangement):
    bench = Bench(make_plan(0, 4, 8, 12, system="mors", arrangement_1=arrangement))
    await play(bench, "auto all; train 1 from A; wait 140s; train 3 from C direction 1")
    await play(bench, "wait 40s; expect train 3 at C; expect C signal 1 open", home(1, 3))
    assert bench.trains_that(("has passed B", "has left C")) == ["1", "3"]
    assert bench.trains_that("signal of B") == bench.mishaps == []


async def test_a_train_held_on_the_wrong_line_is_drawn_into_the_yard_after_15_minutes():
    bench = Bench(make_plan(*STATION, system="telephone"))
    await play(bench, "auto A; auto B; A phone B CCV 1; wait 5s; train 1 from A")
    await play(bench, "wait until train 1 at B; wait 14min; expect B ahead 2 occupied; wait 2min")
    (stood,) = bench.times("train 1 stands at the signal of B")
    assert bench.times("train 1 is drawn off the wrong line at B") == [pytest.approx(stood + 900)]
    assert (bench.sim.train("1").stage, bench.sim.train("1").wrong_line) == ("yard", False)
    await play(bench, "expect B ahead 2 clear; train 2 from B direction 2", home(2))
    await play(bench, "auto C", home(1))
    assert bench.mishaps == []


async def test_a_train_that_has_started_and_stopped_again_keeps_its_turn():
    bench = Bench(make_plan(0, 2.5, 3.5, 9.5, system="mors", arrangement_1="closed-momentary"))
    await bench.do("train 1 from A speed 20", *(f"train {n} from A" for n in (3, 5, 7, 9, 11)))
    await bench.do("wait 3h")
    assert bench.trains_that("has left A") == ["1", "3", "5", "7", "9", "11"]
