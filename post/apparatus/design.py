"""Everything about one kind of post, as data: its circuit and how that meets the outside.

Shared logic learns what a post has from the design, never from a system's own words. The signaller
and the screens ask by role (`says`, `indicator_for`, `Control.role`). The world goes by `treadles`,
`currents`, `guard_at_box`, `outer_signals`, `batteries` and `permissive_s`.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Literal, NamedTuple

from post.apparatus.keys import Key
from post.apparatus.keys import key as key
from post.apparatus.roles import LOGGED, SUMMARY, Act, Fact
from post.phrases import NOTHING, Phrase, phrase, term
from post.relay.board import Board
from post.relay.circuit import Circuit, Element, Kind
from post.relay.expr import ALWAYS, Contact, Expr
from post.spec import Spec
from post.telegraph.signals import Sensor, Signal
from post.views import Outcome


@dataclass(frozen=True)
class Move:
    """A lever or switch goes to a position, if its lock lets it."""

    lever: Contact
    needs: Expr = ALWAYS


@dataclass(frozen=True)
class Control:
    verb: str
    direction: int
    done: Phrase
    """What happened, in the past tense: "announced a train"."""
    moves: tuple[Move, ...] = ()
    button: Contact | None = None
    effect: Contact | None = None
    """The relay that the button must raise, or the arm that the levers must work."""
    counted: bool = False
    needs: Expr = ALWAYS
    partial: bool = False
    """It makes only some of the moves of another control."""
    sealed: bool = False
    """It overrides the apparatus, so a proof assumes that nobody works it."""
    booked: tuple[str, str] | None = None
    """What each use puts in the block book, in the columns for the call and the train."""
    reminder: bool = False
    """It can only prevent another control, so a proof loses nothing by leaving it alone."""
    role: Act | None = None

    @cached_property
    def key(self) -> Key:
        return key(self.verb, self.direction)

    @cached_property
    def outcome(self) -> Outcome:
        """That of working it."""
        return Outcome.of("done", self.done)

    @cached_property
    def name(self) -> Phrase:
        """As a person is told of it: "release 1"."""
        if not self.direction:
            return Phrase(self.verb)
        if self.verb == "open":  # by itself, that word is the indication
            return phrase("open {direction}", direction=self.direction)
        return phrase("{word} {direction}", word=Phrase(self.verb), direction=self.direction)


@dataclass(frozen=True)
class Indicator:
    """Shows the word of the first closed path, or else `otherwise`."""

    word: str
    direction: int
    shows: tuple[tuple[str, Expr], ...]
    otherwise: str
    role: Fact | None = None
    when: str = ""
    """The word that it shows while its role's fact is so."""

    @cached_property
    def key(self) -> Key:
        return key(self.word, self.direction)

    @property
    def words(self) -> list[str]:
        return [*(word for word, _ in self.shows), self.otherwise]


class Site(Enum):
    """Where a treadle lies, in the order in which a train meets them."""

    SECTION_ENTRY = auto()  # the treadle of the post behind, on a pair of wires of its own
    DISC = auto()
    DISTANT = auto()
    APPROACH = auto()
    BEFORE_POINTS = auto()
    BEYOND_SIGNAL = auto()
    FAR_END = auto()  # of the section behind; only a train that runs the wrong way works it


_TREADLES = {
    term("passage"): phrase("the passage treadle"),
    term("blocking"): phrase("the blocking treadle"),
    term("preparation"): phrase("the preparation treadle"),
    term("entry"): phrase("the entry treadle"),
    term("disc"): phrase("the disc treadle"),
    term("distant"): phrase("the distant treadle"),
    term("reverse"): phrase("the reverse treadle"),
}


class Treadle(NamedTuple):
    word: str
    direction: int
    site: Site
    inputs: tuple[str, ...]
    """The electrical contact first, then whatever else lies at the same spot."""


class Current(NamedTuple):
    """A standing current, which a post feels for as long as an output feeds it."""

    direction: int
    path: Literal["rails", "wire"]
    """A train or a broken rail stops one in the rails; a cut or a short, one in the wire."""
    section: Literal["ahead", "behind"]
    """Where it flows, for trains of that direction."""
    source: Key
    """The output that feeds it."""
    own: bool = False
    """That output is this post's. Otherwise it is of the post at the section's other end."""


