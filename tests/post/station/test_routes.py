"""Routes, levers and locks, as they follow from a track plan."""

import re
from itertools import combinations

import pytest

from line.plan.reader import load_plan, read_plan
from post.station.placing import warnings
from post.station.routes import are_incompatible
from post.words import BadInput
from tests.line.helpers import DATA
from tests.line.networks import bench, line, link, network, shared, signals, track


def station_of(plan):
    return next(iter(plan.joins.cabins.values())).station


def incompatible(station):
    pairs = combinations(station.routes.values(), 2)
    return {
        frozenset((one.name, other.name)) for one, other in pairs if are_incompatible(one, other)
    }


def through(tracks=(), links=(), masts=("H 1 50 >", "M 2 950 <")):
    main = [
        track("1", 0, 1000, "from west", "to east"),
        track("2", 0, 1000, "to west", "from east"),
    ]
    station = {"name": "J", "tracks": [*main, *tracks], "links": links, "signals": signals(*masts)}
    return network([line("west", "A", "J"), line("east", "J", "C")], station)


def test_the_junction_has_the_locking_of_the_frame_of_1873():
    station = station_of(shared("junction"))
    assert set(station.routes) == {"H-east", "H-branch", "M-west", "N-west"}
    pairs = [("H-east", "H-branch"), ("M-west", "N-west"), ("H-east", "N-west")]
    assert incompatible(station) == set(map(frozenset, pairs))
    assert station.routes["N-west"].flank == {"6": True}
    assert station.order_of(station.routes["H-branch"]) == [
        (name, True) for name in ("6", "6-bolt", "H-branch", "H", "H-distant")
    ]


def test_the_terminus_has_the_manuals_routes_and_an_electric_frame_no_bolts_or_distants():
    station = station_of(shared("terminus"))
    assert (len(station.routes), len(incompatible(station))) == (16, 108)
    assert {lever.job for lever in station.levers.values()} == {"points", "route", "signal"}
    handles = [lever.number for lever in station.levers.values() if lever.throw != "right"]
    assert (len(station.levers), handles) == (28, list(range(1, len(handles) + 1)))


@pytest.mark.parametrize(
    "name", ["junction", "loop", "terminus", "crossing-station", "through-station"]
)
async def test_the_frame_lets_two_routes_be_locked_together_exactly_if_they_are_compatible(name):
    plan = load_plan(name) if "-" in name else shared(name)
    station = station_of(plan)
    for one, other in combinations(station.routes.values(), 2):
        pulls = [
            f"{station.name} {'pull' if over else 'restore'} {lever}"
            for route in (one, other)
            for lever, over in station.order_of(route)
            if station.levers[lever].job in ("points", "bolt", "route")
        ]
        frame = await bench(plan, *(f"try {each}" for each in pulls))
        shown = frame.sim.post(station.name).indications
        assert shown[f"route {one.name}"] == "locked"
        assert (shown[f"route {other.name}"] == "locked") != are_incompatible(one, other)


def test_a_further_way_between_the_same_two_is_numbered_by_its_reversed_links():
    links = [link("5", "1", 200, "2", 260), link("6", "2", 600, "1", 660)]
    routes = station_of(through(links=links)).routes
    assert routes["H-east"].points == {"5": False, "6": False}
    assert routes["H-east-2"].points == {"5": True, "6": True}
    assert set(routes) == {"H-east", "H-east-2", "M-west"}


def test_two_links_that_meet_on_a_track_make_a_double_slip():
    links = [link("5", "1", 200, "2", 260), link("6", "2", 260, "3", 320)]
    routes = station_of(
        through([track("3", 100, 800)], links, ("H 1 50 >", "M 2 950 <", "S 3 700 <"))
    ).routes
    assert routes["H-3"].points == {"5": True, "6": True}
    assert routes["S-west"].points == {"5": False, "6": True}


def test_a_safety_stub_turns_a_sidings_trains_away_from_the_main_line():
    links = [link("5", "2", 300, "3", 360), link("6", "3", 700, "2", 760, normal="link")]
    station = station_of(
        through([track("3", 280, 700)], links, ("H 1 50 >", "M 2 950 <", "S 3 420 <"))
    )
    assert station.routes["S-3"].points == {"5": False}
    assert station.routes["M-S"].points == {"6": False}
    assert station.routes["M-west"].points == {"6": True, "5": False}


@pytest.mark.parametrize("name", ["junction", "loop", "terminus"])
async def test_with_no_signals_they_are_placed_so_that_trains_can_run(name):
    text = (DATA / "networks" / f"{name}.toml").read_text()
    plan = read_plan(re.sub(r"signals = \[.*?\n\]", "", text, flags=re.DOTALL))
    station = station_of(plan)
    assert len(station.homes) == len(plan.lines)
    assert list(warnings(station)) == []
    run = await bench(plan, "auto all", "send train 1", "send train 2", "wait 1h")
    assert {train.stage for train in run.sim.world().trains} == {"arrived"} and not run.mishaps


def test_a_signal_that_breaks_a_placing_rule_gets_a_warning():
    plan = through(links=[link("5", "1", 70, "2", 130)])
    assert [str(each) for each in warnings(station_of(plan))] == [
        "signal H stands 20 m before its points or crossing. The rule is 50 m or more."
    ]
    for name in ("junction", "crossing-station", "through-station"):
        assert list(warnings(station_of(load_plan(name)))) == []


def test_a_signal_outside_a_single_lines_home_is_refused():
    station = {
        "name": "J",
        "tracks": [track("1", 0, 900, "west")],
        "signals": signals("H 1 300 >", "X 1 100 <"),
    }
    with pytest.raises(BadInput, match="signal X stands outside home signal H"):
        network([line("west", "A", "J", track="single")], station)


def test_placed_signals_leave_a_starting_signal_inside_a_single_lines_home():
    tracks = [track("1", 0, 1200, "west"), track("3", 400, 1200, right="east", platform=[500, 800])]
    lines = [line("west", "A", "J", track="single"), line("east", "J", "C", track="single")]
    plan = network(lines, {"name": "J", "tracks": tracks, "links": [link("5", "1", 340, "3", 400)]})
    masts = station_of(plan).masts
    assert masts["Q3"].plan.at < 500 < 800 < masts["P3"].plan.at < masts["M3"].plan.at
