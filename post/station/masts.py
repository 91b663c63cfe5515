"""What stands at each stop signal: its form, its distant, and the signals that it repeats.

After Notions élémentaires d'exploitation technique, chapter I.
"""

from dataclasses import dataclass
from functools import cached_property
from heapq import merge

from post.phrases import phrase, term
from post.station.layout import Layout, Node, Rail
from post.station.plan import SignalPlan, StationPlan, TrackPlan
from post.station.routes import Route
from post.words import BadInput

REPEATED_WITHIN_M = 1000.0
_NUMBERS_UP_TO_KMH = 40.0
_MOST_ARMS = {"three-position": 3, "two-position": 4, "german": 3}


@dataclass(eq=False)
class Mast:
    station: StationPlan
    plan: SignalPlan
    node: Node
    routes: list[Route]
    """Those that it gives."""
    approaches: list[Route]
    """Those that end at it, other than for shunting."""
    line: str = ""
    """The line whose home signal it is, if any."""
    approach: tuple[Rail, ...] = ()
    """The rails from that line to it."""
    small_arm: str = ""
    """Its shunting arm, if it has one. A ground disc is its own."""

    @property
    def is_disc(self) -> bool:
        return self.plan.kind == "shunt"

    @property
    def is_flag(self) -> bool:
        """There is no signal: a red flag stands in the track, and is taken away for each train."""
        return self.plan.kind == "hand"

    @property
    def cabin(self) -> int:
        return self.station.cabin_at(self.node.x)

    @cached_property
    def main(self) -> list[Route]:
        """The routes that its large arms give."""
        return [route for route in self.routes if not route.shunt]

    @property
    def name(self) -> str:
        return self.plan.name

    @property
    def way(self) -> int:
        return self.plan.way

    @cached_property
    def track(self) -> TrackPlan:
        return next(each for each in self.station.tracks if each.name == self.plan.track)

    @cached_property
    def from_the_edge(self) -> float:
        return sum(rail.length for rail in self.approach)

    @cached_property
    def distant(self) -> str:
        """The name of its distant, if it has one.

        A three-position signal repeats the next with its own arm. A two-position one carries that
        signal's distant on its mast.
        """
        least = REPEATED_WITHIN_M if self.station.signalling == "three-position" else 0
        wanted = self.line or any(route.length > least for route in self.approaches)
        return f"{self.name}-distant" if wanted and self.plan.kind == "stop" else ""

    @cached_property
    def form(self) -> str:
        """plain, bracket, number, or bracket with numbers where the ways outnumber the arms."""
        ways = len({route.to for route in self.main})
        if self.plan.kind != "stop":
            return term("ground disc") if self.is_disc else term("hand signal")
        if self.station.signalling == "german" and not self.plan.numbered:
            return term("german") if any(map(self.is_diverging, self.main)) else term("plain")
        if self.plan.numbered or (ways > 1 and self._is_met_slowly):
            return term("number")
        if ways > _MOST_ARMS[self.station.signalling]:
            return term("bracket with numbers")
        return term("bracket") if ways > 1 else term("plain")

    def is_diverging(self, route: Route) -> bool:
        return route.kmh < self.station.kmh

    @cached_property
    def branches(self) -> list[list[Route]]:
        """Its diverging routes by where they lead, first to last as chapter IX counts them.

        On one side of the straight route, the nearer comes first. Across it, the one that leaves
        it sooner.
        """
        ways: dict[str, list[Route]] = {}
        for route in filter(self.is_diverging, self.main):
            ways.setdefault(route.to, []).append(route)
        straight = next((r.end.y for r in self.main if not self.is_diverging(r)), self.node.y)

        def leaves_at(routes: list[Route]) -> float:
            reached = zip(routes[0].rails, routes[0].reached, strict=True)
            return next(
                at - rail.length
                for rail, at in reached
                if rail.link and rail.link.kmh < self.station.kmh
            )

        nearest = sorted(ways.values(), key=lambda routes: abs(routes[0].end.y - straight))
        sides = (
            [way for way in nearest if (way[0].end.y < straight) == above]
            for above in (True, False)
        )
        return list(merge(*sides, key=leaves_at))

    @property
    def _is_met_slowly(self) -> bool:
        """Every train starts here, or comes slowly and goes on so."""
        return not self.line and all(
            route.track.kind != "main"
            or (route.kmh <= _NUMBERS_UP_TO_KMH and all(map(self.is_diverging, self.main)))
            for route in self.approaches
        )


def masts_of(layout: Layout, routes: dict[str, Route]) -> dict[str, Mast]:
    masts = {
        signal.name: Mast(layout.plan, signal, layout.signals[signal.name][0], [], [])
        for signal in layout.plan.signals
        if signal.name in layout.signals
    }
    for name, mast in masts.items():
        mast.small_arm = name if mast.is_disc else layout.shunting_arms.get(name, "")
    for route in routes.values():
        masts[route.signal].routes.append(route)
        if route.onward and not route.shunt:
            masts[route.onward].approaches.append(route)
    for join, node, way in layout.entries():
        rails = layout.plain_run(node, way)
        home = rails[-1].end(way).signals.get(way) if rails and not node.is_danger else None
        if home is None or masts[home].is_flag:
            said = phrase(
                "no signal stops trains from line {line} before {metres} m. Add one there, "
                "facing {way}, with room before the first points or crossing.",
                line=join.line,
                metres=f"{(rails[-1].end(way) if rails else node).x:g}",
                way="right" if way > 0 else "left",
            )
            raise BadInput(said)
        outside = (rail.end(-way) for rail in rails)
        outward = (
            name for node in outside for name in (node.signals.get(-way), *node.discs.values())
        )
        for outer in filter(None, (*outward, rails[-1].end(way).discs.get(-way))):
            said = phrase(
                "signal {signal} stands outside home signal {home}, where nothing would protect "
                "its train. Move it inside.",
                signal=outer,
                home=home,
            )
            raise BadInput(said)
        masts[home].line, masts[home].approach = join.line, tuple(rails)
    return masts
