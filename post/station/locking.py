"""A station's levers, and the locks that its routes call for."""

import math
from collections.abc import Collection, Iterable, Iterator
from itertools import combinations, cycle
from typing import Literal, NamedTuple

from post.phrases import phrase
from post.station.layout import Layout
from post.station.locks import Lock, Need
from post.station.masts import Mast
from post.station.routes import Route, are_incompatible, are_parted
from post.words import BadInput, fold

Job = Literal["points", "gate", "bolt", "slot", "route", "signal", "distant"]
COLOURS: dict[Job, str] = {
    "points": "blue",
    "gate": "brown",
    "bolt": "black",
    "slot": "white",
    "route": "green",
    "signal": "red",
    "distant": "yellow",
}
"""In the order of pulling. The colours of gates and slots are ours."""
IN_THE_TRACK = ("points", "gate", "bolt")
"""The jobs of the levers that several routes share."""


class Lever(NamedTuple):
    number: int
    """Its place along the frame, from 1."""
    name: str
    job: Job
    works: str
    """The link, gate, route or signal that it is for. A slot has its route's name."""
    throw: str = ""
    """left or right, where two routes share one handle, and so its number."""


def bolt_of(link: str) -> str:
    return f"{link}-bolt"


def levers_of(
    layout: Layout, routes: Collection[Route], masts: Iterable[Mast], cabin: int
) -> dict[str, Lever]:
    """One cabin's, in the order of what they work from left to right. Routes stand by their signal.

    `routes` are those that it has a lever for, and `masts` its own.
    """
    mechanical = layout.plan.frame != "electric"
    facing = {lever for route in routes for lever in route.facing} if mechanical else set()
    places = {lever: node.x for node in layout.nodes for lever in node.levers}
    groups: list[tuple[float, list[Lever]]] = []
    for link, x in (each for each in places.items() if layout.cabin_of[each[0]] == cabin):
        bolts = [Lever(0, bolt_of(link), "bolt", link)] * (link in facing)
        groups.append((x, [Lever(0, link, "points", link), *bolts]))
    for gate in (each for each in layout.plan.gates if layout.cabin_of.get(each.name) == cabin):
        groups.append((gate.at, [Lever(0, gate.name, "gate", gate.name)]))
    for mast in masts:
        own = [Lever(0, mast.name, "signal", mast.name)]
        own += [Lever(0, route.name, "route", route.name) for route in mast.routes]
        if mast.distant and mechanical:
            own.insert(0, Lever(0, mast.distant, "distant", mast.name))
        groups.append((mast.node.x, own[:: mast.way] if mechanical else _paired(own[:: mast.way])))
    for route in (each for each in routes if each.cabins[0] != cabin):
        groups.append((-route.way * math.inf, [Lever(0, route.name, "slot", route.name)]))
    levers: dict[str, Lever] = {}
    folded, number = set(), 0
    for _, group in sorted(groups, key=lambda group: group[0]):
        for lever in group:
            if fold(lever.name) in folded:
                said = phrase("two levers would be called {lever}. Rename one.", lever=lever.name)
                raise BadInput(said)
            folded.add(fold(lever.name))
            number += lever.throw != "right"
            levers[lever.name] = lever._replace(number=number)
    return levers


def _paired(levers: list[Lever]) -> list[Lever]:
    """An electric handle serves two routes. Those of one signal exclude each other anyway."""
    routes = [each.name for each in levers if each.job == "route"]
    throws = dict(zip(routes[: len(routes) // 2 * 2], cycle(("left", "right"))))
    return [each._replace(throw=throws.get(each.name, "")) for each in levers]


def locks_of(
    levers: dict[str, Lever], routes: dict[str, Route], masts: dict[str, Mast]
) -> Iterator[Lock]:
    """`routes` are those that have a lever in this frame."""
    held = {
        name: {link: over for link, over in route.holds.items() if link in levers}
        for name, route in routes.items()
    }
    for _, name, job, works, _ in levers.values():
        if job == "bolt":
            yield Lock(name, (Need(works, None),))
        elif job in ("route", "slot"):
            facing = routes[works].facing
            bolts = {bolt_of(each): True for each in facing if bolt_of(each) in levers}
            yield from (Lock(name, (Need(*each),)) for each in (held[name] | bolts).items())
        elif job == "signal":
            yield Lock(name, tuple(Need(route.name, True) for route in masts[works].routes))
        elif job == "distant":
            yield Lock(name, (Need(works, True),))
    for one, other in combinations(routes.values(), 2):
        if are_incompatible(one, other) and not are_parted(held[one.name], held[other.name]):
            yield Lock(one.name, (Need(other.name, False),))
