"""Track circuits, and the standing currents on the line wire beside them.

Rails and wire only conduct: what a post feels follows from what is connected at the far end.
"""

from line.world.field import Detection
from line.world.kept import Conditions
from line.world.lineside import Lineside
from line.world.wires import Wires
from post.apparatus.design import Current
from post.spec import opposite


class Rails:
    def __init__(
        self, lineside: Lineside, field: Detection, wires: Wires, state: Conditions, first: int = 0
    ) -> None:
        """`first` is the number by which the faults know the line's first gap."""
        self._plan, self._lineside, self._field = lineside.plan, lineside, field
        self._wires, self._state, self._first = wires, state, first

    def felt(self, post: int) -> frozenset[str]:
        design = self._plan.apparatus(post).design
        flowing = (name for name, current in design.currents.items() if self._flows(post, current))
        guards = (
            name for d, name in design.guard_at_box.items() if self._field.presence(post, d).held
        )
        return frozenset((*flowing, *guards))

    def _flows(self, post: int, current: Current) -> bool:
        d, topology = current.direction, self._plan.topology
        side = d if current.section == "ahead" else opposite(d)
        if (gap := topology.gap(post, side)) is None:
            return False
        if current.path == "rails":
            broken = (self._first + gap, d) in (*self._state.broken_rails, *self._state.occupied)
            lost = broken or self._field.is_occupied(gap, d)
        else:
            faults = (each for each in self._wires.faults if each.gap == self._first + gap)
            lost = any(each.kind in ("cut", "short") for each in faults)
        source = post if current.own else topology.end(gap, side).post
        return not lost and self._lineside.is_on(source, current.source, d)
