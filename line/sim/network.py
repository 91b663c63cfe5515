"""The live line's own nodes on virtual time: real bytes and real checks, with no broker.

This is where computing faults are injected into a simulation.
"""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count

import msgspec

from line.driver import LINE, SUPERVISOR, NoAnswer, Request
from line.net.nodes.line_node import RESUMING_MS, LineNode, StoredLine
from line.net.nodes.node import Served
from line.net.nodes.post_node import PostNode, StoredPost
from line.net.processes import process_faults
from line.net.processes.process_faults import ProcessFault
from line.net.protocol.endpoint import Endpoint, post_address
from line.net.protocol.messages import Command, Memory
from line.net.storage.store import decode
from line.posts import make_post
from line.sim.direct import DirectMedium
from line.world.commands import mend_of_post
from line.world.events import FAULT
from line.world.timetable import Service
from line.world.world import World
from post.phrases import phrase
from post.relay.rack import NEVER_DUE
from post.signaller.books import Entry
from post.views import Event, Outcome

RESTARTING_MS = 400
_BACKLOG = 200


@dataclass
class _Process:
    """`node` is the last that ran, and lingers so that a dead post can still be looked at."""

    node: Served
    disk: bytes = b""
    down: str = ""
    back_at: int = NEVER_DUE
    deadline: int = 0


