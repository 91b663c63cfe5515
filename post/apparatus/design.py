"""Everything about one kind of post, as data: its circuit and how that meets the outside.

A *key* is a word and a direction, such as "signal.1", or a bare word for the whole post.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cache
from typing import Literal, NamedTuple

from post.relay.board import Board
from post.relay.circuit import Circuit, Element, Kind
from post.relay.expr import ALWAYS, Contact, Expr
from post.spec import Spec
from post.telegraph.signals import Sensor, Signal


@cache
def key(word: str, direction: int) -> str:
    return f"{word}.{direction}" if direction else word


@dataclass(frozen=True)
class Move:
    """A lever or switch goes to a position, if its lock lets it."""

    lever: Contact
    needs: Expr = ALWAYS


@dataclass(frozen=True)
class Control:
    verb: str
    direction: int
    done: str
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

    @property
    def key(self) -> str:
        return key(self.verb, self.direction)


@dataclass(frozen=True)
class Indicator:
    """Shows the word of the first closed path, or else `otherwise`."""

    shows: tuple[tuple[str, Expr], ...]
    otherwise: str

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


class Treadle(NamedTuple):
    site: Site
    inputs: tuple[str, ...]
    """The electrical contact first, then whatever else lies at the same spot."""


class Emitter(NamedTuple):
    side: int
    signal: Signal
    feed: Expr


class Receiver(NamedTuple):
    side: int
    sensor: Sensor
    input: str


class Motor(NamedTuple):
    run_down: str
    """The input that is up once its weight has no further to fall."""
    openings: int


class Reading(NamedTuple):
    indications: Mapping[str, str]
    shows: frozenset[str]
    emitting: tuple[int, ...]
    decoded: tuple[tuple[int, str], ...]


@dataclass
class Design:
    """An apparatus being put together by a system's circuit parts."""

    spec: Spec
    circuit: Circuit = field(default_factory=Circuit)
    conductors: str = "abc"
    earth: str = ""
    """The one of them, if any, that is no wire but the ground."""
    telephone: Literal["always", "fallback", ""] = "fallback"
    """Whether the block is worked by telephone always, or only when the instruments fail."""
    controls: dict[str, Control] = field(default_factory=dict)
    indicators: dict[str, Indicator] = field(default_factory=dict)
    treadles: dict[str, Treadle] = field(default_factory=dict)
    conditions: dict[str, str] = field(default_factory=dict)
    """Inputs that follow a standing condition of the world, by that condition's key."""
    outputs: dict[str, Expr] = field(default_factory=dict)
    """What the world can see of the post: arms, points, switches."""
    emitters: list[Emitter] = field(default_factory=list)
    receivers: list[Receiver] = field(default_factory=list)
    decoders: dict[tuple[int, str], Expr] = field(default_factory=dict)
    """By side and meaning: the path that closes when the receiver has made that out."""
    windows: dict[int, str] = field(default_factory=dict)
    """By side: the relay whose fall ends the time in which a code's pulses are registered."""
    countdowns: dict[str, str] = field(default_factory=dict)
    """Indicators that last for a time, with the relay that times each."""
    guards: set[str] = field(default_factory=set)
    """Timers that are set to outlast any signal's round trip."""
    arms: dict[int, str] = field(default_factory=dict)
    bell_codes: bool = False
    motors: dict[str, Motor] = field(default_factory=dict)
    """By the indicator of the signal that each works."""
    batteries: dict[int, str] = field(default_factory=dict)
    """By direction, the element that stands for the track battery."""
    permissive_s: int = 0
    """If not 0: a driver who has stood so long at a closed semaphore goes on, at sight."""
    blocked: list[str] = field(default_factory=list)
    """Latches that outlast a power cut, and that a post in doubt must therefore set."""

    def control(self, control: Control) -> None:
        self.controls[control.key] = control

    def indicate(self, word: str, direction: int, otherwise: str, **shows: Expr) -> None:
        self.indicators[key(word, direction)] = Indicator(tuple(shows.items()), otherwise)

    def output(self, word: str, direction: int, expr: Expr) -> None:
        self.outputs[key(word, direction)] = expr

    def treadle(self, word: str, direction: int, site: Site, name: str, what: str = "") -> Contact:
        what = what or f"the {word} treadle"
        contact = self.circuit.add(
            Element(name, Kind.TREADLE, f"a train is on {what}", f"{what} is free")
        )
        earlier = self.treadles.get(key(word, direction), Treadle(site, ()))
        self.treadles[key(word, direction)] = Treadle(site, (*earlier.inputs, name))
        return contact

    def condition(self, word: str, direction: int, name: str, up: str, down: str) -> Contact:
        self.conditions[key(word, direction)] = name
        return self.circuit.add(Element(name, Kind.OUTSIDE, up, down))

    def receiver(self, side: int, sensor: Sensor, name: str, what: str) -> Contact:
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
        self._felt: dict[tuple[int, Signal], list[int]] = {}

    def read(self, bits: int) -> Reading:
        reading = self._readings.get(bits)
        if reading is None:
            if len(self._readings) > 20_000:
                self._readings.clear()
            reading = self._readings[bits] = self._interpret(self._read(bits))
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
        indications = {}
        for name, indicator in design.indicators.items():
            lit = [word for word, _ in indicator.shows if next(flags)]
            indications[name] = lit[0] if lit else indicator.otherwise
        return Reading(
            indications,
            frozenset(name for name in design.outputs if next(flags)),
            tuple(place for place in range(len(design.emitters)) if next(flags)),
            tuple(meaning for meaning in design.decoders if next(flags)),
        )
