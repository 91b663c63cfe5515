"""Where signals, points and treadles stand. The albums give their order; the metres are ours."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from msgspec.structs import replace

from line.plan.model import DEFAULT_SPEED_KMH, TREADLE_M, Plan
from post.apparatus.design import Site
from post.phrases import phrase
from post.station.plan import DISTANT_M
from post.words import BadInput

SHORTEST_SECTION_KM = 0.3
USUAL_TRAIN_M = 150.0
ROADS_M = (60, 1500)
"""The lengths that a line file may give to a loop or siding."""
ACCELERATION, BRAKING = 0.5, 0.7
"""Metres a second, each second."""
MOST_CLOCK = 1000
CROCODILES_APART_M = 100
"""The least that sheet 317 340-1 allows."""

_DISTANT_M = 1200.0
_IN_SIGHT_M = 600.0  # before the distant
_SIGNAL_SEEN_M = 250.0
_ROOM_TO_STOP_M = 30
_ROAD_SHARE = 0.6  # of the shorter section beside the station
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


def _gaps(plan: Plan) -> list[float]:
    if plan.lines:
        return [gap for line in plan.lines for gap in _gaps(line)]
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


def road_length(plan: Plan, post: int) -> float:
    """Of a station's loop or sidings, from the points to the signal."""
    return plan.posts[post].road_length or _yard(plan)


def longest_road(plan: Plan, post: int) -> float:
    """The most that leaves room for the treadles and the distants on either side."""
    km = plan.posts[post].km
    nearest = min(abs(plan.posts[each].km - km) for each in plan.topology.neighbours(post))
    return min(ROADS_M[1], math.floor(round(_ROAD_SHARE * 1000 * nearest, 6)))


def room_in(plan: Plan, post: int) -> float:
    """The longest train that is put in this station's loop or sidings."""
    return math.floor(road_length(plan, post) - _ROOM_TO_STOP_M)


def longest_short_train(plan: Plan) -> float:
    """One that fits in every loop and siding of the usual length, and so in every section."""
    return math.floor(_yard(plan) - _ROOM_TO_STOP_M)


def usual_length(plan: Plan) -> float:
    return min(USUAL_TRAIN_M, longest_short_train(plan))


@lru_cache(maxsize=32)
def route(plan: Plan, direction: int) -> tuple[Stand, ...]:
    order = range(len(plan.posts))[:: 1 if direction == 1 else -1]
    origin = plan.posts[order[0]].km
    stands: list[Stand] = []
    for index in order:
        spec, at = plan.specs[index], abs(plan.posts[index].km - origin) * 1000
        at, yard = at - _set_back(plan, index), road_length(plan, index)
        home = plan.posts[index].home if stands else 0.0
        at += home
        half = yard / 2 if spec.has_loop else 0.0
        entry, signal = at - half, at + half
        behind = stands[-1].signal if stands else -10_000.0
        room = signal - behind
        distant = signal - min(DISTANT_M if home else _DISTANT_M, 0.85 * room)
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


def speed_after(stand: Stand) -> float:
    """In metres a second: the speed at its distant from which a train can stop at the signal."""
    return math.sqrt(2 * BRAKING * (stand.signal - stand.distant)) * 0.98


def outreaches(plan: Plan, length: float, behind: Stand, ahead: Stand) -> bool:
    """Its head may be at the post ahead too soon, if it is announced only once its tail is by."""
    run = _first_treadle(plan, ahead) - behind.signal
    return length > run / 2 and length > longest_short_train(plan)


def highest_clock(plan: Plan) -> int:
    """The fastest clock at which no train reaches a passage treadle before its announcement."""
    if plan.lines:
        return min(highest_clock(replace(line, trains=plan.trains)) for line in plan.lines)
    # The shortest section decides, and its own distant holds trains to this.
    limit = min(speed_after(stand) for d in (1, 2) for stand in route(plan, d))
    speed = min(max([DEFAULT_SPEED_KMH, *(t.speed for t in plan.trains)]) / 3.6, limit)
    lengths = {usual_length(plan), *(train.length for train in plan.trains)}
    clock = float(MOST_CLOCK)
    for direction in (1, 2):
        for behind, ahead in pairwise(route(plan, direction)):
            run = _first_treadle(plan, ahead) - behind.signal
            if plan.specs[ahead.post].short_section:
                # The device waits for the announcement, but not while it sends the last release.
                clock = min(clock, run / speed / _RELEASING_S)
            else:
                length = max(each for each in lengths if not outreaches(plan, each, behind, ahead))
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
        raise BadInput(
            phrase(
                "a clock of {clock} would not move. Use --clock 0.1 to {highest}.",
                clock=f"{clock:g}",
                highest=highest,
            )
        )
    if clock > highest:
        raise BadInput(
            phrase(
                "at a clock of {clock} a train would outrun its announcement on the shortest "
                "section of {line}. The highest that works is --clock {highest}.",
                clock=f"{clock:g}",
                line=plan.name,
                highest=highest,
            )
        )
    return clock
