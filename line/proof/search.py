"""The search of every ordering.

A node is one integer, with a field for the wires, one for the trains, and one for each post's set
of possible states. Moves are worked out once for each value of the fields that they read. A node
whose sets all lie within those of an earlier one can reach nothing new, and is passed over.
So the widest nodes go first. If they lead to a hazard, a breadth-first search finds a shortest one.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable
from functools import reduce
from heapq import heappop, heappush
from operator import or_
from typing import Generic, NamedTuple, TypeVar

from line.proof.model import Flight, Model, Move, Moves, State
from line.proof.railway import Occupation

T = TypeVar("T", bound=Hashable)
_BITS = 18
_FIELD = (1 << _BITS) - 1
_SURROUNDINGS = (1 << 2 * _BITS) - 1
_BETWEEN_REPORTS = 2000


class Finding(NamedTuple):
    nodes: int
    states: int
    """Distinct positions of every relay, signal and train that the nodes hold."""
    complete: bool
    """Every state was reached, and none holds a hazard."""
    path: tuple[Move, ...] = ()
    steps: int = 0
    """Moves from one node to another that were really made."""


class _TooMany(Exception):
    pass


class _Numbering(Generic[T]):
    def __init__(self) -> None:
        self.values: list[T] = []
        self._numbers: dict[T, int] = {}

    def __call__(self, value: T) -> int:
        number = self._numbers.setdefault(value, len(self.values))
        if number == len(self.values):
            self.values.append(value)
        return number


class _Differences(dict[int, tuple[int, ...]]):
    def __init__(self, search: "Search", moves: Callable[[State], Moves]) -> None:
        self._search, self._moves = search, moves

    def __missing__(self, part: int) -> tuple[int, ...]:
        search = self._search
        found = {search.pack(then, move) - part for move, then in self._moves(search.unpack(part))}
        known = self[part] = tuple(sorted(found - {0}))
        return known


class Search:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._flights: _Numbering[Flight] = _Numbering()
        self._occupations: _Numbering[Occupation] = _Numbering()
        self._circuits: _Numbering[tuple[int, int]] = _Numbering()
        self._masks: dict[tuple[int, int], int] = {}
        self._widest: defaultdict[int, list[int]] = defaultdict(list)
        """For each value of the wires and trains: the nodes that no other holds, as masks."""
        self._steps = 0
        self._hazard = 1 << _BITS * (len(model.posts) + 2)
        self._families = [
            (
                sum(_FIELD << _BITS * field for field in (0, 1, *(2 + p for p in posts))),
                _Differences(self, moves),
            )
            for posts, moves in model.families
        ]

    def pack(self, state: State, move: Move | None = None) -> int:
        fields = (self._flights(state.flight), self._occupations(state.occupation), *state.posts)
        if max(fields) > _FIELD:
            raise _TooMany
        packed = sum(field << _BITS * place for place, field in enumerate(fields))
        return packed | self._hazard if move and move.train and move.train.hazard else packed

    def unpack(self, packed: int) -> State:
        flight, occupation, *posts = (
            packed >> _BITS * place & _FIELD for place in range(len(self._model.posts) + 2)
        )
        return State(
            tuple(posts), self._flights.values[flight], self._occupations.values[occupation]
        )

    def run(
        self, report: Callable[[int], None] = lambda nodes: None, *, count: bool = True
    ) -> Finding:
        start = self.pack(self._model.start)
        came = {start: start}
        try:
            last = self._explore(came, report, widest_first=True)
            if last is not None:
                came = {start: start}
                last = self._explore(came, report, widest_first=False)
        except _TooMany:
            return Finding(len(came), self._count() if count else 0, False, steps=self._steps)
        states = self._count() if count else 0
        if last is None:
            return Finding(len(came), states, True, steps=self._steps)
        path: list[Move] = []
        while last != start:
            ways = self._model.moves(self.unpack(came[last]))
            path.append(next(move for move, then in ways if self.pack(then, move) == last))
            last = came[last]
        return Finding(len(came), states, False, tuple(reversed(path)), self._steps)

    def _explore(
        self, came: dict[int, int], report: Callable[[int], None], widest_first: bool
    ) -> int | None:
        """The first node with a hazard, if there is one."""
        (start,), hazard, most = came, self._hazard, self._model.bounds.nodes
        self._widest.clear()
        queue, done = [(0, start, self._if_wider(start))], 0
        while queue:
            _, node, mask = heappop(queue)
            if widest_first and mask not in self._widest[node & _SURROUNDINGS]:
                continue
            for fields, differences in self._families:
                self._steps += len(steps := differences[node & fields])
                for difference in steps:
                    if (then := node + difference) not in came:
                        came[then] = node
                        if then >= hazard:
                            return then
                        if mask := self._if_wider(then):
                            turn = -mask.bit_count() if widest_first else len(came)
                            heappush(queue, (turn, then, mask))
            if len(came) > most:
                raise _TooMany
            if not (done := done + 1) % _BETWEEN_REPORTS:
                report(len(came))
        return None

    def _if_wider(self, node: int) -> int:
        """Its states as a mask; or 0, if a node already met holds them all."""
        mask, known = 0, self._widest[node & _SURROUNDINGS]
        for place in range(len(self._model.posts)):
            mask |= self._mask(place, node >> _BITS * (2 + place) & _FIELD)
        for other in known:
            if mask | other == other:
                return 0
        known[:] = [other for other in known if mask | other != mask]
        known.append(mask)
        return mask

    def _mask(self, place: int, number: int) -> int:
        if (place, number) not in self._masks:
            members = self._model.posts[place].members(number)
            self._masks[place, number] = sum(1 << self._circuits((place, s)) for s in members)
        return self._masks[place, number]

    def _count(self) -> int:
        """Nodes overlap, so each post's states are sorted by which nodes hold them."""
        owned = [0] * len(self._model.posts)
        for bit, (place, _) in enumerate(self._circuits.values):
            owned[place] |= 1 << bit

        def union(masks: list[int], place: int) -> int:
            if place == len(owned) - 1:
                return (reduce(or_, masks) & owned[place]).bit_count()
            classes: list[tuple[int, list[int]]] = [(owned[place], [])]
            for mask in masks:
                inside = [
                    (part & mask, [*holders, mask]) for part, holders in classes if part & mask
                ]
                classes = inside + [(p & ~mask, holders) for p, holders in classes if p & ~mask]
            return sum(p.bit_count() * union(held, place + 1) for p, held in classes if held)

        return sum(union(masks, 0) for masks in self._widest.values() if masks)
