"""A line on virtual time whose messages can be read, held back, changed and published again."""

from collections import Counter

from msgspec.structs import replace

from line.driver import LINE
from line.net.protocol.frames import Unreadable, seal, unseal
from line.net.protocol.messages import Current
from tests.line.helpers import Bench, make_plan

ANNOUNCED = ("A announce 1", "B treadle passage 1", "B close 1", "B announce 1")
"""After these, B may release the section behind."""


def is_current(topic, data):
    try:
        return isinstance(unseal(topic, data).body, Current)
    except Unreadable:
        return False


def altered(topic, data, **fields):
    """The same message with other fields, and a check that fits."""
    return seal(topic, replace(unseal(topic, data), **fields))


class Wiretap(Bench):
    def __init__(self, *posts, seed=0, **top):
        super().__init__(make_plan(*posts, **top), seed=seed)
        self.network = self.sim.network()
        self.recording, self.lost = [], 0
        self.network.tap = lambda topic, data: self.recording.append((topic, data))

    def topic(self, place):
        return self.network.line.endpoint.topic(*place.rsplit("/", 1))

    def currents(self, place):
        return [
            each for each in self.recording if each[0] == self.topic(place) if is_current(*each)
        ]

    def hold(self, place, heartbeats_pass=False):
        """Keep back the pulses on one topic, in the list returned. The rest is `lost`."""
        held = []

        def withhold(topic, data):
            if topic != self.topic(place):
                return False
            if is_current(topic, data):
                held.append((topic, data))
                return True
            self.lost += not heartbeats_pass
            return not heartbeats_pass

        self.network.withhold = withhold
        return held

    async def publish(self, messages, then="wait 3s"):
        self.network.withhold = lambda topic, data: False
        for topic, data in list(messages):
            self.network.inject(topic, data)
        await self.do(then)

    def felt(self, post):
        return "".join(e.signal for e in self.events if (e.kind, e.source) == ("felt", post))

    def dropped(self):
        return sum((Counter(self.sim.dropped(n)) for n in (LINE, *self.plan.names)), Counter())

    def state(self):
        views = [self.sim.post(name) for name in self.plan.names]
        return [(view.indications, view.up, view.notice) for view in views], self.sim.world().posts
