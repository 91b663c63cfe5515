"""The timetable as a recording holds it: booked runs, with every time reckoned.

So a report shows the times that the trains were run to, however a later release reckons them.
"""

from msgspec import Struct

from line.plan.booked import run_of
from line.plan.model import Plan


class BookedPlace(Struct, frozen=True, array_like=True):
    place: str
    km: float
    arrives: float
    departs: float
    """Both count from the midnight before the timetable's first day."""
    dwell: float
    """The least that it stands here; 0 if it passes."""


class BookedLeg(Struct, frozen=True):
    line: str
    """Empty unless it is in a network."""
    direction: int
    places: tuple[BookedPlace, ...]


class BookedRun(Struct, frozen=True):
    number: str
    timed: bool
    """Its file gives some time beyond that of its start."""
    forms: str
    legs: tuple[BookedLeg, ...]

    @property
    def places(self) -> list[BookedPlace]:
        return [each for leg in self.legs for each in leg.places]


def booked_runs(plan: Plan) -> tuple[BookedRun, ...]:
    runs = (run_of(plan, train) for train in plan.trains if not train.works)
    return tuple(
        BookedRun(
            run.train.number,
            run.is_timed,
            run.train.forms,
            tuple(
                BookedLeg(
                    leg.line.name if plan.lines else "",
                    leg.direction,
                    tuple(
                        BookedPlace(at.place, km, *map(round, (at.arrives, at.departs, at.dwell)))
                        for at, km, _ in leg.spots
                    ),
                )
                for leg in run.legs
            ),
        )
        for run in runs
    )
