"""From a dangerous state to the accident itself."""

from collections.abc import Sequence
from functools import partial

from line.proof.station import trains
from line.proof.station.performance import Performance, Role
from line.proof.station.rehearsal import Rehearsal
from line.proof.station.results import Step
from line.proof.station.story import told
from post.phrases import Phrase, phrase
from post.station.locking import bolt_of
from post.station.masts import Mast
from post.station.routes import Route

_LONGEST_S = 600
_SLOWEST_KMH = 10
_GETTING_AWAY_S = 10
_BEFORE_THE_POINTS_S = 1.0


def timed_to_meet(one: Role, other: Role) -> list[Role]:
    """The train that has less far to go is slowed, so as to be on the spot when the other comes."""
    shared = one.way[-1].mask & other.way[-1].mask
    near, far = sorted((one, other), key=lambda role: _metres_to(role.way[-1], shared))
    seconds = _metres_to(far.way[-1], shared) / (far.kmh / 3.6) + _GETTING_AWAY_S
    kmh = 3.6 * (_metres_to(near.way[-1], shared) + trains.LENGTH_M / 2) / seconds
    slowed = near._replace(kmh=max(_SLOWEST_KMH, min(near.kmh, round(kmh))))
    return [slowed if role is near else role for role in (one, other)]


def _metres_to(route: Route, mask: int) -> float:
    for rail, reached in zip(route.rails, route.reached, strict=True):
        if rail.bit & mask:
            return reached - rail.length
        if rail.end(route.way).bit & mask:
            return reached
    return route.length


async def let_it_happen(done: Performance) -> list[Phrase] | None:
    """With nobody doing anything more. Like `throw_points`, it gives None if nothing comes."""
    at = done.at
    for role in done.cast:
        await done.bring(role)
    return [] if await at.line.until(lambda: bool(at.line.hazard_count()), _LONGEST_S) else None


async def throw_points(done: Performance, signal: str) -> list[Phrase] | None:
    """Any that the frame lets go, as the train comes to them. It gives what was done."""
    at, mast = done.at, done.at.station.masts[signal]
    role = next((r for r in done.brought if any(each.signal == signal for each in r.way)), None)
    if role is None:
        return None
    for link, metres in _points_ahead(at, mast):
        near = partial(_is_near, at, role.number, mast, metres)
        if not await at.watch(near, _LONGEST_S, 250) or at.line.hazard_count():
            return None
        cabin = at.station.layout.cabin_of[link]
        steps = [Step("restore" if at.is_reversed(link) else "pull", link, cabin)]
        if at.has_lever(bolt_of(link)) and at.is_reversed(bolt_of(link)):
            steps.insert(0, Step("restore", bolt_of(link), cabin))
        if await _all_done(at, steps) and await let_it_happen(done) is not None:
            return [told(at.station, step) for step in steps]
    return None


async def _all_done(at: Rehearsal, steps: Sequence[Step]) -> bool:
    just_ahead = phrase("The train is about to reach points {link}.", link=steps[-1].name)
    for step in steps:
        if not await at.tries(at.at_cabin(step.cabin, step.verb, step.name), just_ahead):
            return False
    return True


def _points_ahead(at: Rehearsal, mast: Mast) -> list[tuple[str, float]]:
    """On the way that the blades give, each with its metres from the signal."""
    route = lying_route(at, mast) or mast.routes[0]
    passed = zip(route.rails, route.reached, strict=True)
    return [(link, metres) for rail, metres in passed for link in rail.end(mast.way).levers]


def lying_route(at: Rehearsal, mast: Mast) -> Route | None:
    for route in mast.routes:
        lies = (
            at.shows("points", link) == ("reversed" if route.points[link] else "normal")
            for link in route.facing
        )
        if all(lies):
            return route
    return None


def _is_near(at: Rehearsal, number: str, mast: Mast, metres: float) -> bool:
    where, train = at.beyond(number, mast), at.line.train(number)
    if where is None or train is None or at.line.hazard_count():
        return True
    return where[0] + train.kmh / 3.6 * _BEFORE_THE_POINTS_S >= metres
