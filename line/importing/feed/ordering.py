"""One order for a route's stations, from trips that each call at some of them.

The trip with most stations gives the line. The others add theirs where these lie on it or prolong
it. What is left is a branch, or another way round.
"""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from line.importing.distances import straight_km
from line.importing.feed.stations import Station
from line.importing.timetable import check_size

Pattern = tuple[Station, ...]
_BETWEEN, _BEYOND = 1.4, 1.12
"""How much longer a station may make the way: if its trip rejoins the line, and if it does not."""


def order_stations(today: Sequence[Pattern], other_days: Sequence[Pattern]) -> list[Station]:
    """Other days' trips serve only to join parts of the line that no train joins today."""
    waiting, spare = _by_weight(today), _by_weight(other_days)
    line = list(waiting.pop(0))
    while waiting:
        check_size(places=len(line))
        known = set(line)
        waiting = [each for each in waiting if not known.issuperset(each)]
        # One that shares a single station tells least, and so comes last.
        touching = (p for least in (2, 1) for p in waiting if len(known.intersection(p)) >= least)
        if pattern := next(touching, None):
            waiting.remove(pattern)
            line = _merged(line, pattern)
            continue
        apart = {station for each in waiting for station in each}
        bridges = (_merged(line, each) for each in spare if known.intersection(each))
        if not (longer := next((each for each in bridges if apart.intersection(each)), None)):
            break
        line = longer
    served = {station for each in today for station in each}
    ends = [index for index, station in enumerate(line) if station in served]
    return line[ends[0] : ends[-1] + 1]


def _by_weight(patterns: Sequence[Pattern]) -> list[Pattern]:
    counts = Counter(map(_without_repeats, patterns))
    return sorted(counts, key=lambda each: (-len(each), -counts[each] - counts[each[::-1]]))


def _without_repeats(pattern: Pattern) -> Pattern:
    """Its longest stretch that comes to no station twice."""
    best, start, seen = pattern[:1], 0, dict[Station, int]()
    for index, station in enumerate(pattern):
        start, seen[station] = max(start, seen.get(station, -1) + 1), index
        if index + 1 - start > len(best):
            best = pattern[start : index + 1]
    return best


def _merged(line: list[Station], pattern: Pattern) -> list[Station]:
    shared = [line.index(station) for station in pattern if station in line]
    if len(shared) == 1:
        return max((_with(line, each) for each in (pattern, pattern[::-1])), key=_merit)
    rising = sum(1 if one < other else -1 for one, other in pairwise(shared)) >= 0
    return _with(line, pattern if rising else pattern[::-1])


def _merit(line: list[Station]) -> tuple[int, float]:
    lengths = (_km(one, other) for one, other in pairwise(line))
    return len(line), -sum(each for each in lengths if each < math.inf)


def _with(line: list[Station], pattern: Pattern) -> list[Station]:
    """The pattern runs the same way as the line."""
    shared = [index for index, station in enumerate(pattern) if station in line]
    for one, other in pairwise(shared):
        line = _between(line, pattern[one], pattern[one + 1 : other], pattern[other])
    line = _beyond(line, pattern[shared[-1]], pattern[shared[-1] + 1 :])
    return _beyond(line[::-1], pattern[shared[0]], pattern[: shared[0]][::-1])[::-1]


def _between(line: list[Station], after: Station, new: Pattern, before: Station) -> list[Station]:
    low, high = line.index(after), line.index(before)
    if high == low + 1:
        return [*line[:high], *new, *line[high:]]
    longer = list(line)
    for station in new:
        gaps = range(low, longer.index(before))
        detour, low = min(((_detour(longer, n, station), n) for n in gaps), default=(math.inf, 0))
        if detour > _BETWEEN:
            return line
        longer.insert(low := low + 1, station)
    return longer


def _beyond(line: list[Station], after: Station, new: Pattern) -> list[Station]:
    """All of them or none, since a branch begins close to the line."""
    longer, low = list(line), line.index(after)
    for station in new:
        last = len(longer) - 1
        fits = [(_detour(longer, gap, station), gap) for gap in range(low, last)]
        past_the_end = _detour([longer[low], station], 0, longer[last]) if fits else 1.0
        detour, low = min([*fits, (past_the_end, last)])
        if detour > _BEYOND:
            return line
        longer.insert(low := low + 1, station)
    return longer


def _detour(line: list[Station], gap: int, station: Station) -> float:
    one, other = line[gap : gap + 2]
    way = _km(one, station) + _km(station, other)
    return way / max(_km(one, other), 0.01) if way < math.inf else way


def _km(one: Station, other: Station) -> float:
    return (
        straight_km(one.position, other.position) if one.position and other.position else math.inf
    )
