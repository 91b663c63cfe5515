"""The documents and findings of stations, derived and written by hand."""

from collections import defaultdict
from contextlib import suppress
from itertools import combinations, product
from random import Random

import pytest
from msgspec.structs import replace

from line.locking.documents import documents_of
from line.locking.drills import drill_of
from line.locking.findings import Findings, Loose
from line.plan.locking_table import written
from line.plan.reader import load_plan
from post.station.routes import are_incompatible
from post.station.station import Station, station_of
from post.words import BadInput
from tests.line.frames import frame, moves_of
from tests.line.networks import junction, line, loop_station, network, shared
from tools.swarm.stations import draw_station


def station(plan):
    return station_of(plan.stations[0])


def altered(*without, add=()):
    """The junction, with its derived table written out and changed."""
    rows = [written(lock) for lock in station(junction()).locks]
    assert set(without) <= set(rows)
    return junction(locking=[*(row for row in rows if row not in without), *add])


def findings(plan):
    return documents_of(station(plan)).findings


def test_the_manuals_example_has_its_consequences():
    rows = "S1 needs a normal, v reversed", "S2 needs a reversed, v reversed", "v needs a either"
    documents = documents_of(frame(*rows, "s needs S1 reversed"), "manual")
    kinds = defaultdict(set)
    for cell in documents.cells:
        kinds[cell.kind].add(" ".join(cell[:3]) + cell.sign.mark)
    assert kinds["reciprocal"] == {
        *("a S1 normal⊘", "a S2 reversed×", "a v either□"),
        *("v S1 reversed×", "v S2 reversed×", "S1 s reversed×"),
    }
    assert kinds["indirect"] == {
        *("S2 S1 normal⊗", "S1 S2 normal⊗", "s v reversed⊛", "s a normal⊗"),
        *("s S2 normal⊗", "S2 s normal⊗", "a s normal⊗"),
    }
    assert documents.findings == Findings()
    assert documents.british[1] == ("a", (), ("S1",), (), ("S2",), ())
    assert documents.british[2] == ("v", (), (), ("a",), ("S1", "S2"), ())


def test_the_known_stations_have_their_known_incompatibilities():
    documents = documents_of(station(shared("junction")))
    assert {frozenset(each[:2]) for each in documents.incompatibilities} == {
        frozenset(pair.split()) for pair in ("H-east H-branch", "M-west N-west", "H-east N-west")
    }
    assert documents.orders[-1][1:3] == ((), ("5", "6", "N-west", "N", "N-distant"))
    documents = documents_of(station(shared("terminus")))
    assert (len(documents.orders), len(documents.incompatibilities)) == (16, 108)
    by = {each[:2]: each.by for each in documents.incompatibilities}
    assert (by["P1-north", "P2-north"], by["P3-north", "HN-1"]) == ("points", "lock")


@pytest.mark.parametrize("name", ["junction", "crossing-station", "through-station"])
def test_a_bundled_station_has_no_fault(name):
    assert findings(load_plan(name)).faults() == []


def random_stations(count):
    random, tracks = Random(1), ["single", "double"]
    while count:
        sides = [
            [
                line(f"{side}{n}", f"{side.upper()}{n}", "J", track=random.choice(tracks))
                for n in range(random.randint(1, 2))
            ]
            for side in "we"
        ]
        with suppress(BadInput):
            yield station(network([*sides[0], *sides[1]], draw_station(random, "J", *sides)))
            count -= 1


def run(built, signal, reversed_links):
    """Where a train from that signal goes as the blades lie: its rails, and the spots that it
    covers. None if it trails through points or leaves by a track that only brings trains in."""
    node, way = built.layout.signals[signal]
    rails, spots = [], set()

    def lies_for(arms):
        links = [a for a in arms[1:] if (a.link.name in reversed_links) != a.link.taken_when_normal]
        return links or arms[:1]

    while node.arms[way] and not (rails and way in node.signals):
        if rails:
            spots.add((node.x, node.y))
        rail, *astray = lies_for(node.arms[way])
        rails.append(rail)
        node = rail.end(way)
        if astray or lies_for(node.arms[-way]) != [rail]:
            return None
    if not rails or (way in node.joins and not node.joins[way].outward):
        return None
    return tuple(rails), spots | set(rails)


