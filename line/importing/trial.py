"""Has robots work the new line's day in virtual time, and says how they kept the timetable."""

import asyncio

from line.api import Line
from line.importing.timetable import Progress, note
from line.plan.booked import run_of
from line.plan.model import Plan
from line.sim.simulation import Simulation
from line.world.events import COMES_BY, LEAVES_BY
from post.phrases import Phrase, phrase
from post.views import Event, clock_text

MOST_PASSAGES = 500
"""Of a train by a place. Unless asked, a longer day is tried only so far: it can take minutes."""
_LATE_S = 60
_STEP_S, _PATIENCE_S = 600.0, 3 * 3600.0


async def try_out(plan: Plan, progress: Progress, in_full: bool) -> list[Phrase]:
    runs = [run_of(plan, train) for train in plan.trains]
    passages = sorted(point.arrives for run in runs for point in run.points)
    whole = in_full or len(passages) <= MOST_PASSAGES
    end = passages[-1] + _PATIENCE_S if whole else passages[MOST_PASSAGES]
    worst: dict[str, tuple[int, str]] = {}

    def hear(event: Event) -> None:
        if event.id in (COMES_BY.id, LEAVES_BY.id):
            train, late = str(event.args["train"]), int(str(event.args["late"]))
            worst[train] = max(worst.get(train, (0, "")), (late, str(event.args["post"])))

    simulation = Simulation(plan)
    simulation.listeners.append(hear)
    await Line(simulation).do("auto all")
    while (world := simulation.world()).time < end and world.arrived < len(runs):
        done = (world.time - plan.start) / max(1.0, min(end, passages[-1]) - plan.start)
        progress(phrase("Trying it with robots"), min(1.0, done))
        await simulation.pause(min(_STEP_S, end - world.time + 1))
        await asyncio.sleep(0)  # where Ctrl-C is felt
    latest = max((late for late, _ in worst.values()), default=0)
    said = [
        phrase("Robots worked the day. The worst lateness was {seconds} s.", seconds=latest)
        if whole
        else phrase(
            "Robots worked it until {time}. The worst lateness was {seconds} s. With --trial "
            "they work the whole day.",
            time=clock_text(end)[:5],
            seconds=latest,
        )
    ]
    ranked = sorted(worst.items(), key=lambda each: -each[1][0])
    late = (f"{train} ({at}, +{s} s)" for train, (s, at) in ranked if s > _LATE_S)
    note(said, phrase("Over a minute late"), late)
    if whole and world.arrived < len(runs):
        stuck = (view.number for view in world.trains if view.stage != "arrived")
        note(said, phrase("Still not in, three hours after the last was due"), stuck)
    note(said, phrase("Hazards"), (each.phrase or each.text for each in world.hazards))
    return said
