"""Work on a station's apparatus: the V.T. 427 book, and wedges and red plates.

After Notions élémentaires d'exploitation technique, chapter VIII. What the work does to points and
to locks is ours.
"""

from collections.abc import Iterator
from typing import assert_never

from msgspec.structs import replace

from post import events
from post.cabin.frame import Frame
from post.cabin.permit_words import (
    AskPermit,
    BeginWork,
    Endorse,
    EndWork,
    MarkLever,
    PermitCommand,
    Verify,
)
from post.cabin.sight import trains_on
from post.cabin.situation import CabinSituation
from post.commands import Fail
from post.phrases import NOTHING, Phrase, phrase, term
from post.signaller.books import PERMITS, Entry
from post.signaller.station_papers import Permit, StationPapers
from post.station import contacts
from post.station.plan import Work
from post.station.routes import Route
from post.station.station import Station
from post.views import Outcome
from post.working.parts import PostParts

_BEFORE = {"granted": "asked", "signed": "granted"}


def described(work: Work | Permit) -> Phrase:
    if work.part == "signal":
        taken_down = phrase("taking down signal {signal}", signal=work.name)
        return (
            taken_down
            if work.removes
            else phrase("disconnecting signal {signal}", signal=work.name)
        )
    if work.part == "points":
        return phrase("disconnecting points {link}", link=work.name)
    return phrase("disconnecting the lock of route {route}", route=work.name)


def measures(station: Station, work: Work | Permit) -> dict[str, str]:
    """By lever: the wedge or the red plate that this work calls for."""
    if work.part != "signal":
        return {work.name: "plate"}
    if (mast := station.masts.get(work.name)) is None:  # a distant's lever is worked as usual
        return {}
    wedged = {mast.distant: "wedge"} if mast.distant in station.levers else {}
    return wedged if work.removes else {**wedged, mast.name: "plate"}


def in_use(at: CabinSituation, work: Work | Permit) -> Phrase:
    """Why the part cannot be spared now."""
    for route in at.set_routes:
        mast = at.station.masts[route.signal]
        parts = {"signal": (mast.name, mast.distant), "points": route.holds, "lock": (route.name,)}
        if work.name in parts[work.part]:
            return phrase("route {route} is set", route=route.name)
    if work.part == "points" and any(trains_on(at, work.name)):
        return phrase("a train is on points {link}", link=work.name)
    return NOTHING


def _wedged(at: CabinSituation, permit: Permit) -> Phrase:
    """A lever takes one mark, and its plate must not undo a wedge that somebody relies on."""
    plated = (name for name, mark in measures(at.station, permit).items() if mark == "plate")
    return at.frame.wedged([(name, True) for name in plated])


def unverified(at: CabinSituation, route: Route) -> Phrase:
    marks = at.papers.marks
    for name, _ in (
        at.station.order_of(route) if marks and route.name not in at.papers.verified else ()
    ):
        if marks.get(name) == "plate":
            return phrase(
                "lever {lever} has a red plate, and the route is not verified", lever=name
            )
    return NOTHING


def loose_points(station: Station, papers: StationPapers, frame: Frame) -> Iterator[str]:
    """Those that lie neither way, whatever the frame shows: nobody has clamped them for a train."""
    for work in (each for each in papers.permits if (each.part, each.stage) == ("points", "begun")):
        clamped = any(work.name in station.routes[name].holds for name in papers.verified)
        if not (
            clamped
            or (
                work.number and frame.is_up(contacts.bar(work.name)) and papers.marks.get(work.name)
            )
        ):
            yield work.name


def against_permit(at: CabinSituation, command: PermitCommand) -> Phrase:
    if isinstance(command, BeginWork):
        permit = _find(at.papers, command.work)
        if permit is None or permit.stage != "signed" or permit.removes != command.work.removes:
            return phrase("no permit for it has been granted and signed")
        return in_use(at, permit)
    if isinstance(command, MarkLever):
        for permit in (each for each in at.papers.permits if each.stage != "asked" and each.number):
            if measures(at.station, permit).get(command.lever, command.mark) != command.mark:
                return phrase("permit {number} is still open", number=permit.number)
    return NOTHING


def _find(papers: StationPapers, work: Work) -> Permit | None:
    return next((p for p in papers.permits if (p.part, p.name) == (work.part, work.name)), None)


def _awaiting(papers: StationPapers, command: Endorse) -> Permit | None:
    ready = (each for each in papers.permits if each.stage == _BEFORE[command.stage])
    return next((each for each in ready if command.number in (0, each.number)), None)


