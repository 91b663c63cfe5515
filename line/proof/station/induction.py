"""Proves by induction that no danger is ever reached, however long the station is worked.

It begins with every claim that is true at rest, and drops any that one action can break while all
of them held before. What is left when nothing more drops holds in every state that can be reached,
and a danger is ruled out if it contradicts that.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import closing
from typing import TypeVar

from line.proof.station.formula import FALSE, Formula, State
from line.proof.station.model import Action, Model
from line.proof.station.results import Danger
from post.relay.circuit import CircuitError
from post.relay.expr import Expr

_MOST_ROUNDS = 32
_ACTIONS_TO_A_SOLVER = 100
"""The gates of earlier actions slow every later question, so it is begun afresh."""
Key = TypeVar("Key")


class Induction:
    def __init__(self, model: Model) -> None:
        self._model, self.questions = model, 0
        elements = model.board.elements
        self._coils = {name: each.coil for name, each in elements.items() if each.coil is not None}
        self._slow = {name for name, each in elements.items() if each.pickup}
        self._readers = _by_contact(self._coils.items())
        self._faults = defaultdict(list)
        for fault in model.faults:
            self._faults[fault.element].append(fault)
            self._readers[fault.mark.name].append(fault.element)
        self._claims = dict(enumerate(model.hopes()))
        self._about = _by_contact(self._claims.items())

    def doubts(self) -> Iterator[Danger]:
        """Each danger that cannot be ruled out, the first to fall first."""
        fallen, dangers = self._untrue_at_rest(), dict(self._model.dangers)
        while True:
            for number in fallen:
                del self._claims[number]
            with closing(Formula()) as formula:
                self._assume(formula)
                for danger, state in list(dangers.items()):
                    self.questions += 1
                    if formula.example(formula.closed(state, {})) is not None:
                        del dangers[danger]
                        yield danger
            fallen = self._broken()
            if not fallen:
                return

    def _untrue_at_rest(self) -> list[int]:
        board = self._model.board
        bits = board.settle(board.rest).bits
        rest = {n: FALSE if not bits & board.bit.get(n, 0) else -FALSE for n in self._about}
        with closing(Formula()) as formula:
            return [n for n, claim in self._claims.items() if formula.closed(claim, rest) == FALSE]

    def _assume(self, formula: Formula) -> None:
        for claim in self._claims.values():
            formula.require(formula.closed(claim, {}))
        for name in {**self._coils, **self._faults}:
            formula.require(self._is_settled(formula, name, {}))

    def _broken(self) -> list[int]:
        actions, fallen = list(self._model.actions.values()), dict[int, None]()
        for first in range(0, len(actions), _ACTIONS_TO_A_SOLVER):
            with closing(Formula()) as formula:
                self._assume(formula)
                for action in actions[first : first + _ACTIONS_TO_A_SOLVER]:
                    fallen |= dict.fromkeys(self._broken_by(formula, action, fallen))
        return list(fallen)

    def _broken_by(self, formula: Formula, action: Action, known: Container[int]) -> Iterator[int]:
        guard, after = formula.closed(action.guard, {}), self._after(formula, action)
        touched = dict.fromkeys(n for name in after for n in self._about[name])
        claims = {
            number: formula.closed(self._claims[number], after)
            for number in touched
            if number in self._claims and number not in known
        }
        moved = dict.fromkeys(each for name in after for each in self._readers[name])
        settled = formula.all_of(self._is_settled(formula, name, after) for name in moved)
        while True:
            self.questions += 1
            true = formula.example(guard, -formula.all_of((settled, *claims.values())))
            if true is None:
                return
            if -settled in true:
                raise CircuitError(f"the frame does not settle after {action.step}")
            for number in [n for n, literal in claims.items() if -literal in true]:
                del claims[number]
                yield number

    def _next(self, formula: Formula, name: str, state: State) -> int:
        """Where an element goes in one round of settling. A slow one rises only by an action."""
        now = value = formula.value(name, state)
        if name in self._coils:
            value = formula.closed(self._coils[name], state)
        if name in self._slow:
            value = formula.all_of((now, value))
        return self._forced(formula, name, value, state)

    def _forced(self, formula: Formula, name: str, value: int, state: State) -> int:
        for fault in self._faults.get(name, ()):
            struck = formula.value(fault.mark.name, state)
            value = (
                formula.any_of((value, struck))
                if fault.held_up
                else formula.all_of((value, -struck))
            )
        return value

    def _is_settled(self, formula: Formula, name: str, state: State) -> int:
        return formula.same(formula.value(name, state), self._next(formula, name, state))

    def _after(self, formula: Formula, action: Action) -> State:
        """As the board settles: in rounds, each of which moves all that is to move."""
        state: dict[str, int] = {}
        for sets in action.sets:
            moved = {
                name: self._forced(formula, name, formula.closed(to, state), state)
                for name, to in sets.items()
            }
            for _ in range(_MOST_ROUNDS):
                moved = {n: to for n, to in moved.items() if to != formula.value(n, state)}
                state |= moved
                fed = (each for name in moved for each in self._readers[name] if each != name)
                moved = {name: self._next(formula, name, state) for name in dict.fromkeys(fed)}
        return state


def _by_contact(paths: Iterable[tuple[Key, Expr]]) -> defaultdict[str, list[Key]]:
    found: defaultdict[str, list[Key]] = defaultdict(list)
    for key, path in paths:
        for name in dict.fromkeys(contact.name for contact in path.contacts()):
            found[name].append(key)
    return found
