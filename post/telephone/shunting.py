"""A train that shunts into a section: the rules for AM, its order, and DM.

It takes the track by which trains come from that neighbour, so that his signal covers it.
"""

from collections.abc import Iterable, Sequence

from post.phrases import NOTHING, Phrase, phrase
from post.signaller.robot import Situation
from post.spec import opposite
from post.telephone.ends import Claim, End, Ends
from post.views import Order, Sighting


def end_of(ends: Ends, train: Sighting) -> End | None:
    return ends.behind(opposite(train.shunt_side))


def leave_for(end: End, train: str) -> Claim | None:
    """The BM that this post has been given for it."""
    claim = end.claim(train)
    return claim if claim and claim.kind == "shunt" and not claim.inbound else None


def is_under_way(at: Situation, train: Sighting) -> bool:
    ordered = Order("shunt", train.train) in at.notebook.orders
    return train.shunt == "out" or (train.shunt == "wanted" and ordered)


def in_the_way(at: Situation, end: End) -> Phrase:
    """Whatever the book says, the window shows a shunt in this section."""
    for train in at.sightings:
        if train.shunt and end is end_of(at.ends, train) and is_under_way(at, train):
            return phrase("train {train} is shunting in the section", train=train.train)
    return NOTHING


def goes_first(at: Situation, end: End, train: Sighting) -> bool:
    """A shunt has waited for this section since before that train came (ours).

    Not after a call was given up: the bell can then still offer a train, but no shunt.
    """
    since = at.notebook.sighted_at
    return end.given_up is None and any(
        each.shunt == "wanted" and end is end_of(at.ends, each) and since(each) <= since(train)
        for each in at.sightings
    )


def against_ordering(at: Situation, train: Sighting) -> Phrase:
    end = end_of(at.ends, train)
    claim = leave_for(end, train.train) if end else None
    if end is None or claim is None or claim.used:
        return phrase("the neighbour has not answered BM for train {train}", train=train.train)
    if any(call and call.code == "DM" for call in (end.calling, end.untold and end.given_up)):
        return phrase("the permission is being cancelled")
    return NOTHING


def note(ends: Ends, trains: Iterable[Sighting], orders: Sequence[Order]) -> None:
    """A BM is for one movement. A post that was down may see only that the train is back."""
    for train in trains:
        if train.shunt in ("out", "back") and Order("shunt", train.train) in orders:
            for claim in filter(None, (leave_for(end, train.train) for end in ends)):
                claim.used = True
