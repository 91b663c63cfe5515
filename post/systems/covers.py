"""What keeps a hand off a control: reminder flaps, the reminder peg, and the garage switch's seal.

The albums only name them. What each prevents, and how it is worked, is ours.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from post.apparatus.design import Control, Design, Move
from post.apparatus.roles import Act
from post.phrases import Phrase, phrase, term
from post.relay.expr import ALWAYS, Contact, Expr
from post.signaller.robot import Situation
from post.spec import DIRECTIONS
from post.systems.routine import step
from post.views import Advice


class _Flap(NamedTuple):
    indicator: str
    lever: str
    lower: str
    lift: str
    what: Phrase
    fitted: tuple[str, ...]
    """The values of the option `flaps` that fit it."""


_FLAPS = {
    "announce": _Flap(
        term("flap"),
        "Volet.An",
        term("lower-flap"),
        term("raise-flap"),
        phrase("the announce button's flap"),
        ("announce", "both"),
    ),
    "release": _Flap(
        term("release-flap"),
        "Volet.L",
        term("lower-release-flap"),
        term("raise-release-flap"),
        phrase("the release button's flap"),
        ("both",),
    ),
}
"""By the verb of its button."""
_PEG = ("peg", "in", "remove-peg", phrase("Take out the reminder peg."))
_IN_THE_WAY = {
    "announce": ("flap", "lowered", "raise-flap", phrase("Raise the announce button's flap.")),
    "release": (
        "release-flap",
        "lowered",
        "raise-release-flap",
        phrase("Raise the release button's flap."),
    ),
    "garage": ("seals", "intact", "unseal", phrase("Break the garage switch's seal.")),
    "open": _PEG,
    "open-signal": _PEG,
}
"""By verb: the indication that prevents it, and the step that clears the way."""


def flap(design: Design, d: int, verb: str, button: Contact) -> Expr:
    """A volet-mémento (sheets 317 944-5, 317 954-4). Returns the path "the button is in reach"."""
    word, name, lower, lift, what, fitted = _FLAPS[verb]
    if design.spec.option("flaps") not in fitted:
        return ALWAYS
    lowered = design.circuit.lever(
        f"{name}.{d}", phrase("{what} is lowered", what=what), phrase("{what} is raised", what=what)
    )
    down, up = (Move(lowered, ~button),), (Move(~lowered),)
    design.control(Control(lower, d, phrase("lowered {what}", what=what), down, reminder=True))
    design.control(Control(lift, d, phrase("raised {what}", what=what), up, reminder=True))
    design.indicate(word, d, term("raised"), {term("lowered"): lowered})
    return ~lowered


def peg(design: Design, d: int, lever: Contact) -> Expr:
    """The cheville mémento (sheet 317 942-11). Returns the path "the lever can be raised"."""
    if design.spec.option("reminder_peg") != "true":
        return ALWAYS
    pegged = design.circuit.lever(
        f"Cheville.{d}",
        phrase("the reminder peg holds the lever down"),
        phrase("the reminder peg is out"),
    )
    insert, remove = (Move(pegged, ~lever),), (Move(~pegged),)
    design.control(
        Control(term("insert-peg"), d, phrase("put in the reminder peg"), insert, reminder=True)
    )
    design.control(
        Control(term("remove-peg"), d, phrase("took out the reminder peg"), remove, reminder=True)
    )
    design.indicate(term("peg"), d, term("out"), {term("in"): pegged})
    return ~pegged


def garage_release(design: Design, d: int, sending: Contact) -> tuple[Contact, Expr]:
    """A counted button or a sealed switch (sheets 317 942-4, 317 944-5).

    Returns its contact, and the path "it is in reach".
    """
    sealed = design.spec.option("garage") == "sealed"
    what = phrase("the garage switch") if sealed else phrase("the garage button")
    button = design.circuit.button(f"Bp.Gar.{d}", what)
    done = phrase("released the section by {what}", what=what)
    design.control(
        Control(
            term("garage"),
            d,
            done,
            button=button,
            effect=sending,
            counted=not sealed,
            role=Act.RELEASE_ASIDE,
        )
    )
    if not sealed:
        return button, ALWAYS
    broken = design.circuit.lever(
        f"Plomb.Gar.{d}",
        phrase("the garage switch is unsealed"),
        phrase("the garage switch is sealed"),
    )
    design.control(
        Control(
            term("unseal"), d, phrase("unsealed the garage switch"), (Move(broken),), counted=True
        )
    )
    design.control(
        Control(term("reseal"), d, phrase("resealed the garage switch"), (Move(~broken, ~button),))
    )
    design.indicate(term("seals"), d, term("intact"), {term("broken"): broken})
    return button, broken


def minding(at: Situation, steps: Iterable[Advice]) -> Iterator[Advice]:
    """The same advice, but that a cover is first taken off a control that has to be worked."""
    return _minding(at, steps) if at.spec.options else iter(steps)


def _minding(at: Situation, steps: Iterable[Advice]) -> Iterator[Advice]:
    for each in steps:
        if each.words and each.words[0] in _IN_THE_WAY:
            indicator, word, verb, text = _IN_THE_WAY[each.words[0]]
            if at.shows(indicator, d := int(each.words[1])) == word:
                yield step(verb, d, text)
                continue
        yield each
    for d in DIRECTIONS:
        # Not while the train is announced, or a refused release would use up seal after seal.
        if at.shows("seals", d) == "broken" and not at.is_announced(d):
            yield step("reseal", d, phrase("Seal the garage switch again."))
