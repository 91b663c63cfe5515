"""What the rules forbid. Nothing enforces them: robots keep them, and a person is warned."""

from post.signaller.robot import Situation
from post.spec import opposite
from post.telephone import closing, procedure, reopening
from post.telephone.codes import CLAIMING
from post.telephone.commands import GiveOrder, Phone
from post.telephone.ends import ANY, Claim, End
from post.telephone.speech import Call, Mark
from post.views import Sighting, clock_text

_INTERVAL_S, _AFTER_GOODS_S = 300, 600
_NOT_BY_TELEPHONE = "the section is not on telephone block"
_NONE_TO_CROSS = "no train is on its way there to be crossed"
_NO_PERMISSION = "the post ahead has not given permission"
_REOPENING = "both neighbours must first answer RS"
_SWITCH = "the blocking switch is not reversed"


def passes_through(at: Situation) -> bool:
    """Trains can neither cross nor change tracks here."""
    return at.spec.kind == "plain"


def shared_beyond(at: Situation, end: End) -> End | None:
    """The next section, if a train from this one cannot help meeting opposing trains there."""
    both_ways = at.spec.single or end.track == end.side
    return at.ends.beyond(end) if both_ways and passes_through(at) else None


def against_agreeing(at: Situation, end: End, call: Call) -> str:
    """Why this call must be refused."""
    if call.code in CLAIMING:
        return _against_giving(at, end, call)
    if call.code == "KR":
        beyond = at.ends.beyond(end) if passes_through(at) else None
        theirs = [claim.train for claim in end.claims if not claim.inbound]
        for claim in beyond.claims if beyond else ():
            if claim.inbound and claim.train not in theirs:
                return f"train {claim.train} has been accepted behind the first"
        if beyond and not beyond.by_telephone:
            return "the section beyond is not on telephone block"
        if beyond and at.spec.stretch[beyond.side - 1] > 1:
            return "another post lies beyond, and knows nothing of it"
        return "" if _can_cross(end, call.train, inbound=False) else _NONE_TO_CROSS
    if call.code == "Q":
        return _reason_to_wait(at, end, call)
    if call.code == "RA":
        gone = end.sent and end.sent.train == call.train
        return "" if gone and not at.passing(end.side) else f"train {call.train} has not gone by"
    if call.code == "TB" and end.forgot:
        return "this post does not know what it has sent"
    return against_returning(at, end) if call.code == "BN" else ""


def unready(at: Situation, end: End, call: Call) -> str:
    """What must be done before this call can be agreed to."""
    if call.code == "TB" and is_open(at, end):
        return "the signal is open"
    if call.code == "RS":
        far = at.ends.ahead(opposite(end.side))
        return "the post beyond has not answered RS" if far and reopening.is_unheard(far) else ""
    if any(each.reopening for each in at.ends):
        return _REOPENING
    if call.code not in CLAIMING:
        return ""
    if not end.by_telephone:
        return _NOT_BY_TELEPHONE
    beyond = shared_beyond(at, end) if at.spec.single or call.code == "A" else None
    if beyond and not beyond.by_telephone:
        return "the section beyond is not on telephone block"
    if beyond and must_ask_beyond(at, beyond, call) and not is_secured(beyond, call.train):
        return "the post beyond has not accepted the train"
    return _SWITCH if at.shows("switch", end.side) == "normal" else ""


def must_ask_beyond(at: Situation, beyond: End, call: Call) -> bool:
    """With two posts in a row, each could otherwise accept a train from its own side (ours)."""
    return call.code == "Q" or (call.code == "A" and at.spec.stretch[beyond.side - 1] > 1)


def is_secured(end: End, train: str) -> bool:
    return end.permission is not None and end.permission.train == train


def is_open(at: Situation, end: End) -> bool:
    """The lever that lets trains into this section is pulled."""
    return end is at.ends.ahead(end.side) and at.shows("lever", end.side) == "reversed"


def uncovered(at: Situation, end: End) -> bool:
    """The signal at which trains from this section must stop has been left open."""
    d = opposite(end.side)
    if at.shows("board", d) == "up":
        return True
    if at.shows("lever", d) != "reversed" or at.spec.has_loop or end is not at.ends.behind(d):
        return False
    ahead = at.ends.ahead(d)
    return ahead.by_telephone if ahead else not at.fallback


