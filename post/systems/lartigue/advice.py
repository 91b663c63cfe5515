"""How a Lartigue post is worked: one lever, key or crank at a time."""

from collections.abc import Iterator

from post.signaller.robot import Situation
from post.systems.covers import minding
from post.systems.routine import step
from post.systems.unified import Signaller
from post.views import Advice, Passage


class _Guard(Signaller):
    def hush(self) -> Iterator[Advice]:
        return super().hush() if self.at.spec.system == "blu" else iter(())

    def open(self, d: int, text: str) -> Iterator[Advice]:
        if self.at.shows("key", d) == "in" and not self.at.spec.rests_open:
            yield step("take-key", d, f"{text} First take the key, which locks the crank.")
        else:
            yield step("open-signal", d, text)

    def finish_opening(self, d: int) -> Iterator[Advice]:
        if self.at.shows("key", d) == "in":
            yield step("take-key", d, "Lock the semaphore open, and take the key for the distant.")
        else:
            yield from super().finish_opening(d)

    def close(self, d: int, why: str) -> Iterator[Advice]:
        if self.at.shows("distant-lever", d) == "reversed":
            yield step("close-distant", d, f"{why} Put the distant lever back.")
        elif self.at.spec.rests_open and self.at.shows("key", d) == "out":
            yield step("return-key", d, f"{why} Return the key to its lock.")
        else:
            yield step("close-signal", d, f"{why} Put the signal lever back.")

    def tidy(self, d: int) -> Iterator[Advice]:
        if self.at.shows("key", d) == "out":
            yield step("return-key", d, "No train needs the signal. Return the key to its lock.")

    def going_by(self, d: int, train: str) -> Iterator[Advice]:
        if self.at.shows("distant-lever", d) == "reversed":
            yield from self.close(d, f"Train {train} is going by.")

    def cover(self, d: int, train: str) -> Iterator[Advice]:
        at, why = self.at, f"Train {train} has gone by."
        if not at.shows("key", d):
            yield from super().cover(d, train)
        elif at.shows("section", d) == "red":
            yield step(
                "repeat", d, f"The crank is over already. Repeat the call for train {train}."
            )
        elif at.shows("key", d) == "in":
            yield step("announce", d, f"Turn the blocking crank, to announce train {train}.")
            if at.shows("lever", d) == "reversed":
                yield from self.close(d, "The crank will not turn.")
        elif at.shows("lever", d) == "reversed":
            yield from self.close(d, why)
        else:
            yield step("return-key", d, f"{why} Return the key to its lock.")

    def release(self, d: int, last: Passage) -> Iterator[Advice]:
        at, crank = self.at, self.at.shows("release-crank", d)
        if not crank:
            yield from super().release(d, last)
        elif crank == "free" or not at.spec.departs(d):
            text = f"Train {last.train} has left the section. Turn the release crank."
            yield step("release", d, text)
        elif last.aside:
            yield step("cancel", d, f"Train {last.train} is in the siding. Use the canceller.")
        elif at.shows("section", d) == "red" and at.shows("signal", d) == "closed":
            text = f"Train {last.train} is covered, but the crank is held. Use the canceller."
            yield step("cancel", d, text)


def advise(at: Situation) -> Iterator[Advice]:
    return minding(at, _Guard(at).advise())
