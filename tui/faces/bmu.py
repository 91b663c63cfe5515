"""The BMU's cabinet: three windows and push buttons, above the levers' frame."""

from post.spec import Spec
from post.systems.bmu.direction import CODES
from tui.faces import art, parts
from tui.faces.face import Face, Knob, Look, Position, Window

_WINDOWS = (
    parts.ANNOUNCED,
    parts.SECTION,
    Window(
        "reply",
        "Reply",
        {
            "striped": Look("none", art.stripes, "white"),
            "cross": Look("go", art.cross, "green", "The test is answered"),
        },
        "A green cross when the next station has answered your test. It lasts as shown.",
    ),
)
_KNOBS = (
    Knob("t", "Test", "Asks the next station whether the line is free.", "test", shape=art.button),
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
        "Blocking",
        "Reversed, no test from that side is answered. Unlocking it is counted.",
        indicator="switch",
        positions={
            "normal": Position("off", "block"),
            "reversed": Position("ON", "unblock", True),
        },
    ),
    parts.SERVICE,
    parts.HUSH,
    *(
        Knob(
            key,
            label,
            f"A reminder flap. Lowered, it keeps the {button} button from being pressed.",
            indicator=flap,
            positions={
                "raised": Position("up", f"lower-{flap}"),
                "lowered": Position("DOWN", f"raise-{flap}", True),
            },
        )
        for key, label, button, flap in (
            ("m", "Flap An", "announce", "flap"),
            ("j", "Flap L", "release", "release-flap"),
        )
    ),
)
_NOUNS = {"announce": "announcement"}


def face(spec: Spec) -> Face:
    def meaning(code: str, towards: int) -> str:
        for name, codes in CODES[spec.track, spec.system].items():
            # A release or a reply travels against the train that it is for.
            d = 3 - towards if name in ("release", "reply") else towards
            if codes[d - 1] == code.removesuffix("Hz"):
                return _NOUNS.get(name, name)
        return ""

    return Face(_WINDOWS, (*_KNOBS, *parts.garage(spec), *_LESSER_KNOBS), meaning)
