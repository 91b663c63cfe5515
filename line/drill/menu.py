"""Every fault that a line can be given, and every repair, as statements to choose from."""

import re
from collections.abc import Iterator
from itertools import combinations

from line.drill.statements import is_sound
from line.drill.words import split
from line.driver import Driver
from line.plan.model import Plan
from line.state import state_of
from line.world.wire_words import gap_name
from post.relay.circuit import Kind
from post.words import matching, quoted

_MESSAGES = (
    "lost 30%",
    "corrupted 30%",
    "delayed 2s",
    "uneven 400ms",
    "duplicated 5s",
    "reordered",
    "partitioned",
)
_STRAYS = ("2 4 1", "3 1 4", "1", "3", "111Hz", "166Hz", "180Hz", "+", "-", "earth+", "earth-")


def targets(driver: Driver) -> list[tuple[str, int, str]]:
    """What can fail, in the order of the line: its kind, its place and its name."""
    plan, found = driver.plan, []
    for place, name in enumerate(plan.names):
        found.append(("post", place, name))
        if place < len(plan.posts) - 1:
            found.append(("wire", place, gap_name(plan, place)))
    running = (t for t in driver.world().trains if t.stage not in ("arrived", "booked", "wagons"))
    return [*found, *(("train", 0, train.number) for train in running), ("line", 0, "*")]


def faults_of(plan: Plan, kind: str, place: int, name: str) -> list[str]:
    texts = {
        "post": _of_post(plan, place),
        "wire": _of_wire(plan, place),
        "train": (f"fault train {quoted(name)} {how}" for how in ("divides", "overruns")),
    }.get(kind, iter(("fog on", "fault line restarted", "fault broker restarted")))
    return [text for text in dict.fromkeys(texts) if is_sound(plan, text)]


def repairs(driver: Driver) -> dict[str, str]:
    """Each fault that is active, with the statement that ends it."""
    state = state_of(driver)
    lost = (f"{quoted(name)} is not running" for name, p in state.posts.items() if not p.running)
    found = {fault: f"repair {_at_fault(driver.plan, fault)}" for fault in (*state.faults, *lost)}
    return found | ({"fog on": "fog off"} if driver.world().fog else {})


def _at_fault(plan: Plan, fault: str) -> str:
    """Whatever has the fault. Its first word does not tell: a post may be named wire or train."""
    if train := re.fullmatch(r"train (.+) (divides|overruns|left behind)", fault):
        return f"train {quoted(train[1])}"
    first, second, *_ = split(fault)[0]
    if any(second == gap_name(plan, gap) for gap in range(len(plan.posts) - 1)):
        return f"{first} {quoted(second)}"
    # Bare, it would be every post, or an action at a post named Repair.
    return f'"{first}"' if first == "all" or matching("repair", plan.names) else quoted(first)


def _of_post(plan: Plan, place: int) -> Iterator[str]:
    design, start = plan.apparatus(place).design, f"fault {quoted(plan.names[place])}"
    yield f"{start} power"
    parts = [
        *(f"signal {d}" for d in design.arms),
        *(f"treadle {name.replace('.', ' ')}" for name in design.treadles),
        *(
            f"button {c.key.replace('.', ' ')}"
            for c in design.controls.values()
            if c.button is not None
        ),
        *(f"relay {e.name}" for e in design.circuit.elements.values() if e.kind is Kind.RELAY),
    ]
    for d in (1, 2):
        yield from (f"{start} battery {d} flat", f"{start} crocodile {d} dead")
    yield from (f"{start} process {how}" for how in ("killed", "frozen", "restarted"))
    yield from (f"{start} messages {how}" for how in _MESSAGES)
    yield from (f"{start} {part} {how}" for part in parts for how in ("dead", "stuck"))


def _of_wire(plan: Plan, gap: int) -> Iterator[str]:
    design, name = plan.apparatus(gap).design, quoted(gap_name(plan, gap))
    hows = ["cut", "short"]
    if design.emitters:
        pairs = [" ".join(pair) for pair in combinations(design.conductors, 2)]
        hows += [*(f"cut {each}" for each in design.conductors), "drop 1", "drop 20%", "reverse"]
        hows += [*(f"cross {pair}" for pair in pairs), "noise 30", "hum 50Hz", "hum 60Hz"]
        labels = {each.signal.label for each in design.emitters}
        known = (s for s in _STRAYS if s.startswith("earth") or set(s.split()) <= labels)
        hows += [f"stray {stray}" for stray in known]
    yield from (f"fault wire {name} {how}" for how in hows)
    yield from (f"fault telephone {name} {how}" for how in ("cut", "mishear X as B"))
    yield from (f"fault rail {name} {d} broken" for d in (1, 2))
