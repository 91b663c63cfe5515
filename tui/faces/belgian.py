"""A Belgian block instrument: three fields behind sealed round windows, and two pistons."""

from post.phrases import NOTHING, Phrase, phrase, term
from post.spec import Spec
from tui.faces import art, parts
from tui.faces.face import Face, Knob, Look, Position, Window


def _field(indicator: str, title: str, help: str, white: str = "") -> Window:
    looks = {
        "white": Look(term("white"), art.porthole(barred=False), "white", white),
        "red": Look(term("red"), art.porthole(barred=True), "red"),
    }
    return Window(indicator, title, looks, help)


_TRANSMITTER = _field(
    "transmitter",
    term("Transm."),
    term("White from your unblocking until the post behind blocks again."),
)
_AXLE = _field(
    "axle", term("Axle"), term("The upper window: white once an axle has touched the treadle.")
)
_TREADLE = _field(
    "field", term("Treadle"), term("Red from your unblocking until the train has left the section.")
)
_RECEIVER = _field(
    "receiver",
    term("Receiver"),
    term("White when the post ahead has unblocked you. The lever can then be pulled once."),
    term("The post ahead has unblocked this one"),
)
_KNOBS = (
    Knob(
        "l",
        term("Unblock"),
        term(
            "The transmitter's piston frees the signal of the post behind, "
            "after you have answered B."
        ),
        "release",
        shape=art.piston,
    ),
    parts.SIGNAL,
    parts.DISTANT,
    Knob(
        "a",
        term("Reblock"),
        term("The receiver's piston blocks your post again, once the lever is back."),
        "reblock",
        shape=art.piston,
    ),
    Knob(
        "t",
        term("✂T"),
        term("Breaks a seal, to turn the transmitter by hand."),
        indicator="transmitter",
        positions={"red": Position("", "hand-unblock"), "white": Position("", "hand-transmitter")},
        tally=False,
    ),
    Knob(
        "g",
        term("✂D"),
        term("Breaks a seal, to put the treadle field back."),
        "hand-field",
        tally=False,
    ),
    Knob(
        "y",
        term("✂R"),
        term("Breaks a seal, to turn the receiver by hand."),
        indicator="receiver",
        positions={"red": Position("", "hand-white"), "white": Position("", "hand-red")},
        tally=False,
    ),
    Knob(
        "x",
        "",
        term("Replaces the seals. Each breaking and resealing goes in the book."),
        indicator="seals",
        positions={
            "intact": Position(term("sealed"), "reseal"),
            "broken": Position(term("BROKEN"), "reseal"),
        },
    ),
    parts.POINTS,
    parts.DISPATCH,
)


def _meaning(code: str, towards: int) -> Phrase:
    track = {"1": 1, "3": 2}.get(code)
    if track is None:
        return phrase("bell") if code.startswith(("20Hz", "30Hz")) else NOTHING
    return phrase("blocking") if towards == track else phrase("unblocking")


def face(spec: Spec) -> Face:
    narrow = spec.option("treadle_field") == "new"
    receiver = _RECEIVER._replace(title=term("Recvr")) if narrow else _RECEIVER
    return Face((_TRANSMITTER, _AXLE, _TREADLE, receiver), _KNOBS, _meaning)
