"""How slow the network between a line and its posts may be, and the times that follow from it."""

from typing import NamedTuple

_WAITING_MS = 2000
"""In each section, for a test and its reply to be sent, and to wait for a sender that is busy."""


class Timing(NamedTuple):
    fresh_ms: int
    """The longest that a message may take between a post and the line."""
    silent_ms: int
    """A process that is unheard for this long is taken to be gone."""
    flight_ms: int
    """The longest from a pulse's beginning until the next post feels it, by way of the line."""

    @property
    def reply_ms(self) -> int:
        """The longest that each section adds to the time from a test to its reply."""
        return 2 * self.flight_ms + _WAITING_MS


LOCAL, INTERNET = Timing(1000, 1000, 1500), Timing(2500, 2500, 4000)
LINKS = {"local": LOCAL, "internet": INTERNET}
