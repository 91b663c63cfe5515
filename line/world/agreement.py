"""What a temporary post finds, on looking out and asking its neighbours, before it switches."""

from line.world.field import Detection
from line.world.lineside import Lineside
from post.apparatus.keys import key
from post.spec import DIRECTIONS, opposite


def switching_conditions(lineside: Lineside, field: Detection, post: int) -> frozenset[str]:
    plan, found = lineside.plan, set()
    for d in DIRECTIONS:
        gaps, here = _sections(lineside, post, d), field.presence(post, d)
        behind = (plan.topology.end(gap, opposite(d)).post for gap in gaps)
        asked = [other for other in behind if other != post and lineside.in_service(other, d)]
        under_way = (
            any(field.is_occupied(gap, d) for gap in gaps)
            or here.running
            or any(lineside.shows(other, "engaged", d) for other in (*asked, post))
            or not all(lineside.heard[other] for other in asked)
        )
        blocked = any(lineside.shows(other, "blocked", d) for other in (*asked, post))
        far = plan.topology.end(gaps[-1 if d == 1 else 0], d).post
        awaited = lineside.shows(far, "announced", d) or not lineside.heard[far]
        holds = {
            "agreed": not ((under_way or blocked) and plan.switching_guard),
            # A section is red, and yet the post ahead has nothing to release.
            "empty": blocked and not (under_way or awaited),
            "stabled": here.stabled,
        }
        found |= {key(word, d) for word, so in holds.items() if so}
    return frozenset(found)


def _sections(lineside: Lineside, post: int, d: int) -> list[int]:
    """The gaps that would be one section, or on single track one stretch, without this post."""

    def bounds(other: int) -> bool:
        if lineside.plan.single:
            return other != post and lineside.is_crossing_place(other)
        return other != post and lineside.in_service(other, d)

    gap = lineside.plan.topology.gap(post, d)
    assert gap is not None
    return lineside.plan.topology.span(gap, bounds)
