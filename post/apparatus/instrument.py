"""A post's apparatus at work: hands on its controls, current on its wires, faults in its parts."""

from post.apparatus.design import Apparatus, Control, Reading
from post.commands import Fail
from post.phrases import NOTHING, Phrase, phrase
from post.relay.explain import describe, explain, open_contacts
from post.relay.expr import Contact, Expr
from post.relay.rack import Rack
from post.telegraph.signals import Reed, Signal, Tone
from post.views import Outcome

_UNEXPLAINED = phrase("a contact is open")
_REFUSED = Outcome.of("refused", _UNEXPLAINED)


class Instrument:
    """One post's relays and levers, with the faults in them and the currents on its wires.

    It takes controls worked, signals felt and inputs set, each with the time. It gives out
    `reading` and `emitted`, and must be advanced again at its `deadline`.
    """

    def __init__(
        self,
        apparatus: Apparatus,
        now: int = 0,
        bits: int | None = None,
        faults: dict[str, Fail] | None = None,
    ) -> None:
        self.apparatus = apparatus
        self.board = apparatus.board
        self.faults = faults or {}
        self.rack = Rack(self.board, bits, now, *self._held())
        self.emitted: list[tuple[int, Signal, bool]] = []
        """Side, signal, and whether it only prolongs the one before. The owner empties this."""
        self.reading: Reading = apparatus.read(self.rack.bits)
        self.deadline = self.rack.deadline
        self._currents: dict[int, int] = {}
        self._emitting: dict[int, int] = {}
        self._explained = True

    @property
    def busy(self) -> bool:
        """A current is arriving, or a relay other than a long timer is about to move."""
        return bool(self._currents or self.rack.pending & ~self.board.slow)

    @property
    def quiet(self) -> bool:
        return not (self.busy or self._emitting)

    def advance(self, now: int) -> None:
        while self.deadline <= now:
            due = self.deadline
            ended = sum(bit for bit, end in self._currents.items() if end <= due)
            if ended:
                self._currents = {b: end for b, end in self._currents.items() if end > due}
            # A relay whose delay ends with the current has had its full time.
            self.rack.advance(due)
            if ended:
                self.rack.set(ended, False, due)
            self._changed(due)

    def feel(self, side: int, signal: Signal, now: int) -> None:
        bits = self.apparatus.felt(side, signal)
        for bit in bits:
            self._currents[bit] = max(self._currents.get(bit, 0), now + signal.ms)
        self.set(sum(bits), True, now)

    def set(self, mask: int, up: bool, now: int) -> None:
        self.rack.set(mask, up, now)
        self._changed(now)

    def fail(self, faults: dict[str, Fail], now: int) -> None:
        self.faults = faults
        self.rack.fail(*self._held(), now)
        self._changed(now)

    def retime(self, timer: int, due: int, now: int) -> None:
        """Let a timer that is running run out at `due`."""
        self.rack.timers[timer] = due
        self.rack.deadline = min(self.rack.timers.values())
        self._book()
        self.advance(now)

    def deaf_until(self, side: int, signal: Signal) -> int:
        """When the current ends that this side is sending, if that keeps it from hearing this."""
        design = self.apparatus.design
        for place, end in self._emitting.items():
            at, own, _ = design.emitters[place]
            if at == side and (side in design.windows or _same_pitch(own, signal)):
                return end
        return 0

    def work(self, control: Control, now: int, *, explained: bool = True) -> Outcome:
        """Try the control on a copy, so that a refusal leaves the post as it was.

        Finding a refusal's reason takes time, so a caller that will not read it may go without.
        """
        rack = self.rack.copy()
        self._explained = explained
        outcome = self._try(rack, control, now)
        self._explained = True
        if outcome.status == "done":
            self.rack = rack
            self._changed(now)
        return outcome

    def would(self, control: Control, now: int) -> Outcome:
        return self._try(self.rack.copy(), control, now)

    def obstacle(self, control: Control, now: int) -> Phrase:
        """Why it would be refused: the reason alone, or `NOTHING` if it would not be."""
        return self._work_on(self.rack.copy(), control, now)

    def _held(self) -> tuple[int, int]:
        """The elements that faults hold down, and up."""
        bit, faults = self.board.bit, self.faults
        if not faults:
            return 0, 0
        stuck = sum(bit[f.element] for f in faults.values() if f.stuck)
        dead = sum(bit[f.element] for f in faults.values() if f.element and not f.stuck)
        return dead | (self.board.relays & ~stuck if "" in faults else 0), stuck

    def _try(self, rack: Rack, control: Control, now: int) -> Outcome:
        before = rack.bits
        why = self._work_on(rack, control, now)
        if why and not self._explained:
            return _REFUSED
        if why:
            said = phrase("{Control} did nothing: {why}.", control=control.name, why=why)
            return Outcome.of("refused", said)
        if rack.bits == before:
            said = phrase("{Control}: there was nothing to do.", control=control.name)
            return Outcome.of("already", said)
        return control.outcome

    def _work_on(self, rack: Rack, control: Control, now: int) -> Phrase:
        """Returns what stopped it, if anything did."""
        why = self._why_open(rack, control.needs)
        return why or self._press(rack, control, now) or self._move(rack, control, now)

    def _press(self, rack: Rack, control: Control, now: int) -> Phrase:
        button, effect = control.button, control.effect
        if button is None:
            return NOTHING
        if rack.up(button.name):
            return describe(self.board, button.name, True)
        if effect is not None and rack.up(effect.name):
            return describe(self.board, effect.name, True)
        bit = self.board.bit[button.name]
        rack.set(bit, True, now)
        if effect is not None and not rack.up(effect.name):
            return self._why_down(rack, effect, through=button.name)
        rack.set(bit, False, now)
        return NOTHING

    def _move(self, rack: Rack, control: Control, now: int) -> Phrase:
        for move in control.moves:
            if self.board.closed(move.lever, rack.bits):
                continue
            if not self.board.closed(move.needs, rack.bits):
                return self._why_open(rack, move.needs)
            rack.set(self.board.bit[move.lever.name], move.lever.front, now)
        if control.moves and control.effect is not None and not rack.up(control.effect.name):
            return self._why_down(rack, control.effect, through=control.moves[0].lever.name)
        return NOTHING

    def _why_down(self, rack: Rack, effect: Contact, through: str) -> Phrase:
        coil = self.board.elements[effect.name].coil
        assert coil is not None
        return self._why_open(rack, coil, through) or phrase(
            "{relay} is fed but does not move", relay=effect.name
        )

    def _why_open(self, rack: Rack, path: Expr, through: str = "") -> Phrase:
        if self.board.closed(path, rack.bits):
            return NOTHING
        if not self._explained:
            return _UNEXPLAINED
        bit = self.board.bit
        contacts = open_contacts(self.board, path, rack.bits, through)
        if "" in self.faults and any(bit[each.name] & self.board.relays for each in contacts):
            return phrase("the battery has failed, so every relay is down")
        return explain(self.board, path, rack.bits, through)

    def _changed(self, now: int) -> None:
        self.reading = reading = self.apparatus.read(self.rack.bits)
        if reading.emitting or self._emitting:
            before, self._emitting = self._emitting, {}
            for place in reading.emitting:
                end = before.get(place, 0)
                if end <= now:
                    side, signal, _ = self.apparatus.design.emitters[place]
                    self.emitted.append((side, signal, place in before))
                    end = now + signal.ms
                self._emitting[place] = end
        self._book()

    def _book(self) -> None:
        self.deadline = self.rack.deadline
        if self._currents or self._emitting:
            self.deadline = min(self.deadline, *self._currents.values(), *self._emitting.values())


def _same_pitch(one: Signal, other: Signal) -> bool:
    return isinstance(one, Tone) and Reed(one.hz).feels(other)
