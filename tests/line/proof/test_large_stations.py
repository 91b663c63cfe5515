"""The proof of slots, shunting, gates and the other frames. It fails for each thing taken away."""

import asyncio
from dataclasses import replace as changed
from functools import cache
from pathlib import Path
from random import Random

import pytest
from msgspec.structs import replace

from line.plan.locking_table import written
from line.plan.reader import load_plan
from line.proof.network import proved_station
from line.proof.station.faults import faults_of
from line.proof.station.frames import Frames
from line.proof.station.induction import Induction
from line.proof.station.model import Model
from line.proof.station.proof import prove_station
from line.proof.station.rehearsal import Rehearsal
from line.proof.station.results import Danger, Finding, Step
from line.proof.station.rules import rules_of
from line.proof.station.search import Search
from line.proof.station.trains import bring
from line.proof.station.witness import witness
from line.sim.simulation import Simulation
from post.phrases import verbatim
from post.relay.expr import NEVER, Contact
from post.station import circuit, station
from post.station.locks import lever
from post.station.station import station_of
from tests.line.proof.test_station_drills import replayed, without
from tests.line.proof.test_stations import cut

TWO_CABINS = Path(__file__).parents[2] / "data" / "networks" / "two-cabins.toml"
FRAMES = ("saxby", "siemens", "electric")


def network_of(name, **changes):
    network = load_plan(name)
    return replace(network, stations=(replace(network.stations[0], **changes),))


def proved(network, faults=False):
    return proved_station(network, network.stations[0], faults)


@pytest.fixture
def rebuild(monkeypatch):
    """Has stations built with a mistake, for the proof and the simulator alike."""

    def anew():
        monkeypatch.setattr(station, "_station_of", cache(station.Station))

    def rewire(cabin, change):
        def compiled(of):
            design = circuit._Builder(of).design
            if of.cabin == cabin:
                change(design)
            return circuit.Apparatus(design)

        monkeypatch.setattr(circuit, "_compiled", cache(compiled))
        anew()

    def unlock(*rows):
        derived = station.locks_of
        monkeypatch.setattr(
            station, "locks_of", lambda *of: (e for e in derived(*of) if written(e) not in rows)
        )
        anew()

    rewire.unlock = unlock
    return rewire


def bridged(contact, *coils, levers=()):
    def change(design):
        elements = design.circuit.elements
        for name in coils:
            elements[name] = changed(elements[name], coil=cut(elements[name].coil, contact))
        for key in levers:
            control = design.controls[key]
            move = changed(control.moves[0], needs=cut(control.moves[0].needs, contact))
            design.controls[key] = changed(control, moves=(move,))

    return change


def doubted(network):
    model = Model(Frames(station_of(network.stations[0])))
    return {each.kind for each in Induction(model).doubts()}


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize("name", ["large-station", "wayside-station"])
def test_a_bundled_station_is_proved_in_each_frame(name, frame):
    done = proved(network_of(name, frame=frame))
    assert (done.verdict, done.found.warnings) == ("safe", ())


def test_it_is_proved_with_german_signals_and_track_circuits():
    network = network_of("large-station", signalling="german", track_circuits=True)
    model = Model(Frames(station_of(network.stations[0])))
    assert ("aspect", ("H-P3",)) in {(each.kind, each.routes) for each in model.dangers}
    assert list(Induction(model).doubts()) == []


def test_the_joined_board_has_every_element_of_every_cabin_that_runs():
    network = load_plan("large-station")
    frames = Frames(station_of(network.stations[0]))
    boxes = Simulation(network).medium.boxes
    run = {
        f"{boxes[post].name}/{name}"
        for post in network.joins.stations["G"]
        for name in boxes[post].instrument.board.elements
    }
    assert set(frames.board.elements) == run | {each.name for each in frames.wires.values()}
    assert {Contact("G1/Slot.G2/H-P3"), Contact("G1/Slot.G3/H-P3")} <= set(frames.wires)


