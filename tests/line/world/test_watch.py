import pytest

from tests.line.helpers import Bench, make_plan

TWO_LEAVE_A = (
    *("auto A", "train 1 from A", "train 3 from A", "wait until train 1 past A", "wait 5s"),
    "fault wire A/B stray 2 4 1",
    "wait until train 3 past A",
)


async def test_two_trains_in_a_section_are_a_hazard_whatever_the_relays_say():
    bench = Bench(make_plan())
    await bench.do(*TWO_LEAVE_A)
    assert bench.hazards == [("following", "1", "3")]
    assert bench.sim.train("3").kmh > 0


async def test_a_false_release_is_no_hazard_until_a_train_uses_it():
    bench = Bench(make_plan())
    await bench.do("auto A", "train 1 from A", "wait until train 1 past A", "wait 5s")
    await bench.do("fault wire A/B stray 2 4 1", "expect A section 1 white", "expect safe")


async def test_a_section_reaches_past_a_switched_out_post():
    bench = Bench(make_plan(0, {"km": 4, "temporary": True}, 8))
    await bench.do("B switch-out", "auto A", "train 1 from A", "train 3 from A")
    await bench.do("wait until train 1 past B", "fault train 3 overruns", "wait until hazard")
    assert bench.sim.world().hazards[0].text.endswith("in the section between A and C")


async def test_trains_on_the_two_tracks_pass_each_other():
    bench = Bench(make_plan(0, 4))
    await bench.do("auto all", "train 1 from A", "train 2 from B", "wait 10min", "expect safe")
    assert bench.sim.world().arrived == 2


async def test_a_train_runs_into_one_that_stands_and_both_stay_until_cleared_away():
    bench = Bench(make_plan())
    await bench.do("B close 1", *TWO_LEAVE_A, "wait 10min")
    assert [kind for kind, *_ in bench.hazards] == ["following", "collision"]
    assert [train.stage for train in bench.sim.world().trains] == ["wrecked", "wrecked"]
    await bench.do("repair all")
    assert bench.sim.world().trains == ()


async def test_opposing_trains_between_two_stations_are_a_hazard_even_in_different_sections():
    bench = Bench(make_plan(track="single"))
    await bench.do("auto A", "train 1 from A", "wait until train 1 past A", "train 2 from C")
    await bench.do("fault train 2 overruns", "wait until train 2 past C")
    assert bench.hazards == [("head-on", "1", "2")]


async def test_opposing_trains_in_one_section_collide():
    bench = Bench(make_plan(0, 4, track="single"))
    await bench.do("train 1 from A", "train 2 from B")
    await bench.do("fault train 1 overruns & fault train 2 overruns", "wait 10min")
    assert [kind for kind, *_ in bench.hazards] == ["head-on", "collision"]
    assert abs(bench.sim.train("1").km - 2) < 0.03


async def test_an_overrunning_train_passes_one_closed_signal_and_obeys_the_next():
    bench = Bench(make_plan())
    await bench.do("B close 1", "train 1 from A", "fault train 1 overruns", "wait 10min")
    await bench.do("expect train 1 at B", "expect safe")
    assert bench.told("overrun") == ["train 1 has passed the closed signal of A"]


async def test_a_robot_does_not_release_behind_a_train_without_its_tail_lamp():
    bench = Bench(make_plan())
    await bench.do("auto all", "train 1 from A", "fault train 1 divides", "train 3 from A")
    await bench.do("wait 30min", "expect train 3 at A", "expect A section 1 red", "expect safe")
    assert bench.sim.train("1-wagons").stage == "wagons"


async def test_a_release_behind_a_divided_train_sends_the_next_into_its_wagons():
    bench = Bench(make_plan())
    await bench.do("auto all", "train 1 from A", "fault train 1 divides", "train 3 from A")
    await bench.do("wait until train 1 past B", "wait 10s", "B release 1", "wait 10min")
    assert bench.hazards == [("following", "1-wagons", "3"), ("collision", "1-wagons", "3")]


@pytest.mark.parametrize(
    ("beyond", "hazards"),
    [(True, []), (False, [("head-on", "1", "2")])],
    ids=["back-to-back", "face-to-face"],
)
async def test_two_trains_on_one_track_are_opposed_only_if_they_face(beyond, hazards):
    bench = Bench(make_plan(system="telephone"))
    await bench.do("train 1 from A", "A wrong-line 1", "wait until train 1 past A")
    if beyond:
        await bench.do("wait until train 1 at B", "B wrong-line 1", "wait until train 1 past B")
    await bench.do("train 2 from B direction 2", "B open 2", "wait until train 2 past B")
    assert bench.hazards == hazards


async def test_wagons_lost_at_a_signal_are_clear_of_the_train_that_next_goes_by_at_sight():
    bench = Bench(make_plan(0, 2, system="mors"))
    await bench.do("train 1 from A", "fault train 1 divides", "train 3 from A", "wait 20min")
    assert bench.hazards == []


@pytest.mark.parametrize("first", ["A", "C"])
async def test_a_works_train_is_not_opposed_by_a_train_beyond_its_section(first):
    bench = Bench(make_plan(system="telephone", track="single"))
    await bench.do("train 1 from C", "train 2 from A works 5min")
    await bench.do(*sorted(["A open 1", "C open 2"], reverse=first == "C"), "wait 1min")
    assert (len(bench.trains_that("has left A")), bench.hazards) == (1, [])


async def test_two_trains_at_sight_do_not_wait_for_each_other_across_a_loop():
    bench = Bench(make_plan(0, {"km": 0.4, "kind": "station"}, 0.8, track="single"))
    await bench.do("train 1 from A", "train 2 from C", "A order 1 & C order 2")
    await bench.do("wait until train 1 at B", "wait until train 2 at B", "expect safe")
