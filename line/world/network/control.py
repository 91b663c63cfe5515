"""The control office: it lets no train go where trains could bar each other for ever (ours).

It speaks for the places that no one signaller can see. A cabin is told which routes a train may not
have now, and a post that a train has no room ahead. Whoever has waited longest is served first.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from typing import NamedTuple

from line.plan.itinerary import Itinerary, ways_at
from line.world.network.drain import LAST_IN, Drain, Move, Place, Trail, Waiting
from line.world.network.journey import Journey, Portion, Visit
from line.world.network.traffic import NetworkTraffic
from line.world.network.yard import Yard
from line.world.trains.traffic import Traffic
from line.world.trains.train import Train
from post.station.layout import Rail
from post.station.masts import Mast
from post.station.routes import Route
from post.station.station import Station
from post.station.ways import Step, starting_rails
from post.words import fold

_ASKED_IN_A_YARD = 3
_A_HAIR = 1e-8


class _Standing(NamedTuple):
    """A train as the office has it."""

    place: Place | None
    """Where it may next have to wait, once it has used all that it has been given."""
    is_asking: bool = False
    trail: Trail = ()
    """In a station: what would lie behind it at the signal from which it needs a route."""
    wish: object = None
    """And what decides which route is best."""
    asks: Move | None = None
    """At a post of a line: the move for which it needs leave."""
    has_leave: bool = False
    """The signal has been opened for that move."""
    revocable: tuple[tuple[str, Place], ...] = ()
    """The routes that it has but does not yet rely on, each with where it would wait instead."""


class Control:
    def __init__(self, traffic: NetworkTraffic) -> None:
        self._traffic, self._drain = traffic, Drain(traffic.plan)
        self._allowed: set[Train] = set()
        for each in traffic.traffics.values():
            each.regulator.allows = self._allows
        self._now: dict[Journey, Waiting] = {}
        self._soon: dict[Journey, Waiting] = {}
        """Where trains are, and where they will be once those that may go and can have gone."""
        self._is_safe, self._awaited = True, 0
        self._trains: dict[Journey, _Standing] = {}
        self._grounds: object = None

    def review(self, lines: Collection[Traffic], yards: Collection[Yard]) -> set[Yard]:
        """Decide again after a change on these lines and in these stations.

        Returns the stations at which that has changed what a train may do.
        """
        traffic, known = self._traffic, self._trains
        trains = self._trains = {}
        for each in (each for each in traffic.journeys.values() if not each.wrecked):
            stale = any(v.yard in yards for v in each.visits) or any(
                p.traffic in lines for p in each.portions
            )
            trains[each] = self._standing(each) if stale or each not in known else known[each]
        order = sorted(trains, key=_since)
        self._now = {
            each: Waiting(at.place, self._rank(each, at))
            for each in order
            if (at := trains[each]).place
        }
        asking = [(each, trains[each]) for each in order if trains[each].is_asking]
        grounds = (asking, {each: at.place for each, at in self._now.items()}, self._free(asking))
        if grounds == self._grounds:
            return set()
        self._grounds = grounds
        barred = {visit: visit.barred for each in trains for visit in each.visits}
        self._serve(asking)
        return {visit.yard for visit, before in barred.items() if visit.barred != before}

    def _free(self, asking: list[tuple[Journey, _Standing]]) -> object:
        """All else that a decision rests on: where trains really are, and the room kept."""
        traffic = self._traffic
        trains = [each.train for journey in traffic.journeys.values() for each in journey.portions]
        kept = [(each, tuple(each.room_at)) for each in trains if each.room_at]
        if len(asking) < 2 and all(each.portions or each.visits for each, _ in asking):
            return kept, [journey.visits[-1].yard.shown for journey, _ in asking if journey.visits]
        yards = [
            (y.shown, [(len(v.rails), v.rails[0]) for v in y.visits])
            for y in traffic.yards.values()
        ]
        return kept, yards, [(each, tuple(each.sections)) for each in trains]

    def _rank(self, journey: Journey, at: _Standing) -> float:
        portions = journey.portions
        if at.has_leave:
            traffic, train = portions[-1].traffic, portions[-1].train
            return traffic.graph.stands[train.next_post, train.direction].signal
        on_it = next(
            (
                p
                for p in portions
                if at.place and len(journey.itinerary) - p.stage == len(at.place.rest)
            ),
            None,
        )
        if on_it is None:
            return LAST_IN
        # Trains that stand side by side in a loop leave in the order that they came.
        return on_it.train.at(self._traffic.time)[0] - (on_it.train.stood or 0.0) * _A_HAIR

    def _serve(self, asking: list[tuple[Journey, _Standing]]) -> None:
        traffic = self._traffic
        self._is_safe = self._drain.is_safe(list(self._now.values()))
        before, self._allowed = self._allowed, set()
        asked = Counter[tuple[Traffic, int, int]]()
        offered = dict.fromkeys(traffic.yards.values(), 0)
        for visit in (each for yard in traffic.yards.values() for each in yard.visits):
            visit.barred = ()
        revoked = None if self._is_safe else self._revoke()
        self._soon, self._awaited = dict(self._now), 0
        rakes = (
            each for each, _ in asking if each.plan.rake_on and not (each.portions or each.visits)
        )
        if any(self._start(each, 0) for each in rakes):  # which has the office review again
            self._allowed = before
            return
        for journey, at in (each for each in asking if each[0] is not revoked):
            if at.asks:
                portion = journey.portions[-1]
                where = portion.traffic, portion.train.next_post, portion.train.direction
                asked[where] += at.place is None
                if at.has_leave:
                    self._allowed.add(portion.train)
                elif asked[where] <= _ASKED_IN_A_YARD:
                    self._decide(journey, portion, at.asks)
            elif journey.visits:
                offered[journey.visits[-1].yard] |= self._bar(journey.visits[-1], at.trail)
        for journey in (each for each, _ in asking if not (each.portions or each.visits)):
            if self._start(journey, offered[traffic.yards[journey.plan.origin]]):
                break
        self._tell_the_posts(before)

    def _revoke(self) -> Journey | None:
        """Bar a route that was set before its train could ask, if that makes all safe again."""
        for journey, at in self._trains.items():
            for route, place in reversed(at.revocable):
                state = self._now | {journey: Waiting(place, self._rank(journey, _Standing(place)))}
                if self._drain.is_safe(list(state.values())):
                    self._now, self._is_safe, journey.visits[-1].barred = state, True, (route,)
                    return journey
        return None

    def _allows(self, train: Train) -> bool:
        journey = self._traffic.journeys.get(fold(train.number))
        portion = (
            next((each for each in journey.portions if each.train is train), None)
            if journey
            else None
        )
        return (
            not (journey and portion and self._needs_leave(journey, portion))
            or train in self._allowed
        )

    def _needs_leave(self, journey: Journey, portion: Portion) -> Move | None:
        """It is to join a queue at its next signal: from a yard, a siding or its last loop."""
        train, line, rest = portion.train, portion.traffic.plan, journey.itinerary[portion.stage :]
        if len(rest) == 1 or train.plan.works or line.posts[train.next_post].in_cabin:
            return None
        gate = self._drain.gate(line.name, train.direction, journey.length)
        starts = train.stabled and (train.past is None or not line.single)
        if not (starts or train.next_post == gate):
            return None
        move = self._drain.onto_line(rest, journey.length, not _is_ahead(gate, train))
        return move if move.to else None

    def allows_errand(self, journey: Journey) -> bool:
        """With what it has now been given to do, all trains can still get home if they could."""
        place = self._standing(journey).place
        others = [at for each, at in self._now.items() if each is not journey]
        if not self._is_safe or place is None:
            return True
        return self._drain.is_safe([*others, Waiting(place, self._rank(journey, _Standing(place)))])

    def has_way_round(self, train: Journey, engine: Itinerary) -> bool:
        way = self._drain.running_round(engine).holds
        return not any(at.place.holds & way for each, at in self._now.items() if each is not train)

    def _standing(self, journey: Journey) -> _Standing:
        if journey.owner:
            return _Standing(self._drain.running_round(journey.itinerary))
        if journey.visits and not _is_beyond(journey):
            return self._in_station(journey.visits[-1])
        if not journey.portions or journey.plan.works:
            return _Standing(None, not journey.portions)
        portion = journey.portions[-1]
        traffic, train = portion.traffic, portion.train
        post, d, rest = train.next_post, train.direction, journey.itinerary[portion.stage :]
        asks = self._needs_leave(journey, portion)
        has_it = traffic.turns.is_first(train, post) and traffic.turns.is_promised(train, post)
        if asks and has_it and (post, d) not in traffic.sight.without_room:
            return _Standing(asks.to, True, asks=asks, has_leave=True)
        if train.stabled and (train.past is None or not traffic.plan.single):
            return _Standing(None, bool(asks), wish=_is_shut_in(traffic, train), asks=asks)
        gate = self._drain.gate(traffic.plan.name, d, journey.length)
        place = self._drain.on_line(rest, journey.length, gate == post or _is_ahead(gate, train))
        return _Standing(place, bool(asks) and post in train.seen_from, asks=asks)

    def _in_station(self, visit: Visit) -> _Standing:
        journey, drain, ahead = visit.journey, self._drain, self._traffic.whole.seen[visit]
        rest, length, name = journey.itinerary[visit.stage :], journey.length, visit.yard.name
        rails, steps, place = [rail for rail, _ in visit.rails], list(ahead.given), None
        at = ahead.signal_at
        trail: Trail = ()
        if step := visit.step:
            steps.insert(0, step)
            at = visit.route_from
            rails = [rail for rail, begin in visit.rails if begin < at - 1e-6]
        elif ahead.signal:
            onward = visit.yard.by_the_blades(rails[-1].end(visit.way), visit.way)
            while rails[-1].end(visit.way).signal(visit.way, True) != ahead.signal:
                rails.append(next(onward))
        approach: Collection[Rail] = ()
        for portion in (each for each in journey.portions if each.stage == visit.stage - 1):
            line, d = journey.itinerary[portion.stage].on, portion.train.direction
            home = visit.yard.station.homes[line]
            behind = at + portion.offset - portion.traffic.graph.length - home.from_the_edge
            approach, trail = home.approach, drain.from_line(line, d, round(behind, 3))
            if ahead.signal == home.name:
                place = drain.on_line(journey.itinerary[portion.stage :], length, False)
        trail += drain.trail_of(name, [r for r in rails if r not in approach], visit.way)
        for route, freed in (each for each in visit.on if each[1] < at):
            trail += drain.locked(name, visit.yard.station.routes[route], round(at - freed, 3))
        if place is None and not steps and ahead.beyond:
            place = drain.at_signal(rest, length, ahead.beyond, trail)
        revocable = []
        for step in steps:
            signal = step.route.signal
            if step in ahead.given and not (signal in ahead.relies_on and journey.is_moving):
                before = place or drain.at_signal(rest, length, signal, trail)
                revocable.append((step.route.name, before))
            place = drain.by_step(rest, length, trail, step).to
            trail, rest = (place.trail, place.rest) if place else ((), rest)
        leaves = any(step.route.line for step in ahead.given)
        wish = (ahead.wants and ahead.beyond, visit.calls, visit.bound)
        return _Standing(place, ahead.wants or leaves, trail, wish, revocable=tuple(revocable))

    def _bar(self, visit: Visit, trail: Trail) -> int:
        """Say which routes it may not have. Returns the rails of those that it may."""
        traffic, journey, ahead = self._traffic, visit.journey, self._traffic.whole.seen[visit]
        if not ahead.wants:
            self._has_room(visit, ahead.given[-1].route)
            return 0
        rest, rails, chosen = journey.itinerary[visit.stage :], 0, False
        choices = visit.ways.choices(ahead.beyond, visit.calls, visit.track)
        routes = visit.yard.station.masts[ahead.beyond].routes
        others = (step for route in routes if (step := visit.ways.step_by(route)))
        leaves = False
        for step in dict.fromkeys([*choices, *others]):
            move = self._drain.by_step(rest, journey.length, trail, step)
            may = self._may(journey, move, LAST_IN) and self._may_go_on(journey, visit.yard, move)
            if not (may and self._has_room(visit, step.route)):
                visit.barred += (step.route.name,)
                continue
            rails, leaves = rails | step.route.mask, leaves or bool(step.route.line)
            if not chosen and step in choices:
                chosen = True
                if self._can_take(visit, step):
                    self._will_go(journey, move.to, LAST_IN)
        if not leaves:
            traffic.forget_outgoing(visit)
        return rails

    def _may_go_on(self, journey: Journey, yard: Yard, move: Move) -> bool:
        """A signal that stands open where the move ends would take the train further unasked."""
        at = move.to
        if not self._is_safe or at is None or at.rest[0].direction:
            return True
        if not yard.shows("pulled", at.signal):
            return True
        route = yard.route_set(at.signal)
        able = ways_at(yard.station, at.rest, 0, at.length)
        if not (route and yard.shows("awaits", route.name) and (step := able.step_by(route))):
            return True
        further = self._drain.by_step(at.rest, at.length, at.trail, step)
        return self._may(journey, further, LAST_IN) and self._may_go_on(journey, yard, further)

    def _has_room(self, visit: Visit, route: Route) -> bool:
        if not route.line:
            return True
        train = self._traffic.outgoing(visit, route.line)
        return self._traffic.traffics[route.line].regulator.keep_room(train, train.next_post)

    def _can_take(self, visit: Visit, step: Step) -> bool:
        """Nothing but the signaller's hands is lacking."""
        time, route = self._traffic.time, step.route
        others = (each for each in visit.yard.visits if each is not visit)
        if any(
            each.mask(each.journey.at(time)[0]) & route.mask or {*each.onward} & {*route.rails}
            for each in others
        ):
            return False
        if not route.line:
            return True
        return _is_clear(
            self._traffic.traffics[route.line], self._traffic.outgoing(visit, route.line)
        )

    def _decide(self, journey: Journey, portion: Portion, move: Move) -> None:
        traffic, train = portion.traffic, portion.train
        rank = traffic.graph.stands[train.next_post, train.direction].signal - 1
        if self._may(journey, move, rank):
            self._allowed.add(train)
            able = _is_clear(traffic, train) and not _is_shut_in(traffic, train)
            if able and traffic.regulator.has_room(train, train.next_post):
                self._will_go(journey, move.to, rank)

    def _may(self, journey: Journey, move: Move, rank: float) -> bool:
        for state in (self._now, self._soon) if self._soon != self._now else (self._now,):
            others = [at for each, at in state.items() if each is not journey]
            held = 0
            for each in others:
                held |= each.place.holds
            if move.needs & held or move.joins & held & self._awaited:
                # Those that follow must not keep an opposing train out for ever.
                self._awaited |= move.needs & held
                return False
            after = [*others, Waiting(move.to, rank)] if move.to else others
            if self._is_safe and not self._drain.is_safe(after):
                return False
            # The line may have no room for it to follow, so it must be able to wait where it is.
            if self._is_safe and move.joins & held and (own := state.get(journey)):
                waiting = Waiting(self._drain.bent_on(own.place, move), own.rank)
                if not self._drain.is_safe([*others, waiting]):
                    return False
        return True

    def _will_go(self, journey: Journey, to: Place | None, rank: float) -> None:
        self._soon.pop(journey, None)
        if to:
            self._soon[journey] = Waiting(to, rank)

    def _start(self, journey: Journey, offered: int) -> bool:
        """Put it on a free track of its station, if there is one and that locks nobody in."""
        yard, time = self._traffic.yards[journey.plan.origin], self._traffic.time
        taken = offered
        for each in yard.visits:
            taken |= each.mask(each.journey.at(time)[0]) | (each.route.mask if each.route else 0)
            # One that has turned round has no route, but will draw up to its signal.
            up_to_it = yard.station.layout.plain_run(each.rails[-1][0].end(-each.way), each.way)
            taken |= 0 if each.route else sum(rail.bit for rail in up_to_it)
        for route in yard.station.routes.values():
            taken |= route.mask if yard.shows("set", route.name) else 0
        for mast in _starts(journey, yard.station):
            move = self._drain.starting(journey.itinerary, journey.length, mast)
            rails = sum(rail.bit for rail in starting_rails(mast, journey.length))
            may = not rails & taken and self._may(journey, move, 0.0)
            if may and self._may_go_on(journey, yard, move):
                self._traffic.start(journey, mast)
                return True
        return False

    def _tell_the_posts(self, before: set[Train]) -> None:
        for traffic, train in self._changed(before):
            post = train.next_post
            if not self._allows(train):
                for where in traffic.regulator.withdraw(train, post):
                    traffic.signal_changed(*where)
            traffic.signal_changed(post, train.direction)

    def _changed(self, before: set[Train]) -> Iterator[tuple[Traffic, Train]]:
        changed = before ^ self._allowed
        for journey in list(self._traffic.journeys.values()) if changed else ():
            yield from ((p.traffic, p.train) for p in journey.portions if p.train in changed)


