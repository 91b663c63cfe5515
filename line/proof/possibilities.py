"""A post as the rest of the line can know it: the set of states that it may now be in.

Whatever nobody else can notice (a lever, a timer, a code that is lost) is not searched in every
order. It only widens the set. What can be reached is the same, and the search is far smaller.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from line.proof.conduct import WATCHED
from line.proof.probe import (
    Burst,
    CurrentChange,
    Expire,
    Hear,
    Onset,
    Part,
    Probe,
    Sense,
    Stimulus,
    Work,
)
from post.apparatus.keys import parts

Bursts = tuple[Burst, ...]
Outcome = tuple[Bursts, int]


class Happening(NamedTuple):
    stimulus: Stimulus
    sent: Bursts
    kept: Bursts
    """What was sent and not lost."""
    heard: bool = True


class Possibilities:
    def __init__(self, part: Part) -> None:
        sound = possibilities(part._replace(fault=None)).probe if part.fault else None
        self.probe: Probe = Probe(part, sound)
        self._sets: list[frozenset[int]] = []
        self._numbers: dict[frozenset[int], int] = {}
        self._moves: dict[int, tuple[list[tuple[Happening, int]], list[Stimulus]]] = {}
        self._after: dict[tuple[int, Stimulus], list[Outcome]] = {}
        self._own: dict[int, list[tuple[Stimulus, Bursts, int]]] = {}
        self._ignored: dict[Burst, bool] = {}
        self.start = self._closed({self.probe.start})

    def members(self, number: int) -> frozenset[int]:
        return self._sets[number]

    @property
    def asked(self) -> list[Stimulus]:
        """Every stimulus from outside that the searches so far have put to it."""
        return list(dict.fromkeys(s for _, s in self._after if isinstance(s, Hear | Sense)))

    def ignores(self, burst: Burst) -> bool:
        """In no state met so far does this change anything."""
        if burst not in self._ignored:
            steps = ((state, self.probe.step(state, Hear(burst))) for state in self._moves)
            self._ignored[burst] = all(step == (state, ()) for state, step in steps)
        return self._ignored[burst]

    def after(self, number: int, stimulus: Stimulus) -> list[Outcome]:
        """For each thing that can get through to the wires, what the post may then be."""
        known = self._after.get((number, stimulus))
        if known is None:
            groups: defaultdict[Bursts, set[int]] = defaultdict(set)
            for state in self._sets[number]:
                for happening, then in self._ways(state, stimulus):
                    groups[happening.kept].add(then)
            known = [(kept, self._closed(states)) for kept, states in groups.items()]
            self._after[number, stimulus] = known
        return known

    def own(self, number: int) -> list[tuple[Stimulus, Bursts, int]]:
        """What the post can do by itself that matters to others."""
        known = self._own.get(number)
        if known is None:
            noticed = (each for s in sorted(self._sets[number]) for each in self._moves_of(s)[1])
            known = self._own[number] = [
                (stimulus, kept, then)
                for stimulus in dict.fromkeys(noticed)
                for kept, then in self.after(number, stimulus)
                if kept or _is_watched(stimulus)
            ]
        return known

    def explain(self, seen: Sequence[tuple[Stimulus, Bursts]]) -> list[list[Happening]]:
        """For each thing seen, the fewest hidden steps that lead to it, and the thing itself."""
        Node = tuple[int, int]
        start = (0, self.probe.start)
        came: dict[Node, tuple[Node, Happening] | None] = {start: None}
        queue = deque([start])
        while (node := queue.popleft())[0] < len(seen):
            place, state = node
            stimulus, kept = seen[place]
            ways = [(h, (place + 1, s)) for h, s in self._ways(state, stimulus) if h.kept == kept]
            for happening, then in (*ways, *((h, (place, s)) for h, s in self._moves_of(state)[0])):
                if then not in came:
                    came[then] = (node, happening)
                    queue.append(then)
        steps: list[list[Happening]] = [[] for _ in seen]
        while link := came[node]:
            node, happening = link
            steps[node[0]].insert(0, happening)
        return steps

    def _ways(self, state: int, stimulus: Stimulus) -> Iterator[tuple[Happening, int]]:
        idle = isinstance(stimulus, Expire | Onset) and stimulus not in self._moves_of(state)[1]
        steps = [] if idle else self.probe.phased(state, stimulus)
        for then, sent in dict.fromkeys(filter(None, (self.probe.step(state, s) for s in steps))):
            for count in range(len(sent), -1, -1):
                for kept in combinations(sent, count):
                    yield Happening(stimulus, sent, kept), then
        if isinstance(stimulus, Hear):
            yield Happening(stimulus, (), (), heard=False), state

    def _moves_of(self, state: int) -> tuple[list[tuple[Happening, int]], list[Stimulus]]:
        """The hidden steps from a state, and the stimuli that others could notice."""
        known = self._moves.get(state)
        if known is None:
            known = self._moves[state] = ([], [])
            for stimulus in self.probe.own(state):
                if step := self.probe.step(state, stimulus):
                    if not _is_watched(stimulus):
                        known[0].append((Happening(stimulus, step[1], ()), step[0]))
                    if step[1] or _is_watched(stimulus):
                        known[1].append(stimulus)
        return known

    def _closed(self, states: set[int]) -> int:
        waiting = list(states)
        while waiting:
            for _, then in self._moves_of(waiting.pop())[0]:
                if then not in states:
                    states.add(then)
                    waiting.append(then)
        closed = frozenset(states)
        if closed not in self._numbers:
            self._numbers[closed] = len(self._sets)
            self._sets.append(closed)
        return self._numbers[closed]


def _is_watched(stimulus: Stimulus) -> bool:
    """A rule of conduct or of timing bears on it."""
    if isinstance(stimulus, Work):
        return parts(stimulus.control).word in WATCHED
    if isinstance(stimulus, CurrentChange):
        return stimulus.needs_clear_rails
    return isinstance(stimulus, Expire) and stimulus.guard


_sound = lru_cache(maxsize=32)(Possibilities)


def possibilities(part: Part) -> Possibilities:
    return Possibilities(part) if part.fault else _sound(part)
