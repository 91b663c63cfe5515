"""The platform graph as it was worked, from what a run showed."""

from collections.abc import Iterable

from msgspec.structs import replace

from line.plan.itinerary import station_named
from line.plan.model import Plan
from line.platforms.graph import Kind, Move, PlatformGraph, Stay, graph_of, move_on
from line.world.events import ARRIVED
from line.world.network.shunting import engine_of
from line.world.views import TrainView, WorldView
from post.station.ways import platform_on
from post.views import Event, PostView


def worked_graph(plan: Plan, station: str, seen: Iterable[object]) -> PlatformGraph:
    """`seen` is a run's events and views, in order. Anything else in it is passed over.

    Movements come from the cabins' views, and stays from the world's. It has no conflicts.
    """
    watcher = _Watcher(plan, station)
    for each in seen:
        watcher.see(each)
    return watcher.graph()


class _Watcher:
    def __init__(self, plan: Plan, name: str) -> None:
        self._station, self._time = station_named(plan, name), 0.0
        self._forms = {train.number: train.forms for train in plan.trains}
        self._cabins: dict[str, PostView] = {}
        self._set: dict[tuple[str, str], float] = {}
        self._entered: set[tuple[str, str]] = set()
        """Both by train and route."""
        self._standing: dict[str, Stay] = {}
        self._rakes: dict[str, Stay] = {}
        """By the train that each is to form."""
        self._through: dict[str, Stay] = {}
        """The trains that have come onto a track, and have not stopped there yet."""
        self._last_track: dict[str, str] = {}
        self._numbers: set[str] = set()
        self._stays: list[Stay] = []
        self._moves: list[Move] = []

    def see(self, what: object) -> None:
        name = self._station.name
        if isinstance(what, Event | WorldView):
            self._time = max(self._time, what.time)
        if isinstance(what, WorldView):
            self._see_trains(what)
        elif isinstance(what, PostView) and what.name in self._station.plan.cabin_names:
            self._cabins[what.name] = what
            self._see_routes()
        elif isinstance(what, Event) and (what.id, what.args.get("post")) == (ARRIVED.id, name):
            self._ends(str(what.args.get("train")))

    def graph(self) -> PlatformGraph:
        self._cabins.clear()
        self._see_routes()
        left = (*self._standing.values(), *self._rakes.values())
        stays = (*self._stays, *self._through.values(), *(replace(s, end=self._time) for s in left))
        return graph_of(self._station, stays, self._moves)

    def _kind(self, number: str, shunts: bool = False) -> Kind:
        is_engine = number.removesuffix(engine_of("")) in self._numbers - {number}
        return "engine" if is_engine else "rake" if shunts else "train"

    def _see_routes(self) -> None:
        station, held = self._station, set[tuple[str, str]]()
        for each in (each for view in self._cabins.values() for each in view.movements):
            self._numbers.add(each.train)
            for name in (name for name in (*each.given, *each.on) if name in station.routes):
                held.add(key := (each.train, name))
                self._set.setdefault(key, self._time)
                if name in each.on and key not in self._entered:
                    self._entered.add(key)
                    self._enters(*key)
        for key in sorted(self._set.keys() - held):
            start, (number, name) = self._set.pop(key), key
            if key in self._entered:  # or else it was taken back
                self._entered.remove(key)
                route = station.routes[name]
                kind = self._kind(number, bool(route.shunt))
                self._moves.append(move_on(station, route, number, kind, start, self._time))

    def _enters(self, number: str, name: str) -> None:
        route, time = self._station.routes[name], self._time
        if passed := self._through.pop(number, None):
            self._stays.append(replace(passed, start=time, end=time))
        platform = platform_on(route)
        track = self._last_track[number] = platform[0] if platform else route.track.name
        if not route.shunt and (platform or self._station.masts[route.signal].line):
            self._through[number] = Stay(number, track, time, time, self._kind(number), stops=False)

    def _see_trains(self, world: WorldView) -> None:
        now = {each.number: track for each in world.trains if (track := self._stands_on(each))}
        for number in [n for n, stay in self._standing.items() if now.get(n) != stay.track]:
            self._stays.append(replace(self._standing.pop(number), end=self._time))
        for number, track in now.items():
            if rake := self._rakes.pop(number, None):
                self._stays.append(replace(rake, end=self._time))
                if rake.track == track:
                    self._standing[number] = self._stays.pop()
            self._through.pop(number, None)
            self._standing.setdefault(number, Stay(number, track, self._time, self._time))

    def _stands_on(self, train: TrainView) -> str:
        """Not at a home signal, or on a main track short of its platform. An engine has no stay."""
        station, rails = self._station, self._station.layout.rails
        if not train.network or train.at != station.name or train.stage == "arrived":
            return ""
        if self._kind(train.number) == "engine":
            return ""
        spans = (span for span in train.network.spans if span[0] == station.name)
        under = [rails[number] for _, number, _, _ in spans if 0 <= number < len(rails)]
        if not under or under[0] in station.layout.approaches:
            return ""
        for track, left, right in ((r.track, r.left.x, r.right.x) for r in under if r.track):
            if track.kind != "main" or not track.platform:
                return track.name
            if track.platform[0] < right and left < track.platform[1]:
                return track.name
        return ""

    def _ends(self, number: str) -> None:
        """A train is taken away as it stops, but a rake that forms another is still there."""
        self._through.pop(number, None)
        if track := self._last_track.pop(number, ""):
            stay = self._standing.pop(number, Stay(number, track, self._time, self._time))
            stay = replace(stay, end=self._time)
            if forms := self._forms.get(number):
                self._rakes[forms] = replace(stay, kind="rake", forms=forms)
            else:
                self._stays.append(stay)
