"""The proof of one station: by induction where it is sound, and with a way to the danger if not."""

import time
from collections.abc import Iterator
from dataclasses import replace

from msgspec.structs import replace as changed

from line.proof.station.faults import Fault, faults_of
from line.proof.station.frames import Frames
from line.proof.station.induction import Induction
from line.proof.station.model import Model
from line.proof.station.results import Danger, Finding, StationVerdict
from line.proof.station.rules import by_telephone
from line.proof.station.search import Search
from post.phrases import Phrase, phrase
from post.station.plan import StationPlan
from post.station.station import Station, station_of

_MOST_SEARCHES = 40


def prove_station(plan: StationPlan, faults: bool = False) -> StationVerdict:
    """Single faults are tried only at a station that is safe without them."""
    began, station = time.monotonic(), station_of(plan)
    model = Model(Frames(station))
    induction, search = Induction(model), Search(model)
    finding, doubts = None, list[Danger]()
    for danger in induction.doubts():
        if len(doubts) < _MOST_SEARCHES and (steps := search.way_to(danger)) is not None:
            finding, doubts = Finding(danger, steps), []
            break
        doubts.append(danger)
    verdict = StationVerdict(
        plan.name,
        sum(len({each.number for each in cabin.levers.values()}) for cabin in model.frames.cabins),
        len(station.routes),
        len(model.board.elements),
        len(model.dangers),
        induction.questions,
        0.0,
        finding,
        tuple(danger.said for danger in doubts),
        tuple(_open_flanks(station)),
        unlocked=tuple(by_telephone(station)),
    )
    if faults and not (finding or doubts):
        verdict = _with_faults(model.frames, verdict)
    return replace(verdict, seconds=time.monotonic() - began)


def _with_faults(frames: Frames, verdict: StationVerdict) -> StationVerdict:
    """Those with a way to a danger are set aside, and the others are proved in one induction."""
    faults = list(faults_of(frames))
    model, found = Model(frames, faults), dict[Fault, Finding]()
    search = Search(model)
    for fault in (each for each in faults if each.is_a_dead_lock):
        for danger in _without_the_lock(model, fault):
            if (steps := search.way_to(danger, fault)) is not None:
                cabin = frames.cabins[fault.cabin].cabin_name if frames.cabins[1:] else ""
                found[fault] = Finding(danger, steps, str(fault), cabin)
                break
    induction = Induction(Model(frames, [each for each in faults if each not in found]))
    unproved = tuple(
        phrase("{danger}, after one fault", danger=danger.said) for danger in induction.doubts()
    )
    return replace(
        verdict,
        questions=verdict.questions + induction.questions,
        unproved=unproved,
        faults=len(faults),
        dangerous=tuple(found.values()),
    )


def _without_the_lock(model: Model, fault: Fault) -> Iterator[Danger]:
    """What this cabin's lock alone keeps from a train that has passed its signal."""
    frames, routes = model.frames, model.station.routes
    if routes[fault.name].shunt and routes[fault.name].cabins[0] == fault.cabin:
        return
    own = [each for each in model.dangers if fault.name in each.routes]
    for kind in ("moved-points", "open-gate"):
        levers = frames.cabins[fault.cabin].levers
        yield from (each for each in own if each.kind == kind and each.link in levers)
    for each in (each for each in own if each.routes[1:]):
        if frames.in_common(*(routes[name] for name in each.routes)) == {fault.cabin}:
            yield each


def _open_flanks(station: Station) -> Iterator[Phrase]:
    """They matter only if a driver overruns, so they are no danger under the rules of conduct."""
    derived = station_of(changed(station.plan, locking=None))
    for name, route in derived.routes.items():
        for link, over in route.flank.items():
            if station.routes[name].flank.get(link) != over:
                yield phrase(
                    "route {route} does not hold points {link}, which would guard its flank",
                    route=name,
                    link=link,
                )
