"""What has passed over each wire: the signals sent and felt, and what the receiver made of them."""

from collections import defaultdict, deque
from dataclasses import dataclass, field
from typing import NamedTuple

from msgspec.structs import replace

from line.plan.model import Plan
from line.sentences import identified
from line.world.views import WorldView
from post.events import HEARD_ON_THE_BELL, HEARS_RING
from post.happenings import phrase_of
from post.phrases import Phrase, joined, phrase, verbatim
from post.telegraph.signals import Signal, signal_of
from post.views import ON_THE_WIRE, Event

_APART_MS = 300
"""More silence than this begins another exchange. It allows for the posts' clocks to differ."""
_WAVER_MS = 50
_MOST_SIGNALS = 24
_OVERLAPPING = 4


class Stroke(NamedTuple):
    offset: int
    """Milliseconds of the apparatus's time since the first of its exchange."""
    signal: Signal


@dataclass
class Exchange:
    time: float
    towards: int
    """The direction in which it travelled."""
    sender: str = ""
    """Empty for foreign current."""
    receiver: str = ""
    sent: list[Stroke] = field(default_factory=list)
    felt: list[Stroke] = field(default_factory=list)
    decoded: list[Phrase] = field(default_factory=list)
    length: int = 0

    @property
    def verdict(self) -> Phrase:
        if not self.felt:
            return phrase("nothing arrived")
        if not self.decoded:
            return phrase("no code")
        return joined(
            self.decoded, lambda one, other: phrase("{one}, {other}", one=one, other=other)
        )


def spelt(strokes: list[Stroke]) -> str:
    labels = [stroke.signal.label for stroke in strokes]
    if len(labels) > 2 and len(set(labels)) == 1:
        return f"{len(labels)} × {labels[0]}"
    return " ".join(labels)


def _made_out(event: Event) -> Phrase:
    if event.id == HEARS_RING.id:
        return phrase("hears the bell ring {code}", code=event.args.get("name", ""))
    # A wire is of one line, which a cabin need not name.
    args = {name: value for name, value in event.args.items() if name != "on"}
    return phrase_of(replace(event, args=args)) or verbatim(event.text)


def _add(strokes: list[Stroke], offset: int, signal: Signal) -> None:
    """A live post's idea of the time wavers, so a stroke that nearly follows another is joined."""
    end = strokes[-1].offset + strokes[-1].signal.ms if strokes else 0
    strokes.append(Stroke(end if abs(offset - end) < _WAVER_MS else max(0, offset), signal))


class Traces:
    def __init__(self, plan: Plan, most: int | None = None) -> None:
        self._places = {name: place for place, name in enumerate(plan.names)}
        self._outward = {
            (name, port.side): port.outward
            for name, place in self._places.items()
            if (cabin := plan.cabin(place))
            for port in cabin.ports
        }
        """By a cabin and its side: the direction in which its line leads away."""
        self.wires: defaultdict[int, deque[Exchange]] = defaultdict(lambda: deque(maxlen=most))
        """By gap, oldest first."""
        self._topology, self._flight_ms = plan.topology, plan.timing.flight_ms
        self._open: dict[tuple[int, int], Exchange] = {}
        self._heard: dict[tuple[int, int], Exchange] = {}

    def hear(self, event: Event, world: WorldView) -> None:
        event = identified(event, self._places)
        ringing = event.id in HEARD_ON_THE_BELL
        if (event.kind not in ON_THE_WIRE and not ringing) or event.source not in self._places:
            return
        outward = self._outward.get((event.source, event.side), event.side)
        towards = outward if event.kind == "sent" else 3 - outward
        signal = signal_of(event.signal, event.ms or 1)
        for gap in self._gaps(self._places[event.source], event.side, world):
            exchange = self._open.get((gap, towards))
            if signal is None:
                what, exchange = _made_out(event), self._heard.get((gap, towards), exchange)
                if exchange and what not in exchange.decoded:
                    exchange.decoded.append(what)
                continue
            offset = round((event.time - exchange.time) * 1000 / world.clock) if exchange else 0
            crowded = exchange and max(len(exchange.sent), len(exchange.felt)) >= _MOST_SIGNALS
            if exchange is None or crowded or not -_APART_MS < offset < exchange.length + _APART_MS:
                exchange, offset = self._late_for(event, signal, gap, towards, world.clock)
            if event.kind == "sent":
                exchange.sender = event.source
                _add(exchange.sent, offset, signal)
            else:
                exchange.receiver, self._heard[gap, towards] = event.source, exchange
                _add(exchange.felt, offset, signal)
            exchange.length = max(exchange.length, offset + signal.ms)

    def _late_for(
        self, event: Event, signal: Signal, gap: int, towards: int, clock: float
    ) -> tuple[Exchange, int]:
        """The exchange that a slow link has left without this very signal, or else a new one."""
        for exchange in list(self.wires[gap])[-_OVERLAPPING:]:
            ends = (exchange.sent, exchange.felt)
            own, other = ends if event.kind == "sent" else ends[::-1]
            lacking = other[len(own) : len(own) + 1] if exchange.towards == towards else []
            recent = abs(event.time - exchange.time) * 1000 / clock < self._flight_ms
            if lacking and recent and lacking[0].signal.label == signal.label:
                return exchange, lacking[0].offset
        exchange = self._open[gap, towards] = Exchange(event.time, towards)
        self.wires[gap].append(exchange)
        return exchange, 0

    def _gaps(self, post: int, side: int, world: WorldView) -> list[int]:
        """One wire runs on through any post that has joined its two sides."""
        gaps = []
        for gap, far in self._topology.onward(post, side):
            gaps.append(gap)
            if "joined" not in world.posts[far.post].shows:
                break
        return gaps
