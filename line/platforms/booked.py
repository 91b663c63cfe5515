"""The platform graph of a timetable."""

from collections.abc import Sequence
from itertools import islice

from line.plan.itinerary import station_named
from line.plan.model import Plan
from line.platforms.conflicts import clash, conflicts_between, overlapping
from line.platforms.graph import PlatformGraph, graph_of
from line.platforms.needs import needs_at
from line.platforms.workings import Working, workings_of
from post.phrases import phrase
from post.station.station import Station
from post.words import BadInput

MOST_VISITS, MOST_AT_ONCE = 2000, 60


class Day:
    """A station's timetable, with every way of working each train. Raises BadInput."""

    def __init__(self, plan: Plan, name: str) -> None:
        self.plan, self.station = plan, station_named(plan, name)
        needs = needs_at(plan, self.station.name)
        if len(needs) > MOST_VISITS:
            said = phrase(
                "{station} has over {most} trains, too many for one graph. Split the timetable.",
                station=self.station.name,
                most=MOST_VISITS,
            )
            raise BadInput(said)
        every = [workings_of(self.station, need) for need in needs]
        self.choices = [each for each in every if each]
        """For each need, in order of time. The first is as booked."""
        self.left_out = [need for need, each in zip(needs, every, strict=True) if not each]
        """Those for which no way was found."""
        self._check_crowding()

    def as_booked(self) -> list[Working]:
        """A train with no booked track takes the first that is free, or the least in the way."""
        placed = [own[0] for own in self.choices if any(own[0].need.booked)]
        for own in (own for own in self.choices if not any(own[0].need.booked)):
            start, end = min(each.start for each in own), max(each.end for each in own)
            near = [each for each in placed if each.start < end and start < each.end]
            placed.append(min(own, key=lambda each: sum(clash(each, other) for other in near)))
        return sorted(placed, key=lambda each: each.need.time)

    def _check_crowding(self) -> None:
        """The work grows with the square of the trains that are there at once."""
        most = max(len(self.choices), 200) * MOST_AT_ONCE // 2
        if next(islice(overlapping(own[0] for own in self.choices), most, None), None):
            said = phrase(
                "{station} has far more trains at once than it has tracks. Check their times.",
                station=self.station.name,
            )
            raise BadInput(said)


def booked_graph(station: Station, workings: Sequence[Working]) -> PlatformGraph:
    return graph_of(
        station,
        (stay for each in workings for stay in each.stays),
        (move for each in workings for move in each.moves),
        (found for pair in overlapping(workings) for found in conflicts_between(*pair)),
    )
