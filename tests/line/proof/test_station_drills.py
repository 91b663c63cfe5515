"""What the proof of a station finds is shown in the simulator, or is said not to be."""

import asyncio

import pytest
from msgspec.structs import replace

from line.drill.drill import load_drill
from line.drill.results import run_drill
from line.plan.locking_table import written
from line.plan.reader import load_plan, read_plan
from line.plan.writer import line_file
from line.proof.network import ProvedStation, lines_of
from line.proof.station.proof import prove_station
from line.proof.station.results import Danger, Finding, Step
from line.proof.station.witness import witness
from line.sim.simulation import Simulation
from post.phrases import verbatim
from post.station.station import station_of


def without(network, *rows):
    station = network.stations[0]
    kept = tuple(each for each in station_of(station).locks if written(each) not in rows)
    assert len(kept) == len(station_of(station).locks) - len(rows)
    return replace(network, stations=(replace(station, locking=kept),))


def shown(network):
    station = network.stations[0]
    return witness(network, station.name, prove_station(station).finding)


def replayed(hazard, folder):
    """The kinds of hazard that its file brings about."""
    drill = load_drill(hazard.write(folder, "hazard"))
    line = Simulation(drill.plan)
    assert asyncio.run(run_drill(drill, line)).failure is None
    return [each.kind for each in line.world().hazards]


@pytest.mark.parametrize(
    ("name", "lock", "kind", "accident"),
    [
        ("junction", "M needs M-creil reversed", "no-route", "points-moved"),
        ("junction", "N-creil needs 5 reversed", "wrong-points", "points-trailed"),
        ("crossing-station", "A-B1 needs C-D1 normal", "collision", "collision"),
        ("crossing-station", "B2-houyet needs 2 reversed", "wrong-points", "points-trailed"),
        ("through-station", "R-P1 needs 1 normal", "wrong-points", "collision"),
        ("through-station", "Q2-namur needs 4 normal", "wrong-points", "points-trailed"),
    ],
)
def test_a_missing_lock_ends_in_an_accident(tmp_path, name, lock, kind, accident):
    hazard = shown(without(load_plan(name), lock))
    assert (hazard.confirmed, hazard.kind) == (True, kind)
    assert replayed(hazard, tmp_path)[0] == accident


@pytest.mark.parametrize(
    ("name", "lock", "last"),
    [
        ("junction", "H-distant needs H reversed", "aspect H-distant green"),
        ("junction", "6-bolt needs 6 either", "lever 6 reversed"),
        ("junction", "H-clermont needs 6-bolt reversed", "lever 6-bolt normal"),
        ("junction", "H-clermont needs 6 reversed", "points 6 normal"),
        ("crossing-station", "B1-distant needs B1 reversed", "aspect B1-distant green"),
        ("crossing-station", "B1-houyet needs C-D1 normal", "lever C-D1 reversed"),
    ],
)
def test_with_no_accident_the_drill_ends_on_the_dangerous_state(tmp_path, name, lock, last):
    hazard = shown(without(load_plan(name), lock))
    assert hazard.confirmed and hazard.drill[-1].endswith(last)
    assert replayed(hazard, tmp_path) == []


def test_trains_meet_on_a_crossing(tmp_path):
    flank = "N-creil needs 6 reversed"
    assert replayed(shown(without(load_plan("junction"), flank)), tmp_path) == ["collision"]


def test_a_dangerous_fault_ends_in_an_accident(tmp_path):
    network = load_plan("through-station")
    dangerous = {each.fault: each for each in prove_station(network.stations[0], True).dangerous}
    for route in ("R-P1", "Q4-namur", "P3-3"):  # from a line, onto a line, and into a safety stub
        finding = dangerous[f"lock {route} dead"]
        hazard = witness(network, "Ciney", finding)
        assert f"fault Ciney {finding.fault}" in hazard.drill
        assert replayed(hazard, tmp_path), finding.fault


def test_names_with_spaces_are_quoted(tmp_path):
    text = line_file(load_plan("junction")).replace("Mouy", "Le Mans #2").replace('"M"', '"M 1"')
    network = read_plan(text)
    dangerous = prove_station(network.stations[0], faults=True).dangerous
    finding = next(each for each in dangerous if each.fault == "lock M 1-creil dead")
    assert replayed(witness(network, "Le Mans #2", finding), tmp_path) == ["points-trailed"]


@pytest.mark.parametrize(
    ("kind", "routes", "levers"),
    [
        ("wrong-points", ("H-clermont",), ("6-bolt", "H-clermont", "H")),
        ("wrong-points", ("H-beauvais",), ("6-bolt", "H-beauvais", "H")),
        ("moved-points", ("H-beauvais",), ("6",)),
        ("unbolted", ("H-beauvais",), ("6-bolt", "H-beauvais", "H")),
        ("unbolted", (), ("6-bolt",)),
        ("collision", ("H-beauvais",), ("6-bolt", "H-beauvais", "H")),
        ("collision", ("H-beauvais", "M-creil"), ("6-bolt", "H-beauvais", "H")),
        ("no-route", (), ("6-bolt", "H-beauvais", "H")),
        ("no-block", ("H-beauvais",), ("6-bolt", "H-beauvais", "H")),
        ("distant", (), ("6-bolt", "H-beauvais", "H", "H-distant")),
    ],
)
def test_a_false_finding_is_not_confirmed(kind, routes, levers):
    network, steps = load_plan("junction"), tuple(Step("pull", each) for each in levers)
    finding = Finding(Danger(kind, verbatim("it is so"), "H", routes, "6"), steps)
    hazard = witness(network, "Mouy", finding)
    assert not hazard.confirmed and str(hazard.story[-1]) == "So it is so."
    assert ProvedStation(prove_station(network.stations[0]), hazard, ()).verdict == "not proved"


def test_a_line_keeps_the_circuit_of_the_terminal_in_its_cabin():
    network = load_plan("junction")
    ports = network.cabin(network.index("Mouy")).ports
    for (line, same), port in zip(lines_of(network), ports, strict=True):
        assert line.apparatus(line.index("Mouy")) is port.apparatus and not same
