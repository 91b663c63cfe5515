"""A bridge on a simulated line, with a stand-in for the hardware's broker. Time is virtual."""

from line.bridge.core import Bridge
from line.bridge.mapfile import bind, read_map
from line.bridge.topics import Topics
from line.drill.conditions import Observer, parse_condition
from line.drill.statements import parse_statement
from line.plan.reader import load_plan
from line.sim.simulation import Simulation
from post.words import Cursor
from tests.processes import THREE_POSTS


class Bench:
    def __init__(self, text, line=THREE_POSTS, service=None):
        self.line = Simulation(load_plan(line), service=service)
        self.wiring = bind(read_map(text), self.line.plan)
        self.retained, self.sent, self.events = {}, [], []
        self.stalled = False
        self.line.listeners.append(self.events.append)
        self.start_bridge()

    def start_bridge(self):
        self.bridge = Bridge(self.wiring, self.line, self.line.now())
        self.topics = Topics(self.bridge)

    @property
    def notices(self):
        return "\n".join(map(str, self.bridge.notices))

    async def run(self, ms=200):
        for _ in range(ms // 10):
            now = self.line.now()
            self.bridge.advance(now)
            for topic, payload, retain in self.topics.publications(now):
                if retain:
                    self.retained[topic] = payload
                if not self.stalled and topic in self.topics.subscriptions:
                    self.topics.receive(topic, payload.encode(), False, now)
            for target in self.bridge.jobs:
                while job := self.bridge.next_job(target, now):
                    self.sent.append(" ".join(job.request.words))
                    self.bridge.finish(job, *await self.line.send([job.request]))
            await self.line.pause(0.01)
        return self

    async def publish(self, topic, payload, ms=200, retained=False):
        self.topics.receive(topic, payload.encode(), retained, self.line.now())
        await self.run(ms)

    async def sensor(self, name, payload, ms=200, retained=False):
        await self.publish(f"track/sensor/{name}", payload, ms, retained)

    async def do(self, *statements, ms=200):
        for text in statements:
            (action,) = parse_statement(self.line.plan, text).actions
            outcomes = await self.line.send(action.requests)
            assert not [each for each in outcomes if each.status in ("refused", "invalid")]
            await self.run(ms)

    def holds(self, text):
        condition = parse_condition(self.line.plan, Cursor(text.split()))
        return condition.look(Observer(self.line, {}))[0]

    def shows(self, end):
        return self.retained[f"track/{end}"]