def test_a_wire_that_drops_closes_the_signal():
    model = Model(Frames(station_of(load_plan(TWO_CABINS).stations[0])))
    search = Search(model)
    way = search._laid((search._start, ()), model.station.routes["H-P1"], [1], None)
    way = search._waited(search._move(way, (0, "H-P1"), True, None), None)
    way = search._move(way, (0, "H"), True, None)
    assert search._closed(Contact("J1/Sém.H"), way[0])
    way = search._do(way, Step("outside", "~J1/Slot.J2/H-P1 whole"), None)
    assert not search._closed(Contact("J1/Sém.H"), way[0])


def test_the_joined_board_keeps_what_was_proved_through_random_steps():
    model = Model(Frames(station_of(network_of(TWO_CABINS, frame="electric").stations[0])))
    search, random, entered = Search(model), Random(1), set()
    way, hopes = (search._start, ()), list(model.hopes())
    steps = [each for each in model.actions if each.verb != "outside"]
    steps += [each for each in model.actions if each.name.startswith("~") and "Péd." in each.name]
    for _ in range(60):
        route = random.choice(list(model.station.routes.values()))
        laid = search._laid((way[0], ()), route, list(route.cabins), None)
        way = search._waited(laid, None) if laid else way
        for name in (route.name, route.signal):
            way = search._move(way, (route.cabins[0], name), True, None) or way
        for step in (Step("enter", route.name), *random.choices(steps, k=150)):
            if after := search._do((way[0], ()), step, None):
                way = after
                entered |= {step.name} if step.verb == "enter" else set()
                assert not any(search._closed(each, way[0]) for each in model.dangers.values())
                assert all(search._closed(each, way[0]) for each in hopes)
    assert entered & {"H-P1", "H-P2", "M-Q1", "M-Q2"}


def test_a_signal_without_its_slot_wire_is_a_hazard(rebuild, tmp_path):
    rebuild(0, bridged("Slot.J2/H-P1", "Sém.H", levers=["pull H"]))
    done = proved(load_plan(TWO_CABINS))
    assert (done.verdict, done.hazard.kind) == ("hazard", "no-slot")
    assert "expect J2 lever H-P1 normal" in done.hazard.drill
    replayed(done.hazard, tmp_path)


def test_a_wire_that_holds_only_the_lever_lets_the_slot_be_taken_from_an_open_signal(rebuild):
    rebuild(0, bridged("Slot.J2/H-P1", "Sém.H"))
    done = proved(load_plan(TWO_CABINS))
    assert done.verdict == "hazard" and Step("unseal", "H-P1", 1) in done.found.finding.steps


def test_a_slot_lever_must_hold_the_points_of_its_stretch(rebuild, tmp_path):
    rebuild.unlock("M-Q5 needs 21 normal")
    done = proved(load_plan("large-station"))
    assert (done.verdict, done.hazard.kind) == ("hazard", "wrong-points")
    assert "G2: The signaller pulls points lever 21." in map(str, done.hazard.story)
    assert replayed(done.hazard, tmp_path)[0] == "points-trailed"


def test_opposing_routes_must_be_locked_in_some_cabin(rebuild, tmp_path):
    rebuild.unlock("H-P1 needs M-Q1 normal")
    done = proved(load_plan(TWO_CABINS))
    assert (done.verdict, done.hazard.kind) == ("hazard", "collision")
    assert replayed(done.hazard, tmp_path) == ["collision"]


def test_slots_by_telephone_are_not_proved_and_the_rest_is(rebuild):
    done = proved(network_of(TWO_CABINS, slots="telephone"))
    assert (done.verdict, done.found.finding, done.found.unproved) == ("not proved", None, ())
    assert str(done.found.unlocked[0]).endswith("H-P1, H-P2, M-Q1 and M-Q2")
    rebuild.unlock("H-P2 needs 5 reversed")
    assert proved(network_of(TWO_CABINS, slots="telephone")).verdict == "hazard"


