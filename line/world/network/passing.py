"""What comes of a train's run through a station: signals, points, treadles, stops and hazards."""

import math
from typing import TYPE_CHECKING

from line.track.graph import JUST_BEYOND
from line.world import events
from line.world.network.journey import Visit
from line.world.network.prospect import Prospect
from line.world.network.yard import Yard
from line.world.timetable import leaves_at
from line.world.trains.passing import DRAWING_UP_S
from line.world.trains.path import REACHED
from line.world.trains.traffic import DWELL_S
from post.station.layout import Node, Rail
from post.station.masts import REPEATED_WITHIN_M
from post.station.plan import DISTANT_M
from post.station.ways import ways

if TYPE_CHECKING:
    from line.world.network.traffic import NetworkTraffic

TURNING_S = 120.0
_TOLERATED_KMH = 5


class StationPassing:
    def __init__(self, traffic: "NetworkTraffic") -> None:
        self._traffic = traffic

    def meet(self, visit: Visit) -> None:
        """All that its head and its tail have come to."""
        journey, head = visit.journey, visit.journey.s + REACHED
        self._press(visit, head)
        while not (visit.leaving or journey.wrecked) and visit.end + JUST_BEYOND <= head:
            self._pass_node(visit, visit.rails[-1][0].end(visit.way))
            self._press(visit, head)
        visit.done = head
        self._read_distant(visit)
        self._strike(visit)
        self._clear(visit, head - journey.length - JUST_BEYOND)

    def blades_changed(self, yard: Yard) -> None:
        """Blades that change with no time to move are a cabin's that has lost its memory.

        Those of a train's route really stay as they were, until it has cleared them.
        """
        for link, before in yard.lying.items():
            if (now := yard.reported(link)) == before:
                continue
            heads = {each: each.journey.at(self._traffic.time)[0] for each in yard.visits}
            under = [each for each, head in heads.items() if link in points_under(each, head)]
            routes = (yard.station.routes[name] for each in yard.visits for name, _ in each.on)
            if None not in (before, now) and (under or any(link in r.points for r in routes)):
                continue
            yard.lying[link] = now
            for visit in under if before is not None else ():
                self._traffic.wreck(visit, events.MOVED_UNDER, link=link)

    def stopped(self, visit: Visit, ahead: Prospect) -> None:
        """It is at a stand, where its driver meant it to be."""
        traffic, journey, why = self._traffic, visit.journey, ahead.stops_for
        if why == "end":
            traffic.end_at(visit)
        elif why in ("call", "turn"):
            self._call(visit, turns=why == "turn")
        elif why == "nothing" and visit.said != why:
            visit.said = why
            traffic.say(visit, events.STRANDED)
        elif why == "signal" and visit.said != (said := ahead.wrong.name if ahead.wrong else why):
            visit.said, first = said, not visit.said
            at_home = visit.route is None and bool(visit.yard.station.masts[ahead.signal].line)
            if first and not at_home:
                traffic.say(visit, events.STANDS_AT, name=ahead.signal)
            if ahead.wrong and not traffic.takes_instead(visit, ahead.wrong):
                short = ways(visit.yard.station, visit.bound, 1.0).step_by(ahead.wrong)
                what = events.NO_ROOM if short else events.WRONG_ROUTE
                to = journey.plan.to or visit.bound
                traffic.say(visit, what, name=ahead.signal, route=said, to=to)

    def _call(self, visit: Visit, turns: bool) -> None:
        traffic, journey = self._traffic, visit.journey
        call = journey.next_call(visit.yard.name) if visit.calls else None
        least = traffic.time + (TURNING_S if turns else DWELL_S)
        visit.hold_until = max(least, leaves_at(call, traffic.time))
        if visit.calls:
            traffic.say(visit, events.CALLS)
        journey.called = (
            journey.plan.calls.index(call, journey.called) + 1 if call else journey.called
        )
        visit.calls, visit.has_stopped, visit.since = False, True, visit.hold_until
        if turns:
            turn_round(visit)
            traffic.say(visit, events.TURNED)
        traffic.whole.replan(journey)

    def _press(self, visit: Visit, head: float) -> None:
        rail, begin = visit.rails[-1]
        for along, name in sorted(visit.yard.treadles.get((rail, visit.way), ())):
            if visit.done < (at := begin + along) <= head and (name, at) not in visit.pressed:
                visit.pressed.append((name, at))
                visit.yard.tread(name, True)

    def _clear(self, visit: Visit, tail: float) -> None:
        traffic, yard = self._traffic, visit.yard
        for name, at in visit.pressed:
            if at <= tail:
                yard.tread(name, False)
        for name, at in visit.passing:
            if at <= tail and name in yard.spent:
                yard.spent[name] = traffic.time + DRAWING_UP_S + traffic.reaction_s
        routes = len(visit.on)
        for marks in (visit.pressed, visit.passing, visit.on):
            marks[:] = [each for each in marks if each[1] > tail]
        if len(visit.on) < routes:
            self.blades_changed(yard)
        while len(visit.rails) > 1 and visit.rails[1][1] <= tail:
            del visit.rails[0]
        if visit.leaving and visit.end <= tail:
            traffic.leave(visit)

    def _pass_node(self, visit: Visit, node: Node) -> None:
        traffic, yard, way, at = self._traffic, visit.yard, visit.way, visit.end
        if signal := node.signals.get(way):
            self._pass_signal(visit, signal, at)
        for link in (each for each in node.levers if yard.blades(each) is None):
            traffic.wreck(visit, events.MOVED_UNDER, link=link)
            return
        for link, needed in node.settings(-way, visit.rails[-1][0]).items():
            if yard.blades(link) != needed:
                traffic.alarm(visit, events.TRAILED, link=link)
        rail = yard.onward(node, way)
        if rail is not None:
            self._enter(visit, rail, at)
        elif (join := node.joins.get(way)) and join.outward:
            visit.leaving = True
            traffic.enter_line(visit, join.line, 0.0)
        else:
            visit.journey.s = at
            traffic.strand(visit)

    def _enter(self, visit: Visit, rail: Rail, at: float) -> None:
        link, kmh = rail.link, visit.journey.v * 3.6
        if link and link is not visit.rails[-1][0].link and kmh > link.kmh + _TOLERATED_KMH:
            speeds = {"speed": f"{kmh:.0f}", "limit": f"{link.kmh:g}"}
            self._traffic.alarm(visit, events.TOO_FAST, link=link.name, **speeds)
        visit.rails.append((rail, at))
        if visit.route and rail not in visit.route.rails:
            visit.route = None
            self._traffic.turn_off(visit)

    def _pass_signal(self, visit: Visit, signal: str, at: float) -> None:
        traffic, journey, yard = self._traffic, visit.journey, visit.yard
        journey.at_sight = yard.has_ordered(journey.number, signal)
        if not (journey.at_sight or yard.is_open(signal)):
            journey.overruns = False
            traffic.say(visit, events.OVERRAN)
        route = visit.route = yard.route_lying(signal)
        visit.route_from, visit.since, visit.has_stopped = at, traffic.time, False
        visit.passing.append((signal, at))
        if yard.shows("open", signal) or yard.shows("pulled", signal):
            yard.spent[signal] = math.inf
        visit.has_read = bool(route and route.onward and route.length <= REPEATED_WITHIN_M)
        if route is None:
            visit.caution = False
            return
        distant = yard.station.masts[route.onward].distant if route.onward else ""
        warns = yard.shows("yellow", signal) or yard.shows("yellow", distant)
        visit.caution = visit.has_read and (warns or journey.at_sight or traffic.fog)
        visit.on.append((route.name, at + route.freed_at))
        if visit.step is None:
            traffic.find_way(visit, route)
        if route.line:
            traffic.enter_line(visit, route.line, route.length)

    def _read_distant(self, visit: Visit) -> None:
        ahead = self._traffic.whole.seen.get(visit)
        near = ahead and ahead.signal and ahead.signal_at - DISTANT_M <= visit.done
        if ahead and near and not visit.has_read and ahead.signal_at > visit.route_from + 1:
            distant = visit.yard.station.masts[ahead.signal].distant
            visit.has_read = True
            visit.caution = self._traffic.fog or visit.yard.shows("yellow", distant)

    def _strike(self, visit: Visit) -> None:
        time, head = self._traffic.time, visit.journey.s
        own = {rail: sorted(xs) for rail, *xs in visit.spans(head)}
        spots = visit.mask(head) & ~sum(rail.bit for rail in own)
        for other in (each for each in visit.yard.visits if each.journey is not visit.journey):
            there = other.journey.at(time)[0]
            overlap = any(
                rail in own and max(min(xs), own[rail][0]) < min(max(xs), own[rail][1])
                for rail, *xs in other.spans(there)
            )
            if (overlap or spots & other.mask(there)) and not visit.journey.wrecked:
                self._traffic.collide(visit, other)


def points_under(visit: Visit, head: float) -> set[str]:
    rails = [rail for rail, _, _ in visit.spans(head)]
    nodes = [rail.end(visit.way) for rail in (rails if visit.leaving else rails[:-1])]
    return {link for node in nodes for link in node.levers}


def turn_round(visit: Visit) -> None:
    """The same metres of the same rails. Its tail becomes its head, at the same position."""
    head, length = visit.journey.s, visit.journey.length
    under = [
        each for each in visit.rails if each[1] < head and each[1] + each[0].length > head - length
    ]
    visit.rails = [(rail, 2 * head - length - begin - rail.length) for rail, begin in under[::-1]]
    visit.way, visit.route, visit.has_read, visit.caution = -visit.way, None, True, False
