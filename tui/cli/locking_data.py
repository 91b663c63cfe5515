"""The locking documents for other programs: JSON, CSV, and a table to edit. All are in English."""

import json
from collections.abc import Callable, Iterator, Sequence

from line.locking.documents import Documents
from line.locking.drills import statements
from line.plan.locking_table import FORMAT as TABLE_FORMAT
from line.plan.locking_table import rows_of, written
from post.station.locks import Lock, Need

FORMAT = 1
_Rows = Iterator[Sequence[object]]


def as_data(documents: Sequence[Documents]) -> dict[str, object]:
    return {"format": FORMAT, "stations": list(map(_station, documents))}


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


def _station(documents: Documents) -> dict[str, object]:
    findings, station = documents.findings, documents.station
    return {
        "name": documents.name,
        "by_hand": documents.by_hand,
        "levers": [lever._asdict() for lever in documents.levers.values()],
        "routes": [
            {
                "name": route.name,
                "signal": route.signal,
                "to": route.to,
                "points": _positions(route.points),
                "flank": _positions(route.flank),
                "normal": normal,
                "pull": pulled,
            }
            for route, normal, pulled in documents.orders
        ],
        "incompatible": [each[:2] for each in documents.incompatibilities],
        "locks": [cell._asdict() for cell in documents.cells if cell.binds],
        "conditional": list(map(_lock, documents.conditional)),
        "dead": findings.dead,
        "together": [
            {"routes": each[:2], "drill": statements(station, each)}
            for each in findings.together
            if station
        ],
        "loose": [each._asdict() for each in findings.loose],
        "unusable": findings.unusable,
        "apart": findings.apart,
        "redundant": list(map(_lock, findings.redundant)),
        "complete": findings.complete,
    }


def _positions(points: dict[str, bool]) -> dict[str, str]:
    return {name: Need(name, over).position for name, over in points.items()}


def _lock(lock: Lock) -> dict[str, object]:
    needs = [{"needs": need.lever, "position": need.position} for need in lock.needs]
    asked = {"any_of": needs} if needs[1:] else needs[0]
    return {"lever": lock.lever, **asked, "text": written(lock)}


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names)


def _programme(documents: Documents) -> _Rows:
    for number, name, job in documents.levers.values():
        own = documents.programme.get(name, ())
        needs = (" or ".join(f"{n.lever} {n.position}" for n in lock.needs) for lock in own)
        yield number, name, job or "", ", ".join(needs)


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
        yield documents.levers[row.lever].number, row.lever, *map(_listed, columns), conditional


def _order(documents: Documents) -> _Rows:
    for route, normal, pulled in documents.orders:
        yield route.name, route.signal, route.to, _listed(normal), _listed(pulled)


def _findings(documents: Documents) -> _Rows:
    findings = documents.findings
    yield from (("together", *each[:2]) for each in findings.together)
    yield from (("dead", name, "") for name in findings.dead)
    yield from (("loose", *each) for each in findings.loose)
    yield from (("unusable", name, "") for name in findings.unusable)
    yield from (("apart", *each) for each in findings.apart)
    yield from (("redundant", written(lock), "") for lock in findings.redundant)
    if not findings.complete:
        yield "incomplete", "", ""


_TABLES: dict[str, tuple[str, Callable[[Documents], _Rows]]] = {
    "programme": ("number lever job needs", _programme),
    "incompatibilities": ("route other by", lambda documents: iter(documents.incompatibilities)),
    "diagram": ("lever needs position kind", _diagram),
    "british": ("number lever released_by locks locks_both_ways releases conditional", _british),
    "order": ("route signal to normal pull", _order),
    "findings": ("finding what other", _findings),
}
