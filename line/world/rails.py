"""Track circuits, and the standing currents on the line wire beside them.

Rails and wire only conduct: what a post feels follows from what is connected at the far end.
"""

from line.world.field import Field
from line.world.kept import Conditions
from line.world.lineside import Lineside
from line.world.wires import Wires
from post.apparatus.design import Current
from post.spec import opposite


class Rails:
    def __init__(self, lineside: Lineside, field: Field, wires: Wires, state: Conditions) -> None:
        self._plan, self._lineside, self._field = lineside.plan, lineside, field
        self._wires, self._state = wires, state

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
            lost = (gap, d) in self._state.broken_rails or self._field.is_occupied(gap, d)
        else:
            lost = any(f.gap == gap and f.kind in ("cut", "short") for f in self._wires.faults)
        source = post if current.own else topology.end(gap, side).post
        return not lost and self._lineside.is_on(source, current.source, d)
