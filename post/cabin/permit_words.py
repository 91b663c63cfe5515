"""The words for work on a station's apparatus, and for the permits that it needs."""

from dataclasses import dataclass
from functools import partial

from post.cabin.frame_words import lever_named
from post.cabin.spec import CabinSpec
from post.grammar import Form
from post.phrases import phrase, term
from post.signaller.station_papers import Permit
from post.station.plan import Work
from post.station.station import Station
from post.words import Cursor, Lacking, read_duration

WORKED_ON = (term("signal"), term("points"), term("lock"))
_JOB = "signal|points|lock NAME [remove] [TIME]"


@dataclass(frozen=True)
class AskPermit:
    work: Work


@dataclass(frozen=True)
class Endorse:
    """The station master grants a permit, or the signaller signs it."""

    stage: str
    number: int = 0
    """0 for the oldest that is waiting for it."""


@dataclass(frozen=True)
class BeginWork:
    work: Work


@dataclass(frozen=True)
class EndWork:
    work: Work


@dataclass(frozen=True)
class MarkLever:
    lever: str
    mark: str
    """wedge, plate or none."""


@dataclass(frozen=True)
class Verify:
    route: str


PermitCommand = AskPermit | Endorse | BeginWork | EndWork | MarkLever | Verify


def workable(station: Station, part: str) -> list[str]:
    """The names of this cabin's parts of that kind."""
    if part == "signal":
        masts = (each for each in station.own_masts.values() if each.plan.kind == "stop")
        return [name for mast in masts for name in (mast.name, mast.distant) if name]
    return [
        n
        for n, each in station.levers.items()
        if each.job == ("points" if part == "points" else "route")
    ]


def _work(cabin: CabinSpec, cursor: Cursor) -> Work:
    part = cursor.choose(WORKED_ON, phrase("part"))
    if not (names := workable(cabin.station, part)):
        raise Lacking(phrase("this cabin has no {part}. Do something else.", part=part))
    name = cursor.choose(names, phrase("name"))
    removes = part == "signal" and not cursor.skip("disconnect") and cursor.skip("remove")
    return Work(part, name, removes, read_duration("".join(cursor.rest())) if cursor.more else 0.0)


def words_of(work: Work | Permit) -> tuple[str, ...]:
    lasts = [f"{work.seconds:.0f}s"] * bool(work.seconds)
    return (work.part, work.name, *["remove"] * work.removes, *lasts)


def _endorse(stage: str, _: CabinSpec, cursor: Cursor) -> Endorse:
    return Endorse(
        stage, round(cursor.number(phrase("a permit's number"), 1, 1e6)) if cursor.more else 0
    )


def _mark(mark: str, cabin: CabinSpec, cursor: Cursor) -> MarkLever:
    return MarkLever(lever_named(cabin, cursor), mark)


FORMS: tuple[Form[CabinSpec, PermitCommand], ...] = (
    Form(
        "POST permit ask",
        _JOB,
        phrase("A fitter asks for a permit to work, in his V.T. 427 book."),
        lambda cabin, cursor: AskPermit(_work(cabin, cursor)),
    ),
    Form(
        "POST permit grant",
        "[NUMBER]",
        phrase("The station master grants it, and has the levers wedged or plated."),
        partial(_endorse, "granted"),
    ),
    Form(
        "POST permit sign",
        "[NUMBER]",
        phrase("The signaller countersigns it."),
        partial(_endorse, "signed"),
    ),
    Form(
        "POST work begin",
        _JOB,
        phrase("The fitter disconnects the part, or takes the signal down."),
        lambda cabin, cursor: BeginWork(_work(cabin, cursor)),
    ),
    Form(
        "POST work end",
        "signal|points|lock NAME",
        phrase("The part is given back, and its permit is closed."),
        lambda cabin, cursor: EndWork(_work(cabin, cursor)),
    ),
    Form(
        "POST wedge",
        "LEVER",
        phrase("Wedge a lever, so that it cannot be moved."),
        partial(_mark, "wedge"),
    ),
    Form(
        "POST plate",
        "LEVER",
        phrase("Hang a red plate on a lever, so that its routes must be verified."),
        partial(_mark, "plate"),
    ),
    Form(
        "POST unmark",
        "LEVER",
        phrase("Take a lever's wedge or plate away."),
        partial(_mark, "none"),
    ),
    Form(
        "POST verify",
        "ROUTE",
        phrase("The station master goes over a locked route, and lets one train have it."),
        lambda cabin, cursor: Verify(cursor.choose(cabin.station.worked, phrase("route"))),
    ),
)
