"""The swarm's first runs, and that it can find each trouble that it looks for."""

import asyncio

import pytest

from line.world.roster import Roster
from post.box import Box
from post.phrases import NOTHING
from post.signaller.robot import Situation
from post.systems import SYSTEMS
from post.views import Advice
from tools.swarm.__main__ import write_drill
from tools.swarm.case import Case, Deed
from tools.swarm.equipment import EQUIPMENT
from tools.swarm.features import FEATURES, LATER_FEATURES, draw
from tools.swarm.large import LARGE_FEATURES, draw_large
from tools.swarm.networks import NETWORK_FEATURES, draw_network
from tools.swarm.timetables import with_timetable
from tools.swarm.trial import Trial

SEEDS = range(300)
NETWORK_SEEDS = range(40)
LARGE_SEEDS = range(15)
ONCE_BAD_LARGE = {
    30: "two trains stand on one long track, each with its slot",
    69: "a person throws the switch of a supply that has not failed",
    196: "a train starts between one that has turned round and its signal",
    381: "a slotted route leads onto a line",
    2049: "a train shunts towards a station that has several cabins",
}
ONCE_BAD_NETWORKS = {
    1078: "a person takes back the first of two routes, from a train that was to go first",
    1647: "a train whose route is set gives way to one that waits for that route",
    2168: "a train comes to its destination on the wrong line",
    2539: "the control office keeps a line for a train shut in at a closed post",
    2844: "an instrument is blamed for a wait that is the frame's",
    4006: "two trains stand side by side in a loop",
    4047: "a train waits for a full line where others need its place",
    5594: "a train that ends in a loop with few roads needs one of them",
    6435: "a person sets a route before any train has asked for it",
    7341: "a long train stops a hair short, and turns round beyond its signal",
}
CHUNK = 50


def case(*deeds, trains=(), **top):
    posts = tuple({"name": name, "km": 4 * place} for place, name in enumerate("ABC"))
    top = {"track": "double", "system": "bmu-coded", "start": "08:00", **top}
    return Case(0, top, posts, trains, tuple(Deed(*deed) for deed in deeds))


async def kinds(case):
    return {trouble.kind for trouble in await Trial(case).run()}


ONE = (0, "train 1 from A")
OVERRUNS = (30, "fault train 1 overruns")
FALSE_RELEASE = (ONE, (0, "train 3 from A"), (40, "fault wire A/B stray 2 4 1"))


@pytest.mark.parametrize("first", SEEDS[::CHUNK])
async def test_no_run_ends_badly(first):
    runs = {seed: await Trial(draw(seed)).run() for seed in SEEDS[first : first + CHUNK]}
    assert {seed: troubles for seed, troubles in runs.items() if troubles} == {}


@pytest.mark.parametrize("first", NETWORK_SEEDS[::10])
async def test_no_run_on_a_network_ends_badly(first):
    runs = {seed: await Trial(draw_network(seed)).run() for seed in range(first, first + 10)}
    assert {seed: troubles for seed, troubles in runs.items() if troubles} == {}


@pytest.mark.parametrize("seed", ONCE_BAD_NETWORKS)
async def test_a_network_that_once_ended_badly_does_not(seed):
    assert await Trial(draw_network(seed)).run() == []


@pytest.mark.parametrize("seed", [*LARGE_SEEDS, *ONCE_BAD_LARGE])
async def test_no_run_on_large_stations_ends_badly(seed):
    assert await Trial(draw_large(seed)).run() == []


def test_those_large_stations_have_all_the_equipment_and_every_feature():
    drawn = {name for seed in LARGE_SEEDS for name in draw_large(seed).features}
    assert drawn >= {each.__name__ for each in (*EQUIPMENT, *LARGE_FEATURES)}


def test_those_networks_have_every_feature_and_every_system_at_a_cabin():
    cases = [draw_network(seed) for seed in NETWORK_SEEDS]
    assert {name for each in cases for name in each.features} >= {
        f.__name__ for f in NETWORK_FEATURES
    }
    assert any("locking" in station for each in cases for station in each.stations)
    drawn = {(line["system"], line["track"]) for each in cases for line in each.lines}
    assert drawn == {(name, track) for name in SYSTEMS for track in SYSTEMS[name].formulas}


