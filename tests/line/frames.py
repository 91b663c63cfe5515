"""Lever frames for tests, and working one every way by the expressions that a cabin runs."""

from line.plan.locking_table import read_frame
from post.relay.expr import Contact, Expr, Parallel, Series
from post.station.locks import Locking

State = frozenset[str]
"""The levers that are reversed."""


def frame(*rows: str) -> Locking:
    return read_frame("\n".join(rows))


def can_move(locking: Locking, state: State, lever: str) -> bool:
    return _closed(locking.to_restore(lever) if lever in state else locking.to_pull(lever), state)


def moves_of(locking: Locking) -> set[tuple[State, str]]:
    """Each state that can be reached, with each lever that can move in it."""
    asked = {name: (locking.to_pull(name), locking.to_restore(name)) for name in locking.levers}
    moves, seen, waiting = set(), {State()}, [State()]
    for state in waiting:
        for lever in locking.levers:
            if _closed(asked[lever][lever in state], state):
                moves.add((state, lever))
                if (onward := state ^ {lever}) not in seen:
                    seen.add(onward)
                    waiting.append(onward)
    return moves


def _closed(expr: Expr, state: State) -> bool:
    if isinstance(expr, Contact):
        return (expr.name.removeprefix("L.") in state) == expr.front
    assert isinstance(expr, Series | Parallel)
    return (all if isinstance(expr, Series) else any)(_closed(each, state) for each in expr.parts)
