"""All that the documents of one lever frame show, as plain data for any way of printing them.

After Notions élémentaires d'exploitation technique, chapter VI, sections 2 and 4.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Literal, NamedTuple

from line.locking.analysis import analyse
from line.locking.findings import Findings
from line.locking.signs import SIGNS, Kind, Sign
from post.station.locking import COLOURS, Job
from post.station.locks import Lock, Locking, Need
from post.station.routes import Route, are_incompatible
from post.station.station import Station

THROWS = {"left": "◂", "right": "▸"}


class FrameLever(NamedTuple):
    number: int
    name: str
    job: Job | None
    """None in a bare frame."""
    throw: str = ""
    """left or right, where two routes share one handle."""

    @property
    def plate(self) -> str:
        """Its number, and the way that it is thrown."""
        return f"{self.number}{THROWS.get(self.throw, '')}"

    @property
    def colour(self) -> str:
        return COLOURS[self.job] if self.job else ""


class Cell(NamedTuple):
    """A sign of the diagram, in the column of `lever` and the row of `needs`."""

    lever: str
    needs: str
    position: str
    """normal, reversed or either. A reciprocal has that of the direct lock that it mirrors."""
    kind: Kind

    @property
    def sign(self) -> Sign:
        return SIGNS[self.kind, self.position]

    @property
    def binds(self) -> bool:
        """It says where `needs` is while `lever` is reversed, as two of the reciprocals do not."""
        return self.kind != "reciprocal" or self.position == "normal"


class Incompatibility(NamedTuple):
    one: str
    other: str
    by: Literal["points", "lock", "nothing"]
    """What keeps them apart: points needed both ways (a stroke in the manual's table), some other
    lock (hatched), or nothing, which is a fault."""


class Order(NamedTuple):
    """How a route is set. It is unset in the opposite order."""

    route: Route
    normal: tuple[str, ...]
    """The levers to keep normal."""
    pulled: tuple[str, ...]
    slots: tuple[str, ...] = ()
    """The cabins whose slots must first be had, the nearest first."""
    slot_for: str = ""
    """If the route is another cabin's, and this is only its slot: that cabin."""


class BritishRow(NamedTuple):
    lever: str
    released_by: tuple[tuple[str, ...], ...]
    """Each entry is met by any one of its levers."""
    locks: tuple[str, ...]
    both_ways: tuple[str, ...]
    releases: tuple[str, ...]
    conditional: tuple[Lock, ...]
    """Its locks with `or` that fit none of the columns."""


@dataclass(frozen=True)
class Documents:
    name: str
    """Of its cabin."""
    station: Station | None
    """As that cabin has it. None for a bare frame, which has no routes."""
    by_hand: bool
    levers: dict[str, FrameLever]
    """By name, along the frame."""
    programme: dict[str, tuple[Lock, ...]]
    """By lever, for those that need anything."""
    incompatibilities: tuple[Incompatibility, ...]
    """Each pair once, in the order of the routes."""
    cells: tuple[Cell, ...]
    """Direct, then reciprocal, then indirect. One pair of levers may have several."""
    conditional: tuple[Lock, ...]
    """The locks with `or`, which have no sign."""
    orders: tuple[Order, ...]
    """One for each route that it has a lever for."""
    british: tuple[BritishRow, ...]
    """One for each lever."""
    findings: Findings
    by_telephone: tuple[tuple[str, str], ...] = ()
    """Each of its routes with any incompatible one that no frame keeps from it."""

    @property
    def handles(self) -> int:
        """How many levers stand in the frame. One may serve two routes."""
        return len({each.number for each in self.levers.values()})

    @property
    def is_one_of_several(self) -> bool:
        return self.station is not None and len(self.station.plan.cabins) > 1

    @cached_property
    def diagram(self) -> dict[tuple[str, str], Cell]:
        """By column and row: the one sign to draw there."""
        return {(cell.lever, cell.needs): cell for cell in reversed(self.cells)}


def documents_of(subject: Station | Locking, name: str = "") -> Documents:
    """Of one cabin of a station, or of a bare frame, which needs a `name`."""
    station = subject if isinstance(subject, Station) else None
    locking = subject.locking if isinstance(subject, Station) else subject
    implied, findings = analyse(locking, station)
    if station:
        levers = {n: FrameLever(e.number, n, e.job, e.throw) for n, e in station.levers.items()}
    else:
        levers = {n: FrameLever(number, n, None) for number, n in enumerate(locking.levers, 1)}
    return Documents(
        name=station.cabin_name if station else name,
        station=station,
        by_hand=station is None or station.plan.locking is not None,
        levers=levers,
        programme={each: tuple(own) for each, own in locking.own.items() if own},
        incompatibilities=tuple(_incompatibilities(station, implied, findings)) if station else (),
        cells=_cells(locking, implied),
        conditional=tuple(lock for lock in locking.locks if lock.needs[1:]),
        orders=tuple(order_of(station, r) for r in station.worked.values()) if station else (),
        british=tuple(_british(locking, levers, each) for each in levers),
        findings=findings,
        by_telephone=tuple(_by_telephone(station)) if station else (),
    )


def _cells(locking: Locking, implied: dict[str, list[Need]]) -> tuple[Cell, ...]:
    plain = (lock for lock in locking.locks if not lock.needs[1:])
    direct = dict.fromkeys((lever, need.lever, need.position) for lever, (need,) in plain)
    cells = [Cell(*each, "direct") for each in direct]
    mirrored = (Cell(needs, lever, position, "reciprocal") for lever, needs, position in direct)
    cells += (cell for cell in mirrored if not (cell.binds and cell[:3] in direct))
    known = {cell[:3] for cell in cells if cell.binds}
    found = ((lever, n.lever, n.position) for lever, needs in implied.items() for n in needs)
    return (*cells, *(Cell(*each, "indirect") for each in found if each not in known))


def _incompatibilities(
    station: Station, implied: dict[str, list[Need]], findings: Findings
) -> Iterator[Incompatibility]:
    together = {each[:2] for each in findings.together}
    points = {name for name, lever in station.levers.items() if lever.job == "points"}
    held = {
        name: {n for n in implied.get(name, ()) if n.lever in points and n.reversed is not None}
        for name in station.worked
    }
    barred = {name: {Need(n.lever, not n.reversed) for n in own} for name, own in held.items()}
    for one, other in combinations(station.worked, 2):
        if (one, other) in together:
            yield Incompatibility(one, other, "nothing")
        elif are_incompatible(station.routes[one], station.routes[other]):
            yield Incompatibility(one, other, "points" if held[one] & barred[other] else "lock")


def _by_telephone(station: Station) -> Iterator[tuple[str, str]]:
    others = [each for name, each in station.routes.items() if name not in station.worked]
    for one in station.worked.values() if station.plan.slots != "wired" else ():
        yield from ((one.name, each.name) for each in others if are_incompatible(one, each))


def order_of(station: Station, route: Route) -> Order:
    """In one cabin. It is empty where a slot is given by telephone alone."""
    order = station.order_of(route) if route.name in station.worked else []
    normal = tuple(name for name, over in order if not over)
    pulled = tuple(name for name, over in order if over)
    own, *givers = (station.plan.cabin_names[each] for each in route.cabins)
    if station.is_own(route):
        return Order(route, normal, pulled, tuple(givers))
    return Order(route, normal, pulled, slot_for=own)


def _british(locking: Locking, levers: dict[str, FrameLever], name: str) -> BritishRow:
    def along(names: set[str]) -> tuple[str, ...]:
        return tuple(sorted(names, key=levers.__getitem__))

    def releasing(lock: Lock) -> bool:
        return all(need.reversed for need in lock.needs)

    own, holding = locking.own[name], locking.holding[name]
    plain = [lock.needs[0] for lock in own if not lock.needs[1:]]
    released_by = {along({need.lever for need in lock.needs}) for lock in own if releasing(lock)}
    locks = {need.lever for need in plain if need.reversed is False}
    locks |= {lock.lever for lock in holding if lock.needs == (Need(name, False),)}
    return BritishRow(
        name,
        tuple(sorted(released_by, key=lambda names: [levers[each] for each in names])),
        along(locks),
        along({need.lever for need in plain if need.reversed is None}),
        along({lock.lever for lock in holding if releasing(lock)}),
        tuple(lock for lock in own if lock.needs[1:] and not releasing(lock)),
    )
