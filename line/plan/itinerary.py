"""A train's way through a network: the lines that it runs over and the stations between them."""

import heapq
import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import count, pairwise, permutations, takewhile
from typing import NamedTuple

from msgspec import Struct
from msgspec.structs import replace

from line.plan.model import Call, Halt, Plan, TrainPlan
from line.plan.track import length_of, usual_length
from line.plan.trains import can_end_at, cannot_end, check_train, direction_from
from post.phrases import Phrase, both, phrase
from post.station.station import Station
from post.station.ways import Ways, ways
from post.views import NO_ERRAND, Errand
from post.words import BadInput, pick

_MOST_ENDS = 12
_A_LINK_M = 200
"""What taking a link counts for, beside the length of the way."""


class Stage(Struct, frozen=True, array_like=True):
    """A line in one direction or, with no direction, a station."""

    on: str
    direction: int = 0
    errand: Errand = NO_ERRAND


Itinerary = tuple[Stage, ...]


def leaves_by(itinerary: Itinerary, at: int) -> str:
    """The line after a station. Empty if the train ends there."""
    return itinerary[at + 1].on if at + 1 < len(itinerary) else ""


def station_named(plan: Plan, name: str) -> Station:
    """By its own name, or a cabin's."""
    return plan.joins.cabins[plan.index(name)].station.first


def index_on(plan: Plan, line: Plan, place: str) -> int:
    """That of a post on this line, or of whichever cabin of a station the line ends at."""
    return [plan.places[name] for name in line.names].index(plan.places[place])


def ways_at(station: Station, itinerary: Itinerary, at: int, length: float) -> Ways:
    return ways(station, leaves_by(itinerary, at), length, itinerary[at].errand)


def with_errand(itinerary: Itinerary, at: int, errand: Errand) -> Itinerary:
    return (*itinerary[:at], Stage(itinerary[at].on, 0, errand), *itinerary[at + 1 :])


def posts_on(plan: Plan, train: TrainPlan, itinerary: Itinerary) -> list[str]:
    """The posts and halts that it comes to, in order. Its origin is the first."""
    names = [train.origin]
    for stage in (each for each in itinerary if each.direction):
        line = plan.lines[plan.joins.lines[stage.on]]
        onward = line.along(index_on(plan, line, names[-1]), stage.direction)
        ahead = [plan.places.get(each.name, each.name) for each in onward]
        last = stage is itinerary[-1] and train.to in ahead
        names += ahead[: ahead.index(train.to) + 1] if last else ahead
    return names


def with_way(plan: Plan, train: TrainPlan) -> TrainPlan:
    """With its direction and its tracks' names filled in. Raises BadInput if it has no way."""
    origin = plan.index(train.origin)
    if train.by_hand:
        raise BadInput(
            phrase("a train is moved by hand only on a line of its own. Remove by-hand.")
        )
    if train.works:
        return _works_train(plan, train)
    train = replace(train, calls=tuple(_checked(plan, call) for call in train.calls))
    for one, other in (each for each in pairwise(train.calls) if each[0].at == each[1].at):
        if one.track == other.track or not (one.track and other.track):
            said = phrase(
                "two calls running at {post} need a different track each. Give them.", post=one.at
            )
            raise BadInput(said)
    if train.railcar and any(call.runs_round for call in train.calls):
        raise BadInput(phrase("a railcar has no engine to run round. Remove run_round."))
    if train.direction and plan.cabin(origin):
        raise BadInput(phrase("a train from a cabin has no direction. Say where it is to go."))
    if not plan.cabin(origin) and (train.direction or not (train.to or train.via or train.calls)):
        line = plan.line_of(origin)
        train = replace(
            train, direction=direction_from(line, line.index(train.origin), train.direction)
        )
    itinerary = itinerary_of(plan, train)
    posts = posts_on(plan, train, itinerary)
    for name in (each for each in (*train.stops, *train.sidings) if each not in posts[1:]):
        raise BadInput(
            phrase(
                "train {train} never comes to {post}. Name a post on its way.",
                train=train.number,
                post=name,
            )
        )
    first = next((stage for stage in itinerary if stage.direction), Stage("", 1))
    for name in (each for each in train.sidings if not plan.specs[plan.index(each)].has_siding):
        raise BadInput(
            phrase("{post} has no siding. Only a double-track station has one.", post=name)
        )
    if not plan.cabin(origin):
        check_train(plan.line_of(origin), TrainPlan(train.number, train.origin, first.direction))
    return replace(train, direction=first.direction)


def _works_train(plan: Plan, train: TrainPlan) -> TrainPlan:
    origin = plan.index(train.origin)
    if plan.cabin(origin):
        raise BadInput(phrase("a works train cannot start from a cabin. Start it at a post."))
    return check_train(plan.line_of(origin), train)


