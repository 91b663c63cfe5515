"""What lies before a train in a station, and what its driver makes of it. Nothing here moves."""

import math
from dataclasses import dataclass, field

from line.plan.track import BRAKING
from line.world.network.journey import Visit
from line.world.trains.cab import FOG_SIGHT_M
from line.world.trains.path import REACHED
from line.world.trains.speeds import AT_SIGHT_KMH
from post.station.layout import Node, Rail
from post.station.plan import DISTANT_M
from post.station.routes import Route
from post.station.ways import SHORT_OF_THE_BUFFER_M, Step, platform_on, stopping_place

_IN_SIGHT_M = 600.0  # before whatever warns of a signal
_SIGNAL_SEEN_M = 250.0
_HARD_BRAKING = 1.05 * BRAKING
_KEEPS_BACK_M = 20.0
_LOOKS_AGAIN_S = 5.0
_FLAG_BEFORE_M = 100.0
READY_BEFORE_S = 30.0
"""A train that calls wants its route this long before it leaves."""


@dataclass(slots=True)
class Prospect:
    """The driver follows the blades with his eye, as far as the first place where he must stop."""

    signal: str = ""
    """The next, with `signal_at`."""
    signal_at: float = math.inf
    target: float = math.inf
    stops_for: str = ""
    """signal, call, turn, end, train, time, end-arm, or nothing, such as a buffer stop."""
    is_flagged: bool = False
    """A red flag stands before the next signal, in place of an arm that has been taken down."""
    certain: bool = False
    """The stop cannot be overrun."""
    limit: float = math.inf
    brakes_for: float = math.inf
    exit: tuple[str, float] | None = None
    """The line that the open way leads to, and where that begins."""
    given: list[Step] = field(default_factory=list)
    relies_on: list[str] = field(default_factory=list)
    beyond: str = ""
    """The signal at which `given` ends, if the train has a way on from it."""
    wants: bool = False
    """It needs a route from there now."""
    wrong: Route | None = None
    marks: list[float] = field(default_factory=list)
    review: float = math.inf
    """Where and when to think again, even if nothing has changed."""

    def stop(self, at: float, why: str) -> None:
        if at < self.target - REACHED:
            self.target, self.stops_for = at, why


def prospect(visit: Visit, time: float, fog: bool) -> Prospect:
    return _Eye(visit, time, fog).seen


