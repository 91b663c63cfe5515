"""A train's booked run: where it is to be, and when. Times that the file leaves out are reckoned.

Drivers, the regulation of trains, the panel, the report and the platform graph all go by this.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from line.plan.model import Call, Halt, Plan, TrainPlan
from line.plan.track import ACCELERATION, BRAKING, route
from line.plan.trains import parts_of
from post.phrases import phrase
from post.views import clock_text
from post.words import BadInput, fold

DAY_S = 86_400.0
DWELL_S, TURNING_S = 60.0, 120.0
_LEAST_DWELL_S = 15.0


@dataclass(eq=False, slots=True)
class Point:
    """A post, a station or a halt on a train's way. Its times count from the first midnight."""

    place: str
    stops: bool
    """It starts, calls or ends here."""
    calls: tuple[Call, ...] = ()
    """What the file says of that. There are several if it moves between a station's tracks."""
    arrives: float = math.nan
    departs: float = math.nan
    is_timed: bool = False
    """The file gives a time here."""
    is_paced: bool = False
    """The file gives a time of arrival here or further on, with none of departure before that."""
    slack: float = 0.0
    """How much longer than it must the train has stood, here and before."""

    @property
    def dwell(self) -> float:
        """The least that it stands here."""
        return min(DWELL_S, max(_LEAST_DWELL_S, self.departs - self.arrives)) * self.stops


class Spot(NamedTuple):
    point: Point
    km: float
    metres: float
    """Where a train stands there, along its direction of the line."""


class Leg(NamedTuple):
    """One run along one line. Where two legs meet, both have the same `Point`."""

    line: Plan
    direction: int
    spots: tuple[Spot, ...]

    def at(self, place: str) -> Spot | None:
        return next((each for each in self.spots if each.point.place == place), None)


class Run(NamedTuple):
    train: TrainPlan
    legs: tuple[Leg, ...]
    points: tuple[Point, ...]

    @property
    def is_timed(self) -> bool:
        return is_timed(self.train)


def is_timed(train: TrainPlan) -> bool:
    """Its file gives some time beyond that of its start."""
    return any(call.arrives is not None or call.departs is not None for call in train.calls)


def due(plan: Plan, train: TrainPlan) -> float:
    """The timetable goes round the clock once, from the line's start."""
    return plan.start + (train.departs - plan.start) % DAY_S


def check_times(train: TrainPlan) -> None:
    before = train.departs
    for call in train.calls:
        for time in (each for each in (call.arrives, call.departs) if each is not None):
            if (time - before) % DAY_S > DAY_S / 2 and time < before:
                said = phrase(
                    "its time at {post}, {time}, is before the one that it follows. Put them in "
                    "order, or write a time of the next day as 24:05.",
                    post=call.at,
                    time=clock_text(time)[:5],
                )
                raise BadInput(said)
            before = _after(before, time)


def with_formations(plan: Plan) -> tuple[TrainPlan, ...]:
    """Its trains, with each `forms` spelt as the train that it names is. Raises BadInput."""
    trains, formed = {fold(each.number): each for each in plan.trains}, set()
    for train in (each for each in plan.trains if each.forms):
        other = trains.get(fold(train.forms))
        if other is None:
            why = phrase("the timetable has no such train")
        elif other.origin != (end := run_of(plan, train).points[-1].place) or train.works:
            why = phrase("that does not start at {post}, where this one ends", post=end)
        elif due(plan, other) <= due(plan, train):
            why = phrase("that starts first")
        elif other.number in formed:
            why = phrase("another train forms that")
        else:
            formed.add(other.number)
            trains[fold(train.number)] = replace(trains[fold(train.number)], forms=other.number)
            continue
        said = phrase(
            "train {train} cannot form train {other}: {why}. Change or remove forms.",
            train=train.number,
            other=train.forms,
            why=why,
        )
        raise BadInput(said)
    return tuple(trains.values())


def stages_of(plan: Plan, part: TrainPlan) -> list[tuple[Plan, int]]:
    """The lines that it runs over, each with its direction."""
    if not plan.lines or part.works:
        return [(plan.line_of(plan.index(part.origin)), part.direction)]
    from line.plan.itinerary import itinerary_of  # a plain line never loads a cabin's code

    way = itinerary_of(plan, part)
    return [(plan.lines[plan.joins.lines[s.on]], s.direction) for s in way if s.direction]


