"""What the rules forbid. Nothing enforces them: robots keep them, and a person is warned."""

from post.apparatus.roles import Fact
from post.phrases import NOTHING, Phrase, phrase
from post.signaller.robot import Situation
from post.spec import opposite
from post.telephone import closing, procedure, reopening, shunting
from post.telephone.codes import CLAIMING
from post.telephone.commands import GiveOrder, Phone
from post.telephone.ends import ANY, Claim, End
from post.telephone.speech import Call, Mark
from post.views import Sighting, clock_text

_INTERVAL_S, _AFTER_GOODS_S = 300, 600
_NOT_BY_TELEPHONE = phrase("the section is not on telephone block")
_NONE_TO_CROSS = phrase("no train is on its way there to be crossed")
_NO_PERMISSION = phrase("the post ahead has not given permission")
_REOPENING = phrase("both neighbours must first answer RS")
_SWITCH = phrase("the blocking switch is not reversed")


def passes_through(at: Situation) -> bool:
    """Trains can neither cross nor change tracks here."""
    return at.spec.kind == "plain"


def shared_beyond(at: Situation, end: End) -> End | None:
    """The next section, if a train from this one cannot help meeting opposing trains there."""
    both_ways = at.spec.single or end.track == end.side
    return at.ends.beyond(end) if both_ways and passes_through(at) else None


def against_agreeing(at: Situation, end: End, call: Call) -> Phrase:
    """Why this call must be refused."""
    if call.code in CLAIMING:
        return _against_giving(at, end, call)
    if call.code == "KR":
        beyond = at.ends.beyond(end) if passes_through(at) else None
        theirs = [claim.train for claim in end.claims if not claim.inbound]
        for claim in beyond.claims if beyond else ():
            if claim.inbound and claim.train not in theirs:
                return phrase("train {train} has been accepted behind the first", train=claim.train)
        if beyond and not beyond.by_telephone:
            return phrase("the section beyond is not on telephone block")
        if beyond and at.spec.stretch[beyond.side - 1] > 1:
            return phrase("another post lies beyond, and knows nothing of it")
        return NOTHING if _can_cross(end, call.train, inbound=False) else _NONE_TO_CROSS
    if call.code == "Q":
        return _reason_to_wait(at, end, call)
    if call.code == "RA":
        gone = end.sent and end.sent.train == call.train
        return (
            NOTHING
            if gone and not at.awaits_tail(end.side)
            else phrase("train {train} has not gone by", train=call.train)
        )
    if call.code == "TB" and end.forgot:
        return phrase("this post does not know what it has sent")
    return against_returning(at, end) if call.code == "BN" else NOTHING


def unready(at: Situation, end: End, call: Call) -> Phrase:
    """What must be done before this call can be agreed to."""
    if call.code == "TB" and is_open(at, end):
        return phrase("the signal is open")
    if call.code == "RS":
        far = at.ends.ahead(opposite(end.side))
        return (
            phrase("the post beyond has not answered RS")
            if far and reopening.is_unheard(far)
            else NOTHING
        )
    if any(each.reopening for each in at.ends):
        return _REOPENING
    if call.code not in CLAIMING:
        return NOTHING
    if not end.by_telephone:
        return _NOT_BY_TELEPHONE
    beyond = shared_beyond(at, end) if at.spec.single or call.code == "A" else None
    if beyond and not beyond.by_telephone:
        return phrase("the section beyond is not on telephone block")
    if beyond and must_ask_beyond(at, beyond, call) and not is_secured(beyond, call.train):
        return phrase("the post beyond has not accepted the train")
    return _SWITCH if at.denies(Fact.REPLIES_BARRED, end.side) else NOTHING


def must_ask_beyond(at: Situation, beyond: End, call: Call) -> bool:
    """With two posts in a row, each could otherwise accept a train from its own side (ours)."""
    return call.code == "Q" or (call.code == "A" and at.spec.stretch[beyond.side - 1] > 1)


def is_secured(end: End, train: str) -> bool:
    return end.permission is not None and end.permission.train == train


