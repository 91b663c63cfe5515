"""A hand on the bell's crank and an ear for the neighbour's. No message says what a code means."""

from collections.abc import Callable

from post.relay.rack import NEVER_DUE
from post.telegraph.lateness import Lateness
from post.telegraph.signals import Reed, Signal, Tone
from post.telephone.bell_codes import BETWEEN_MS, END_OF_CODE_MS, LONG_MS, PITCH_HZ, SHORT_MS

_MOST_ROLLS = 12


class Bells:
    def __init__(self, heard: Callable[[int, int, str], None]) -> None:
        """`heard` takes a side, a track and a whole pattern."""
        self._heard = heard
        self.rung: list[tuple[int, Tone]] = []
        """By side. The owner empties this."""
        self.deadline = NEVER_DUE
        self._to_ring: list[tuple[int, int, Tone]] = []
        self._free: dict[tuple[int, int], int] = {}
        self._hearing: dict[tuple[int, int], tuple[int, str]] = {}
        self._over: dict[tuple[int, int], int] = {}
        """The sender's time from which a roll begins another code."""

    def is_ringing(self, side: int, track: int) -> bool:
        return any((at, tone.hz) == (side, PITCH_HZ[track]) for _, at, tone in self._to_ring)

    def ring(self, side: int, track: int, pattern: str, now: int) -> None:
        at = max(now, self._free.get((side, track), now))
        for mark in pattern:
            tone = Tone(PITCH_HZ[track], LONG_MS if mark == "-" else SHORT_MS)
            self._to_ring.append((at, side, tone))
            at += tone.ms + BETWEEN_MS
        self._free[side, track] = at + 2 * END_OF_CODE_MS
        self.advance(now)

    def is_over(self, side: int, signal: Signal) -> bool:
        """It is a roll of the bell, and no other waits to follow it."""
        pitched = (track for track, hz in PITCH_HZ.items() if Reed(hz).feels(signal))
        return any(not self.is_ringing(side, track) for track in pitched)

    def hear(self, side: int, signal: Signal, now: int, late: Lateness) -> None:
        """The pause that ends a code is the one that its sender made."""
        for track, hz in PITCH_HZ.items():
            if Reed(hz).feels(signal):
                where, lasts = (side, track), signal.ms + END_OF_CODE_MS
                _, pattern = self._hearing.pop(where, (0, ""))
                if pattern and late.sent >= self._over[where]:
                    self._heard(side, track, pattern)
                    pattern = ""
                pattern = pattern[-_MOST_ROLLS:] + (".", "-")[signal.ms >= 2 * SHORT_MS]
                self._over[where] = late.sent + lasts
                self._hearing[where] = (max(now, late.sent + late.longest_ms) + lasts, pattern)
                self.advance(now)

    def advance(self, now: int) -> None:
        self.rung += [(side, tone) for at, side, tone in self._to_ring if at <= now]
        self._to_ring = [each for each in self._to_ring if each[0] > now]
        for where, (end, pattern) in list(self._hearing.items()):
            if end <= now:
                del self._hearing[where]
                self._heard(*where, pattern)
        due = [at for at, _, _ in self._to_ring] + [end for end, _ in self._hearing.values()]
        self.deadline = min(due, default=NEVER_DUE)
