"""What keeps a hand off a control: reminder flaps, the reminder peg, and the garage switch's seal.

The albums only name them. What each prevents, and how it is worked, is ours.
"""

from collections.abc import Iterable, Iterator

from post.apparatus.design import Control, Design, Move
from post.apparatus.roles import Act
from post.phrases import term
from post.relay.expr import ALWAYS, Contact, Expr
from post.signaller.robot import Situation
from post.spec import DIRECTIONS
from post.systems.routine import step
from post.views import Advice

_FLAPS = {
    "announce": (term("flap"), "Volet.An", ("announce", "both")),
    "release": (term("release-flap"), "Volet.L", ("both",)),
}
"""By button: its flap's word, its name, and the values of `flaps` that fit it."""
_PEG = ("peg", "in", "remove-peg", "Take out the reminder peg.")
_IN_THE_WAY = {
    "announce": ("flap", "lowered", "raise-flap", "Raise the announce button's flap."),
    "release": (
        "release-flap",
        "lowered",
        "raise-release-flap",
        "Raise the release button's flap.",
    ),
    "garage": ("seals", "intact", "unseal", "Break the garage switch's seal."),
    "open": _PEG,
    "open-signal": _PEG,
}
"""By verb: the indication that prevents it, and the step that clears the way."""


def flap(design: Design, d: int, verb: str, button: Contact) -> Expr:
    """A volet-mémento (sheets 317 944-5, 317 954-4). Returns the path "the button is in reach"."""
    word, name, fitted = _FLAPS[verb]
    if design.spec.option("flaps") not in fitted:
        return ALWAYS
    what = f"the {verb} button's flap"
    lowered = design.circuit.lever(f"{name}.{d}", f"{what} is lowered", f"{what} is raised")
    down, up = (Move(lowered, ~button),), (Move(~lowered),)
    design.control(Control(f"lower-{word}", d, f"lowered {what}", down, reminder=True))
    design.control(Control(f"raise-{word}", d, f"raised {what}", up, reminder=True))
    design.indicate(word, d, term("raised"), {term("lowered"): lowered})
    return ~lowered


def peg(design: Design, d: int, lever: Contact) -> Expr:
    """The cheville mémento (sheet 317 942-11). Returns the path "the lever can be raised"."""
    if design.spec.option("reminder_peg") != "true":
        return ALWAYS
    pegged = design.circuit.lever(
        f"Cheville.{d}", "the reminder peg holds the lever down", "the reminder peg is out"
    )
    insert, remove = (Move(pegged, ~lever),), (Move(~pegged),)
    design.control(Control(term("insert-peg"), d, "put in the reminder peg", insert, reminder=True))
    design.control(
        Control(term("remove-peg"), d, "took out the reminder peg", remove, reminder=True)
    )
    design.indicate(term("peg"), d, term("out"), {term("in"): pegged})
    return ~pegged


def garage_release(design: Design, d: int, sending: Contact) -> tuple[Contact, Expr]:
    """A counted button or a sealed switch (sheets 317 942-4, 317 944-5).

    Returns its contact, and the path "it is in reach".
    """
    sealed = design.spec.option("garage") == "sealed"
    what = f"the garage {'switch' if sealed else 'button'}"
    button = design.circuit.button(f"Bp.Gar.{d}", what)
    done = f"released the section by {what}"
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
        f"Plomb.Gar.{d}", "the garage switch is unsealed", "the garage switch is sealed"
    )
    design.control(Control(term("unseal"), d, f"unsealed {what}", (Move(broken),), counted=True))
    design.control(Control(term("reseal"), d, f"resealed {what}", (Move(~broken, ~button),)))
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
            yield step("reseal", d, "Seal the garage switch again.")
