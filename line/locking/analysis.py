"""What follows from a table of locks, in the states that its frame can reach."""

from collections.abc import Iterator
from contextlib import closing
from typing import TypeVar

from line.locking.findings import Findings
from line.locking.moves import Moves, levers_in, mask_of
from line.locking.reach import EFFORT, GaveUp, Reach
from line.locking.route_checks import RouteChecks
from post.station.locks import Locking, Need
from post.station.station import Station

_Found = TypeVar("_Found")


def analyse(
    locking: Locking, station: Station | None, effort: int = EFFORT
) -> tuple[dict[str, list[Need]], Findings]:
    """By lever, all that holds while it is reversed, written or not; and the findings."""
    moves, complete = Moves(locking), True

    def gathered(search: Iterator[_Found]) -> tuple[_Found, ...]:
        """As much as it finds before the effort is spent."""
        nonlocal complete
        found: list[_Found] = []
        try:
            found.extend(search)
        except GaveUp:
            complete = False
        return tuple(found)

    with closing(Reach(moves, effort)) as reach:
        dead = gathered(name for n, name in moves.names.items() if not reach.can([n]))
        routes = RouteChecks(station, moves, reach)
        together, loose = gathered(routes.together()), gathered(routes.loose())
        unusable, apart = gathered(routes.unusable()), gathered(routes.apart())
        implied = dict(gathered(_Implied(moves, reach).of_all_but(dead)))
        redundant = gathered(locking.locks[place] for place in _redundant(moves, reach))
    return implied, Findings(dead, together, loose, unusable, apart, redundant, complete)


class _Implied:
    """Each state found answers many questions, so that few are put to the solver."""

    def __init__(self, moves: Moves, reach: Reach) -> None:
        self._moves, self._reach = moves, reach
        self._with = dict.fromkeys(moves.names, 0)
        """By lever: those that have been seen reversed with it."""

    def of_all_but(self, dead: tuple[str, ...]) -> Iterator[tuple[str, list[Need]]]:
        names = self._moves.names
        # Those that need most come first, since their states serve for what they need.
        for lever in sorted(names, key=lambda n: -self._moves.below[n].bit_count()):
            if names[lever] not in dead and self._find([lever]) is not None:
                found = sorted(self._of(lever), key=lambda each: each[0])
                yield names[lever], [Need(names[other], over) for other, over in found]

    def _of(self, lever: int) -> Iterator[tuple[int, bool | None]]:
        moves, reach = self._moves, self._reach
        forced = {abs(n): n > 0 for n in reach.forced(lever) if n != lever}
        yield from forced.items()
        asked = mask_of(moves.names) & ~mask_of((lever, *forced))
        for other in levers_in(asked & ~self._with[lever]):
            if not self._with[lever] >> other & 1 and self._find([lever, other]) is None:
                yield other, False
        # Any other lever can be put back while this one stays.
        for other in levers_in(asked & self._with[lever] & (moves.below[lever] | moves.tangled)):
            if not reach.can([lever, *reach.before(other)]):
                yield other, None if reach.can([lever, -other]) else True

    def _find(self, wanted: list[int]) -> int | None:
        if (state := self._reach.find(wanted)) is not None:
            for each in levers_in(state):
                self._with[each] |= state
        return state


def _redundant(moves: Moves, reach: Reach) -> Iterator[int]:
    """The locks that are never alone in refusing a move."""
    needed: set[int] = set()
    for move, guards in moves.guards.items():
        asked = reach.before(move)
        for place, (lock, any_of) in enumerate(guards, 1):
            if lock not in needed and reach.can(
                [*(-each for each in any_of), *asked[:place], *asked[place + 1 :]]
            ):
                needed.add(lock)
    yield from (lock for lock in range(len(moves.named)) if lock not in needed)
