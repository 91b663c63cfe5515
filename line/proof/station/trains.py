"""Bringing a train to the signal at which a finding needs one."""

from collections.abc import Iterator, Sequence
from itertools import product

from line.drill.statements import is_sound
from line.proof.station.rehearsal import Rehearsal, Stuck
from post.phrases import phrase
from post.station.masts import Mast
from post.station.routes import Route
from post.station.ways import turning_signal, ways
from post.words import quoted

LENGTH_M = 100
KMH = 40
_ENGINE_M, _SHORTEST_M = 20, 10
_MOST_POSTS = 12
_LONGEST_RUN_S = 6 * 3600
_LONGEST_MOVE_S = 900


async def bring(at: Rehearsal, number: str, way: Sequence[Route], kmh: int = KMH) -> None:
    """It stands at the signal of the first of these routes, and its driver will accept them all."""
    mast = at.station.masts[way[0].signal]
    at.note(phrase("Train {train} is brought to signal {signal}.", train=number, signal=mast.name))
    tries = (
        (before, statement)
        for length in (LENGTH_M, _ENGINE_M)
        for before in _approaches(at, mast, (), length)
        for statement in _statements(at, number, (*before, *way), kmh, length)
    )
    if (found := next(tries, None)) is None:
        raise Stuck(mast.name)
    before, statement = found
    await at.do(statement)
    first, *later = (at.station.masts[each.signal] for each in (*before, way[0]))
    if first.line:
        await at.work_instrument(first.line, lambda: at.stands_at(number, first), _LONGEST_RUN_S)
    for route, then in zip(before, later, strict=True):
        await _set(at, route)
        await _await(at, number, then)
        for cabin in _holders(at, route):
            await at.do(at.at_cabin(cabin, "unset", route.name))
    await _await(at, number, mast)


def _holders(at: Rehearsal, route: Route) -> list[int]:
    return [each for each in route.cabins if route.name in at.cabins[each].spec.station.worked]


async def _set(at: Rehearsal, route: Route) -> None:
    """A slot has no current until its points are home."""
    own, *givers = _holders(at, route)
    for cabin in givers:
        await at.do(at.at_cabin(cabin, "set", route.name))
        for link in at.cabins[cabin].spec.station.held_by(route):
            await at.let_come_home(link)
    await at.do(at.at_cabin(own, "set", route.name))


async def _await(at: Rehearsal, number: str, mast: Mast) -> None:
    if not await at.watch(lambda: at.stands_at(number, mast), _LONGEST_MOVE_S, 5000):
        raise Stuck(mast.name)


def _approaches(
    at: Rehearsal, mast: Mast, then: tuple[Route, ...], length: int
) -> Iterator[tuple[Route, ...]]:
    """The routes by which a train could come to it, from where it might first appear.

    It comes to a disc by turning round, once.
    """
    yield then
    routes = list(mast.approaches)
    if mast.is_disc and not then:
        turns = ((r, turning_signal(r, length)) for r in at.station.routes.values() if not r.garage)
        routes += (route for route, turning in turns if turning and turning[0] == mast.name)
    for route in routes:
        yield from _approaches(at, at.station.masts[route.signal], (route, *then), length)


def _statements(
    at: Rehearsal, number: str, routes: Sequence[Route], kmh: int, length: int
) -> Iterator[str]:
    first = at.station.masts[routes[0].signal]
    for line in (*sorted(at.terminals, key=lambda each: each == first.line), ""):
        able = ways(at.station, line, length)
        starts_there = first.line or able.starts(first.plan.track)[:1] == [first]
        steps = list(map(able.step_by, routes))
        if not (starts_there and all(steps)):
            continue
        if any(step and step.then != r.signal for step, r in zip(steps, routes[1:], strict=False)):
            continue
        ends = list(map(quoted, _posts(at, line))) if line else [at.name]
        via = f" via {at.name}" if line and line == first.line else ""
        for origin, end in product(_origins(at, first), ends):
            statement = f"train {number} from {origin} to {end}{via} speed {kmh} length {length}"
            if is_sound(at.plan, statement):
                yield statement
    if not (routes[-1].onward or routes[-1].line or any(each.shunt for each in routes)):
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
    plan, met, found = at.plan, set(at.station.plan.cabin_names), []
    own = next(each.name for each in at.cabins if line in each.terminals)
    ahead = [(plan.lines[plan.joins.lines[line]], own)]
    while ahead:
        along, start = ahead.pop(0)
        for post in along.posts if along.names[0] == start else along.posts[::-1]:
            if post.name not in met and not post.temporary:
                met.add(post.name)
                found.append(post.name)
                ahead += [(each, post.name) for each in plan.lines if post.name in each.names]
    return found[:_MOST_POSTS]
