"""The virtual-time driver. A seed replays a whole run."""

from collections.abc import Callable, Sequence

from line.driver import LONGEST_SETTLING_S, SUPERVISOR, Driver, Request
from line.net.nodes.message_faults import is_about_messages
from line.net.protocol.endpoint import HEARTBEAT_MS
from line.plan.model import Plan
from line.sim.direct import DirectMedium
from line.sim.network import Network
from line.world.timetable import Service
from line.world.views import TrainView, WorldView
from post.signaller.books import Entry
from post.views import Outcome, PostView

_FRAME_S = 4


class Simulation(Driver):
    """Runs a whole line in one process, with its posts joined directly or by real messages."""

    def __init__(
        self, plan: Plan, *, seed: int = 0, clock: float = 1.0, service: Service | None = None
    ) -> None:
        super().__init__()
        self.plan = plan
        self._seed, self._service = seed, service
        self.filmed = False
        """Watchers are told after every step, and often while a train moves."""
        self._direct = DirectMedium(plan, self._publish, seed=seed, clock=clock, service=service)
        self.medium: DirectMedium | Network = self._direct
        self._come_to_rest()

    async def send(self, requests: Sequence[Request]) -> list[Outcome]:
        computing = [r for r in requests if r.target == SUPERVISOR or is_about_messages(r.words)]
        if any(request.words[0] == "fault" for request in computing):
            self.network()
        idle = computing if isinstance(self.medium, DirectMedium) else []
        outcomes = iter(self.medium.send([r for r in requests if r not in idle]))
        self._run(self.medium.now)
        if any(request.target == SUPERVISOR for request in computing if request not in idle):
            # As long as the others take to notice that a process has gone, or come back.
            self._run(self.medium.now + self.plan.timing.silent_ms + HEARTBEAT_MS)
        return [Outcome("already") if r in idle else next(outcomes) for r in requests]

    def network(self) -> Network:
        """From now on, run through the real messages. It is slower, so it is done on demand."""
        if isinstance(self.medium, DirectMedium):
            self.medium = Network(self.medium, self._publish, self._seed, self._service)
            self._run(self.medium.now)
        return self.medium

    async def join_directly(self) -> None:
        """Join the posts directly again, once all is quiet. For a line whose processes all run."""
        if isinstance(self.medium, Network):
            self._come_to_rest()
            self._direct.resume(self.medium.world, self.medium.now)
            self.medium = self._direct

    async def settle(self) -> None:
        self._come_to_rest()

    def _come_to_rest(self) -> None:
        medium = self.medium
        give_up = medium.now + int(LONGEST_SETTLING_S * 1000)
        lag = 2 * medium.line.lag_ms if isinstance(medium, Network) else 0
        while self._run(give_up, lambda: medium.quiet) and lag and medium.now < give_up:
            # On a slow link, all can be quiet while something is still on its way.
            if not self._run(min(give_up, medium.now + lag), lambda: not medium.quiet):
                return

    async def pause(self, seconds: float) -> None:
        self._run(self._after(seconds))

    async def until(self, condition: Callable[[], bool], seconds: float) -> bool:
        return self._run(self._after(seconds), condition)

    async def books(self, name: str) -> list[Entry]:
        return list(self.medium.boxes[self.plan.index(name)].books.entries)

    def post(self, name: str) -> PostView | None:
        return self.medium.boxes[self.plan.index(name)].view(self.medium.now)

    def world(self) -> WorldView:
        view = self.medium.world.view(self.medium.now)
        if isinstance(self.medium, Network):
            return view.with_faults(self.medium.faults)
        return view

    def now(self) -> int:
        return self.medium.now

    def train(self, number: str) -> TrainView | None:
        return self.medium.world.train(number, self.medium.now)

    def hazard_count(self) -> int:
        return self.medium.world.hazard_count

    def trouble(self, target: str) -> str:
        return self.medium.trouble(target) if isinstance(self.medium, Network) else ""

    def dropped(self, target: str) -> dict[str, int]:
        return self.medium.dropped(target) if isinstance(self.medium, Network) else {}

    def _after(self, seconds: float) -> int:
        return self.medium.now + round(seconds * 1000 / self.medium.world.clock)

    def _film(self, limit: int) -> bool:
        """Take one step or one frame, if either comes before `limit`."""
        medium = self.medium
        self._notify()
        moving = medium.world.field.moving
        frame = medium.now + max(1, round(_FRAME_S * 1000 / medium.world.clock))
        if not moving or frame >= limit:
            return False
        medium.step(frame)
        return True

    def _run(self, limit: int, done: Callable[[], bool] | None = None) -> bool:
        medium = self.medium
        try:
            while not (done and medium.deadline > medium.now and done()):
                if self.filmed and self._film(limit):
                    continue
                if not medium.step(limit):
                    return bool(done and done())
            return True
        finally:
            self._notify()
