"""Screenshots of the real screens on a simulated line.

python -m tools.pictures                       remakes those in docs/images
python -m tools.pictures FILE.svg LINE POST WIDTHxHEIGHT [STEP...]

A step is a drill statement, `key K`, or `ms N` to let that much of the apparatus's time pass
after the statement before it has begun.
"""

import asyncio
import sys
from collections.abc import Sequence
from pathlib import Path

from msgspec.structs import replace
from textual.pilot import Pilot

from line.drill.drill import read_steps
from line.drill.runner import Runner
from line.drill.statements import Act
from line.plan.reader import load_plan
from line.sim.simulation import Simulation
from tui import language
from tui.app import PanelApp

IMAGES = Path(__file__).parent.parent / "docs" / "images"

Scene = tuple[str, str, tuple[int, int], list[str]]
PICTURES: dict[str, Scene | tuple[*Scene, str]] = {
    "panel": (
        "double-coded",
        "Montataire",
        (100, 34),
        [
            *("auto all", "manual Montataire", "train 1224 from Mouy", "wait 160s"),
            *("train 1223 from Creil", "wait until train 1223 past Montataire", "wait 15s"),
            *("key h", "key s", "key a", "ms 900"),
        ],
    ),
    "overview": (
        "double-coded",
        "",
        (100, 34),
        [
            *("auto all", "train 1223 from Creil", "train 1224 from Mouy", "wait 100s"),
            *("fault wire Creil/Montataire drop 1", "train 1225 from Creil", "wait 150s"),
        ],
    ),
    "cabin": (
        "through-station",
        "Ciney",
        (110, 42),
        [
            *("auto all", "wait until train 4511 on Ciney 3", "wait until Ciney aspect R green"),
            *("wait 12s", "manual Ciney", "key right"),
        ],
    ),
    "slots": (
        "large-station",
        "G2",
        (120, 38),
        [
            *("auto all", "wait until G1 signal H open", "wait 30s", "manual G2"),
            *("wait until G2 slot 2 asked", "wait 2s"),
        ],
    ),
    "electric": (
        "large-station",
        "G1",
        (120, 40),
        [
            *("auto all", "wait until G1 signal H open", "wait 45s", "manual G1"),
            *("key right", "key right"),
        ],
        "electric",
    ),
    "network": (
        "junction",
        "",
        (100, 44),
        [
            *("auto all", "train 1223 from Creil to Clermont", "train 88 from Beauvais to Creil"),
            *("wait until Mouy aspect H green", "wait 20s"),
        ],
    ),
    "rack": ("double-coded", "Montataire", (100, 24), ["Creil announce 1", "key l c right"]),
    "single": (
        "single-coded",
        "Aumale",
        (80, 24),
        [
            *("auto all", "manual Aumale", "train 3 from Aumale direction 1"),
            *("train 4 from Aumale direction 2", "key t", "ms 1200"),
        ],
    ),
}


async def play(pilot: Pilot[str], line: Simulation, steps: Sequence[str]) -> None:
    await pilot.pause()
    runner = Runner(line)
    for text, following in zip(steps, [*steps[1:], ""], strict=False):
        word, _, rest = text.partition(" ")
        if word == "ms":
            await line.pause(int(rest) / 1000)
        elif word == "key":
            await pilot.press(*rest.split())
            if not following.startswith("ms "):
                await line.settle()
        else:
            (step,) = read_steps(line.plan, [text], [""])
            if following.startswith("ms ") and isinstance(step.statement, Act):
                await line.send([r for action in step.statement.actions for r in action.requests])
            else:
                await runner.carry_out(step)
    assert isinstance(pilot.app, PanelApp)
    await pilot.pause()
    await pilot.app.workers.wait_for_complete()
    pilot.app.redraw()
    await pilot.app.workers.wait_for_complete()
    await pilot.pause()


async def picture(
    line: str, post: str, size: tuple[int, int], steps: Sequence[str], frame: str = ""
) -> str:
    """`frame` is a kind of frame, in place of the one that the stations have."""
    plan = load_plan(line)
    if frame:
        plan = replace(plan, stations=tuple(replace(each, frame=frame) for each in plan.stations))
    simulation = Simulation(plan)
    app = PanelApp(simulation, post)
    async with app.run_test(size=size) as pilot:
        await play(pilot, simulation, steps)
        return app.export_screenshot(title="blocktel")


def main(arguments: list[str]) -> None:
    if arguments:
        language.use(language.of_locale())
        path, line, post, size, *steps = arguments
        width, height = map(int, size.split("x"))
        Path(path).write_text(asyncio.run(picture(line, post, (width, height), steps)))
        return
    IMAGES.mkdir(exist_ok=True)
    for name, scene in PICTURES.items():
        (IMAGES / f"{name}.svg").write_text(asyncio.run(picture(*scene)))


if __name__ == "__main__":
    main(sys.argv[1:])
