"""Robot traffic under random computing faults, in virtual time, through the real messages.

python -m tools.campaign [RUNS] [--without-duplicate-check]
"""

import asyncio
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import permutations
from random import Random
from unittest.mock import patch

from msgspec.structs import replace

from line import bundled
from line.drill.drill import read_steps
from line.drill.runner import Runner
from line.net.protocol.endpoint import Endpoint
from line.plan.model import Plan, TrainPlan
from line.plan.reader import load_plan
from line.plan.track import highest_clock
from line.plan.trains import check_train
from line.sim.simulation import Simulation
from post.box import Box
from post.words import BadInput, quoted

FAULTS_A_RUN = 12
_RECOVERY_S = 6 * 3600


@dataclass(frozen=True)
class Run:
    seed: int
    hazards: int
    trains: int
    arrived: int
    at_rest: bool
    dropped: int


def _fault(plan: Plan, random: Random) -> str:
    post = quoted(random.choice(plan.names))
    return "fault " + random.choice(
        [
            f"{post} messages lost {random.choice([10, 30, 60])}%",
            f"{post} messages delayed {random.choice([100, 200, 400, 3000])}ms",
            f"{post} messages uneven {random.choice([200, 400, 700, 1500])}ms",
            f"{post} messages duplicated {random.choice([50, 400, 700])}ms",
            f"{post} messages duplicated {random.randint(1, 8)}s",
            f"{post} messages reordered",
            f"{post} messages corrupted {random.choice([10, 50])}%",
            f"{post} messages partitioned",
            f"{post} process {random.choice(['killed', 'frozen', 'restarted'])}",
            f"{random.choice(['line', 'broker'])} restarted",
        ]
    )


def _train(plan: Plan, random: Random, number: int) -> str:
    if plan.lines:
        return f"train {number} {random.choice(_journeys(plan))}"
    origin = random.choice([0, len(plan.posts) - 1, random.randrange(len(plan.posts))])
    if plan.single and plan.specs[origin].kind == "plain":
        origin = 0
    direction = random.choice(plan.specs[origin].sides)
    return f"train {number} from {quoted(plan.names[origin])} direction {direction}"


def _journeys(plan: Plan) -> list[str]:
    """From each end of the railway to each other that can be reached, in a statement's words."""
    if not plan.lines:
        return [f"from {quoted(plan.names[end])}" for end in (0, -1)]
    ends, found = [post.name for post in plan.posts if post.kind == "terminal"], []
    for origin, to in permutations(ends, 2):
        with suppress(BadInput):
            check_train(plan, TrainPlan("1", origin, 0, to=to))
            found.append(f"from {quoted(origin)} to {quoted(to)}")
    return found


def _indications(line: Simulation) -> list[object]:
    shown: list[object] = []
    for post in line.medium.boxes:
        if isinstance(post, Box):
            boxes = [post]
        else:
            boxes = list(post.terminals.values())
            shown.append(post.instrument.reading.indications)
        shown += [(box.instrument.reading.indications, box.office.indications()) for box in boxes]
    return shown


async def _run(seed: int, name: str) -> Run:
    random = Random(seed)
    plan = load_plan(name or random.choice(sorted(bundled.LINES.paths())))
    plan = replace(plan, trains=())  # the run counts its own trains home
    line = Simulation(plan, seed=seed, clock=min(30, highest_clock(plan)))
    at_rest = _indications(line)
    line.network()
    runner = Runner(line)

    async def do(statement: str) -> None:
        await runner.carry_out(*read_steps(plan, [statement], [f"seed {seed}"]))

    async def get_home(count: int) -> bool:
        def over() -> bool:
            return line.medium.world.arrived == count or bool(line.hazard_count())

        return await line.until(over, _RECOVERY_S) and not line.hazard_count()

    await do("auto all")
    trains = random.randint(3, 6)
    for number in range(trains):
        await do(_train(plan, random, number + 1))
    for _ in range(FAULTS_A_RUN):
        await do(_fault(plan, random))
        await do(f"wait {random.randint(1, 150)}s")
        if random.random() < 0.5:
            await do("repair all")
            await do(f"wait {random.randint(1, 150)}s")
    await do("repair all")
    home = await get_home(trains)
    # Only a train brings a release, so the instruments get two more each way to come to rest.
    journeys = _journeys(plan)
    for number in range(trains + 1, trains + 1 + 2 * len(journeys)) if home else ():
        await do(f"train {number} {journeys[(number - 1) % len(journeys)]}")
        await get_home(trains := number)
    rested = await line.until(lambda: _indications(line) == at_rest, 180 * line.world().clock)
    dropped = sum(sum(line.dropped(name).values()) for name in ("", *plan.names))
    return Run(seed, line.hazard_count(), trains, line.world().arrived, rested, dropped)


def run(seed: int, duplicate_check: bool = True, line: str = "") -> Run:
    """With no `line`, the seed chooses a bundled one."""
    if duplicate_check:
        return asyncio.run(_run(seed, line))
    # A copy is caught by its number if it is recent, and by its age if it is not.
    with patch.multiple(Endpoint, is_repeat=lambda *_: False, is_fresh=lambda *_: True):
        return asyncio.run(_run(seed, line))


def main() -> int:
    count = next((int(word) for word in sys.argv[1:] if word.isdigit()), 1000)
    one = partial(run, duplicate_check="--without-duplicate-check" not in sys.argv)
    with ProcessPoolExecutor() as pool:
        runs = list(pool.map(one, range(count), chunksize=5))
    dangerous = [each.seed for each in runs if each.hazards]
    dropped = sum(each.dropped for each in runs)
    print(f"{count} runs, {count * FAULTS_A_RUN} faults, {dropped} messages dropped")
    print(f"trains home: {sum(r.arrived for r in runs)} of {sum(r.trains for r in runs)}")
    print(f"runs with a hazard: {len(dangerous)} {dangerous[:20] or ''}")
    stuck = [each.seed for each in runs if not each.at_rest or each.arrived < each.trains]
    print(f"runs that did not recover: {len(stuck)} {stuck[:20] or ''}")
    return 1 if dangerous or stuck else 0


if __name__ == "__main__":
    sys.exit(main())
