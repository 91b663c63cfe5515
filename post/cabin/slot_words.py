"""The words with which the cabins of one station ask for slots and give them."""

from dataclasses import dataclass

from post.cabin.spec import CabinSpec
from post.grammar import Form
from post.phrases import phrase
from post.signaller.books import LAST_LINE
from post.station.routes import Route
from post.station.station import Station
from post.words import BadInput, Cursor, Lacking, check_name

ANSWERS = {
    "A": ("B", "Az", "X"),
    "B": ("Bz",),
    "X": ("Xz",),
    "C": ("Cz",),
    "D": ("Dz",),
    "E": ("Ez",),
}
"""By call. B and X are calls where they follow an Az."""
WORDS = tuple(dict.fromkeys(word for call, answers in ANSWERS.items() for word in (call, *answers)))


@dataclass(frozen=True)
class Slot:
    """A call or an answer about one track."""

    track: str
    word: str
    train: str = ""
    occupied: bool = False
    route: str = ""


@dataclass(frozen=True)
class AskMaster:
    track: str
    train: str


@dataclass(frozen=True)
class TurnSheet:
    track: str
    line: int


SlotCommand = Slot | AskMaster | TurnSheet


def slotted(station: Station) -> list[Route]:
    """The routes that this cabin asks a slot for, or is asked."""
    return [r for r in station.routes.values() if len(r.cabins) > 1 and station.cabin in r.cabins]


def numbering(station: Station) -> tuple[int, int]:
    """The first line of its slot sheets, and the step: even at one end, odd at the other."""
    return (
        (2, 2)
        if not station.cabin
        else (1, 2 if station.cabin == len(station.plan.cabins) - 1 else 1)
    )


def tracks_of(cabin: CabinSpec) -> list[str]:
    """Those for which it has a slot sheet."""
    if tracks := list(dict.fromkeys(route.track.name for route in slotted(cabin.station))):
        return tracks
    raise Lacking(phrase("no route of this cabin needs a slot. Give its station several cabins."))


def _slot(cabin: CabinSpec, cursor: Cursor) -> Slot:
    routes = {route.name: route for route in slotted(cabin.station)}
    place = cursor.choose([*tracks_of(cabin), *routes], phrase("track"))
    word = cursor.choose(WORDS, phrase("message"))
    named = word == "A" or (cursor.more and cursor.peek() != "occupied")
    train = check_name(cursor.take(phrase("a train"))) if named else ""
    route = None if place in tracks_of(cabin) else routes[place]
    track, occupied = route.track.name if route else place, cursor.skip("occupied")
    return Slot(track, word, train, occupied, route.name if route else "")


def _master(cabin: CabinSpec, cursor: Cursor) -> AskMaster:
    track = cursor.choose((each.name for each in cabin.plan.tracks), phrase("track"))
    return AskMaster(track, check_name(cursor.take(phrase("a train"))))


def _sheet(cabin: CabinSpec, cursor: Cursor) -> TurnSheet:
    track = cursor.choose(tracks_of(cabin), phrase("track"))
    first, step = numbering(cabin.station)
    word = cursor.take(phrase("a line of the sheet"))
    if word not in map(str, range(first, LAST_LINE + 1, step)):
        lines = phrase("1 to 100") if step == 1 else "1, 3 ... 99" if first == 1 else "2, 4 ... 100"
        raise BadInput(
            phrase("that book has the lines {lines}. Use one of them.", lines=lines), word=word
        )
    return TurnSheet(track, int(word))


FORMS: tuple[Form[CabinSpec, SlotCommand], ...] = (
    Form(
        "POST slot",
        "TRACK A|B|X|C|D|E|Az|Bz|Xz|Cz|Dz|Ez [TRAIN] [occupied]",
        phrase("Make or answer a call about a track, between the cabins of a station."),
        _slot,
    ),
    Form(
        "POST master",
        "TRACK TRAIN",
        phrase("Ask the station master's leave to admit a train onto that track."),
        _master,
    ),
    Form(
        "POST sheet", "TRACK LINE", phrase("Go on from this line of a track's slot sheet."), _sheet
    ),
)
