"""The robot signaller. It takes the advice that the panel gives a person, and nothing more."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from random import Random

from post.apparatus.design import Design, key
from post.apparatus.roles import Fact
from post.phrases import NOTHING, Phrase
from post.relay.rack import NEVER_DUE
from post.signaller.notebook import Notebook
from post.spec import Spec
from post.telephone.ends import End, Ends
from post.views import Advice, Sighting

REACTION_MS = (200, 350)
_REACTIONS = REACTION_MS[1] - REACTION_MS[0] + 1


@dataclass(slots=True)
class Situation:
    """All that a signaller knows: the instruments, the view from the window, and the notes."""

    spec: Spec
    design: Design
    indications: Mapping[str, str]
    sightings: tuple[Sighting, ...]
    notebook: Notebook
    time: float
    clock: float
    ends: Ends
    dead: list[End]
    """Where a call gets no ringing tone."""
    fallback: bool
    awaited: Mapping[int, float]
    """By side: since when a train has waited, at the far end of a single line, to come here."""
    for_a_person: bool = False
    """Remarks that ask for nothing are wanted too."""

    def shows(self, word: str, direction: int) -> str:
        return self.indications.get(key(word, direction), "")

    def can_tell(self, fact: Fact, direction: int) -> bool:
        """The post has an indicator with this role. Without one it neither says nor denies."""
        return (fact, direction) in self.design.roles

    def says(self, fact: Fact, direction: int) -> bool:
        sign = self.design.signs[direction].get(fact)
        return sign is not None and self.indications[sign[0]] == sign[1]

    def denies(self, fact: Fact, direction: int) -> bool:
        sign = self.design.signs[direction].get(fact)
        return sign is not None and self.indications[sign[0]] != sign[1]

    def is_announced(self, direction: int) -> bool:
        return self.says(Fact.ANNOUNCED, direction)

    def trains(self, direction: int) -> list[Sighting]:
        seen = self.sightings
        return [each for each in seen if each.direction == direction] if seen else []

    def without_room(self, direction: int) -> Sighting | None:
        """The train that the siding here, or on single track the next loop, could not take."""
        return next((each for each in self.trains(direction) if each.no_room), None)

    def awaits_tail(self, direction: int) -> bool:
        """A train is going by, and is not so long that it must be covered before its tail has."""
        train = self.passing(direction)
        return train is not None and not train.long

    def passing(self, direction: int) -> Sighting | None:
        for each in self.sightings:
            if each.place == "passing" and each.direction == direction:
                return each
        return None

    def wanting(self, direction: int) -> Sighting | None:
        """The train that this direction's signal is for."""
        for each in self.sightings:
            if each.first and each.direction == direction:
                return each
        return None

    def unannounced(self, direction: int) -> list[str]:
        gone = self.notebook.to_announce
        return [p.train for p in gone if p.direction == direction] if gone else []

    def gives_way(self, train: Sighting) -> bool:
        """An opposing train has waited longer, and one of ours has gone before it already."""
        theirs, sent = self.awaited.get(train.direction), self.notebook.left.get(train.direction)
        if theirs is None or sent is None or self.spec.kind == "plain":
            return False
        return theirs < min(self.since(train), sent)

    def has_order(self, direction: int) -> bool:
        """A train here has been told to go, and is not yet away."""
        ordered = {order.train for order in self.notebook.orders if order.sends_on}
        return any(each.train in ordered for each in self.trains(direction))

    def since(self, train: Sighting) -> float:
        return self.notebook.stopped.get(train.train, self.time)

    def patience(self, line_s: float, real_s: float) -> float:
        """A wait that outlasts both the trains, on line time, and the instruments, on their own."""
        return max(line_s, real_s * self.clock)

    def ms(self, seconds: float) -> int:
        """So much line time, in the apparatus's own."""
        return math.ceil(seconds * 1000 / self.clock)

    def at(
        self, due: float, steps: Iterable[Advice], until_then: Phrase = NOTHING
    ) -> Iterator[Advice]:
        """These steps, once the line's clock has come to `due`."""
        if self.time >= due:
            yield from steps
        else:
            yield Advice(until_then, again_ms=self.ms(due - self.time) + 1)


class Robot:
    """Decides when to act: a moment after it notices a change, or when a step falls due.

    It owns only its timing. `act` takes the advice, and tries each step until one works.
    """

    def __init__(self, seed: str) -> None:
        self._random = Random(seed)
        self._not_before: dict[tuple[str, ...], int] = {}
        self.on = False
        self.deadline = NEVER_DUE
        self.balked = False
        """A step was refused, so any movement of the relays is worth another look."""

    def notice(self, now: int) -> None:
        if self.on and self.deadline > now + REACTION_MS[1]:
            self.deadline = now + REACTION_MS[0] + self._random.randrange(_REACTIONS)

    def switch(self, on: bool, now: int) -> None:
        self.on, self.deadline = on, NEVER_DUE
        self.notice(now)

    def act(self, advice: Iterable[Advice], attempt: Callable[[Advice], bool], now: int) -> None:
        self.deadline, self.balked = NEVER_DUE, False
        for step in advice:
            if not step.words:
                if step.again_ms:
                    self.deadline = min(self.deadline, now + step.again_ms)
            elif now < self._not_before.get(step.words, 0):
                self.deadline = min(self.deadline, self._not_before[step.words])
            elif attempt(step):
                if step.again_ms:
                    # Two robots that tried at one instant must not do so again.
                    pause = self._random.randint(step.again_ms, 3 * step.again_ms)
                    self._not_before = {w: t for w, t in self._not_before.items() if t > now}
                    self._not_before[step.words] = now + pause
                self.notice(now)
                return
            else:
                self.balked = True