class Network:
    """Stands for the broker, the processes and their disks, between a line's real nodes."""

    def __init__(
        self,
        direct: DirectMedium,
        publish: Callable[[Event], None],
        seed: int,
        service: Service | None,
    ) -> None:
        """Takes over from `direct` in mid-run: every relay and train stays as it is."""
        self.now, self.plan = direct.now, direct.plan
        self.world, self.boxes = direct.world, direct.boxes
        self.tap: Callable[[str, bytes], None] = lambda topic, data: None
        """Told of everything that the broker carries."""
        self.withhold: Callable[[str, bytes], bool] = lambda topic, data: False
        """Says which messages the broker keeps from their receivers."""
        self._publish, self._seed, self._service = publish, seed, service
        self._epochs = count(1 + 1000 * seed)
        self._flying: deque[tuple[str, bytes]] = deque()
        self._backlog: dict[str, deque[tuple[str, bytes]]] = {}
        self._broker_back_at = 0
        self._processes: dict[str, _Process] = {}
        self._inboxes = {f"{post_address(name)}/in": name for name in self.plan.names}
        self._start_line(None)
        for name in self.plan.names:
            self._start_post(name, Memory(name, 0))

    @property
    def deadline(self) -> int:
        return self.now if self._flying else min(p.deadline for p in self._processes.values())

    @property
    def quiet(self) -> bool:
        if self.now < self._broker_back_at:
            return False
        processes = self._processes.values()
        return all(p.back_at == NEVER_DUE and (p.down or p.node.quiet) for p in processes)

    @property
    def line(self) -> LineNode:
        node = self._processes[LINE].node
        assert isinstance(node, LineNode)
        return node

    @property
    def faults(self) -> dict[str, str]:
        """Each with the statement that ends it."""
        down = ((name, p.down) for name, p in self._processes.items() if p.back_at == NEVER_DUE)
        return self.line.message_faults | {
            f"{name} process {how}": mend_of_post(self.plan, self.plan.index(name))
            for name, how in down
            if how
        }

    def trouble(self, target: str) -> str:
        if not self._processes[target].down:
            return ""
        return "line lost" if target == LINE else "post lost"

    def dropped(self, target: str) -> dict[str, int]:
        return dict(self._processes[target].node.endpoint.dropped)

    def inject(self, topic: str, data: bytes) -> None:
        """Publish as a stranger on the broker would."""
        self._flying.append((topic, data))

    def stored(self, target: str) -> bytes:
        """What a post, or the line, last wrote to its store."""
        return self._processes[target].disk

    def restart_from(self, target: str, body: bytes, books: Iterable[Entry] = ()) -> None:
        """Restart a post, or the line, as a process would that found this in its store."""
        self._processes[target].disk = body
        self._restart(target, books)

    def step(self, limit: int) -> bool:
        if self._flying:
            self._deliver(*self._flying.popleft())
            return True
        name, process = min(self._processes.items(), key=lambda item: item[1].deadline)
        if process.deadline > limit:
            self.now = limit
            return False
        self.now = max(self.now, process.deadline)
        if process.down:
            self._restart(name)
        else:
            process.node.advance(self.now)
            self._collect(process)
        return True

    def send(self, requests: Sequence[Request]) -> list[Outcome]:
        outcomes, together = [], len({target for target, _ in requests}) > 1
        for target, words in requests:
            if target == SUPERVISOR:
                outcomes.append(self._inflict(process_faults.parse(self.plan, words)))
                continue
            process = self._processes[target]
            if process.down:
                who = target or phrase("the line")
                killed = phrase("{who} is killed. Repair it first.", who=who)
                frozen = phrase("{who} is frozen. Repair it first.", who=who)
                restarted = phrase("{who} is restarted. Repair it first.", who=who)
                raise NoAnswer({"killed": killed, "frozen": frozen}.get(process.down, restarted))
            outcomes.append(process.node.carry_out(Command(words, together), self.now))
            self._collect(process)
        return outcomes

    def _inflict(self, fault: ProcessFault) -> Outcome:
        if fault.how == "repaired":
            names = [n for n, p in self._processes.items() if p.down and fault.post in ("", n)]
            for name in names:
                self._revive(name)
            return Outcome("done" if names else "already")
        if fault.what == "broker":
            self._flying.clear()
            self._broker_back_at = self.now + RESTARTING_MS
        else:
            process = self._processes[fault.post]
            if fault.how != "frozen" or not process.down:
                process.down = fault.how
            restarts = fault.how == "restarted"
            process.back_at = process.deadline = self.now + RESTARTING_MS if restarts else NEVER_DUE
        text = f"{fault.post or fault.what} {fault.how}"
        self._publish(FAULT.at(self.world.time(self.now), statement=f"fault {text}"))
        return Outcome("done", text)

    def _revive(self, name: str) -> None:
        process = self._processes[name]
        if process.down != "frozen":
            self._restart(name)
            return
        # A frozen process finds waiting in its socket all that came meanwhile.
        process.down = ""
        self._flying += self._backlog.pop(name, ())
        self._collect(process)

    def _restart(self, name: str, books: Iterable[Entry] | None = None) -> None:
        disk = self._processes[name].disk
        self._backlog.pop(name, None)
        if name == LINE:
            line = decode(disk, StoredLine)
            start = self.now + (RESUMING_MS if line.world.running else 0)
            clock, seed, service = self.world.clock, self._seed, self._service
            self.world = World(
                self.plan, start, clock=clock, seed=seed, service=service, kept=line.world
            )
            self._start_line(line)
        else:
            post, index = decode(disk, StoredPost), self.plan.index(name)
            entries = self.boxes[index].books.entries if books is None else books
            self.boxes[index] = make_post(
                self.plan, name, self.now, seed=self._seed, kept=post.kept, entries=entries
            )
            self._start_post(name, post.memory)

    def _start_line(self, stored: StoredLine | None) -> None:
        endpoint, save = self._endpoint("line"), self._disk(LINE)
        self._start(
            LINE, LineNode(endpoint, self.world, save, self.now, stored=stored, watched=False)
        )

    def _start_post(self, name: str, memory: Memory) -> None:
        endpoint, box = self._endpoint(post_address(name)), self.boxes[self.plan.index(name)]
        fingerprint, save = self.plan.offered, self._disk(name)
        self._start(
            name, PostNode(endpoint, box, fingerprint, memory, save, self.now, watched=False)
        )

    def _start(self, name: str, node: Served) -> None:
        process = self._processes[name] = _Process(node)
        node.advance(self.now)
        self._collect(process)

    def _endpoint(self, address: str) -> Endpoint:
        return Endpoint(
            self.plan.slug, address, next(self._epochs) % 2**52, timing=self.plan.timing
        )

    def _disk(self, name: str) -> Callable[..., None]:
        def save(state: object, *_: object) -> None:
            self._processes[name].disk = msgspec.msgpack.encode(state)

        return save

    def _collect(self, process: _Process) -> None:
        node = process.node
        if self.now >= self._broker_back_at:
            self._flying += node.endpoint.outbox
        node.endpoint.outbox.clear()
        for event in node.events:
            self._publish(event)
        node.events.clear()
        process.deadline = node.deadline

    def _deliver(self, topic: str, data: bytes) -> None:
        self.tap(topic, data)
        place = topic.split("/", 3)[-1]
        name = LINE if place.endswith("/out") or place == "line/in" else self._inboxes.get(place)
        if name is None or self.withhold(topic, data):
            return
        process = self._processes[name]
        if process.down == "frozen":
            backlog = self._backlog.setdefault(name, deque())
            if len(backlog) < _BACKLOG:
                backlog.append((topic, data))
        elif not process.down:
            process.node.receive(topic, data, self.now)
            self._collect(process)
