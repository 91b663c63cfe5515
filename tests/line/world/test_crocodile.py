import pytest

from line.plan.crocodiles import crocodiles
from line.plan.reader import read_plan
from line.plan.track import route
from line.plan.writer import line_file
from line.world.trains.polarity import of_mechanical, of_panel
from post.apparatus.design import Site
from post.words import BadInput
from tests.line.helpers import Bench, make_plan

# Alone; with a diamond speed board that is open; with one that is closed. 0 is no charge.
TABLES = {
    "panel": {"C Cv S M": "00+", "A RR+A R P": "+++", "RR VL": "--+"},
    "panel-bal": {"C Cv S M": "+++", "A RR+A R P": "+++", "RR VL": "--+"},
}
CELLS = [
    (kind, aspect, board, charge.strip("0"))
    for kind, rows in TABLES.items()
    for aspects, charges in rows.items()
    for aspect in aspects.split()
    for board, charge in zip(("", "open", "closed"), charges, strict=True)
]


@pytest.mark.parametrize(("kind", "aspect", "board", "charge"), CELLS)
def test_317_340_4_and_6_each_cell_of_the_panel_tables(kind, aspect, board, charge):
    assert of_panel(kind, aspect, board) == charge


@pytest.mark.parametrize(
    ("closed", "charge"),
    [([True], "+"), ([False], "-"), ([False, True], "+"), ([False, False], "-")],
)
def test_317_340_2_mechanical_signals_give_plus_if_any_is_closed(closed, charge):
    assert of_mechanical(closed) == charge


@pytest.mark.parametrize(
    ("posts", "keys", "words"),
    [
        ((), {"crocodile_distance": 16}, "Give 1 to 15"),
        ((), {"crocodile_distance": 10, "treadle_distance": 5}, "leaves 15 m. Give 13 or more"),
        ((), {"crocodile_distance": 10, "treadle_distance": 12}, "leaves 22 m"),
        ((), {"cancelling_treadle": 22}, "Give 1 to 20 .* or 23 or more"),
        ((), {"cancelling_treadle": 21, "track": "single"}, "neither type"),
        ((), {"cancelling_treadle": 0.5}, "neither type"),
        ((), {"cancelling_treadle": "inf"}, "neither type"),
        ((), {"cancelling_treadle": "far"}, "neither type"),
        ((0, 4, 4.6), {}, "B's signal 1 and C's distant 1 lie 90 m apart"),
        ((0, 2.5), {"track": "single", "crocodile": "mechanical"}, "lie 70 m apart"),
        ((0, {"km": 4, "crocodile": "none", "cancelling_treadle": 30}), {}, "no crocodile here"),
    ],
)
def test_317_340_1_a_crocodile_that_is_badly_placed_is_refused(posts, keys, words):
    with pytest.raises(BadInput, match=words):
        make_plan(*posts, **{"crocodile": "panel", **keys})


@pytest.mark.parametrize(
    ("keys", "to_signal", "to_treadle"),
    [
        ({}, 15, 20),
        ({"crocodile_distance": 14.9}, 14.9, 23),
        ({"crocodile_distance": 10}, 10, 23),
        ({"crocodile_distance": 1}, 1, 23),
        ({"crocodile_distance": 10, "treadle_distance": 13}, 10, 23),
        ({"crocodile_distance": 10, "treadle_distance": 20}, 10, 30),
    ],
)
def test_317_340_1_a_crocodile_lies_15_m_before_its_signal_or_23_before_its_treadle(
    keys, to_signal, to_treadle
):
    plan = make_plan(crocodile="panel", **keys)
    (at,) = (each.at for each in crocodiles(plan) if each[:3] == (1, 1, "signal"))
    stand = route(plan, 1)[1]
    assert stand.signal - at == pytest.approx(to_signal)
    assert stand.treadles[Site.BEYOND_SIGNAL] - at == pytest.approx(to_treadle)
    assert read_plan(line_file(plan)) == plan


@pytest.mark.parametrize("track", ["single", "double"])
@pytest.mark.parametrize("metres", [1, 20, 23, 250])
def test_317_340_1_either_type_of_cancelling_treadle_may_lie_on_any_line(track, metres):
    plan = make_plan(track=track, crocodile="mechanical", cancelling_treadle=metres)
    assert plan.posts[1].cancelling_treadle == metres


@pytest.mark.parametrize(("before", "signal"), [(15, 3965), (5, 3955)])
def test_a_plain_post_on_single_track_sets_its_panels_back_to_part_their_crocodiles(before, signal):
    plan = make_plan(track="single", crocodile="panel", crocodile_distance=before)
    assert [route(plan, d)[1].signal for d in (1, 2)] == [signal, signal]
    at_b = [each.at for each in crocodiles(plan) if (each.post, each.repeats) == (1, "signal")]
    assert at_b == [3950, 3950]