@lru_cache(maxsize=4096)
def run_of(plan: Plan, train: TrainPlan) -> Run:
    points, legs = [Point(train.origin, True)], []
    for part in parts_of(plan, train):
        stages = stages_of(plan, part)
        for number, (line, direction) in enumerate(stages, 1):
            end = part.to if number == len(stages) else ""
            legs.append(Leg(line, direction, tuple(_spots(plan, line, direction, points, end))))
        points[-1].stops = True
    calls = list(train.calls)
    for point in points:
        while calls and calls[0].at == point.place:
            point.calls += (calls.pop(0),)
        point.stops |= bool(point.calls) or point.place in (*train.stops, *train.sidings)
    _time(points, _running_times(plan, train, legs), due(plan, train))
    return Run(train, tuple(legs), tuple(points))


def _spots(plan: Plan, line: Plan, direction: int, points: list[Point], end: str) -> Iterator[Spot]:
    """From the last of `points`, to which it adds."""
    first = [plan.places[name] for name in line.names].index(points[-1].place)
    signals = {line.names[stand.post]: stand.signal for stand in route(line, direction)}
    yield Spot(points[-1], line.posts[first].km, signals[line.names[first]])
    for each in line.along(first, direction):
        points.append(Point(plan.places.get(each.name, each.name), False))
        metres = metres_of(line, direction, each) if isinstance(each, Halt) else signals[each.name]
        yield Spot(points[-1], each.km, metres)
        if points[-1].place == end:
            return


@lru_cache(maxsize=4096)
def metres_of(line: Plan, direction: int, halt: Halt) -> float:
    """One that would lie within a station's loop is put just beyond that station's signal."""
    start = line.posts[0 if direction == 1 else -1].km
    metres = abs(halt.km - start) * 1000
    posts = (
        (abs(line.posts[each.post].km - start) * 1000, each) for each in route(line, direction)
    )
    at, behind = max((each for each in posts if each[0] < metres), key=lambda each: each[0])
    return max(metres, behind.signal + (metres - at) / 10)


def _running_times(plan: Plan, train: TrainPlan, legs: list[Leg]) -> list[float]:
    """From each point to the next, at its top speed. Half a station's length is on each side."""
    halves = {
        each.name: (max(t.end for t in each.tracks) - min(t.start for t in each.tracks)) / 2
        for each in plan.stations
    }
    speed, times = train.speed / 3.6, []
    for one, other in (pair for leg in legs for pair in pairwise(leg.spots)):
        inside = sum(halves.get(each.point.place, 0.0) for each in (one, other))
        starting = speed / (2 * ACCELERATION) * one.point.stops
        stopping = speed / (2 * BRAKING) * other.point.stops
        times.append((max(1.0, other.metres - one.metres) + inside) / speed + starting + stopping)
    return times


def _after(before: float, time: float) -> float:
    """The first moment from `before` on at which the clock shows that time."""
    return before + (time - before) % DAY_S


def _stated(points: list[Point], start: float) -> list[tuple[float | None, float | None]]:
    """Each point's arrival and departure, where the file gives them, as line times."""
    found = []
    for point in points:
        times: list[float | None] = []
        for time in (each for call in point.calls for each in (call.arrives, call.departs)):
            start = start if time is None else _after(start, time)
            times.append(None if time is None else start)
        leaves = [each for each in times[1::2] if each is not None]
        found.append((times[0] if times else None, leaves[-1] if leaves else None))
    return found


def _time(points: list[Point], running: list[float], start: float) -> None:
    """Between two times that are given, the running times are stretched alike to fit."""
    stated, last = _stated(points, start), 0
    points[0].arrives, points[0].departs = start, stated[0][1] or start
    for index, point in enumerate(points[1:], 1):
        arrives, departs = stated[index]
        given = departs if arrives is None else arrives
        if given is None and point is not points[-1]:
            continue
        if given is not None and last and stated[last][1] is None:
            points[last].departs = min(points[last].departs, (points[last].arrives + given) / 2)
        between, since = points[last + 1 : index], points[last].departs
        least, standing = sum(running[last:index]), DWELL_S * sum(each.stops for each in between)
        point.arrives = since + least + standing if arrives is None else arrives
        if arrives is None and given is not None:
            point.arrives = min(point.arrives, max(given - DWELL_S, (since + given) / 2))
        share = (point.arrives - since) / (least + standing)
        stretch = share if share < 1 else (point.arrives - since - standing) / least
        for each, seconds in zip(between, running[last:index], strict=False):
            each.arrives, each.is_paced = since + seconds * stretch, arrives is not None
            each.departs = since = each.arrives + DWELL_S * each.stops * min(1.0, share)
        point.is_timed, point.is_paced, last = given is not None, arrives is not None, index
        point.departs = point.arrives + DWELL_S if departs is None else departs
    points[-1].departs = points[-1].arrives if len(points) > 1 else points[-1].departs
    for before, point in pairwise(points):
        point.slack = before.slack + max(0.0, point.departs - point.arrives - point.dwell)
