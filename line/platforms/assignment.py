"""Gives every train a track with no conflict, or finds trains that cannot all have one.

It is a SAT problem: a variable for each working, a clause for each pair that clash, and for each
need a switch that asks for one of its workings.
"""

from collections.abc import Iterator, Sequence
from contextlib import closing
from typing import NamedTuple

from line.platforms.conflicts import clash, overlapping
from line.platforms.needs import Need
from line.platforms.workings import Working

EFFORT = 300_000
"""The solver's conflicts, in all. A count, so that the answer is the same on any machine."""
MOST_CLASHES = 10
Choices = Sequence[Sequence[Working]]


class Assignment(NamedTuple):
    workings: tuple[Working, ...] = ()
    """One for each need, if all fit."""
    clashes: tuple[tuple[Need, ...], ...] = ()
    """Sets that cannot all fit, although they could without any one of their trains."""
    complete: bool = True
    """False if the limit was reached: fewer bookings might be moved, or there is no answer."""

    @property
    def decided(self) -> bool:
        return bool(self.complete or self.workings or self.clashes)


class _OutOfEffort(Exception):
    pass


def assign(choices: Choices, effort: int = EFFORT) -> Assignment:
    """`choices` has the workings of each need, the best first. It moves the fewest bookings."""
    workings, clashes, complete, decided = list[Working](), list[tuple[Need, ...]](), True, True
    for group in _groups(choices):
        if len(clashes) == MOST_CLASHES:
            break
        with closing(_Problem(group, effort)) as problem:
            try:
                for each in problem.clashes(MOST_CLASHES - len(clashes)):
                    clashes.append(each)
                if not clashes:
                    workings += problem.best()
            except _OutOfEffort:
                decided = False
            effort, complete = problem.effort, complete and problem.complete
    if clashes or not decided:
        return Assignment((), tuple(sorted(clashes, key=lambda each: each[0].time)), complete)
    return Assignment(tuple(sorted(workings, key=lambda each: each.need.time)), (), complete)


def _groups(choices: Choices) -> Iterator[Choices]:
    """Parted wherever the station is empty."""
    group: list[Sequence[Working]] = []
    until = 0.0
    for own in sorted(choices, key=lambda own: min(each.start for each in own)):
        if group and min(each.start for each in own) >= until:
            yield group
            group = []
        group.append(own)
        until = max(until, *(each.end for each in own))
    if group:
        yield group


class _Problem:
    def __init__(self, choices: Choices, effort: int) -> None:
        from pysat.solvers import Minisat22  # only --assign pays for loading it

        self._choices, self._solver = choices, Minisat22()
        self.effort, self.complete = effort, True
        self._switches = list(range(1, len(choices) + 1))
        every = [each for own in choices for each in own]
        self._numbers = {each: n for n, each in enumerate(every, len(choices) + 1)}
        self._model: set[int] = set()
        for switch, own in zip(self._switches, choices, strict=True):
            self._solver.add_clause([-switch, *(self._numbers[each] for each in own)])
        for one, other in (pair for pair in overlapping(every) if clash(*pair)):
            self._solver.add_clause([-self._numbers[one], -self._numbers[other]])

    def close(self) -> None:
        self._solver.delete()

    def clashes(self, most: int) -> Iterator[tuple[Need, ...]]:
        """No two share a train."""
        left = self._switches
        for _ in range(most):
            if self._can(left):
                return
            needed = self._least(sorted(self._solver.get_core()))
            yield tuple(self._choices[switch - 1][0].need for switch in needed)
            left = [each for each in left if each not in needed]

    def best(self) -> list[Working]:
        """After `clashes` has found none."""
        for switch in self._switches:
            self._solver.add_clause([switch])
        try:
            self._move_fewest()
            for own in self._choices:
                first = next(each for each in own if self._allows(each))
                self._solver.add_clause([self._numbers[first]])
        except _OutOfEffort:
            pass
        return [next(w for w in own if self._numbers[w] in self._model) for own in self._choices]

    def _move_fewest(self) -> None:
        """Each set of bookings that cannot all be kept is allowed one more move (OLL)."""
        from pysat.card import ITotalizer

        top = len(self._switches) + len(self._numbers)
        kept = {self._numbers[own[0]] for own in self._choices if any(own[0].need.booked)}
        next_bound: dict[int, list[int]] = {}
        while not self._can(sorted(kept)):
            core = self._solver.get_core()
            kept -= set(core)
            bounds = [rest for each in core if (rest := next_bound.pop(each, None))]
            if core[1:]:
                with ITotalizer([-each for each in core], len(core), top) as moved:
                    self._solver.append_formula(moved.cnf.clauses)
                    top = moved.top_id
                    bounds.append([-each for each in moved.rhs[1:]])
            for first, *rest in bounds:
                kept.add(first)
                next_bound[first] = rest
        for each in sorted(kept):
            self._solver.add_clause([each])

    def _allows(self, working: Working) -> bool:
        return self._numbers[working] in self._model or self._can([self._numbers[working]])

    def _least(self, switches: list[int]) -> list[int]:
        for each in reversed(switches.copy()):
            fewer = [other for other in switches if other != each]
            if each in switches and not self._can(fewer):
                switches = sorted(self._solver.get_core())
        return switches

    def _can(self, literals: list[int]) -> bool:
        before, verdict = self._solver.accum_stats()["conflicts"], None
        if self.effort > 0:
            self._solver.conf_budget(self.effort)
            verdict = self._solver.solve_limited(literals)
            self.effort -= self._solver.accum_stats()["conflicts"] - before
        if verdict is None:
            self.complete = False
            raise _OutOfEffort
        if verdict:
            self._model = set(self._solver.get_model())
        return bool(verdict)
