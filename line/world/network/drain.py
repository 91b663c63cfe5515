"""Whether trains that stand in given places could all still reach their ends (ours).

A *place* is where a train may have to wait: at a station's signal, or in the queue of a line that
leads to a cabin. It holds rails and queues, each a bit. The search lets one train move at a time,
into what is wholly free. So a state that it passes is safe, and has a move to another such.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

from line.plan.itinerary import Itinerary, ways_at, with_errand
from line.plan.model import Plan
from line.plan.track import room_in
from post.spec import opposite
from post.station.layout import Rail
from post.station.masts import Mast
from post.station.routes import Route
from post.station.ways import Step, starting_rails

_MOST_STATES = 3000
_MOST_REMEMBERED = 20_000
LAST_IN = -1e9
"""The rank of a train that has only now been let into a line."""
_FIRST_OUT = 1e9
_CLEAR_M = 0.1

Trail = tuple[tuple[int, float], ...]
"""What lies behind a signal: bits, each held by a train there that is over so many metres long."""


@dataclass(eq=False, slots=True)
class Place:
    rest: Itinerary
    """Its way, from the line or station that it is at."""
    length: float
    signal: str
    """At a station. On a single line, "middle" while it has a loop still to come."""
    trail: Trail
    holds: int
    queue: int = 0
    """The bit of the line that it is on, or that its tail is."""
    moves: "list[Move] | None" = None


class Move(NamedTuple):
    needs: int
    joins: int
    """The queue that it enters. The search wants that empty, though real trains may follow."""
    to: Place | None
    """None is out of every other train's way for good."""


class Waiting(NamedTuple):
    place: Place
    rank: float
    """Of two in one queue, the higher is ahead."""


