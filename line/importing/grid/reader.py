"""From the cells of a grid to a timetable."""

from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from line.importing.distances import USUAL_KMH, Position, km_by_time, position, straight_km
from line.importing.grid.cells import Cell, Clock, Rows
from line.importing.grid.shape import Block, Shape, shape_of
from line.importing.timetable import Notes, Place, Timetable, Trip, Visit, check_size, note
from line.plan.booked import DAY_S
from post.phrases import Phrase, phrase
from post.words import BadInput, fold

_HALF_DAY_S = DAY_S / 2


@dataclass
class _Listed:
    """A place, with its one row or its two."""

    name: str
    rows: list[tuple[str, list[Cell]]] = field(default_factory=list)
    """Each with its mark of arrival or departure."""
    km: float | None = None
    km_cell: Cell | None = None
    position: Position | None = None


class _Time(NamedTuple):
    seconds: float
    mark: str
    cell: Cell


def read_grid(rows: Rows, name: str, source: Phrase, notes: Notes) -> Timetable:
    shape = shape_of(rows)
    notes.guessed.append(
        phrase("The stations run across, and the trains down.")
        if shape.across
        else phrase("The stations run down, and the trains across.")
    )
    tables = [_listed(shape, block) for block in shape.blocks]
    line = max(tables, key=len)
    check_size(places=len(line), trains=len(shape.trains) * len(tables))
    index = {fold(place.name): number for number, place in enumerate(line)}
    cells = [row[n] for block in shape.blocks for row in block.body for n in shape.trains]
    clock, trips, idle = Clock(cells), list[Trip](), list[str]()
    for block, table in zip(shape.blocks, tables, strict=True):
        _check_within(table, index, shape)
        for number, columns in _trains(shape, block, notes):
            times = [(index[fold(p.name)], _times(p, columns, clock)) for p in table]
            visits = _visits([each for each in times if each[1]])
            if len(visits) > 1:
                trips.append(Trip(number, visits))
            else:
                idle.append(number)
    note(notes.left_out, phrase("Trips with times at fewer than two stations"), idle)
    other = (f"{cell.address} ({cell.text[:30]})" for cell in shape.skipped)
    note(notes.left_out, phrase("Rows or columns with no times, from the cells"), other)
    if not trips:
        raise BadInput(phrase("no train has times at two stations. Is it the right sheet?"))
    _mark_passing(trips)
    _past_midnight(trips, notes)
    return Timetable(name, source, _places(line, trips, notes), trips, notes)


def _listed(shape: Shape, block: Block) -> list[_Listed]:
    places: list[_Listed] = []
    for row in block.body:
        cell = row[shape.names]
        name, mark = cell.place()
        mark = mark if shape.marks is None else row[shape.marks].mark
        # Under a merged cell, the second row has no name.
        if places and (not name or (cell.mark and len(name) > 1)) and len(places[-1].rows) == 1:
            name, mark = places[-1].name, mark or cell.mark
        if not name:
            raise cell.fault(phrase("these times have no station. Write its name here."))
        if not places or fold(name) != fold(places[-1].name) or len(places[-1].rows) > 1:
            if any(fold(name) == fold(each.name) for each in places):
                said = phrase(
                    "{name} is listed already. Give each place its own name, and each table "
                    "its own headings.",
                    name=name,
                )
                raise cell.fault(said)
            places.append(_Listed(name))
            check_size(places=len(places))
        places[-1].rows.append((mark, row))
        _locate(places[-1], {key: row[column] for key, column in shape.figures.items()})
    return places


def _locate(place: _Listed, figures: dict[str, Cell]) -> None:
    if "km" in figures and (km := figures["km"].km()) is not None:
        if place.km not in (None, km):
            said = phrase("{name} has two kilometres. Give it one.", name=place.name)
            raise figures["km"].fault(said)
        place.km, place.km_cell = km, figures["km"]
    if "north" in figures and "east" in figures:
        place.position = place.position or position(figures["north"].text, figures["east"].text)


def _check_within(table: list[_Listed], index: dict[str, int], shape: Shape) -> None:
    order: list[int] = []
    for place in table:
        order.append(index.get(fold(place.name), -1))
        if order[-1] < 0 or order not in (sorted(order), sorted(order, reverse=True)):
            said = phrase(
                "the other table does not have {name} here. Give both the same stations.",
                name=place.name,
            )
            raise place.rows[0][1][shape.names].fault(said)


def _trains(shape: Shape, block: Block, notes: Notes) -> list[tuple[str, dict[int, str]]]:
    """Each one's number and its column, or its two with their marks."""
    marks = next((row for row in block.headings if shape.is_of_marks(row)), None)
    trains, unnumbered = list[tuple[str, dict[int, str]]](), list[str]()
    for column, number in zip(shape.trains, shape.numbers(block), strict=True):
        mark = marks[column].mark if marks else ""
        if mark and trains and number in ("", trains[-1][0]) and len(trains[-1][1]) == 1:
            trains[-1][1][column] = mark
        elif number:
            trains.append((number, {column: mark}))
        elif first := next((r[column] for r in block.body if not r[column].is_blank), None):
            unnumbered.append(first.address)
            trains.append((first.address, {column: mark}))
    note(notes.guessed, phrase("Trains with no number are named after a cell"), unnumbered)
    return trains


