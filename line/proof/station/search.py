"""Looks for a way to a danger that induction could not rule out, on the real board."""

from collections import deque
from collections.abc import Iterator
from functools import cached_property

from line.proof.station.faults import Fault
from line.proof.station.model import Model
from line.proof.station.results import Danger, Step, Verb
from post.relay.expr import ALWAYS, Contact, Expr, Group, Series
from post.station.electric import WHITE
from post.station.locking import IN_THE_TRACK, bolt_of
from post.station.locks import lever
from post.station.names import named
from post.station.routes import Route

_MOST_STATES, _DEEPEST = 3000, 8
Way = tuple[int, tuple[Step, ...]]
"""A state, and the steps to it."""
_Lever = tuple[int, str]
"""Its cabin, and its name."""


class Search:
    """Works only what the danger names, and whichever other levers must make way for that."""

    def __init__(self, model: Model) -> None:
        self._model, self._board, self._station = model, model.board, model.station
        self._bit = dict(model.board.bit)
        self._frames = frames = model.frames
        self._levers = {
            frames.of(each.cabin, lever(name)).name: (each.cabin, name)
            for each in frames.cabins
            for name in each.levers
        }
        # A drill cannot pull an electric signal handle by itself while its coupling window is red.
        self._couplings = {
            Step("pull", name, each.cabin): frames.shows(each.cabin, named("coupling", name), WHITE)
            for each in frames.cabins
            for name in (each.own_masts if each.plan.frame == "electric" else ())
        }

    @cached_property
    def _start(self) -> int:
        blocks = sum(self._bit[each.name] for each in self._model.blocks())
        return self._board.settle(self._board.rest | blocks).bits

    def way_to(self, danger: Danger, fault: Fault | None = None) -> tuple[Step, ...] | None:
        reached = self._model.dangers[danger]
        queue: deque[Way] = deque([(self._start, ())])
        seen = {self._start}
        while queue and len(seen) < _MOST_STATES:
            way = queue.popleft()
            if self._closed(reached, way[0]):
                return self._shortened(way[1], reached, fault)
            for after in self._onward(way, danger, fault):
                if after[0] not in seen:
                    seen.add(after[0])
                    queue.append(after)
        return None

    def _onward(self, way: Way, danger: Danger, fault: Fault | None) -> Iterator[Way]:
        routes = [self._station.routes[name] for name in danger.routes]
        if danger.kind == "setting-back":
            routes += (r for r in self._station.masts[routes[0].onward].routes if r.garage)
        # There, a signal is left with no route only once a train has freed one.
        frees = danger.kind == "no-route" and bool(self._couplings)
        routes += self._station.masts[danger.signal].routes[:1] if frees else []
        verbs: tuple[Verb, ...] = ("enter", "reach", "clear") if frees else ("enter",)
        # A signal opens for a second train only once the first is off its treadle.
        verbs += ("pass",) if routes[1:] and routes[0].signal == routes[1].signal else ()
        found = [
            self._move(way, which, not self._is_reversed(way, which), fault)
            for which in self._named(danger, routes, fault)
        ]
        for route in routes:
            own, *givers = self._frames.holders(route)
            found += (self._do(way, Step(verb, route.name), fault) for verb in verbs)
            found += (self._do(way, Step("unseal", route.name, n), fault) for n in (own, *givers))
            found.append(self._laid(way, route, [own], fault))
            if givers:
                found.append(self._laid(way, route, givers, fault))
        if fault:
            found.append(self._do(way, fault.step, fault))
        for each in filter(None, found):
            yield self._waited(each, fault)
            if danger.link:
                yield each

    def _named(self, danger: Danger, routes: list[Route], fault: Fault | None) -> Iterator[_Lever]:
        """The levers that are tried both ways. Slots are given together, so few are among them."""
        mast = self._station.masts.get(danger.signal)
        names = [danger.link, bolt_of(danger.link), danger.signal]
        names += [mast.distant] if mast and danger.kind == "distant" else []
        names += (name for route in routes for name in (route.name, route.signal))
        for station in self._frames.cabins:
            # Making way takes the first of a lock's choices, so the others are tried from here.
            choices = (
                needs for name in names for needs in station.needs.get(name, ()) if needs[1:]
            )
            others = (need.lever for needs in choices for need in needs)
            more = [each for each in others if not self._is_route_of(each, routes, danger.signal)]
            doubted = station.cabin == (fault.cabin if fault else danger.giver)
            for name in (each for each in dict.fromkeys(names + more) if each in station.levers):
                if doubted or station.levers[name].job != "slot":
                    yield station.cabin, name

    def _laid(self, way: Way, route: Route, cabins: list[int], fault: Fault | None) -> Way | None:
        """These cabins put their points and gates right for it, and give it their slots."""
        laid: Way | None = way
        for station in (self._frames.cabins[each] for each in cabins):
            for name, reverse in station.order_of(route):
                if laid and station.levers[name].job in (*IN_THE_TRACK, "slot"):
                    laid = self._move(laid, (station.cabin, name), reverse, fault)
        return laid

    def _is_reversed(self, way: Way, which: _Lever) -> bool:
        return self._closed(self._frames.of(which[0], lever(which[1])), way[0])

    def _is_route_of(self, name: str, routes: list[Route], signal: str) -> bool:
        route = self._station.routes.get(name)
        return route is not None and route.signal in (signal, *(each.signal for each in routes))

    def _waited(self, way: Way, fault: Fault | None) -> Way:
        for link in dict.fromkeys(step.name for step in way[1]):
            if Step("wait", link) in self._model.actions:
                after = self._do(way, Step("wait", link), fault)
                way = after if after and after[0] != way[0] else way
        return way

    def _move(
        self,
        way: Way,
        which: _Lever,
        reverse: bool,
        fault: Fault | None,
        busy: tuple[_Lever, ...] = (),
    ) -> Way | None:
        if self._is_reversed(way, which) == reverse:
            return way
        if which in busy or len(busy) > _DEEPEST:
            return None
        step = Step("pull" if reverse else "restore", which[1], which[0])
        guard, freed = self._model.actions[step].guard, way
        # Making way for one need can undo another, so they are gone through twice.
        for _ in range(2):
            freed = self._meet(freed, guard, fault, (*busy, which)) or freed
        return self._do(freed, step, fault)

    def _meet(
        self, way: Way, path: Expr, fault: Fault | None, busy: tuple[_Lever, ...]
    ) -> Way | None:
        if self._closed(path, way[0]):
            return way
        if isinstance(path, Contact):
            which = self._levers.get(path.name)
            return self._move(way, which, path.front, fault, busy) if which else None
        assert isinstance(path, Group)
        for part in path.parts:
            met = self._meet(way, part, fault, busy)
            if bool(met) != isinstance(path, Series):
                return met
            way = met or way
        return way if isinstance(path, Series) else None

    def _shortened(
        self, steps: tuple[Step, ...], reached: Expr, fault: Fault | None
    ) -> tuple[Step, ...]:
        for place in reversed(range(len(steps))):
            way: Way | None = (self._start, ())
            for step in (*steps[:place], *steps[place + 1 :]):
                way = way and self._do(way, step, fault)
            if way and self._closed(reached, way[0]):
                steps = way[1]
        return steps

    def _do(self, way: Way, step: Step, fault: Fault | None) -> Way | None:
        bits, action = way[0], self._model.actions[step]
        if not all(
            self._closed(e, bits) for e in (action.guard, self._couplings.get(step, ALWAYS))
        ):
            return None
        for sets in action.sets:
            for bit, up in [(self._of(n), self._closed(to, bits)) for n, to in sets.items()]:
                bits = bits | bit if up else bits & ~bit
            struck = self._of(fault.element) if fault and self._closed(fault.mark, bits) else 0
            held = (0, struck) if fault and fault.held_up else (struck, 0)
            bits = self._board.settle(bits, *held).bits
        return bits, (*way[1], step)

    def _of(self, name: str) -> int:
        """Marks take the bits above the board's."""
        return self._bit.get(name) or self._bit.setdefault(name, 1 << len(self._bit))

    def _closed(self, path: Expr, bits: int) -> bool:
        if isinstance(path, Contact):
            return bool(bits & self._of(path.name)) == path.front
        assert isinstance(path, Group)
        parts = (self._closed(part, bits) for part in path.parts)
        return all(parts) if isinstance(path, Series) else any(parts)
