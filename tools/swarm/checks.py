"""What must be true of every run, judged from its events and from the line at its end."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from line.plan.booked import is_timed
from line.plan.track import longest_short_train
from line.sim.simulation import Simulation
from line.world import events as on_the_line
from post import events as at_a_post
from post.apparatus.keys import parts, spoken
from post.views import Event

MOST_PASSED_OVER = 2
BY_A_PERSON = "meddling"
"""The kind of event that a trial adds when a person does one of these."""
MEDDLING = re.compile(r"carefully (phone (from )?\w+ (CCV|AM|TB|A)\b|block )")
_HARMLESS = re.compile("messages (delayed|uneven)")
_FAULTS = (on_the_line.FAULT.id, at_a_post.FAULT.id)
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
        agreed = (e for e in events if e.id == at_a_post.ANSWERS.id and e.args["answer"] == "TBZ")
        found += [Trouble("given-up", f"{e.source} went on telephone block") for e in agreed]
        found += [Trouble("passed-over", text) for text in _passed_over(line, events)]
    return found + [Trouble("unrest", text) for text in unrest(line, at_rest)]


def indications(line: Simulation) -> dict[str, str]:
    """By the words with which a drill would ask for each."""
    shown: dict[str, str] = {}
    for index, name in enumerate(line.plan.names):
        view, cabin = line.post(name), line.plan.cabin(index)
        assert view is not None
        shown |= {f"{name} {spoken(key)}": word for key, word in view.indications.items()}
        for port, own in zip(cabin.ports if cabin else (), view.lines, strict=True):
            ways = {0: "", port.inward: "from ", port.outward: "to "}
            for key, word in own.indications.items():
                subject, d = parts(key)
                shown[f"{name} {subject} {ways[d]}{port.line}"] = word
    return {k: word for k, word in shown.items() if not k.split()[1].startswith(_LEFT_AS_THEY_ARE)}


def unrest(line: Simulation, at_rest: dict[str, str]) -> list[str]:
    return [f"{key} is {word}" for key, word in indications(line).items() if word != at_rest[key]]


def is_disturbed(events: Sequence[Event]) -> bool:
    """Something has failed, or a person has asked for what the instruments cannot do."""
    return any(
        event.kind == BY_A_PERSON
        or (event.id in _FAULTS and not _HARMLESS.search(str(event.args.get("statement"))))
        for event in events
    )


def may_need_a_train(events: Sequence[Event]) -> bool:
    """Only a train can bring a release, or use an unblocking whose own train was cancelled."""
    return is_disturbed(events) or any(
        e.id == at_a_post.CALLS.id and e.args["code"] == "E" for e in events
    )


def _overruns(events: Sequence[Event]) -> Iterator[Event]:
    """A signal that a fault closes in a driver's face is no fault of the working."""
    faults = [event.time for event in events if event.kind == "fault"]
    for event in events:
        if event.kind == "overrun" and not any(0 <= event.time - t < _BRAKING_S for t in faults):
            yield event


def _passed_over(line: Simulation, events: Sequence[Event]) -> Iterator[str]:
    """Counts the trains that came later, and yet took the section for which another stood."""
    plan, passes = line.plan, Counter[tuple[str, str, float]]()
    if any(map(is_timed, plan.trains)):
        return  # A train that is early waits, whoever comes later.
    if plan.lines:
        return  # The control office holds a train for as long as it has no room.
    if any(e.id == at_a_post.BY_HAND.id or e.args.get("verb") == "switch-out" for e in events):
        return
    long = any(train.length > longest_short_train(plan) for train in line.world().trains)
    if plan.single and (long or any(post.roads or post.road_length for post in plan.posts)):
        return  # A train with room ahead goes before one that has none.
    waiting: dict[str, tuple[str, float]] = {}
    aside: dict[str, float] = {}
    directions: dict[str, int] = {}

    def stretch(post: str, d: int) -> object:
        """Trains compete if this is the same for both."""
        near = plan.index(post)
        if not plan.single or plan.posts[near].kind == "plain":
            return post, d
        beyond = (end.post for _, end in plan.topology.onward(near, d))
        return frozenset((near, next((p for p in beyond if plan.posts[p].kind != "plain"), -1)))

    for event in (each for each in events if each.kind == "train" and "direction" in each.args):
        train, post = str(event.args["train"]), str(event.args.get("post"))
        d = directions[train] = int(str(event.args["direction"]))
        if event.id in (on_the_line.READY.id, on_the_line.STANDS.id):
            waiting.setdefault(train, (post, event.time))
        elif event.id == on_the_line.IN_SIDING.id:
            aside[train] = event.time
        elif event.id in (on_the_line.LEFT.id, on_the_line.PASSED.id):
            since = aside.pop(train, waiting.pop(train, (post, event.time))[1])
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
