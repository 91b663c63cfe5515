"""One post's real instrument, taken from one quiet state to the next."""

from functools import lru_cache
from typing import NamedTuple

from post.apparatus.design import Apparatus, Control, key
from post.apparatus.instrument import Instrument
from post.apparatus.keys import Key, parts
from post.apparatus.roles import Act
from post.commands import Fail
from post.phrases import Argument, phrase
from post.relay.circuit import Kind
from post.relay.expr import Expr
from post.telegraph.signals import BETWEEN_CODES_MS, Signal

_LONGEST_MS = 4000
"""A fault can make a sender run for ever."""
PHASES_MS = range(0, 800, 50)
"""A stuck relay can keep a receiver cycling, and a code may come at any point of the cycle."""
_SWITCHING = (Act.SWITCH_OUT, Act.SWITCH_IN)
_BY_HAND = (Kind.LEVER, Kind.BUTTON)


class Burst(NamedTuple):
    """A whole code, each signal with its moment. What is `steady` stays on the wire."""

    side: int
    signals: tuple[tuple[int, Signal], ...]
    steady: tuple[Signal, ...] = ()

    @property
    def label(self) -> Argument:
        labels = [signal.label for _, signal in self.signals]
        name = ("" if all(len(each) == 1 for each in labels) else " ").join(labels)
        if self.steady:
            return phrase("a steady {signal}", signal=name or self.steady[0].label)
        return name or phrase("silence")


class Work(NamedTuple):
    control: Key


class Hear(NamedTuple):
    burst: Burst
    """Its side is the hearer's."""
    phase: int = 0
    """How long the post is left to itself first. That matters only if its relays never rest."""


class Sense(NamedTuple):
    """While the post shows these things, a train presses and frees treadles, or moves on track."""

    needs: tuple[tuple[str, bool], ...] = ()
    treadles: tuple[Key, ...] = ()
    conditions: tuple[tuple[Key, bool], ...] = ()


class CurrentChange(NamedTuple):
    """A standing current from a neighbour begins or ends."""

    condition: Key
    present: bool

    @property
    def needs_clear_rails(self) -> bool:
        return self.present and parts(self.condition).word == "rails"


class Expire(NamedTuple):
    relay: str
    guard: bool


class Onset(NamedTuple):
    fault: Fail


Stimulus = Work | Hear | Sense | CurrentChange | Expire | Onset
Step = tuple[int, tuple[Burst, ...]]


class Part(NamedTuple):
    """The part of a post that one search is about."""

    apparatus: Apparatus
    sides: tuple[int, ...]
    """Whose wires lead into the stretch."""
    signals: tuple[int, ...]
    """The directions in which trains pass its signals."""
    idle: int = 0
    """A direction that has no trains. Its relays are held at rest, with its lever back."""
    switches: bool = True
    fault: Fail | None = None
    seals_kept: bool = True


