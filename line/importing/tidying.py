"""Makes a timetable's names and times such as a line file takes, and finds its formations."""

import re
from collections.abc import Iterable
from itertools import pairwise

from line.importing.timetable import Timetable, Trip, note
from line.plan.booked import DAY_S, TURNING_S
from post.phrases import phrase
from post.words import LONGEST_NAME, BadInput, fold


class Names:
    """Gives out names that a line file takes, no two alike."""

    def __init__(self, wanted: Iterable[str] = ()) -> None:
        self._wanted = {fold(as_name(each)) for each in wanted}
        self._given: set[str] = set()
        self._counts: dict[str, int] = {}

    def give(self, text: str) -> str:
        name = first = as_name(text)
        while fold(name) in self._given or (name != first and fold(name) in self._wanted):
            self._counts[first] = count = self._counts.get(first, 1) + 1
            name = f"{first[: LONGEST_NAME - 6].strip()}-{count}"
        self._given.add(fold(name))
        return name


def as_name(text: str) -> str:
    seen = "".join(char if char.isprintable() else " " for char in text)
    name = " ".join(re.sub('["“”«»]', "'", seen).split())[:LONGEST_NAME].strip()
    return name if fold(name).strip() else "?"


def tidy(timetable: Timetable) -> None:
    _keep_sound(timetable)
    _within_a_day(timetable)
    _rename(timetable)
    _form(timetable)


def _keep_sound(timetable: Timetable) -> None:
    def is_sound(trip: Trip) -> bool:
        times = [t for v in trip.visits for t in (v.arrives, v.departs) if t is not None][1:-1]
        return all(0 <= other - one <= DAY_S / 2 for one, other in pairwise(times))

    what = phrase("Trains whose times go back, or leap over 12 hours")
    note(timetable.notes.left_out, what, (t.number for t in timetable.trips if not is_sound(t)))
    timetable.trips = list(filter(is_sound, timetable.trips))
    if not timetable.trips:
        raise BadInput(phrase("has no train whose times are in order. Mend them."))


def _within_a_day(timetable: Timetable) -> None:
    """A line's timetable goes round the clock once, from its first train."""
    first, moved = min(trip.starts for trip in timetable.trips), []
    for trip in timetable.trips:
        days = (trip.starts - first) // DAY_S
        trip.visits = [visit.later(-DAY_S * (days + first // DAY_S)) for visit in trip.visits]
        moved += [trip.number] * bool(days)
    what = phrase("Trains that start a day or more after the first run on its day")
    note(timetable.notes.guessed, what, moved)
    timetable.trips.sort(key=lambda trip: trip.starts)


def _rename(timetable: Timetable) -> None:
    changed = []
    names = Names(place.name for place in timetable.places)
    for place in timetable.places:
        was, place.name = place.name, names.give(place.name)
        changed += [place.name] * (was != place.name)
    numbers = Names(trip.number for trip in timetable.trips)
    for trip in timetable.trips:
        was, trip.number = trip.number, numbers.give(trip.number)
        changed += [trip.number] * (was != trip.number)
    what = phrase("Names that were used twice, too long or had quotes are now")
    note(timetable.notes.guessed, what, changed)
    timetable.name = as_name(timetable.name)


def _form(timetable: Timetable) -> None:
    last, hasty = dict[str, Trip](), []
    for trip in (each for each in timetable.trips if each.block):
        before, last[trip.block] = last.get(trip.block), trip
        if before and before.visits[-1].place == trip.visits[0].place:
            if trip.starts - before.ends >= TURNING_S:
                before.forms = trip.number
            else:
                hasty.append(f"{before.number} → {trip.number}")
    what = phrase("Formations with under two minutes between the trains")
    note(timetable.notes.left_out, what, hasty)
