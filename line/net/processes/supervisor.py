"""Starts a whole line as processes, and ends, freezes or restarts them on request."""

import asyncio
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace as changed
from pathlib import Path

import msgspec
from msgspec.structs import replace

from line.driver import NoAnswer
from line.net.nodes.node import Served
from line.net.processes import process_faults
from line.net.processes.broker import EmbeddedBroker, PortInUse, free_port
from line.net.processes.child import Orders, last_words
from line.net.processes.children import Child
from line.net.processes.process_faults import ProcessFault
from line.net.protocol.endpoint import Endpoint
from line.net.protocol.messages import Update
from line.net.storage import scratch
from line.net.transport.access import Access
from line.plan.model import Plan, slug
from line.world.timetable import Service
from post.phrases import phrase
from post.relay.rack import NEVER_DUE
from post.views import Outcome
from post.words import BadInput

_ANSWER_FIRST_S = 0.1


class Supervisor:
    """Owns the child processes of one line and its broker, and carries out process faults."""

    def __init__(self, orders: Orders, broker: EmbeddedBroker | None) -> None:
        self.plan, self.access, self.state_dir = orders.plan, orders.access, Path(orders.state_dir)
        self._orders, self.broker = orders, broker
        self._children: dict[str, Child] = {}
        self._killed: set[str] = set()

    def start(self, post: str = "", robot: bool | None = None) -> None:
        """Start a post, or with no name the line."""
        orders = replace(self._orders, post=post, robot=robot)
        if post:
            orders.plan = replace(self.plan, trains=())
        # -P keeps the current folder, which might hold a "line" or a "post", off the path.
        command = [
            sys.executable,
            "-P",
            "-m",
            "line.net.processes.child",
            "blocktel",
            post or "line",
        ]
        log = self.state_dir / f"{'post-' + slug(post) if post else 'line'}.log"
        self._children[post] = Child(command, log, msgspec.json.encode(orders) + b"\n")
        self._killed.discard(post)

    def pid(self, post: str) -> int:
        return self._children[post].pid

    def check(self) -> None:
        """Raise if a process has ended without being told to."""
        for name, child in self._children.items():
            if not child.running and name not in self._killed:
                who, why = name or phrase("the line"), last_words(child.output)
                raise NoAnswer(phrase("the process of {who} has stopped: {why}", who=who, why=why))

    def judge(self, fault: ProcessFault) -> Outcome:
        if fault.what == "broker" and self.broker is None:
            return Outcome.of(
                "refused", phrase("The broker was not started here, so restart it by hand.")
            )
        if fault.how == "frozen" and sys.platform == "win32":
            return Outcome.of("refused", phrase("Windows cannot freeze a process."))
        if fault.how == "repaired" and not self._down(fault):
            return Outcome.of("already", phrase("There was nothing to repair."))
        return Outcome("done", f"{fault.post or fault.what} {fault.how}")

    def inflict(self, fault: ProcessFault) -> None:
        if fault.how == "repaired":
            for name in self._down(fault):
                if self._children[name].running:
                    self._children[name].freeze(False)
                else:
                    self._children[name].kill()
                    self.start(name)
        elif fault.what == "broker" and self.broker:
            self.broker.stop()
            self.broker.start()
        elif fault.how == "frozen":
            self._children[fault.post].freeze(True)
        else:
            self._children[fault.post].kill()
            self._killed.add(fault.post)
            if fault.how == "restarted":
                self.start(fault.post)

    def close(self) -> None:
        for child in self._children.values():
            child.kill()

    def _down(self, fault: ProcessFault) -> list[str]:
        down = (name for name, child in self._children.items() if child.frozen or not child.running)
        return [name for name in down if fault.what == "all" or name == fault.post]


class SupervisorNode(Served):
    """Lets `blocktel do` in another terminal reach a demo's supervisor."""

    def __init__(self, endpoint: Endpoint, supervisor: Supervisor) -> None:
        super().__init__(endpoint, 0)
        self._supervisor = supervisor

    @property
    def subscriptions(self) -> list[str]:
        return [self._inbox]

    @property
    def deadline(self) -> int:
        return NEVER_DUE

    def advance(self, now: int) -> None:
        """It has no timers."""

    def receive(self, topic: str, data: bytes, now: int) -> None:
        if message := self.endpoint.open(topic, data):
            self._serve(topic, message, now)

    def obey(self, words: Sequence[str], now: int) -> Outcome:
        try:
            fault = process_faults.parse(self._supervisor.plan, words)
        except BadInput as error:
            return Outcome.of("invalid", error.phrase)
        outcome = self._supervisor.judge(fault)
        if outcome.status == "done":
            # The answer must leave before the broker goes.
            asyncio.get_running_loop().call_later(_ANSWER_FIRST_S, self._supervisor.inflict, fault)
        return outcome

    def _view(self, now: int) -> Update:
        return Update()


def _embedded(access: Access) -> EmbeddedBroker:
    """On the port asked for, or on any free one if that is taken."""
    while True:
        broker = EmbeddedBroker(changed(access, port=access.port or free_port(access.host)))
        try:
            broker.start()
        except PortInUse:
            access = changed(access, port=0)
        else:
            return broker


@contextmanager
def keep(
    plan: Plan,
    access: Access,
    *,
    embedded: bool,
    clock: float = 1.0,
    seed: int = 0,
    service: Service | None = None,
    robots: Sequence[str] = (),
) -> Iterator[Supervisor]:
    """A fresh line. Whatever happens, no process and no file is left behind."""
    with ExitStack() as stack:
        scratch.sweep()
        folder = str(stack.enter_context(scratch.folder("state")))
        broker = _embedded(access) if embedded else None
        if broker:
            stack.callback(broker.stop)
            access = broker.access
        supervisor = Supervisor(Orders(plan, access, folder, clock, seed, service), broker)
        stack.callback(supervisor.close)
        supervisor.start()
        for name in plan.names:
            supervisor.start(name, robot=name in robots)
        yield supervisor
