"""A station's levers, and the locks that its routes call for."""

from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import Literal, NamedTuple

from post.phrases import phrase
from post.station.layout import Layout
from post.station.locks import Lock, Need
from post.station.masts import Mast
from post.station.routes import Route, are_incompatible, are_parted
from post.words import BadInput, fold

Job = Literal["points", "bolt", "route", "signal", "distant"]
COLOURS: dict[Job, str] = {
    "points": "blue",
    "bolt": "black",
    "route": "green",
    "signal": "red",
    "distant": "yellow",
}
"""In the order of pulling."""


class Lever(NamedTuple):
    number: int
    """Its place along the frame, from 1."""
    name: str
    job: Job
    works: str
    """The link, route or stop signal that it is for."""


def bolt_of(link: str) -> str:
    return f"{link}-bolt"


def levers_of(layout: Layout, routes: Iterable[Route], masts: Iterable[Mast]) -> dict[str, Lever]:
    """In the order of what they work, from left to right. Routes stand by their signal."""
    mechanical = layout.plan.frame != "electric"
    facing = {lever for route in routes for lever in route.facing} if mechanical else set()
    places = {lever: node.x for node in layout.nodes for lever in node.levers}
    groups: list[tuple[float, list[tuple[str, Job, str]]]] = []
    for link, x in places.items():
        bolts: list[tuple[str, Job, str]] = [(bolt_of(link), "bolt", link)] * (link in facing)
        groups.append((x, [(link, "points", link), *bolts]))
    for mast in masts:
        own: list[tuple[str, Job, str]] = [(mast.name, "signal", mast.name)]
        own += [(route.name, "route", route.name) for route in mast.routes]
        if mast.distant and mechanical:
            own.insert(0, (mast.distant, "distant", mast.name))
        groups.append((mast.node.x, own[:: mast.way]))
    levers: dict[str, Lever] = {}
    folded = set()
    for _, group in sorted(groups, key=lambda group: group[0]):
        for name, job, works in group:
            if fold(name) in folded:
                said = phrase("two levers would be called {lever}. Rename one.", lever=name)
                raise BadInput(said)
            folded.add(fold(name))
            levers[name] = Lever(len(levers) + 1, name, job, works)
    return levers


def locks_of(
    levers: dict[str, Lever], routes: dict[str, Route], masts: dict[str, Mast]
) -> Iterator[Lock]:
    for name, job, works in (lever[1:] for lever in levers.values()):
        if job == "bolt":
            yield Lock(name, (Need(works, None),))
        elif job == "route":
            route = routes[works]
            bolts = {bolt_of(each): True for each in route.facing if bolt_of(each) in levers}
            yield from (Lock(name, (Need(*each),)) for each in (route.holds | bolts).items())
        elif job == "signal":
            yield Lock(name, tuple(Need(route.name, True) for route in masts[works].routes))
        elif job == "distant":
            yield Lock(name, (Need(works, True),))
    for one, other in combinations(routes.values(), 2):
        if are_incompatible(one, other) and not are_parted(one.holds, other.holds):
            yield Lock(one.name, (Need(other.name, False),))
