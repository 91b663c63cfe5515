"""Times each coded receiver's window by its sender's clock, however unevenly the pulses come.

A window that holds only part of a code stays open while the rest may still be on its way. It ends
before any pulse that was sent too late for it, so two codes never mix.
"""

from post.apparatus.instrument import Instrument
from post.telegraph.lateness import Lateness
from post.telegraph.signals import Signal


class Windows:
    def __init__(self, instrument: Instrument) -> None:
        self._instrument = instrument
        self._ends: dict[int, int] = {}
        """By side: the sender's time from which a pulse belongs to the next window."""

    def end_before(self, side: int, signal: Signal, now: int, sent: int) -> None:
        """This frees the side's own sender, so the pulse may then have to wait for that."""
        timer = self._timer(side, signal)
        if timer in self._instrument.rack.timers and sent >= self._ends.get(side, sent):
            self._instrument.retime(timer, now, now)

    def feel(self, side: int, signal: Signal, now: int, late: Lateness) -> None:
        instrument, timer = self._instrument, self._timer(side, signal)
        length = instrument.board.by_bit[timer].drop if timer else 0
        if timer and (timer not in instrument.rack.timers or late.sent >= self._ends.get(side, 0)):
            self._ends[side] = late.sent + length
        instrument.feel(side, signal, now)
        if timer in instrument.rack.timers:
            end = self._ends[side]
            due = now + min(end - late.sent, length)
            whole = any(at == side for at, _ in instrument.reading.decoded)
            instrument.retime(timer, due if whole else max(due, end + late.longest_ms), now)

    def _timer(self, side: int, signal: Signal) -> int:
        """The relay that times the window in which this would be registered, or 0."""
        apparatus = self._instrument.apparatus
        relay = apparatus.design.windows.get(side)
        return apparatus.board.bit[relay] if relay and apparatus.felt(side, signal) else 0
