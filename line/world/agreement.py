"""What a temporary post finds, on looking out and asking its neighbours, before it switches."""

from line.world.traffic import Traffic
from post.apparatus.design import key
from post.spec import DIRECTIONS


def switching_conditions(traffic: Traffic, post: int) -> frozenset[str]:
    lineside, found = traffic.lineside, set()
    for d in DIRECTIONS:
        gaps = _sections(traffic, post, d)
        behind = range(gaps.start, gaps.stop) if d == 1 else range(gaps.start + 1, gaps.stop + 1)
        asked = [other for other in behind if other != post and lineside.in_service(other, d)]
        under_way = (
            any(traffic.watch.trains_in(gap, d) for gap in gaps)
            or traffic.sight.on_running_line(post, d)
            or any(lineside.shows(other, "engaged", d) for other in (*asked, post))
            or not all(lineside.heard[other] for other in asked)
        )
        blocked = any(lineside.shows(other, "blocked", d) for other in (*asked, post))
        far = gaps.stop if d == 1 else gaps.start
        awaited = lineside.shows(far, "announced", d) or not lineside.heard[far]
        holds = {
            "agreed": not ((under_way or blocked) and traffic.plan.switching_guard),
            # A section is red, and yet the post ahead has nothing to release.
            "empty": blocked and not (under_way or awaited),
            "stabled": any(t.stabled or t.aside for t in traffic.sight.around(post, d)),
        }
        found |= {key(word, d) for word, so in holds.items() if so}
    return frozenset(found)


def _sections(traffic: Traffic, post: int, d: int) -> range:
    """The gaps that would be one section, or on single track one stretch, without this post."""

    def bounds(other: int) -> bool:
        if traffic.plan.single:
            return other != post and traffic.watch.is_crossing_place(other)
        return other != post and traffic.lineside.in_service(other, d)

    return traffic.watch.span(post, bounds)
