"""Which trains each post can see from its window, and how they look from there."""

from collections import defaultdict

from line.plan.model import Plan
from line.plan.track import gap_behind, place_in_route, route
from line.world.lineside import Lineside
from line.world.train import Train
from post.spec import DIRECTIONS
from post.views import Place, Sighting
from post.words import fold

_SEEN_IN_A_YARD = 4


class Sight:
    def __init__(self, plan: Plan, lineside: Lineside) -> None:
        self._plan, self._lineside = plan, lineside
        self._around: defaultdict[tuple[int, int], list[Train]] = defaultdict(list)
        self._latest = 0

    def around(self, post: int, direction: int) -> list[Train]:
        """The trains in sight, in the order in which they came."""
        return self._around[post, direction]

    def on_running_line(self, post: int, direction: int) -> list[Train]:
        return [train for train in self._around[post, direction] if not train.stabled]

    def come(self, train: Train, post: int) -> None:
        train.joined = self._latest + 1
        self.place(train, post)

    def place(self, train: Train, post: int) -> None:
        self._latest = max(self._latest, train.joined)
        self._around[post, train.direction].append(train)
        self._lineside.changed.add(post)

    def leave(self, train: Train, post: int) -> None:
        around = self._around[post, train.direction]
        around[:] = [other for other in around if other is not train]
        self._lineside.changed.add(post)

    def sightings(self, post: int) -> tuple[Sighting, ...]:
        seen = []
        first = self._lineside.posts[post].first
        for d in DIRECTIONS:
            k, waiting = place_in_route(self._plan, post, d), 0
            for train in self._around[post, d]:
                waiting += train.stage == "yard"
                is_first = fold(train.number) == first.get(d)
                if train.stage != "yard" or waiting <= _SEEN_IN_A_YARD or is_first:
                    behind = gap_behind(post, d) in train.gaps
                    seen.append(
                        Sighting(
                            train.number,
                            d,
                            seen_as(train, k),
                            behind,
                            is_for_siding(self._plan, train, post),
                            train.wrong_line,
                            train.plan.goods,
                            bool(train.plan.works),
                            is_first,
                        )
                    )
        return tuple(seen)


def is_for_siding(plan: Plan, train: Train, post: int) -> bool:
    """It is turning in, or is booked to and has not yet missed the points."""
    if train.aside or plan.names[post] not in train.plan.sidings or train.wrong_line:
        return train.aside
    k = place_in_route(plan, post, train.direction)
    return train.served < k and train.s < route(plan, train.direction)[k].points - 1e-3


def seen_as(train: Train, k: int) -> Place:
    """How a train looks from the post at place `k` in its route."""
    if train.ahead > k:
        return "passing"
    if train.stabled:
        return "waiting" if train.stage == "yard" else "siding"
    if train.ahead < k or not train.place:
        return "approaching"
    return "standing" if train.place == "standing" else "near"
