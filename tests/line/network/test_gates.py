"""Level crossings and swing bridges: their levers, their failures and their hazards."""

import pytest

from post.station.placing import warnings
from tests.line.networks import bench
from tests.line.yards import changed, loops

KINDS = pytest.mark.parametrize(
    ("key", "word", "hazard"),
    [
        ("level_crossings", "barrier", "level-crossing-open"),
        ("swing_bridges", "bridge", "bridge-open"),
    ],
    ids=["crossing", "bridge"],
)
COMES = ("auto A", "auto C", "train 1 from A to C")


def with_gate(key, cabins=1, at=200, **more):
    return loops(cabins, **{key: [{"name": "X", "at": at}]}, **more)


@KINDS
async def test_a_signal_opens_only_once_the_gate_is_closed_and_then_holds_it(key, word, hazard):
    line = await bench(
        with_gate(key), f"expect G {word} X open", "G pull w2-bolt", "G pull w3-bolt"
    )
    assert "H-P1 needs X reversed first" in await line.refusal("G pull H-P1")
    await line.do("fault G gate X dead", "G set H-P1", "wait 1min", "expect G signal H closed")
    await line.do("repair G", "wait until G signal H open", f"expect G {word} X closed")
    assert "X is held by route H-P1" in await line.refusal("G restore X")


@KINDS
async def test_a_train_that_overruns_onto_an_open_gate_is_a_hazard(key, word, hazard):
    line = await bench(with_gate(key), "auto G", *COMES, "wait until train 1 past A", "manual G")
    await line.do("fault train 1 overruns", "wait until hazard")
    assert line.hazards == [(hazard, "1")]
    assert (line.sim.train("1").stage == "wrecked") == (word == "bridge")


@KINDS
async def test_no_order_is_given_over_a_gate_that_has_not_closed(key, word, hazard):
    line = await bench(with_gate(key), "auto G", *COMES, "wait until train 1 past A", "manual G")
    await line.do("fault G gate X dead", "wait until train 1 at G", "G set H-P1")
    await line.do("refused G carefully order H", "G order H", "wait until hazard")
    assert line.hazards == [(hazard, "1")]


@KINDS
async def test_robots_have_a_dead_gate_worked_by_hand(key, word, hazard):
    line = await bench(with_gate(key), "fault G gate X dead", "auto G", *COMES)
    await line.do("wait until G crank X in", "wait until train 1 arrived")
    assert line.mishaps == []


@pytest.mark.parametrize("frame", ["saxby", "siemens", "electric"])
async def test_a_gate_cannot_be_opened_under_a_train(frame):
    line = await bench(with_gate("swing_bridges", frame=frame), "auto all")
    await line.do("train 1 from A to C speed 20", "wait until G signal H open", "manual G")
    await line.do("wait until G signal H closed", "wait 45s")
    await line.do(*["G restore H-distant"] * (frame != "electric"))
    await line.do("G restore H", "G unseal H-P1", "G restore H-P1")
    assert "a train is on X" in await line.refusal("G restore X")


@pytest.mark.parametrize("at", [200, 750, 1200])
async def test_robots_close_any_cabins_crossing_for_each_train_and_open_it_again(at):
    plan = with_gate("level_crossings", 3, at)
    cabin = plan.stations[0].cabin_names[plan.stations[0].cabin_at(at)]
    line = await bench(plan, "auto all", "train 1 from A to C", "train 2 from C to A")
    await line.do(f"wait until {cabin} barrier X closed", "wait until train 1 arrived")
    await line.do("wait until train 2 arrived", f"expect {cabin} barrier X open")
    assert line.mishaps == []


@pytest.mark.parametrize(
    ("key", "distant"), [("swing_bridges", "yellow-green"), ("level_crossings", "green")]
)
async def test_the_distant_calls_for_care_before_a_bridge(key, distant):
    line = await bench(changed("wayside-station", {"swing_bridges": key}), "auto A")
    await line.do("J phone west A 1", "wait 10s", "J set Q-west", "J set M-Q", "wait 1min")
    await line.do("expect J aspect M green", f"expect J aspect M-distant {distant}")


def test_a_gate_is_a_danger_point_for_the_placing_rules():
    station = with_gate("level_crossings", at=50).cabin(1).station
    assert "signal H stands 30 m before" in " ".join(map(str, warnings(station)))
