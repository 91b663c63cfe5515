"""A day at the bundled large station."""

import pytest

from line import bundled
from line.drill.statements import parse_statement
from line.plan.reader import read_plan
from line.sim.simulation import Simulation
from line.world.timetable import Service


@pytest.mark.parametrize("frame", ["saxby", "siemens", "electric"])
async def test_robots_work_a_day_of_150_trains_in_each_kind_of_frame(frame):
    text = bundled.LINES.find("large-station").read_text("utf-8")
    plan = read_plan(text.replace('name = "G"\n', f'name = "G"\nframe = "{frame}"\n'))
    assert plan.stations[0].frame == frame
    line, kinds = Simulation(plan, service=Service(500, 150)), set()
    line.listeners.append(lambda event: kinds.add(event.kind))
    await line.send(parse_statement(plan, "auto all").actions[0].requests)
    await line.pause(86_400)
    assert (line.world().arrived, line.world().hazard_count) == (150, 0)
    assert kinds.isdisjoint({"breach", "mistake", "overrun"})
