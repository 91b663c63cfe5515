"""Speed is limited by stretch: after a short distant, by the line file, and by statement."""

import pytest

from line.plan.model import SpeedLimit
from line.plan.reader import read_plan
from line.plan.writer import line_file
from line.track.limits import Board, boards
from post.words import BadInput
from tests.line.helpers import Bench, line_text, make_plan
from tests.post.telephone.lines import home, play


def limited(*rows, posts=(0, 10), **top):
    return read_plan("\n".join([line_text(*posts, **top), "[[limit]]", *rows]))


async def speeds(bench, train="1"):
    """The highest speed of its head in each tenth of a kilometre."""
    seen = {}
    while (view := bench.sim.train(train)).stage != "arrived":
        seen[int(view.km * 10)] = max(view.kmh, seen.get(int(view.km * 10), 0))
        await bench.sim.pause(0.5)
    return seen


async def test_a_short_section_slows_trains_there_and_not_along_the_whole_line():
    bench = Bench(make_plan(0, 8, 8.3, 16))
    await play(bench, "auto all; train 1 from A speed 120")
    seen = await speeds(bench)
    assert (seen[40], seen[130], bench.mishaps) == (120, 120, [])
    assert seen[81] < 67


@pytest.mark.parametrize(("train", "kmh"), [("", 60), ("goods", 40)])
async def test_a_limit_holds_from_the_heads_entry_until_the_tail_has_left(train, kmh):
    bench = Bench(limited("from = 4", "to = 5", "speed = 60", "goods_speed = 40"))
    await play(bench, f"auto all; train 1 from A length 500 {train}")
    seen = await speeds(bench)
    assert [seen[tenth] for tenth in range(40, 55)] == pytest.approx([kmh] * 15, abs=0.1)
    assert seen[30] == seen[70] == 90


@pytest.mark.parametrize("track", ["double", "single"])
async def test_a_limit_for_one_direction_leaves_the_other_alone(track):
    bench = Bench(limited("from = 5", "to = 4", "speed = 30", "direction = 2", track=track))
    await play(bench, "auto all; train 1 from A")
    assert (await speeds(bench))[45] == 90
    await play(bench, "train 2 from B")
    assert (await speeds(bench, "2"))[45] == 30


async def test_a_temporary_limit_is_imposed_and_lifted_by_statement_and_outlasts_a_restart():
    bench = Bench(make_plan(0, 10))
    await play(bench, "auto all; limit 4 5 20; fault line restarted; clock 20; train 1 from A")
    await bench.sim.until(lambda: bench.sim.train("1").km > 4.1, 600)
    assert bench.sim.train("1").kmh == 20
    await play(bench, "limit off; wait 45s")
    assert (bench.sim.train("1").kmh, bench.sim.world().limits) == (90, ())
    await play(bench, home(1))


@pytest.mark.parametrize(("temporary", "warning"), [("false", 3700), ("true", 3500)])
def test_the_boards_stand_where_the_manual_puts_them(temporary, warning):
    plan = limited("from = 4", "to = 5", "speed = 60", "direction = 1", f"temporary = {temporary}")
    lamps = temporary == "true"
    assert boards(plan, plan.limits) == [
        Board(1, warning, "warning", 60, 0, lamps),
        *[Board(1, 4000, "works", 0, 0, True)] * lamps,
        Board(1, 5000, "resume", 160, 0, lamps),
    ]
    assert read_plan(line_file(plan)).limits == plan.limits
    assert plan.fingerprint == make_plan(0, 10).fingerprint


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        (("from = 4", "to = 11", "speed = 60"), "limit 1: to: is not on the line. Give km 0 to 10"),
        (("from = 4", "to = 4", "speed = 60"), "ends where it begins"),
        (("from = 4", "to = 5", "speed = 60", "goods_speed = 70"), "Give 10 to 60"),
        (("from = 4", "to = 5"), "speed"),
    ],
)
def test_a_limit_that_cannot_be_is_refused_with_its_place(rows, why):
    with pytest.raises(BadInput, match=why):
        limited(*rows)


def test_a_green_board_gives_both_speeds_that_hold_where_limits_overlap():
    limits = [SpeedLimit(1, 3, 60, 1, 20), SpeedLimit(2, 6, 50, 1, 40), SpeedLimit(4, 5, 70, 1)]
    green = [b[1:5] for b in boards(make_plan(0, 10), limits) if b.kind == "resume"]
    assert green == [(3000, "resume", 50, 40), (6000, "resume", 160, 0)]


async def test_a_limit_is_the_same_whichever_end_is_named_first():
    bench = Bench(make_plan(0, 10))
    await play(bench, "limit 2 3 40; limit 3 2 80")
    assert [limit.kmh for limit in bench.sim.world().limits] == [80]
    await play(bench, "limit off 3")
    assert bench.sim.world().limits == ()


def test_check_tells_of_roads_and_limits(blocktel):
    posts = (0, {"km": 4, "kind": "station", "roads": 1, "road_length": 450}, 8)
    rows = [line_text(*posts), "[[limit]]", "from = 1", "to = 2", "speed = 60", "goods_speed = 40"]
    (blocktel.folder / "a.toml").write_text("\n".join(rows))
    said = blocktel.inline("check", "a.toml").stdout
    assert "1 road, roads of 450 m" in said and "limit of 40/60 km/h from km 1 to km 2" in said