async def test_a_cabin_that_ignores_the_trains_on_its_tracks_is_found_out(monkeypatch):
    monkeypatch.setattr("post.cabin.situation.CabinSituation.obstruction", lambda *_, **__: None)
    monkeypatch.setattr("line.world.network.control.Control._may", lambda *_: True)
    for seed in NETWORK_SEEDS:
        if "hazard" in await kinds(draw_network(seed)):
            return
    pytest.fail("no run had a hazard")


def test_these_runs_draw_every_feature_and_every_system_on_each_of_its_tracks():
    cases = [draw(seed) for seed in SEEDS]
    assert {name for each in cases for name in each.features} == {
        f.__name__ for f in (*FEATURES, *LATER_FEATURES, with_timetable)
    }
    drawn = {(each.top["system"], each.top["track"]) for each in cases}
    assert drawn == {(name, track) for name in SYSTEMS for track in SYSTEMS[name].formulas}


async def test_a_seed_replays_its_run():
    first, second = Trial(draw(3)), Trial(draw(3))
    await first.run()
    await second.run()
    assert first.events and (first.events, first.drill) == (second.events, second.drill)


@pytest.mark.parametrize(
    ("kind", "deeds"),
    [
        ("hazard", FALSE_RELEASE),
        ("overrun", [(0, "train 3 from B direction 1 speed 10"), ONE, OVERRUNS, (400, "fog off")]),
        ("breach", [(0, "A announce 1")]),
        ("stuck", [(0, "train 1 from A by-hand")]),
        ("unrest", [(0, "A phone B TB track 2")]),
        ("given-up", [(0, "A phone B TB")]),
    ],
)
async def test_a_line_that_is_mishandled_is_found_out(kind, deeds):
    assert kind in await kinds(case(*deeds))


def advise_nonsense(box, at):
    return [Advice(NOTHING, ("open", "7"))]


def raise_an_error(box, at):
    if box.robot.on:
        raise KeyError("a bug")
    return []


def drop_a_booked_train(roster, time, waiting):
    roster.add(roster.timetable.take(time))


BOOKED = case(ONE, trains=({"number": "1", "from": "A", "departs": "08:01"},))
QUEUE = [(30, "train 2 from C"), *((40 + n, f"train {n} from A") for n in (3, 5, 7, 9))]


@pytest.mark.parametrize(
    ("kind", "run", "bug"),
    [
        ("mistake", case(ONE), (Box, "_advise", advise_nonsense)),
        ("exception", case(ONE), (Box, "_advise", raise_an_error)),
        ("lost", BOOKED, (Roster, "start_due", drop_a_booked_train)),
        ("passed-over", case(ONE, *QUEUE, track="single"), (Situation, "gives_way", lambda *_: 0)),
    ],
)
async def test_a_bug_put_into_the_product_is_found_out(kind, run, bug, monkeypatch):
    assert await kinds(run) == set()
    monkeypatch.setattr(*bug)
    assert kind in await kinds(run)


def test_a_failure_shrinks_to_a_short_drill_that_run_fails(blocktel):
    noise = [(0, "fog on"), (5, "train 2 from C goods speed 40"), (900, "train 5 from A stops B")]
    failing = case(*sorted([*FALSE_RELEASE, *noise]), crocodile="mechanical")
    path = asyncio.run(write_drill(0, "hazard", blocktel.folder, lambda seed: failing))
    acts = [row for row in path.read_text().splitlines() if row.startswith(("train", "f"))]
    assert acts == [text for _, text in FALSE_RELEASE]
    assert "crocodile" not in path.with_suffix(".toml").read_text()
    done = blocktel.inline("run", path, "--seed", 0)
    assert done.returncode == 1
    assert "trains 1 and 3 are both in the section" in done.stderr
