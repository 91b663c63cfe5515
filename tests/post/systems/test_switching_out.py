"""A post is switched out only when it is empty and idle, and is then plain line."""

import pytest

from tests.line.helpers import WIRED, Bench, make_plan, on_every
from tests.post.telephone.lines import home, play, register, switch_out

STATION = (0, {"km": 4, "kind": "station", "temporary": True}, 8)
PLAIN = (0, {"km": 4, "temporary": True}, 8)
STABLED = "waits in the siding, loop or yard"


@on_every(*WIRED, track="double")
@pytest.mark.parametrize("origin", ["A", "B direction 1"], ids=["behind", "ahead"])
async def test_a_train_that_no_relay_knows_of_keeps_the_post_in_service(top, origin):
    bench = Bench(make_plan(*STATION, **top))
    await play(bench, f"train 1 from {origin} speed 30", f"try {origin[0]} open 1")
    await play(bench, f"wait until train 1 past {origin[0]}", "expect B announced 1 striped")
    await play(bench, "expect B section 1 white; expect B signal 1 open")
    assert "a train is under way or expected" in await bench.refusal("B switch-out 1")
    await play(bench, "auto all", home(1), "wait 10s; B switch-out 1")


@on_every(fitted="temporary")
async def test_a_train_that_waits_to_start_keeps_the_post_in_service(top):
    bench = Bench(make_plan(*STATION, **top))
    await play(bench, "train 1 from B direction 1 by-hand")
    assert STABLED in await bench.refusal("B switch-out")


@on_every(fitted="temporary", track="double")
async def test_a_train_in_the_siding_keeps_the_post_in_service(top):
    bench = Bench(make_plan(*STATION, **top))
    await play(bench, "auto all; train 1 from A siding B; wait until train 1 siding B; wait 1min")
    assert STABLED in await bench.refusal("B switch-out 1")


async def test_hs_is_refused_with_a_train_in_the_loop():
    bench = Bench(make_plan(*STATION, system="telephone", track="single"))
    await play(bench, "auto A; auto B; train 1 from A; wait until train 1 at B; wait 10s")
    await play(bench, "C answer B & manual B")
    assert "train 1" in await bench.refusal("B carefully phone 2 HS")
    assert STABLED in await bench.refusal("B switch-out")


@on_every(fitted="temporary", track="double")
async def test_the_points_must_lie_for_the_main_line_and_then_stay_so(top):
    bench = Bench(make_plan(*STATION, **top))
    await play(bench, "B siding 1")
    assert "Aig.1" in await bench.refusal("B switch-out 1")
    await play(bench, "B main 1", switch_out(bench.plan))
    assert "switched out" in await bench.refusal("B siding 1")
    await play(bench, "expect B points 1 main")


@on_every(fitted="temporary")
@pytest.mark.parametrize("posts", [PLAIN, STATION], ids=["plain", "station"])
async def test_the_signals_of_a_closed_post_stay_open_for_train_after_train(top, posts):
    bench = Bench(make_plan(*posts, **top))
    await play(bench, switch_out(bench.plan))
    for verb in ("close", "close-signal", "close-distant"):
        assert "switched out" in await bench.refusal(f"B {verb} 1")
    await play(bench, "train 1 from A; train 3 from A; train 2 from C", home(1, 2, 3))
    assert sorted(bench.trains_that("has passed B")) == ["1", "2", "3"]
    assert bench.trains_that("signal of B") == bench.mishaps == []


@on_every(fitted="temporary")
async def test_a_dead_signal_at_a_closed_post_is_passed_on_its_board_after_half_a_minute(top):
    bench = Bench(make_plan(*PLAIN, **top))
    await play(bench, switch_out(bench.plan), "fault B signal 1 dead; train 1 from A")
    await play(bench, "wait until train 1 past B")
    (stood,) = bench.times("train 1 stands at the signal of B")
    (went,) = bench.times("train 1 passes B on its board: post closed")
    assert went - stood == pytest.approx(30, abs=2)
    assert not bench.sim.train("1").at_sight
    await play(bench, home(1))
    assert bench.mishaps == []


async def test_a_closed_post_does_not_end_a_run_at_sight():
    bench = Bench(make_plan(*PLAIN, system="telephone"))
    await play(bench, switch_out(bench.plan), "fault telephone A/B cut; train 1 from A")
    await play(bench, "wait until train 1 past B; wait 2min")
    assert await register(bench, "A", "order") == [
        "1 sent past the signal, at sight, on a written order"
    ]
    assert (bench.sim.train("1").at_sight, bench.sim.train("1").kmh) == (True, 30)


async def test_a_post_in_service_ends_a_run_at_sight():
    bench = Bench(make_plan(*PLAIN, system="telephone"))
    await play(bench, "auto all; fault telephone A/B cut; train 1 from A")
    await play(bench, "wait until train 1 past B; wait 1min")
    assert (bench.sim.train("1").at_sight, bench.sim.train("1").kmh) == (False, 90)


@on_every(*WIRED, track="double")
async def test_a_post_reopens_for_its_train_though_a_release_was_lost_through_it(top):
    bench = Bench(make_plan(0, {"km": 4, "kind": "station", "temporary": True}, 8, **top))
    await play(bench, switch_out(bench.plan), "train 1 from A; wait until train 1 past B")
    await play(bench, "fault wire A/B cut", home(1), "wait 10s; repair all; refused B switch-in 1")
    await play(bench, "train 3 from B direction 1; wait 30s; B switch-in 1", home(3))
    await play(bench, "train 5 from A", home(5), "wait 1min; expect A section 1 white")
    assert bench.hazards == []
