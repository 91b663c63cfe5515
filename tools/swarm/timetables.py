"""Gives a drawn case a timetable with times, which the line may or may not be able to carry."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from random import Random

from line.plan.booked import run_of
from line.plan.model import Plan
from post.views import clock_text
from post.words import BadInput
from tools.swarm.case import Case, Deed, Keys


def with_timetable(random: Random, case: Case) -> Case:
    """Halts, trains that call, turn round and form others, and some that are made late."""
    case = _tried(case, _with_halts(random, case))
    plan = case.plan()
    ends = [plan.places[post.name] for post in plan.posts if post.kind != "plain"]
    for number in range(901, 901 + random.randint(2, 6)):
        origin, to = random.choices(ends, k=2)
        former = random.choice([None, None, *case.trains[-1:]])
        forms = former is not None and "forms" not in former and "to" in former
        train: Keys = {"number": str(number), "from": former["to"] if former and forms else origin}
        train |= {"to": to, "speed": random.choice([40, 90, 90, 140])}
        train |= {"departs": clock_text(plan.start + random.randint(30, 1500))}
        if train["from"] == to or random.random() < 0.15:
            train["calls"] = [{"at": random.choice(ends)}]
        with suppress(BadInput):
            bare = replace(case, trains=(train,)).plan()
            case = _tried(case, replace(case, trains=(*case.trains, train | _calls(random, bare))))
        if former and forms and case.trains[-1] is not former:
            earlier = (*case.trains[:-2], former | {"forms": str(number)}, case.trains[-1])
            case = _tried(case, replace(case, trains=earlier))
    return replace(
        case, deeds=_with_delays(random, case), features=(*case.features, "with_timetable")
    )


def _tried(case: Case, changed: Case) -> Case:
    with suppress(BadInput):
        changed.plan()
        return changed
    return case


def _with_halts(random: Random, case: Case) -> Case:
    def halts(posts: Sequence[Keys], number: int) -> Keys:
        kms = (round(random.uniform(posts[0]["km"], posts[-1]["km"]), 1) for _ in range(2))
        far = {km for km in kms if all(abs(km - post["km"]) > 0.15 for post in posts)}
        return {"halt": [{"name": f"h{number}{n}", "km": km} for n, km in enumerate(sorted(far))]}

    if case.lines:
        return replace(
            case, lines=tuple(each | halts(each["post"], n) for n, each in enumerate(case.lines))
        )
    return replace(case, top=case.top | halts(case.posts, 0))


def _calls(random: Random, plan: Plan) -> Keys:
    """At some places on the way of the plan's one train, with too much time or too little."""
    points, stretch = run_of(plan, plan.trains[0]).points, random.choice([0.8, 1.1, 1.5])
    start, stood, calls = points[0].departs, 0, []
    for point in points[1:]:
        if point.stops or random.random() < 0.5:
            arrives = start + (point.arrives - start) * stretch + stood
            stood += (stands := random.choice([0, 60, 400]))
            times = {"arrives": clock_text(arrives), "departs": clock_text(arrives + stands)}
            given = random.choice([["arrives", "departs"]] * 3 + [["departs"], ["arrives"], []])
            calls.append({"at": point.place} | {key: times[key] for key in given})
    return {"calls": calls}


def _with_delays(random: Random, case: Case) -> tuple[Deed, ...]:
    delays = (
        Deed(
            random.randint(0, 2000),
            f"try fault train {train['number']} late {random.choice([2, 10, 40])}min",
        )
        for train in case.trains
        if random.random() < 0.3
    )
    return tuple(sorted([*case.deeds, *delays], key=lambda deed: deed.at))


def sometimes_timed(case: Case, share: float) -> Case:
    """It is drawn apart, and changes no run that does not have it."""
    random = Random(f"timetable/{case.seed}")
    return with_timetable(random, case) if random.random() < share else case
