"""Distances that a source does not state: from coordinates, or else from running times."""

import math
from collections.abc import Sequence
from itertools import pairwise

from line.importing.timetable import Trip

Position = tuple[float, float]
"""Latitude and longitude, in degrees."""
USUAL_KMH = 60
_EARTH_KM = 6371.0
_LEAST_S = 30.0


def position(latitude: str, longitude: str) -> Position | None:
    """0, 0 is what feeds write for a place that nobody has located."""
    try:
        north, east = (float(each.replace(",", ".")) for each in (latitude, longitude))
    except ValueError:
        return None
    return (north, east) if abs(north) <= 90 and abs(east) <= 180 and (north or east) else None


def straight_km(one: Position, other: Position) -> float:
    north, east, other_north, other_east = map(math.radians, (*one, *other))
    across = math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
    haversine = math.sin((other_north - north) / 2) ** 2 + across
    return 2 * _EARTH_KM * math.asin(min(1.0, math.sqrt(haversine)))


def km_by_time(places: int, trips: Sequence[Trip]) -> list[float]:
    """Each gap's length, from the quickest of the trains that time it most closely."""
    best = [(places, 300.0)] * (places - 1)
    for trip in trips:
        timed = (visit for visit in trip.visits if visit.arrives is not None)
        for one, other in pairwise(timed):
            low, high = sorted((one.place, other.place))
            seconds = (other.arrives or 0.0) - (one.departs or 0.0)
            for gap in range(low, high):
                best[gap] = min(best[gap], (high - low, seconds / (high - low)))
    return [max(_LEAST_S, seconds) * USUAL_KMH / 3600 for _, seconds in best]
