"""Times each coded receiver's window by its sender's clock, however unevenly the pulses come.

A window that holds only part of a code stays open while the rest may still be on its way. It ends
before any pulse that was sent too late for it, so two codes never mix.
"""

from post.instrument import Instrument
from post.telegraph.lateness import Lateness
from post.telegraph.signals import Signal


class Windows:
    def __init__(self, instrument: Instrument) -> None:
        self._instrument = instrument
        self._ends: dict[int, int] = {}
        """By side: the sender's time from which a pulse belongs to the next window."""

    def feel(self, side: int, signal: Signal, now: int, late: Lateness) -> None:
        instrument = self._instrument
        relay = instrument.apparatus.design.windows.get(side)
        if relay is None or not instrument.apparatus.felt(side, signal):
            instrument.feel(side, signal, now)
            return
        timer = instrument.board.bit[relay]
        length = instrument.board.by_bit[timer].drop
        running = timer in instrument.rack.timers
        if not running or late.sent >= self._ends.get(side, late.sent):
            if running:
                instrument.retime(timer, now, now)
            self._ends[side] = late.sent + length
        instrument.feel(side, signal, now)
        if timer in instrument.rack.timers:
            end = self._ends[side]
            due = now + min(end - late.sent, length)
            whole = any(at == side for at, _ in instrument.reading.decoded)
            instrument.retime(timer, due if whole else max(due, end + late.longest_ms), now)
