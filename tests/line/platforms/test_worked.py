from contextlib import closing

import pytest

from line.api import Line
from line.plan.reader import load_plan
from line.platforms.booked import Day, booked_graph
from line.platforms.worked import worked_graph
from line.record.recorder import recording
from line.record.recording import load_recording
from line.record.tape import Tape
from line.sim.simulation import Simulation
from tests.line.platforms.days import day_of, forming, turning


async def worked(plan, seconds, folder):
    line, path = Simulation(plan), folder / "day.rec"
    with closing(Tape(path)) as tape, recording(line, tape, pytest.fail):
        await Line(line).do("auto all", f"wait {seconds}s", "expect safe")
    seen = (each.what for each in load_recording(path).moments)
    return worked_graph(plan, plan.stations[0].name, seen)


async def test_each_movement_of_a_run_lies_within_the_time_reckoned_for_it(tmp_path):
    day = Day(load_plan("large-station"), "G")
    booked, run = booked_graph(day.station, day.as_booked()), await worked(day.plan, 1800, tmp_path)
    reckoned = {(m.train, m.kind, m.route): m for m in booked.moves}
    assert reckoned.keys() == {(m.train, m.kind, m.route) for m in run.moves}
    assert "engine" in {each.kind for each in run.moves}
    for move in run.moves:
        own = reckoned[move.train, move.kind, move.route]
        assert own.start <= move.start < move.end <= own.end
        assert (own.end - own.start) - (move.end - move.start) < 180
    assert {(s.train, s.track, s.stops) for s in run.stays} == {
        (s.train, s.track, s.stops) for s in booked.stays
    }


async def test_a_rake_is_one_stay_from_its_arrival_until_its_next_train_leaves(tmp_path):
    day = day_of(forming("2", "2", "06:00", "06:20"), turning("8", "3", "06:10", "06:14"))
    rake, other = (await worked(day.plan, 2000, tmp_path)).stays
    assert (rake.train, rake.forms, rake.kind, rake.track) == ("1", "2", "rake", "2")
    assert (rake.start, rake.end) == pytest.approx((6 * 3600, 6 * 3600 + 1200), abs=90)
    assert (other.train, other.kind, other.track) == ("8", "train", "3")
