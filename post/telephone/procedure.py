"""What each exchange, and each train that goes by, changes in a signaller's knowledge.

Both ends take an exchange alike. Nothing here asks whether it was allowed: see rules.py.
"""

from collections.abc import Iterable
from itertools import product

from post.telephone.codes import CLAIMING, CODES
from post.telephone.ends import Claim, End, Ends
from post.telephone.speech import Answer, Call, Mark
from post.views import Passage, Sighting

_AT_THE_SIGNAL = ("near", "standing", "passing")
_SEEN_KEPT = 12


def exchanged(ends: Ends, end: End, call: Call, answer: Answer, mine: bool) -> None:
    """`mine` says that this end made the call."""
    code, train = call.code, call.train
    agreed = answer.word == CODES[code].yes
    end.by_bell, end.bell_rung = False, None
    if code in ("Q", "RA") and mine and not _is_passed_on(ends, end, call):
        end.doubts = end.doubts + 1 if agreed and call.time >= end.moved else 0
    if code == "BN" and not agreed:
        # Whoever was not ready will be the one to propose it next.
        end.proved = not mine
    if not agreed:
        return
    if code in CLAIMING:
        give(end, Claim(train, not mine, call.time, kind=CLAIMING[code]))
    elif code == "C":
        _reported_in(end, call, mine)
    elif code in ("D", "E", "DM", "TTR"):
        _strike_out(ends, end, code, train, mine)
        if code == "D" and not mine:
            _passed_unseen(end, ends.beyond(end), Mark(train, answer.time))
    elif code == "KR":
        resumed = passes_on(ends, end, train) if mine else any(c.resumed for c in end.claims)
        for claim in end.claims[-1:]:
            claim.excused = True
        give(end, Claim(train, not mine, call.time, resumed=resumed))
    elif code == "CCV" and train not in end.wrong_line:
        end.wrong_line.append(train)
    elif code == "HS" and mine:
        end.closing, end.closing_since = True, answer.time
    elif code == "TB":
        _take_over(end, *((call.sent, answer.sent) if mine else (answer.sent, call.sent)))
    # Both ends may call BN at once, and a train may leave between the two answers.
    elif code == "BN" and end.by_telephone:
        end.by_telephone, end.proved, end.unblock, end.doubts = False, False, True, 0
        end.claims, end.sent = [], None
    _tidy(end)


def _is_passed_on(ends: Ends, end: End, call: Call) -> bool:
    """The question is a neighbour's, and so are any doubts that its answer leaves."""
    beyond = ends.beyond(end)
    return call.code == "Q" and bool(beyond and beyond.ringing and beyond.ringing.code == "Q")


def passes_on(ends: Ends, end: End, train: str) -> bool:
    """A Kr for this train was heard on the other side, after the post reopened."""
    beyond = ends.beyond(end)
    claim = beyond.claim(train) if beyond else None
    return claim is not None and claim.inbound and claim.resumed


def went_by(ends: Ends, passage: Passage) -> None:
    d, mark = passage.direction, Mark(passage.train, passage.time, passage.goods)
    end = ends.ahead(d, passage.wrong_line)
    # The head of a train may have gone by just before the post reopened.
    half_seen = passage.what == "gone" and end is not None and end.sent is None
    if end and (passage.what == "entered" or (half_seen and _is_expected(ends, end, mark))):
        end.sent, end.doubts = mark, 0
        if end.by_telephone:
            claim = _moving(end, mark, inbound=False)
            claim.stage, claim.since = "entered", mark.time
            _tidy(end)
    elif passage.what == "cleared" and (end := ends.behind(d, passage.wrong_line)):
        if passage.complete:
            _came_out(end, mark)
        else:
            end.obstructed = passage.train
    elif passage.what == "mended":
        for end in ends:
            if end.obstructed == passage.train:
                end.obstructed = ""
                _came_out(end, mark)


def give(end: End, claim: Claim) -> None:
    if claim.inbound and (earlier := end.asked_again(claim.train)):
        earlier.train, earlier.by_bell = claim.train, claim.by_bell
    if claim.inbound and end.has_seen(claim.train, claim.since):
        claim.stage = "left"
    gone = end.sent and end.sent.train == claim.train and end.sent.time > claim.since
    if end.claim(claim.train) is None and (claim.inbound or claim.stage != "granted" or not gone):
        end.claims.append(claim)


