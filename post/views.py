"""What passes between a post, the world and the people who watch. All of it is plain data."""

from typing import Literal

from msgspec import Struct
from msgspec.structs import astuple

from post.phrases import Argument, Phrase
from post.signaller.books import Entry
from post.signaller.station_papers import DeskView, SlotSpeech

ON_THE_WIRE = ("sent", "felt", "decoded")
"""The kinds of event that only a trace has a use for."""

Status = Literal["done", "already", "refused", "invalid"]
Place = Literal["approaching", "near", "standing", "passing", "waiting", "siding"]


class Sighting(Struct, frozen=True):
    """A train that can be seen from the post.

    It is `approaching` until the distant, then `near`; `standing` at the signal on the running
    line, or `passing` it; `waiting` to start from a yard or loop; or put aside in the `siding`.
    """

    train: str
    direction: int
    place: Place
    in_section: bool = True
    """Some of it is still in the section behind."""
    for_siding: bool = False
    """The timetable puts it in the siding here."""
    wrong_line: bool = False
    goods: bool = False
    works: bool = False
    first: bool = False
    """The signal is for this train, or will be when it opens."""
    no_room: bool = False
    """The siding here would not hold it or, on single track, the next loop has no road for it."""
    long: bool = False
    """Its head may reach the post ahead before its tail is by, so it is to be announced at once."""
    shunt: str = ""
    """Of a shunt into a section: it is `wanted`, the train is `out`, or it has just come `back`."""
    shunt_side: int = 0


class Passage(Struct, frozen=True):
    """A train `entered` the section ahead, has `gone` wholly, or `cleared` the section behind.

    `mended` is word that the wagons which it lost have been taken off the line.
    """

    serial: int
    train: str
    direction: int
    what: Literal["entered", "gone", "cleared", "mended"]
    complete: bool = True
    """It carried its tail lamp."""
    aside: bool = False
    """It went into the siding."""
    time: float = 0.0
    wrong_line: bool = False
    goods: bool = False


class Errand(Struct, frozen=True, omit_defaults=True):
    """What a train must still do in a station, before it goes its way."""

    tracks: tuple[str, ...] = ()
    """To stop on each of these, in turn, however much shunting that takes."""
    path: tuple[str, ...] = ()
    """For an engine that runs round: its routes. The last brings it to its train."""

    @property
    def rest(self) -> "Errand":
        return Errand(self.tracks[1:])


NO_ERRAND = Errand()


class Movement(Struct, frozen=True, omit_defaults=True):
    """A train that can be seen from a cabin, and what its signaller has been told of it."""

    train: str
    length: float
    bound: str = ""
    """The line by which it is to leave. Empty if it ends here."""
    told_by: str = "timetable"
    """How the cabin knows that: timetable, whistle or telephone."""
    calls: bool = False
    track: str = ""
    """The one booked for a call that it has yet to make."""
    signal: str = ""
    """The one that it comes to next."""
    still: bool = False
    standing: bool = False
    """It is stopped at that signal, and ready to go."""
    given: tuple[str, ...] = ()
    """The routes ahead that are set for it, with their signal levers pulled or an order given."""
    relies_on: tuple[str, ...] = ()
    """The signals ahead that its driver has been shown to be open, or is too fast to stop at."""
    wants: str = ""
    """The signal beyond `given`, once the train needs a route from it."""
    barred: tuple[str, ...] = ()
    """The routes from that signal which the control office does not allow it now."""
    rails: tuple[int, ...] = ()
    """Those that it covers, by number."""
    onward: tuple[int, ...] = ()
    """Those that it has still to run over, to the end of the route that it is on."""
    passing: tuple[str, ...] = ()
    """The signals that its head has passed, and its tail has not."""
    on: tuple[str, ...] = ()
    """The routes that it has entered, and whose last points it has not cleared."""
    goods: bool = False
    railcar: bool = False
    way: int = 0
    """1 if it faces right, and -1 if left."""
    shunting: bool = False
    errand: Errand = NO_ERRAND


class Outlook(Struct, frozen=True):
    """From the world to a post. Each one is whole, so that losing one loses nothing."""

    world: int = 0
    """Names the run of the world to which the counts belong."""
    time: float = 0.0
    """Line time, in seconds after midnight of the first day."""
    clock: float = 1.0
    treadles: dict[str, int] = {}
    """How often each treadle has moved: an odd count means that it is pressed."""
    conditions: frozenset[str] = frozenset()
    sightings: tuple[Sighting, ...] = ()
    passages: tuple[Passage, ...] = ()
    lines: "tuple[Outlook, ...]" = ()
    """At a cabin: that of each line's instrument."""
    movements: tuple[Movement, ...] = ()
    """At a cabin, with the train that has waited longest first."""
    heard: tuple[SlotSpeech, ...] = ()
    """At a cabin: what the cabins beside it are saying to it."""


