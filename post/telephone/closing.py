"""When a post may be switched out: its neighbours must then know all that it knows."""

from post.signaller.robot import Situation
from post.spec import DIRECTIONS
from post.telephone.ends import Claim, End


def against_switching_out(at: Situation) -> str:
    if at.fallback:
        busy = any(end.governed or end.calling for end in at.ends)
        return "a section is on telephone block" if busy else ""
    if not all(end.closing for d in DIRECTIONS if (end := at.ends.ahead(d))):
        return "both neighbours must first acknowledge HS"
    if any(end.calling or end.untold for end in at.ends):
        return "a call has not been answered"
    return against_closing(at)


def against_closing(at: Situation) -> str:
    """For the call HS, and once more for the switch, since trains move in between."""
    if not at.spec.temporary:
        return "this post cannot be switched out"
    for end in at.ends:
        if end.obstructed:
            return f"train {end.obstructed} came without its tail lamp"
        for claim in end.claims:
            if why := _not_handed_on(at, end, claim):
                return why
    for train in at.sightings:
        if train.place in ("waiting", "siding") or train.for_siding:
            return f"train {train.train} waits in the siding, loop or yard"
        ahead = at.ends.ahead(train.direction)
        if ahead is None or ahead.claim(train.train) is None:
            return f"the post beyond has not accepted train {train.train}"
    if any(at.shows("points", d) == "siding" for d in DIRECTIONS):
        return "the points are set for the siding"
    return ""


def _not_handed_on(at: Situation, end: End, claim: Claim) -> str:
    beyond = at.ends.beyond(end)
    other = beyond.claim(claim.train) if beyond else None
    wrong_line = end.track and end.wrong_way != claim.inbound
    if claim.kind != "train" or wrong_line or claim.excused or claim.after or claim.withdrawn:
        return f"train {claim.train} has the section"
    if not at.spec.single and claim.stage != "left" and not claim.told:
        return f"train {claim.train} has not gone by and been reported in with C"
    if claim.inbound and (other is None or other.inbound):
        if claim.stage == "left":
            return f"train {claim.train} has not been reported out with D"
        return f"the post beyond has not accepted train {claim.train}"
    unused = not claim.inbound and claim.stage == "granted" and other is None
    return f"train {claim.train} has the section" if unused else ""
