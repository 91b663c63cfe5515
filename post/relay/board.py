"""A circuit compiled for speed: its whole state is one integer, a bit to an element."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, cast

from post.relay.circuit import Circuit, CircuitError, Element, Kind
from post.relay.expr import Contact, Expr, Group, Series

_MOST_STEPS = 64
_MOST_REMEMBERED = 50_000


class Settled(NamedTuple):
    bits: int
    pending: int
    """Delayed relays whose coil now disagrees with their armature."""
    unbroken: int
    """Those that disagreed throughout the settling, so that their timers run on."""


class Board:
    def __init__(self, circuit: Circuit) -> None:
        self.elements = dict(circuit.elements)
        self.renamed = dict(circuit.renamed)
        self.bit = {name: 1 << place for place, name in enumerate(self.elements)}
        self.by_bit = {self.bit[name]: element for name, element in self.elements.items()}
        self.driven = self.mask(lambda e: e.kind in (Kind.RELAY, Kind.MECHANISM))
        self.relays = self.mask(lambda e: e.kind is Kind.RELAY)
        self.slow_to_rise = self.mask(lambda e: e.pickup > 0)
        self.slow_to_fall = self.mask(lambda e: e.drop > 0)
        self.slow = self.mask(lambda e: e.slow)
        self.kept = self.mask(lambda e: e.kept)
        self.rest = self.mask(lambda e: e.rest)
        self._coils = self._compile((self.bit[e.name], self._coil(e)) for e in self._driven())
        self._settled: dict[tuple[int, int, int] | int, Settled] = {}

    def mask(self, wanted: Callable[[Element], bool]) -> int:
        return sum(self.bit[name] for name, element in self.elements.items() if wanted(element))

    def names(self, bits: int) -> list[str]:
        return [name for name, bit in self.bit.items() if bits & bit]

    def current(self, name: str) -> str:
        """Today's name for an element that an earlier release may have called otherwise."""
        return self.renamed.get(name, name)

    def spellings(self, names: Iterable[str]) -> list[str]:
        """These elements under today's names, and then under any earlier ones."""
        found = dict.fromkeys(map(self.current, names))
        return [*found, *(old for old, new in self.renamed.items() if new in found)]

    def closed(self, expr: Expr, bits: int) -> bool:
        if isinstance(expr, Contact):
            return bool(bits & self.bit[expr.name]) == expr.front
        series = isinstance(expr, Series)
        for part in cast(Group, expr).parts:
            if self.closed(part, bits) != series:
                return not series
        return series

    def reader(self, exprs: Sequence[Expr]) -> Callable[[int], int]:
        """A function from a state to an integer whose nth bit says that exprs[n] is closed."""
        return self._compile((1 << place, expr) for place, expr in enumerate(exprs))

    def settle(self, bits: int, dead: int = 0, stuck: int = 0) -> Settled:
        """Evaluate every coil, move every armature, and repeat until nothing moves."""
        key = (bits, dead, stuck) if dead or stuck else bits
        known = self._settled.get(key)
        if known is None:
            if len(self._settled) > _MOST_REMEMBERED:
                self._settled.clear()
            known = self._settled[key] = self._settle(bits, dead, stuck)
        return known

    def _settle(self, bits: int, dead: int, stuck: int) -> Settled:
        free = self.driven & ~dead & ~stuck
        bits = bits & ~dead | stuck
        unbroken = -1
        buzzing = 0
        for step in range(_MOST_STEPS):
            wrong = (self._coils(bits) ^ bits) & free
            pending = wrong & (bits & self.slow_to_fall | ~bits & self.slow_to_rise)
            unbroken &= pending
            moving = wrong & ~pending
            if not moving:
                return Settled(bits, pending, unbroken)
            bits ^= moving
            if step > _MOST_STEPS // 2:
                buzzing |= moving
        if dead or stuck:
            # A fault can make a sound circuit buzz. A buzzing relay never holds a contact.
            return self._settle(bits, dead | buzzing, stuck)
        raise CircuitError(f"the circuit never settles: {', '.join(self.names(buzzing))} buzz")

    def _driven(self) -> list[Element]:
        return [self.elements[name] for name in self.names(self.driven)]

    @staticmethod
    def _coil(element: Element) -> Expr:
        if element.coil is None:
            raise CircuitError(f"nothing feeds {element.name}")
        return element.coil

    def _compile(self, outputs: Iterable[tuple[int, Expr]]) -> Callable[[int], int]:
        # The source holds only integers and operators: no name ever reaches it.
        lines = [f"    if {self._source(expr)}: r |= {bit}" for bit, expr in outputs]
        scope: dict[str, Callable[[int], int]] = {}
        exec("\n".join(["def read(s):", "    r = 0", *lines, "    return r"]), scope)
        return scope["read"]

    def _source(self, expr: Expr) -> str:
        if isinstance(expr, Contact):
            if expr.name not in self.bit:
                raise CircuitError(f"{expr.name} has a contact but is not in the circuit")
            return f"{'' if expr.front else 'not '}s & {self.bit[expr.name]}"
        joint, empty = (" and ", "True") if isinstance(expr, Series) else (" or ", "False")
        return f"({joint.join(self._source(part) for part in cast(Group, expr).parts) or empty})"
