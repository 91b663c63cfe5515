"""Where two workings want the same thing at once."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from line.platforms.graph import Conflict
from line.platforms.workings import Claim, Working
from post.station.routes import are_incompatible


def clash(one: Working, other: Working) -> bool:
    return next(_clashes(one, other), None) is not None


def conflicts_between(one: Working, other: Working) -> list[Conflict]:
    """One for each pair of routes, and one for each track."""
    found: dict[object, Conflict] = {}
    for a, b in _clashes(one, other):
        start, end, trains = max(a.start, b.start), min(a.end, b.end), (a.train, b.train)
        if a.route and b.route:
            routes = a.route.name, b.route.name
            found[trains, routes, start] = Conflict("routes", trains, start, end, routes)
        else:
            track = a.track or b.track
            known = found.get(track, Conflict("track", trains, start, end, track=track))
            found[track] = replace(known, start=min(start, known.start), end=max(end, known.end))
    return list(found.values())


def overlapping(workings: Iterable[Working]) -> Iterator[tuple[Working, Working]]:
    """Each pair that are there at one time, and for different needs. The earlier is first."""
    present: list[Working] = []
    for each in sorted(workings, key=lambda each: each.start):
        present = [other for other in present if other.end > each.start]
        yield from ((other, each) for other in present if other.need is not each.need)
        present.append(each)


def _clashes(one: Working, other: Working) -> Iterator[tuple[Claim, Claim]]:
    for a in one.claims:
        for b in other.claims:
            if a.start < b.end and b.start < a.end and _exclude(a, b):
                yield a, b


def _exclude(a: Claim, b: Claim) -> bool:
    if a.route and b.route:
        return are_incompatible(a.route, b.route)
    return bool(a.mask & b.mask) or (a.at_platform and b.at_platform and a.track == b.track)
