"""How a Belgian interlocked post is worked: the next steps, most pressing first."""

from collections.abc import Iterator

from post.phrases import Phrase, phrase
from post.signaller.robot import Situation
from post.spec import DIRECTIONS
from post.systems import routine
from post.systems.belgian import ringing
from post.systems.routine import step
from post.systems.telephone.advice import expecting, home_signal
from post.telephone import advice as telephone
from post.telephone.ends import Claim, End
from post.views import Advice, Sighting

# A seal is broken only after both waits: one of line time, and one of the instruments' own.
_PATIENCE_S, _PATIENCE_REAL_S = 120, 30
_ELECTRICIAN_S = 1800


def advise(at: Situation) -> list[Advice]:
    steps = [
        each
        for part in (_block_again, _unblock, _signal, routine.warn_follower)
        for d in DIRECTIONS
        for each in part(at, d)
    ]
    steps += ringing.business(at)
    for part in (routine.work_siding, _reseal, telephone.report_delays, routine.watch_train):
        steps += [each for d in DIRECTIONS for each in part(at, d)]
    return [*steps, *telephone.shunts(at), *telephone.waiting(at), *expecting(at)]


def _block_again(at: Situation, d: int) -> Iterator[Advice]:
    ahead = at.ends.ahead(d)
    if ahead is None or at.shows("lever", d) == "reversed" or at.passing(d):
        return
    if at.shows("one-pull", d) == "on":
        yield step("reblock", d, phrase("The permission is used up. Block the post again."))
    elif ahead.permission or ahead.calling:
        return
    elif at.shows("receiver", d) == "white" and ahead.claims:
        yield step("reblock", d, phrase("The train has gone on an order. Block the post again."))
    elif at.shows("axle", d) == "white" and not any(t.in_section for t in at.trains(d)):
        # A current costs nothing, but one that does no good must not be sent for ever.
        text = phrase("The train is in. Block the post, to bring the treadle field back.")
        yield Advice(text, ("reblock", str(d)), 10_000)


def _unblock(at: Situation, d: int) -> Iterator[Advice]:
    """Follow up a B. The book shows the section clear, so a field that disagrees has failed."""
    behind = at.ends.behind(d)
    claim = behind.accepted if behind else None
    if claim is None or claim.unblocked or at.shows("lever", d) == "reversed":
        return
    if any(train.in_section for train in at.trains(d)):
        return
    given, waiting = at.shows("transmitter", d) == "white", at.shows("field", d) == "red"
    if given and waiting:
        yield Advice(
            phrase(
                "The last unblocking was not used, and stands for train {train}.", train=claim.train
            )
        )
    elif not (given or waiting):
        yield step(
            "release",
            d,
            phrase("You have accepted train {train}. Unblock the post behind.", train=claim.train),
        )
        text = phrase("The piston does nothing. Break the seal, and turn the transmitter white.")
        due = claim.since + at.patience(_PATIENCE_S, _PATIENCE_REAL_S) / 2
        yield from at.at(due, [_by_hand("hand-unblock", d, text)])
    else:
        verb = "hand-field" if waiting else "hand-transmitter"
        if waiting:
            text = phrase(
                "The section is clear, but the treadle field has not come back. Break its seal."
            )
        else:
            text = phrase(
                "The section is clear, but the transmitter has not come back. Break its seal."
            )
        yield from at.at(claim.since + 2 * at.clock, [_by_hand(verb, d, text)])


def _signal(at: Situation, d: int) -> Iterator[Advice]:
    ahead, train = at.ends.ahead(d), at.wanting(d)
    if ahead is None:
        yield from home_signal(at, d)
        return
    for each in telephone.send_on(at, d):
        verb = each.words[0] if each.words else ""
        if verb == "open" and train and ahead.permission:
            yield from _let_go(at, d, train, ahead.permission)
        elif verb not in ("order", "authorise") or _must_order(at, ahead):
            yield each


def _let_go(at: Situation, d: int, train: Sighting, permission: Claim) -> Iterator[Advice]:
    behind = at.ends.behind(d)
    owed = behind and any(c.stage == "granted" and not c.unblocked for c in behind.claims)
    if at.shows("receiver", d) == "white":
        if not (owed and train.place == "waiting") or at.time > _overdue(at, permission):
            yield step(
                "open",
                d,
                phrase(
                    "The receiver is white. Open the signal for train {train}.", train=train.train
                ),
            )
        return
    text = phrase("B was given, but no unblocking has come. Break the receiver's seal.")
    waiting = phrase("Wait for the post ahead to unblock this one.")
    yield from at.at(_overdue(at, permission), [_by_hand("hand-white", d, text)], waiting)


def _by_hand(verb: str, d: int, text: Phrase) -> Advice:
    """If it does no good, it is not tried again at once."""
    return Advice(text, (verb, str(d)), _PATIENCE_REAL_S * 1000)


def _overdue(at: Situation, permission: Claim) -> float:
    return permission.since + at.patience(_PATIENCE_S, _PATIENCE_REAL_S)


def _must_order(at: Situation, ahead: End) -> bool:
    """The signal will not open though nothing locks it, or no word can be had at all."""
    if ahead.permission and (train := at.wanting(ahead.side)) and ahead.permits(train):
        return (
            at.shows("receiver", ahead.side) == "white"
            and at.shows("one-pull", ahead.side) == "off"
        )
    return ringing.has_failed(ahead)


def _reseal(at: Situation, d: int) -> Iterator[Advice]:
    if at.shows("seals", d) == "broken":
        ends = (at.ends.ahead(d), at.ends.behind(d))
        first = min((seal.time for end in ends if end for seal in end.unsealed), default=0.0)
        done = step("reseal", d, phrase("The electrician has come. Have the broken seal replaced."))
        yield from at.at(first + _ELECTRICIAN_S, [done])
