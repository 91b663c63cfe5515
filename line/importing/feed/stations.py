"""The station that each stop belongs to."""

from collections.abc import Collection
from typing import NamedTuple

from line.importing.distances import Position, position, straight_km
from line.importing.feed.tables import Feed
from post.phrases import phrase
from post.words import BadInput, fold

_SAME_STATION_KM = 0.5
_LEVELS = 3
"""A boarding area is in a platform, which is in a station."""


class Station(NamedTuple):
    id: str
    name: str
    position: Position | None


def stations_of(feed: Feed, stops: Collection[str]) -> dict[str, Station]:
    """A stop's parent is its station. So is a neighbour of the same name, as for two platforms."""
    known, parents, wanted = dict[str, Station](), dict[str, str](), set(stops)
    for _ in range(_LEVELS):
        for key, name, north, east, parent in feed.rows(
            "stops", "stop_id stop_name", "stop_lat stop_lon parent_station"
        ):
            if key in wanted:
                known[key], parents[key] = Station(key, name[:200], position(north, east)), parent
        if not (wanted := {*parents.values()} - {"", *known}):
            break
    found, namesakes = dict[str, Station](), dict[str, list[Station]]()
    for stop in stops:
        if stop not in known:
            said = phrase('stop_times.txt has the stop "{stop}", which stops.txt lacks.', stop=stop)
            raise BadInput(said)
        station = known[stop]
        for _ in range(_LEVELS):
            if parent_of := known.get(parents[station.id]):
                name, where = parent_of.name or station.name, parent_of.position or station.position
                station = Station(parent_of.id, name, where)
        station = station._replace(name=station.name or station.id)
        alike = namesakes.setdefault(fold(station.name), [])
        found[stop] = next((each for each in alike if _together(each, station)), station)
        if found[stop] not in alike:
            alike.append(station)
    return found


def _together(one: Station, other: Station) -> bool:
    if one.id != other.id and one.position and other.position:
        return straight_km(one.position, other.position) < _SAME_STATION_KM
    return True
