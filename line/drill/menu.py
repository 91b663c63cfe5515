"""Every fault that a line can be given, and every repair, as statements to choose from."""

from collections.abc import Callable, Iterator

from line.drill.released_faults import mend_of_released
from line.drill.statements import USAGES, is_sound
from line.driver import Driver
from line.plan.model import Plan
from line.track.obstacles import km_text
from line.world.commands import cabin_pairs, mend_of_post
from line.world.wire_words import gap_name
from post.cabin.commands import fault_menu
from post.grammar import GAP, POST, TRAIN
from post.phrases import Phrase, phrase
from post.words import quoted

_SUBJECTS = {"post": POST, "wire": GAP, "train": TRAIN}


def targets(driver: Driver) -> list[tuple[str, int, str]]:
    """What can fail, in the order of the line: its kind, its place and its name."""
    plan, found = driver.plan, []
    for place, name in enumerate(plan.names):
        found.append(("post", place, name))
        onward = (gap for gap in plan.topology.gaps if plan.topology.end(gap, 2).post == place)
        found += [("wire", gap, gap_name(plan, gap)) for gap in onward]
    running = (t for t in driver.world().trains if t.stage not in ("arrived", "booked", "wagons"))
    return [*found, *(("train", 0, train.number) for train in running), ("line", 0, "*")]


def faults_of(plan: Plan, kind: str, place: int, name: str) -> list[str]:
    """The statements that fail one of the `targets`. Only a train goes by its name."""
    if kind in ("post", "wire"):
        name = plan.names[place] if kind == "post" else gap_name(plan, place)
    texts = dict.fromkeys(_listed(plan, _SUBJECTS.get(kind), place, quoted(name)))
    if kind == "wire":
        texts |= dict.fromkeys(_obstacles(plan, place))
    return [text for text in texts if is_sound(plan, text)]


def _listed(plan: Plan, subject: str | None, place: int, name: str) -> Iterator[str]:
    design = plan.design_of_gap(place) if subject == GAP else plan.apparatus(place).design
    if subject == POST and (cabin := plan.cabin(place)):
        yield from (" ".join(("fault", name, *map(quoted, words))) for words in fault_menu(cabin))
        if pair := cabin_pairs(plan).get(place):
            yield from (f"fault {part} {quoted(pair)} cut" for part in ("wire", "telephone"))
    for usage in sorted(USAGES, key=lambda usage: usage.rank):
        if subject == next((word for word in usage.words if word in _SUBJECTS.values()), None):
            if callable(usage.menu) and design.spec.kind == "cabin":
                continue
            for arguments in usage.menu(design) if callable(usage.menu) else usage.menu:
                words = (*usage.opens, *arguments.split())
                yield " ".join(name if word == subject else word for word in words)


def _obstacles(plan: Plan, gap: int) -> Iterator[str]:
    """Half-way between the two posts."""
    line, own = plan, gap
    for line in plan.lines:
        if own < len(line.posts) - 1:
            break
        own -= len(line.posts) - 1
    km = km_text(round((line.posts[own].km + line.posts[own + 1].km) / 2, 3))
    place = f"{quoted(line.name)} {km}" if plan.lines else km
    for track in ("",) if line.single else (" track 1", " track 2"):
        yield f"fault obstacle {place}{track}"
    yield from (f"protect {place}", f"protect {place} left")


def repairs(driver: Driver, say: Callable[[Phrase], str] = str) -> dict[str, str]:
    """Each fault that is active, with the statement that ends it.

    A fault is named by its own statement's words. `say` words the rest.
    """
    plan, world = driver.plan, driver.world()
    found = dict(zip(world.faults, world.mends, strict=False))
    found |= {fault: mend_of_released(plan, fault) for fault in world.faults[len(world.mends) :]}
    lost = {}
    for place, name in enumerate(plan.names):
        view = driver.post(name)
        for fault in view.faults if view else ():
            found[f"{quoted(name)} {fault}"] = mend_of_post(plan, place)
        if view is None or driver.trouble(name):
            said = say(phrase("{post} is not running", post=quoted(name)))
            lost[said] = mend_of_post(plan, place)
    return found | lost | ({"fog on": "fog off"} if world.fog else {})
