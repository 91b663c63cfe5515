"""A post's wire terminals: currents from the network reach its relays with a real wire's timing."""

from collections import Counter

from line.net.protocol.messages import Current
from line.net.protocol.pacer import Arrival, Pacer
from line.posts import Post
from post.apparatus.design import key
from post.relay.rack import NEVER_DUE
from post.spec import DIRECTIONS
from post.telegraph.coded import PULSE_MS, WINDOW_MS
from post.telegraph.lateness import Lateness
from post.telegraph.signals import Pulse
from post.telephone.speech import Speech

_TOGETHER_MS = 100
"""Commands that are sent for one instant reach their posts within about this time."""


class Terminals:
    """Queues the currents that come for a box, and plays each with the gaps it was sent with."""

    def __init__(self, box: Post, flight_ms: int, dropped: Counter[str]) -> None:
        self._box, self._flight_ms, self._dropped = box, flight_ms, dropped
        self._pacers = {side: Pacer() for side in box.sides}
        self._pressed: dict[int, int] = {}
        self._colliding: dict[int, int] = {}
        self._repeating: dict[int, tuple[int, int]] = {}

    @property
    def deadline(self) -> int:
        return min((pacer.deadline for pacer in self._pacers.values()), default=NEVER_DUE)

    @property
    def quiet(self) -> bool:
        return not any(pacer.waiting for pacer in self._pacers.values())

    def take(self, current: Current, epoch: int, lead: int, now: int) -> None:
        self._pacers[current.side].take(current, epoch, lead, now)

    def pressed_together(self, now: int) -> None:
        """What has just begun is meant to meet whatever a neighbour begins at this instant."""
        for side, signal, at in self._box.signals:
            if at == now and not isinstance(signal, Speech):
                self._pressed[side] = now

    def advance(self, now: int) -> None:
        """Each current is felt at its own moment, so that a stall bunches nothing."""
        while self.deadline <= now:
            pacer = min(self._pacers.values(), key=lambda each: each.deadline)
            moment, arrival = pacer.deadline, pacer.waiting[0]
            if now - arrival.sent > self._flight_ms:
                pacer.pop(played=False)
                self._dropped["late"] += 1
                continue
            side, signal = arrival.current.side, arrival.current.signal
            if not isinstance(signal, Speech):
                self._box.await_signal(side, signal, moment, arrival.sent)
            if (free := self._free_from(arrival)) > moment:
                pacer.put_off(free)
            else:
                self._feel(pacer.pop(played=True), moment)

    def outgoing(self, now: int) -> list[Current]:
        """What the post has put on its wires. After a stall, some is too old to be of use."""
        box, currents = self._box, []
        latest = {(side, getattr(s, "hz", 0)): at for side, s, at in box.signals}
        for side, signal, at in box.signals:
            if now - at > self._flight_ms:
                self._dropped["late"] += 1
                continue
            own = box.at_side(side)[0]
            last = (
                own.apparatus.design.bell_codes
                and not isinstance(signal, Speech | Pulse)
                and at == latest[side, signal.hz]
                and own.office.bells.is_over(box.at_side(side)[1], signal)
            )
            currents.append(Current(side, signal, at, last=last))
        box.signals.clear()
        return currents

    def _free_from(self, arrival: Arrival) -> int:
        """A side is deaf while it sends.

        On a real wire it would have heard the other code begin, and waited. So a code that has
        crossed ours on the network waits instead, unless the two were sent for one instant.
        """
        side, signal = arrival.current.side, arrival.current.signal
        if isinstance(signal, Speech):
            return 0
        if side in self._pressed and abs(arrival.sent - self._pressed[side]) <= _TOGETHER_MS:
            self._colliding[side] = arrival.sent + 3 * PULSE_MS
        if arrival.sent < self._colliding.get(side, 0):
            return 0
        own, inner = self._box.at_side(side)
        return own.instrument.deaf_until(inner, signal)

    def _feel(self, arrival: Arrival, moment: int) -> None:
        box, current, sent = self._box, arrival.current, arrival.sent
        box.advance(moment)
        before = len(box.signals)
        late = Lateness(sent, 0 if current.last else self._flight_ms)
        box.feel(current.side, current.signal, moment, late)
        shows = box.instrument.reading.shows
        if not isinstance(current.signal, Pulse) or any(
            key("out", d) not in shows for d in DIRECTIONS
        ):
            return
        # A closed post repeats each pulse as it comes, but the next must judge by the first times.
        first, lag = self._repeating.get(current.side, (sent - WINDOW_MS, 0))
        if sent - first >= WINDOW_MS:
            first, lag = self._repeating[current.side] = (sent, moment - sent)
        box.signals[before:] = [
            (side, signal, min(at, sent + lag) if signal == current.signal else at)
            for side, signal, at in box.signals[before:]
        ]
