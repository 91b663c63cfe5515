"""Sends a train that is in a station to another track, or its engine round to its other end."""

import math
from collections import deque

from msgspec.structs import replace

from line.plan.itinerary import Stage, with_errand
from line.plan.model import Call, TrainPlan
from line.world import events
from line.world.commands import Depart, RunRound, Shunt
from line.world.network.control import Control
from line.world.network.journey import Journey, Visit
from line.world.network.passing import turn_round
from line.world.network.prospect import prospect
from line.world.network.traffic import NetworkTraffic
from post.phrases import NOTHING, Phrase, phrase
from post.station.ways import Step, Ways, turning_signal, ways
from post.views import Errand, Outcome
from post.words import fold

ENGINE_M, _ENGINE_KMH = 20.0, 30.0


def engine_of(number: str) -> str:
    return f"{number}+"


class Shunter:
    """Takes the statements for shunting. It gives a train its errand; the cabins do the rest."""

    def __init__(self, traffic: NetworkTraffic, control: Control) -> None:
        self._traffic, self._control = traffic, control

    def obey(self, command: Shunt | RunRound | Depart) -> Outcome:
        journey = self._traffic.journeys.get(fold(command.number))
        if not (journey and journey.visits) or journey.wrecked or journey.visits[-1].leaving:
            why = phrase("train {train} is not at a station", train=command.number)
        elif journey.engine or journey.owner:
            why = phrase("the engine is running round")
        elif isinstance(command, Shunt):
            why = self._shunt(journey.visits[-1], command)
        elif isinstance(command, RunRound):
            why = self._run_round(journey.visits[-1])
        else:
            why = self._depart(journey.visits[-1])
        return Outcome.of("refused", phrase("Refused: {why}.", why=why)) if why else Outcome("done")

    def start_booked(self) -> None:
        """The engines that the timetable has run round, as soon as their way is free."""
        traffic = self._traffic
        for visit in [v for yard in traffic.yards.values() for v in yard.visits if v.round_by]:
            hopeless = traffic.time >= visit.round_by or not way_round(visit)
            if hopeless or not self._run_round(visit):
                visit.round_by = 0.0
                if hopeless:
                    traffic.say(visit, events.NO_WAY_ROUND)
                traffic.whole.replan(visit.journey)

    def _depart(self, visit: Visit) -> Phrase:
        if visit.hold_until < math.inf:
            return phrase("train {train} is not waiting to be told", train=visit.journey.number)
        visit.hold_until = visit.since = self._traffic.time
        self._traffic.whole.replan(visit.journey)
        return NOTHING

    def _shunt(self, visit: Visit, command: Shunt) -> Phrase:
        traffic, journey, station = self._traffic, visit.journey, visit.yard.station
        ahead, track = traffic.whole.seen[visit], command.track
        tracks = visit.errand.tracks or tuple(filter(None, [visit.track]))
        here = {rail.track.name if rail.track else "" for rail, _, _ in visit.spans(journey.s)}
        if tracks[-1:] == (track,) or (not (tracks or journey.is_moving) and here == {track}):
            return phrase("train {train} has that track already", train=journey.number)
        errand = Errand((*tracks, track))
        able = ways(station, visit.bound, journey.length, errand)
        steps = [*filter(None, [visit.step]), *ahead.given]
        anew = [able.step_by(each.route) for each in steps]
        kept = all(new and new.then == old.then for new, old in zip(anew, steps[:-1], strict=False))
        if any(each.route.line for each in steps) or (len(steps) > 1 and not (kept and anew[-1])):
            return phrase("train {train} has been given its way already", train=journey.number)
        if not _has_a_way(able, steps, ahead.signal):
            if _has_a_way(ways(station, visit.bound, ENGINE_M, errand), steps, ahead.signal):
                return phrase(
                    "train {train} is too long to be shunted to track {track}",
                    train=journey.number,
                    track=track,
                )
            return phrase(
                "train {train} has no way to track {track} and on",
                train=journey.number,
                track=track,
            )
        before = journey.itinerary, visit.calls, visit.has_stopped, visit.hold_until
        journey.itinerary = with_errand(journey.itinerary, visit.stage, errand)
        visit.calls = visit.has_stopped = False
        if visit.hold_until == math.inf:
            visit.hold_until = traffic.time
        traffic.whole.seen[visit] = prospect(visit, traffic.time, traffic.fog)
        if not self._control.allows_errand(journey):
            journey.itinerary, visit.calls, visit.has_stopped, visit.hold_until = before
            traffic.whole.seen[visit] = ahead
            return phrase("the control office holds train {train}", train=journey.number)
        calls = list(journey.plan.calls)
        due = (
            n + 1
            for n, call in enumerate(calls)
            if n >= journey.called and call.at == station.name and call.track in tracks
        )
        calls.insert(
            max(due, default=journey.called), Call(station.name, track, dwell=command.seconds)
        )
        journey.plan, visit.since = (
            replace(journey.plan, calls=tuple(calls)),
            min(visit.since, visit.hold_until),
        )
        traffic.forget_outgoing(visit)
        traffic.whole.replan(journey)
        return NOTHING

    def _run_round(self, visit: Visit) -> Phrase:
        traffic, train = self._traffic, visit.journey
        if train.plan.railcar:
            return phrase("a railcar has no engine to run round")
        if train.is_moving or visit.on or train.portions or traffic.whole.seen[visit].given:
            return phrase("train {train} is not standing clear of all points", train=train.number)
        if fold(engine_of(train.number)) in traffic.journeys or not (path := way_round(visit)):
            return phrase("no shunting routes lead round train {train}", train=train.number)
        way = (Stage(visit.yard.name, 0, Errand(path=path)),)
        if not self._control.has_way_round(train, way):
            return phrase("another train stands in the engine's way")
        train.engine, visit.round_by = engine_of(train.number), 0.0
        plan = TrainPlan(
            train.engine,
            visit.yard.name,
            train.plan.direction,
            speed=_ENGINE_KMH,
            to=visit.yard.name,
        )
        engine = traffic.journeys[fold(train.engine)] = Journey(
            plan=plan,
            length=ENGINE_M,
            itinerary=way,
            t=traffic.time,
            s=train.s,
            owner=train.number,
            at_sight=True,
        )
        own = _at_its_end(visit)
        own.journey, own.stage, own.since, own.done = engine, 0, traffic.time, train.s
        engine.visits.append(own)
        visit.yard.visits.append(own)
        traffic.say(visit, events.UNCOUPLED)
        traffic.replan_at(visit.yard)
        return NOTHING


