"""What the track tells a post's instrument: treadles, and currents that last."""

from msgspec import Struct

from post.apparatus.design import Apparatus
from post.apparatus.instrument import Instrument
from post.views import Outlook

_WORLDS_KEPT = 8


class Counted(Struct):
    """How far a post had followed a run of the line when it met another."""

    world: int
    treadles: dict[str, int]
    seen: int


class Trackside:
    def __init__(
        self, apparatus: Apparatus, world: int, counts: dict[str, int], earlier: list[Counted]
    ) -> None:
        self.earlier = earlier
        self.world = world
        """The run of the line in which `counts` were made."""
        self.counts = counts
        """Each treadle's movements, as last followed. It is pressed while the count is odd."""
        bit, design = apparatus.board.bit, apparatus.design
        self._conditions: dict[str, int] = {
            name: bit[relay] for name, relay in design.conditions.items()
        }
        met = sorted(design.treadles.items(), key=lambda item: item[1].site.value)
        self._treadles = [(name, sum(bit[each] for each in one.inputs)) for name, one in met]

    def change_world(self, world: int, seen: int) -> int:
        """Returns the last passage seen there. Taken for new, its old trains would pass again."""
        known = next((each for each in self.earlier if each.world == world), Counted(world, {}, 0))
        others = [each for each in self.earlier if each is not known]
        left = [Counted(self.world, self.counts, seen)] if self.counts or seen else []
        self.earlier = [*others, *left][-_WORLDS_KEPT:]
        self.world, self.counts = world, known.treadles
        return known.seen

    def follow(self, instrument: Instrument, before: Outlook, outlook: Outlook, now: int) -> None:
        # Currents that have ended go first, so that none can undo what a treadle has done.
        self._feed(instrument, before.conditions - outlook.conditions, False, now)
        if outlook.treadles != before.treadles or outlook.world != before.world:
            self._tread(instrument, outlook, now)
        self._feed(instrument, outlook.conditions - before.conditions, True, now)

    def skip_history(self, outlook: Outlook) -> None:
        self.world = outlook.world
        self.counts = {name: count & ~1 for name, count in outlook.treadles.items()}

    def _feed(self, instrument: Instrument, changed: frozenset[str], on: bool, now: int) -> None:
        if changed:
            instrument.set(sum(self._conditions.get(each, 0) for each in changed), on, now)

    def _tread(self, instrument: Instrument, outlook: Outlook, now: int) -> None:
        """Work each treadle for the movements missed, in the order that a train meets them."""
        for name, mask in self._treadles:
            count, known = outlook.treadles.get(name, 0), self.counts.get(name, 0)
            if count == known and not count & 1:
                continue
            # From the position last known, since a restart leaves every treadle free.
            for movement in range(max(known, count - 3), count + 1):
                instrument.set(mask, bool(movement & 1), now)
            self.counts[name] = count
