"""The answers that an independent model of the rules gives, and every bundled line."""

from itertools import product

import pytest

from line.bundled import LINES
from line.plan.reader import load_plan
from line.proof.model import Bounds, Model
from line.proof.proof import prove, verdict
from line.proof.search import Search
from line.proof.stretch import stretches
from tests.line.helpers import make_plan

BMU = [name for name in LINES.paths() if load_plan(name).system.startswith("bmu")]


def station(blocking):
    return make_plan(0, {"km": 4, "kind": "station", "blocking": blocking}, 8)


def searched(plan, *without, whole=False, **bounds):
    return list(prove(plan, Bounds(without=frozenset(without), **bounds), whole=whole))


@pytest.mark.parametrize("system", ["bmu-coded", "bmu-vibrated"])
def test_a_plain_post_is_safe_even_with_no_rule_for_the_signallers(system):
    assert verdict(searched(make_plan(system=system), "sees-tail", "garage-honest")) == "safe"


@pytest.mark.parametrize("blocking", ["announcement", "treadle"])
def test_a_station_of_either_kind_is_safe(blocking):
    assert verdict(searched(station(blocking))) == "safe"


@pytest.mark.parametrize("rule", ["drivers-obey", "sees-tail", "garage-honest", "siding-covered"])
def test_a_station_blocked_at_the_announcement_needs_each_rule(rule):
    found = searched(station("announcement"), rule)[-1]
    assert (found.verdict, found.hazard.kind) == ("hazard", "following")


def test_a_temporary_station_needs_its_neighbours_agreement():
    plan = make_plan(0, {"km": 4, "kind": "station", "temporary": True}, 8)
    assert verdict(searched(plan, trains=2)) == "safe"
    assert verdict(searched(plan, "switching-agreed")) == "hazard"


@pytest.mark.parametrize("posts", [(0, 4), (0, 4, 8)])
def test_single_track_is_safe_with_and_without_a_plain_post(posts):
    assert verdict(searched(make_plan(*posts, track="single"), trains=2)) == "safe"


@pytest.mark.parametrize("system", ["bmu-coded", "bmu-vibrated"])
def test_without_the_guard_tests_that_cross_bring_a_head_on_hazard_in_ten_steps(system):
    hazard = searched(make_plan(0, 4, track="single", system=system), "crossing-guard")[-1].hazard
    assert hazard.confirmed and hazard.kind == "head-on" and len(hazard.story) == 10
    assert all("sent a test" in step for step in map(str, hazard.story[:2]))


@pytest.mark.parametrize("line", BMU)
def test_every_bundled_bmu_line_is_proved(line):
    # A third train on single track costs half a minute.
    plan = load_plan(line)
    assert verdict(searched(plan, trains=2 if plan.single else 3)) == "safe"


def test_a_line_that_is_safe_by_stretches_is_safe_whole():
    found = searched(make_plan(0, 4, 8, 12), whole=True)
    assert verdict(found) == "safe" and len(found[0].stretch.posts) == 4


def test_a_search_that_hits_its_limit_is_not_proved():
    assert verdict(searched(make_plan(), nodes=100)) == "not proved"


def test_passing_over_narrower_nodes_loses_no_state_and_counts_none_twice():
    model = Model(stretches(make_plan())[0], Bounds())
    met, waiting = {model.start}, [model.start]
    while waiting:
        fresh = {then for _, then in model.moves(waiting.pop())} - met
        met |= fresh
        waiting += fresh
    states = {
        (posts, node.flight, node.occupation)
        for node in met
        for posts in product(*(p.members(n) for p, n in zip(model.posts, node.posts, strict=True)))
    }
    assert Search(model).run().states == len(states)


@pytest.mark.parametrize("name", ["blu", "blus", "belgian-interlocked", "mors"])
def test_the_other_systems_are_safe_while_drivers_obey(name):
    assert verdict(searched(load_plan(name), trains=2)) == "safe"
    assert verdict(searched(load_plan(name), "drivers-obey")) == "hazard"


@pytest.mark.parametrize(
    ("name", "rule"),
    [("blus", "covers-first"), ("blus", "seals-kept"), ("belgian-interlocked", "seals-kept")],
)
def test_a_crank_left_free_or_a_broken_seal_lets_a_second_train_in(name, rule):
    assert verdict(searched(load_plan(name), rule)) == "hazard"