def _checked(plan: Plan, call: Call) -> Call:
    if not call.track:
        return call
    cabin = None if call.at in plan.halt_names else plan.cabin(plan.index(call.at))
    if cabin is None:
        raise BadInput(
            phrase("{post} has no cabin, and so no track to book. Remove the track.", post=call.at)
        )
    return replace(
        call, track=pick(call.track, (each.name for each in cabin.plan.tracks), phrase("track"))
    )


class _Reached(NamedTuple):
    stage: Stage
    start: str
    """On a line, the post from which it runs. At a station, the signal, or the route that it has
    taken; empty if it starts there."""
    via: int
    calls: int
    """How many of each it has been to."""


class _Onward(NamedTuple):
    turns: float
    metres: float
    to: _Reached | None
    errand: Errand = NO_ERRAND
    """What the train does in the station that it is at, on the way there."""


def itinerary_of(plan: Plan, train: TrainPlan, at: tuple[Stage, str] | None = None) -> Itinerary:
    """The way with the fewest turnings round, and then the shortest.

    `at` is where a train that has gone astray now is. It then makes straight for its destination.
    """
    wish = replace(train, number="", departs=0.0, speed=0.0, stops=(), sidings=())
    wish = replace(wish, calls=tuple(Call(call.at, call.track) for call in train.calls))
    if found := _search(plan, replace(wish, via=(), calls=()) if at else wish, at):
        return found
    raise BadInput(_no_way(plan, train))


@lru_cache(maxsize=4096)
def _search(plan: Plan, train: TrainPlan, at: tuple[Stage, str] | None) -> Itinerary:
    finder, order = _Finder(plan, train), count()
    starts = [_Reached(*at, 0, 0)] if at else list(finder.starts())
    queue: list[tuple[float, float, int, _Reached | None, Itinerary]]
    queue = [(0, 0, next(order), each, (each.stage,)) for each in starts]
    done: set[_Reached] = set()
    while queue:
        turns, metres, _, here, way = heapq.heappop(queue)
        if here is None:
            return way
        if here not in done:
            done.add(here)
            for more_turns, more, there, errand in finder.onward(here):
                so_far = with_errand(way, len(way) - 1, errand) if errand.tracks else way
                further = (*so_far, there.stage) if there else so_far
                heapq.heappush(
                    queue, (turns + more_turns, metres + more, next(order), there, further)
                )
    return ()


class _Finder:
    def __init__(self, plan: Plan, train: TrainPlan) -> None:
        self._plan, self._train = plan, train
        self._length = train.length or usual_length(plan)

    def starts(self) -> Iterator[_Reached]:
        train, origin = self._train, self._plan.index(self._train.origin)
        if self._plan.cabin(origin):
            yield _Reached(Stage(train.origin), "", 0, 0)
            return
        line, calls = self._plan.line_of(origin), self._been_to(train.origin, 0, 0)[1]
        for d in (train.direction,) if train.direction else self._plan.specs[origin].sides:
            yield _Reached(Stage(line.name, d), train.origin, 0, calls)

    def onward(self, here: _Reached) -> Iterator[_Onward]:
        """Each next stage with what it costs. None is the end."""
        return self._along(here) if here.stage.direction else self._through(here)

    def _been_to(self, post: str, via: int, calls: int) -> tuple[int, int]:
        train = self._train
        return (
            via + (train.via[via : via + 1] == (post,)),
            calls + any(call.at == post for call in train.calls[calls : calls + 1]),
        )

    def _may_end(self, post: str, via: int, calls: int) -> bool:
        train = self._train
        return train.to in ("", post) and (via, calls) == (len(train.via), len(train.calls))

    def _along(self, here: _Reached) -> Iterator[_Onward]:
        line, d = self._plan.lines[self._plan.joins.lines[here.stage.on]], here.stage.direction
        via, calls = here.via, here.calls
        metres = length_of(line) if self._train.to else 0
        for post in line.along(index_on(self._plan, line, here.start), d):
            if isinstance(post, Halt):
                via, calls = self._been_to(post.name, via, calls)
                continue
            index = line.names.index(post.name)
            if post.in_cabin:
                home = station_named(self._plan, post.name).homes[line.name].name
                yield _Onward(
                    0, metres, _Reached(Stage(self._plan.places[post.name]), home, via, calls)
                )
                return
            via, calls = self._been_to(post.name, via, calls)
            aside = self._train.to and can_end_at(line, index, self._length)
            if (post.kind == "terminal" or aside) and self._may_end(post.name, via, calls):
                yield _Onward(0, metres, None)

    def _through(self, here: _Reached) -> Iterator[_Onward]:
        name, train = here.stage.on, self._train
        joins, station = self._plan.joins, station_named(self._plan, name)
        tracks = [c.track for c in takewhile(lambda c: c.at == name, train.calls[here.calls :])]
        via, calls = self._been_to(name, here.via, here.calls)[0], here.calls + len(tracks)
        exits: list[tuple[str, _Reached | None]] = [
            (port.line, _Reached(Stage(port.line, port.outward), name, via, calls))
            for post in joins.stations[name]
            for port in joins.cabins[post].ports
        ]
        if (here.start or len(tracks) > 1) and self._may_end(name, via, calls):
            exits.append(("", None))
        # The first track of a train that starts here is where it does so.
        track, errand = "".join(tracks[:1]), Errand(tuple(tracks[not here.start :]))
        for line, there in exits:
            able, route = ways(station, line, self._length), station.routes.get(here.start)
            if route:
                if step := able.step_by(route):
                    yield _Onward(able.turns[step.then] + step.turns, 0, there)
                continue
            # A booked track that it can simply run into is not binding: another will do.
            signal, must = _first_signal(able, here.start, track) * (len(tracks) < 2), NO_ERRAND
            if not signal and errand.tracks and track:
                able, must = ways(station, line, self._length, errand), errand
                signal = _first_signal(able, here.start, "" if here.start else track)
            if signal:
                # A train with no destination runs on where it can, but does not turn round.
                turns = able.turns[signal] + (0.5 if there is None and not train.to else 0)
                yield _Onward(turns, _A_LINK_M * able.links[signal], there, must)