def against_returning(at: Situation, end: End) -> str:
    if why := _unsettled(at, end):
        return why
    beyond = at.ends.beyond(end) if at.spec.single and passes_through(at) else None
    if beyond and beyond.by_telephone and (_unsettled(at, beyond) or not beyond.proved):
        return "the section beyond is still on telephone block"
    behind = at.ends.beyond(end)
    if behind and shared_beyond(at, behind) and any(claim.inbound for claim in behind.claims):
        return "a train is coming on the wrong line"
    return ""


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


def against_calling(at: Situation, end: End, phone: Phone) -> str:
    code, train, claim = phone.code, phone.train, end.claim(phone.train)
    if code != "RS" and any(each.reopening for each in at.ends):
        return _REOPENING
    if code in CLAIMING:
        return _against_asking(at, end, phone)
    if code in ("C", "D", "E", "DM", "TTR"):
        return against_reporting(at, end, code, train, claim)
    if code == "F" and not any(t.train == train and t.place == "standing" for t in at.sightings):
        return f"train {train} does not stand at the signal"
    if code == "KR" and not procedure.passes_on(at.ends, end, train):
        if passes_through(at):
            return "trains cannot cross at this post"
        if unseen := [each.train for each in end.claims if each.resumed]:
            return f"train {unseen[0]} may have gone by while the post was closed"
    if code == "S" and at.shows("signal", opposite(end.side)) != "open":
        return "the exit signal is closed"
    if code == "KR" and not _can_cross(end, train, inbound=True):
        return "no train has been accepted that it could cross"
    if code == "HS":
        return closing.against_closing(at)
    if code == "TB" and is_open(at, end):
        return "the signal is open"
    return against_returning(at, end) if code == "BN" else ""


def against_reporting(at: Situation, end: End, code: str, train: str, claim: Claim | None) -> str:
    """For the messages that tell how far a movement has got, by telephone or by bell."""
    ours = claim if claim and not claim.inbound else None
    if code == "C":
        entered = ours and ours.stage != "granted"
        return "" if entered else f"train {train} has not entered the section"
    if code == "DM":
        return "" if ours and ours.kind == "shunt" else f"train {train} is not shunting"
    if code == "E":
        if claim is None and end.untold and end.given_up and end.given_up.train == train:
            return ""
        if ours is None or ours.kind == "shunt":
            return f"this post holds no permission for train {train}"
        if ours.stage != "granted":
            return f"train {train} has already entered the section"
        if ours.resumed and not ours.withdrawn:
            return f"train {train} may have gone by while the post was closed"
        if any(order.train == train and order.kind != "dispatch" for order in at.notebook.orders):
            return f"train {train} has been given an order"
        return "the signal is open" if is_open(at, end) else ""
    out = claim and claim.inbound == (code == "D") and (claim.stage == "left" or claim.withdrawn)
    if not out or end.obstructed:
        return f"train {train} has not been seen to leave the section complete"
    open_still = code == "D" and uncovered(at, end)
    return "the signal has not been closed behind the train" if open_still else ""


def against_opening(at: Situation, d: int) -> str:
    end = at.ends.ahead(d)
    if end is None or at.shows("service", d) == "out":
        return ""
    if not end.by_telephone:
        return "the section is going over to telephone block" if end.governed else ""
    return _against_sending(at, end, at.wanting(d))


def against_ordering(at: Situation, order: GiveOrder, train: Sighting) -> str:
    end = at.ends.ahead(order.direction, order.wrong_line)
    if not train.first:
        return f"it is not the turn of train {train.train}"
    if end is None:
        return "there is no telephone by which to ask for the other track" * order.wrong_line
    if at.passing(order.direction):
        return "a train is still going by"
    if at.has_order(order.direction):
        return f"train {train.train} has been given an order"
    if order.kind == "at-sight" and by_the_clock(at, end, train) and not end.permits(train):
        due = interval_ends(at, end, train.goods)
        return f"the time interval runs until {clock_text(due)}" if at.time < due else ""
    if not end.by_telephone:
        return _NOT_BY_TELEPHONE
    why = _against_sending(at, end, train)
    if not why and order.kind == "verbal" and at.shows("signal", end.side) == "open":
        return "the signal has not failed"
    return why or (_SWITCH if at.shows("switch", end.side) == "normal" else "")


def _against_sending(at: Situation, end: End, train: Sighting | None) -> str:
    """A permission is for one train, and lasts until that has used it or it is being cancelled."""
    permission = end.permission
    if permission is None:
        return _held(end) or _NO_PERMISSION
    if train and not permission.is_for(train):
        return f"the permission is for train {permission.train}"
    if any(call and call.code == "E" for call in (end.calling, end.untold and end.given_up)):
        return "the permission is being cancelled"
    if at.has_order(end.side):
        return "a train has been given an order"
    return ""


