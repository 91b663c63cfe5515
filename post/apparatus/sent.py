"""The codes that a post has sent, as a drill or a panel counts them."""

from collections import deque

from post.telegraph.signals import BETWEEN_CODES_MS, Pulse, Signal
from post.views import Sent

_KEPT, _LONGEST = 24, 8


class SentCodes:
    def __init__(self, count: int) -> None:
        self.count = count
        self.latest: deque[Sent] = deque(maxlen=_KEPT)
        self._pulse_ended: dict[int, int] = {}

    def note(self, side: int, signal: Signal, now: int) -> None:
        """A pulse that closely follows another joins its code."""
        if isinstance(signal, Pulse):
            previous, self._pulse_ended[side] = self._pulse_ended.get(side), now + signal.ms
            if previous is not None and now - previous < BETWEEN_CODES_MS:
                for back in range(1, len(self.latest) + 1):
                    if (code := self.latest[-back]).side == side and len(code.code) < _LONGEST:
                        self.latest[-back] = Sent(code.serial, side, code.code + signal.label)
                        return
        self.count += 1
        self.latest.append(Sent(self.count, side, signal.label))