class _Eye:
    def __init__(self, visit: Visit, time: float, fog: bool) -> None:
        self._visit, self._yard, self._time, self._fog = visit, visit.yard, time, fog
        (self._head, self._speed), self._length = visit.journey.at(time), visit.journey.length
        self.seen = Prospect()
        self._calls, self._has_to_stop = visit.calls, False
        """As far as the eye has got: the call is still to make, and a booked stop lies behind."""
        self._is_clear = self._is_given = True
        """Every signal so far lets it by, and has a route set for it."""
        self._route, self._shunting, self._at_sight = (
            visit.route,
            visit.shunting,
            visit.journey.at_sight,
        )
        """These too are as far as the eye has got."""
        for rail, begin in visit.rails:
            self._heed_speed(rail, begin)
        if not visit.leaving:
            self._look()
            self._heed_end_arm()
        if visit.journey.engine or time < visit.round_by:
            self.seen.target, self.seen.stops_for, self.seen.wants = self._head, "time", False
            self._again_at(visit.round_by if time < visit.round_by else math.inf)
        elif time < visit.hold_until:
            self.seen.target, self.seen.stops_for = self._head, "time"
            ready = visit.hold_until - READY_BEFORE_S
            self.seen.wants &= time >= ready
            self._again_at(ready if time < ready else visit.hold_until)

    def _again_at(self, time: float) -> None:
        self.seen.review = min(self.seen.review, time)

    def _has_reached(self, place: float) -> bool:
        if place > self._head + REACHED:
            self.seen.marks.append(place)
        return place <= self._head + REACHED

    def _heed_speed(self, rail: Rail, begin: float) -> None:
        if rail.link and begin + rail.length > self._head - self._length + REACHED:
            speed = rail.link.kmh / 3.6
            if self._has_reached(begin):
                self.seen.limit = min(self.seen.limit, speed)
            elif speed < self._visit.journey.plan.speed / 3.6:
                self.seen.brakes_for = min(self.seen.brakes_for, begin + speed**2 / (2 * BRAKING))

    def _heed_end_arm(self) -> None:
        """An electric frame's falls if the route fails under a train, which then stops at once."""
        visit, route = self._visit, self._visit.route
        if self._yard.station.plan.frame != "electric" or route is None or visit.journey.at_sight:
            return
        if route.line and any(each.train.at_sight for each in visit.journey.portions):
            return
        if any(name == route.name for name, _ in visit.on) and not self._yard.shows(
            "end-arm", route.name
        ):
            self.seen.target, self.seen.stops_for, self.seen.certain = self._head, "end-arm", False

    def _look(self) -> None:
        visit, way = self._visit, self._visit.way
        node, at = visit.rails[-1][0].end(way), visit.end
        last = visit.route_from if visit.route else -math.inf
        if (step := visit.step) and not visit.has_stopped:
            self._book_stop(step, visit.route_from)
        self._keep_back(*visit.rails[-1])
        while True:
            if signal := node.signal(way, self._shunting):
                if not self._at_signal(signal, at, at - last):
                    return
                last = at
            ends = self._route and self._route.shunt and node is self._route.end
            if ends or (rail := self._yard.onward(node, way)) is None:
                self._at_the_end(node, at)
                return
            if self._is_clear:
                self._heed_speed(rail, at)
            if self._is_clear:
                self._keep_back(rail, at)
            node, at = rail.end(way), at + rail.length

    def _at_the_end(self, node: Node, at: float) -> None:
        join = node.joins.get(self._visit.way)
        if join and join.outward and not self._shunting:
            self.seen.exit = (join.line, at) if self._is_clear else None
        elif at - SHORT_OF_THE_BUFFER_M < self.seen.target - REACHED and not self._has_to_stop:
            self.seen.stop(max(self._head, at - SHORT_OF_THE_BUFFER_M), "nothing")
            self.seen.certain = True

    def _book_stop(self, step: Step, begin: float) -> None:
        route, ends = step.route, not (step.then or step.route.line)
        calls = self._calls and self._visit.ways.calls_on(step, self._visit.track)
        if (step.turns or ends or calls or step.arrives) and not self._has_to_stop:
            self._calls, self._has_to_stop = False, True
            couples = ends and self._visit.journey.owner
            at = max(
                self._head,
                begin + (route.length - 1 if couples else stopping_place(route, self._length)),
            )
            self.seen.stop(at, "turn" if step.turns else "end" if ends else "call")
            self.seen.certain |= (step.turns or ends) and self._is_clear and not route.onward
            # The signal at the end of the route is not its own, if it turns round or ends there.
            self._is_given &= not (step.turns or ends or step.arrives)

    def _at_signal(self, signal: str, at: float, gap: float) -> bool:
        """Says whether there is more to see beyond it."""
        visit, seen, yard = self._visit, self.seen, self._yard
        is_next = not seen.signal
        if is_next:
            seen.signal, seen.signal_at = signal, at
        if self._calls and self._calls_here(signal):
            self._calls, self._has_to_stop = False, True
            seen.stop(at, "call")
        warned_at = at - DISTANT_M - (gap if gap < DISTANT_M else 0)
        route = yard.route_set(signal)
        step = visit.ways.step_by(route) if route else None
        usable = yard.usable_from(signal)
        is_his = self._is_first(signal, at) and usable <= self._time and not visit.journey.engine
        if usable > self._time:
            self._again_at(usable)
        ordered = yard.has_ordered(visit.journey.number, signal)
        is_open = yard.is_open(signal) and is_his
        if ordered and (lying := yard.route_lying(signal)):
            route, step = lying, visit.ways.step_by(lying)  # at sight, he reads the blades
        if (is_open or ordered) and route and step is None and is_next:
            seen.wrong = route
        lets_by = (ordered or is_open) and (step is not None or route is None)
        too_fast = self._speed**2 > 2 * _HARD_BRAKING * max(0.0, at - self._head)
        if self._is_clear and (
            (lets_by and not ordered and self._has_reached(warned_at)) or too_fast
        ):
            seen.relies_on.append(signal)
        sight = FOG_SIGHT_M if self._fog else _SIGNAL_SEEN_M
        wary = is_next and visit.caution and not self._has_reached(at - sight)
        if is_next and not visit.has_read:
            self._has_reached(at - DISTANT_M)
        overruns = is_next and visit.journey.overruns and not yard.is_open(signal)
        if is_next and not (overruns or ordered or self._has_to_stop):
            self._heed_flags(signal, at, lets_by)
        if self._is_clear and not overruns and (wary or not lets_by):
            seen.stop(at, "signal")
            self._is_clear = False
        self._route, self._shunting = route, bool(route.shunt) if route else self._shunting
        self._at_sight = (
            ordered or self._shunting or yard.has_ordered(visit.journey.number, signal, "caution")
        )
        if self._is_clear and self._shunting:
            seen.brakes_for = min(seen.brakes_for, at + (AT_SIGHT_KMH / 3.6) ** 2 / (2 * BRAKING))
        flagged = route is not None and yard.station.awaits_the_block_signal(route)
        pulled = is_his and (flagged or yard.shows("pulled", signal))
        if (
            self._is_given
            and step
            and (ordered or (pulled and yard.shows("awaits", step.route.name)))
        ):
            seen.given.append(step)
            self._book_stop(step, at)
            # A mistake in a locking table can open it with the blades lying for another route.
            return is_open or yard.route_lying(signal) is route or self._follow(step, at)
        if self._is_given and visit.ways.turns[signal] < math.inf:
            seen.beyond = signal
            near = self._has_reached(warned_at - _IN_SIGHT_M) or bool(
                yard.station.masts[signal].line
            )
            seen.wants = near and self._is_first(signal, at) and not self._has_to_stop
        self._is_given = False
        return self._is_clear

    def _heed_flags(self, signal: str, at: float, lets_by: bool) -> None:
        """One stands 100 m before a stop signal that is down, or where a distant was.

        A train that would stand foul of points there is called on to the signal's own place.
        """
        visit, yard = self._visit, self._yard
        clear = visit.route_from + visit.route.freed_at + self._length if visit.route else -math.inf
        distant = yard.station.masts[signal].distant
        for name, place, heeded in (
            (distant, at - DISTANT_M, not (lets_by and visit.has_read)),
            (signal, at - _FLAG_BEFORE_M, True),
        ):
            if heeded and yard.shows("red-flag", name) and max(clear, self._head - 1) < place:
                self.seen.stop(place, "signal")
                self.seen.is_flagged = True

    def _follow(self, step: Step, at: float) -> bool:
        """The blades are still on their way, so the route is known only by its levers."""
        self._is_clear = False
        self.seen.stop(at, "signal")
        if step.route.onward:
            self._at_signal(step.route.onward, at + step.route.length, step.route.length)
        return False

    def _calls_here(self, signal: str) -> bool:
        """Every way on leads straight out, past no platform."""
        steps = self._visit.ways.direct(signal)
        return all(each.route.line and not platform_on(each.route) for each in steps)

    def _is_first(self, signal: str, at: float) -> bool:
        others = (
            each
            for each in self._yard.visits
            if each is not self._visit and not each.journey.engine
        )
        own = at - self._head
        return all(
            each.distance_to(signal, each.journey.at(self._time)[0]) > own for each in others
        )

    def _keep_back(self, rail: Rail, begin: float) -> None:
        """At sight, a driver stops short of any train on his way."""
        visit = self._visit
        if not self._at_sight:
            return
        couples = self._route is not None and self._route.name in visit.errand.path[-1:]
        near = rail.end(-visit.way).x
        for other in (each for each in self._yard.visits if each is not visit):
            if visit.journey.is_one_with(other.journey) and not couples:
                continue
            head = other.journey.at(self._time)[0]
            spans = [xs for on, *xs in other.spans(head) if on is rail]
            ahead = [begin + abs(x - near) for xs in spans for x in xs]
            if other.mask(head) & rail.end(visit.way).bit:
                ahead.append(begin + rail.length)
            if ahead and max(ahead) > self._head:
                self.seen.stop(max(self._head, min(ahead) - _KEEPS_BACK_M), "train")
                self._again_at(self._time + _LOOKS_AGAIN_S)