class PermitDesk:
    """Takes the words about work. It keeps the permits and the marks, and disconnects the parts."""

    def __init__(self, station: Station, parts: PostParts, papers: StationPapers) -> None:
        self._station, self._papers, self._parts = station, papers, parts

    def refusal(self, at: CabinSituation, command: PermitCommand) -> Phrase:
        papers = self._papers
        match command:
            case AskPermit(work) | BeginWork(work) if (open_ := _find(papers, work)) and (
                isinstance(command, AskPermit) or open_.stage == "begun"
            ):
                return phrase("work on {name} is already in hand", name=work.name)
            case EndWork(work) if _find(papers, work) is None:
                return phrase("no work on {name} is in hand", name=work.name)
            case Endorse():
                if (permit := _awaiting(papers, command)) is None:
                    return phrase("no permit is waiting for that")
                if command.stage == "granted":
                    return in_use(at, permit) or _wedged(at, permit)
            case Verify(name) if not at.awaits(self._station.routes[name]):
                return phrase("route {route} is not locked for a train", route=name)
        return NOTHING

    def obey(self, at: CabinSituation, command: PermitCommand) -> Outcome:
        papers = self._papers
        match command:
            case AskPermit(work):
                return self._ask(at, work)
            case Endorse():
                permit = _awaiting(papers, command)
                assert permit is not None
                papers.marks |= (
                    measures(self._station, permit) if command.stage == "granted" else {}
                )
                return self._advance(at, permit, command.stage)
            case BeginWork(work):
                permit = _find(papers, work) or Permit(0, work.part, work.name)
                permit = replace(
                    permit, removes=work.removes, seconds=work.seconds or permit.seconds
                )
                return self._advance(at, permit, "begun")
            case EndWork(work):
                permit = _find(papers, work)
                assert permit is not None
                return self._advance(at, permit, "ended")
            case MarkLever():
                return self._mark(at, command)
            case Verify(route):
                if route in papers.verified:
                    return Outcome.of("already", phrase("There was nothing to change."))
                papers.verified.append(route)
                said = phrase("the station master has verified route {route}", route=route)
                self._parts.office.books.register(at.time, term("leave"), "", said)
                return self._parts.log.tell(events.MASTER, what=said)
            case _:
                assert_never(command)

    def disconnected(self) -> dict[str, Fail]:
        """The elements that work holds down. No repair ends that."""
        elements = {"signal": contacts.arm, "lock": contacts.catch}
        begun = (p for p in self._papers.permits if p.stage == "begun" and p.part in elements)
        names = (elements[each.part](each.name).name for each in begun)
        return {name: Fail(WORK, name) for name in names}

    def _ask(self, at: CabinSituation, work: Work) -> Outcome:
        papers = self._papers
        papers.permits_asked += 1
        booked = (
            n for n, each in enumerate(self._station.plan.works) if replace(each, due=0.0) == work
        )
        papers.booked_works += [n for n in booked if n not in papers.booked_works][:1]
        permit = Permit(papers.permits_asked, work.part, work.name, work.removes, work.seconds)
        return self._advance(at, permit, "asked")

    def _advance(self, at: CabinSituation, permit: Permit, stage: str) -> Outcome:
        papers, instrument = self._papers, self._parts.instrument
        others = [p for p in papers.permits if (p.part, p.name) != (permit.part, permit.name)]
        papers.permits = others + [replace(permit, stage=stage, since=at.time)] * (stage != "ended")
        if stage == "ended" and permit.number and permit.stage != "asked":
            kept = {name for each in others for name in measures(self._station, each)}
            for name in measures(self._station, permit).keys() - kept:
                papers.marks.pop(name, None)
        faults = {name: each for name, each in instrument.faults.items() if each.name != WORK}
        instrument.fail(faults | self.disconnected(), at.now)
        said = Phrase(_STAGES[stage], {"work": described(permit)})
        if permit.number:
            self._parts.office.books.write(
                Entry(0, at.time, PERMITS, permit.number, what=stage), said
            )
            said = phrase("permit {number}: {what}", number=permit.number, what=said)
        return self._parts.log.tell(events.PERMIT, what=said, stage=stage, number=permit.number)

    def _mark(self, at: CabinSituation, command: MarkLever) -> Outcome:
        marks, name = self._papers.marks, command.lever
        if marks.get(name, "none") == command.mark:
            return Outcome.of("already", phrase("There was nothing to change."))
        self._papers.marks = {k: v for k, v in {**marks, name: command.mark}.items() if v != "none"}
        said = Phrase(_MARKS[command.mark], {"lever": name})
        self._parts.office.books.register(at.time, term("notice"), "", said)
        return self._parts.log.tell(events.MASTER, what=said)


WORK = "work"
"""The name of what holds an element down while it is disconnected."""
_STAGES = {
    term("asked"): term("the fitter asks leave for {work}"),
    term("granted"): term("the station master grants leave for {work}"),
    term("signed"): term("the signaller countersigns for {work}"),
    term("begun"): term("the fitter begins {work}"),
    term("ended"): term("the fitter has finished {work}"),
}
_MARKS = {
    term("wedge"): term("lever {lever} is wedged"),
    term("plate"): term("lever {lever} has a red plate"),
    term("none"): term("lever {lever} is free of its wedge or plate"),
}
