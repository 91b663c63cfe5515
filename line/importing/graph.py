"""The timetable as a train graph: where each train is at each time, and where two meet."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from line.importing.timetable import Timetable, Trip, Visit


@dataclass(eq=False)
class Stroke:
    """A trip's run in one direction. Its `along` are kilometres times `sign`, and so they rise."""

    trip: Trip
    sign: int
    along: list[float]
    arrives: list[float]
    departs: list[float]

    def covers(self, along: float) -> bool:
        return self.along[0] <= along <= self.along[-1]

    def at(self, along: float) -> tuple[float, float]:
        """When it comes there, and when it leaves. It is taken to run evenly between its calls."""
        index = min(bisect_left(self.along, along), len(self.along) - 1)
        if self.along[index] <= along or not index:
            return self.arrives[index], self.departs[index]
        share = (along - self.along[index - 1]) / (self.along[index] - self.along[index - 1])
        time = self.departs[index - 1] + share * (self.arrives[index] - self.departs[index - 1])
        return time, time

    def speed_by(self, along: float) -> float:
        """Its mean speed in km/h between the calls on either side. 0 unless it runs by there."""
        index = bisect_left(self.along, along)
        if not self.covers(along) or self.along[index] == along:
            return 0.0
        seconds = max(1.0, self.arrives[index] - self.departs[index - 1])
        return (self.along[index] - self.along[index - 1]) * 3600 / seconds

    def last_call(self, along: float) -> float:
        return self.along[max(0, bisect_right(self.along, along) - 1)]


def strokes_of(timetable: Timetable) -> list[Stroke]:
    """In the order of their starting."""
    strokes = []
    for trip in timetable.trips:
        for run in runs_of(trip):
            timed = [visit for visit in run if visit.arrives is not None]
            if len(timed) > 1:
                kms = [timetable.places[visit.place].km for visit in timed]
                sign = 1 if kms[0] < kms[-1] else -1
                arrives, departs = [v.arrives or 0 for v in timed], [v.departs or 0 for v in timed]
                arrives[0], departs[-1] = departs[0], arrives[-1]
                strokes.append(Stroke(trip, sign, [km * sign for km in kms], arrives, departs))
    return sorted(strokes, key=lambda stroke: stroke.departs[0])


def runs_of(trip: Trip) -> list[list[Visit]]:
    """Its visits, cut where it turns round."""
    runs = [trip.visits[:2]]
    for one, other in pairwise(trip.visits[1:]):
        if (one.place - runs[-1][-2].place) * (other.place - one.place) < 0:
            runs.append([one])
        runs[-1].append(other)
    return runs


def meetings(strokes: list[Stroke], single: bool) -> Iterator[tuple[float, Stroke, Stroke]]:
    """The kilometres at which one train overtakes another or, on single track, crosses it."""
    running: list[Stroke] = []
    for stroke in strokes:
        running = [each for each in running if each.arrives[-1] > stroke.departs[0]]
        for other in running:
            if other.trip is not stroke.trip and (single or other.sign == stroke.sign):
                yield from ((km, other, stroke) for km in _meeting(other, stroke))
        running.append(stroke)


def _meeting(one: Stroke, other: Stroke) -> Iterator[float]:
    turn = one.sign * other.sign
    every = sorted({*one.along, *(along * turn for along in other.along)})
    shared = [along for along in every if one.covers(along) and other.covers(along * turn)]
    # How far the first is ahead in time, just before each place and just after it.
    leads = [
        (along, theirs - ours)
        for along in shared
        for ours, theirs in zip(one.at(along), other.at(along * turn)[::turn], strict=True)
    ]
    for index, ((here, lead), (there, next_lead)) in enumerate(pairwise(leads)):
        if lead * next_lead < 0 or (index and lead and not next_lead):
            yield one.sign * (here + (there - here) * lead / (lead - next_lead))