class Emitter(NamedTuple):
    side: int
    signal: Signal
    feed: Expr


class Receiver(NamedTuple):
    side: int
    sensor: Sensor
    input: str


class Motor(NamedTuple):
    direction: int
    run_down: str
    """The input that is up once its weight has no further to fall."""
    openings: int

    @property
    def gauge(self) -> Key:
        """The indication of the lowest weight in its direction."""
        return key(term("weight"), self.direction)


class Reading(NamedTuple):
    indications: Mapping[str, str]
    shows: frozenset[str]
    emitting: tuple[int, ...]
    decoded: tuple[tuple[int, str], ...]


@dataclass
class Design:
    """An apparatus being put together by a system's circuit parts.

    It owns the circuit, and says what works each input and who reads each output.
    """

    spec: Spec
    circuit: Circuit = field(default_factory=Circuit)
    conductors: str = "abc"
    earth: str = ""
    """The one of them, if any, that is no wire but the ground."""
    telephone: Literal["always", "fallback", ""] = "fallback"
    """Whether the block is worked by telephone always, or only when the instruments fail."""
    controls: dict[Key, Control] = field(default_factory=dict)
    indicators: dict[Key, Indicator] = field(default_factory=dict)
    roles: dict[tuple[Fact, int], Indicator] = field(default_factory=dict)
    """By role and direction. Of two indicators with one role, the later stands."""
    treadles: dict[Key, Treadle] = field(default_factory=dict)
    conditions: dict[Key, str] = field(default_factory=dict)
    """Inputs that follow a standing condition of the world, by that condition's key."""
    currents: dict[Key, Current] = field(default_factory=dict)
    """The conditions that are standing currents: track circuits, and line wires beside them."""
    guard_at_box: dict[int, Key] = field(default_factory=dict)
    """By direction: the condition that holds from when a train is held here until it is away."""
    outer_signals: dict[int, Key] = field(default_factory=dict)
    """By direction: the output of a signal at `Site.DISC`. Past it closed, trains run at sight."""
    outputs: dict[Key, Expr] = field(default_factory=dict)
    """What the world can see of the post: arms, points, switches."""
    emitters: list[Emitter] = field(default_factory=list)
    receivers: list[Receiver] = field(default_factory=list)
    decoders: dict[tuple[int, str], Expr] = field(default_factory=dict)
    """By side and meaning: the path that closes when the receiver has made that out.

    A meaning is a word that `term` has marked.
    """
    windows: dict[int, str] = field(default_factory=dict)
    """By side: the relay whose fall ends the time in which a code's pulses are registered."""
    countdowns: dict[Key, str] = field(default_factory=dict)
    """Indicators that last for a time, with the relay that times each."""
    guards: set[str] = field(default_factory=set)
    """Timers that are set to outlast any signal's round trip."""
    arms: dict[int, str] = field(default_factory=dict)
    bell_codes: bool = False
    motors: dict[Key, Motor] = field(default_factory=dict)
    """By the indicator of the signal that each works."""
    batteries: dict[int, str] = field(default_factory=dict)
    """By direction, the element that stands for the track battery."""
    permissive_s: int = 0
    """If not 0: a driver who has stood so long at a closed semaphore goes on, at sight."""
    blocked: list[str] = field(default_factory=list)
    """Latches that outlast a power cut, and that a post in doubt must therefore set."""

    @property
    def has_track_circuits(self) -> bool:
        return any(current.path == "rails" for current in self.currents.values())

    @cached_property
    def signs(self) -> list[dict[Fact, tuple[Key, str]]]:
        """`roles` of the finished design, made quick to ask: by direction, a key and its word."""
        return [
            {role: (each.key, each.when) for (role, at), each in self.roles.items() if at == d}
            for d in range(3)
        ]

    def indicator_for(self, role: Fact, direction: int) -> Indicator | None:
        return self.roles.get((role, direction))

    def says(self, role: Fact, direction: int, indications: Mapping[str, str]) -> bool | None:
        """Whether that is so, by these indications. None if the post has nothing that tells."""
        indicator = self.roles.get((role, direction))
        return None if indicator is None else indications.get(indicator.key) == indicator.when

    def is_logged(self, indicator: Indicator) -> bool:
        """A change in it is an event. Bell codes are logged whole, and not beat by beat."""
        beat = self.bell_codes and indicator.role is Fact.BELL_RINGING
        return indicator.role in LOGGED and not beat

    def summary(self, direction: int) -> list[Key]:
        """The indications that sum up one direction, in order."""
        keys = [each.key for role in SUMMARY if (each := self.indicator_for(role, direction))]
        gauges = (each.gauge for each in self.motors.values() if each.direction == direction)
        return [*keys, *dict.fromkeys(gauges)]

    def control(self, control: Control) -> None:
        self.controls[control.key] = control

    def indicate(
        self,
        word: str,
        direction: int,
        otherwise: str,
        shows: Mapping[str, Expr],
        role: Fact | None = None,
        when: str = "",
    ) -> None:
        """The role's fact is so at the first word of `shows`, unless `when` names another."""
        paths = tuple(shows.items())
        indicator = Indicator(word, direction, paths, otherwise, role, when or paths[0][0])
        assert indicator.when in indicator.words
        self.indicators[indicator.key] = indicator
        if role:
            self.roles[role, direction] = indicator

    def output(self, word: str, direction: int, expr: Expr) -> None:
        self.outputs[key(word, direction)] = expr

    def treadle(
        self, word: str, direction: int, site: Site, name: str, what: Phrase = NOTHING
    ) -> Contact:
        what = what or _TREADLES[word]
        earlier = self.treadles.get(key(word, direction))
        beside = earlier.inputs if earlier else ()
        contact = self.circuit.add(
            Element(
                name,
                Kind.TREADLE,
                phrase("a train is on {what}", what=what),
                phrase("{what} is free", what=what),
            )
        )
        self.treadles[key(word, direction)] = Treadle(word, direction, site, (*beside, name))
        return contact

    def condition(self, word: str, direction: int, name: str, up: Phrase, down: Phrase) -> Contact:
        self.conditions[key(word, direction)] = name
        return self.circuit.add(Element(name, Kind.OUTSIDE, up, down))

    def current(self, word: str, current: Current, name: str, up: Phrase, down: Phrase) -> Contact:
        self.currents[key(word, current.direction)] = current
        return self.condition(word, current.direction, name, up, down)

    def receiver(self, side: int, sensor: Sensor, name: str, what: Phrase) -> Contact:
        self.receivers.append(Receiver(side, sensor, name))
        return self.circuit.line(name, what)