def _starts(journey: Journey, station: Station) -> list[Mast]:
    call = journey.plan.calls[0] if journey.plan.calls else None
    track = call.track if call and call.at == station.name else ""
    able = ways_at(station, journey.itinerary, 0, journey.length)
    masts = able.starts(track or journey.plan.rake_on) or able.starts(track)
    return [mast for mast in masts if able.turns[mast.name] == able.turns[masts[0].name]]


def _since(journey: Journey) -> float:
    return journey.visits[-1].since if journey.visits else journey.since


def _is_beyond(journey: Journey) -> bool:
    """It has entered a line since its last station."""
    return bool(journey.portions) and journey.portions[-1].stage > journey.visits[-1].stage


def _is_ahead(gate: int | None, train: Train) -> bool:
    """Beyond its next signal."""
    return gate is not None and (gate - train.next_post) * (1 if train.direction == 1 else -1) > 0


def _is_shut_in(traffic: Traffic, train: Train) -> bool:
    """It waits to start at a post that is switched out, so nothing is kept for it."""
    return train.stabled and traffic.lineside.is_plain_line(train.next_post, train.direction)


def _is_clear(traffic: Traffic, train: Train) -> bool:
    """The block would let it into the section beyond its next signal."""
    d, lineside = train.direction, traffic.lineside
    gap = traffic.plan.topology.gap(train.next_post, d)
    assert gap is not None
    there = traffic.watch.trains_in
    opposed = any(t.direction != d for each in lineside.stretch(gap) for t in there(each, d))
    return not (opposed or any(there(each, d) for each in lineside.section(gap, d)))
