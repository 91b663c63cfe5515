"""What the timetable asks of one station: each train's coming, its calls there, and its going."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from line.plan.booked import DAY_S, Point, Run, run_of
from line.plan.model import Call, Plan
from line.plan.track import usual_length


class Stop(NamedTuple):
    track: str = ""
    """The booked one, if any."""
    departs: float | None = None
    runs_round: bool = False
    dwell: float = 0.0
    """The least that it stands, unless it turns round. 0 is the usual time."""


class Need(NamedTuple):
    """One rake's time at the station."""

    train: str
    comes_by: str
    leaves_by: str
    """Lines. Empty if it starts or ends here."""
    time: float
    """When it arrives or passes, or appears if it starts here."""
    stops: tuple[Stop, ...]
    """Empty if it runs through."""
    length: float
    kmh: float
    goods: bool = False
    forms: str = ""
    """The train that it leaves as, if that is another."""
    pace: float = math.inf
    """In km/h: the mean that is booked from the place before."""
    is_reckoned: bool = False
    """The file gives no time of arrival, so `time` is that of an unchecked run."""

    @property
    def booked(self) -> tuple[str, ...]:
        return tuple(stop.track for stop in self.stops) or ("",)

    @property
    def trains(self) -> tuple[str, ...]:
        return (self.train, self.forms) if self.forms else (self.train,)


def needs_at(plan: Plan, station: str) -> list[Need]:
    """In order of time. A train and the one that it forms here are one."""
    needs, forming = list[Need](), dict[str, int]()
    runs = [run_of(plan, train) for train in plan.trains if not train.works]
    own = [(run, point) for run in runs for point in run.points if point.place == station]
    for run, point in sorted(own, key=lambda each: each[1] is each[0].points[0]):
        need = _need(plan, run, point)
        if point is run.points[0] and need.train in forming:
            at = forming.pop(need.train)
            needs[at] = _formed(needs[at], need)
        else:
            at = len(needs)
            needs.append(need)
        if run.train.forms and point is run.points[-1]:
            forming[run.train.forms] = at
    return sorted(needs, key=lambda each: each.time)


def _need(plan: Plan, run: Run, point: Point) -> Need:
    train, pace = run.train, math.inf
    inward = next((leg for leg in run.legs if leg.spots[-1].point is point), None)
    if inward and point.is_paced:
        before, here = inward.spots[-2:]
        pace = 3.6 * (here.metres - before.metres) / max(1.0, point.arrives - before.point.departs)
    return Need(
        train.number,
        inward.line.name if inward else "",
        next((leg.line.name for leg in run.legs if leg.spots[0].point is point), ""),
        point.arrives,
        tuple(_stops(point)),
        train.length or usual_length(plan),
        train.speed,
        train.goods,
        pace=pace,
        is_reckoned=bool(inward) and not point.is_paced,
    )


def _stops(point: Point) -> Iterator[Stop]:
    time = point.arrives
    for call in point.calls or (Call(point.place),) * point.stops:
        if call.departs is not None:
            time += (call.departs - time) % DAY_S
        departs = None if call.departs is None else time
        yield Stop(call.track, departs, call.runs_round, call.dwell or point.dwell)


def _formed(arrival: Need, departure: Need) -> Need:
    """It stays where it is, unless the two are booked on different tracks."""
    (*before, last), (first, *after) = arrival.stops, departure.stops
    first = first._replace(departs=first.departs or departure.time)
    between = [last, first]
    if len({last.track, first.track} - {""}) < 2:
        between = [first._replace(track=last.track or first.track, runs_round=last.runs_round)]
    return arrival._replace(
        leaves_by=departure.leaves_by,
        stops=(*before, *between, *after),
        length=max(arrival.length, departure.length),
        kmh=min(arrival.kmh, departure.kmh),
        forms=departure.train,
    )
