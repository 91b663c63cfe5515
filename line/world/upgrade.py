"""From format 1 of a stored world to format 2, which places each train on the track graph."""

from collections import Counter

from line.plan.model import Plan
from line.plan.track import route
from line.track.chain import graph_of
from line.track.graph import JUST_BEYOND, Graph, Leg
from line.world.kept import KeptWorld, RunningState, TrainRecord, TrainRecord1
from post.spec import opposite


def upgrade(kept: KeptWorld, plan: Plan) -> None:
    """Format 1 had a road for every train, so each is given one of its own."""
    roads = Counter[str]()
    kept.trains += [_record(plan, graph_of(plan), old, roads) for old in kept.trains_1]
    kept.trains_1 = []


def _record(plan: Plan, graph: Graph, old: TrainRecord1, roads: Counter[str]) -> TrainRecord:
    d = old.plan.direction
    stands = route(plan, d)
    posts = [stand.post for stand in stands]
    sections = [(gap, opposite(d) if gap in old.wrong_gaps else d) for gap in old.gaps]
    next_post = posts[min(old.ahead, len(posts) - 1)]
    seen = [
        stand.post
        for k, stand in enumerate(stands)
        if k > old.gone and (k <= old.served or (stand.in_sight <= old.s and not old.plan.works))
    ]
    rails = []
    for leg in _legs(plan, graph, old, next_post, dict(sections)):
        if leg.end + JUST_BEYOND >= old.s - old.length:
            rails.append((leg.rail.name, roads[leg.rail.name]))
            roads[leg.rail.name] += leg.rail.kind in ("loop", "siding")
    origin = posts.index(plan.index(old.plan.origin))
    return TrainRecord(
        **{name: getattr(old, name) for name in RunningState.__struct_fields__},
        rails=rails,
        next_post=next_post,
        passing=posts[old.gone + 1 : old.ahead],
        past=posts[old.gone] if old.gone >= origin and not old.returning else None,
        sections=sections,
        seen_from=[] if old.stage == "wagons" or old.returning else seen,
        served=posts[old.served] if old.served >= 0 else None,
    )


def _legs(
    plan: Plan, graph: Graph, old: TrainRecord1, next_post: int, tracks: dict[int, int]
) -> list[Leg]:
    """The way that it must have come, as far as its head."""
    d, start = old.plan.direction, plan.index(old.plan.origin)
    off_the_line = not old.gaps and old.s <= graph.stands[next_post, d].signal + JUST_BEYOND
    aside = old.aside or (off_the_line and plan.names[next_post] in old.plan.sidings)
    if old.returning:
        start = route(plan, d)[0].post
    elif off_the_line and not aside and not plan.single:
        start = next_post
    legs = [graph.yards[start, d]]
    while onward := legs[-1].onward:
        leg = legs[-1]
        if points := leg.points:
            at = leg.end + JUST_BEYOND * (points.kind == "crossover")
            if old.s < at - 1e-4:
                break
            if points.kind == "crossover":
                wrong = _leaves_wrong(plan, points.post, d, tracks)
                onward = points.reversed if wrong else onward
            elif aside and points.post == next_post:
                onward = points.reversed
        elif old.s <= leg.end:
            break
        legs.append(onward)
    return legs


def _leaves_wrong(plan: Plan, post: int, d: int, tracks: dict[int, int]) -> bool:
    """It is on the other track somewhere between this crossover and the next."""
    for gap, end in plan.topology.onward(post, d):
        if gap in tracks or plan.specs[end.post].kind != "plain":
            return tracks.get(gap, d) != d
    return False
