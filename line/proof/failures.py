"""Every single fault, and what comes of it."""

import asyncio
import signal
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from itertools import combinations, pairwise
from typing import NamedTuple

from line.drill.drill import read_steps
from line.drill.runner import Runner
from line.plan.model import Plan
from line.plan.track import length_of
from line.proof.model import Bounds, Failure, Model
from line.proof.possibilities import Bursts
from line.proof.probe import cone
from line.proof.search import Search
from line.proof.story import fault_words
from line.proof.stretch import Stretch, stretches
from line.proof.witness import Witness, witness
from line.sim.simulation import Simulation
from line.world.events import WAITED
from line.world.wires import WireFault
from post import commands
from post.apparatus.keys import spoken
from post.commands import Fail
from post.events import SENT_AT_SIGHT
from post.happenings import phrase_of
from post.phrases import phrase, term
from post.relay.circuit import Kind
from post.spec import opposite
from post.telegraph.signals import PLAIN
from post.views import Event
from post.words import quoted

EFFECTS = (term("harmless"), term("stops traffic"), term("dangerous"), term("not proved"))
_AT_SIGHT = (SENT_AT_SIGHT.id, WAITED.id)
_ROBOT_TRAINS = 4
_SLOWEST_M_A_S = 8


class Mode(NamedTuple):
    fault: str
    part: str
    effect: str
    hazard: Witness | None = None


def failures(plan: Plan) -> list[Failure]:
    found = []
    for index, name in enumerate(plan.names):
        apparatus = plan.apparatus(index)
        design = apparatus.design
        parts = [
            *(("relay", e.name) for e in design.circuit.elements.values() if e.kind is Kind.RELAY),
            *(
                ("button", *spoken(c.key).split())
                for c in design.controls.values()
                if c.button is not None
            ),
            *(("treadle", *spoken(treadle).split()) for treadle in design.treadles),
            *(("signal", str(d)) for d in design.arms),
        ]
        flat = (("battery", str(d), "flat") for d in design.batteries)
        either = ((*part, how) for part in parts for how in ("dead", "stuck"))
        for words in (*either, *flat, ("power",)):
            fail = commands.parse(apparatus, ("fault", *words))
            assert isinstance(fail, Fail)
            found.append(Failure(name, fail))
    for gap, name in enumerate(plan.names[:-1]):
        design = plan.apparatus(gap).design
        wires = design.conductors
        pairs = ["".join(pair) for pair in combinations(wires, 2)]
        kinds = [*(("cut", each) for each in dict.fromkeys((wires, *wires))), ("reverse", "")]
        kinds += [(kind, pair) for kind in ("cross", "short") for pair in pairs]
        found += [Failure(name, WireFault(gap, *kind)) for kind in kinds]
        emitters = (*design.emitters, *plan.apparatus(gap + 1).design.emitters)
        strays = {e.signal.label: e.signal for e in emitters}
        # As in a drill, foreign current is on the lines of both tracks.
        found += [Failure(name, PLAIN.get(label, each)) for label, each in strays.items()]
    return found


def modes(plan: Plan, bounds: Bounds, tried: list[Failure], cores: int | None) -> Iterator[Mode]:
    """In the order of `tried`. The line must be safe with no fault."""
    with ProcessPoolExecutor(cores, initializer=_leave_ctrl_c_to_the_parent) as pool:
        try:
            yield from pool.map(partial(mode, plan, bounds), tried, chunksize=2)
        finally:
            pool.shutdown(cancel_futures=True)


