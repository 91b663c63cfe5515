"""What a reader must be told of a frame, beyond its locks."""

from collections.abc import Iterator
from itertools import groupby

from line.locking.documents import THROWS, Documents
from post.phrases import Phrase, both, phrase


def notes(documents: Documents) -> Iterator[Phrase]:
    station, levers = documents.station, documents.levers.values()
    if station and documents.is_one_of_several:
        yield phrase(
            "Station {station} has cabins {cabins}.",
            station=station.name,
            cabins=both(station.plan.cabin_names),
        )
    if any(each.job == "slot" for each in levers):
        yield phrase("A slot lever has the name of the other cabin's route that it allows.")
    if any(each.throw for each in levers):
        yield phrase(
            "A handle that serves two routes is thrown left ({left}) or right ({right}).", **THROWS
        )
    if any(each.route.shunt and not each.slot_for for each in documents.orders):
        yield phrase("A shunting route is free as soon as its signal is put back.")


def telephoned(documents: Documents) -> Iterator[Phrase]:
    """No table can mend these, so they are not faults."""
    for route, pairs in groupby(documents.by_telephone, lambda pair: pair[0]):
        yield phrase(
            "Only the telephone keeps route {route} from {others}.",
            route=route,
            others=both(other for _, other in pairs),
        )