class Order(Struct, frozen=True, omit_defaults=True):
    """Something a signaller has told a driver: dispatch, at-sight, verbal, wrong-line or shunt.

    At a cabin also caution: the signal that opens for him leads onto an occupied track.
    """

    kind: str
    train: str
    signal: str = ""
    """At a cabin: the one that it may pass."""

    @property
    def sends_on(self) -> bool:
        """It stands for an open signal."""
        return self.kind not in ("dispatch", "shunt")


class Report(Struct, frozen=True):
    """From a post to the world: what can be seen from outside."""

    shows: frozenset[str] = frozenset()
    seen: int = 0
    """The serial of the last passage that the post has taken in."""
    orders: tuple[Order, ...] = ()
    lines: "tuple[Report, ...]" = ()
    """From a cabin: that of each line's instrument."""
    said: tuple[SlotSpeech, ...] = ()
    """From a cabin, to those beside it."""


class Outcome(Struct, frozen=True):
    """`already` means that there was nothing to do; `invalid` that the words were wrong."""

    status: Status
    text: str = ""
    warning: bool = False
    """It was refused only because it was to be done `carefully`, and would break a rule."""
    phrase: Phrase | None = None
    """What `text` says, for other languages."""

    @classmethod
    def of(cls, status: Status, said: Phrase, *, warning: bool = False) -> "Outcome":
        return cls(status, str(said), warning, said)


class Event(Struct, frozen=True):
    time: float
    source: str
    """A post's name, or empty for the line."""
    kind: str
    text: str
    side: int = 0
    """For `sent`, `felt`, `decoded` and `telephone`: the side of the post whose wire carried it."""
    signal: str = ""
    ms: int = 0
    """How long that pulse or tone lasted."""
    id: str = ""
    """Which `Happening` it is. `text` is that one's template, filled in with `args`."""
    args: dict[str, Argument] = {}

    def __eq__(self, other: object) -> bool:
        """`id` and `args` say only what `text` does, and a script's own events may lack them."""
        return isinstance(other, Event) and astuple(self)[:-2] == astuple(other)[:-2]

    def __hash__(self) -> int:
        return hash((self.time, self.source, self.text))

    def __str__(self) -> str:
        who = f"{self.source}: " if self.source else ""
        alarm = "HAZARD: " if self.kind == "hazard" else ""
        return f"{clock_text(self.time)}  {alarm}{who}{self.text}"


class Advice(Struct, frozen=True):
    """A step that a good signaller would take now. With no words, there is only waiting to do."""

    phrase: Phrase
    words: tuple[str, ...] = ()
    again_ms: int = 0
    """For a step that may come to nothing: the least time before trying it again."""


class Hint(Struct, frozen=True):
    """The one piece of `Advice` that a panel shows. A post of the first release sends no phrase."""

    text: str
    words: tuple[str, ...] = ()
    again_ms: int = 0
    phrase: Phrase | None = None

    @classmethod
    def of(cls, step: Advice) -> "Hint":
        return cls(str(step.phrase), step.words, step.again_ms, step.phrase or None)


class Failure(Struct, frozen=True):
    """A fault in a post's apparatus, in the words of the command that caused it."""

    part: str
    """relay, treadle, button, signal, battery or power"""
    which: str
    """Such as "RV", "passage 1" or "2". Power has none, and no `how`."""
    how: str
    """dead, stuck or flat"""
    element: str
    """The element of the circuit that it holds up or down."""
    phrase: Phrase


class Sent(Struct, frozen=True):
    serial: int
    side: int
    code: str


class CallView(Struct, frozen=True):
    side: int
    track: int
    code: str
    train: str
    incoming: bool


class PostView(Struct, frozen=True):
    """A post as a panel shows it."""

    name: str
    indications: dict[str, str]
    up: frozenset[str]
    """Every relay, lever and button that is up, reversed or pressed."""
    countdowns: dict[str, int] = {}
    """Milliseconds left to indications that last for a time."""
    quiet: bool = True
    """Nothing is being sent or received."""
    timing_ms: int = 0
    """How long the slowest timer has still to run."""
    robot: bool = False
    hint: Hint = Hint("")
    sightings: tuple[Sighting, ...] = ()
    counters: dict[str, int] = {}
    faults: tuple[str, ...] = ()
    sent: tuple[Sent, ...] = ()
    notice: str = ""
    """Why the post came up blocked, if it did."""
    calls: tuple[CallView, ...] = ()
    trains: tuple[str, ...] = ()
    """Those in sight or in the book."""
    entries: tuple[Entry, ...] = ()
    """The latest in its books."""
    gauges: dict[str, int] = {}
    """Numbers that go with indications, such as the openings that a weight has left."""
    failures: tuple[Failure, ...] = ()
    """`faults` as data, in the same order. A post of the first release sends none."""
    notice_phrase: Phrase | None = None
    lines: "tuple[PostView, ...]" = ()
    """At a cabin: each line's instrument, under the line's name. The rest is the lever frame's."""
    movements: tuple[Movement, ...] = ()
    desk: DeskView | None = None
    """At a cabin: its slots and its permits, if it has any in hand."""


def clock_text(seconds: float) -> str:
    whole = int(seconds)
    return f"{whole // 3600 % 24:02}:{whole // 60 % 60:02}:{whole % 60:02}"
