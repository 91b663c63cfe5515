"""Random lines and timetables with nothing amiss, for the tests of restarts and recovery."""

from dataclasses import dataclass
from random import Random

from line.plan.model import Plan
from line.plan.track import longest_short_train
from post.views import clock_text
from tests.line.helpers import Bench, make_plan

_FORMULAS = {
    ("double", "bmu-coded"): [None],
    ("double", "bmu-vibrated"): ["pre-1959", "1959"],
    ("single", "bmu-coded"): ["pre-1959", "1959"],
    ("single", "bmu-vibrated"): ["1961"],
    ("double", "telephone"): [None],
    ("single", "telephone"): [None],
}


@dataclass
class Case:
    seed: int
    plan: Plan
    switched_out: list[str]


def random_case(seed):
    random = Random(seed)
    track, system = random.choice(list(_FORMULAS))
    top = {"track": track, "system": system, "start": "07:55"}
    if formula := random.choice(_FORMULAS[track, system]):
        top["formula"] = formula
    if track == "single" and system != "telephone":
        top["reply_seconds"] = random.choice([30, 60, 90])
    count, sign = random.randint(2, 7), random.choice([1, -1])
    gaps = random.choice([(0.3, 0.4, 0.7), (0.3, 1, 2.5, 6), (1, 1.5, 2), (3, 5, 12)])
    km, posts = random.choice([0, 123.4]), []
    for place in range(count):
        posts.append({"km": round(km, 3), **_post(random, top, place in (0, count - 1))})
        km += sign * random.choice(gaps)
    bare = make_plan(*posts, **top)
    statements, out = [], set()
    for name, post in zip(bare.names, bare.posts, strict=True):
        if post.temporary and system == "telephone":
            out |= {(name, 1), (name, 2)}
            statements.append(f"{name} switch-out")
        elif post.temporary and random.random() < 0.7:
            for d in (1, 2) if bare.single else random.choice([(1,), (2,), (1, 2), (1, 2)]):
                out.add((name, d))
                statements.append(f"{name} switch-out {d}")
                if not bare.single:
                    statements.insert(-1, f"{name} open {d}")
    spread = random.choice([0, 120, 1800])
    trains = [_train(random, bare, n, spread, out) for n in range(1, random.randint(2, 10))]
    return Case(seed, make_plan(*posts, trains=trains, **top), statements)


def _post(random, top, at_end):
    post = {
        "signals": random.choice(["electric", "mechanical"]),
        "short_section": random.random() < 0.25,
        "preparation_treadle": random.random() < 0.25,
    }
    if not at_end:
        post["kind"] = random.choice(["plain", "station"])
        post["temporary"] = random.random() < 0.35
        if top["track"] == "double" and post["kind"] == "station":
            post["blocking"] = random.choice(["announcement", "treadle"])
        if (top["track"], top["system"]) == ("double", "bmu-coded") and post["temporary"]:
            post["formula"] = random.choice("ab")
    if top["system"] == "telephone":
        return {key: value for key, value in post.items() if key in ("kind", "temporary")}
    return post


def _train(random, plan, number, spread, out):
    d = random.choice([1, 2])
    names = plan.names[:: 1 if d == 1 else -1]
    # Nobody would announce a train from a post that is out, or test for one from a plain post.
    barred = [post.name for post in plan.posts if plan.single and post.kind == "plain"]
    origins = [name for name in names[:-1] if (name, d) not in out and name not in barred]
    origin = random.choice([names[0], random.choice(origins)])
    ahead = names[names.index(origin) + 1 :]
    train = {
        "number": str(number),
        "from": origin,
        "direction": d,
        "departs": clock_text(8 * 3600 + random.randint(0, spread)),
        "speed": random.choice([10, 40, 90, 90, 120, 160]),
        "stops": [name for name in ahead if random.random() < 0.2],
        "sidings": [
            name
            for name in ahead
            if plan.specs[plan.index(name)].has_siding and random.random() < 0.3
        ],
    }
    if random.random() < 0.5:
        longest = int(min(750, longest_short_train(plan)))
        train["length"] = random.choice([10, longest, random.randint(10, longest)])
    return train


async def set_going(case):
    bench = Bench(case.plan, seed=case.seed)
    await bench.do(*case.switched_out)
    at_rest = indications(bench)
    await bench.do("auto all")
    return bench, at_rest


def indications(bench):
    return {
        f"{name} {key}": word
        for name in bench.plan.names
        for key, word in bench.sim.post(name).indications.items()
    }


async def troubles(bench, at_rest):
    """Run to the end, and list whatever is not as it should be."""
    world = bench.sim.medium.world
    before = None
    while before != (before := bench.sim.world().trains):
        await bench.sim.until(
            lambda: world.arrived == len(bench.plan.trains), 2400 + 400 * world.clock
        )
    await bench.sim.pause(180 * world.clock)
    late = [train for train in bench.sim.world().trains if train.stage != "arrived"]
    return [
        *bench.told("hazard"),
        *bench.told("overrun"),
        *(f"train {train.number} is {train.stage} at {train.at or train.km}" for train in late),
        *(f"{key} is {word}" for key, word in indications(bench).items() if word != at_rest[key]),
    ]