def is_open(at: Situation, end: End) -> bool:
    """The lever that lets trains into this section is pulled."""
    return end is at.ends.ahead(end.side) and at.says(Fact.LEVER_PULLED, end.side)


def uncovered(at: Situation, end: End) -> bool:
    """The signal at which trains from this section must stop has been left open."""
    d = opposite(end.side)
    if at.says(Fact.BOARD_UP, d):
        return True
    if not at.says(Fact.LEVER_PULLED, d) or at.spec.has_loop or end is not at.ends.behind(d):
        return False
    ahead = at.ends.ahead(d)
    return ahead.by_telephone if ahead else not at.fallback


def against_returning(at: Situation, end: End) -> Phrase:
    if why := _unsettled(at, end):
        return why
    beyond = at.ends.beyond(end) if at.spec.single and passes_through(at) else None
    if beyond and beyond.by_telephone and (_unsettled(at, beyond) or not beyond.proved):
        return phrase("the section beyond is still on telephone block")
    behind = at.ends.beyond(end)
    if behind and shared_beyond(at, behind) and any(claim.inbound for claim in behind.claims):
        return phrase("a train is coming on the wrong line")
    return NOTHING


def by_the_clock(at: Situation, end: End, train: Sighting) -> bool:
    """Time keeps following trains apart, but never opposing ones, and a works train comes back."""
    opposed = at.spec.single or any(c.inbound or c.kind != "train" for c in end.claims)
    unsure = any(each.reopening for each in at.ends) or end.wrong_way
    # On the instruments, the first train's release would clear the section with the second in it.
    return end in at.dead and end.by_telephone and not (opposed or unsure or train.works)


def interval_ends(at: Situation, end: End, goods: bool) -> float:
    """When the next train may follow, with no way to ask."""
    if end.sent is None:
        return 0.0
    if passes_through(at):
        return end.sent.time + at.spec.running_s[end.side - 1]
    return end.sent.time + (_AFTER_GOODS_S if end.sent.goods and not goods else _INTERVAL_S)


def against_calling(at: Situation, end: End, phone: Phone) -> Phrase:
    code, train, claim = phone.code, phone.train, end.claim(phone.train)
    if code != "RS" and any(each.reopening for each in at.ends):
        return _REOPENING
    if code in CLAIMING:
        return _against_asking(at, end, phone)
    if code in ("C", "D", "E", "DM", "TTR"):
        return against_reporting(at, end, code, train, claim)
    if code == "F" and not any(t.train == train and t.place == "standing" for t in at.sightings):
        return phrase("train {train} does not stand at the signal", train=train)
    if code == "KR" and not procedure.passes_on(at.ends, end, train):
        if passes_through(at):
            return phrase("trains cannot cross at this post")
        if unseen := [each.train for each in end.claims if each.resumed]:
            return phrase(
                "train {train} may have gone by while the post was closed", train=unseen[0]
            )
    if code == "S" and not at.says(Fact.SIGNAL_OPEN, opposite(end.side)):
        return phrase("the exit signal is closed")
    if code == "KR" and not _can_cross(end, train, inbound=True):
        return phrase("no train has been accepted that it could cross")
    if code == "CCV" and at.spec.in_cabin:
        return phrase("no route of this station leads onto the wrong line")
    if code == "HS":
        return closing.against_closing(at)
    if code == "TB" and is_open(at, end):
        return phrase("the signal is open")
    return against_returning(at, end) if code == "BN" else NOTHING


