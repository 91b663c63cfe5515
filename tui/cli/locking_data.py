"""The locking documents for other programs: JSON, CSV, and a table to edit. All are in English."""

import json
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, groupby

from line.locking.documents import Documents, FrameLever, Order, order_of
from line.locking.drills import statements
from line.plan.locking_table import FORMAT as TABLE_FORMAT
from line.plan.locking_table import rows_of, written
from post.station.locks import Lock, Need
from post.station.routes import are_incompatible
from post.station.station import Station, station_of

FORMAT = 1
_Rows = Iterator[Sequence[object]]


def as_data(documents: Sequence[Documents]) -> dict[str, object]:
    stations = groupby(documents, lambda each: each.station.name if each.station else each.name)
    return {"format": FORMAT, "stations": [_station(name, [*own]) for name, own in stations]}


def as_rows(documents: Sequence[Documents], part: str) -> _Rows:
    headings, rows = _TABLES[part]
    yield ("station", *headings.split())
    yield from ((each.name, *row) for each in documents for row in rows(each))


def as_table(documents: Documents) -> str:
    """A station's is ready to paste into its `[[station]]`."""
    rows = rows_of(lock for own in documents.programme.values() for lock in own)
    if documents.station is None:
        return "\n".join((f"format {TABLE_FORMAT}", *rows))
    if any("'''" in row for row in rows):
        listed = (f"  {json.dumps(row, ensure_ascii=False)}," for row in rows)
        return "\n".join(("locking = [", *listed, "]"))
    return "\n".join(("locking = '''", *rows, "'''"))


def _station(name: str, cabins: Sequence[Documents]) -> dict[str, object]:
    """Where it has several cabins, whatever concerns one frame says which."""
    first = cabins[0].station
    routes = [
        _route(each.station, order)
        for each in cabins
        for order in each.orders
        if each.station and not order.slot_for
    ]
    pairs = combinations(first.routes.values() if first else (), 2)
    unlocked = {pair for each in cabins for pair in each.by_telephone}
    incompatible = [(one.name, other.name) for one, other in pairs if are_incompatible(one, other)]
    data: dict[str, object] = {
        "name": name,
        "by_hand": cabins[0].by_hand,
        "cabins": [each.name for each in cabins if first],
        "routes": routes,
        "incompatible": incompatible,
        "by_telephone": [each for each in incompatible if unlocked & {each, each[::-1]}],
    }
    frames = [(each, _frame(each)) for each in cabins]
    for key in frames[0][1]:
        data[key] = [
            {**entry, "cabin": each.name} if each.is_one_of_several else entry
            for each, frame in frames
            for entry in frame[key]
        ]
    found = [each.findings for each in cabins]
    return data | {
        "dead": [lever for each in found for lever in each.dead],
        "unusable": [route for each in found for route in each.unusable],
        "apart": [pair for each in found for pair in each.apart],
        "complete": all(each.complete for each in found),
    }


def _frame(documents: Documents) -> dict[str, list[dict[str, object]]]:
    findings, station = documents.findings, documents.station
    return {
        "levers": [
            {"number": number, "name": name, "job": job, **({"throw": throw} if throw else {})}
            for number, name, job, throw in documents.levers.values()
        ],
        "locks": [cell._asdict() for cell in documents.cells if cell.binds],
        "conditional": list(map(_lock, documents.conditional)),
        "together": [
            {"routes": each[:2], "drill": statements(station, each)}
            for each in findings.together
            if station
        ],
        "loose": [
            {"route": route, "gate" if is_gate else "points": name}
            for route, name, is_gate in findings.loose
        ],
        "redundant": list(map(_lock, findings.redundant)),
    }


def _route(station: Station, order: Order) -> dict[str, object]:
    """The keys for what only some routes have are left out of the others."""
    route, plan = order.route, station.plan
    givers = [station_of(plan, each) for each in route.cabins[1:]]
    slots = [
        {"cabin": each.cabin_name, "by": plan.slots, **_levers(order_of(each, route))}
        for each in givers
    ]
    more = {
        "cabin": station.cabin_name if plan.cabins[1:] else "",
        "shunting": route.shunt,
        "gates": route.gates,
        "slots": slots,
    }
    return {
        "name": route.name,
        "signal": route.signal,
        "to": route.to,
        "points": _positions(route.points),
        "flank": _positions(route.flank),
        **_levers(order),
        **{key: value for key, value in more.items() if value},
    }


def _levers(order: Order) -> dict[str, object]:
    return {"normal": order.normal, "pull": order.pulled}


def _positions(points: dict[str, bool]) -> dict[str, str]:
    return {name: Need(name, over).position for name, over in points.items()}


def _lock(lock: Lock) -> dict[str, object]:
    needs = [{"needs": need.lever, "position": need.position} for need in lock.needs]
    asked = {"any_of": needs} if needs[1:] else needs[0]
    return {"lever": lock.lever, **asked, "text": written(lock)}


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names)


def _number(lever: FrameLever) -> str:
    return f"{lever.number} {lever.throw}".rstrip()


def _programme(documents: Documents) -> _Rows:
    for lever in documents.levers.values():
        own = documents.programme.get(lever.name, ())
        needs = (" or ".join(f"{n.lever} {n.position}" for n in lock.needs) for lock in own)
        yield _number(lever), lever.name, lever.job or "", ", ".join(needs)


def _diagram(documents: Documents) -> _Rows:
    yield from (cell for cell in documents.cells if cell.binds)
    for lever, needs in documents.conditional:
        choice = " or ".join(f"{need.lever} {need.position}" for need in needs)
        yield lever, choice, "", "conditional"


def _british(documents: Documents) -> _Rows:
    for row in documents.british:
        released_by = [" or ".join(each) for each in row.released_by]
        columns = (released_by, row.locks, row.both_ways, row.releases)
        conditional = _listed([written(lock) for lock in row.conditional])
        yield _number(documents.levers[row.lever]), row.lever, *map(_listed, columns), conditional


def _order(documents: Documents) -> _Rows:
    for route, *lists, slot_for in documents.orders:
        yield route.name, route.arm, route.to, *map(_listed, lists), slot_for


def _findings(documents: Documents) -> _Rows:
    findings = documents.findings
    yield from (("together", *each[:2]) for each in findings.together)
    yield from (("dead", name, "") for name in findings.dead)
    yield from (("loose", *each[:2]) for each in findings.loose)
    yield from (("unusable", name, "") for name in findings.unusable)
    yield from (("apart", *each) for each in findings.apart)
    yield from (("redundant", written(lock), "") for lock in findings.redundant)
    yield from (("telephone", *each) for each in documents.by_telephone)
    if not findings.complete:
        yield "incomplete", "", ""


_TABLES: dict[str, tuple[str, Callable[[Documents], _Rows]]] = {
    "programme": ("number lever job needs", _programme),
    "incompatibilities": ("route other by", lambda documents: iter(documents.incompatibilities)),
    "diagram": ("lever needs position kind", _diagram),
    "british": ("number lever released_by locks locks_both_ways releases conditional", _british),
    "order": ("route signal to normal pull slots_from slot_to", _order),
    "findings": ("finding what other", _findings),
}
