"""The hardware's side of MQTT, with no input or output: messages in, and messages to publish.

A plain payload has no date. So the bridge listens to its own beat: whatever comes after a beat
reached the broker after that beat was sent, which bounds its age.
"""

from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from line.bridge import outputs
from line.bridge.conventions import BEAT, FEEDBACK, PIN, SENSOR, STATE, TURNOUT, Device
from line.bridge.core import BEAT_MS, Bridge
from line.bridge.debounce import Level
from line.driver import LINE
from post.phrases import phrase


class Publication(NamedTuple):
    topic: str
    payload: str
    retain: bool = True


@dataclass
class _SharedTopic:
    """A turnout's, where orders and reports are alike. The hardware obeys the last word on it."""

    echoes: deque[str] = field(default_factory=deque)
    """Our orders that have yet to come back."""
    unanswered: bool | None = None
    """Our last order, until another has said how the blades lie."""
    others_speak: bool = False
    answers: bool = False
    """The hardware repeats an order once it has obeyed, so only its word is believed."""


class Topics:
    """Feeds a `Bridge` with what the hardware publishes, and says what to publish in turn."""

    def __init__(self, bridge: Bridge) -> None:
        self._bridge, self._conventions = bridge, bridge.map.file.conventions
        topic, name = self._conventions.topic, bridge.map.file.name
        self._state, self._beat = topic(STATE, name), topic(BEAT, name)
        self._outputs = {d: topic(*d) for d in bridge.map.outputs if d.kind != PIN}
        self._devices = {topic(*d): d for d in bridge.map.inputs if d.kind == SENSOR} | {
            topic(FEEDBACK if d.kind == TURNOUT else d.kind, d.name): d for d in self._outputs
        }
        self._shared = {
            device: _SharedTopic()
            for device, own in self._outputs.items()
            if device.kind == TURNOUT and own in self._devices
        }
        self._sent: dict[str, str] = {}
        self._overwritten: set[str] = set()
        self._beats: deque[int] = deque(maxlen=64)
        self._proved: int | None = None
        """When the latest beat that has come back was sent."""
        self._puzzling: set[Device] = set()

    @property
    def subscriptions(self) -> list[str]:
        return [*self._devices, self._state, self._beat]

    def wills(self) -> list[Publication]:
        """The state's, and then one for each signal."""
        signals = (d for d in self._outputs if outputs.is_signal(self._bridge.map.outputs[d]))
        return [self._offline(), *filter(None, map(self._at_rest, signals))]

    def farewell(self) -> list[Publication]:
        return [*filter(None, map(self._at_rest, self._outputs)), self._offline()]

    def disconnected(self) -> None:
        self._sent.clear()
        self._beats.clear()
        self._proved = None
        for shared in self._shared.values():
            shared.echoes.clear()
        self._bridge.let_go(SENSOR)

    def is_fresh(self, now: int) -> bool:
        limit = BEAT_MS + self._bridge.timing.fresh_ms
        return self._proved is not None and now - self._proved <= limit

    def is_deaf(self, now: int) -> bool:
        """The map has sensors or turnouts here, and what they say may not be reaching us."""
        told = (device.kind in (SENSOR, TURNOUT) for device in self._devices.values())
        return not self.is_fresh(now) and any(told)

    def publications(self, now: int) -> list[Publication]:
        """What has changed since the last call, and the beat if it is due."""
        found, bridge = [], self._bridge
        if not self._beats or now // BEAT_MS != self._beats[-1] // BEAT_MS:
            self._beats.append(now)
            found.append(Publication(self._beat, str(now), retain=False))
            # Only at a beat, so that two programs which disagree do not flood the broker.
            for topic in self._overwritten:
                self._sent.pop(topic, None)
            self._overwritten.clear()
        fresh = self.is_fresh(now)
        if not fresh:
            bridge.let_go(SENSOR)
        wanted = {
            self._outputs[device]: self._conventions.payload(device.kind, word)
            for device, word in bridge.shown(deaf=not fresh).items()
            if word and device.kind != PIN
        }
        online = fresh and bridge.sight.hears(LINE)
        wanted[self._state] = self._conventions.payloads["online" if online else "offline"]
        for topic, payload in wanted.items():
            if self._sent.get(topic) != payload:
                self._sent[topic] = payload
                found.append(Publication(topic, payload))
                if (device := self._devices.get(topic)) in self._shared:
                    self._shared[device].echoes.append(payload)
        return found

    def receive(self, topic: str, data: bytes, retained: bool, now: int) -> None:
        payload, device = data[:1000].decode(errors="replace"), self._devices.get(topic)
        if topic == self._beat:
            sent = (at for at in self._beats if str(at) == payload and not retained)
            self._proved = next(sent, self._proved)
        elif device and device.kind == SENSOR:
            if payload:  # An empty one only clears what was retained.
                active = self._level(device, payload, "active", "inactive")
                self._bridge.feel(device, Level(active, now, retained, not self.is_fresh(now)), now)
        elif device and device.kind == TURNOUT:
            if payload:
                self._turnout(device, payload, retained)
        elif self._sent.get(topic, payload) != payload:
            self._overwritten.add(topic)
        else:
            self._overwritten.discard(topic)

    def _turnout(self, device: Device, payload: str, retained: bool) -> None:
        thrown, shared = self._level(device, payload, "thrown", "closed"), self._shared.get(device)
        if shared is None:
            self._bridge.turnout_lies(device, thrown)
        elif retained:
            return  # It may be an order of our own, from an earlier run.
        elif shared.echoes and shared.echoes[0] == payload:
            shared.echoes.popleft()
            shared.unanswered = thrown
            # Or one throw from outside would stand for ever, against all our later orders.
            if shared.others_speak and not shared.answers:
                self._bridge.turnout_lies(device, thrown)
        else:
            shared.others_speak = True
            if thrown is not None:
                shared.answers |= thrown == shared.unanswered
                shared.unanswered = None
            self._bridge.turnout_lies(device, thrown)

    def _level(self, device: Device, payload: str, high: str, low: str) -> bool | None:
        level, words = self._conventions.level(payload, high, low), self._conventions.payloads
        known = level is not None or payload.strip().upper() in ("UNKNOWN", "INCONSISTENT")
        if not known and device not in self._puzzling:
            self._puzzling.add(device)
            self._bridge.notices.append(
                phrase(
                    '{entry}: "{payload}" is neither {one} nor {other}. Set them in [payloads].',
                    entry=str(device),
                    payload=payload[:40],
                    one=words[high],
                    other=words[low],
                )
            )
        return level

    def _offline(self) -> Publication:
        return Publication(self._state, self._conventions.payloads["offline"])

    def _at_rest(self, device: Device) -> Publication | None:
        word = outputs.at_rest(self._bridge.map.outputs[device])
        if word is None:
            return None
        return Publication(self._outputs[device], self._conventions.payload(device.kind, word))
