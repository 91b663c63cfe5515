"""A Mors post has no signaller. Its robot is the lineman, and at a station the shunter."""

from collections.abc import Iterator

from post.phrases import phrase
from post.signaller.robot import Situation
from post.spec import DIRECTIONS
from post.systems import routine
from post.systems.routine import step, then
from post.views import Advice


def advise(at: Situation) -> list[Advice]:
    return [each for part in (_upkeep, _watch) for d in DIRECTIONS for each in part(at, d)]


def _upkeep(at: Situation, d: int) -> Iterator[Advice]:
    if at.shows("weight", d) != "high":
        yield step("wind", d, phrase("A weight is nearly down. Wind it up."))
    # The points lock before a train comes in sight, so only a person can plan to put one aside.
    yield from (each for each in routine.work_siding(at, d) if each.words[:1] != ("siding",))
    if at.shows("points", d) == "siding" and not at.spec.has_siding:
        yield step("main", d, phrase("Set the points for the main line."))
    if at.shows("disc-switch", d) == "off" and at.shows("points", d) == "main":
        yield step("open-disc", d, phrase("The points lie for the main line. Switch the disc on."))


def _watch(at: Situation, d: int) -> Iterator[Advice]:
    train = at.wanting(d)
    if train and train.place in ("standing", "waiting") and at.shows("signal", d) == "closed":
        text = phrase("Train {train} waits for the semaphore.", train=train.train)
        rule = phrase("After ten minutes it goes on at sight.")
        yield Advice(then(text, rule) if at.spec.departs(d) else text)
    elif train or at.passing(d):
        yield Advice(phrase("The train works the signals by itself. Watch the relay windows."))
