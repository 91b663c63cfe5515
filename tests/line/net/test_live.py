"""Drills on real processes and real brokers."""

import pytest

from line.drill.drill import load_drill
from line.drill.runner import Runner
from line.net.processes.launch import launch_line
from line.net.transport.access import Access, read_access
from tests.processes import DATA


async def run_live(name, access, embedded):
    drill = load_drill(DATA / "drills" / name)
    async with launch_line(drill.plan, access, embedded=embedded) as live:
        felt = []
        live.listeners.append(lambda event: event.kind == "felt" and felt.append(event.signal))
        await Runner(live).run(drill.steps)
        return felt


async def test_one_train_passes_on_the_embedded_broker_pulse_by_pulse():
    felt = await run_live("double/one-train-coded.drill", Access(port=0), embedded=True)
    assert "".join(felt) == "314314241241"


async def test_one_train_passes_on_mosquitto_with_a_key(mosquitto):
    felt = await run_live(
        "double/one-train-coded.drill", read_access(mosquitto.url, key="secret"), False
    )
    assert "".join(felt) == "314314241241"


@pytest.mark.parametrize(
    ("drill", "signals"),
    [
        ("double/both-tracks-vibrated.drill", {"111Hz", "166Hz"}),
        ("single/tones.drill", {"160Hz", "120Hz", "140Hz", "180Hz"}),
        ("stations/switched-out-post.drill", {"1", "2", "3", "4"}),
        ("stations/special-treadles.drill", {"1", "2", "3", "4"}),
    ],
)
async def test_a_drill_of_virtual_time_passes_live_too(drill, signals):
    assert set(await run_live(drill, Access(port=0), embedded=True)) == signals
