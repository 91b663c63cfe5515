"""A route's trips and their stop times. All other rows go by without being kept."""

import math
import re
from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from line.importing.feed.routes import is_by_road, is_coach_stop
from line.importing.feed.tables import Feed
from line.importing.timetable import Notes, check_size, note, too_much
from line.plan.reader import MOST_TRAINS
from post.phrases import phrase
from post.words import BadInput

MOST_SERVICES = 50_000
_MOST_KEPT = 100_000
"""Stop times of the day, and again of other days. Buses are still among them."""
_OTHER_TRIPS = 2_000
_TIME = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_NUMBER = re.compile(r"(?:[A-Z]{1,4} ?)?\d[\dA-Z/-]{0,11}")


class StopTime(NamedTuple):
    sequence: float
    stop: str
    arrives: float | None
    departs: float | None
    distance: float | None
    is_public: bool


@dataclass(eq=False)
class FeedTrip:
    id: str
    today: bool
    """Those of other days only help to put the stations in order."""
    short_name: str = ""
    headsign: str = ""
    block: str = ""
    times: list[StopTime] = field(default_factory=list)
    starts: list[float] = field(default_factory=list)
    """From frequencies.txt: each time at which it sets out."""

    @property
    def number(self) -> str:
        """A headsign is more often a destination."""
        return self.short_name or (self.headsign if _NUMBER.fullmatch(self.headsign) else self.id)


def services_of(feed: Feed, routes: Container[str]) -> Counter[str]:
    """With the number of trips of each."""
    services = Counter[str]()
    for route, service in feed.rows("trips", "route_id service_id"):
        if route in routes:
            services[service] += 1
            if len(services) > MOST_SERVICES:
                said = phrase(
                    "the route has over {most} services. Cut it down.", most=MOST_SERVICES
                )
                raise BadInput(said)
    if not services:
        raise BadInput(phrase("the route has no trips. Choose another with --route."))
    return services


def read_trips(
    feed: Feed, routes: Container[str], services: Container[str], notes: Notes
) -> list[FeedTrip]:
    trips, buses, counts = dict[str, FeedTrip](), list[FeedTrip](), Counter[bool]()
    for route, service, key, short, headsign, block, kind in feed.rows(
        "trips", "route_id service_id trip_id", "trip_short_name trip_headsign block_id route_type"
    ):
        if route in routes and (service in services or counts[False] < _OTHER_TRIPS):
            trip = FeedTrip(key, service in services, short[:100], headsign[:100], block[:100])
            counts[trip.today] += 1
            check_size(trains=counts[True])
            if is_by_road(kind, short, headsign):
                buses.append(trip)
            elif key not in trips or trip.today:
                trips[key] = trip
    _read_times(feed, trips)
    _read_frequencies(feed, trips)
    buses += (trips.pop(t.id) for t in list(trips.values()) if _is_a_coach(t))
    note(notes.left_out, phrase("Buses"), (trip.number for trip in buses if trip.today))
    return list(trips.values())


def _is_a_coach(trip: FeedTrip) -> bool:
    return any(is_coach_stop(time.stop) for time in trip.times)


def _read_times(feed: Feed, trips: dict[str, FeedTrip]) -> None:
    kept, stops = Counter[bool](), dict[str, str]()
    for row in feed.rows(
        "stop_times",
        "trip_id stop_id stop_sequence arrival_time departure_time",
        "shape_dist_traveled pickup_type drop_off_type",
    ):
        if (trip := trips.get(row[0])) is None:
            continue
        _, stop, sequence, arrival, departure, distance, *served = row
        kept[trip.today] += 1
        if kept[trip.today] > _MOST_KEPT:
            if trip.today:
                raise too_much()
            del trips[trip.id]
            continue
        arrives, departs = (
            _time(feed, text) if text else None
            for text in (arrival or departure, departure or arrival)
        )
        trip.times.append(
            StopTime(
                _number(feed, sequence),
                stops.setdefault(stop, stop),
                arrives,
                departs,
                _number(feed, distance) if distance else None,
                served != ["1", "1"],
            )
        )
    for trip in trips.values():
        trip.times.sort(key=lambda time: time.sequence)


def _read_frequencies(feed: Feed, trips: dict[str, FeedTrip]) -> None:
    made = 0
    for key, first, last, every in feed.rows(
        "frequencies", "trip_id start_time end_time headway_secs"
    ):
        if key in trips and trips[key].today:
            start, end, headway = _time(feed, first), _time(feed, last), _number(feed, every)
            if headway < 1 or end < start:
                said = phrase("needs a headway of 1 s or more, and an end after its start.")
                raise feed.fault(said)
            for time in _departures(start, end, headway):
                trips[key].starts.append(time)
                if (made := made + 1) > MOST_TRAINS:
                    raise too_much()


def _departures(start: float, end: float, headway: float) -> Iterator[float]:
    """The end itself belongs to the next period."""
    return (start + n * headway for n in range(max(1, math.ceil((end - start) / headway))))


def _time(feed: Feed, text: str) -> float:
    if found := _TIME.fullmatch(text):
        return int(found[1]) * 3600.0 + int(found[2]) * 60 + int(found[3] or 0)
    raise feed.fault(phrase('"{text}" is not a time. Write it as 08:25:00.', text=text[:40]))


def _number(feed: Feed, text: str) -> float:
    try:
        value = float(text.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) < 1e12:
        raise feed.fault(phrase('"{text}" is not a number. Mend it.', text=text[:40]))
    return value