class Apparatus:
    """A finished design, compiled. Posts of one kind share it."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.spec = design.spec
        self.board = Board(design.circuit)
        self._read = self.board.reader(
            [
                *(expr for each in design.indicators.values() for _, expr in each.shows),
                *design.outputs.values(),
                *(emitter.feed for emitter in design.emitters),
                *design.decoders.values(),
            ]
        )
        self._readings: dict[int, Reading] = {}
        self._alike: dict[int, Reading] = {}
        """States that look the same from outside share a reading, so that `is` compares them."""
        self._felt: dict[tuple[int, Signal], list[int]] = {}

    def read(self, bits: int) -> Reading:
        reading = self._readings.get(bits)
        if reading is None:
            if len(self._readings) > 20_000:
                self._readings.clear()
                self._alike.clear()
            closed = self._read(bits)
            if closed not in self._alike:
                self._alike[closed] = self._interpret(closed)
            reading = self._readings[bits] = self._alike[closed]
        return reading

    def felt(self, side: int, signal: Signal) -> list[int]:
        """The line inputs that this signal makes live."""
        bits = self._felt.get((side, signal))
        if bits is None:
            if len(self._felt) > 1000:
                self._felt.clear()
            bits = self._felt[side, signal] = [
                self.board.bit[each.input]
                for each in self.design.receivers
                if each.side == side and each.sensor.feels(signal)
            ]
        return bits

    def _interpret(self, closed: int) -> Reading:
        design = self.design
        flags = (bool(closed >> place & 1) for place in range(1 << 16))
        indications: dict[str, str] = {}
        for name, indicator in design.indicators.items():
            lit = [word for word, _ in indicator.shows if next(flags)]
            indications[name] = lit[0] if lit else indicator.otherwise
        return Reading(
            indications,
            frozenset(name for name in design.outputs if next(flags)),
            tuple(place for place in range(len(design.emitters)) if next(flags)),
            tuple(meaning for meaning in design.decoders if next(flags)),
        )
