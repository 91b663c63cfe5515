"""The rules that no lock enforces. Robots keep them, and a person is warned before breaking one.

Those of the telephone are in post/telephone/rules.py. Those for the hands are here, among them the
ones that a proof assumes.
"""

from post.apparatus.design import Control
from post.apparatus.roles import Act, Fact
from post.phrases import NOTHING, Phrase, phrase, term
from post.signaller.robot import Situation
from post.spec import DIRECTIONS
from post.telephone import closing, rules

_SOUND = phrase("the instrument agrees with the book")


def against_working(at: Situation, control: Control) -> Phrase:
    """The rule that working this control would break, if any."""
    d = control.direction
    match control.role:
        case Act.OPEN if at.denies(Fact.LEVER_PULLED, d):
            return _against_opening(at, d)
        case Act.CLOSE:
            return _against_closing(at, d)
        case Act.ANNOUNCE:
            return _against_announcing(at, d)
        case Act.RELEASE | Act.RELEASE_ASIDE | Act.CANCEL_CONTINUITY:
            return _against_releasing(at, control.role, d)
        case Act.ALLOW_REPLIES if any(end.by_telephone for end in at.ends.on(d)):
            return phrase("a section is on telephone block")
        case Act.SWITCH_OUT if at.ends.on(1):
            return closing.against_switching_out(at)
        case Act.CALL_FOR_CURRENT if at.wanting(d) is None:
            return phrase("no train is waiting")
        case Act.SET_FOR_SIDING if train := at.without_room(d):
            return phrase("the siding has no room for train {train}", train=train.train)
        case Act.REBLOCK:
            return _against_blocking_again(at, d)
    return NOTHING if not control.sealed or grounds(at, control) else _SOUND


def against_dispatching(at: Situation, d: int) -> Phrase:
    """Where the signal rests open, the train called out would share the last one's opening."""
    return _uncovered(at, d)


def grounds(at: Situation, control: Control) -> str:
    """What would justify breaking this seal, as it goes in the book.

    It is a `term`, since it is told to the neighbour, who may be of an earlier release.
    """
    d = control.direction
    ahead, behind = at.ends.ahead(d), at.ends.behind(d)
    if control.role is Act.FORCE_UNBLOCKED:
        return term("B was given, but no unblocking has come") if ahead and ahead.permission else ""
    if control.role is Act.FORCE_BLOCKED:
        unused = ahead and not ahead.permission and not ahead.calling
        return term("an unblocking was not used") if unused else ""
    if behind is None or behind.obstructed or any(each.in_section for each in at.trains(d)):
        return ""
    if any(claim.stage == "entered" or claim.unblocked for claim in behind.claims):
        return ""
    if control.role is Act.FORCE_GIVEN:
        return term("the transmitter cannot be worked") if behind.accepted else ""
    if at.says(Fact.UNBLOCKING_GIVEN, d) and at.says(Fact.TRAIN_AWAITED, d):
        return "" if behind.claims else term("an unblocking was not used")
    if control.role is Act.FORCE_TRAIN_PASSED:
        return term("the treadle field has not come back")
    return term("the transmitter has not come back")


def _uncovered(at: Situation, d: int) -> Phrase:
    gone = at.unannounced(d) if at.can_tell(Fact.AHEAD_BLOCKED, d) and at.spec.departs(d) else []
    return phrase("train {train} has not been announced", train=gone[-1]) if gone else NOTHING


def _against_opening(at: Situation, d: int) -> Phrase:
    ahead = at.ends.ahead(d)
    if at.spec.single and (train := at.without_room(d)):
        return phrase("the next loop has no road for train {train}", train=train.train)
    if ahead and not ahead.governed:
        if why := _uncovered(at, d):
            return why
        if at.has_order(d):
            return phrase("a train has been given an order")
    return rules.against_opening(at, d)


def _against_closing(at: Situation, d: int) -> Phrase:
    """A driver who has had a clear distant cannot stop at the signal."""
    if not at.says(Fact.SIGNAL_OPEN, d) or _is_spent(at, d):
        return NOTHING
    train = at.wanting(d)
    if train and train.place == "near":
        return phrase(
            "train {train} has passed the distant, and may be unable to stop", train=train.train
        )
    return NOTHING


def _is_spent(at: Situation, d: int) -> bool:
    """A train has gone by on this opening, so that it is no use to the next."""
    ahead = at.ends.ahead(d)
    if ahead and ahead.by_telephone:
        gone = ahead.sent and ahead.sent.time >= at.notebook.pulled.get(d, 0)
        return bool(gone) and not at.says(Fact.BOARD_UP, d)
    return bool(_uncovered(at, d))


def _against_announcing(at: Situation, d: int) -> Phrase:
    if at.unannounced(d) or at.says(Fact.AHEAD_BLOCKED, d):
        return NOTHING
    return phrase("no train has gone by")


def _against_releasing(at: Situation, act: Act, d: int) -> Phrase:
    if at.can_tell(Fact.UNBLOCKING_GIVEN, d):
        behind = at.ends.behind(d)
        return (
            NOTHING if behind and behind.accepted else phrase("no train has been accepted with B")
        )
    for train in at.trains(d):
        if train.in_section and not train.wrong_line:
            return phrase("train {train} is still in the section", train=train.train)
    seen = [passage for passage in at.notebook.to_release if passage.direction == d]
    for passage in seen:
        if not passage.complete:
            return phrase("train {train} came without its tail lamp", train=passage.train)
    covered = at.says(Fact.AHEAD_BLOCKED, d) and at.denies(Fact.SIGNAL_OPEN, d)
    if not at.spec.has_siding:
        if act is not Act.CANCEL_CONTINUITY or (seen and covered):
            return NOTHING
        return (
            phrase("train {train} has not been announced", train=seen[-1].train)
            if seen
            else phrase("no train has gone by")
        )
    if act is Act.RELEASE:
        return (
            _uncovered(at, d)
            if at.can_tell(Fact.RELEASE_UNLOCKED, d) and not _aside(at, d)
            else NOTHING
        )
    if _aside(at, d):
        return NOTHING
    # A train that left on a written order has turned no crank, and so has not freed this one.
    ordered = any(end.by_telephone for each in DIRECTIONS for end in at.ends.on(each))
    if act is Act.CANCEL_CONTINUITY and seen and ordered and covered:
        return NOTHING
    return phrase("the last train to come is not in the siding")


def _aside(at: Situation, d: int) -> bool:
    seen = [passage for passage in at.notebook.to_release if passage.direction == d]
    return bool(seen) and seen[-1].aside


def _against_blocking_again(at: Situation, d: int) -> Phrase:
    ahead = at.ends.ahead(d)
    unused = ahead and ahead.permission and at.denies(Fact.UNBLOCKING_USED, d)
    return phrase("the unblocking has not been used") if unused else NOTHING
