"""Paths through contacts, as clauses for a SAT solver."""

from collections.abc import Iterable, Mapping

from post.relay.expr import Contact, Expr, Group, Series

TRUE, FALSE = 1, -1
State = Mapping[str, int]
"""A literal for each element or mark that is not simply its own variable."""


class Formula:
    """Gates with the same inputs share one literal, so what a step leaves alone costs nothing."""

    def __init__(self) -> None:
        # Imported here, so that only a proof pays for loading it.
        from pysat.solvers import Solver

        self._solver = Solver(name="minisat22", bootstrap_with=[[TRUE]])
        self._last = TRUE
        self._variables: dict[str, int] = {}
        self._gates: dict[frozenset[int], int] = {}

    def close(self) -> None:
        self._solver.delete()

    def value(self, name: str, state: State) -> int:
        if found := state.get(name) or self._variables.get(name):
            return found
        self._last += 1
        self._variables[name] = self._last
        return self._last

    def closed(self, expr: Expr, state: State) -> int:
        if isinstance(expr, Contact):
            literal = self.value(expr.name, state)
            return literal if expr.front else -literal
        assert isinstance(expr, Group)
        parts = [self.closed(part, state) for part in expr.parts]
        return self.all_of(parts) if isinstance(expr, Series) else self.any_of(parts)

    def any_of(self, literals: Iterable[int]) -> int:
        return -self.all_of(-each for each in literals)

    def all_of(self, literals: Iterable[int]) -> int:
        inputs = frozenset(literals) - {TRUE}
        if FALSE in inputs or any(-each in inputs for each in inputs):
            return FALSE
        if len(inputs) < 2:
            return next(iter(inputs), TRUE)
        if inputs not in self._gates:
            self._last += 1
            gate = self._gates[inputs] = self._last
            for each in inputs:
                self._solver.add_clause([-gate, each])
            self._solver.add_clause([gate, *(-each for each in inputs)])
        return self._gates[inputs]

    def same(self, one: int, other: int) -> int:
        if one == other:
            return TRUE
        return self.all_of((self.any_of((one, -other)), self.any_of((-one, other))))

    def require(self, literal: int) -> None:
        self._solver.add_clause([literal])

    def example(self, *literals: int) -> set[int] | None:
        """The true literals of a state in which all these hold, if there is one."""
        return set(self._solver.get_model()) if self._solver.solve(literals) else None
