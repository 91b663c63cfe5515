"""A frame's moves, as `Locking` gives them, on states that are integers.

Lever number n, from 1, is bit n of a state. As a *literal* it is n if reversed and -n if normal.
A move can always be undone at once, so two states reach each other or neither reaches the other.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from post.station.locks import Lock, Locking, Need


class Guard(NamedTuple):
    """What one lock asks before one move: any of these literals."""

    lock: int
    """Its place in the table."""
    literals: tuple[int, ...]


def levers_in(mask: int) -> Iterator[int]:
    while mask:
        yield (lowest := mask & -mask).bit_length() - 1
        mask ^= lowest


def mask_of(levers: Iterable[int]) -> int:
    return sum(1 << each for each in set(levers))


def holds(state: int, literal: int) -> bool:
    return bool(state >> abs(literal) & 1) == (literal > 0)


class Moves:
    """A move is named by the literal that it makes true."""

    def __init__(self, locking: Locking) -> None:
        self.names = dict(enumerate(locking.levers, 1))
        self.numbers = {name: number for number, name in self.names.items()}
        self.guards: dict[int, list[Guard]] = {way * n: [] for n in self.names for way in (1, -1)}
        self.clauses: list[list[int]] = []
        """What the locks keep true."""
        self.named: list[int] = []
        """By lock: all of its levers."""
        self._held = dict.fromkeys(self.names, 0)
        self._needed = dict.fromkeys(self.names, 0)
        for lock in locking.locks:
            self._add(lock)
        self._asked = {move: _sorted_out(guards) for move, guards in self.guards.items()}
        self.below = _closure(self._held)
        """By lever: those that it may keep from being put back, at any remove."""
        self.tangled = 0
        """The levers that hold each other in a ring, and all that those depend on."""
        needed = _closure(self._needed)
        for each in (n for n, below in self.below.items() if below >> n & 1):
            self.tangled |= needed[each]

    def literal(self, need: Need) -> int:
        return self.numbers[need.lever] * (1 if need.reversed else -1)

    def can_move(self, state: int, lever: int) -> bool:
        over, normal, choices = self._asked[-lever if state >> lever & 1 else lever]
        if state & over != over or state & normal:
            return False
        return all(state & over or ~state & normal for over, normal in choices)

    def refusing(self, state: int, lever: int) -> Iterator[int]:
        """The locks that keep it where it is."""
        guards = self.guards[-lever if state >> lever & 1 else lever]
        return (lock for lock, any_of in guards if not any(holds(state, n) for n in any_of))

    def _add(self, lock: Lock) -> None:
        place, owner = len(self.named), self.numbers[lock.lever]
        levers = [self.numbers[need.lever] for need in lock.needs]
        self.named.append(mask_of((owner, *levers)))
        self._needed[owner] |= mask_of(levers)
        if all(need.reversed is not None for need in lock.needs):
            literals = tuple(map(self.literal, lock.needs))
            self.clauses.append([-owner, *literals])
            self.guards[owner].append(Guard(place, literals))
        for lever, need in zip(levers, lock.needs, strict=True):
            others = [each for each in lock.needs if each is not need]
            if any(each.reversed is None for each in others):
                continue
            guard = Guard(place, (-owner, *map(self.literal, others)))
            if need.reversed is not True:
                self.guards[lever].append(guard)
            if need.reversed is not False:
                self.guards[-lever].append(guard)
                self._held[owner] |= 1 << lever


def _sorted_out(guards: list[Guard]) -> tuple[int, int, list[tuple[int, int]]]:
    """The levers that must be reversed, those that must be normal, and the same for each choice."""

    def masks(literals: Iterable[int]) -> tuple[int, int]:
        known = set(literals)
        return mask_of(n for n in known if n > 0), mask_of(-n for n in known if n < 0)

    choices = [masks(guard.literals) for guard in guards if guard.literals[1:]]
    return *masks(guard.literals[0] for guard in guards if not guard.literals[1:]), choices


def _closure(edges: dict[int, int]) -> dict[int, int]:
    reached = dict(edges)
    for through in reached:
        if onward := reached[through]:
            bit = 1 << through
            for lever, mask in reached.items():
                if mask & bit:
                    reached[lever] = mask | onward
    return reached