@pytest.mark.parametrize("system", ["bmu-coded", "bmu-vibrated", "telephone"])
async def test_trains_pass_such_a_post_both_ways(system):
    keys = {"crocodile": "panel-bal", "cancelling_treadle": 1}
    bench = Bench(make_plan(track="single", system=system, **keys))
    await bench.do("auto all", "train 1 from A", "train 2 from C", "wait 30min")
    await bench.do("expect train 1 arrived", "expect train 2 arrived", "expect safe")
    at_b = sorted(text[:7] for text in bench.told("cab") if text.endswith("the signal of B"))
    assert at_b == ["train 1", "train 2"]


def test_a_loop_too_short_for_two_crocodiles_is_refused_with_a_mend_that_works():
    def with_last_post_at(km):
        loop = {"km": 4, "kind": "station", "crocodile": "panel"}
        return make_plan(0, loop, 8, km, track="single")

    with pytest.raises(BadInput, match=r"lie 75 m apart.* Leave 0.372 km between all posts"):
        with_last_post_at(8.3)
    assert len(crocodiles(with_last_post_at(8.372))) == 4


@pytest.mark.parametrize(
    ("keys", "fingerprint"),
    [
        ({"crocodile": "panel"}, "2d880159fead6d9a"),
        ({"crocodile": "mechanical", "crocodile_distance": 10}, "32cad0ce13c32816"),
        ({"crocodile": "panel", "cancelling_treadle": 100}, "8587f7e821f09fa6"),
    ],
)
def test_a_line_with_crocodiles_keeps_the_fingerprint_that_its_stores_carry(keys, fingerprint):
    assert make_plan(**keys).fingerprint == fingerprint


@pytest.mark.parametrize(
    ("kind", "at_the_signal"), [("mechanical", 0), ("panel", 0), ("panel-bal", 1)]
)
async def test_a_closed_signal_is_itself_repeated_only_with_bal(kind, at_the_signal):
    bench = Bench(make_plan(crocodile=kind))
    await bench.do("B close 1", "A open 1", "train 1 from A", "wait until train 1 at B")
    assert bench.told("cab") == [
        "train 1 has a cab warning at the distant of B",
        *["train 1 has a cab warning at the signal of B"] * at_the_signal,
    ]


@pytest.mark.parametrize("cancelling", [{}, {"cancelling_treadle": 10}])
async def test_a_train_running_the_other_way_is_warned_unless_the_crocodile_is_cancelled(
    cancelling,
):
    bench = Bench(make_plan(0, 4, track="single", crocodile="mechanical", **cancelling))
    await bench.do("auto all", "train 1 from A", "wait until train 1 arrived")
    assert any("faces the other way" in text for text in bench.told("cab")) == (not cancelling)
    assert any("distant of B" in text for text in bench.told("cab"))


async def arrival_time(*statements, **keys):
    bench = Bench(make_plan(**keys))
    await bench.do(*statements, "auto all", "train 1 from A", "wait until train 1 arrived")
    assert not bench.told("overrun")
    return bench.sim.world().time


async def test_in_fog_a_driver_with_no_crocodile_slows_for_every_signal():
    fitted = await arrival_time("fog on", crocodile="mechanical")
    assert fitted == pytest.approx(await arrival_time(), abs=0.1)
    assert await arrival_time("fog on") > fitted + 10


@pytest.mark.parametrize(
    ("before", "overruns"),
    [
        (["fault B crocodile 1 dead"], False),
        (["fog on"], False),
        (["fog on", "fault B crocodile 1 dead"], True),
        (["fog on", "fault B crocodile 1 dead", "repair B"], False),
    ],
)
async def test_a_dead_crocodile_matters_only_in_fog(before, overruns):
    bench = Bench(make_plan(crocodile="mechanical"))
    await bench.do(*before, "B close 1", "A open 1", "train 1 from A", "wait 5min")
    assert bool(bench.told("overrun")) == overruns
    assert (bench.sim.train("1").at == "B") != overruns


async def test_a_dead_crocodile_is_listed_among_the_faults():
    bench = Bench(make_plan(crocodile="panel"))
    await bench.do("fault B crocodile 2 dead")
    assert bench.sim.world().faults == ("B crocodile 2 dead",)
    with pytest.raises(BadInput, match="no crocodile in direction 1"):
        await bench.do("fault A crocodile 1 dead")
