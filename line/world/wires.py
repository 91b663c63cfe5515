"""The wires between posts. A fault acts on conductors; what that does to a code follows."""

import heapq
from random import Random

from msgspec import Struct

from line.plan.model import Plan
from line.world.lineside import Lineside
from post.relay.rack import NEVER_DUE
from post.spec import opposite
from post.telegraph.signals import BETWEEN_CODES_MS, PLAIN, PULSES, Polarity, Pulse, Signal, Tone
from post.telephone.speech import Speech

_HUM_MS = 1000
_MOST_HELD = 100
_HARMONICS = (1, 2, 3)
_NOISE_HZ = (40, 220)


class WireFault(Struct, frozen=True):
    """cut, cross, short and reverse name `conductors`; drop, share, noise and hum an `amount`."""

    gap: int
    kind: str
    conductors: str = ""
    amount: float = 0.0


def _reverse(polarity: Polarity) -> Polarity:
    return 0 if polarity == 0 else 1 if polarity < 0 else -1


def distort(signal: Signal, fault: WireFault) -> Signal | None:
    """What comes out at the far end of a wire with this fault."""
    if isinstance(signal, Tone):
        # Alternating current has no polarity, but it needs its two conductors.
        return None if fault.kind in ("cut", "short") else signal
    fed: dict[str, Polarity] = {"a": signal.a, "b": signal.b, "c": signal.c}
    if fault.kind == "cut":
        fed.update(dict.fromkeys(fault.conductors, 0))
    elif fault.kind == "reverse":
        fed = {conductor: _reverse(polarity) for conductor, polarity in fed.items()}
    elif fault.kind == "cross":
        one, other = fault.conductors[0], fault.conductors[1]
        fed[one], fed[other] = fed[other], fed[one]
    elif fault.kind == "short":
        live = {fed[conductor] for conductor in fault.conductors} - {0}
        if len(live) > 1:
            return None
        fed.update(dict.fromkeys(fault.conductors, live.pop() if live else 0))
    if not {1, -1} <= set(fed.values()):
        return None
    return Pulse(fed["a"], fed["b"], fed["c"], signal.ms, signal.track)


class Wires:
    def __init__(self, plan: Plan, lineside: Lineside, random: Random) -> None:
        self._plan, self._lineside, self._random = plan, lineside, random
        self.faults: list[WireFault] = []
        self.deliveries: list[tuple[int, int, Signal | Speech]] = []
        """Post, side and signal. The driver empties this."""
        self._strays: list[tuple[int, int, int, int, Signal]] = []
        """When, a serial, and a post with its side; for foreign current, a gap and 0."""
        self._held: dict[tuple[int, int], list[list[tuple[int, Signal]]]] = {}
        self._serial = 0
        self._sources: dict[WireFault, int] = {}

    @property
    def deadline(self) -> int:
        if not self._strays and not self._sources:
            return NEVER_DUE
        return min([*(stray[0] for stray in self._strays[:1]), *self._sources.values()])

    @property
    def quiet(self) -> bool:
        return not self._strays

    def send(self, post: int, side: int, signal: Signal, now: int) -> None:
        if not self.faults or not self._holds(post, side):
            self.carry(post, side, signal)
            return
        codes = self._held.setdefault((post, side), [])
        if not codes or now - codes[-1][-1][0] - codes[-1][-1][1].ms >= BETWEEN_CODES_MS:
            codes.append([])
        codes[-1] = [*codes[-1][-_MOST_HELD:], (now, signal)]
        del codes[:-_MOST_HELD]

    def let(self, post: int, side: int, now: int, *, passed: bool, latest: bool) -> bool:
        """Take a code off a holding wire, and say whether there was one."""
        codes = self._held.get((post, side))
        if not codes:
            return False
        code = codes.pop(-latest)
        for at, signal in code if passed else ():
            self._later(now + at - code[0][0], post, side, signal)
        return True

    def carry(self, post: int, side: int, signal: Signal) -> None:
        """Take a signal from one side of a post to whoever is at the other end."""
        if (found := self._plan.topology.far(post, side)) is None:
            return
        gap, far = found
        for fault in [each for each in self.faults if each.gap == gap]:
            left = None if self._drops(fault) else distort(signal, fault)
            if left is None:
                return
            signal = left
        self._reach(*far, signal)

    def add(self, fault: WireFault, now: int) -> None:
        alike = (fault.gap, fault.kind, fault.conductors)
        self._keep([f for f in self.faults if (f.gap, f.kind, f.conductors) != alike])
        self.faults.append(fault)
        if fault.kind in ("noise", "hum"):
            self._sources[fault] = now

    def repair(self, gap: int | None) -> bool:
        before = len(self.faults)
        self._keep([fault for fault in self.faults if gap not in (None, fault.gap)])
        return len(self.faults) < before

    def stray(self, gap: int, signals: tuple[Signal, ...], now: int) -> None:
        for signal in signals:
            self._later(now, gap, 0, signal)
            now += signal.ms

    def advance(self, now: int) -> None:
        for fault, due in self._sources.items():
            if due <= now:
                self._sources[fault] = now + self._disturb(fault)
        while self._strays and self._strays[0][0] <= now:
            _, _, place, side, signal = heapq.heappop(self._strays)
            if side:
                self.carry(place, side, signal)
            else:
                self._induce(place, signal)

    def _later(self, when: int, place: int, side: int, signal: Signal) -> None:
        self._serial += 1
        heapq.heappush(self._strays, (when, self._serial, place, side, signal))

    def _keep(self, faults: list[WireFault]) -> None:
        self.faults = faults
        self._held = {at: codes for at, codes in self._held.items() if self._holds(*at)}
        self._sources = {f: due for f, due in self._sources.items() if f in faults}

    def _holds(self, post: int, side: int) -> bool:
        gap = self._plan.topology.gap(post, side)
        return gap is not None and WireFault(gap, "hold") in self.faults

    def _drops(self, fault: WireFault) -> bool:
        if fault.kind == "share":
            return self._random.random() < fault.amount / 100
        if fault.kind == "drop":
            place = self.faults.index(fault)
            left = WireFault(fault.gap, "drop", amount=fault.amount - 1)
            self.faults[place : place + 1] = [left] if left.amount else []
        return fault.kind == "drop"

    def _disturb(self, fault: WireFault) -> int:
        """Put a source's next current on the wire, and say how long until the one after."""
        random = self._random
        if fault.kind == "hum":
            for harmonic in _HARMONICS:
                # Each spell overlaps the next, so that the hum is steady.
                self._induce(fault.gap, Tone(fault.amount * harmonic, 2 * _HUM_MS))
            return _HUM_MS
        burst: Signal = Tone(round(random.uniform(*_NOISE_HZ), 1), random.randint(20, 300))
        design = self._plan.design_of_gap(fault.gap)
        if any(isinstance(each.signal, Pulse) for each in design.emitters):
            burst = random.choice(list((PULSES if "c" in design.conductors else PLAIN).values()))
        self._induce(fault.gap, burst)
        return 1 + int(random.expovariate(fault.amount / 60_000))

    def _induce(self, gap: int, signal: Signal) -> None:
        for heading in (1, 2):
            self._reach(*self._plan.topology.end(gap, heading), signal)

    def _reach(self, post: int, side: int, signal: Signal) -> None:
        if self._lineside.shows(post, "joined"):
            self.carry(post, opposite(side), signal)
        else:
            self.deliveries.append((post, side, signal))
