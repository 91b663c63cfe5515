"""The phrases for a post's controls and faults."""

from post.apparatus.design import Control
from post.commands import Fail
from post.phrases import Phrase, phrase, term, verbatim
from post.views import Failure

_FAILURES = {
    ("power", ""): term("power"),
    ("battery", "flat"): term("battery {which} flat"),
    ("relay", "dead"): term("relay {which} dead"),
    ("relay", "stuck"): term("relay {which} stuck"),
    ("treadle", "dead"): term("treadle {which} dead"),
    ("treadle", "stuck"): term("treadle {which} stuck"),
    ("button", "dead"): term("button {which} dead"),
    ("button", "stuck"): term("button {which} stuck"),
    ("signal", "dead"): term("signal {which} dead"),
    ("signal", "stuck"): term("signal {which} stuck"),
    ("points", "dead"): term("points {which} dead"),
    ("points", "stuck"): term("points {which} stuck"),
    ("bolt", "dead"): term("bolt {which} dead"),
    ("bolt", "stuck"): term("bolt {which} stuck"),
    ("bar", "dead"): term("bar {which} dead"),
    ("bar", "stuck"): term("bar {which} stuck"),
    ("lock", "dead"): term("lock {which} dead"),
    ("lock", "stuck"): term("lock {which} stuck"),
    ("gate", "dead"): term("gate {which} dead"),
    ("supply", "dead"): term("supply {which} dead"),
    ("fuse", "dead"): term("fuse {which} dead"),
    ("snow", "stuck"): term("snow in points {which}"),
    ("track-circuit", "dead"): term("track circuit {which} dead"),
    ("track-circuit", "stuck"): term("track circuit {which} stuck"),
}


def worked(control: Control, count: int) -> Phrase:
    said, d = control.done, control.direction
    if d:
        said = phrase("{deed} in direction {direction}", deed=said, direction=d)
    return phrase("{deed} (counter at {count})", deed=said, count=count) if count else said


def failure(fault: Fail) -> Failure:
    """A fault is stored under the words of its command, such as "treadle passage 1 dead"."""
    part, _, rest = fault.name.partition(" ")
    which, _, how = rest.rpartition(" ")
    template = _FAILURES.get((part, how))
    said = Phrase(template, {"which": _named(part, which)}) if template else verbatim(fault.name)
    return Failure(part, which, how, fault.element, said)


def frame_failure(fault: Fail) -> Failure:
    """One in a cabin's frame, whose parts go by the names in its plan."""
    part, _, rest = fault.name.partition(" ")
    which, _, how = rest.rpartition(" ")
    said = Phrase(_FAILURES[part, how], {"which": which})
    if part == "supply" and which.endswith("-reserve"):
        said = phrase("reserve supply {which} dead", which=which.removesuffix("-reserve"))
    return Failure(part, which, how, fault.element, said)


def _named(part: str, which: str) -> Phrase | str:
    """Treadles and buttons go by a word of ours. A relay's name is data."""
    if part not in ("treadle", "button"):
        return which
    word, _, direction = which.partition(" ")
    return (
        phrase("{word} {direction}", word=Phrase(word), direction=direction)
        if direction
        else Phrase(word)
    )
