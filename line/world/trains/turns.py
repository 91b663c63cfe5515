"""Which one train each signal is for. Drivers and signallers both go by this (ours)."""

from line.plan.model import Plan
from line.world.lineside import Lineside
from line.world.trains.regulator import Regulator
from line.world.trains.sight import Sight
from line.world.trains.train import Train
from line.world.trains.watch import Watch
from post.spec import opposite
from post.words import fold

MOST_PASSED_OVER = 2
"""After so many trains, one that waits to start goes before the running line."""


class Turns:
    """An open signal stays with the train that it was opened for, whoever comes later."""

    def __init__(
        self, plan: Plan, lineside: Lineside, sight: Sight, watch: Watch, regulator: Regulator
    ) -> None:
        self._plan, self._lineside, self._sight, self._watch = plan, lineside, sight, watch
        self._regulator = regulator
        self.automatic = bool(plan.apparatus(0).design.permissive_s)

    def is_first(self, train: Train, post: int) -> bool:
        return self._lineside.posts[post].first.get(train.direction) == fold(train.number)

    def review(self, post: int, d: int) -> bool:
        """Decide again, and say whether the turn has passed to another train."""
        first = self._lineside.posts[post].first
        trains = self._wanting(post, d) if self._sight.around(post, d) else []
        before = first.get(d, "")
        holder = next((train for train in trains if fold(train.number) == before), None)
        if holder is None or not self.is_promised(holder, post):
            holder = self._choose(trains, post, d)
        if self._plan.single:
            holder = self._with_room(holder, trains, post, d)
        first[d] = fold(holder.number) if holder else ""
        if first[d] != before:
            self._lineside.changed.add(post)
        return first[d] != before

    def went_by(self, train: Train, post: int) -> None:
        for other in self._sight.around(post, train.direction):
            other.passed_over += other.stage == "yard"
        train.passed_over = 0

    def is_in_use(self, post: int, d: int) -> bool:
        """A train is going by the signal on its own track."""
        ahead = self._plan.topology.gap(post, d)
        return any(
            post in t.passing and not t.is_wrong_in(ahead) for t in self._sight.around(post, d)
        )

    def would_close_one_behind(self, post: int, d: int) -> bool:
        """An automatic signal feels a train that starts from the post ahead, and closes."""
        if not (self.automatic and self._plan.specs[post].arrives(d)):
            return False
        behind = self._plan.topology.neighbour(post, opposite(d))
        assert behind is not None
        coming = any(not (t.stabled or behind in t.passing) for t in self._sight.around(behind, d))
        return coming and self._lineside.shows(behind, "signal", d)

    def _wanting(self, post: int, d: int) -> list[Train]:
        allows = self._regulator.allows
        name, has_loop = self._plan.names[post], self._plan.specs[post].has_loop
        return [
            train
            for train in self._sight.around(post, d)
            if train.comes_to(post)
            and not train.held
            and train.stage in ("yard", "running", "dwelling")
            and not self._sight.is_for_siding(train, post)
            and not (
                (train.shunted or (train.plan.shunts and train.shunt_at(name)))
                and (train.stabled or has_loop)
            )
            and not (train.plan.to == name and (has_loop or train.wrong_line))
            and (not train.wrong_line or self._lineside.in_service(post, opposite(d)))
            and (allows is None or self._plan.single or allows(train))
        ]

    def _with_room(
        self, holder: Train | None, trains: list[Train], post: int, d: int
    ) -> Train | None:
        """A train that has room ahead goes before one that must wait for it."""
        where, without, found = (post, d), self._sight.without_room, holder
        if holder and not self._lineside.is_plain_line(post, d):
            others = () if self.is_promised(holder, post) else trains
            found = next((t for t in (holder, *others) if self._regulator.keep_room(t, post)), None)
        if (holder is not None and found is None) != (where in without):
            without ^= {where}
            self._lineside.changed.add(post)
        return found or holder

    def is_promised(self, train: Train, post: int) -> bool:
        lineside = self._lineside
        if lineside.is_plain_line(post, train.direction):
            return False
        orders = lineside.posts[post].report.orders
        ordered = any(o.train == train.number and o.sends_on for o in orders)
        return ordered or lineside.shows(post, "signal", train.direction)

    def _choose(self, trains: list[Train], post: int, d: int) -> Train | None:
        running = next((train for train in trains if train.stage != "yard"), None)
        yard = (train for train in trains if train.stage == "yard")
        waiting = max(yard, key=lambda train: train.passed_over, default=None)
        if waiting is None or (running and self._lineside.is_plain_line(post, d)):
            return running
        # A loop has room for whatever is coming, so its trains leave in the order that they came.
        if self._plan.specs[post].has_loop:
            there = running and (not running.sections or running.place == "standing")
            return trains[0] if there else waiting
        if running and not running.sections:
            return running  # It started here, and is already on the running line.
        if waiting.passed_over >= MOST_PASSED_OVER:
            return waiting
        return running or (None if self._one_is_coming(post, d) else waiting)

    def _one_is_coming(self, post: int, d: int) -> bool:
        behind = self._plan.topology.gap_behind(post, d)
        section = () if behind is None else self._lineside.section(behind, d)
        return any(
            t.direction == d and t.stage != "wagons" and not (t.comes_back or t.stabled)
            for gap in section
            for t in self._watch.trains_in(gap, d)
        )
