"""The rules of conduct that a proof may assume. None does the apparatus's work."""

from collections.abc import Iterable

from line.plan.model import Plan
from post.apparatus.keys import key
from post.phrases import phrase
from post.words import pick

RULES = {
    "drivers-obey": phrase("No train passes a closed signal."),
    "sees-tail": phrase(
        "No release while a train that has pressed the treadle is still in the section."
    ),
    "garage-honest": (
        phrase(
            "A station's garage release or canceller is used only for a train in the siding. "
            "Under telephone block, which is not proved, the canceller also serves for a covered "
            "train."
        )
    ),
    "siding-covered": (
        phrase(
            "Where the signal rests open, a train from the siding never shares one opening with "
            "another: the first is announced before the second goes."
        )
    ),
    "covers-first": (
        phrase(
            "A release crank that a station has freed earlier is not turned until the last train "
            "to leave has been announced."
        )
    ),
    "switching-agreed": (
        phrase(
            "A double-track station is switched out or in only with no train between its "
            "neighbours."
        )
    ),
    "seals-kept": (
        phrase(
            "A seal is broken only to right an instrument that disagrees with the book or with a "
            "train that is covered. What follows, such as telephone block, is not proved."
        )
    ),
    "crossing-guard": phrase("A station that awaits a reply gives none (a relay of ours, Att)."),
}
GARAGING = ("garage", "cancel")
"""At a station, these free the section behind a train that nothing covers."""
RELEASES = ("release", *GARAGING)
WATCHED = (*RELEASES, "switch-out", "switch-in")
"""The controls that some rule restricts."""


def relevant(plan: Plan) -> list[str]:
    """The rules that bear on this line."""
    designs = [plan.apparatus(index).design for index in range(len(plan.posts))]
    verbs = {control.verb for design in designs for control in design.controls.values()}
    sidings = [i for i, spec in enumerate(plan.specs) if spec.has_siding]
    shared = any(rests_open(plan, index, 1) for index in sidings)
    bears = {
        "sees-tail": "release" in verbs,
        "garage-honest": bool(sidings) and not verbs.isdisjoint(GARAGING),
        "siding-covered": shared,
        "covers-first": shared and "cancel" in verbs,
        "switching-agreed": any(plan.posts[index].temporary for index in sidings),
        "seals-kept": any(c.sealed for design in designs for c in design.controls.values()),
        "crossing-guard": "test" in verbs and plan.crossing_guard,
    }
    return [name for name in RULES if bears.get(name, True)]


def rests_open(plan: Plan, post: int, direction: int) -> bool:
    apparatus = plan.apparatus(post)
    return key("signal", direction) in apparatus.read(apparatus.board.rest).shows


def dropped(names: Iterable[str]) -> frozenset[str]:
    return frozenset(
        pick(part, RULES, phrase("rule")) for name in names for part in name.split(",")
    )
