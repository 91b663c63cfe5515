"""One line's ordinary terminal instrument, as it stands in a cabin."""

from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from post import commands
from post.apparatus.keys import key
from post.apparatus.roles import Act, Fact
from post.box import Box, Kept
from post.cabin.commands import CLOSING, OPENING
from post.cabin.spec import Port
from post.phrases import NOTHING, Phrase
from post.signaller.robot import Situation
from post.telephone.commands import Reply
from post.views import Advice, Order, Outcome, Outlook, Sighting

_IN_STEP_S = 1e-6
_FOR_THE_FRAME = (*OPENING, *CLOSING, "order")


class Terminal(Box):
    """Its signal levers are tied to the frame's, so its robot leaves those steps to the cabin's.

    It sees what its line shows it and, as a train that waits to start, whichever train the cabin
    has `offered` to the line.
    """

    def __init__(self, name: str, port: Port, now: int, seed: int, kept: Kept | None) -> None:
        super().__init__(name, port.spec, now, seed=seed + 1000 * port.side, kept=kept)
        self.port = port
        self.offered: Sighting | None = None
        self.withheld_by = ""
        """The signal from which a train is being set back, while that holds its treadle field."""
        self._from_the_line: Outlook | None = None

    @property
    def is_automatic(self) -> bool:
        """Trains work its signals, and it has no lever."""
        return key("open", self.port.outward) not in self.apparatus.design.controls

    def lets_by(self, direction: int) -> bool:
        return key("signal", direction) in self.instrument.reading.shows

    def is_pulled(self, direction: int) -> bool:
        shown = self.instrument.reading.indications
        return bool(self.apparatus.design.says(Fact.LEVER_PULLED, direction, shown))

    def may_send(self, now: int) -> bool:
        """Its own locks and rules would let its signal open now, for the train that is offered."""
        words = "open", str(self.port.outward)
        if self.is_automatic or self.would("open", self.port.outward, now)[0].status != "done":
            return False
        return not self.breach(words, now)

    def look(
        self, outlook: Outlook | None, offered: Sighting | None, now: int, time: float
    ) -> None:
        """With no outlook, the last one still holds."""
        timeless = replace(outlook, time=0.0) if outlook else self._from_the_line
        same = (timeless, offered) == (self._from_the_line, self.offered)
        if timeless is None or (same and abs(self.time(now) - time) < _IN_STEP_S):
            return
        self._from_the_line, self.offered, outlook = timeless, offered, replace(timeless, time=time)
        if offered:
            guard = self.apparatus.design.guard_at_box.get(offered.direction)
            outlook = replace(
                outlook,
                sightings=(*outlook.sightings, offered),
                conditions=outlook.conditions | {guard} if guard else outlook.conditions,
            )
        self.see(outlook, now)

    def signal_steps(self, now: int) -> list[Advice]:
        """What its signaller would do with the signals, and the waits that may lead to that."""
        at = self._parts.situation(now)
        return [
            step
            for step in super()._advise(at)
            if (step.words[0] in _FOR_THE_FRAME if step.words else step.again_ms)
        ]

    def would(self, verb: str, direction: int, now: int) -> tuple[Outcome, Phrase]:
        """What working this control would come to, and the reason alone if it would be refused."""
        control = self.apparatus.design.controls[key(verb, direction)]
        outcome = self.instrument.would(control, now)
        refused = outcome.status == "refused"
        return outcome, self.instrument.obstacle(control, now) if refused else NOTHING

    def breach(self, words: Sequence[str], now: int) -> Phrase:
        command = commands.parse(self.apparatus, tuple(words))
        return self._handler.breach(self._parts.situation(now), command)

    def is_rung(self, answer: Sequence[str]) -> bool:
        """A call is ringing that these words would answer."""
        reply = commands.parse(self.apparatus, tuple(answer))
        return isinstance(reply, Reply) and bool(self.office.telephone.ringing_for(reply))

    def is_withheld(self, words: Sequence[str]) -> bool:
        """These words would unblock the post behind, which its treadle field forbids."""
        if not (self.withheld_by and words):
            return False
        design, d = self.apparatus.design, self.port.inward
        control = design.controls.get(key(words[words[0] == "hold"], d))
        has_a_field = design.indicator_for(Fact.TRAIN_AWAITED, d) is not None
        return has_a_field and control is not None and control.role is Act.RELEASE

    def note_order(self, train: str) -> None:
        """The cabin has ordered this train onto the line, so no other may be given it."""
        if self.offered and self.offered.train == train:
            self.office.notebook.orders.append(Order("at-sight", train))

    def take_stock(self, now: int) -> None:
        """Its relays have been moved from outside, as by a fault of the whole cabin."""
        self.advance(now)
        self._changes.report(now)

    def _advise(self, at: Situation) -> Iterable[Advice]:
        steps = self._without_the_signals(super()._advise(at))
        return (step for step in steps if not self.is_withheld(step.words))

    @staticmethod
    def _without_the_signals(steps: Iterable[Advice]) -> Iterator[Advice]:
        return (step for step in steps if not step.words or step.words[0] not in _FOR_THE_FRAME)