class Probe:
    def __init__(self, part: Part, sound: "Probe | None" = None) -> None:
        """Until its fault comes, it does as the `sound` one does."""
        self._sound = sound
        self.part, self.apparatus = part, part.apparatus
        board, design = part.apparatus.board, part.apparatus.design
        instrument = Instrument(part.apparatus)
        if part.idle and (close := design.controls.get(key("close", part.idle))):
            instrument.work(close, 0)
        self._rest = instrument.rack.bits
        self.cone = cone(part)
        self._kept = sum(board.bit[name] for name in self.cone)
        self._failed = 1 << len(board.bit)
        self._steps: dict[tuple[int, Stimulus], Step | None] = {}
        self._restless: dict[int, bool] = {}
        self.start = self._rest
        self.controls = [c for c in design.controls.values() if self._matters(c)]
        self._own: list[Stimulus] = [Work(control.key) for control in self.controls]
        self._own += [
            CurrentChange(name, present)
            for name, current in design.currents.items()
            if design.conditions[name] in self.cone
            and (current.path == "rails" or current.section == "ahead")
            for present in (True, False)
        ]
        self._timers = [
            (board.bit[name], Expire(name, name in design.guards))
            for name in board.names(board.slow & self._kept)
        ]

    def own(self, state: int) -> list[Stimulus]:
        """What can happen with no train and no signal."""
        stimuli, fault = list(self._own), self.part.fault
        if self._timers:
            pending = self._load(state).rack.pending
            stimuli += [expire for bit, expire in self._timers if bit & pending]
        if fault and not state & self._failed:
            stimuli.append(Onset(fault))
        return stimuli

    def phased(self, state: int, stimulus: Stimulus) -> list[Stimulus]:
        if isinstance(stimulus, Hear) and state & self._failed and self._is_restless(state):
            return [stimulus._replace(phase=phase) for phase in PHASES_MS]
        return [stimulus]

    def _is_restless(self, state: int) -> bool:
        if state not in self._restless:
            self._restless[state] = self._load(state).busy
        return self._restless[state]

    def shows(self, state: int) -> frozenset[str]:
        return self.apparatus.read(state & ~self._failed).shows

    def step(self, state: int, stimulus: Stimulus) -> Step | None:
        """None if it cannot happen, or is refused."""
        if self._sound and not state & self._failed and not isinstance(stimulus, Onset):
            return self._sound.step(state, stimulus)
        if (state, stimulus) not in self._steps:
            self._steps[state, stimulus] = self._step(state, stimulus)
        return self._steps[state, stimulus]

    def _matters(self, control: Control) -> bool:
        if control.role in _SWITCHING:
            return self.part.switches and control.direction == self.part.signals[0]
        if control.reminder or (control.sealed and self.part.seals_kept):
            return False
        if control.partial or (control.moves and control.direction == self.part.idle):
            return False
        return any(name in self.cone for name in _worked_by(control))

    def _load(self, state: int) -> Instrument:
        fault = self.part.fault
        faults = {fault.element: fault} if fault and state & self._failed else None
        return Instrument(self.apparatus, 0, state & ~self._failed, faults)

    def _step(self, state: int, stimulus: Stimulus) -> Step | None:
        if isinstance(stimulus, Sense):
            shows = self.shows(state)
            if any((name in shows) != wanted for name, wanted in stimulus.needs):
                return None
        instrument = self._load(state)
        before = self._steady(instrument)
        run = _Run(instrument, before)
        if not self._apply(run, stimulus):
            return None
        run.until_quiet()
        after, bursts = self._steady(instrument), []
        for side in self.part.sides:
            steady = tuple(signal for where, signal in after if where == side)
            codes = _codes([(at, signal) for at, where, signal in run.emitted if where == side])
            if not codes and steady != tuple(signal for where, signal in before if where == side):
                codes = [()]
            bursts += [Burst(side, code, steady) for code in codes]
        bits = instrument.rack.bits & self._kept | self._rest & ~self._kept
        failed = state & self._failed or isinstance(stimulus, Onset) * self._failed
        return bits | failed, tuple(bursts)

    def _apply(self, run: "_Run", stimulus: Stimulus) -> bool:
        instrument, design, bit = run.instrument, self.apparatus.design, self.apparatus.board.bit
        match stimulus:
            case Work(name):
                asked = sum(
                    bit[each]
                    for what, each in design.conditions.items()
                    if parts(what).word == "agreed"
                )
                if asked:
                    instrument.set(asked, True, 0)
                if instrument.work(design.controls[name], 0, explained=False).status != "done":
                    return False
                if asked:
                    instrument.set(asked, False, 0)
            case Hear(burst, phase):
                run.advance(phase)
                self._hear(run, burst)
            case Sense(_, treadles, conditions):
                for name, present in conditions:
                    instrument.set(bit[design.conditions[name]], present, 0)
                for name in treadles:
                    mask = sum(bit[each] for each in design.treadles[name].inputs)
                    instrument.set(mask, True, 0)
                    instrument.set(mask, False, 0)
            case CurrentChange(name, present):
                instrument.set(bit[design.conditions[name]], present, 0)
            case Expire(relay):
                instrument.retime(bit[relay], 0, 0)
            case Onset(fault):
                instrument.fail({fault.element: fault}, 0)
        return True

    def _hear(self, run: "_Run", burst: Burst) -> None:
        apparatus, instrument, side = self.apparatus, run.instrument, burst.side
        line = (each.input for each in apparatus.design.receivers if each.side == side)
        held = {bit for signal in burst.steady for bit in apparatus.felt(side, signal)}
        ended = sum({apparatus.board.bit[name] for name in line} - held) & instrument.rack.inputs
        if ended:
            instrument.set(ended, False, run.now)
        for at, signal in [(run.now + at, signal) for at, signal in burst.signals]:
            run.advance(at)
            if signal in burst.steady:
                instrument.set(sum(apparatus.felt(side, signal)), True, at)
            else:
                instrument.feel(side, signal, at)
        if held:
            instrument.set(sum(held), True, run.now)

    def _steady(self, instrument: Instrument) -> list[tuple[int, Signal]]:
        emitters = self.apparatus.design.emitters
        return [emitters[place][:2] for place in instrument.reading.emitting]