def _first_signal(able: Ways, signal: str, track: str) -> str:
    if not signal:
        return next((mast.name for mast in able.starts(track)), "")
    reaches = able.turns[signal] < math.inf and (not track or able.can_call(signal, track))
    return signal if reaches else ""


def _no_way(plan: Plan, train: TrainPlan) -> Phrase:
    number, origin, end = train.number, train.origin, train.to
    line = plan.line_of(plan.index(end or origin))
    between = end in line.names[1:-1]
    if between and not can_end_at(line, line.names.index(end), train.length or usual_length(plan)):
        return cannot_end(train)
    bare = TrainPlan("", origin, train.direction, length=train.length, to=end)
    if (train.via or train.calls) and _search(plan, bare, None):
        calls = (
            phrase("track {track} of {post}", track=c.track, post=c.at) if c.track else c.at
            for c in train.calls
        )
        return phrase(
            "train {train} has no way by {places}. Check their order, and that a route leads there "
            "and on.",
            train=number,
            places=both([*train.via, *calls]),
        )
    if _search(plan, replace(bare, length=10.0), None):
        return phrase(
            "train {train} is too long for the tracks where it must start, turn round or end. "
            "Shorten it, or make one of them longer.",
            train=number,
        )
    if not end:
        return phrase(
            "train {train} has no way on from {post}. Start it elsewhere.",
            train=number,
            post=origin,
        )
    return phrase(
        "train {train} has no way from {post} to {other}. Add the links for one, or send it "
        "elsewhere.",
        train=number,
        post=origin,
        other=end,
    )


def everyday_train(plan: Plan, number: str, direction: int, serial: int) -> TrainPlan:
    """The next of a made-up service, which takes each way between the network's ends in turn."""
    trains = _everyday(plan)
    own = [train for train in trains if train.direction == direction] or trains
    return replace(own[(serial - 1) % len(own)], number=number)


@lru_cache(maxsize=8)
def _everyday(plan: Plan) -> list[TrainPlan]:
    """Those that need not turn round. Every other one calls at the stations that have platforms."""
    platforms = [each.name for each in plan.stations if any(t.platform for t in each.tracks)]
    ends = [post.name for post in plan.posts if post.kind == "terminal"][:_MOST_ENDS]
    trains: list[TrainPlan] = []
    for places in (
        ends,
        [*ends, *platforms],
        list(dict.fromkeys(plan.places.values()))[:_MOST_ENDS],
    ):
        if len(trains) < 2:
            pairs = (TrainPlan("", one, 0, to=other) for one, other in permutations(places, 2))
            trains = [each for train in pairs if (each := _straight_through(plan, train))]
    stopping = [
        replace(train, stops=stops)
        for train in trains
        if (
            stops := tuple(
                p for p in posts_on(plan, train, itinerary_of(plan, train))[1:-1] if p in platforms
            )
        )
    ]
    return [*trains, *stopping] or [with_way(plan, TrainPlan("", plan.place(plan.names[0]), 0))]


def _straight_through(plan: Plan, train: TrainPlan) -> TrainPlan | None:
    try:
        train = with_way(plan, train)
    except BadInput:
        return None
    way, length = itinerary_of(plan, train), usual_length(plan)
    for at, stage in enumerate(way):
        if at and not stage.direction:
            station = station_named(plan, stage.on)
            if ways(station, leaves_by(way, at), length).turns[station.homes[way[at - 1].on].name]:
                return None
    return train
