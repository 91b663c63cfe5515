"""How a telephone-block post is worked: the next steps, most pressing first."""

from collections.abc import Iterator

from post.apparatus.roles import Fact
from post.phrases import phrase
from post.signaller.robot import Situation
from post.spec import DIRECTIONS
from post.systems import hours, routine
from post.telephone import advice, closing
from post.views import Advice

_CLOSES_WITHIN_S, _CLOSES_WITHIN_REAL_S = 60, 20


def advise(at: Situation) -> list[Advice]:
    if at.says(Fact.SWITCHED_OUT, 1):
        return [
            *hours.keep(at),
            Advice(phrase("The post is closed. Its neighbours speak to each other.")),
        ]
    steps = [
        *(step for d in DIRECTIONS for step in _signal(at, d)),
        *(step for d in DIRECTIONS for step in routine.warn_follower(at, d)),
        *advice.business(at),
        *_closing(at),
    ]
    for part in (routine.work_siding, advice.report_delays, routine.watch_train):
        steps += [step for d in DIRECTIONS for step in part(at, d)]
    return [*steps, *advice.shunts(at), *advice.waiting(at), *expecting(at), *hours.keep(at)]


def _signal(at: Situation, d: int) -> Iterator[Advice]:
    return advice.send_on(at, d) if at.spec.departs(d) else home_signal(at, d)


def home_signal(at: Situation, d: int) -> Iterator[Advice]:
    train, passing = at.wanting(d), at.passing(d)
    behind = [end for end in at.ends.on(3 - d) if end not in at.dead]
    owed = any(claim.stage == "left" for end in behind for claim in end.claims)
    if at.denies(Fact.LEVER_PULLED, d):
        if train and not owed:
            yield routine.step(
                "open",
                d,
                phrase("Train {train} is coming. Open the home signal.", train=train.train),
            )
    elif not passing and train is None:
        yield routine.step("close", d, phrase("Put the home signal lever back."))


def _closing(at: Situation) -> Iterator[Advice]:
    if not at.spec.temporary:
        return
    ends = [end for d in DIRECTIONS if (end := at.ends.ahead(d))]
    told = [end for end in ends if end.closing]
    if not told and not hours.is_closing_time(at):
        return
    if not closing.against_closing(at):
        # On double track the book names the train behind which the post closes.
        gone = [claim.train for end in ends for claim in end.claims if not at.spec.single]
        for end in (each for each in ends if not each.closing):
            why = (
                phrase("Tell the other neighbour too.")
                if told
                else phrase("It is time to close the post.")
            )
            yield from advice.call(at, end, "HS", gone[-1] if gone else "", why)
        if told == ends:
            yield Advice(phrase("Both neighbours know. Switch the post out."), ("switch-out", "1"))
    # A post that is closing accepts no train, so it must not stay so for long.
    for end in told:
        due = end.closing_since + at.patience(_CLOSES_WITHIN_S, _CLOSES_WITHIN_REAL_S)
        yield from at.at(due, advice.call(at, end, "RS", "", phrase("The post cannot close now.")))


def expecting(at: Situation) -> Iterator[Advice]:
    for end in at.ends:
        for claim in end.claims:
            if claim.inbound:
                yield Advice(
                    phrase("Train {train} has the section. Wait for it.", train=claim.train)
                )
            else:
                yield Advice(
                    phrase(
                        "Train {train} has the section. The post ahead will report it.",
                        train=claim.train,
                    )
                )
