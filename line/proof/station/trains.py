"""Bringing a train to the signal at which a finding needs one."""

from collections.abc import Iterator, Sequence
from itertools import product

from line.drill.statements import is_sound
from line.proof.station.rehearsal import Rehearsal, Stuck
from post.phrases import phrase
from post.station.masts import Mast
from post.station.routes import Route
from post.station.ways import ways
from post.words import quoted

LENGTH_M = 100
KMH = 40
_SHORTEST_M = 10
_MOST_POSTS = 12
_LONGEST_RUN_S = 6 * 3600
_LONGEST_MOVE_S = 900


async def bring(at: Rehearsal, number: str, way: Sequence[Route], kmh: int = KMH) -> None:
    """It stands at the signal of the first of these routes, and its driver will accept them all."""
    mast = at.station.masts[way[0].signal]
    at.note(phrase("Train {train} is brought to signal {signal}.", train=number, signal=mast.name))
    for before in _approaches(at, mast, ()):
        routes = (*before, *way)
        if statement := next(_statements(at, number, routes, kmh), ""):
            break
    else:
        raise Stuck(mast.name)
    await at.do(statement)
    first = at.station.masts[routes[0].signal]
    if first.line:
        await at.work_instrument(first.line, lambda: at.stands_at(number, first), _LONGEST_RUN_S)
    for route in before:
        await at.do(at.at_cabin("set", route.name))
        await _await(at, number, at.station.masts[route.onward])
        await at.do(at.at_cabin("unset", route.name))
    await _await(at, number, mast)


async def _await(at: Rehearsal, number: str, mast: Mast) -> None:
    if not await at.watch(lambda: at.stands_at(number, mast), _LONGEST_MOVE_S, 5000):
        raise Stuck(mast.name)


def _approaches(at: Rehearsal, mast: Mast, then: tuple[Route, ...]) -> Iterator[tuple[Route, ...]]:
    """The routes by which a train could come to it, from where it might first appear."""
    yield then
    for route in mast.approaches:
        yield from _approaches(at, at.station.masts[route.signal], (route, *then))


def _statements(at: Rehearsal, number: str, routes: Sequence[Route], kmh: int) -> Iterator[str]:
    first = at.station.masts[routes[0].signal]
    for line in (*at.cabin.terminals, ""):
        able = ways(at.station, line, LENGTH_M)
        starts_there = first.line or able.starts(first.plan.track)[:1] == [first]
        if not (starts_there and all(map(able.step_by, routes))):
            continue
        ends = list(map(quoted, _posts(at, line))) if line else [at.name]
        for origin, end in product(_origins(at, first), ends):
            statement = f"train {number} from {origin} to {end} speed {kmh} length {LENGTH_M}"
            if is_sound(at.plan, statement):
                yield statement
    if not (routes[-1].onward or routes[-1].line):
        # No train is bound for a safety stub, but a short one with no destination will take it.
        for origin in _origins(at, first):
            statement = f"train {number} from {origin} speed {kmh} length {_SHORTEST_M}"
            if is_sound(at.plan, statement):
                yield statement


def _origins(at: Rehearsal, first: Mast) -> list[str]:
    """The words for where a train could start, so as to come first to this signal."""
    if not first.line:
        return [f"{at.name} track {at.name} {quoted(first.plan.track)}"]
    return list(map(quoted, _posts(at, first.line)))


def _posts(at: Rehearsal, line: str) -> list[str]:
    """Those that never close, along that line and then beyond it, the nearest first."""
    plan, met, found = at.plan, {at.station.name}, []
    ahead = [(plan.lines[plan.joins.lines[line]], at.station.name)]
    while ahead:
        along, start = ahead.pop(0)
        for post in along.posts if along.names[0] == start else along.posts[::-1]:
            if post.name not in met and not post.temporary:
                met.add(post.name)
                found.append(post.name)
                ahead += [(each, post.name) for each in plan.lines if post.name in each.names]
    return found[:_MOST_POSTS]
