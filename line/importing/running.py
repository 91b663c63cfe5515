"""Each train's speed, and which of its times are those of passing."""

import math
from collections.abc import Sequence
from itertools import pairwise

from line.importing.timetable import Place, Timetable, Trip, Visit, note
from line.plan.booked import DWELL_S
from line.plan.track import ACCELERATION, BRAKING
from line.plan.trains import SPEEDS_KMH
from post.phrases import phrase

_SPEEDS = range(60, SPEEDS_KMH[1] + 1, 10)
_IN_HAND, _IN_HAND_TO_MEET = 0.85, 0.6
"""The share of its time that a train should need, so that it can make up for a check."""
_BRIEF_STOP_S = 15.0
_LATE_S = 60.0
_LATE_FOR_A_GUESS_S = 30.0


def find_passing(timetable: Timetable) -> None:
    """A call is a stop, and the only way to state a time. So it is kept if there is time for it."""
    trips = timetable.trips
    doubtful = {t: [v for n, v in enumerate(t.visits) if _may_pass(t.visits, n)] for t in trips}
    served = {v.place for trip in trips for v in trip.visits if v not in doubtful[trip]}
    hurried = {trip: _passed(timetable.places, trip.visits) for trip in trips if doubtful[trip]}
    # If one place where no train stands is only a timing point, so are the others.
    points = any(v.place not in served for passed in hurried.values() for v in passed)
    for trip, passed in hurried.items():
        non_stop = 2 * len(passed) > len(doubtful[trip])
        trip.passes = [
            visit
            for visit in doubtful[trip]
            if non_stop or visit in passed or (points and visit.place not in served)
        ]
        trip.visits = [visit for visit in trip.visits if visit not in trip.passes]
    what = phrase("Trains with no time to stop are taken to pass, as their comments say")
    note(timetable.notes.guessed, what, (trip.number for trip in timetable.trips if trip.passes))


def _passed(places: Sequence[Place], visits: Sequence[Visit]) -> list[Visit]:
    """Those at which it has no time to stop."""
    kept, passed = list(visits), []
    while (needless := _needless(places, kept)) is not None:
        passed.append(kept.pop(needless))
    return passed


def _may_pass(visits: Sequence[Visit], index: int) -> bool:
    if not 0 < index < len(visits) - 1:
        return False
    before, visit, after = visits[index - 1 : index + 2]
    goes_on = (visit.place - before.place) * (after.place - visit.place) > 0
    return visit.may_pass and visit.arrives == visit.departs and goes_on


def _needless(places: Sequence[Place], visits: Sequence[Visit]) -> int | None:
    """The first stop that the train can do without, and that makes it late."""
    for index, late in enumerate(_lateness(places, visits, SPEEDS_KMH[1])):
        if late > _LATE_FOR_A_GUESS_S:
            for each in (index, index - 1):
                if _may_pass(visits, each):
                    return each
    return None


def choose_speeds(timetable: Timetable, meeting: set[Trip]) -> None:
    """`meeting` are those that may have to stop for another where they have no call."""
    places, hurried = timetable.places, []
    for trip in timetable.trips:
        share = _IN_HAND_TO_MEET if trip in meeting else _IN_HAND
        lateness = {kmh: max(_lateness(places, trip.visits, kmh, share)) for kmh in _SPEEDS}
        trip.speed = next(kmh for kmh in _SPEEDS if lateness[kmh] <= lateness[_SPEEDS[-1]] + 1)
        late = _lateness(places, trip.visits, trip.speed)
        if max(late) > _LATE_S:
            place = places[trip.visits[late.index(max(late))].place].name
            hurried.append(f"{trip.number} ({place}, +{round(max(late) / 60)} min)")
    timetable.notes.guessed.append(
        phrase("Each train's speed is what its times need, with some in hand.")
    )
    what = phrase("Booked faster than a train can run here, at {speed} km/h", speed=_SPEEDS[-1])
    note(timetable.notes.timing, what, hurried)


def _lateness(
    places: Sequence[Place], visits: Sequence[Visit], kmh: float, share: float = 1.0
) -> list[float]:
    """At each visit, with the line to itself."""
    time, lateness = visits[0].departs or 0.0, [0.0]
    for one, other in pairwise(visits):
        time += _running(abs(places[other.place].km - places[one.place].km) * 1000, kmh) / share
        if other.arrives is None or other.departs is None:
            lateness.append(0.0)
            time += DWELL_S
        else:
            lateness.append(max(0.0, time - other.arrives))
            stands = min(DWELL_S, max(_BRIEF_STOP_S, other.departs - other.arrives))
            time = max(other.departs, time + stands)
    return lateness


def _running(metres: float, kmh: float) -> float:
    """From a stand to a stand."""
    changing = 1 / (2 * ACCELERATION) + 1 / (2 * BRAKING)
    speed = min(kmh / 3.6, math.sqrt(max(1.0, metres) / changing))
    return metres / speed + speed * changing
