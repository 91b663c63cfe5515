"""Where signals, points and treadles stand. The albums give their order; the metres are ours."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from line.plan.model import DEFAULT_SPEED_KMH, TREADLE_M, Plan
from post.apparatus.design import Site
from post.words import BadInput

SHORTEST_SECTION_KM = 0.3
USUAL_TRAIN_M = 150.0
BRAKING = 0.7
"""Metres a second, each second."""
MOST_CLOCK = 1000
CROCODILES_APART_M = 100
"""The least that sheet 317 340-1 allows."""

_DISTANT_M = 1200.0
_IN_SIGHT_M = 600.0  # before the distant
_SIGNAL_SEEN_M = 250.0
_YARD_M = 800.0
_YARD_SHARE = 0.35  # of the shortest section
# A robot closes, announces, waits out another code, and the code itself travels.
_ANNOUNCING_S = 2.0
_RELEASING_S = 1.0


@dataclass(frozen=True)
class Stand:
    """One post as trains in one direction meet it, in metres from where that direction starts."""

    post: int
    in_sight: float
    distant: float
    signal_seen: float
    points: float
    entry: float
    """Where the section behind ends."""
    signal: float
    """Where the section ahead begins."""
    treadles: dict[Site, float]


def place_in_route(plan: Plan, post: int, direction: int) -> int:
    return post if direction == 1 else len(plan.posts) - 1 - post


def gap_behind(post: int, direction: int) -> int:
    """A *gap* lies between two neighbouring posts, and has the number of the first."""
    return post - 1 if direction == 1 else post


def gap_ahead(post: int, direction: int) -> int:
    return post if direction == 1 else post - 1


def _gaps(plan: Plan) -> list[float]:
    return [abs(b.km - a.km) * 1000 for a, b in pairwise(plan.posts)]


def length_of(plan: Plan) -> float:
    return sum(_gaps(plan))


def _yard(plan: Plan) -> float:
    return min(_YARD_M, _YARD_SHARE * min(_gaps(plan)))


def section_for_loop(metres: float) -> float:
    """The shortest section of a line whose loops are to be this long."""
    return metres / _YARD_SHARE


def _set_back(plan: Plan, index: int) -> float:
    """How far short of their post its two signals stand, to part their crocodiles in one track."""
    post = plan.posts[index]
    if plan.single and post.kind == "plain" and post.crocodile.startswith("panel"):
        return CROCODILES_APART_M / 2 - post.crocodile_distance
    return 0.0


def longest_train(plan: Plan) -> float:
    """One that fits in every siding and loop, with room to stop."""
    return math.floor(_yard(plan) - 30)


@lru_cache(maxsize=32)
def route(plan: Plan, direction: int) -> tuple[Stand, ...]:
    order = range(len(plan.posts))[:: 1 if direction == 1 else -1]
    origin, yard = plan.posts[order[0]].km, _yard(plan)
    stands: list[Stand] = []
    for index in order:
        spec, at = plan.specs[index], abs(plan.posts[index].km - origin) * 1000
        at -= _set_back(plan, index)
        half = yard / 2 if spec.has_loop else 0.0
        entry, signal = at - half, at + half
        behind = stands[-1].signal if stands else -10_000.0
        room = signal - behind
        distant = signal - min(_DISTANT_M, 0.85 * room)
        points = entry if spec.has_loop else signal - yard
        before_points = points if spec.has_loop else points - 2 * TREADLE_M
        passage = before_points if spec.kind == "station" else signal
        in_sight = max(distant - _IN_SIGHT_M, behind + 2 * TREADLE_M)
        stands.append(
            Stand(
                index,
                in_sight,
                distant,
                signal - min(_SIGNAL_SEEN_M, 0.4 * room),
                points,
                entry,
                signal,
                {
                    Site.DISC: in_sight + TREADLE_M,
                    Site.DISTANT: distant + TREADLE_M,
                    Site.APPROACH: passage - min(300.0, 0.15 * room),
                    Site.BEFORE_POINTS: before_points,
                    Site.BEYOND_SIGNAL: signal + plan.posts[index].treadle_distance,
                },
            )
        )
    return tuple(stands)


@lru_cache(maxsize=32)
def speed_limit(plan: Plan) -> float:
    """In metres a second: the speed from which a train can stop after any distant."""
    warning = min(s.signal - s.distant for d in (1, 2) for s in route(plan, d))
    return math.sqrt(2 * BRAKING * warning) * 0.98


def highest_clock(plan: Plan) -> int:
    """The fastest clock at which no train reaches a passage treadle before its announcement."""
    speed = min(max([DEFAULT_SPEED_KMH, *(t.speed for t in plan.trains)]) / 3.6, speed_limit(plan))
    length = min(max([USUAL_TRAIN_M, *(t.length for t in plan.trains)]), longest_train(plan))
    clock = float(MOST_CLOCK)
    for direction in (1, 2):
        for behind, ahead in pairwise(route(plan, direction)):
            run = _first_treadle(plan, ahead) - behind.signal
            if plan.specs[ahead.post].short_section:
                # The device waits for the announcement, but not while it sends the last release.
                clock = min(clock, run / speed / _RELEASING_S)
            else:
                # A train is announced only once its tail has passed the signal behind.
                clock = min(clock, (run - length) / speed / _ANNOUNCING_S)
    return max(1, int(clock))


def _first_treadle(plan: Plan, stand: Stand) -> float:
    """The first of those that the release needs."""
    spec = plan.specs[stand.post]
    if spec.preparation_treadle:
        return stand.treadles[Site.APPROACH]
    return stand.treadles[Site.BEFORE_POINTS] if spec.kind == "station" else stand.signal


def check_clock(plan: Plan, clock: float) -> float:
    highest = highest_clock(plan)
    if not clock >= 0.1:
        raise BadInput(f"a clock of {clock:g} would not move. Use --clock 0.1 to {highest}.")
    if clock > highest:
        raise BadInput(
            f"at a clock of {clock:g} a train would outrun its announcement on the shortest "
            f"section of {plan.name}. The highest that works is --clock {highest}."
        )
    return clock
