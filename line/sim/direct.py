"""Posts and world joined directly, on virtual time: no messages, no heartbeats, no sleeping."""

import heapq
from collections.abc import Callable, Sequence

from line.driver import LINE, Request
from line.plan.model import Plan
from line.posts import make_post
from line.world.timetable import Service
from line.world.world import World
from post.relay.rack import NEVER_DUE
from post.views import Event, Outcome, Report


class DirectMedium:
    """Owns the world and the boxes, and passes each one's outputs to the others' inputs."""

    def __init__(
        self,
        plan: Plan,
        publish: Callable[[Event], None],
        *,
        seed: int = 0,
        clock: float = 1.0,
        service: Service | None = None,
    ) -> None:
        self.now = 0
        self.plan = plan
        self.world = World(plan, clock=clock, seed=seed, service=service)
        self.boxes = [make_post(plan, name, seed=seed) for name in plan.names]
        self._publish = publish
        self.resume(self.world, 0)

    def resume(self, world: World, now: int) -> None:
        """Take up the posts and the world as they now are."""
        self.world, self.now = world, now
        for box in self.boxes:
            box.time_known_until = NEVER_DUE
        self._reports: list[Report | None] = [None] * len(self.boxes)
        self._queue: list[tuple[int, int]] = []
        self._booked = [NEVER_DUE] * len(self.boxes)
        self.world.lineside.changed.update(range(len(self.boxes)))
        self._carry(set(range(len(self.boxes))))

    @property
    def deadline(self) -> int:
        queue = self._queue
        while queue and self._booked[queue[0][1]] != queue[0][0]:
            heapq.heappop(queue)
        world = self.world.deadline
        return queue[0][0] if queue and queue[0][0] < world else world

    @property
    def quiet(self) -> bool:
        return self.world.wires.quiet and all(box.quiet for box in self.boxes)

    def step(self, limit: int) -> bool:
        """Do the next thing that is due by `limit`; if there is none, go on to `limit`."""
        due = self.deadline
        if due > limit:
            self.now = limit
            return False
        self.now = max(self.now, due)
        touched = set()
        if self._queue and self._queue[0][0] == due:
            _, post = heapq.heappop(self._queue)
            self._booked[post] = NEVER_DUE
            self.boxes[post].advance(self.now)
            touched.add(post)
        else:
            self.world.advance(self.now)
        self._carry(touched)
        return True

    def send(self, requests: Sequence[Request]) -> list[Outcome]:
        outcomes, touched = [], set()
        for target, words in requests:
            if target == LINE:
                outcomes.append(self.world.command(words, self.now))
            else:
                touched.add(post := self.plan.names.index(target))
                outcomes.append(self.boxes[post].command(words, self.now))
        self._carry(touched)
        return outcomes

    def _carry(self, touched: set[int]) -> None:
        """Pass outputs to inputs until there are none. No time passes meanwhile."""
        world, boxes, now = self.world, self.boxes, self.now
        while True:
            for post in sorted(touched) if len(touched) > 1 else touched:
                self._collect(post)
            if world.events:
                self._drain(world.events)
            if not world.has_news:
                return
            touched = world.changed_posts()
            for post in touched:
                boxes[post].see(world.outlook(post, now), now)
            deliveries, world.wires.deliveries = world.wires.deliveries, []
            for post, side, signal in deliveries:
                boxes[post].feel(side, signal, now)
                touched.add(post)
            if not touched:
                return

    def _collect(self, post: int) -> None:
        box = self.boxes[post]
        if box.events:
            self._drain(box.events)
        report = box.report()
        if report != self._reports[post]:
            self._reports[post] = report
            self.world.report(post, report, self.now)
        for side, signal, at in box.signals:
            self.world.carry(post, side, signal, at)
        box.signals.clear()
        if (due := box.deadline) != self._booked[post]:
            self._booked[post] = due
            if due < NEVER_DUE:
                heapq.heappush(self._queue, (due, post))

    def _drain(self, events: list[Event]) -> None:
        for event in events:
            self._publish(event)
        events.clear()