def test_a_route_must_lock_its_swing_bridge(tmp_path):
    done = proved(without(load_plan("wayside-station"), "M-Q needs PT reversed"))
    assert (done.verdict, done.hazard.kind) == ("hazard", "unclosed-gate")
    assert replayed(done.hazard, tmp_path) == ["bridge-open"]


def test_a_route_must_lock_its_level_crossing(rebuild, tmp_path):
    rebuild.unlock("Q1-west needs PN reversed")
    done = proved(load_plan(TWO_CABINS))
    assert (done.verdict, done.hazard.kind) == ("hazard", "unclosed-gate")
    assert replayed(done.hazard, tmp_path) == ["level-crossing-open"]


def test_a_gate_must_feel_the_train_on_it(rebuild):
    def change(design):
        bridged("Latte.PT", levers=["pull PT", "restore PT"])(design)
        elements = design.circuit.elements
        elements["Aig.R.PT"] = changed(elements["Aig.R.PT"], coil=lever("PT"))

    rebuild(0, change)
    assert doubted(load_plan("wayside-station")) == {"open-gate"}


def test_every_lock_that_is_removed_from_a_station_with_shunting_is_missed():
    network = network_of("wayside-station", frame="electric")
    derived = station_of(network.stations[0])
    for lock in derived.locks:
        verdict = prove_station(without(network, written(lock)).stations[0])
        assert verdict.finding or verdict.warnings, written(lock)


def test_an_electric_signal_is_left_with_no_route_only_behind_a_train(tmp_path):
    network = network_of("wayside-station", frame="electric")
    done = proved(without(network, "Q needs Q-west reversed"))
    assert (done.verdict, done.hazard.kind) == ("hazard", "no-route")
    assert Step("clear", "Q-west") in done.found.finding.steps
    replayed(done.hazard, tmp_path)


def test_a_shunting_route_must_lock_its_points(tmp_path):
    done = proved(without(load_plan("wayside-station"), "D-1 needs 5 normal"))
    assert done.verdict == "hazard" and "expect J signal D open" in done.hazard.drill
    replayed(done.hazard, tmp_path)


@pytest.mark.parametrize(
    ("name", "route", "before"),
    [("wayside-station", "D-G", "J set Pm-L"), ("large-station", "DE-Q4", "G3 set P4m-LE")],
)
def test_a_train_is_brought_to_a_ground_disc_by_turning_it_round(name, route, before):
    network = load_plan(name)
    at = Rehearsal(network, network.stations[0].name)
    asyncio.run(bring(at, "1", [at.station.routes[route]]))
    assert before in at.drill and at.stands_at("1", at.station.masts[route.split("-")[0]])


def test_only_the_rule_of_conduct_holds_a_shunting_route():
    model = Model(Frames(station_of(load_plan("wayside-station").stations[0])))
    step = Step("restore", "D-G")
    guard = cut(model.actions[step].guard, "?on D-G")
    model.actions[step] = model.actions[step]._replace(guard=guard)
    assert ("moved-points", ("D-G",)) in {(e.kind, e.routes) for e in Induction(model).doubts()}


def test_a_rule_is_listed_only_where_it_applies():
    def rules(name, **changes):
        return " ".join(map(str, rules_of(station_of(network_of(name, **changes).stations[0]))))

    for word, having in (
        ("A shunting route has no lock", rules("wayside-station")),
        ("station master", rules("wayside-station")),
        ("red flag", rules("wayside-station")),
        ("wire between cabins", rules("large-station")),
        ("sealed switches", rules("junction", frame="electric")),
    ):
        assert word in having and word not in rules("junction")


