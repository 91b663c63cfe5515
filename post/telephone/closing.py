"""When a post may be switched out: its neighbours must then know all that it knows."""

from post.apparatus.roles import Fact
from post.phrases import NOTHING, Phrase, phrase
from post.signaller.robot import Situation
from post.spec import DIRECTIONS
from post.telephone.ends import Claim, End


def against_switching_out(at: Situation) -> Phrase:
    if at.fallback:
        busy = any(end.governed or end.calling for end in at.ends)
        return phrase("a section is on telephone block") if busy else NOTHING
    if not all(end.closing for d in DIRECTIONS if (end := at.ends.ahead(d))):
        return phrase("both neighbours must first acknowledge HS")
    if any(end.calling or end.untold for end in at.ends):
        return phrase("a call has not been answered")
    return against_closing(at)


def against_closing(at: Situation) -> Phrase:
    """For the call HS, and once more for the switch, since trains move in between."""
    if not at.spec.temporary:
        return phrase("this post cannot be switched out")
    for end in at.ends:
        if end.obstructed:
            return phrase("train {train} came without its tail lamp", train=end.obstructed)
        for claim in end.claims:
            if why := _not_handed_on(at, end, claim):
                return why
    for train in at.sightings:
        if train.place in ("waiting", "siding") or train.for_siding:
            return phrase("train {train} waits in the siding, loop or yard", train=train.train)
        ahead = at.ends.ahead(train.direction)
        if ahead is None or ahead.claim(train.train) is None:
            return phrase("the post beyond has not accepted train {train}", train=train.train)
    if any(at.says(Fact.SET_FOR_SIDING, d) for d in DIRECTIONS):
        return phrase("the points are set for the siding")
    return NOTHING


def _not_handed_on(at: Situation, end: End, claim: Claim) -> Phrase:
    beyond = at.ends.beyond(end)
    other = beyond.claim(claim.train) if beyond else None
    wrong_line = end.track and end.wrong_way != claim.inbound
    if claim.kind != "train" or wrong_line or claim.excused or claim.after or claim.withdrawn:
        return phrase("train {train} has the section", train=claim.train)
    if not at.spec.single and claim.stage != "left" and not claim.told:
        return phrase(
            "train {train} has not gone by and been reported in with C", train=claim.train
        )
    if claim.inbound and (other is None or other.inbound):
        if claim.stage == "left":
            return phrase("train {train} has not been reported out with D", train=claim.train)
        return phrase("the post beyond has not accepted train {train}", train=claim.train)
    unused = not claim.inbound and claim.stage == "granted" and other is None
    return phrase("train {train} has the section", train=claim.train) if unused else NOTHING
