"""The proof of a station: it passes sound frames, and fails for each thing that is taken away."""

from dataclasses import replace as changed
from pathlib import Path
from random import Random

import pytest
from msgspec.structs import replace

from line.plan.locking_table import read_locks, written
from line.plan.reader import load_plan
from line.proof.station.faults import faults_of
from line.proof.station.frames import Frames
from line.proof.station.induction import Induction
from line.proof.station.model import Model
from line.proof.station.proof import prove_station
from line.proof.station.results import Step
from line.proof.station.search import Search
from post.cabin import commands
from post.relay.board import Board
from post.relay.expr import ALWAYS, Contact, Series, series
from post.station.circuit import frame_for
from post.station.locks import lever
from post.station.station import station_of
from tools.swarm.networks import draw_network

NETWORKS = Path(__file__).parents[2] / "data" / "networks"
BUNDLED = ("junction", "crossing-station", "through-station")
FLANK = "N-west needs 6 reversed"
"""It keeps apart the two routes that cross at the junction."""


def plan_of(name):
    return load_plan(name if name in BUNDLED else NETWORKS / name).stations[0]


def without(plan, *rows):
    locks = station_of(plan).locks
    assert set(rows) <= set(map(written, locks))
    return replace(plan, locking=tuple(each for each in locks if written(each) not in rows))


@pytest.mark.parametrize("name", [*BUNDLED, "terminus.toml", "loop-with-circuits.toml"])
def test_a_derived_frame_is_proved(name):
    verdict = prove_station(plan_of(name))
    assert (verdict.finding, verdict.unproved, verdict.warnings) == (None, (), ())
    assert verdict.questions > 2 * verdict.levers


def test_random_stations_are_proved():
    for seed in range(6):
        for plan in draw_network(seed).plan().stations:
            verdict = prove_station(plan)
            assert (seed, verdict.finding, verdict.unproved) == (seed, None, ())


@pytest.mark.parametrize("name", BUNDLED)
def test_every_lock_that_is_removed_is_missed(name):
    plan = plan_of(name)
    for lock in map(written, station_of(plan).locks):
        assert prove_station(without(plan, lock)).finding, lock


@pytest.mark.parametrize(
    ("lock", "kind"),
    [
        ("H-branch needs 6 reversed", "wrong-points"),
        ("H-east needs 6-bolt reversed", "unbolted"),
        ("6-bolt needs 6 either", "unbolted"),
        ("H needs H-east reversed or H-branch reversed", "no-route"),
        ("H-distant needs H reversed", "distant"),
    ],
)
def test_the_danger_is_the_one_that_the_lock_kept_away(lock, kind):
    assert prove_station(without(plan_of("junction.toml"), lock)).finding.danger.kind == kind


def test_routes_that_cross_need_a_lock_between_them():
    verdict = prove_station(without(plan_of("junction.toml"), FLANK))
    assert verdict.finding.danger.kind == "collision"
    assert set(verdict.finding.danger.routes) == {"H-east", "N-west"}
    assert {Step("pull", "H"), Step("pull", "N")} <= set(verdict.finding.steps)


def test_a_table_may_keep_them_apart_in_its_own_way():
    plan = without(plan_of("junction.toml"), FLANK)
    own = read_locks("N-west needs H-east normal", station_of(plan).levers)
    verdict = prove_station(replace(plan, locking=(*plan.locking, *own)))
    assert (verdict.finding, verdict.unproved) == (None, ())
    assert [str(each) for each in verdict.warnings] == [
        "route N-west does not hold points 6, which would guard its flank",
    ]


def test_locking_the_signals_alone_lets_a_train_be_run_into():
    plan = without(plan_of("junction.toml"), FLANK)
    own = read_locks("N needs H normal", station_of(plan).levers)
    finding = prove_station(replace(plan, locking=(*plan.locking, *own))).finding
    assert finding.danger.kind == "collision"
    assert "enter" in [step.verb for step in finding.steps]


def test_only_a_dead_route_lock_is_dangerous_alone():
    plan = plan_of("junction.toml")
    verdict = prove_station(plan, faults=True)
    assert verdict.unproved == ()
    assert {each.fault for each in verdict.dangerous} == {
        f"lock {route} dead" for route in station_of(plan).routes
    }


def test_a_fault_is_the_one_that_a_drill_puts_in():
    (cabin,) = load_plan(NETWORKS / "junction.toml").joins.cabins.values()
    for fault in faults_of(Frames(cabin.station)):
        command = commands.parse(cabin, ("fault", fault.part, fault.name, fault.how))
        assert command == commands.Fail(str(fault), fault.element, fault.held_up)


def test_induction_does_not_pass_a_dangerous_fault():
    frames = Frames(station_of(plan_of("junction.toml")))
    (fault,) = (each for each in faults_of(frames) if str(each) == "lock H-east dead")
    assert any("H-east" in each.routes for each in Induction(Model(frames, [fault])).doubts())


def cut(path, name):
    """With that contact bridged."""
    if isinstance(path, Contact):
        return ALWAYS if path.name == name else path
    parts = tuple(cut(part, name) for part in path.parts)
    return series(parts) if isinstance(path, Series) else type(path)(parts)


@pytest.mark.parametrize(
    ("coil", "contact", "kind"),
    [
        ("Sém.H", "Aig.N.6", "wrong-points"),
        ("Sém.H", "Bloc.east", "no-block"),
        ("Lib.H-east", "K.H-east", "moved-points"),
    ],
)
def test_a_wrong_wire_is_found_in_the_circuit_itself(monkeypatch, coil, contact, kind):
    plan = plan_of("junction.toml")
    frame = frame_for(plan)
    elements = frame.design.circuit.elements
    if coil.startswith("Lib"):  # freed as soon as the train has passed the signal
        wrong = Contact("Ent.H-east") & lever("H-east")
    else:
        wrong = cut(elements[coil].coil, contact)
    monkeypatch.setitem(elements, coil, changed(elements[coil], coil=wrong))
    monkeypatch.setattr(frame, "board", Board(frame.design.circuit))
    assert kind in {each.kind for each in Induction(Model(Frames(station_of(plan)))).doubts()}


def test_the_real_board_keeps_what_was_proved_through_random_steps():
    model, random = Model(Frames(station_of(plan_of("junction.toml")))), Random(1)
    search, done = Search(model), set()
    way, steps = (search._start, ()), list(model.actions)
    for step in random.choices(steps, k=30_000):
        if step.verb == "outside" and random.random() < 0.95:
            continue
        if after := search._do((way[0], ()), step, None):
            way = after
            done.add(step.verb)
            assert not any(search._closed(each, way[0]) for each in model.dangers.values())
    assert done >= {"pull", "restore", "wait", "enter", "reach", "clear", "unseal"}


def with_rows(plan, text):
    locks = station_of(plan).locks
    return replace(plan, locking=(*locks, *read_locks(text, station_of(plan).levers)))


def test_each_choice_of_a_lock_is_tried():
    plan = without(plan_of("junction.toml"), "M needs M-west reversed")
    finding = prove_station(with_rows(plan, "M needs M-west reversed or 5 reversed")).finding
    assert finding.danger.kind == "no-route" and Step("pull", "5") in finding.steps


def test_a_route_may_hold_its_points_either_way_if_its_signal_checks_them():
    plan = without(plan_of("junction.toml"), "M-west needs 5 normal")
    verdict = prove_station(with_rows(plan, "M-west needs 5 either\nM needs 5 normal"))
    assert (verdict.finding, verdict.unproved) == (None, ())