class Drain:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._lines = {line.name: line for line in plan.lines}
        self._stations = {cabin.plan.name: cabin.station for cabin in plan.joins.cabins.values()}
        self._shifts: dict[str, int] = {}
        shift = 4 * len(plan.lines)
        self._queues = (1 << shift) - 1
        for name, station in self._stations.items():
            self._shifts[name] = shift
            shift += max(rail.bit for rail in station.layout.rails).bit_length()
        self._places: dict[tuple[Itinerary, float, str, Trail], Place] = {}
        self._known: dict[tuple[tuple[Place, int], ...], bool] = {}
        self._budget = 0
        self.gate = lru_cache(_MOST_REMEMBERED)(self._gate)
        self.by_step = lru_cache(_MOST_REMEMBERED)(self._by_step)
        self.bent_on = lru_cache(_MOST_REMEMBERED)(_bent_on)

    def _gate(self, line: str, d: int, length: float) -> int | None:
        """On a single line, the last station where such a train can always be crossed."""
        plan = self._lines[line]
        loops = [
            post
            for post, spec in enumerate(plan.specs)
            if spec.has_loop and not spec.temporary and length <= room_in(plan, post)
        ]
        return loops[-1 if d == 1 else 0] if loops else None

    def on_line(self, rest: Itinerary, length: float, middle: bool) -> Place | None:
        """None where it is in nobody's way: no cabin lies ahead, or its loops will have room."""
        line, d = self._lines[rest[0].on], rest[0].direction
        if len(rest) == 1 or (middle and not self._can_fill(line.name)):
            return None
        bit = self._queue(line.name, d, middle)
        return self._place(rest, length, "middle" * middle, (), bit, bit)

    def _can_fill(self, name: str) -> bool:
        """Its loops have few roads, and trains in them may have to wait for either end."""
        posts = self._lines[name].posts
        return posts[0].in_cabin and posts[-1].in_cabin and any(post.roads for post in posts)

    def at_signal(self, rest: Itinerary, length: float, signal: str, trail: Trail) -> Place:
        kept = tuple(each for each in trail if each[1] < length + _CLEAR_M)
        holds = reduce(or_, (bits for bits, _ in kept), 0)
        return self._place(rest, length, signal, kept, holds, holds & self._queues)

    def trail_of(self, station: str, rails: Sequence[Rail], way: int) -> Trail:
        """`rails` run up to the signal."""
        trail, behind = [], 0.0
        for rail in reversed(rails):
            spot = rail.end(way).bit if behind else 0
            trail.append(((rail.bit | spot) << self._shifts[station], behind))
            behind += rail.length
        return tuple(trail)

    def locked(self, station: str, route: Route, behind: float) -> Trail:
        """A route holds all its rails until the tail is past its treadle, so far back."""
        return ((route.mask << self._shifts[station], behind),)

    def from_line(self, line: str, d: int, behind: float = 0.0) -> Trail:
        """What lies behind a home signal, which stands so far back."""
        return ((self._queue(line, d, False), behind),)

    def starting(self, rest: Itinerary, length: float, mast: Mast) -> Move:
        trail = self.trail_of(rest[0].on, starting_rails(mast, length)[::-1], mast.way)
        place = self.at_signal(rest, length, mast.name, trail)
        return Move(place.holds, 0, place)

    def running_round(self, rest: Itinerary) -> Place:
        """An engine holds its whole way at once, and so can always finish."""
        routes = self._stations[rest[0].on].routes
        mask = reduce(or_, (routes[name].mask for name in rest[0].errand.path))
        place = self._place(rest, 0.0, "", (), mask << self._shifts[rest[0].on], 0)
        place.moves = [Move(0, 0, None)]
        return place

    def onto_line(self, rest: Itinerary, length: float, past_gate: bool = False) -> Move:
        line, d = rest[0].on, rest[0].direction
        middle = not past_gate and self.gate(line, d, length) is not None
        to = self.on_line(rest, length, middle)
        if middle and self._can_fill(line):  # one that ends in a loop needs a road there too
            return Move(0, self._queue(line, d, True), to)
        return Move(0, to.queue if to else 0, to)

    def _by_step(self, rest: Itinerary, length: float, trail: Trail, step: Step) -> Move:
        route, name = step.route, rest[0].on
        needs = route.mask << self._shifts[name]
        rest = with_errand(rest, 0, rest[0].errand.rest) if step.arrives else rest
        if route.line:
            line, d = rest[1].on, rest[1].direction
            opposing = self._queue(line, opposite(d), False) if self._lines[line].single else 0
            return self.onto_line(rest[1:], length)._replace(needs=needs | opposing)
        if not step.then:
            return Move(needs, 0, None)
        if step.turns:
            node = self._stations[name].masts[step.then].node
            first = next(n for n, r in enumerate(route.rails) if r.end(-route.way) is node)
            behind = tuple(
                (bits, 0.0) for bits, _ in self.trail_of(name, route.rails[first:], route.way)
            )
        else:
            behind = (
                *self.trail_of(name, route.rails, route.way),
                *self.locked(name, route, route.length - route.freed_at),
                *((bits, metres + route.length) for bits, metres in trail),
            )
        return Move(needs, 0, self.at_signal(rest, length, step.then, behind))

    def is_safe(self, trains: Sequence[Waiting]) -> bool:
        if len(self._known) > _MOST_REMEMBERED:
            self._known.clear()
        self._budget = _MOST_STATES
        ranked = sorted(
            trains,
            key=lambda each: each.rank if each.place.rest[0].direction else _FIRST_OUT,
        )
        state = tuple((each.place, rank) for rank, each in enumerate(ranked))
        if state not in self._known:
            self._known[state] = self._drains([place for place, _ in state], set())
        return self._known[state]

    def _drains(self, trains: list[Place], tried: set[tuple[int, ...]]) -> bool:
        """Of two in one queue, the later in the list is ahead."""
        while (
            gone := next(
                (n for n in reversed(range(len(trains))) if self._can_finish(trains, n)), None
            )
        ) is not None:
            trains = [*trains[:gone], *trains[gone + 1 :]]
        state = tuple(sorted(map(id, trains)))
        if not trains or state in tried or self._budget <= 0:
            return not trains
        tried.add(state)
        self._budget -= 1
        for n, place in enumerate(trains):
            others = _held(trains, n)
            if others is None:
                continue
            free = (m.to for m in self._moves(place) if m.to and not (m.needs | m.joins) & others)
            if any(self._drains([*trains[:n], *trains[n + 1 :], to], tried) for to in free):
                return True
        return False

    def _can_finish(self, trains: list[Place], n: int) -> bool:
        others = _held(trains, n)
        places, seen = [trains[n]], set()
        while places and others is not None:
            for needs, joins, to in self._moves(places.pop()):
                if not (needs | joins) & others and to not in seen:
                    if to is None:
                        return True
                    seen.add(to)
                    places.append(to)
        return False

    def _moves(self, place: Place) -> list[Move]:
        if place.moves is None:
            place.moves = list(self._moves_from(place))
        return place.moves

    def _moves_from(self, place: Place) -> Iterator[Move]:
        rest, length, signal, trail = place.rest, place.length, place.signal, place.trail
        if signal == "middle" and rest[0].direction:
            yield self.onto_line(rest, length, past_gate=True)
            return
        if rest[0].direction:
            trail = self.from_line(rest[0].on, rest[0].direction)
            signal, rest = self._stations[rest[1].on].homes[rest[0].on].name, rest[1:]
        for step in ways_at(self._stations[rest[0].on], rest, 0, length).direct(signal):
            yield self.by_step(rest, length, trail, step)

    def _queue(self, line: str, d: int, middle: bool) -> int:
        return 1 << 4 * self._plan.joins.lines[line] + 2 * middle + d - 1

    def _place(
        self, rest: Itinerary, length: float, signal: str, trail: Trail, holds: int, queue: int
    ) -> Place:
        key = (rest, length, signal, trail)
        if key not in self._places:
            if len(self._places) > _MOST_REMEMBERED:
                self._places.clear()
            self._places[key] = Place(rest, length, signal, trail, holds, queue)
        return self._places[key]


def _bent_on(place: Place, move: Move) -> Place:
    """The same place, for a train that will make no other move from it."""
    return replace(place, moves=[move])


def _held(trains: list[Place], n: int) -> int | None:
    """What the others hold. None if one of them is ahead of this train in its queue."""
    own = trains[n]
    if own.rest[0].direction and any(each.queue == own.queue for each in trains[n + 1 :]):
        return None
    held = 0
    for other, each in enumerate(trains):
        held |= each.holds if other != n else 0
    return held
