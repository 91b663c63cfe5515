"""Passing on what has changed in a post: to the wires, the event log, the notes and the robot."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import compress
from operator import ne

from post import events
from post.happenings import Happening
from post.phrases import Phrase, phrase
from post.telegraph.signals import Signal
from post.telephone.speech import Speech
from post.views import Event
from post.working.parts import PostParts


class ChangeReporter:
    """Remembers what the instrument last showed. `report` is to be called after every input.

    It logs each difference, has it noted, wakes the robot, and gathers in `signals` all that the
    instrument, the bells and the telephone have put on the wires.
    """

    def __init__(self, parts: PostParts) -> None:
        self._parts, self._single = parts, parts.apparatus.spec.single
        self.signals: list[tuple[int, Signal | Speech, int]] = []
        self._reading = parts.instrument.reading._replace(decoded=())
        self._bits = parts.instrument.rack.bits
        self._indicators = list(parts.apparatus.design.indicators.values())

    def report(self, now: int) -> None:
        parts = self._parts
        instrument, office, robot = parts.instrument, parts.office, parts.robot
        if emitted := instrument.emitted:
            for side, signal, prolonged in emitted:
                self._send(side, signal, now, prolonged)
            emitted.clear()
        if rung := office.bells.rung:
            for side, tone in rung:
                self._send(side, tone, now)
            rung.clear()
        before, reading = self._reading, instrument.reading
        self._reading = reading
        if reading.decoded != before.decoded:
            for each in reading.decoded:
                if each not in before.decoded:
                    parts.log.repeat(_decoding(*each))
        if reading is not before and reading.indications != before.indications:
            self._show(before.indications, reading.indications, now)
            robot.notice(now)
        elif robot.balked and instrument.rack.bits != self._bits:
            robot.notice(now)
        self._bits = instrument.rack.bits
        if self._single:
            office.tell_of_waiting(robot.on, now)
        if spoken := office.telephone.spoken:
            self.signals += [(side, speech, now) for side, speech in spoken]
            spoken.clear()

    def log_signal(self, what: Happening, side: int, signal: Signal) -> None:
        self._parts.log.repeat(_on_the_wire(what, side, signal.label, signal.ms))

    def _send(self, side: int, signal: Signal, now: int, prolonged: bool = False) -> None:
        self.signals.append((side, signal, now))
        if not prolonged:
            self.log_signal(events.SENT, side, signal)
            self._parts.sent.note(side, signal, now)

    def _show(self, before: Mapping[str, str], shown: Mapping[str, str], now: int) -> None:
        parts = self._parts
        time = parts.clock.time(now)
        # Every reading lists its words in the order of the design's indicators.
        for indicator in compress(self._indicators, map(ne, before.values(), shown.values())):
            word = shown[indicator.key]
            parts.office.note_taker.shown(indicator, shown, time, now)
            if word == indicator.when:
                parts.motors.opened(indicator.key)
            if parts.apparatus.design.is_logged(indicator):
                parts.log.repeat(_indication(indicator.word, indicator.direction, word))
        parts.motors.drive(parts.instrument, now)


@lru_cache(maxsize=1024)
def _on_the_wire(what: Happening, side: int, label: str, ms: int) -> Event:
    return what.at(0, side=side, signal=label, ms=ms)


@lru_cache(maxsize=1024)
def _decoding(side: int, meaning: str) -> Event:
    return events.DECODED.at(0, side=side, meaning=meaning, what=Phrase(meaning))


@lru_cache(maxsize=1024)
def _indication(indicator: str, d: int, word: str) -> Event:
    what, shows = Phrase(indicator), Phrase(word)
    if d:
        what = phrase("{word} {direction}", word=what, direction=d)
    return events.INDICATION.at(
        0, indicator=indicator, direction=d, word=word, what=what, shows=shows
    )