def _moving(end: End, mark: Mark, inbound: bool) -> Claim:
    """The claim that a moving train has used: its own, or one that was meant for another."""
    unnamed = (c for c in end.claims if c.inbound and c.by_bell and inbound)
    unused = (*unnamed, *(c for c in end.claims if (c.inbound, c.stage) == (inbound, "granted")))
    claim = end.claim(mark.train) or next((c for c in unused if c.kind != "shunt"), None)
    if claim is None:
        end.claims.append(claim := Claim(mark.train, inbound, mark.time))
    claim.train, claim.by_bell = mark.train, False
    return claim


def _is_expected(ends: Ends, end: End, mark: Mark) -> bool:
    return end.claim(mark.train) is not None or any(each.reopening for each in ends)


def _strike_out(ends: Ends, end: End, code: str, train: str, mine: bool) -> None:
    end.wrong_line = [each for each in end.wrong_line if each != train]
    claim = end.claim(train)
    if claim is None and code == "E" and not mine:
        claim = end.asked_again(train)
    if claim is None:
        return
    place = end.claims.index(claim)
    del end.claims[place]
    if code == "E" and claim.after:
        end.claims.insert(place, claim.after)
        place += 1
    if code == "E" and place:
        # The Kr stood for this train's D, which is therefore owed again.
        end.claims[place - 1].excused = False
    beyond = ends.beyond(end)
    if code != "D" and not mine and beyond and (onward := beyond.claim(train)):
        onward.withdrawn = onward.resumed and not onward.inbound


def came_in_sight(ends: Ends, trains: Iterable[Sighting]) -> None:
    """After a reopening: whatever had the line before these trains went by while it was closed."""
    for train, end in product(trains, ends):
        claim = end.claim(train.train)
        if claim is None or not claim.resumed or claim.kind != "train":
            continue
        # It started here, or left the section before the post closed, so no tail will be seen.
        if claim.inbound and not train.in_section and train.place in _AT_THE_SIGNAL:
            claim.stage = "left"
        # One that waits to start may only share its number, unless it was seen to come.
        if train.place != "waiting" or any(e.has_seen(claim.train, claim.since) for e in ends):
            claim.resumed = False
            for earlier in end.claims[: end.claims.index(claim)]:
                if earlier.resumed and earlier.kind == "train":
                    earlier.stage = "left" if earlier.inbound else "entered"
            _tidy(end)


def _came_out(end: End, mark: Mark) -> None:
    end.seen, end.doubts = [*end.seen[1 - _SEEN_KEPT :], mark], 0
    if end.by_telephone:
        _moving(end, mark, inbound=True).stage = "left"
        _tidy(end)


def _reported_in(end: End, call: Call, mine: bool) -> None:
    mark = call.sent or Mark(call.train, call.time)
    if mine:
        if claim := end.claim(call.train):
            claim.told = True
    elif not end.has_seen(mark.train, mark.time):
        claim = _moving(end, mark, inbound=True)
        claim.stage = "entered" if claim.stage == "granted" else claim.stage


def _passed_unseen(ahead: End, behind: End | None, mark: Mark) -> None:
    """The post ahead reports a train that went by while this one was closed."""
    if behind is not None:
        claim = behind.claim(mark.train)
        if claim and claim.resumed and claim.stage != "left":
            _came_out(behind, mark)
        elif claim is None and not (ahead.sent and ahead.sent.train == mark.train):
            behind.seen = [*behind.seen[1 - _SEEN_KEPT :], mark]


def _take_over(end: End, told: Mark | None, theirs: Mark | None) -> None:
    end.by_telephone, end.proved, end.forgot, end.unblock, end.doubts = True, False, False, False, 0
    if end.sent:
        give(end, Claim(end.sent.train, False, end.sent.time, "entered", told=end.sent == told))
    if theirs:
        give(end, Claim(theirs.train, True, theirs.time, "entered"))


def _tidy(end: End) -> None:
    """A train that needs no D is struck out as soon as this end has done with it."""
    done, kept, struck = {True: "left", False: "entered"}, [], None
    for claim in end.claims:
        if claim.excused and claim.stage == done[claim.inbound]:
            claim.after, struck = None, claim
        else:
            claim.after, struck = struck or claim.after, None
            kept.append(claim)
    end.claims = kept
