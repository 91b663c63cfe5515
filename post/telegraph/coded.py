"""Polarised and coded current: three pulses on three conductors (sheets 317 944-3, 317 954-8).

There is one sender and one receiver for each side. Their relays carry the side after a stroke:
Cp.Em/1 times the sender on the side that direction 1 leaves by.
"""

from post.apparatus.design import Design, Emitter
from post.phrases import phrase
from post.relay.expr import ALWAYS, Contact, Expr, parallel, series
from post.telegraph.port import Sending
from post.telegraph.signals import PULSES, Selector

PULSE_MS = 100
WINDOW_MS = 500
CYCLE_MS = 700

_SELECTORS = {
    "1": Selector("a", 1),
    "2": Selector("a", -1),
    "3": Selector("b", 1),
    "4": Selector("b", -1),
}


class CodedPort:
    def __init__(self, design: Design, side: int, connected: Expr = ALWAYS) -> None:
        """While `connected` is open, pulses reach the selectors but are not registered."""
        self._design, self._side = design, side
        self._sendings: list[Sending] = []
        circuit = design.circuit
        self._on_line = circuit.relay(
            f"B/{side}",
            phrase("the sender is on the wire"),
            phrase("the receiver is on the wire"),
            drop=PULSE_MS,
        )
        self._window = circuit.relay(
            f"Cp.Réc/{side}",
            phrase("the receiver can register pulses"),
            phrase("the receiver's window has ended"),
            rest=True,
            drop=WINDOW_MS,
        )
        design.windows[side] = self._window.name
        self.selectors: dict[str, Contact] = {}
        self._registers: dict[str, Contact] = {}
        for pulse, sensor in _SELECTORS.items():
            current = design.receiver(
                side, sensor, f"Ligne.{pulse}/{side}", phrase("pulse {pulse}", pulse=pulse)
            )
            selector = self.selectors[pulse] = circuit.relay(
                f"S.{pulse}/{side}",
                phrase("pulse {pulse} is felt", pulse=pulse),
                phrase("pulse {pulse} is not felt", pulse=pulse),
            )
            register = self._registers[pulse] = circuit.relay(
                f"En.{pulse}/{side}",
                phrase("pulse {pulse} is registered", pulse=pulse),
                phrase("pulse {pulse} is not registered", pulse=pulse),
            )
            circuit.wire(selector, current & ~self._on_line)
            circuit.wire(register, (selector & connected | register) & self._window)
        self._idle = series(~register for register in self._registers.values())
        circuit.wire(self._window, self._idle)

    def heard(self, code: str, name: str, meaning: str) -> Expr:
        # Three registers up and the fourth down: the order of the pulses is not checked.
        path = series(r if pulse in code else ~r for pulse, r in self._registers.items())
        self._design.decoders[self._side, meaning] = path
        return path

    def send(self, sending: Sending) -> Contact:
        self._sendings.append(sending)
        what = sending.what
        return self._design.circuit.relay(
            sending.relay,
            phrase("the sender is busy with {what}", what=what),
            phrase("{what} is not being sent", what=what),
        )

    def repeat(self, other: "CodedPort", when: Expr) -> None:
        """Put every pulse that `other` feels on this side's wire (sheet 317 944-4)."""
        for pulse, selector in other.selectors.items():
            self._design.emitters.append(Emitter(self._side, PULSES[pulse], selector & when))

    def finish(self) -> None:
        circuit, side, on_line = self._design.circuit, self._side, self._on_line
        cycle = circuit.relay(
            f"Cp.Em/{side}",
            phrase("the sender can send"),
            phrase("the sender has not come back to rest"),
            rest=True,
            drop=CYCLE_MS,
        )
        second = circuit.relay(
            f"Pu.2/{side}",
            phrase("the second pulse has begun"),
            phrase("the second pulse has not begun"),
            pickup=PULSE_MS,
        )
        third = circuit.relay(
            f"Pu.3/{side}",
            phrase("the third pulse has begun"),
            phrase("the third pulse has not begun"),
            pickup=PULSE_MS,
        )
        commands = [Contact(sending.relay) for sending in self._sendings]
        for place, (sending, command) in enumerate(zip(self._sendings, commands, strict=True)):
            # Each command locks out the others; of two that start together, the first wins.
            earlier, later = parallel(commands[:place]), parallel(commands[place + 1 :])
            start = sending.trigger & ~later & cycle
            circuit.wire(command, (start | command & (cycle | sending.held)) & ~earlier)
        commanded = parallel(commands)
        circuit.wire(on_line, commanded & ~third & (self._idle | on_line))
        circuit.wire(second, on_line | second & commanded)
        circuit.wire(third, second)
        # The cycle runs from the first pulse, so a command can wait out a reception (ours).
        circuit.wire(cycle, ~on_line & ~second)

        phases = (~second, second & ~third, third)
        for pulse, signal in PULSES.items():
            feed = parallel(
                Contact(sending.relay) & phases[sending.code.index(pulse)]
                for sending in self._sendings
                if pulse in sending.code
            )
            self._design.emitters.append(Emitter(side, signal, on_line & feed))
