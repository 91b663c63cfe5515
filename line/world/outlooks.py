"""What the posts of one line see and feel: their treadles, the trains, and standing currents."""

from line.world.agreement import switching_conditions
from line.world.commands import Tread
from line.world.field import Detection
from line.world.lineside import Lineside
from line.world.rails import Rails
from post.views import Outlook


class Outlooks:
    def __init__(self, lineside: Lineside, field: Detection, rails: Rails) -> None:
        plan = lineside.plan
        self._lineside, self._field, self._rails = lineside, field, rails
        self._has_currents = bool(plan.apparatus(0).design.currents)
        self._temporary = [i for i, spec in enumerate(plan.specs) if spec.temporary]
        self._felt: dict[int, frozenset[str]] = {}
        """The standing conditions at each post."""
        self._stirred: set[int] = set()
        self.stir()

    @property
    def has_news(self) -> bool:
        stirred = self._stirred and (self._has_currents or self._temporary)
        return bool(self._lineside.changed or stirred)

    def stir(self, post: int | None = None) -> None:
        """What this post shows, or with none anything at all, may have changed what others feel."""
        self._stirred.update(range(len(self._lineside.posts)) if post is None else (post,))

    def changed_posts(self) -> set[int]:
        """The posts whose outlook has changed since this was last asked."""
        lineside = self._lineside
        if self._stirred or lineside.changed:
            for post, felt in self._standing_conditions():
                if felt != self._felt.get(post):
                    self._felt[post] = felt
                    lineside.changed.add(post)
            self._stirred.clear()
        changed, lineside.changed = lineside.changed, set()
        return changed

    def tread(self, command: Tread, moves: tuple[bool, ...] = (True, False)) -> None:
        for pressed in moves:
            self._lineside.tread(command.post, command.treadle, pressed)

    def of(self, post: int, world: int, time: float, clock: float) -> Outlook:
        side = self._lineside.posts[post]
        felt, seen = self._felt.get(post, frozenset()), self._field.sightings(post)
        return Outlook(world, time, clock, dict(side.treadles), felt, seen, side.passages)

    def _standing_conditions(self) -> list[tuple[int, frozenset[str]]]:
        lineside = self._lineside
        if self._has_currents:
            changed = self._stirred | lineside.changed
            near = changed.union(*map(lineside.plan.topology.neighbours, changed))
            return [(post, self._rails.felt(post)) for post in near]
        return [(p, switching_conditions(lineside, self._field, p)) for p in self._temporary]
