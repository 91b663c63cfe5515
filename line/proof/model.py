"""A stretch as a whole: its posts, what is in flight on its wires, and its trains."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from line.proof.possibilities import Bursts, possibilities
from line.proof.probe import Burst, CurrentChange, Expire, Hear, Stimulus, Work
from line.proof.railway import Occupation, Railway, Senses, TrainMove
from line.proof.stretch import Stretch
from line.world.wires import WireFault, distort
from post.apparatus.keys import parts
from post.commands import Fail
from post.spec import opposite
from post.telegraph.signals import Pulse, Signal

Flight = tuple[tuple[int, Burst], ...]
"""Each code with the post that sent it, by wire and then oldest first."""


class Bounds(NamedTuple):
    trains: int = 3
    in_flight: int = 2
    nodes: int = 5_000_000
    without: frozenset[str] = frozenset()


class Failure(NamedTuple):
    """One fault, which may come at any moment: in a post, or on the wire after it."""

    post: str
    what: Fail | WireFault | Signal


class State(NamedTuple):
    posts: tuple[int, ...]
    flight: Flight
    occupation: Occupation


class Touch(NamedTuple):
    post: int
    stimulus: Stimulus
    kept: Bursts


class Move(NamedTuple):
    kind: str
    """own, delivery, train or failure."""
    touches: tuple[Touch, ...] = ()
    train: TrainMove | None = None
    sender: int = 0
    burst: Burst | None = None


Moves = Iterator[tuple[Move, State]]


class Model:
    def __init__(self, stretch: Stretch, bounds: Bounds, failure: Failure | None = None) -> None:
        self.stretch, self.bounds = stretch, bounds
        self._railway = Railway(stretch, bounds.without)
        kept = "seals-kept" not in bounds.without
        parts = [
            stretch.part(place)._replace(seals_kept=kept) for place in range(len(stretch.posts))
        ]
        self._train_moves: dict[Occupation, list[tuple[TrainMove, Senses, Occupation]]] = {}
        self._gap = -1
        self._wire: WireFault | Signal | None = None
        if failure and isinstance(failure.what, Fail):
            place = stretch.names.index(failure.post)
            parts[place] = parts[place]._replace(fault=failure.what)
        elif failure and not isinstance(failure.what, Fail):
            first = stretch.plan.index(failure.post)
            self._gap, self._wire = sum(post <= first for post in stretch.posts) - 1, failure.what
        self.posts = [possibilities(part) for part in parts]
        self.start = State(tuple(post.start for post in self.posts), (), Occupation(bounds.trains))

    @property
    def families(self) -> list[tuple[tuple[int, ...], Callable[[State], Moves]]]:
        """All the moves, in groups, each with the only posts that it reads or changes."""
        plan, places = self.stretch.plan, tuple(range(len(self.posts)))
        specs = [plan.specs[post] for post in self.stretch.posts]
        found: list[tuple[tuple[int, ...], Callable[[State], Moves]]] = []
        for place in places:
            found.append(((place,), partial(self._alone, place)))
        for pair in pairwise(places):
            if not plan.single or any(specs[place].short_section for place in pair):
                found.append((pair, partial(self._together, pair)))
        return found if self._wire is None else [*found, (places, self._failing)]

    def moves(self, state: State) -> Moves:
        for _, family in self.families:
            yield from family(state)

    def _alone(self, place: int, state: State) -> Moves:
        for stimulus, kept, then in self.posts[place].own(state.posts[place]):
            verb, d = _verb(stimulus)
            too_soon = isinstance(stimulus, Expire) and stimulus.guard and state.flight
            if too_soon or self._is_idle(d):
                continue
            if self._railway.allows(state.occupation, place, verb, d):
                occupation = self._railway.worked(state.occupation, place, verb)
                if after := self._then(state._replace(occupation=occupation), place, kept, then):
                    yield Move("own", (Touch(place, stimulus, kept),)), after
        for sender, burst, rest in _first_on_each_wire(state):
            if self._hearer(state.occupation, sender, burst.side) == place:
                move = Move("delivery", sender=sender, burst=burst)
                yield from self._touch(rest, move, [(place, self._heard(state, sender, burst))])
        yield from self._trains({place}, state)

    def _together(self, pair: tuple[int, int], state: State) -> Moves:
        yield from self._trains(set(pair), state)
        for place, hearer, side in ((*pair, 1), (*pair[::-1], 2)):
            for stimulus, kept, then in self.posts[place].own(state.posts[place]):
                # A code for the idle track can be sent at any time, so it need not be delayed.
                if self._is_idle(_verb(stimulus)[1]) and [b.side for b in kept] == [side]:
                    move = Move("own", (Touch(place, stimulus, kept),), None, place, kept[0])
                    sent = state._replace(posts=_put(state.posts, place, then))
                    yield from self._touch(sent, move, [(hearer, self._heard(state, place, *kept))])

    def _trains(self, places: set[int], state: State) -> Moves:
        if state.occupation not in self._train_moves:
            self._train_moves[state.occupation] = list(self._railway.moves(state.occupation))
        for train, senses, occupation in self._train_moves[state.occupation]:
            if {place for place, _ in senses} == places:
                yield from self._touch(
                    state._replace(occupation=occupation), Move("train", (), train), senses
                )

    def _failing(self, state: State) -> Moves:
        if self._wire is None or state.occupation.failed:
            return
        touches = []
        if not isinstance(self._wire, WireFault):
            for sender, side in ((self._gap + 1, 2), (self._gap, 1)):
                stray = Hear(Burst(opposite(side), ((0, self._wire),)))
                touches.append((self._hearer(state.occupation, sender, side), stray))
        failed = state._replace(occupation=state.occupation._replace(failed=True))
        yield from self._touch(failed, Move("failure"), touches)
        if isinstance(self._wire, Pulse):
            # In one window with a code, a stray pulse can spell another. With the code's first
            # pulse it joins every set of registers that it could join at any other moment.
            for sender, burst, rest in _first_on_each_wire(failed):
                hearer = self._hearer(state.occupation, sender, burst.side)
                if min(sender, hearer) <= self._gap < max(sender, hearer):
                    mixed = Hear(Burst(opposite(burst.side), ((0, self._wire), *burst.signals)))
                    move = Move("failure", sender=sender, burst=burst)
                    yield from self._touch(rest, move, [(hearer, mixed)])

    def _is_idle(self, d: int) -> bool:
        return bool(d) and d not in self.stretch.directions

    def _touch(self, state: State, move: Move, touches: Sequence[tuple[int, Stimulus]]) -> Moves:
        if not touches:
            yield move, state
            return
        place, stimulus = touches[0]
        for kept, then in self.posts[place].after(state.posts[place], stimulus):
            if after := self._then(state, place, kept, then):
                touched = move._replace(touches=(*move.touches, Touch(place, stimulus, kept)))
                yield from self._touch(after, touched, touches[1:])

    def _then(self, state: State, place: int, kept: Bursts, then: int) -> State | None:
        flight = state.flight
        if kept:
            if len(flight) + len(kept) > self.bounds.in_flight:
                return None
            sent = (*flight, *((place, burst) for burst in kept))
            flight = tuple(sorted(sent, key=lambda each: (each[0], each[1].side)))
        return State(_put(state.posts, place, then), flight, state.occupation)

    def _hearer(self, occupation: Occupation, sender: int, side: int) -> int:
        step = 1 if side == 1 else -1
        hearer = sender + step
        while self.stretch.plan.single and hearer in occupation.out:
            hearer += step
        return hearer

    def _heard(self, state: State, sender: int, burst: Burst) -> Hear:
        signals, steady, fault = burst.signals, burst.steady, self._wire
        first, last = sorted((sender, self._hearer(state.occupation, sender, burst.side)))
        if state.occupation.failed and isinstance(fault, WireFault) and first <= self._gap < last:
            signals = tuple((at, left) for at, each in signals if (left := distort(each, fault)))
            steady = tuple(left for each in steady if (left := distort(each, fault)))
        return Hear(Burst(opposite(burst.side), signals, steady))


def _first_on_each_wire(state: State) -> Iterator[tuple[int, Burst, State]]:
    """Each code that could arrive next, its sender, and the state with it off the wire."""
    flight = state.flight
    for at, (sender, burst) in enumerate(flight):
        if not at or (flight[at - 1][0], flight[at - 1][1].side) != (sender, burst.side):
            yield sender, burst, state._replace(flight=flight[:at] + flight[at + 1 :])


def _verb(stimulus: Stimulus) -> tuple[str, int]:
    if isinstance(stimulus, CurrentChange):
        return "rails", parts(stimulus.condition).direction
    return parts(stimulus.control) if isinstance(stimulus, Work) else ("", 0)


def _put(posts: tuple[int, ...], place: int, number: int) -> tuple[int, ...]:
    return (*posts[:place], number, *posts[place + 1 :])
