"""Keeps pulses as far apart as they were sent.

A network can bunch messages up, which a wire cannot. Bunched, the end of one code and the start
of the next could spell a third: 314 and 132 hold 241.
"""

from collections import deque
from typing import NamedTuple

from line.net.protocol.messages import Current
from post.relay.rack import NEVER_DUE
from post.telegraph.coded import CYCLE_MS

_SLACK_MS = 10
"""A current up to this early is played at once. Waiting would carry one's delay on to the rest."""
_CLOSE_MS = 2000
"""Currents this near to one another may be one code: a bell's rolls are the furthest apart."""


class Timeline:
    """Puts the times of one sender's currents on our clock. For one wire, one way."""

    def __init__(self) -> None:
        self._last: tuple[int, int, int] | None = None

    def place(self, at: int, epoch: int, lead: int) -> int:
        """`lead` is only an estimate, so it must not move one pulse of a code against the next."""
        ours = max(0, at + lead)
        if self._last is not None:
            last_epoch, theirs, placed = self._last
            if epoch != last_epoch:
                ours = max(ours, placed + CYCLE_MS)
            elif at - theirs < _CLOSE_MS and abs(placed + at - theirs - ours) < _CLOSE_MS:
                ours = max(0, placed + at - theirs)
            else:
                ours = max(ours, placed + min(at - theirs, _CLOSE_MS))
        self._last = (epoch, at, ours)
        return ours


class Arrival(NamedTuple):
    current: Current
    sent: int
    """On our clock."""
    came: int


class Pacer:
    """Says when each current that has come for one side is to be felt."""

    def __init__(self) -> None:
        self.waiting: deque[Arrival] = deque()
        self.deadline = NEVER_DUE
        self._timeline = Timeline()
        self._last: tuple[int, int] | None = None

    def take(self, current: Current, epoch: int, lead: int, now: int) -> None:
        self.waiting.append(Arrival(current, self._timeline.place(current.at, epoch, lead), now))
        if len(self.waiting) == 1:
            self._book()

    def put_off(self, until: int) -> None:
        self.deadline = until

    def pop(self, *, played: bool) -> Arrival:
        """Take off the current that is due. The next keeps its distance from one that is played."""
        arrival = self.waiting.popleft()
        if played:
            self._last = (arrival.sent, self.deadline)
        self._book(self.deadline)
        return arrival

    def _book(self, earliest: int = 0) -> None:
        if not self.waiting:
            self.deadline = NEVER_DUE
            return
        _, sent, came = self.waiting[0]
        due = came
        if self._last is not None:
            due = self._last[1] + min(max(sent - self._last[0], 0), CYCLE_MS)
        self.deadline = max(earliest, came if due <= came + _SLACK_MS else due)
