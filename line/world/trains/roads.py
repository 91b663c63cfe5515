"""Which trains are in each loop and siding, and on which of its roads."""

from collections import Counter, defaultdict

from line.track.graph import Rail
from line.world.trains.train import Train

OUT_OF_THE_WAY = -1
"""A road of the yard's beside a loop, for a works train that ends its run there."""


class Roads:
    def __init__(self) -> None:
        self._trains: defaultdict[Rail, dict[Train, int]] = defaultdict(dict)
        self._rails: defaultdict[Train, list[Rail]] = defaultdict(list)

    def free_road(self, rail: Rail) -> int | None:
        used = set(self._trains[rail].values())
        return next((n for n in range(rail.roads or len(used) + 1) if n not in used), None)

    def emptiest(self, rail: Rail) -> int:
        """A free road if there is one. If not, the train has to go somewhere."""
        if (road := self.free_road(rail)) is not None:
            return road
        counts = Counter(self._trains[rail].values())
        return min(range(rail.roads), key=counts.__getitem__)

    def enter(self, train: Train, rail: Rail, road: int) -> None:
        self._trains[rail][train] = road
        self._rails[train].append(rail)

    def leave(self, train: Train, rail: Rail | None = None) -> None:
        """With no rail, every one that it is on."""
        for each in self._rails.pop(train, ()):
            if rail in (None, each):
                del self._trains[each][train]
            else:
                self._rails[train].append(each)

    def with_it(self, train: Train) -> list[Train]:
        """The other trains on a road that this one is on."""
        if train not in self._rails:
            return []
        return [
            other
            for rail in self._rails[train]
            for other, road in self._trains[rail].items()
            if other is not train and road == self._trains[rail][train] != OUT_OF_THE_WAY
        ]