def _can_cross(end: End, train: str, inbound: bool) -> bool:
    """The last to have the section is an ordinary train that runs the other way."""
    last = end.claims[-1] if end.claims else None
    fits = last is not None and (last.inbound, last.kind) == (inbound, "train")
    return fits and end.claim(train) is None and not (end.obstructed or (last and last.withdrawn))


def _held(end: End, train: str = "", kind: str = "train") -> str:
    """What has the section, leaving aside a permission that this same movement has not used."""
    if end.obstructed:
        return f"train {end.obstructed} came without its tail lamp"
    for claim in end.claims:
        if (claim.train, claim.kind, claim.stage) != (train, kind, "granted"):
            if claim.kind == "shunt":
                return f"train {claim.train} is shunting in the section"
            return f"train {claim.train} has the section"
    return ""


def _against_asking(at: Situation, end: End, phone: Phone) -> str:
    """A may be asked of an occupied section, and repeated until it is given, but not of a shunt."""
    if not end.by_telephone:
        return _NOT_BY_TELEPHONE
    # The far end may know nothing of a train sent on the time interval, or struck out under a Kr.
    unknown = (c for c in end.claims if c.kind != "train" or c.excused or c.train == phone.train)
    if phone.code != "A" or any(unknown):
        return _held(end, phone.train, CLAIMING[phone.code])
    if end.wrong_way and phone.train not in end.wrong_line:
        return "CCV must come first on the wrong line"
    return ""


def _against_giving(at: Situation, end: End, call: Call) -> str:
    earlier = end.asked_again(call.train)
    if why := _held(end, earlier.train if earlier else call.train, CLAIMING[call.code]):
        return why
    if any(not claim.inbound for claim in end.claims):
        return _held(end)
    if end.calling and end.calling.code in (*CLAIMING, "KR", "BN"):
        return "this post is asking for the section itself"
    if any(each.closing for each in at.ends):
        return "this post is closing or reopening"
    if call.code != "AM" and uncovered(at, end):
        return "the signal at the end of the section is open"
    if call.code == "A" and end.track == end.side and (why := _against_wrong_line(at, end)):
        return why
    beyond = at.ends.beyond(end) if passes_through(at) else None
    if beyond is None or call.code == "AM":
        return ""
    for claim in beyond.claims:
        if claim.inbound and claim.kind == "train":
            return f"train {claim.train} is coming the other way"
    if at.spec.single and must_ask_beyond(at, beyond, call) and not is_secured(beyond, call.train):
        return _held(beyond)
    return ""


def _against_wrong_line(at: Situation, end: End) -> str:
    """A train on the wrong line must be able to get off it again (ours)."""
    d = opposite(end.side)
    if at.shows("service", d) == "out":
        return "this post's other track is switched out"
    facing = at.ends.ahead(d)
    for claim in facing.claims if facing else ():
        if claim.inbound and claim.kind == "train":
            return f"train {claim.train} is coming the other way"
    return ""


def _reason_to_wait(at: Situation, end: End, call: Call) -> str:
    """A cause, other than a fault, for which the caller's signal would stay locked."""
    if end.obstructed or end.forgot:
        return "the section may be obstructed"
    if call.sent and not end.has_seen(call.sent.train, call.sent.time):
        return f"train {call.sent.train} has not come out"
    if end.sent and not _covers(call.received, end.sent):
        return f"train {end.sent.train} is on its way there"
    if is_open(at, end) or at.shows("reply", end.side) == "cross":
        return "a train is about to leave here"
    if at.shows("switch", end.side) == "reversed" and not end.by_telephone and not end.unblock:
        return "the blocking switch is reversed"
    return ""


def _covers(seen: Mark | None, sent: Mark) -> bool:
    return seen is not None and seen.train in (sent.train, ANY) and seen.time >= sent.time


def _unsettled(at: Situation, end: End) -> str:
    if why := _held(end):
        return why
    if any(call and call.code in CLAIMING for call in (end.calling, end.ringing)):
        return "a train is being offered"
    d = end.side
    red = end is at.ends.ahead(d) and at.shows("section", d) != "white"
    blue = end is at.ends.behind(opposite(d)) and at.is_announced(opposite(d))
    return "the instruments do not show the section clear" if red or blue else ""
