"""How old a message is, though no clock is shared.

A message echoes a stamp of its receiver's, and says how long its sender had held that stamp. So it
was sent no earlier than their sum. That also tells how far the receiver's clock is at least ahead
of the sender's, and the best such figure dates every later message by its own stamp. A message is
thus charged with its own delay, and with only the least that the way back has taken.
"""

from dataclasses import dataclass

from line.net.protocol.messages import Message

_DRIFT = 0.001
"""How much faster one machine's clock may run than another's: ten times a poor crystal's error."""
_ROUNDING_MS = 5
_SPAN_MS = 10_000


@dataclass(slots=True)
class Sender:
    """What has been accepted from one process on one topic."""

    seq: int
    heard: int
    lead: float
    """Our clock is at least this far ahead of its own."""


def lead_of(message: Message, known: Sender | None, now: int) -> float:
    shown = min(message.echo + message.held, now) - message.stamp
    if known is None:
        return shown
    lead = known.lead - _DRIFT * (now - known.heard)
    # A message from the future shows that our own clock has stood still, as in a paused machine.
    return shown if message.stamp + lead > now + _ROUNDING_MS else max(shown, lead)


class RoundTrips:
    """The round-trip times between the line and one post, over the last 10 to 20 seconds."""

    def __init__(self) -> None:
        self._spans: dict[int, tuple[int, int]] = {}

    def note(self, message: Message, now: int) -> None:
        trip, span = max(0, now - message.echo - message.held), now // _SPAN_MS
        if span not in self._spans:
            self._spans = {at: seen for at, seen in self._spans.items() if at == span - 1}
        least, most = self._spans.get(span, (trip, trip))
        self._spans[span] = (min(least, trip), max(most, trip))

    @property
    def delay(self) -> tuple[int, int] | None:
        """One way: the least, and the most."""
        if not self._spans:
            return None
        usual = min(least for least, _ in self._spans.values()) // 2
        return usual, max(most for _, most in self._spans.values()) - usual
