"""Finds states that a frame can reach from all levers normal, or shows that there is none.

The solver proposes a state that breaks no lock. Unless levers hold each other in a ring, such a
state can be put back one lever at a time, and so it can be reached. Where it sticks, the levers
that matter are worked every way. If that leads no nearer to normal, the solver is told so.
"""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush

from line.locking.moves import Moves, levers_in, mask_of

EFFORT = 50_000_000
"""In steps of about a microsecond. Counted, not timed, so that a verdict is the same anywhere."""
_CONFLICT, _TRIAL = 50, 8


class GaveUp(Exception):
    """The effort allowed is spent."""


class Reach:
    def __init__(self, moves: Moves, effort: int = EFFORT) -> None:
        from pysat.solvers import Minisat22  # other commands should start fast

        self._moves, self._left, self._conflicts = moves, effort, 0
        self._count = self._variables = len(moves.names)
        self._solver = Minisat22(bootstrap_with=moves.clauses)
        self._solver.set_phases([-lever for lever in moves.names])
        self._choices: dict[tuple[int, ...], int] = {}
        self._reached = {0}
        """States of the tangled levers."""

    def close(self) -> None:
        self._solver.delete()

    def any_of(self, literals: tuple[int, ...]) -> int:
        """A literal to ask for, which stands for a choice."""
        if len(literals) == 1:
            return literals[0]
        if literals not in self._choices:
            self._choices[literals] = self._standing_for([literals])
        return self._choices[literals]

    def all_of(self, literals: Iterable[int]) -> int:
        return self._standing_for([(each,) for each in literals])

    def before(self, move: int) -> list[int]:
        """What to ask for, for a state in which that move can be made."""
        return [-move, *(self.any_of(guard.literals) for guard in self._moves.guards[move])]

    def forced(self, literal: int) -> list[int]:
        """Some of what plainly follows from it."""
        self._spend(self._count)
        return [n for n in self._solver.propagate([literal])[1] if abs(n) <= self._count]

    def can(self, wanted: Sequence[int]) -> bool:
        return self.find(wanted) is not None if self._moves.tangled else self._solve(wanted)

    def find(self, wanted: Sequence[int]) -> int | None:
        """A state that can be reached, with all those literals."""
        while self._solve(wanted):
            self._spend(self._count // 4)
            state = sum(1 << n for n in self._solver.get_model()[: self._count] if n > 0)
            tangled = state & self._moves.tangled
            if tangled in self._reached or self._way_back(tangled) is not None:
                self._reached.add(tangled)
                return state
        return None

    def way_to(self, state: int, kept: int, order: Sequence[int]) -> list[int]:
        """The levers to move to bring the `kept` ones to where they are in a state from `find`.

        Those in `order` are pulled in that order, where there is a choice.
        """
        state = self._put_back(state, list(levers_in(state & ~kept)), [])
        back: list[int] = []
        first = dict.fromkeys((*reversed(order), *levers_in(state)))
        rest = self._way_back(self._put_back(state, list(first), back))
        assert rest is not None
        return [*back, *rest][::-1]

    def _standing_for(self, clauses: Iterable[tuple[int, ...]]) -> int:
        self._variables += 1
        for clause in clauses:
            self._solver.add_clause([-self._variables, *clause])
        return self._variables

    def _spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0:
            raise GaveUp

    def _solve(self, wanted: Sequence[int]) -> bool:
        self._solver.conf_budget(max(self._left, 0) // _CONFLICT + 1)
        found: bool | None = self._solver.solve_limited(wanted)
        if found is None:
            raise GaveUp
        before, self._conflicts = self._conflicts, self._solver.accum_stats()["conflicts"]
        work = len(wanted) + (self._variables if found else 0)
        self._spend(10 + work // 8 + (self._conflicts - before) * _CONFLICT)
        return found

    def _put_back(self, state: int, levers: list[int], moved: list[int]) -> int:
        """As many of them as will go, always the first that can."""
        levers = [each for each in levers if state >> each & 1]
        while levers:
            free = (place for place, n in enumerate(levers) if self._moves.can_move(state, n))
            place = next(free, len(levers))
            self._spend(place + 2)
            if place == len(levers):
                break
            moved.append(levers.pop(place))
            state ^= 1 << moved[-1]
        return state

    def _way_back(self, state: int) -> list[int] | None:
        """The levers to move until all are normal. If there is no way, the solver learns why."""
        moved: list[int] = []
        while state := self._put_back(state, list(levers_in(state)), moved):
            if (way := self._way_nearer(state)) is None:
                return None
            moved += way
            for lever in way:
                state ^= 1 << lever
        return moved

    def _way_nearer(self, state: int) -> list[int] | None:
        """To fewer levers reversed. It tries few levers, and adds those of any lock in its way."""
        tried = state & -state
        while (way := self._search(state, tried)[0]) is not None:
            at = state
            for lever in way:
                self._spend(_TRIAL)
                if (lock := next(self._moves.refusing(at, lever), None)) is not None:
                    tried |= self._moves.named[lock]
                    break
                at ^= 1 << lever
            else:
                return way
        # The fewer levers the lesson names, the more states it rules out.
        for lever in levers_in(tried):
            fewer = tried ^ 1 << lever
            if state & fewer and self._search(state, fewer)[0] is None:
                tried = fewer
        for each in self._search(state, tried)[1]:
            self._solver.add_clause([-n if each >> n & 1 else n for n in levers_in(tried)])
        return None

    def _search(self, state: int, tried: int) -> tuple[list[int] | None, Iterable[int]]:
        """Works the `tried` levers under only the locks among them, which allows at least as much.

        Returns a way to fewer of them reversed, if there is one, and the states seen.
        """
        moves, start, levers = self._moves, state & tried, list(levers_in(tried))
        asked: dict[int, list[tuple[int, int]]] = {}
        for move in (way * lever for lever in levers for way in (1, -1)):
            self._spend(1 + len(moves.guards[move]))
            asked[move] = [
                (mask_of(n for n in any_of if n > 0), mask_of(-n for n in any_of if n < 0))
                for lock, any_of in moves.guards[move]
                if not moves.named[lock] & ~tried
            ]
        cost = len(levers) + sum(map(len, asked.values())) // 8
        came_by, waiting = {start: 0}, [(start.bit_count(), 0, start)]
        while waiting:
            count, depth, at = heappop(waiting)
            if count < start.bit_count():
                way = []
                while at != start:
                    way.append(came_by[at])
                    at ^= 1 << way[-1]
                return way[::-1], came_by
            self._spend(cost)
            for lever in levers:
                if (onward := at ^ 1 << lever) not in came_by and all(
                    at & over or ~at & normal
                    for over, normal in asked[-lever if onward < at else lever]
                ):
                    self._spend(_TRIAL)
                    came_by[onward] = lever
                    heappush(waiting, (onward.bit_count(), depth + 1, onward))
        return None, came_by
