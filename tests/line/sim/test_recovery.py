"""Robots after a fault. BLOCKTEL_SEEDS=2000 in the environment tries that many."""

import os
from random import Random

import pytest

from line import bundled
from line.plan.reader import load_plan
from line.plan.track import highest_clock
from post.relay.circuit import Kind
from post.words import quoted
from tests.line.helpers import Bench, make_plan
from tests.line.sim.random_lines import indications, random_case

SEEDS = range(int(os.environ.get("BLOCKTEL_SEEDS", "4")))
LINES = [load_plan(name) for name in bundled.LINES.paths()]
LINES = [plan for plan in LINES if not plan.lines]
"""The swarm does the same for networks."""
MANNED = [plan for plan in LINES if plan.apparatus(0).design.telephone]
WIRED = [plan for plan in MANNED if plan.apparatus(0).design.telephone == "fallback"]


def by_name(plan):
    return plan.name


def safe_fault(plan, random):
    """One that takes something away, and so cannot clear a section."""
    index, gap = random.randrange(len(plan.posts)), random.randrange(len(plan.posts) - 1)
    design, post = plan.apparatus(index).design, quoted(plan.names[index])
    between = quoted("/".join(plan.names[gap : gap + 2]))
    buttons = [c for c in design.controls.values() if c.button is not None and c.direction]
    kinds = [
        [f"wire {between} {how}" for how in ("cut", "cut a", "drop 1", "drop 4", "drop 30%")]
        * bool(design.conductors),
        [f"telephone {between} cut", "train 1 divides", f"{post} power"],
        [f"{post} signal {d} dead" for d in (1, 2)],
        [f"{post} treadle {name.replace('.', ' ')} dead" for name in design.treadles],
        [f"{post} button {c.verb} {c.direction} dead" for c in buttons],
        [
            f"{post} relay {e.name} dead"
            for e in design.circuit.elements.values()
            if e.kind is Kind.RELAY
        ],
    ]
    return "fault " + random.choice(random.choice([kind for kind in kinds if kind]))


async def all_home(bench, count):
    world = bench.sim.medium.world
    await bench.sim.until(lambda: world.arrived == count, 20_000 + 1000 * world.clock)
    assert bench.hazards == []
    assert [t for t in bench.sim.world().trains if t.stage != "arrived"] == []


async def send_trains(bench, numbers):
    for number in numbers:
        await bench.do(f"train {number} from {quoted(bench.plan.names[number % 2 - 1])}")


async def recovers(plan, seed):
    random = Random(seed)
    bench = Bench(plan, seed=seed, clock=random.choice([1, min(30, highest_clock(plan))]))
    clock, at_rest = bench.sim.world().clock, indications(bench)
    await bench.do("auto all")
    await send_trains(bench, range(1, 5))
    fault = safe_fault(plan, random)
    print(fault, "at a clock of", clock)
    await bench.do(f"wait {random.randint(0, 900)}s", f"try {fault}")
    await bench.do(f"wait {random.randint(1, 2000)}s", "repair all")
    await all_home(bench, 4)
    # Only a train can bring a release, so a section left red waits for the next one.
    for number in range(5, 9):
        await send_trains(bench, [number])
        await all_home(bench, number)
    await bench.sim.pause(180 * clock)
    assert {k: word for k, word in indications(bench).items() if word != at_rest[k]} == {}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("plan", MANNED, ids=by_name)
async def test_after_a_fault_is_repaired_trains_get_home_and_instruments_come_to_rest(plan, seed):
    await recovers(plan, seed + 1000 * len(plan.name))


@pytest.mark.parametrize("seed", SEEDS)
async def test_robots_recover_on_any_line(seed):
    plan = random_case(seed).plan
    await recovers(type(plan)(plan.name, plan.track, plan.system, plan.formula, plan.posts), seed)


@pytest.mark.parametrize("gap", range(3))
@pytest.mark.parametrize("plan", WIRED, ids=by_name)
async def test_with_a_wire_cut_for_good_robots_keep_trains_moving_by_telephone(plan, gap):
    bench = Bench(plan)
    await bench.do("auto all", f"fault wire {quoted('/'.join(plan.names[gap : gap + 2]))} cut")
    await send_trains(bench, range(1, 7))
    await all_home(bench, 6)
    assert any("written order" in text for text in bench.told("action"))
    assert bench.told("overrun") == []


async def test_a_lost_announcement_is_asked_for_again_and_needs_no_order():
    bench = Bench(make_plan())
    await bench.do("auto all", "fault wire A/B drop 1", "train 1 from A")
    await bench.do("wait until train 1 arrived", "wait 1min", "expect A section 1 white")
    assert [e.what for e in await bench.sim.books("B") if e.line] == ["RA"]


async def test_a_lost_release_puts_the_section_on_telephone_block_for_one_train():
    bench = Bench(make_plan())
    await bench.do("auto all", "train 1 from A", "train 3 from A")
    await bench.do("wait until B announced 1 blue", "fault wire A/B drop 1")
    await bench.do("wait until train 3 arrived", "wait 1min")
    await bench.do("expect A section 1 white", "expect A ahead 1 normal", "expect safe")
    calls = [f"{e.what} {e.answer}" for e in await bench.sim.books("A") if e.line]
    assert calls[-7:] == ["Q QZ", "TB TBZ", "D DZ", "A B", "C CZ", "D DZ", "BN BNZ"]


async def test_robots_leave_the_telephone_alone_behind_a_train_that_is_merely_slow():
    bench = Bench(make_plan())
    await bench.do("auto all", "train 1 from A speed 10", "train 3 from A")
    await all_home(bench, 2)
    assert {f"{e.what} {e.answer}" for e in await bench.sim.books("A") if e.line} == {"Q X"}
