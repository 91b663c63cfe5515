"""How a post that reopens learns what was given the line while it was closed.

Each neighbour answers RS with the open lines of its book. A train that either of them knows of
may be anywhere between them, so it takes the sections on both sides of the post, unless it had
gone by before the post closed.
"""

from collections.abc import Sequence

from msgspec.structs import replace

from post.spec import opposite
from post.telephone.ends import Claim, End, Ends
from post.telephone.procedure import excuse, give
from post.telephone.speech import Answer, Held, Mark


def remember(ends: Ends) -> None:
    """As the post closes: which trains it need not look for again when it reopens."""
    for end in (each for each in ends if not each.switched_out):
        beyond = ends.beyond(end)
        gone = (claim for claim in end.claims if (claim.inbound, claim.stage) == (False, "entered"))
        reported = (claim for claim in gone if not (beyond and beyond.claim(claim.train)))
        end.gone_on = [Mark(claim.train, claim.since) for claim in reported]


def to_tell(ends: Ends, side: int) -> tuple[Held, ...]:
    """For the neighbour on this side. A post that is reopening too passes on what it has heard."""
    own = [_held(end, claim) for end in ends.on(side) for claim in end.claims]
    far = ends.ahead(opposite(side))
    heard = [each for each in far.reported or () if not _gone_on(far, each)] if far else []
    return tuple(_merged(heard, own))


def in_brief(held: Sequence[Held]) -> tuple[Mark | None, Mark | None]:
    """The first train that is coming, and any that it waits for: an answer's `sent` and `after`."""
    first = None
    for each in held:
        if each.excused and not each.coming:
            first = Mark(each.train, each.since)
        elif each.coming and each.kind == "train":
            return Mark(each.train, each.since), first
    return None, None


def answered(ends: Ends, end: End, answer: Answer) -> None:
    """From a post that never got as far as switching out, RS only takes back its HS."""
    for each in ends:
        each.closing = False
    if not end.reopening:
        return
    end.reported = _from_brief(end, answer) if answer.held is None else answer.held
    back, onward = ends.ahead(2), ends.ahead(1)
    if back is None or onward is None or back.reported is None or onward.reported is None:
        return
    # From here on, `coming` says that a train runs in direction 1.
    turned = [replace(each, coming=not each.coming) for each in onward.reported]
    for held in _merged(back.reported, turned):
        _resume(ends, held)
    for each in (back, onward):
        each.reopening, each.reported = False, None


def is_unheard(end: End) -> bool:
    return end.reopening and end.reported is None


def _gone_on(end: End, held: Held) -> bool:
    return any(mark.train == held.train and held.since <= mark.time for mark in end.gone_on)


def _held(end: End, claim: Claim) -> Held:
    return Held(
        end.track,
        claim.train,
        not claim.inbound,
        claim.since,
        claim.kind,
        claim.excused,
        claim.train in end.wrong_line,
    )


def _from_brief(end: End, answer: Answer) -> tuple[Held, ...]:
    track = end.track and opposite(end.side)
    marks = ((answer.after, False), (answer.sent, True))
    return tuple(
        Held(track, mark.train, coming, mark.time, excused=not coming)
        for mark, coming in marks
        if mark
    )


def _merged(first: Sequence[Held], second: Sequence[Held]) -> list[Held]:
    """Each movement once, in an order that agrees with both lists."""
    merged, place = list(first), 0
    for held in second:
        names = [(each.track, each.train, each.coming) for each in merged]
        if (name := (held.track, held.train, held.coming)) in names:
            place = names.index(name)
            known = merged[place]
            merged[place] = replace(known, excused=known.excused and held.excused)
        else:
            merged.insert(place, held)
        place += 1
    return merged


def _resume(ends: Ends, held: Held) -> None:
    d = 1 if held.coming else 2
    behind, ahead = ends.get(opposite(d), held.track), ends.get(d, held.track)
    if behind is None or ahead is None:
        return
    claim = Claim(held.train, False, held.since, kind=held.kind, excused=held.excused, resumed=True)
    waits = ends.ahead(opposite(d))
    owed = waits and any(each.train == held.train for each in waits.reported or ())
    if _gone_on(ahead, held) and not owed:
        give(ahead, replace(claim, stage="entered", told=True, resumed=False))
        excuse(ahead, held.train if held.excused else "")
        return
    give(behind, replace(claim, inbound=True))
    give(ahead, claim)
    for end in (behind, ahead) if held.excused else ():
        # It may have gone by before the second answer came, and so be in the book already.
        excuse(end, held.train)
    for end in (behind, ahead) if held.wrong_line else ():
        end.wrong_line = [*dict.fromkeys([*end.wrong_line, held.train])]
