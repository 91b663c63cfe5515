"""What must be true of every run, judged from its events and from the line at its end."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from line.sim.simulation import Simulation
from post.views import Event

MOST_PASSED_OVER = 2
BY_A_PERSON = "meddling"
"""The kind of event that a trial adds when a person does one of these."""
MEDDLING = re.compile(r"carefully (phone \d (CCV|AM|TB|A)\b|block )")
_HARMLESS = re.compile("repair|messages (delayed|uneven)")
_BRAKING_S = 120
_LEFT_AS_THEY_ARE = ("weight", "flap", "release-flap", "peg")


class Trouble(NamedTuple):
    kind: str
    text: str


def troubles(
    line: Simulation, events: Sequence[Event], at_rest: dict[str, str], expected: int
) -> list[Trouble]:
    """The gravest first."""
    world = line.world()
    found = [Trouble("hazard", e.text) for e in events if e.kind == "hazard"]
    found += [Trouble("overrun", e.text) for e in _overruns(events)]
    found += [Trouble("breach", f"{e.source}: {e.text}") for e in events if e.kind == "breach"]
    found += [Trouble("mistake", f"{e.source}: {e.text}") for e in events if e.kind == "mistake"]
    late = [train for train in world.trains if train.stage != "arrived"]
    found += [Trouble("stuck", f"train {t.number} is {t.stage} at {t.at or t.km}") for t in late]
    if not late and world.arrived < expected:
        found.append(Trouble("lost", f"{world.arrived} of {expected} trains ran"))
    if not is_disturbed(events):
        agreed = (e for e in events if e.kind == "telephone" and "answers TBZ" in e.text)
        found += [Trouble("given-up", f"{e.source} went on telephone block") for e in agreed]
        found += [Trouble("passed-over", text) for text in _passed_over(line, events)]
    return found + [Trouble("unrest", text) for text in unrest(line, at_rest)]


def indications(line: Simulation) -> dict[str, str]:
    views = ((name, line.post(name)) for name in line.plan.names)
    return {
        f"{name} {key.replace('.', ' ')}": word
        for name, view in views
        for key, word in (view.indications if view else {}).items()
        if not key.startswith(_LEFT_AS_THEY_ARE)
    }


def unrest(line: Simulation, at_rest: dict[str, str]) -> list[str]:
    return [f"{key} is {word}" for key, word in indications(line).items() if word != at_rest[key]]


def is_disturbed(events: Sequence[Event]) -> bool:
    """Something has failed, or a person has asked for what the instruments cannot do."""
    return any(
        event.kind == BY_A_PERSON or (event.kind == "fault" and not _HARMLESS.search(event.text))
        for event in events
    )


def may_need_a_train(events: Sequence[Event]) -> bool:
    """Only a train can bring a release, or use an unblocking whose own train was cancelled."""
    return is_disturbed(events) or any(event.text.startswith("calls E ") for event in events)


def _overruns(events: Sequence[Event]) -> Iterator[Event]:
    """A signal that a fault closes in a driver's face is no fault of the working."""
    faults = [event.time for event in events if event.kind == "fault"]
    for event in events:
        if event.kind == "overrun" and not any(0 <= event.time - t < _BRAKING_S for t in faults):
            yield event


def _passed_over(line: Simulation, events: Sequence[Event]) -> Iterator[str]:
    """Counts the trains that came later, and yet took the section for which another stood."""
    if any(event.text.startswith(("switched out", "is worked by hand")) for event in events):
        return
    plan, passes = line.plan, Counter[tuple[str, str, float]]()
    waiting: dict[str, tuple[str, float]] = {}
    aside: dict[str, float] = {}
    directions = Counter({train.number: train.direction for train in line.world().trains})
    turned: dict[str, bool] = {}
    for event in (each for each in events if each.kind == "train"):
        if "is ready at" in event.text or event.text.endswith("is at work in the section"):
            turned[event.text.split()[1]] = "is at work" in event.text
    for number in (each for each in turned if turned[each]):
        directions[number] ^= 3  # A works train ends up facing the other way.

    def stretch(post: str, d: int) -> object:
        """Trains compete if this is the same for both."""
        near = far = plan.index(post)
        if not plan.single or plan.posts[near].kind == "plain":
            return post, d
        far += 1 if d == 1 else -1
        while 0 <= far < len(plan.posts) and plan.posts[far].kind == "plain":
            far += 1 if d == 1 else -1
        return frozenset((near, far))

    for event in (each for each in events if each.kind == "train"):
        _, train, *words = event.text.split()
        what, post, d = " ".join(words[:-1]), words[-1], directions[train]
        if what in ("is ready at", "stands at the signal of"):
            waiting.setdefault(train, (post, event.time))
        elif what == "is in the siding at":
            aside[train] = event.time
        elif what in ("has left", "has passed"):
            since = waiting.pop(train, (post, event.time))[1]
            since = aside.pop(train, since)
            queues = set()
            for other, (where, first) in waiting.items():
                # Only the first of a queue is passed over: the others wait for it.
                heads = (where, directions[other]) not in queues
                queues.add((where, directions[other]))
                same = stretch(where, directions[other]) == stretch(post, d)
                passes[other, where, first] += heads and same and first < since
    for (train, post, _), count in passes.items():
        if count > MOST_PASSED_OVER:
            yield f"train {train} was passed over {count} times at {post}"
