"""How a permit goes its way, for the hint and the robot, who also speaks for the fitter."""

from collections.abc import Iterator

from post.cabin.permit_words import words_of, workable
from post.cabin.permits import described, unverified
from post.cabin.situation import CabinSituation
from post.phrases import phrase
from post.station.routes import Route
from post.views import Advice

_DAY_S = 86_400


def advise(at: CabinSituation) -> Iterator[Advice]:
    for permit in (each for each in at.papers.permits if each.number):
        what, number = described(permit), str(permit.number)
        if permit.stage == "asked":
            yield Advice(
                phrase("Have the station master grant the permit for {work}.", work=what),
                ("permit", "grant", number),
            )
        elif permit.stage == "granted":
            yield Advice(
                phrase("Countersign the permit for {work}.", work=what), ("permit", "sign", number)
            )
        elif permit.stage == "signed":
            yield Advice(
                phrase("Let the fitter begin {work}.", work=what),
                ("work", "begin", *words_of(permit)),
            )
        elif permit.seconds:
            step = Advice(
                phrase("The fitter has had his time for {work}.", work=what),
                ("work", "end", permit.part, permit.name),
            )
            yield from at.after(permit.since + permit.seconds - at.time, [step])
    for place, work in enumerate(at.station.plan.works):
        if place not in at.papers.booked_works and work.name in workable(at.station, work.part):
            step = Advice(
                phrase("The fitter is booked for {work}.", work=described(work)),
                ("permit", "ask", *words_of(work)),
            )
            yield from at.after(_until(work.due, at.time), [step])


def _until(due: float, time: float) -> float:
    """Work that is up to half a day overdue is asked for at once. Any other is tomorrow's."""
    late = time - due
    return _DAY_S - late if late > _DAY_S / 2 else -late


def verifying(at: CabinSituation, route: Route) -> Iterator[Advice]:
    if unverified(at, route):
        why = phrase(
            "A lever of route {route} has a red plate. Have the station master verify it.",
            route=route.name,
        )
        yield Advice(why, ("verify", route.name))
