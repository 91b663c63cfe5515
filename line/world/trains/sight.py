"""Which trains each post can see from its window, and how they look from there."""

from collections import defaultdict

from line.plan.model import Plan
from line.plan.track import longest_short_train, outreaches, room_in
from line.track.graph import Graph
from line.world.lineside import Lineside
from line.world.trains.roads import Roads
from line.world.trains.train import Train
from post.spec import DIRECTIONS
from post.views import Place, Sighting
from post.words import fold

_SEEN_IN_A_YARD = 4


class Sight:
    def __init__(self, plan: Plan, graph: Graph, lineside: Lineside, roads: Roads) -> None:
        self._plan, self._graph, self._lineside, self._roads = plan, graph, lineside, roads
        self._around: defaultdict[tuple[int, int], list[Train]] = defaultdict(list)
        self._latest, self._short = 0, longest_short_train(plan)
        self.without_room: set[tuple[int, int]] = set()
        """Each post and direction whose first train has no road kept for it ahead."""

    def around(self, post: int, direction: int) -> list[Train]:
        """The trains in sight, in the order in which they came."""
        return self._around[post, direction]

    def come(self, train: Train, post: int) -> None:
        train.joined = self._latest + 1
        train.seen_from.append(post)
        self.place(train, post)

    def place(self, train: Train, post: int) -> None:
        self._latest = max(self._latest, train.joined)
        self._around[post, train.direction].append(train)
        self._lineside.changed.add(post)

    def leave(self, train: Train, post: int) -> None:
        if post in train.seen_from:
            train.seen_from.remove(post)
            for d in DIRECTIONS:  # A works train leaves by the other.
                if train in self._around[post, d]:
                    self._around[post, d].remove(train)
        self._lineside.changed.add(post)

    def sightings(self, post: int) -> tuple[Sighting, ...]:
        seen = []
        first = self._lineside.posts[post].first
        for d in DIRECTIONS:
            waiting = 0
            for train in self._around[post, d]:
                waiting += train.stage == "yard"
                is_first = fold(train.number) == first.get(d)
                stands_out = is_first or train.plan.shunts or train.shunted
                if train.stage != "yard" or waiting <= _SEEN_IN_A_YARD or stands_out:
                    seen.append(self._sighting(train, post, d, is_first))
        return tuple(seen)

    def is_for_siding(self, train: Train, post: int) -> bool:
        """It is turning in, or is booked to, has not missed the points, and would find room."""
        if train.aside or self._plan.names[post] not in train.plan.sidings or train.wrong_line:
            return train.aside and train.next_post == post
        return self._may_turn_in(train, post) and self._finds_room(train, post)

    def _sighting(self, train: Train, post: int, d: int, is_first: bool) -> Sighting:
        held = is_first and (post, d) in self.without_room
        aside = self._plan.specs[post].has_siding and self._may_turn_in(train, post)
        return Sighting(
            train.number,
            d,
            seen_as(train, post),
            self._plan.topology.gap_behind(post, d) in train.sections,
            self.is_for_siding(train, post),
            train.is_wrong_in(self._plan.topology.gap(post, d)),
            train.plan.goods,
            bool(train.plan.works),
            is_first and not held,
            held or (aside and not self._finds_room(train, post)),
            train.length > self._short and self._outreaches(train, post),
            *(self._shunt(train, post) if train.plan.shunts or train.shunted else ("", 0)),
        )

    def _shunt(self, train: Train, post: int) -> tuple[str, int]:
        """How far it has got with a shunt from this post, and on which side."""
        if train.next_post != post or not (train.stabled or train.trip):
            return "", 0
        if train.shunted:
            return "back", 0
        if (shunt := train.shunt_at(self._plan.names[post])) is None:
            return "", 0
        return "out" if train.trip else "wanted", 1 if self._plan.index(shunt.towards) > post else 2

    def _may_turn_in(self, train: Train, post: int) -> bool:
        points = self._graph.stands[post, train.direction].points
        return train.served != post and train.s < points - 1e-3

    def _finds_room(self, train: Train, post: int) -> bool:
        siding = self._graph.sidings[post, train.direction]
        fits = train.length <= room_in(self._plan, post)
        return fits and self._roads.free_road(siding) is not None

    def _outreaches(self, train: Train, post: int) -> bool:
        d, stands = train.direction, self._graph.stands
        ahead = self._plan.topology.neighbour(post, d)
        return ahead is not None and outreaches(
            self._plan, train.length, stands[post, d], stands[ahead, d]
        )


def seen_as(train: Train, post: int) -> Place:
    if post in train.passing:
        return "passing"
    if train.next_post != post:
        return "approaching"
    if train.stabled:
        return "waiting" if train.stage == "yard" else "siding"
    if not train.place:
        return "approaching"
    return "standing" if train.place == "standing" else "near"
