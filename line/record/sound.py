"""One wire of a recording as sound, with the long silences cut short."""

import math
import wave
from array import array
from collections.abc import Iterator
from sys import byteorder
from typing import BinaryIO

from line.record.recording import Recording
from post.telegraph.signals import Pulse, Signal, signal_of
from post.views import Event

RATE = 8000
_LONGEST_SILENCE_MS = 1000
_LEVEL = 10_000


def signals_on(recording: Recording, gap: int) -> list[tuple[int, Signal]]:
    """What both ends felt, each with its moment. Foreign current counts once."""
    names = recording.plan.names
    ends = {
        (names[post], side) for post, side in (recording.plan.topology.end(gap, d) for d in (1, 2))
    }
    felt = (
        (at, signal_of(what.signal, what.ms))
        for at, what in recording.moments
        if isinstance(what, Event) and what.kind == "felt" and (what.source, what.side) in ends
    )
    return list(dict.fromkeys((at, signal) for at, signal in felt if signal))


def write_wav(signals: list[tuple[int, Signal]], file: BinaryIO) -> None:
    """Left is conductor a against the return, and right is b. A tone is on both."""
    with wave.open(file, "wb") as sound:
        sound.setparams((2, 2, RATE, 0, "NONE", "not compressed"))
        for samples in _pieces(signals):
            clipped = array("h", (max(-32_767, min(32_767, each)) for each in samples))
            if byteorder == "big":
                clipped.byteswap()
            sound.writeframes(clipped.tobytes())


def _pieces(signals: list[tuple[int, Signal]]) -> Iterator[list[int]]:
    per_ms = 2 * RATE // 1000
    pending: list[int] = []
    before = signals[0][0] - 100
    for at, signal in signals:
        gone = min((at - before) * per_ms, len(pending) + _LONGEST_SILENCE_MS * per_ms)
        yield pending[:gone] + [0] * (gone - len(pending))
        pending, before = pending[gone:], at
        pending += [0] * (signal.ms * per_ms - len(pending))
        for frame in range(signal.ms * per_ms // 2):
            left, right = _sample(signal, frame)
            pending[2 * frame] += round(_LEVEL * left)
            pending[2 * frame + 1] += round(_LEVEL * right)
    yield pending + [0] * (100 * per_ms)


def _sample(signal: Signal, frame: int) -> tuple[float, float]:
    if isinstance(signal, Pulse):
        return signal.a, signal.b
    level = math.sin(math.tau * signal.hz * frame / RATE)
    return level, level