def mode(plan: Plan, bounds: Bounds, failure: Failure) -> Mode:
    words = fault_words(plan, failure)
    part = failure.what.name.split()[0] if isinstance(failure.what, Fail) else "wire"
    doubt = False
    for stretch in _concerned(plan, failure):
        model = Model(stretch, bounds, failure)
        if isinstance(failure.what, Fail) and _only_takes_away(model, failure.post):
            continue
        finding = Search(model).run(count=False)
        hazard = witness(model, failure, finding.path) if finding.path else None
        if hazard and hazard.confirmed:
            return Mode(words, part, "dangerous", hazard)
        doubt |= not finding.complete
    drill = _with_robots(plan, words)
    line, forced, events = asyncio.run(_worked(plan, drill))
    if line.hazard_count():
        # Trains of real length, at real speed, can show what the search's points cannot.
        found, event = line.world().hazards[0], next(e for e in events if e.kind == "hazard")
        told = phrase_of(event) or found.text
        story = (
            phrase("A fault came: {fault}.", fault=words),
            phrase("With robots at work, {hazard}.", hazard=told),
        )
        drill += ["wait until hazard", "expect hazard"]
        return Mode(words, part, "dangerous", Witness(plan, found.kind, story, tuple(drill), True))
    through = line.world().arrived == _ROBOT_TRAINS and not forced
    return Mode(words, part, "not proved" if doubt else "harmless" if through else "stops traffic")


def _leave_ctrl_c_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _concerned(plan: Plan, failure: Failure) -> Iterator[Stretch]:
    first, what = plan.index(failure.post), failure.what
    for stretch in stretches(plan):
        if isinstance(what, Fail):
            if failure.post in stretch.real:
                elements = cone(stretch.part(stretch.names.index(failure.post)))
                if what.element in elements or not what.element:
                    yield stretch
        elif {*plan.names[first : first + 2]} <= {*stretch.names, *stretch.switched_out}:
            yield stretch


@cache
def _sound(stretch: Stretch, bounds: Bounds) -> Model | None:
    model = Model(stretch, bounds)
    return model if Search(model).run(count=False).complete else None


def _only_takes_away(model: Model, post: str) -> bool:
    """Whatever the failed post can do, the sound one can do too, with some code lost.

    Then the line can reach nothing that the sound line cannot, and needs no second search.
    """
    sound, place = _sound(model.stretch, model.bounds), model.stretch.names.index(post)
    if sound is None:
        return False
    good, bad, asked = sound.posts[place], model.posts[place], sound.posts[place].asked

    def felt(bursts: Bursts) -> Bursts:
        # A switched-out post passes a code on to one beyond, so all on that side are asked.
        return tuple(
            burst
            for burst in bursts
            if not all(
                other.ignores(burst._replace(side=opposite(burst.side)))
                for other in (sound.posts[place + 1 :] if burst.side == 1 else sound.posts[:place])
            )
        )

    waiting, met = [(bad.start, good.start)], {(bad.start, good.start)}
    while waiting:
        failed, healthy = waiting.pop()
        outside = ((s, kept, then) for s in asked for kept, then in bad.after(failed, s))
        for stimulus, kept, then in (*bad.own(failed), *outside):
            match = dict(good.after(healthy, stimulus)).get(felt(kept))
            if match is None:
                return False
            if (then, match) not in met:
                met.add((then, match))
                waiting.append((then, match))
    return True


def _with_robots(plan: Plan, fault: str) -> list[str]:
    """With the telephones cut, so that only the apparatus can pass a train."""
    wires = [quoted("/".join(pair)) for pair in pairwise(plan.names)]
    cuts = [f"fault telephone {wire} cut" for wire in wires if plan.apparatus(0).design.telephone]
    trains = (
        f"train {n} from {quoted(plan.names[n % 2 - 1])}" for n in range(1, _ROBOT_TRAINS + 1)
    )
    return [*cuts, f"fault {fault}", "auto all", *trains]


async def _worked(plan: Plan, drill: list[str]) -> tuple[Simulation, bool, list[Event]]:
    """The line afterwards, whether a seal was broken or a closed signal passed, and the events."""
    line = Simulation(plan)
    runner, world = Runner(line), line.medium.world
    events: list[Event] = []
    line.listeners.append(events.append)
    for step in read_steps(plan, drill, [""] * len(drill)):
        await runner.carry_out(step)
    longest = 600 + _ROBOT_TRAINS * length_of(plan) / _SLOWEST_M_A_S
    await line.until(lambda: world.arrived == _ROBOT_TRAINS or bool(world.hazard_count), longest)
    sealed = (
        box.view(line.now()).counters.get(control.key)
        for box in line.medium.boxes
        for control in box.apparatus.design.controls.values()
        if control.sealed
    )
    return line, any(sealed) or any(event.id in _AT_SIGHT for event in events), events
