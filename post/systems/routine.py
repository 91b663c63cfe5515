"""Advice that holds in every system that has signallers."""

from collections.abc import Iterator

from post.apparatus.roles import Fact
from post.phrases import Phrase, phrase
from post.signaller.robot import Situation
from post.views import Advice

LONGEST_ASIDE_S = 600


def step(verb: str, d: int, text: Phrase) -> Advice:
    return Advice(text, (verb, str(d)))


def then(first: Phrase, second: Phrase) -> Phrase:
    """Two whole sentences, such as a reason and what to do about it."""
    return phrase("{one} {other}", one=first, other=second)


def work_siding(at: Situation, d: int) -> Iterator[Advice]:
    if not at.spec.has_siding:
        return
    trains = at.trains(d)
    coming = [each for each in trains if each.in_section]
    wanted = "siding" if coming and coming[0].for_siding else "main"
    if at.shows("points", d) != wanted:
        text = phrase("Set the points for the main line.")
        if wanted == "siding":
            text = phrase(
                "Train {train} is booked for the siding. Set the points for the siding.",
                train=coming[0].train,
            )
        yield step(wanted, d, text)
    aside = [each.train for each in trains if each.place == "siding"]
    shunting = any(each.shunt for each in trains if each.train in aside[:1])
    called = any(order.train in aside and order.kind != "shunt" for order in at.notebook.orders)
    if aside and not (shunting or called):
        since, overtaken = at.notebook.aside.get(aside[0], (0.0, True))
        yield from at.at(
            0 if overtaken else since + LONGEST_ASIDE_S,
            [step("dispatch", d, phrase("Call train {train} out of the siding.", train=aside[0]))],
            phrase("Train {train} waits in the siding to be overtaken.", train=aside[0]),
        )


def misleads(at: Situation, d: int) -> str:
    """The train that the open signal is for, if the next to read the distant will be another."""
    trains = [each for each in at.trains(d) if not each.wrong_line]
    user = next((each for each in trains if each.place == "passing"), at.wanting(d))
    if user is None or user.place == "approaching":
        return ""
    return user.train if any(each.place == "approaching" for each in trains) else ""


def warn_follower(at: Situation, d: int) -> Iterator[Advice]:
    """An opening is for one train, so its distant must not give clear to the next (ours)."""
    clear = at.shows("distant", d) == "open" and not at.says(Fact.BOARD_UP, d)
    if clear and (train := misleads(at, d)):
        text = phrase(
            "The signal is open for train {train}. Put the distant lever back.", train=train
        )
        yield step("close-distant", d, text)


def hush(at: Situation) -> Iterator[Advice]:
    if at.says(Fact.BELL_RINGING, 0):
        yield Advice(phrase("The bell is ringing. Hush it."), ("hush",))


def watch_train(at: Situation, d: int) -> Iterator[Advice]:
    train = at.wanting(d)
    if passing := at.passing(d):
        yield Advice(
            phrase("Train {train} is going by. Watch for its tail lamp.", train=passing.train)
        )
    elif train and at.says(Fact.SIGNAL_OPEN, d):
        yield Advice(
            phrase("The signal is open for train {train}. Wait for it to go by.", train=train.train)
        )
