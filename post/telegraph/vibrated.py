"""Vibrated current: one tone for each meaning, and tuned reeds.

Sheets 317 943-1 to 4, and 317 944-14 and -23.
"""

from post.apparatus.design import Design, Emitter
from post.phrases import Phrase, phrase
from post.relay.expr import NEVER, Contact, Expr, parallel
from post.telegraph.port import Sending
from post.telegraph.signals import Reed, Tone

TONE_MS = 600
CHARGE_MS = 150


class VibratedPort:
    def __init__(self, design: Design, side: int, *, timer_prefix: str, interlocked: bool) -> None:
        """An `interlocked` port has one sender for all its tones; any other has one for each."""
        design.conductors = "ab"
        self._design, self._side = design, side
        self._timer_prefix, self._interlocked = timer_prefix, interlocked
        self._receivers: list[tuple[str, Contact, Contact]] = []
        self._senders: list[tuple[Sending, Expr]] = []

    def heard(self, code: str, name: str, meaning: str) -> Expr:
        what = Phrase(meaning)
        reed = self._design.receiver(
            self._side,
            Reed(int(code)),
            f"Lame.{code}/{self._side}",
            phrase("{hz} Hz current", hz=code),
        )
        relay = self._design.circuit.relay(
            name,
            phrase("{what} is still being received", what=what),
            phrase("{what} is not heard", what=what),
            pickup=CHARGE_MS,
        )
        self._receivers.append((code, reed, relay))
        self._design.decoders[self._side, meaning] = relay
        return relay

    def send(self, sending: Sending) -> Contact:
        """A tone of constant length, however long or briefly the button is pressed."""
        circuit = self._design.circuit
        command = self._command(sending, TONE_MS)
        ready = circuit.relay(
            sending.relay.replace("C.", self._timer_prefix, 1),
            phrase("{what} can be sent", what=sending.what),
            phrase("{what} has just been sent", what=sending.what),
            rest=True,
        )
        circuit.wire(ready, ~command & (~sending.trigger | ready))
        self._senders.append((sending, sending.trigger & ready))
        self._emit(sending, TONE_MS, command)
        return command

    def send_until(
        self, sending: Sending, hold: Expr, hold_ms: int, drop_ms: int, bare: Expr = NEVER
    ) -> Contact:
        """A tone whose relay holds through `hold` for `hold_ms`, then takes `drop_ms` to fall.

        While `bare` is closed there is no such hold, and the tone is that much shorter.
        """
        command = self._command(sending, drop_ms)
        self._senders.append((sending, sending.trigger | command & hold))
        self._emit(sending, hold_ms + drop_ms, command & ~bare)
        if bare != NEVER:
            self._emit(sending, drop_ms, command & bare)
        return command

    def finish(self) -> None:
        circuit = self._design.circuit
        commands = [Contact(sending.relay) for sending, _ in self._senders]
        for command, (_, feed) in zip(commands, self._senders, strict=True):
            others = parallel(c for c in commands if c != command and self._interlocked)
            circuit.wire(command, feed & ~others)
        for code, reed, relay in self._receivers:
            own = parallel(Contact(s.relay) for s, _ in self._senders if s.code == code)
            circuit.wire(relay, reed & ~own)

    def _command(self, sending: Sending, drop_ms: int) -> Contact:
        what = sending.what
        return self._design.circuit.relay(
            sending.relay,
            phrase("the sender is busy with {what}", what=what),
            phrase("{what} is not being sent", what=what),
            drop=drop_ms,
        )

    def _emit(self, sending: Sending, ms: int, feed: Expr) -> None:
        self._design.emitters.append(Emitter(self._side, Tone(int(sending.code), ms), feed))
