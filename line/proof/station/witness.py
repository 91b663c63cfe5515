"""A station's finding as a story and a drill. The drill is run before anyone is shown it.

A finding takes for granted that blocks let trains by, and that trains are there when needed. In
the simulator both take time, and a train goes as soon as its signal opens. So several takes are
tried: the first that ends in an accident is kept, or else the first that shows the danger.
"""

import asyncio
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from line.drill.conditions import told as hazard_told
from line.plan.model import Plan
from line.plan.reader import read_plan
from line.plan.writer import line_file
from line.proof.station import accident, showing
from line.proof.station.performance import Performance, Role, roles, signals_last
from line.proof.station.rehearsal import Rehearsal, Stuck
from line.proof.station.results import Finding, Step
from line.proof.station.story import told
from line.proof.witness import Witness, passes
from post.phrases import Phrase, phrase
from post.station.routes import Route
from post.station.station import Station, station_of


class _Take(NamedTuple):
    cast: list[Role]
    steps: list[Step]
    throws_points: bool = False


def witness(network: Plan, station: str, finding: Finding) -> Witness:
    plan = read_plan(line_file(network))  # the very file that will stand beside the drill
    cabin = plan.joins.cabins[plan.joins.stations[station][0]]
    return asyncio.run(_best(plan, cabin.station, finding))


async def _best(plan: Plan, station: Station, finding: Finding) -> Witness:
    steps, danger = list(finding.steps), finding.danger
    if danger.kind == "unbolted" and not danger.routes:
        cabin, over = station.layout.cabin_of[danger.link], _pulled(steps).get(danger.link)
        steps.append(Step("restore" if over else "pull", danger.link, cabin))
    elif danger.kind == "setting-back":
        steps.append(Step("pull", danger.signal, station.masts[danger.signal].cabin))
    shown: list[Witness] = []
    ways = dict.fromkeys((_without_other_routes(station, finding, steps), tuple(steps)))
    for take in (each for way in ways for each in _takes(station, finding, list(way))):
        state, crash = await _performed(plan, station, finding, take)
        if crash and await passes(plan, crash.drill):
            return crash
        shown += [state] if state else []
    for state in sorted(shown, key=lambda each: (len(each.story), len(each.drill))):
        if await passes(plan, state.drill):
            return state
    story = (*(told(station, step) for step in steps), _ending(finding))
    return Witness(plan, danger.kind, story, (), False)


def _without_other_routes(
    station: Station, finding: Finding, steps: list[Step]
) -> tuple[Step, ...]:
    """One may have been pulled only to free a signal lever that can as well be pulled later."""
    meant = {*finding.danger.routes, *(step.name for step in steps if step.verb == "enter")}
    return tuple(step for step in steps if step.name in meant or step.name not in station.routes)


def _takes(station: Station, finding: Finding, steps: list[Step]) -> Iterator[_Take]:
    """From those with a train at every signal that is open in the end, to those with none."""
    danger, late = finding.danger, signals_last(station, steps)
    entered = [station.routes[step.name] for step in steps if step.verb == "enter"]
    given = [station.routes[name] for name in danger.routes]
    if danger.kind == "no-route":
        given = [_as_the_levers_lie(station, danger.signal, steps)]
    behind_another = danger.kind == "collision" and len(given) == 1
    wanting = [route for route in given if behind_another or route not in entered]
    for count in range(len(wanting), -1, -1):
        for more in combinations(wanting, count):
            cast = roles([*entered, *more])
            if danger.kind == "collision" and len(cast) == 2:
                yield _Take(accident.timed_to_meet(*cast), late)
            yield _Take(cast, late)
            if cast and danger.kind != "collision":
                yield _Take(cast, late, throws_points=True)
                yield from _with_a_train_in_the_way(station, cast, late)
            if late != steps:
                yield _Take(cast, steps)
    if danger.kind == "distant":
        # On the mast of another signal, it shows nothing until that one is open.
        for route in station.masts[danger.signal].approaches:
            yield _Take([], [*steps, *_opening(station, route, _pulled(steps))])


def _opening(station: Station, route: Route, pulled: dict[str, bool]) -> Iterator[Step]:
    for cabin in (station_of(station.plan, each) for each in reversed(route.cabins)):
        for name, reverse in cabin.order_of(route):
            if pulled.get(name, False) != reverse:
                yield Step("pull" if reverse else "restore", name, cabin.cabin)
                yield from [Step("wait", name)] * (name in route.holds)
            if name == route.signal:
                return


def _with_a_train_in_the_way(
    station: Station, cast: list[Role], steps: list[Step]
) -> Iterator[_Take]:
    """It stands where the points really lead, and so on no route that the signaller has set."""
    meant = cast[-1].way[-1]
    real = _as_the_levers_lie(station, meant.signal, steps)
    if real.onward not in ("", meant.onward) and not _pulled(steps).get(real.name):
        standing = Role(str(len(cast) + 1), (station.masts[real.onward].routes[0],))
        yield _Take([*cast, standing], steps)


def _as_the_levers_lie(station: Station, signal: str, steps: list[Step]) -> Route:
    over = _pulled(steps)
    return min(
        station.masts[signal].routes,
        key=lambda route: sum(over.get(link, False) != route.points[link] for link in route.facing),
    )


def _pulled(steps: list[Step]) -> dict[str, bool]:
    return {step.name: step.verb == "pull" for step in steps if step.verb in ("pull", "restore")}


async def _performed(
    plan: Plan, station: Station, finding: Finding, take: _Take
) -> tuple[Witness | None, Witness | None]:
    """As far as the danger, and as far as an accident."""
    at, danger = Rehearsal(plan, station.name), finding.danger
    done = Performance(at, take.cast)
    story = (*(told(station, step) for step in take.steps), _ending(finding))
    shown = None
    try:
        await done.set_the_stage()
        await done.take(take.steps)
        at.note(story[-1])
        if not at.line.hazard_count():
            for condition in list(showing.conditions(done, danger)):
                await at.do(f"expect {condition}")
            shown = Witness(plan, danger.kind, story, at.drill, True)
        if take.throws_points:
            more = await accident.throw_points(done, take.cast[-1].way[-1].signal)
        else:
            more = await accident.let_it_happen(done) if take.cast else None
    except Stuck:
        return shown, None
    if more is None:
        return shown, None
    end = phrase("Then {hazard}.", hazard=hazard_told(at.line.world().hazards[0]))
    drill = (*at.drill, f"# {end}", "wait until hazard", "expect hazard")
    return shown, Witness(plan, danger.kind, (*story, *more, end), drill, True)


def _ending(finding: Finding) -> Phrase:
    return phrase("So {danger}.", danger=finding.danger.said)