def _times(place: _Listed, columns: dict[int, str], clock: Clock) -> list[_Time]:
    return [
        _Time(seconds, mark or its_mark, row[column])
        for mark, row in place.rows
        for column, its_mark in columns.items()
        for seconds in clock.times(row[column])
    ]


def _visits(times: list[tuple[int, list[_Time]]]) -> list[Visit]:
    """A train runs down the page or up it, whichever way its times rise."""
    steps = [_step(one[0], other[0]) for (_, one), (_, other) in pairwise(times)]
    upwards = sum((step < 0) - (step > 0) for step in steps) > 0
    visits, latest = list[Visit](), None
    for place, its in times[:: -1 if upwards else 1]:
        if upwards:
            # The marks may be meant for the trains that run down.
            its = sorted(its, key=lambda time: _step(its[0], time))
        elif [time.mark for time in its] == ["d", "a"]:
            its = its[::-1]
        seconds = []
        for time in its:
            if latest and _step(latest, time) < 0:
                said = phrase(
                    '"{text}" is before the train\'s time in cell {other}. Mend one of them.',
                    text=time.cell.text,
                    other=latest.cell.address,
                )
                raise time.cell.fault(said)
            latest = time._replace(seconds=latest.seconds + _step(latest, time)) if latest else time
            seconds.append(latest.seconds)
        visits.append(Visit(place, seconds[0], seconds[-1], seconds[1:] == seconds[:1]))
    return visits


def _step(one: _Time, other: _Time) -> float:
    """The shorter way round the clock."""
    return (other.seconds - one.seconds + _HALF_DAY_S) % DAY_S - _HALF_DAY_S


def _mark_passing(trips: list[Trip]) -> None:
    """Times with seconds are a working timetable's, which also says when trains pass."""
    if any((visit.arrives or 0) % 60 for trip in trips for visit in trip.visits):
        for trip in trips:
            trip.visits = [v._replace(may_pass=v.arrives == v.departs) for v in trip.visits]


def _past_midnight(trips: list[Trip], notes: Notes) -> None:
    """The last columns of an evening, such as 00:20 after 23:40, are of the next day."""
    moved, before = [], dict[bool, float]()
    for trip in trips:
        way = trip.visits[0].place < trip.visits[-1].place
        if trip.starts + DAY_S - before.get(way, 0.0) < DAY_S / 4:
            trip.visits = [visit.later(DAY_S) for visit in trip.visits]
            moved.append(trip.number)
        before[way] = trip.starts
    note(notes.guessed, phrase("Trains that start after the next midnight"), moved)


def _places(line: list[_Listed], trips: list[Trip], notes: Notes) -> list[Place]:
    """Those with neither a kilometre nor a time are dropped, and the trips follow."""
    used = {visit.place for trip in trips for visit in trip.visits}
    kept = [n for n, p in enumerate(line) if n in used or p.km is not None or p.position]
    unknown = (place.name for number, place in enumerate(line) if number not in kept)
    note(notes.left_out, phrase("Places with no kilometre and no time"), unknown)
    renumbered = {old: new for new, old in enumerate(kept)}
    for trip in trips:
        trip.visits = [visit._replace(place=renumbered[visit.place]) for visit in trip.visits]
    line = [line[number] for number in kept]
    gaps = [
        straight_km(one.position, other.position) if one.position and other.position else timed
        for (one, other), timed in zip(pairwise(line), km_by_time(len(line), trips), strict=True)
    ]
    unplaced = [place for place in line if place.km is None]
    what = phrase("Kilometres from straight lines between coordinates")
    note(notes.guessed, what, (place.name for place in unplaced if place.position))
    what = phrase("Kilometres from running times, at {speed} km/h if need be", speed=USUAL_KMH)
    note(notes.guessed, what, (place.name for place in unplaced if not place.position))
    kms = _kilometres(line, list(accumulate((max(gap, 0.001) for gap in gaps), initial=0.0)))
    return [Place(place.name, round(km, 3)) for place, km in zip(line, kms, strict=True)]


def _kilometres(line: list[_Listed], rough: list[float]) -> list[float]:
    """The rough ones are stretched to fit between those that are stated."""
    stated = {n: place.km for n, place in enumerate(line) if place.km is not None} or {0: 0.0}
    steps = [(other, stated[other] - stated[one]) for one, other in pairwise(stated)]
    sign = -1 if sum((step > 0) - (step < 0) for _, step in steps) < 0 else 1
    for number, step in steps:
        if step * sign < 0 and (cell := line[number].km_cell):
            said = phrase("the kilometres turn back here. Make them all rise, or all fall.")
            raise cell.fault(said)
    kms = []
    for number, at in enumerate(rough):
        low = max((n for n in stated if n <= number), default=min(stated))
        high = min((n for n in stated if n >= number), default=low)
        scale = sign if high <= low else (stated[high] - stated[low]) / (rough[high] - rough[low])
        kms.append(stated[low] + (at - rough[low]) * scale)
    return kms
