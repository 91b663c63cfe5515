"""How a Lartigue post is worked: one lever, key or crank at a time."""

from collections.abc import Iterator

from post.phrases import Phrase, phrase
from post.signaller.robot import Situation
from post.systems.covers import minding
from post.systems.routine import step, then
from post.systems.unified import Signaller
from post.views import Advice, Passage


class _Guard(Signaller):
    def hush(self) -> Iterator[Advice]:
        return super().hush() if self.at.spec.system == "blu" else iter(())

    def open(self, d: int, text: Phrase) -> Iterator[Advice]:
        if self.at.shows("key", d) == "in" and not self.at.spec.rests_open:
            yield step(
                "take-key", d, then(text, phrase("First take the key, which locks the crank."))
            )
        else:
            yield step("open-signal", d, text)

    def finish_opening(self, d: int) -> Iterator[Advice]:
        if self.at.shows("key", d) == "in":
            yield step(
                "take-key", d, phrase("Lock the semaphore open, and take the key for the distant.")
            )
        else:
            yield from super().finish_opening(d)

    def close(self, d: int, why: Phrase) -> Iterator[Advice]:
        if self.at.shows("distant-lever", d) == "reversed":
            yield step("close-distant", d, then(why, phrase("Put the distant lever back.")))
        elif self.at.spec.rests_open and self.at.shows("key", d) == "out":
            yield step("return-key", d, then(why, phrase("Return the key to its lock.")))
        else:
            yield step("close-signal", d, then(why, phrase("Put the signal lever back.")))

    def tidy(self, d: int) -> Iterator[Advice]:
        if self.at.shows("key", d) == "out":
            yield step(
                "return-key", d, phrase("No train needs the signal. Return the key to its lock.")
            )

    def going_by(self, d: int, train: str) -> Iterator[Advice]:
        if self.at.shows("distant-lever", d) == "reversed":
            yield from self.close(d, phrase("Train {train} is going by.", train=train))

    def cover(self, d: int, train: str) -> Iterator[Advice]:
        at, why = self.at, phrase("Train {train} has gone by.", train=train)
        if not at.shows("key", d):
            yield from super().cover(d, train)
        elif at.shows("section", d) == "red":
            yield step(
                "repeat",
                d,
                phrase(
                    "The crank is over already. Repeat the call for train {train}.", train=train
                ),
            )
        elif at.shows("key", d) == "in":
            yield step(
                "announce",
                d,
                phrase("Turn the blocking crank, to announce train {train}.", train=train),
            )
            if at.shows("lever", d) == "reversed":
                yield from self.close(d, phrase("The crank will not turn."))
        elif at.shows("lever", d) == "reversed":
            yield from self.close(d, why)
        else:
            yield step("return-key", d, then(why, phrase("Return the key to its lock.")))

    def release(self, d: int, last: Passage) -> Iterator[Advice]:
        at, crank = self.at, self.at.shows("release-crank", d)
        if not crank:
            yield from super().release(d, last)
        elif crank == "free" or not at.spec.departs(d):
            text = phrase(
                "Train {train} has left the section. Turn the release crank.", train=last.train
            )
            yield step("release", d, text)
        elif last.aside:
            yield step(
                "cancel",
                d,
                phrase("Train {train} is in the siding. Use the canceller.", train=last.train),
            )
        elif at.shows("section", d) == "red" and at.shows("signal", d) == "closed":
            text = phrase(
                "Train {train} is covered, but the crank is held. Use the canceller.",
                train=last.train,
            )
            yield step("cancel", d, text)


def advise(at: Situation) -> Iterator[Advice]:
    return minding(at, _Guard(at).advise())