def test_on_random_plans_routes_are_compatible_exactly_if_two_trains_can_run_them_at_once():
    tried = 0
    for built in random_stations(40):
        links = [link.name for link in built.plan.links]
        if len(links) > 9:
            continue
        names = {(route.signal, route.rails): name for name, route in built.routes.items()}
        seen, at_once = set(), set()
        for lie in product((False, True), repeat=len(links)):
            over = {name for name, pulled in zip(links, lie, strict=True) if pulled}
            runs = ((signal, run(built, signal, over)) for signal in built.masts)
            trains = {names[signal, way[0]]: way[1] for signal, way in runs if way}
            seen |= set(trains)
            pairs = combinations(trains, 2)
            at_once |= {frozenset((a, b)) for a, b in pairs if trains[a].isdisjoint(trains[b])}
        documents = documents_of(built)
        assert seen == set(built.routes)
        assert {frozenset(each[:2]) for each in documents.incompatibilities} == {
            frozenset(pair) for pair in combinations(seen, 2)
        } - at_once
        assert documents.findings.faults() == []
        tried += 1
    assert tried > 20


def test_with_any_one_lock_gone_the_routes_set_together_are_those_that_working_the_frame_finds():
    whole = station(junction())
    for gone in whole.locks:
        built = Station(replace(whole.plan, locking=tuple(k for k in whole.locks if k != gone)))
        states = {state for state, _ in moves_of(built.locking)}

        def is_set(route, other, state):
            lying = all((name in state) == over for name, over in route.points.items())
            signalled = route.signal != other.signal and route.signal in state and lying
            return route.name in state or signalled

        expected = [
            (one.name, other.name)
            for one, other in combinations(built.routes.values(), 2)
            if are_incompatible(one, other)
            and any(is_set(one, other, state) and is_set(other, one, state) for state in states)
        ]
        assert [each[:2] for each in documents_of(built).findings.together] == expected, gone


def test_routes_set_together_come_with_the_pulls_that_do_it():
    plan = altered("N-west needs 6 reversed")
    documents = documents_of(station(plan))
    assert ("H-east", "N-west", "nothing") in documents.incompatibilities
    assert drill_of(plan, station(plan), *documents.findings.together) == [
        *("J pull 6-bolt", "J pull H-east", "J pull 5", "J pull N-west"),
        *("expect J route H-east locked", "expect J route N-west locked"),
    ]


def test_a_signal_that_needs_no_route_is_a_way_to_set_one():
    plan = altered("N needs N-west reversed")
    found = findings(plan)
    assert Loose("N-west", "5") in found.loose
    drill = drill_of(plan, station(plan), found.together[0])
    assert "J pull N" in drill and drill[-1] == "expect J lever N reversed"


def test_the_other_findings():
    assert findings(altered()) == Findings()
    found = findings(altered(add=["M-west needs H-east normal"]))
    assert found == Findings(apart=(("H-east", "M-west"),)) and not found.faulty
    found = findings(altered(add=["M needs 5 reversed"]))
    assert set(found.dead) == {"M", "M-distant"} and found.faulty
    found = findings(altered("N needs N-west reversed"))
    assert found.loose == (Loose("N-west", "5"),) and found.faulty
    found = findings(
        altered("M needs M-west reversed", add=["M needs M-west reversed or 5 reversed"])
    )
    assert Loose("M-west", "5") in found.loose
    found = findings(altered(add=["H needs 6 normal"]))
    assert found.unusable == ("H-branch",)
    found = findings(altered(add=["H-east needs H-branch normal"]))
    assert list(map(written, found.redundant)) == ["H-east needs H-branch normal"]


def test_a_station_of_150_levers_has_no_fault():
    lines = [line("west", "A", "J", track="single"), line("east", "J", "C", track="single")]
    built = station(network(lines, loop_station("J", "west", "east", roads=15)))
    assert documents_of(built).findings.faults() == []
    assert len(built.levers) >= 150