def against_reporting(
    at: Situation, end: End, code: str, train: str, claim: Claim | None
) -> Phrase:
    """For the messages that tell how far a movement has got, by telephone or by bell."""
    ours = claim if claim and not claim.inbound else None
    if code == "C":
        entered = ours and ours.stage != "granted"
        return (
            NOTHING if entered else phrase("train {train} has not entered the section", train=train)
        )
    if code == "DM":
        if ours and ours.kind == "shunt":
            return shunting.in_the_way(at, end)
        return phrase("train {train} is not shunting", train=train)
    if code == "E":
        if claim is None and end.untold and end.given_up and end.given_up.train == train:
            return NOTHING
        if ours is None or ours.kind == "shunt":
            return phrase("this post holds no permission for train {train}", train=train)
        if ours.stage != "granted":
            return phrase("train {train} has already entered the section", train=train)
        if ours.resumed and not ours.withdrawn:
            return phrase("train {train} may have gone by while the post was closed", train=train)
        if any(order.train == train and order.sends_on for order in at.notebook.orders):
            return phrase("train {train} has been given an order", train=train)
        return phrase("the signal is open") if is_open(at, end) else NOTHING
    out = claim and claim.inbound == (code == "D") and (claim.stage == "left" or claim.withdrawn)
    if not out or end.obstructed:
        return phrase("train {train} has not been seen to leave the section complete", train=train)
    open_still = code == "D" and uncovered(at, end)
    return phrase("the signal has not been closed behind the train") if open_still else NOTHING


def against_opening(at: Situation, d: int) -> Phrase:
    end = at.ends.ahead(d)
    if end is None or at.says(Fact.SWITCHED_OUT, d):
        return NOTHING
    if not end.by_telephone:
        return phrase("the section is going over to telephone block") if end.governed else NOTHING
    return _against_sending(at, end, at.wanting(d))


def against_ordering(at: Situation, order: GiveOrder, train: Sighting) -> Phrase:
    if order.kind == "shunt":
        return shunting.against_ordering(at, train)
    end = at.ends.ahead(order.direction, order.wrong_line)
    if not train.first:
        return phrase("it is not the turn of train {train}", train=train.train)
    if end is None:
        unasked = phrase("there is no telephone by which to ask for the other track")
        return unasked if order.wrong_line else NOTHING
    if at.passing(order.direction):
        return phrase("a train is still going by")
    if at.has_order(order.direction):
        return phrase("train {train} has been given an order", train=train.train)
    if order.kind == "at-sight" and by_the_clock(at, end, train) and not end.permits(train):
        due = interval_ends(at, end, train.goods)
        return (
            phrase("the time interval runs until {time}", time=clock_text(due))
            if at.time < due
            else NOTHING
        )
    if not end.by_telephone:
        return _NOT_BY_TELEPHONE
    why = _against_sending(at, end, train)
    if not why and order.kind == "verbal" and at.says(Fact.SIGNAL_OPEN, end.side):
        return phrase("the signal has not failed")
    return why or (_SWITCH if at.denies(Fact.REPLIES_BARRED, end.side) else NOTHING)


def _against_sending(at: Situation, end: End, train: Sighting | None) -> Phrase:
    """A permission is for one train, and lasts until that has used it or it is being cancelled."""
    permission = end.permission
    if permission is None:
        return _held(end) or _NO_PERMISSION
    if train and not permission.is_for(train):
        return phrase("the permission is for train {train}", train=permission.train)
    if any(call and call.code == "E" for call in (end.calling, end.untold and end.given_up)):
        return phrase("the permission is being cancelled")
    if at.has_order(end.side):
        return phrase("a train has been given an order")
    return shunting.in_the_way(at, end)


def _can_cross(end: End, train: str, inbound: bool) -> bool:
    """The last to have the section is an ordinary train that runs the other way."""
    last = end.claims[-1] if end.claims else None
    fits = last is not None and (last.inbound, last.kind) == (inbound, "train")
    return fits and end.claim(train) is None and not (end.obstructed or (last and last.withdrawn))


def _held(end: End, train: str = "", kind: str = "train") -> Phrase:
    """What has the section, leaving aside a permission that this same movement has not used."""
    if end.obstructed:
        return phrase("train {train} came without its tail lamp", train=end.obstructed)
    for claim in end.claims:
        if (claim.train, claim.kind, claim.stage) != (train, kind, "granted"):
            if claim.kind == "shunt":
                return phrase("train {train} is shunting in the section", train=claim.train)
            return phrase("train {train} has the section", train=claim.train)
    return NOTHING


