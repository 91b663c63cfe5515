"""From a GTFS feed to a timetable."""

from collections.abc import Iterator, Sequence
from datetime import date
from itertools import pairwise

from line.importing.feed.days import Calendar
from line.importing.feed.kilometres import Measured, kilometres
from line.importing.feed.ordering import order_stations
from line.importing.feed.routes import choose_routes
from line.importing.feed.stations import Station, stations_of
from line.importing.feed.tables import Feed
from line.importing.feed.trips import FeedTrip, StopTime, read_trips, services_of
from line.importing.timetable import Notes, Place, Timetable, Trip, Visit, check_size, note
from line.plan.booked import DAY_S
from post.phrases import phrase
from post.views import clock_text
from post.words import BadInput

Calls = list[tuple[Station, StopTime]]


def read_feed(feed: Feed, file: str, asked: Sequence[str], day: date | None) -> Timetable:
    notes = Notes()
    routes = choose_routes(feed, asked, notes)
    keys = {route.id for route in routes}
    day, services = Calendar(feed, services_of(feed, keys)).choose(day, notes)
    found = read_trips(feed, keys, services, notes)
    stations = stations_of(feed, dict.fromkeys(time.stop for t in found for time in t.times))
    calls = {trip: _calls(trip, stations) for trip in found}
    what = phrase("Trips with times at fewer than two stations")
    note(notes.left_out, what, (t.number for t in found if t.today and not calls[t]))
    today = sorted((t for t in found if t.today and calls[t]), key=lambda t: _start(calls[t]))
    if not today:
        said = phrase("the route has only buses or empty trips that day. Give another --date.")
        raise BadInput(said)
    line = order_stations(
        [tuple(station for station, _ in calls[trip]) for trip in today],
        [tuple(station for station, _ in its) for t, its in calls.items() if its and not t.today],
    )
    check_size(places=len(line))
    trips, measured = _along(line, {trip: calls[trip] for trip in today}, notes)
    kms = kilometres(line, trips, measured, notes)
    places = [Place(station.name, km) for station, km in zip(line, kms, strict=True)]
    name = " + ".join(dict.fromkeys(route.name for route in routes))
    source = phrase("{file}, route {route}", file=file, route=name)
    if day:
        source = phrase("{source}, on {day}", source=source, day=str(day))
    return Timetable(name, source, places, trips, notes)


def _calls(trip: FeedTrip, stations: dict[str, Station]) -> Calls:
    """Two stops running in one station are one call."""
    calls: Calls = []
    for time in trip.times:
        if calls and calls[-1][0] == stations[time.stop]:
            station, first = calls.pop()
            arrives = time.arrives if first.arrives is None else first.arrives
            departs = first.departs if time.departs is None else time.departs
            calls.append((station, first._replace(arrives=arrives, departs=departs)))
        else:
            calls.append((stations[time.stop], time))
    return _timed(calls)


def _start(calls: Calls) -> float:
    return calls[0][1].departs or 0.0


def _timed(calls: Calls) -> Calls:
    """From the first that has a time to the last, or none if that is no journey."""
    timed = [index for index, (_, time) in enumerate(calls) if time.arrives is not None]
    return calls[timed[0] : timed[-1] + 1] if len(timed) > 1 else []


def _along(
    line: list[Station], today: dict[FeedTrip, Calls], notes: Notes
) -> tuple[list[Trip], Measured]:
    index = {station: number for number, station in enumerate(line)}
    trips, measured, count = list[Trip](), Measured(), 0
    cut, lost, unnumbered = list[str](), list[str](), False
    for trip, calls in today.items():
        kept = max(map(_timed, _stretches(calls, index)), key=len)
        if len(kept) < len(calls):
            (cut if kept else lost).append(trip.number)
        if not kept:
            continue
        for (one, here), (other, there) in pairwise(kept):
            known = here.distance is not None and there.distance is not None
            far = (there.distance or 0.0) - (here.distance or 0.0)
            if known and far > 0 and len(kept) == len(calls):
                low, high = sorted((index[one], index[other]))
                measured.setdefault((low, high), []).append(far)
        visits = _visits(kept, index)
        count += len(visits) * max(1, len(trip.starts))
        check_size(trains=len(trips), calls=count)
        trips += _runs(trip, visits, _start(calls))
        unnumbered |= trip.number == trip.id
    off = (station.name for calls in today.values() for station, _ in calls if station not in index)
    note(notes.left_out, phrase("Stations on a branch or another way round"), off)
    note(notes.left_out, phrase("Trains that do not run along the line"), lost)
    note(notes.left_out, phrase("The calls off the line, or round a ring, of trains"), cut)
    if unnumbered:
        notes.guessed.append(phrase("Trains that have no number take their trip_id."))
    repeated = (trip.number for trip in today if trip.starts)
    note(notes.guessed, phrase("One train for each interval of frequencies.txt"), repeated)
    return trips, measured


def _stretches(calls: Calls, index: dict[Station, int]) -> Iterator[Calls]:
    """Its calls on the line, cut wherever it doubles back other than by the way that it came."""
    stretch: Calls = []
    for call in (each for each in calls if each[0] in index):
        way = [index[station] for station, _ in (*stretch[-2:], call)]
        jumps = len(way) == 3 and way[0] != way[2] and (way[1] - way[0]) * (way[2] - way[1]) < 0
        if jumps and abs(way[2] - way[1]) <= abs(way[1] - way[0]):
            # The long step was the one before: that is where it went round.
            yield stretch[:-1]
            stretch = stretch[-1:]
        elif jumps or (stretch and way[-1] == way[-2]):
            yield stretch
            stretch = []
        stretch.append(call)
    yield stretch


def _visits(calls: Calls, index: dict[Station, int]) -> list[Visit]:
    visits, latest = list[Visit](), 0.0
    for station, time in calls:
        arrives, departs = time.arrives, time.departs
        if arrives is not None and departs is not None:
            arrives = _past_midnight(arrives, latest)
            latest = departs = _past_midnight(departs, arrives)
        visits.append(Visit(index[station], arrives, departs, not time.is_public))
    return visits


def _past_midnight(time: float, before: float) -> float:
    """Some feeds write 00:10 where GTFS has 24:10."""
    return time + DAY_S if before - time > DAY_S / 2 else time


def _runs(trip: FeedTrip, visits: list[Visit], first: float) -> Iterator[Trip]:
    if not trip.starts:
        yield Trip(trip.number, visits, trip.block)
    for start in trip.starts:
        number = f"{trip.number[:50]}-{clock_text(start)[:5].replace(':', '')}"
        yield Trip(number, [visit.later(start - first) for visit in visits])
