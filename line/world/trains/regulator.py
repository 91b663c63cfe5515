"""Keeps room ahead for trains on single track, as a control office would (ours).

A train is to leave a station only with a road kept for it at the next where it can stand clear.
Neither direction may take every road of a loop, so the foremost train can always go on, and the
line never locks. A train that is too long for a loop is given the road through it, and only while
no such train has one the other way, since those two could not cross.
"""

from collections import defaultdict
from collections.abc import Callable

from line.plan.model import Plan
from line.plan.track import room_in
from line.world.trains.train import Train


class Regulator:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        loops = [post for post, spec in enumerate(plan.specs) if spec.has_loop]
        self._room = {post: room_in(plan, post) for post in loops}
        self._limited = any(plan.posts[post].roads for post in loops)
        self._least_room = min(self._room.values(), default=float("inf"))
        self._holders: defaultdict[int, list[Train]] = defaultdict(list)
        self._refused: dict[tuple[int, int], None] = {}
        self.allows: Callable[[Train], bool] | None = None
        """In a network: whether its control office lets this train leave where it is."""

    def needs_room(self, train: Train) -> bool:
        return (self._limited or train.length > self._least_room) and not train.plan.works

    def keep_room(self, train: Train, post: int) -> bool:
        """Say whether it may leave this post, and if so keep its roads until it has left them."""
        if self.allows and not self.allows(train):
            return False
        if not self.needs_room(train) or self._plan.specs[post].kind == "plain":
            return True
        wanted = [each for each in self._stations(train, post) if each not in train.room_at]
        if not all(self._has_room(train, station) for station in wanted):
            self._refused[post, train.direction] = None
            return False
        for station in wanted:
            self.take(train, station)
        return True

    def has_room(self, train: Train, post: int) -> bool:
        """The same question, with nothing kept."""
        wanted = (each for each in self._stations(train, post) if each not in train.room_at)
        return not self.needs_room(train) or all(self._has_room(train, each) for each in wanted)

    def withdraw(self, train: Train, post: int) -> list[tuple[int, int]]:
        """It is not to leave this post after all. Returns what `give_up` does."""
        ahead = (each for each in self._stations(train, post) if each in train.room_at)
        return [where for station in ahead for where in self.give_up(train, station)]

    def take(self, train: Train, station: int) -> None:
        """It has a road there, whether or not one was kept for it."""
        if self.needs_room(train) and train not in self._holders[station]:
            self._holders[station].append(train)
            train.room_at = [*dict.fromkeys([*train.room_at, station])]

    def give_up(self, train: Train, station: int | None = None) -> list[tuple[int, int]]:
        """At one station, or at all. Returns each post and direction that should ask again."""
        freed = [each for each in train.room_at if station in (None, each)]
        if not freed:
            return []
        for each in freed:
            self._holders[each].remove(train)
            train.room_at.remove(each)
        waiting, self._refused = list(self._refused), {}
        return waiting

    def _stations(self, train: Train, post: int) -> list[int]:
        """As far as one that holds it and never closes."""
        found = []
        for _, (station, _) in self._plan.topology.onward(post, train.direction):
            if station in self._room:
                found.append(station)
                if self._fits(train, station) and not self._plan.specs[station].temporary:
                    break
        return found

    def _has_room(self, train: Train, station: int) -> bool:
        holders, roads = self._holders[station], self._plan.posts[station].roads
        opposing = [each for each in holders if each.direction != train.direction]
        if not (self._fits(train, station) or all(self._fits(t, station) for t in opposing)):
            return False
        return not roads or (len(holders) < roads and len(holders) - len(opposing) < roads - 1)

    def _fits(self, train: Train, station: int) -> bool:
        return train.length <= self._room[station]