def _against_asking(at: Situation, end: End, phone: Phone) -> Phrase:
    """A may be asked of an occupied section, and repeated until it is given, but not of a shunt."""
    if not end.by_telephone:
        return _NOT_BY_TELEPHONE
    # The far end may know nothing of a train sent on the time interval, or struck out under a Kr.
    unknown = (c for c in end.claims if c.kind != "train" or c.excused or c.train == phone.train)
    if phone.code != "A" or any(unknown):
        return _held(end, phone.train, CLAIMING[phone.code])
    if end.wrong_way and phone.train not in end.wrong_line:
        return phrase("CCV must come first on the wrong line")
    return NOTHING


def _against_giving(at: Situation, end: End, call: Call) -> Phrase:
    earlier = end.asked_again(call.train)
    if why := _held(end, earlier.train if earlier else call.train, CLAIMING[call.code]):
        return why
    if any(not claim.inbound for claim in end.claims):
        return _held(end)
    if why := shunting.in_the_way(at, end):
        return why
    if end.calling and end.calling.code in (*CLAIMING, "KR", "BN"):
        return phrase("this post is asking for the section itself")
    if any(each.closing for each in at.ends):
        return phrase("this post is closing or reopening")
    if call.code != "AM" and uncovered(at, end):
        return phrase("the signal at the end of the section is open")
    if call.code == "A" and end.track == end.side and (why := _against_wrong_line(at, end)):
        return why
    beyond = at.ends.beyond(end) if passes_through(at) else None
    if beyond is None or call.code == "AM":
        return NOTHING
    for claim in beyond.claims:
        if claim.inbound and claim.kind == "train":
            return phrase("train {train} is coming the other way", train=claim.train)
    if at.spec.single and must_ask_beyond(at, beyond, call) and not is_secured(beyond, call.train):
        return _held(beyond)
    return NOTHING


def _against_wrong_line(at: Situation, end: End) -> Phrase:
    """A train on the wrong line must be able to get off it again (ours)."""
    d = opposite(end.side)
    if at.spec.in_cabin:
        return phrase("no signal of this station faces a train on the wrong line")
    if at.says(Fact.SWITCHED_OUT, d):
        return phrase("this post's other track is switched out")
    facing = at.ends.ahead(d)
    for claim in facing.claims if facing else ():
        if claim.inbound and claim.kind == "train":
            return phrase("train {train} is coming the other way", train=claim.train)
    return NOTHING


def _reason_to_wait(at: Situation, end: End, call: Call) -> Phrase:
    """A cause, other than a fault, for which the caller's signal would stay locked."""
    if end.obstructed or end.forgot:
        return phrase("the section may be obstructed")
    if call.sent and not end.has_seen(call.sent.train, call.sent.time):
        return phrase("train {train} has not come out", train=call.sent.train)
    if end.sent and not _covers(call.received, end.sent):
        return phrase("train {train} is on its way there", train=end.sent.train)
    if is_open(at, end) or at.says(Fact.REPLY_HELD, end.side):
        return phrase("a train is about to leave here")
    if at.says(Fact.REPLIES_BARRED, end.side) and not end.by_telephone and not end.unblock:
        return phrase("the blocking switch is reversed")
    return NOTHING


def _covers(seen: Mark | None, sent: Mark) -> bool:
    return seen is not None and seen.train in (sent.train, ANY) and seen.time >= sent.time


def _unsettled(at: Situation, end: End) -> Phrase:
    if why := _held(end):
        return why
    if any(call and call.code in CLAIMING for call in (end.calling, end.ringing)):
        return phrase("a train is being offered")
    d = end.side
    blocked = end is at.ends.ahead(d) and not at.denies(Fact.AHEAD_BLOCKED, d)
    announced = end is at.ends.behind(opposite(d)) and at.is_announced(opposite(d))
    return (
        phrase("the instruments do not show the section clear") if blocked or announced else NOTHING
    )