def _has_a_way(able: Ways, steps: list[Step], signal: str) -> bool:
    """After the routes that the train has, or with none, from its signal."""
    if steps:
        return able.step_by(steps[-1].route) is not None
    return bool(signal) and able.turns[signal] < math.inf


def _at_its_end(visit: Visit) -> Visit:
    """The train as its engine has it: facing outwards from whichever end that is at."""
    own = Visit(
        journey=visit.journey,
        yard=visit.yard,
        stage=visit.stage,
        way=visit.way,
        rails=list(visit.rails),
        done=visit.done,
        since=visit.since,
        route_from=-math.inf,
        has_read=True,
        said="signal",
        shunting=True,
    )
    if visit.journey.pushed:
        turn_round(own)
    tail = visit.journey.s - ENGINE_M
    own.rails = [(rail, begin) for rail, begin in own.rails if begin + rail.length > tail]
    return own


def way_round(visit: Visit) -> tuple[str, ...]:
    """The fewest routes that take its engine to its other end. The last is a shunting route."""
    own, masts = _at_its_end(visit), visit.yard.station.masts
    node, taken = own.rails[-1][0].end(own.way), visit.mask(visit.journey.s)
    while not (signal := node.signal(own.way, shunting=True)):
        if node.is_danger or not node.arms[own.way]:
            return ()
        node = node.arms[own.way][0].end(own.way)
    paths: dict[str, tuple[str, ...]] = {signal: ()}
    queue = deque(paths)
    while queue:
        signal = queue.popleft()
        for route in (each for each in masts[signal].routes if not (each.line or each.garage)):
            path = (*paths[signal], route.name)
            if route.mask & taken:
                if route.shunt and route.way == own.way:
                    return path
                continue
            turning = turning_signal(route, ENGINE_M)
            for then in filter(None, (route.onward, turning and turning[0])):
                if then not in paths:
                    paths[then] = path
                    queue.append(then)
    return ()
