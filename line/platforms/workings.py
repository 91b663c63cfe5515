"""The ways of meeting one need: on which tracks, with which movements, and when."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from line.plan.booked import DWELL_S, TURNING_S
from line.platforms.graph import Kind, Move, Stay, move_on
from line.platforms.needs import Need, Stop
from line.platforms.paths import Path, Taken, path_of, path_round, rails_under
from line.platforms.timing import MARGIN_S, Timing
from line.world.network.shunting import ENGINE_M, engine_of
from line.world.trains.speeds import AT_SIGHT_KMH
from post.station.layout import Rail
from post.station.routes import Route
from post.station.station import Station
from post.station.ways import holds, platform_on, starting_rails

_REVERSING_S = 20.0


class Claim(NamedTuple):
    """What no other train may have meanwhile: a route, or else the rails of a track."""

    train: str
    start: float
    end: float
    mask: int
    route: Route | None = None
    track: str = ""
    at_platform: bool = False


@dataclass(eq=False)
class Working:
    need: Need
    stays: list[Stay] = field(default_factory=list)
    moves: list[Move] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    detours: int = 0
    has_room: bool = True
    """It stands clear of the points wherever it calls."""
    no_way: bool = False
    """No routes lead round it for its engine, or take its rake where it is to go."""

    @cached_property
    def tracks(self) -> tuple[str, ...]:
        """Those of its calls, in turn, or the one by which it passes."""
        calls = [each.track for each in self.stays if each.stops]
        return tuple(calls or [each.track for each in self.stays][-1:])

    @cached_property
    def start(self) -> float:
        return min(each.start for each in self.claims)

    @cached_property
    def end(self) -> float:
        return max(each.end for each in self.claims)

    @property
    def keeps_bookings(self) -> bool:
        return not any(self.need.booked) or not any(each.chosen for each in self.stays)


def workings_of(station: Station, need: Need) -> list[Working]:
    """As booked, or as the robot would have it; and then on each other track that would serve."""
    usual = working_of(station, need, need.booked)
    if usual is None:
        return []
    found = {usual.tracks: usual}
    for tracks in _other_tracks(station, need, usual):
        each = working_of(station, need, tracks)
        serves = each and each.has_room and each.no_way <= usual.no_way
        if each and serves and (each.detours <= usual.detours or usual.no_way):
            found.setdefault(each.tracks, each)
    return list(found.values())


def can_serve(station: Station, need: Need, name: str) -> bool:
    """A passenger train calls at a platform that is long enough, if the station has any."""
    track = next(each for each in station.plan.tracks if each.name == name)
    if need.stops and not need.goods and any(each.platform for each in station.plan.tracks):
        return bool(track.platform) and track.platform[1] - track.platform[0] >= need.length
    return track.kind != "siding"


def _other_tracks(station: Station, need: Need, usual: Working) -> Iterator[tuple[str, ...]]:
    """One call is moved at a time. One in a siding stays there."""
    names = [each.name for each in station.plan.tracks if can_serve(station, need, each.name)]
    sidings = {each.name for each in station.plan.tracks if each.kind == "siding"}
    if len(need.booked) == 1:
        yield from ((name,) for name in names)
        return
    for at, booked in enumerate(need.booked):
        for name in () if booked in sidings else names:
            if name not in need.booked[max(0, at - 1) : at + 2]:
                yield (*need.booked[:at], name, *need.booked[at + 1 :])
    if need.forms and len(need.booked) == 2:
        yield from ((name,) for name in names)


def working_of(station: Station, need: Need, tracks: tuple[str, ...]) -> Working | None:
    """With one track for a rake that is booked on two, it stays on that one."""
    working, stops = Working(need), need.stops
    if len(tracks) < len(stops):
        stops = (stops[-1]._replace(runs_round=stops[0].runs_round),)
    part = need._replace(stops=stops)
    if not _Builder(station, working, part).add(tracks):
        if not (need.forms and _add_apart(station, working, part, tracks)):
            return None
        working.no_way = True
    calls = [n for n, stay in enumerate(working.stays) if stay.stops]
    for n, booked in zip(calls, _booked(need, len(calls)), strict=False):
        stay = working.stays[n]
        working.stays[n] = replace(stay, chosen=booked != {stay.track})
    return working


def _booked(need: Need, calls: int) -> list[set[str]]:
    if calls == len(need.booked):
        return [{each} for each in need.booked]
    return [set(need.booked)] * calls


def _add_apart(station: Station, working: Working, need: Need, tracks: tuple[str, ...]) -> bool:
    """A rake that no route takes to its next train is simply found there, as it is in a run."""
    leaves = max(need.stops[-1].departs or 0.0, need.time + TURNING_S)
    first = need.stops[0]._replace(departs=leaves - TURNING_S)
    arrival = need._replace(leaves_by="", stops=(first,))
    departure = need._replace(
        train=need.forms,
        forms="",
        comes_by="",
        is_reckoned=False,
        time=leaves,
        stops=need.stops[-1:],
    )
    if not _Builder(station, working, arrival).add(tracks[:1]):
        return False
    wanted = [tracks[-1]] if tracks[-1] else [*(each.track for each in working.stays[-1:]), ""]
    return any(_Builder(station, working, departure).add((track,)) for track in wanted)


class _Stand(NamedTuple):
    number: int
    """Of the route that it is on. -1 where it starts."""
    start: float
    end: float


class _Builder:
    def __init__(self, station: Station, working: Working, need: Need) -> None:
        self._station, self._working, self._need = station, working, need

    def add(self, tracks: tuple[str, ...]) -> bool:
        """False if there is no way by those tracks."""
        need, calls = self._need, bool(self._need.stops)
        lines = need.comes_by, need.leaves_by
        path = path_of(self._station, *lines, need.length, tracks, calls, bool(need.forms))
        if path is None:
            return False
        timing = Timing(path, need.length, need.kmh, need.pace)
        timing.begin(need.time + timing.slowing * need.is_reckoned)
        if calls and not (path.start or any(each.stops_at for each in path.taken)):
            # With no route to stop on, it makes its call at the home signal.
            timing.begin(max(need.time + DWELL_S, need.stops[-1].departs or 0.0))
        elif calls and not (path.start or need.is_reckoned):
            # Its booked time is that of its call, which may come after some shunting.
            first = self._stands(path, timing, engines=False)[:1]
            timing.begin(2 * need.time - first[0].start if first else need.time)
        self._add_path(path, timing, self._stands(path, timing, engines=True))
        self._working.detours += path.detours
        return True

    def _stands(self, path: Path, timing: Timing, engines: bool) -> list[_Stand]:
        """Its calls. It tells `timing` when each stop is left."""
        need, stops, stands = self._need, iter(self._need.stops), []
        if path.start:
            leaves = max(need.time, next(stops).departs or need.time)
            timing.leave(leaves)
            stands.append(_Stand(-1, min(need.time, leaves - TURNING_S), leaves))
        for number, taken in enumerate(path.taken):
            if taken.stops_at is None:
                continue
            arrives, ends = timing.next_stop, taken is path.taken[-1] and not need.leaves_by
            if not (taken.calls or ends):
                timing.leave(arrives + (_REVERSING_S if path.detours > 1 else TURNING_S))
                continue
            stop = next(stops, Stop())
            leaves = arrives + (TURNING_S if taken.turns or ends else stop.dwell or DWELL_S)
            if stop.runs_round and engines:
                leaves = max(leaves, self._run_round(taken, arrives))
            timing.leave(leaves := max(leaves, stop.departs or leaves))
            stands.append(_Stand(number, arrives, leaves))
        return stands

    def _run_round(self, taken: Taken, time: float) -> float:
        """Returns when the engine is back."""
        path = path_round(self._station, taken, self._need.length)
        if path is None:
            self._working.no_way = True
            return time
        timing, engine = Timing(path, ENGINE_M, AT_SIGHT_KMH), engine_of(self._need.train)
        timing.leave(time + _REVERSING_S)
        for _ in (each for each in path.taken if each.stops_at is not None):
            timing.leave(time := timing.next_stop + _REVERSING_S)
        held = [timing.held(number) for number, _ in enumerate(path.taken)]
        for number, each in enumerate(path.taken):
            self._move(each.route, engine, "engine", *held[number])
            if each is not path.taken[-1]:
                rails, until = rails_under(each, ENGINE_M), held[number + 1][1]
                self._claim(engine, rails, each.route.track.name, held[number][0], until, False)
        return time

    def _add_path(self, path: Path, timing: Timing, stands: list[_Stand]) -> None:
        need, working = self._need, self._working
        held = [timing.held(number) for number, _ in enumerate(path.taken)]
        calls = {each.number: each for each in stands}
        first, last = min(calls, default=len(held)), max(calls, default=len(held))
        if path.start:
            track, stand = path.start.track, calls[-1]
            working.stays.append(self._stay(track.name, stand, len(stands) > 1))
            rails = starting_rails(path.start, need.length)
            self._claim(
                need.train, rails, track.name, stand.start, held[0][1], bool(track.platform)
            )
        for number, taken in enumerate(path.taken):
            route, platform = taken.route, platform_on(taken.route)
            train = (need.forms or need.train) if number > last else need.train
            is_rake = bool(route.shunt) or first < number <= last
            self._move(route, train, "rake" if is_rake else "train", *held[number])
            name, call = platform[0] if platform else route.track.name, calls.get(number)
            if call:
                working.stays.append(self._stay(name, call, first < number < last))
                working.has_room &= holds(route, need.length)
            elif not is_rake and (platform or (not calls and self._is_a_home(route))):
                time = timing.passes(number)
                working.stays.append(Stay(train, name, time, time, stops=False))
            if call or not route.line:
                until = held[number + 1][1] if held[number + 1 :] else 0.0
                until = max(until, call.end + MARGIN_S if call else 0.0)
                rails = rails_under(taken, need.length)
                self._claim(train, rails, name, held[number][0], until, bool(platform and call))

    def _is_a_home(self, route: Route) -> bool:
        return bool(self._station.masts[route.signal].line)

    def _stay(self, track: str, stand: _Stand, put_aside: bool) -> Stay:
        need = self._need
        kind: Kind = "rake" if need.forms or put_aside else "train"
        return Stay(need.train, track, stand.start, stand.end, kind, need.forms)

    def _move(self, route: Route, train: str, kind: Kind, start: float, end: float) -> None:
        self._working.moves.append(move_on(self._station, route, train, kind, start, end))
        self._working.claims.append(Claim(train, start, end, route.mask, route))

    def _claim(
        self, train: str, rails: Iterable[Rail], track: str, start: float, end: float, calls: bool
    ) -> None:
        mask = sum(rail.bit for rail in rails)
        self._working.claims.append(Claim(train, start, end, mask, None, track, calls))
