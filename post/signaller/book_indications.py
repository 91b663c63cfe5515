"""What a panel shows that is read from the book and the telephone, and not from the instrument."""

from collections.abc import Sequence

from post.apparatus import motors
from post.apparatus.design import Design
from post.apparatus.keys import key
from post.phrases import term
from post.spec import DIRECTIONS, Spec, opposite
from post.telephone.ends import STATES, Ends
from post.telephone.instrument import WORDS, Telephone
from post.views import Order, Sighting

FLAGS = (term("none"), term("stop"), term("proceed"))


def indication_words(design: Design) -> dict[str, list[str]]:
    """All that a post can show: its indicators, and what its signaller reads from the book."""
    words: dict[str, list[str]] = {name: each.words for name, each in design.indicators.items()}
    for d in design.spec.sides if design.telephone else ():
        words[key(term("ahead"), d)] = words[key(term("behind"), opposite(d))] = list(STATES)
        words[key(term("telephone"), d)] = list(WORDS)
        if _has_flags(design.spec):
            words[key(term("flag"), d)] = list(FLAGS)
    return words | {motor.gauge: list(motors.WORDS) for motor in design.motors.values()}


def book_indications(
    spec: Spec, telephone: Telephone, sightings: Sequence[Sighting], orders: Sequence[Order]
) -> dict[str, str]:
    ends, shown = telephone.ends, dict[str, str]()
    for d in DIRECTIONS:
        if ahead := ends.ahead(d):
            shown[key("ahead", d)] = ahead.state
            shown[key("telephone", d)] = telephone.word(d)
        if behind := ends.behind(d):
            shown[key("behind", d)] = behind.state
        if ahead and _has_flags(spec):
            shown[key("flag", d)] = _flag(ends, d, sightings, orders)
    return shown


def _has_flags(spec: Spec) -> bool:
    return spec.kind == "plain" and not spec.single


def _flag(ends: Ends, d: int, sightings: Sequence[Sighting], orders: Sequence[Order]) -> str:
    """The portable signal, which stands in the wrong line while a train is expected on it."""
    seen = [each.train for each in sightings if each.direction == d and each.wrong_line]
    if any(Order("wrong-line", train) in orders for train in seen):
        return "proceed"
    wrong = (ends.behind(d, wrong_line=True), ends.ahead(d, wrong_line=True))
    used = any(c.train in end.wrong_line for end in wrong if end for c in end.claims)
    return "stop" if seen or used else "none"
