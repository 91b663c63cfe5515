"""Compiles a line file's chain of posts into a track graph.

Each running track is cut into rails wherever points lie. A double-track station has a siding for
each direction and, like a terminal, a crossover at each signal. A single-track station has a loop.
"""

from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from line.plan.crocodiles import crocodiles
from line.plan.model import Plan
from line.plan.track import Stand, length_of, route, speed_after
from line.track.graph import JUST_BEYOND, Fixture, Graph, Leg, Points, Rail, What, Zone
from line.track.limits import zone
from post.apparatus.design import Site, key
from post.spec import DIRECTIONS, opposite

_YARD_M = 2000.0
_SAME_SPOT_M = 1e-6


@lru_cache(maxsize=32)
def graph_of(plan: Plan) -> Graph:
    return _Compiler(plan).graph


class _Compiler:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._whole = plan, length_of(plan)
        stands = {(stand.post, d): stand for d in DIRECTIONS for stand in route(plan, d)}
        zones = {way: sorted(self._zones(way)) for way in DIRECTIONS}
        self.graph = Graph(self._whole, {}, {}, {}, stands, zones)
        self._tracks = (0,) if plan.single else DIRECTIONS
        self._legs: dict[tuple[int, int], list[Leg]] = {}
        """By track and way, in the order that a train meets them."""
        for track in self._tracks:
            self._lay(track)
        for way in DIRECTIONS:
            for track in self._tracks:
                for fixture in self._fixtures(track, way):
                    self._leg_to(track, way, fixture.at).fixtures.append(fixture)
            for stand in route(plan, way):
                self._connect(stand, way)

    def _lay(self, track: int) -> None:
        plan, stands = self._plan, self.graph.stands
        cuts, loops = {-_YARD_M, self._whole + _YARD_M}, {}
        for post, spec in enumerate(plan.specs):
            stand = stands[post, 1]
            if plan.posts[post].in_cabin:
                cuts.add(self._whole if post else 0.0)  # the rails beyond are the station's
            elif not (plan.single and spec.kind == "plain"):
                cuts |= {stand.entry, stand.signal}
            if spec.has_loop:
                loops[stand.entry] = post
            if spec.has_siding:
                cuts.add(self._along(track, stands[post, track].points))
        rails = []
        for number, (start, end) in enumerate(pairwise(sorted(cuts))):
            if (loop := loops.get(start)) is not None:
                rails.append(Rail(f"loop/{loop}", "loop", 0, start, end, plan.posts[loop].roads))
            else:
                inside = 0 < number < len(cuts) - 2
                name = f"track/{track}/{number}"
                rails.append(Rail(name, "line" if inside else "yard", track, start, end))
        for way in DIRECTIONS:
            legs = self._legs[track, way] = [self._leg(rail, way) for rail in rails][:: 3 - 2 * way]
            for leg, onward in pairwise(legs):
                leg.onward = onward

    def _connect(self, stand: Stand, way: int) -> None:
        """The points at one post, and the yard from which its trains start."""
        plan, post, own = self._plan, stand.post, 0 if self._plan.single else way
        spec = plan.specs[post]
        if plan.single and spec.kind == "plain":
            return
        main = self._leg_to(own, way, stand.signal)
        if plan.posts[post].in_cabin:
            if spec.departs(way):
                yard = self._beside(
                    main, Rail(f"yard/{post}/{way}", "yard", own, main.rail.start, main.rail.end)
                )
                yard.fixtures = list(self._at_post(stand, own, way))
                self.graph.yards[post, way] = yard
            return
        if not plan.single and spec.kind != "plain":
            other = self._leg_to(opposite(way), way, stand.signal)
            assert other.onward is not None
            main.points = other.points = Points("crossover", post, other.onward)
            other.onward = main.onward
        before = self._leg_to(own, way, stand.points)
        if spec.has_loop:
            before.points = Points("loop", post, main)
            self.graph.sidings[post, way] = main.rail
        elif spec.has_siding:
            start, end, roads = main.rail.start, main.rail.end, plan.posts[post].roads
            siding = self._beside(
                main, Rail(f"siding/{post}/{way}", "siding", own, start, end, roads)
            )
            siding.fixtures = main.fixtures
            before.points = Points("siding", post, siding)
            self.graph.sidings[post, way] = siding.rail
        start, end = sorted(self._along(way, at) for at in (stand.signal - _YARD_M, stand.signal))
        yard = self._beside(main, Rail(f"yard/{post}/{way}", "yard", own, start, end))
        leaving = (What.SIGNAL, What.GONE)
        yard.fixtures = [f for f in main.fixtures if f.post == post and f.what in leaving]
        self.graph.yards[post, way] = yard

    def _beside(self, main: Leg, rail: Rail) -> Leg:
        """A leg that ends at the same signal."""
        leg = self._leg(rail, main.way)
        leg.onward, leg.points = main.onward, main.points
        return leg

    def _fixtures(self, track: int, way: int) -> Iterator[Fixture]:
        plan = self._plan
        for stand in route(plan, way):
            # Those of a train that leaves a cabin lie at whichever signal it starts from.
            if not (plan.posts[stand.post].in_cabin and plan.specs[stand.post].departs(way)):
                yield from self._at_post(stand, track, way)
        for each in crocodiles(plan):
            if track in (0, each.direction):
                at = each.at if each.direction == way else self._whole - each.at
                yield Fixture(at, What.CROCODILE, each.post, each.repeats, each.direction)

    def _at_post(self, stand: Stand, track: int, way: int) -> Iterator[Fixture]:
        plan, own = self._plan, track in (0, way)
        post, spec = stand.post, plan.specs[stand.post]
        yield Fixture(stand.signal, What.SIGNAL, post, beyond=JUST_BEYOND)
        yield Fixture(stand.signal, What.GONE, post, beyond=JUST_BEYOND)
        if spec.arrives(way):
            yield Fixture(stand.in_sight, What.IN_SIGHT, post)
            yield Fixture(stand.distant, What.DISTANT, post)
            yield Fixture(stand.signal_seen, What.SIGNAL_SEEN, post)
            yield Fixture(stand.entry, What.CLEARED, post, beyond=JUST_BEYOND)
        if spec.has_loop or (spec.has_siding and own):
            yield Fixture(stand.points, What.POINTS, post)
        if spec.has_siding and own:
            yield Fixture(stand.points, What.PAST_POINTS, post)
        last = stand.signal + JUST_BEYOND
        for site, owner, name in self._treadles(post, way, own):
            at = stand.treadles[site]
            last = max(last, at)
            yield Fixture(at, What.PRESS, owner, name)
            yield Fixture(at, What.FREE, owner, name)
        if not spec.departs(way):
            yield Fixture(last, What.ARRIVED, post, beyond=1)

    def _treadles(self, post: int, way: int, own: bool) -> list[tuple[Site, int, str]]:
        """Those that lie at one post, each with the post that it works and its key there."""
        treadles = self._plan.apparatus(post).design.treadles.items()
        if not own:
            # A train that leaves on the wrong line enters that track's section by its far end.
            far = (k for k, t in treadles if (t.site, t.direction) == (Site.FAR_END, opposite(way)))
            return [(Site.BEYOND_SIGNAL, post, name) for name in far]
        found: list[tuple[Site, int, str]] = [
            (treadle.site, post, name)
            for name, treadle in treadles
            if treadle.direction == way and treadle.site not in (Site.SECTION_ENTRY, Site.FAR_END)
        ]
        # A short-section device shares the treadle beyond the signal behind, if there is one.
        ahead = self._plan.topology.neighbour(post, way)
        shared = any(site is Site.BEYOND_SIGNAL for site, _, _ in found)
        if ahead is not None and self._plan.specs[ahead].short_section and not shared:
            found.append((Site.BEYOND_SIGNAL, ahead, key("entry", way)))
        return found

    def _zones(self, way: int) -> Iterator[Zone]:
        for stand in route(self._plan, way)[1:]:
            speed = speed_after(stand)
            yield Zone(stand.distant, stand.signal, speed, speed, whole_train=False)
        yield from filter(None, (zone(self._plan, limit, way) for limit in self._plan.limits))

    def _leg(self, rail: Rail, way: int) -> Leg:
        begin, end = sorted(self._along(way, at) for at in (rail.start, rail.end))
        leg = self.graph.legs[rail.name, way] = Leg(rail, way, begin, end)
        return leg

    def _leg_to(self, track: int, way: int, at: float) -> Leg:
        """The leg that a train is on as it comes to this position."""
        legs = self._legs[track, way]
        return legs[bisect_left(legs, at - _SAME_SPOT_M, key=lambda leg: leg.end)]

    def _along(self, way: int, at: float) -> float:
        """From a position along way 1 to one along this way, or back."""
        return at if way == 1 else self._whole - at
