"""Loops and sidings are real track, and trains have their real length."""

import pytest

from line.plan.reader import read_plan
from line.plan.writer import line_file
from post.words import BadInput
from tests.line.helpers import Bench, make_plan, on_every
from tests.post.telephone.lines import home, play


def station(km, **keys):
    return {"km": km, "kind": "station", **keys}


@on_every()
async def test_a_train_longer_than_its_sections_gets_home_with_the_instruments_at_rest(top):
    bench = Bench(make_plan(0, 0.3, station(0.6), 0.9, **top))
    at_rest = [bench.sim.post(name).indications.get("section.1") for name in "ABC"]
    await play(bench, "auto all; train 1 from A length 750; train 3 from A length 750", home(1, 3))
    await play(bench, "wait 5min")
    assert [bench.sim.post(name).indications.get("section.1") for name in "ABC"] == at_rest
    assert (bench.mishaps, bench.sim.train("3").length) == ([], 750)
    assert not any("TB" in text for text in bench.told("telephone"))


async def test_a_long_train_holds_the_section_behind_until_its_tail_is_out():
    bench = Bench(make_plan(0, 0.4, 0.8, 4))
    await play(bench, "auto A; auto B; train 1 from A length 750; C close 1")
    await play(bench, "wait until train 1 at C; wait 1min")
    await play(bench, "expect A section 1 red; expect B section 1 red")
    assert "still in the section" in await bench.refusal("B carefully release 1")


@pytest.mark.parametrize(("length", "aside"), [(170, ["1"]), (171, [])])
async def test_a_train_too_long_for_the_siding_is_kept_on_the_main_line(length, aside):
    bench = Bench(make_plan(0, station(4, road_length=200), 8))
    await play(bench, f"auto all; train 1 from A siding B length {length}", home(1))
    assert (bench.trains_that("is in the siding at B"), bench.mishaps) == (aside, [])


@pytest.mark.parametrize(
    ("keys", "roads"), [({"roads": 1}, [1]), ({"roads": 2}, [1, 2]), ({}, [1, 2, 3])]
)
async def test_robots_put_no_more_trains_aside_than_there_are_roads(keys, roads):
    bench = Bench(make_plan(0, station(2, **keys), 4))
    await play(bench, "auto all; fault B signal 1 dead")
    await play(bench, *(f"train {n} from A siding B" for n in (1, 3, 5)), "wait 9min")
    assert [t.road for t in bench.sim.world().trains if t.road] == roads
    assert bench.mishaps == []


async def test_a_train_turned_into_a_full_siding_collides_there():
    bench = Bench(make_plan(0, station(4, roads=1), 8))
    await play(bench, "auto all; train 1 from A siding B; wait until train 1 siding B; manual B")
    await play(bench, "train 3 from A; wait until B announced 1 blue; wait 100s")
    assert "no room for train 3" in await bench.refusal("B carefully siding 1")
    await play(bench, "B siding 1; wait 3min")
    assert bench.hazards == [("collision", "1", "3")]


async def test_a_train_too_long_for_the_siding_that_is_turned_in_fouls_the_main_line():
    bench = Bench(make_plan(0, station(4, road_length=200), 8))
    await play(bench, "auto A; B siding 1; train 1 from A length 400; wait until train 1 siding B")
    assert "still in the section" in await bench.refusal("B carefully garage 1")


async def test_a_train_sent_to_a_full_loop_collides_there():
    bench = Bench(make_plan(0, station(2, roads=2), 4, system="telephone", track="single"))
    for train in (1, 3):
        await play(
            bench, f"train {train} from A; A open 1; wait until train {train} at B; A close 1"
        )
    assert (bench.hazards, [bench.sim.train(n).road for n in "13"]) == ([], [1, 2])
    await play(bench, "train 5 from A; wait 1min")
    assert "no road" in await bench.refusal("A carefully open 1")
    await play(bench, "A open 1; wait 5min")
    assert bench.hazards == [("collision", "1", "5")]


@on_every(track="single")
@pytest.mark.parametrize("length", [150, 750])
async def test_robots_never_lock_a_single_line_whose_loops_are_small(top, length):
    loops = (station(km, roads=2, road_length=300) for km in (1, 2, 3))
    bench = Bench(make_plan(0, *loops, 4, **top))
    trains = (
        f"train {n} from {'AE'[n % 2]} length {length if n < 5 else 100}" for n in range(1, 9)
    )
    await play(bench, "auto all", *trains, home(*range(1, 9)))
    assert bench.mishaps == []


