"""Track circuits, and the standing currents on the line wire beside them.

Rails and wire only conduct: what a post feels follows from what its neighbour connects to them.
"""

from collections.abc import Iterable

from line.plan.model import Plan
from line.plan.track import gap_ahead
from line.world.lineside import Lineside
from line.world.traffic import Traffic
from line.world.wires import Wires
from post.apparatus.design import key
from post.spec import DIRECTIONS


class Rails:
    def __init__(self, plan: Plan, lineside: Lineside, traffic: Traffic, wires: Wires) -> None:
        self._plan, self._lineside, self._traffic, self._wires = plan, lineside, traffic, wires
        self.fitted = has_track_circuits(plan)

    def near(self, posts: Iterable[int]) -> set[int]:
        """Those whose currents may have changed with these."""
        last = len(self._plan.posts) - 1
        return {each + step for each in posts for step in (-1, 0, 1) if 0 <= each + step <= last}

    def felt(self, post: int) -> frozenset[str]:
        spec, sightings = self._plan.specs[post], self._traffic.sight.sightings(post)
        present = set()
        for d in DIRECTIONS:
            step = 1 if d == 1 else -1
            places = {each.place for each in sightings if each.direction == d}
            # The guard stays at the box until the train is really away.
            trains = self._traffic.sight.around(post, d)
            held = any(train.stood is not None and train.stage != "siding" for train in trains)
            found = {"guard": held and "passing" not in places}
            if spec.departs(d):
                found["rails"] = self._flows(post, post + step, d)
                found["line"] = self._carries(gap_ahead(post, d), post + step, "line", d)
            if spec.arrives(d):
                found["behind"] = self._flows(post - step, post, d)
                found["call"] = self._carries(gap_ahead(post - step, d), post - step, "call", d)
            present |= {key(word, d) for word, there in found.items() if there}
        return frozenset(present & self._plan.apparatus(post).design.conditions.keys())

    def _flows(self, entry: int, battery: int, d: int) -> bool:
        gap = gap_ahead(entry, d)
        broken = (gap, d) in self._traffic.cab.conditions.broken_rails
        shunted = self._traffic.watch.trains_in(gap, d)
        return self._lineside.is_open(battery, "battery", d) and not (broken or shunted)

    def _carries(self, gap: int, source: int, word: str, d: int) -> bool:
        lost = any(f.gap == gap and f.kind in ("cut", "short") for f in self._wires.faults)
        return self._lineside.is_open(source, word, d) and not lost


def has_track_circuits(plan: Plan) -> bool:
    return key("rails", 1) in plan.apparatus(0).design.conditions
