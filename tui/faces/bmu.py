"""The BMU's cabinet: three windows and push buttons, above the levers' frame."""

from post.phrases import NOTHING, Phrase, phrase, term
from post.spec import Spec
from post.systems.bmu.direction import CODES
from tui.faces import art, parts
from tui.faces.face import Face, Knob, Look, Position, Window

_WINDOWS = (
    parts.ANNOUNCED,
    parts.SECTION,
    Window(
        "reply",
        term("Reply"),
        {
            "striped": Look(term("none"), art.stripes, "white"),
            "cross": Look(term("go"), art.cross, "green", term("The test is answered")),
        },
        term("A green cross when the next station has answered your test. It lasts as shown."),
    ),
)
_KNOBS = (
    Knob(
        "t",
        term("Test"),
        term("Asks the next station whether the line is free."),
        "test",
        shape=art.button,
    ),
    parts.SIGNAL,
    parts.DISTANT,
    parts.ANNOUNCE,
    parts.RELEASE,
)
_LESSER_KNOBS = (
    parts.POINTS,
    parts.DISPATCH,
    Knob(
        "x",
        term("Blocking"),
        term("Reversed, no test from that side is answered. Unlocking it is counted."),
        indicator="switch",
        positions={
            "normal": Position(term("off"), "block"),
            "reversed": Position(term("ON"), "unblock", True),
        },
    ),
    parts.SERVICE,
    parts.HUSH,
    *(
        Knob(
            key,
            label,
            help,
            indicator=flap,
            positions={
                "raised": Position(term("up"), f"lower-{flap}"),
                "lowered": Position(term("DOWN"), f"raise-{flap}", True),
            },
        )
        for key, label, flap, help in (
            (
                "m",
                term("Flap An"),
                "flap",
                term("A reminder flap. Lowered, it keeps the announce button from being pressed."),
            ),
            (
                "j",
                term("Flap L"),
                "release-flap",
                term("A reminder flap. Lowered, it keeps the release button from being pressed."),
            ),
        )
    ),
)
_NOUNS = {
    "announce": phrase("announcement"),
    "release": phrase("release"),
    "test": phrase("test"),
    "reply": phrase("reply"),
}


def face(spec: Spec) -> Face:
    def meaning(code: str, towards: int) -> Phrase:
        for name, codes in CODES[spec.track, spec.system].items():
            # A release or a reply travels against the train that it is for.
            d = 3 - towards if name in ("release", "reply") else towards
            if codes[d - 1] == code.removesuffix("Hz"):
                return _NOUNS[name]
        return NOTHING

    return Face(_WINDOWS, (*_KNOBS, *parts.garage(spec), *_LESSER_KNOBS), meaning)