def test_the_treadle_field_must_hold_the_home_signal(rebuild):
    rebuild(0, bridged("Champ.P", levers=["pull H"]))
    verdict = prove_station(load_plan("wayside-station").stations[0])
    assert verdict.finding.danger.kind == "setting-back"
    assert Step("enter", "Pm-garage") in verdict.finding.steps


def test_a_german_signal_must_not_show_a_diverging_route_as_straight(rebuild, tmp_path):
    def change(design):
        aspect = design.indicators["aspect H"]
        shows = tuple((word, path if word == "red" else NEVER) for word, path in aspect.shows)
        design.indicators["aspect H"] = changed(aspect, shows=shows)

    rebuild(0, change)
    done = proved(network_of(TWO_CABINS, signalling="german"))
    assert (done.verdict, done.hazard.kind) == ("hazard", "aspect")
    assert "expect J1 aspect H green" in done.hazard.drill


def test_points_that_could_be_trailed_are_not_taken_on_trust(rebuild):
    def change(design):
        elements = design.circuit.elements
        elements["Tal.R.5"] = changed(elements["Tal.R.5"], coil=Contact("Péd.P"))

    rebuild(0, change)
    assert "moved-points" in doubted(load_plan("wayside-station"))


@pytest.mark.parametrize("frame", FRAMES)
def test_of_the_new_parts_too_only_a_dead_lock_is_dangerous_alone(frame, tmp_path):
    network = network_of(TWO_CABINS, frame=frame)
    parts = {each.part for each in faults_of(Frames(station_of(network.stations[0])))}
    assert "gate" in parts and ({"supply", "fuse", "snow"} <= parts) == (frame == "electric")
    verdict = prove_station(network.stations[0], faults=True)
    # Each slot's lock is backed by that of the route itself, and holds no points.
    own = station_of(network.stations[0]).routes.values()
    assert verdict.unproved == ()
    assert {each.label for each in verdict.dangerous} == {
        f"J{route.cabins[0] + 1} lock {route.name} dead" for route in own
    }
    hazard = witness(network, "J", verdict.dangerous[-1])
    assert f"fault J2 {verdict.dangerous[-1].fault}" in hazard.drill and replayed(hazard, tmp_path)


def test_a_slots_dead_lock_is_dangerous_where_it_alone_holds_points(tmp_path):
    network = load_plan("large-station")
    frames = Frames(station_of(network.stations[0]))
    (fault,) = (e for e in faults_of(frames) if (e.cabin, str(e)) == (1, "lock H-7 dead"))
    model = Model(frames, [fault])
    danger = next(Induction(model).doubts())
    finding = Finding(danger, Search(model).way_to(danger, fault), str(fault), "G2")
    hazard = witness(network, "G", finding)
    assert "fault G2 lock H-7 dead" in hazard.drill and danger.link == "21"
    replayed(hazard, tmp_path)


@pytest.mark.parametrize(
    "kind", ["no-slot", "unclosed-gate", "open-gate", "setting-back", "aspect"]
)
def test_a_false_finding_of_a_new_kind_is_not_confirmed(kind):
    steps = [Step("pull", "H-P2", 1), *(Step("pull", name) for name in ("5", "PN", "5-bolt"))]
    steps += [Step("wait", "PN"), Step("pull", "H-P2"), Step("pull", "H")]
    danger = Danger(kind, verbatim("it is so"), "H", ("H-P2",), "PN", giver=1)
    network = network_of(TWO_CABINS, signalling="german")
    assert not witness(network, "J", Finding(danger, tuple(steps))).confirmed


def test_a_dead_lock_lets_a_shunting_movement_follow_a_train_past_one_signal():
    frames = Frames(station_of(load_plan("wayside-station").stations[0]))
    (fault,) = (each for each in faults_of(frames) if str(each) == "lock P-east dead")
    model = Model(frames, [fault])
    danger = next(each for each in model.dangers if each.routes == ("P-east", "Pm-L"))
    assert Step("pass", "P-east") in Search(model).way_to(danger, fault)
