"""How a BMU post is worked. On single track it tests the line before it opens."""

import math
from collections.abc import Iterable, Iterator

from post.phrases import NOTHING, phrase
from post.signaller.robot import Situation
from post.spec import opposite
from post.systems.covers import minding
from post.systems.unified import Signaller
from post.views import Advice, Passage, Sighting

ROUND_MS, TURN_MS = 300, 20


class _Tester(Signaller):
    def start(self, d: int, train: Sighting) -> Iterator[Advice]:
        if self.at.shows("reply", d) == "striped":
            text = phrase("Train {train} wants to go. Test the line ahead.", train=train.train)
            spec = self.at.spec
            yield Advice(text, ("test", str(d)), spec.reply_wait_ms * spec.stretch[d - 1])
        else:
            yield from super().start(d, train)


class _TurnTaker(Signaller):
    """Codes that start together on one wire are both lost, so its two robots take turns (ours).

    They read the same clock, and their turns are further apart than a pulse takes to cross.
    """

    def cover(self, d: int, train: str) -> Iterator[Advice]:
        return self._in_turn(d, super().cover(d, train))

    def release(self, d: int, last: Passage) -> Iterator[Advice]:
        return self._in_turn(opposite(d), super().release(d, last))

    def _in_turn(self, side: int, steps: Iterable[Advice]) -> Iterator[Advice]:
        late = (self.at.time * 1000 / self.at.clock - side * ROUND_MS / 2) % ROUND_MS
        for step in steps:
            if late < TURN_MS or step.words[0] == "close":
                yield step
            else:
                yield Advice(NOTHING, again_ms=math.ceil(ROUND_MS - late) + 1)


def advise(at: Situation) -> Iterator[Advice]:
    shared = at.spec.system == "bmu-coded" and not at.spec.single and not at.for_a_person
    return minding(at, (_TurnTaker if shared else _Tester)(at).advise())