class _Run:
    def __init__(self, instrument: Instrument, steady: list[tuple[int, Signal]]) -> None:
        self.instrument, self._steady = instrument, steady
        self.now = 0
        self.emitted: list[tuple[int, int, Signal]] = []

    def advance(self, until: int) -> None:
        self._collect()
        while self.instrument.deadline <= until:
            self.now = self.instrument.deadline
            self.instrument.advance(self.now)
            self._collect()
        self.now = until

    def until_quiet(self) -> None:
        self._collect()
        while self.instrument.busy and self.now < _LONGEST_MS:
            self.advance(self.instrument.deadline)

    def _collect(self) -> None:
        for side, signal, _ in self.instrument.emitted:
            if (side, signal) not in self._steady:
                self.emitted.append((self.now, side, signal))
        self.instrument.emitted.clear()


def _codes(signals: list[tuple[int, Signal]]) -> list[tuple[tuple[int, Signal], ...]]:
    codes: list[list[tuple[int, Signal]]] = []
    start = end = -BETWEEN_CODES_MS
    for at, signal in signals:
        if at - end >= BETWEEN_CODES_MS:
            codes.append([])
            start = at
        codes[-1].append((at - start, signal))
        end = max(end, at + signal.ms)
    return [tuple(code) for code in codes]


def _worked_by(control: Control) -> list[str]:
    button = [control.button.name] if control.button is not None else []
    return [*button, *(move.lever.name for move in control.moves)]


@lru_cache(maxsize=256)
def cone(part: Part) -> frozenset[str]:
    """Every element from which current can reach the part's signals or wires. Bells never do."""
    design = part.apparatus.design
    wanted = {key(word, d) for word in ("signal", "out", "siding") for d in part.signals}
    paths: list[Expr] = [path for name, path in design.outputs.items() if name in wanted]
    paths += [emitter.feed for emitter in design.emitters if emitter.side in part.sides]
    found: set[str] = set()
    while paths:
        for name in {contact.name for contact in paths.pop().contacts()} - found:
            element = design.circuit.elements[name]
            if part.idle and element.kept and parts(name).direction == part.idle:
                continue
            found.add(name)
            paths += [] if element.coil is None else [element.coil]
            for control in design.controls.values() if element.kind in _BY_HAND else ():
                if name in _worked_by(control) and (
                    part.switches or control.role not in _SWITCHING
                ):
                    paths += [control.needs, *(move.needs for move in control.moves)]
                    paths += [move.lever for move in control.moves]
                    paths += [] if control.effect is None else [control.effect]
    return frozenset(found)