async def test_a_long_train_crosses_a_short_one_that_is_in_the_loop():
    bench = Bench(make_plan(0, station(2, road_length=300), 4, track="single"))
    await play(bench, "auto all; train 1 from A length 750; train 2 from C", home(1, 2))
    assert max(bench.times("train 1 has left A") + bench.times("train 2 has left C")) < min(
        bench.times("train 1 has passed B") + bench.times("train 2 has passed B")
    )
    assert bench.mishaps == []


@pytest.mark.parametrize(
    ("middle", "track", "why"),
    [
        ({"km": 4, "roads": 2}, "double", "only a station between two posts has roads"),
        (station(4, roads=1), "single", "Give 2 to 20"),
        (station(4, roads=1.5), "double", "needs a whole number"),
        (station(1, road_length=700), "double", "road_length of 600 at most"),
    ],
)
def test_roads_that_cannot_be_are_refused_with_the_mend(middle, track, why):
    with pytest.raises(BadInput, match=why):
        make_plan(0, middle, 8, track=track)


def test_roads_are_written_back_and_make_another_railway():
    plan = make_plan(0, station(4, roads=2, road_length=500), 8)
    assert read_plan(line_file(plan)).posts == plan.posts
    assert plan.fingerprint != make_plan(0, station(4), 8).fingerprint


async def test_a_works_train_must_fit_in_its_section():
    with pytest.raises(BadInput, match="Give 340 m at most"):
        await play(
            Bench(make_plan(0, 0.4, system="telephone")), "train 1 from A works 5min length 400"
        )


async def test_a_robot_gives_back_a_permission_for_a_train_that_has_no_room_ahead():
    bench = Bench(make_plan(0, station(1.5), 1.9, system="telephone", track="single"))
    await play(bench, "auto all; train 3 from A length 750; wait 9s; train 1 from C length 300")
    await play(
        bench, "train 2 from B direction 1; wait 6s; C carefully phone B KR 1", home(1, 2, 3)
    )
    assert bench.mishaps == []


async def test_a_long_train_that_is_drawn_off_the_wrong_line_leaves_every_section():
    bench = Bench(make_plan(0, 1, station(1.3), 4, system="telephone"))
    await play(bench, "train 1 from A length 750; A wrong-line 1; wait until train 1 at B")
    await play(bench, "B wrong-line 1; wait 20min; expect train 1 past B")
    assert bench.trains_that("is drawn off the wrong line at C") == ["1"]
    await play(
        bench, "train 2 from B direction 2; B open 2", "wait until train 2 at A; expect safe"
    )


async def test_a_train_that_is_too_long_for_its_siding_is_called_out_of_it_again():
    bench = Bench(make_plan(0, station(4, road_length=450), 8))
    await play(bench, "auto A; auto C; B siding 1; train 1 from A length 750")
    await play(bench, "wait until train 1 siding B; auto B", home(1), "train 3 from A", home(3))
    assert bench.hazards == []


async def test_trains_that_are_moved_by_hand_collide_in_a_full_siding():
    bench = Bench(make_plan(0, station(4, roads=1), 8, system="telephone"))
    await play(bench, "B siding 1; A open 1")
    for train in (1, 3):
        await play(bench, f"train {train} from A by-hand; move train {train} into B")
    assert bench.hazards == [("collision", "1", "3")]


async def test_a_train_that_is_never_wholly_in_one_section_still_divides():
    bench = Bench(make_plan(0, 0.7, 1.4))
    await play(bench, "auto all; train 1 from A length 750; fault train 1 divides", home(1))
    await play(bench, "wait 1min; expect A section 1 red")
    assert 0 < bench.sim.train("1-wagons").km < 0.1


async def test_a_long_train_whose_head_has_crossed_over_still_uses_the_signal_behind():
    bench = Bench(make_plan(0, station(0.3), 0.6, system="telephone"))
    await play(bench, "auto all; train 3 from A length 750; B phone C CCV 3; wait 50s")
    await play(bench, "train 5 from A", home(3, 5))
    assert bench.mishaps == []
