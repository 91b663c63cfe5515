"""What comes of a train's run through a station: signals, points, treadles, stops and hazards."""

import math
from typing import TYPE_CHECKING

from line.plan.booked import DWELL_S, TURNING_S
from line.plan.itinerary import with_errand
from line.track.graph import JUST_BEYOND
from line.world import events
from line.world.network.journey import Visit
from line.world.network.prospect import Prospect
from line.world.network.yard import Yard
from line.world.timetable import leaves_at
from line.world.trains.passing import DRAWING_UP_S
from line.world.trains.path import REACHED
from post.station.layout import Node, Rail
from post.station.masts import REPEATED_WITHIN_M
from post.station.plan import DISTANT_M
from post.station.ways import ways
from post.views import NO_ERRAND

if TYPE_CHECKING:
    from line.world.network.traffic import NetworkTraffic

_REVERSING_S = 20.0
_WAITS_TO_RUN_ROUND_S = 600.0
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
            if (
                link not in yard.feedback
                and None not in (before, now)
                and (under or any(link in (*r.points, *r.gates) for r in routes))
            ):
                continue
            yard.lying[link] = now
            for visit in under if before is not None else ():
                self._foul(visit, link)

    def _foul(self, visit: Visit, name: str) -> None:
        """The train is on points or a gate that do not lie for it."""
        kind = next((each.kind for each in visit.yard.station.plan.gates if each.name == name), "")
        if kind == "barrier":
            self._traffic.alarm(visit, events.BARRIER_OPEN, link=name)
        else:
            self._traffic.wreck(
                visit, events.BRIDGE_OPEN if kind else events.MOVED_UNDER, link=name
            )

    def stopped(self, visit: Visit, ahead: Prospect) -> None:
        """It is at a stand, where its driver meant it to be."""
        traffic, journey, why = self._traffic, visit.journey, ahead.stops_for
        if why == "train":
            why = _behind_a_train(visit)
        if why == "end":
            traffic.end_at(visit)
        elif why == "end-arm":
            journey.at_sight = True
            traffic.say(visit, events.END_ARM)
            traffic.whole.replan(journey)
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
                short = ways(visit.yard.station, visit.bound, 1.0, visit.errand).step_by(
                    ahead.wrong
                )
                what = events.NO_ROOM if short else events.WRONG_ROUTE
                to = journey.plan.to or visit.bound
                traffic.say(visit, what, name=ahead.signal, route=said, to=to)

    def _call(self, visit: Visit, turns: bool) -> None:
        traffic, journey = self._traffic, visit.journey
        step, errand = visit.step, visit.errand
        track = errand.tracks[0] if step and step.arrives else ""
        call = journey.next_call(visit.yard.name, track) if visit.calls or track else None
        reverses = turns and not (visit.calls or track) and (visit.shunting or errand != NO_ERRAND)
        point = traffic.point_of(visit) if call else None
        usual = (
            _REVERSING_S if reverses else TURNING_S if turns else point.dwell if point else DWELL_S
        )
        if point and call in point.calls[:1]:
            traffic.tell_time(visit, leaves=False)
        least = traffic.time + (call.dwell if call and call.dwell else usual)
        visit.hold_until = max(least, leaves_at(call, traffic.time))
        if call and call.runs_round:
            visit.round_by = traffic.time + _WAITS_TO_RUN_ROUND_S
        if track:
            journey.itinerary = with_errand(journey.itinerary, visit.stage, errand.rest)
            traffic.say(visit, events.SHUNTED, track=track)
        elif visit.calls:
            traffic.say(visit, events.CALLS)
        journey.called = (
            journey.plan.calls.index(call, journey.called) + 1 if call else journey.called
        )
        visit.calls, visit.has_stopped, visit.since = False, True, visit.hold_until
        if turns:
            turn_round(visit)
            journey.pushed = not journey.pushed
            visit.shunting = step is not None and visit.yard.station.masts[step.then].is_disc
            traffic.say(visit, events.REVERSES if reverses else events.TURNED)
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
        if signal := node.signal(way, visit.shunting):
            self._pass_signal(visit, signal, at)
        if node.gate and not yard.blades(node.gate):
            self._foul(visit, node.gate)
        for link in (each for each in node.levers if yard.blades(each) is None):
            traffic.wreck(visit, events.MOVED_UNDER, link=link)
            return
        for link, needed in node.settings(-way, visit.rails[-1][0]).items():
            if yard.blades(link) != needed:
                self._trail(visit, link)
        rail = yard.onward(node, way)
        if rail is not None:
            self._enter(visit, rail, at)
        elif (join := node.joins.get(way)) and join.outward:
            visit.leaving = True
            traffic.enter_line(visit, join.line, 0.0)
        else:
            visit.journey.s = at
            traffic.strand(visit)

    def _trail(self, visit: Visit, link: str) -> None:
        """Siemens points are made for it. An electric frame feels it, but it is an accident."""
        for pressed in (True, False):
            visit.yard.tread(link, pressed, "heel")
        if visit.yard.station.plan.frame == "siemens":
            self._traffic.say(visit, events.THREW, link=link)
        else:
            self._traffic.alarm(visit, events.TRAILED, link=link)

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
        visit.shunting = bool(route.shunt) if route else visit.shunting
        journey.at_sight |= visit.shunting or yard.has_ordered(journey.number, signal, "caution")
        visit.route_from, visit.since, visit.has_stopped = at, traffic.time, False
        visit.passing.append((signal, at))
        if yard.shows("open", signal) or yard.shows("pulled", signal):
            yard.spent[signal] = math.inf
        visit.has_read = bool(route and route.onward and route.length <= REPEATED_WITHIN_M)
        if route is None:
            visit.caution = False
            return
        distant = yard.station.masts[route.onward].distant if route.onward else ""
        warns = any(
            yard.shows(*each)
            for each in (("yellow", signal), ("yellow", distant), ("yellow-flag", signal))
        )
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
        for other in (
            each for each in visit.yard.visits if not visit.journey.is_one_with(each.journey)
        ):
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
    return {link for node in nodes for link in (*node.levers, node.gate) if link}


def _behind_a_train(visit: Visit) -> str:
    """One that is let onto an occupied track stops behind the other, once it is clear of points."""
    step, journey = visit.step, visit.journey
    if step is None or visit.has_stopped or step.turns or step.route.line:
        return ""
    if journey.owner:
        return "" if step.then else "end"
    if visit.on:
        return ""
    calls = step.arrives or (visit.calls and visit.ways.calls_on(step, visit.track))
    return "end" if not step.then else "call" if calls else ""


def turn_round(visit: Visit) -> None:
    """The same metres of the same rails. Its tail becomes its head, at the same position."""
    head, length = visit.journey.s, visit.journey.length
    under = [
        each for each in visit.rails if each[1] < head and each[1] + each[0].length > head - length
    ]
    visit.rails = [(rail, 2 * head - length - begin - rail.length) for rail, begin in under[::-1]]
    visit.way, visit.route, visit.has_read, visit.caution = -visit.way, None, True, False
