"""The swarm's model railways, and that their checks can fail."""

import pytest

from line.world.sensors import Sensors
from tools.swarm.__main__ import write_drill
from tools.swarm.case import Case, Deed
from tools.swarm.layouts import Layout, draw_layout, trial_of

POSTS = tuple({"name": name, "km": 4 * place} for place, name in enumerate("ABC"))
TWO_TRAINS = Case(
    0,
    {"track": "double", "system": "bmu-coded", "start": "08:00"},
    POSTS,
    deeds=(Deed(0, "train 1 from A"), Deed(0, "train 3 from A")),
    real=True,
)


async def kinds(case):
    return {trouble.kind for trouble in await trial_of(case).run()}


@pytest.mark.parametrize("seed", range(12))
async def test_toy_trains_get_home_by_their_sensors(seed):
    trial = trial_of(draw_layout(seed))
    assert await trial.run() == []
    assert trial.line.world().arrived >= 2
    assert any(" detect " in text or " rails " in text for text in trial.drill)


async def test_a_seed_replays_its_run():
    first, second = trial_of(draw_layout(1)), trial_of(draw_layout(1))
    await first.run()
    await second.run()
    assert first.drill == second.drill


async def test_toys_that_ignore_the_signals_are_found(monkeypatch):
    assert await kinds(TWO_TRAINS) == set()
    due = {"1": 8 * 3600 + 20, "3": 8 * 3600 + 80}
    monkeypatch.setattr(Layout, "_may_pass", lambda self, number, post, d: self._time > due[number])
    monkeypatch.setattr("tools.swarm.layouts._ON_A_SENSOR_S", (1,))
    monkeypatch.setattr("tools.swarm.layouts._IN_A_SECTION_S", (400,))
    assert {"hazard", "overrun"} <= await kinds(TWO_TRAINS)


async def test_a_line_that_misses_its_sensors_is_found_and_written_down(monkeypatch, tmp_path):
    monkeypatch.setattr(Sensors, "_sense", lambda *_: True)
    monkeypatch.setattr("tools.swarm.trial._STUCK_S", 60)
    path = await write_drill(0, "stuck", tmp_path, lambda _: TWO_TRAINS)
    assert path.read_text().startswith("# stuck: train ")
    assert "A detect 1 on" in path.read_text()
