"""Noticing that the instruments have failed, and going to the telephone and back (ours).

It asks only what the panel shows, what the window shows, and what the neighbour says.
"""

from collections.abc import Iterator

from post.apparatus.roles import Fact
from post.phrases import phrase
from post.signaller.robot import Situation
from post.telephone import rules
from post.telephone.advice import call
from post.telephone.ends import End
from post.views import Advice

# Each wait must outlast both the trains, on line time, and the instruments, on real time.
_HELD_S, _HELD_REAL_S = 180, 20
_UNANNOUNCED_REAL_S = 15
_SECOND_THOUGHTS_REAL_S = 5


def hand_over(at: Situation) -> Iterator[Advice]:
    """The blocking switch, and the return to the instruments."""
    for end in at.ends:
        if not (end.by_telephone or end.unblock):
            continue
        side = str(end.side)
        if end.by_telephone and at.denies(Fact.REPLIES_BARRED, end.side):
            yield Advice(
                phrase("Trains now run by telephone. Reverse the switch."), ("block", side)
            )
        elif end.unblock and at.says(Fact.REPLIES_BARRED, end.side):
            yield Advice(
                phrase("The instruments work again. Unlock the switch."), ("unblock", side)
            )
        if end.by_telephone and end.proved and not rules.against_returning(at, end):
            for step in call(at, end, "BN", "", phrase("The instruments agree again.")):
                yield Advice(step.phrase, step.words)


def suspect(at: Situation, d: int) -> Iterator[Advice]:
    behind, ahead = at.ends.behind(d), at.ends.ahead(d)
    for train in at.trains(d):
        if behind and train.in_section and not (behind.governed or at.is_announced(d)):
            if not train.wrong_line:
                yield from _unannounced(at, behind, train.train, at.notebook.sighted[train.train])
            break
    held = at.wanting(d)
    if ahead is None or ahead.governed or not at.denies(Fact.LEVER_PULLED, d):
        return
    if held and held.place in ("standing", "waiting") and not at.has_order(d):
        if at.gives_way(held):
            return
        yield from _locked(at, ahead, held.train, at.since(held))


def _latest(end: End, since: float) -> float:
    return max(since, end.moved, *(each.time for each in (end.asked, end.sent) if each))


def _doubts(end: End, since: float) -> int:
    """What was asked before this train came says nothing about it."""
    return end.doubts if end.asked and end.asked.time >= since else 0


def _unannounced(at: Situation, end: End, train: str, since: float) -> Iterator[Advice]:
    if _doubts(end, since) and not rules.is_open(at, end):
        due = _latest(end, since) + _SECOND_THOUGHTS_REAL_S * at.clock
        yield from at.at(
            due, call(at, end, "TB", "", phrase("The announcement still does not come."))
        )
    else:
        due = _latest(end, since) + _UNANNOUNCED_REAL_S * at.clock
        yield from at.at(
            due, call(at, end, "RA", train, phrase("Train {train} is not announced.", train=train))
        )


def _locked(at: Situation, end: End, train: str, since: float) -> Iterator[Advice]:
    if end.forgot:
        return
    # On single track two tests may have met, so one assurance is not enough.
    if _doubts(end, since) > at.spec.single:
        due = _latest(end, since) + _SECOND_THOUGHTS_REAL_S * at.clock
        yield from at.at(
            due, call(at, end, "TB", "", phrase("The line is clear, yet the signal is locked."))
        )
    else:
        real = _HELD_REAL_S * at.spec.stretch[end.side - 1] * at.clock
        due = _latest(end, since) + (real if _doubts(end, since) else max(_HELD_S, real))
        yield from at.at(
            due,
            call(at, end, "Q", "", phrase("Train {train} has been held a long time.", train=train)),
        )
