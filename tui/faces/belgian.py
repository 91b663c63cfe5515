"""A Belgian block instrument: three fields behind sealed round windows, and two pistons."""

from post.spec import Spec
from tui.faces import art, parts
from tui.faces.face import Face, Knob, Look, Position, Window


def _field(indicator: str, title: str, help: str, white: str = "") -> Window:
    looks = {
        "white": Look("white", art.porthole(barred=False), "white", white),
        "red": Look("red", art.porthole(barred=True), "red"),
    }
    return Window(indicator, title, looks, help)


_TRANSMITTER = _field(
    "transmitter", "Transm.", "White from your unblocking until the post behind blocks again."
)
_AXLE = _field("axle", "Axle", "The upper window: white once an axle has touched the treadle.")
_TREADLE = _field(
    "field", "Treadle", "Red from your unblocking until the train has left the section."
)
_RECEIVER = _field(
    "receiver",
    "Receiver",
    "White when the post ahead has unblocked you. The lever can then be pulled once.",
    "The post ahead has unblocked this one",
)
_KNOBS = (
    Knob(
        "l",
        "Unblock",
        "The transmitter's piston frees the signal of the post behind, after you have answered B.",
        "release",
        shape=art.piston,
    ),
    parts.SIGNAL,
    parts.DISTANT,
    Knob(
        "a",
        "Reblock",
        "The receiver's piston blocks your post again, once the lever is back.",
        "reblock",
        shape=art.piston,
    ),
    Knob(
        "t",
        "✂T",
        "Breaks a seal, to turn the transmitter by hand.",
        indicator="transmitter",
        positions={"red": Position("", "hand-unblock"), "white": Position("", "hand-transmitter")},
        tally=False,
    ),
    Knob("g", "✂D", "Breaks a seal, to put the treadle field back.", "hand-field", tally=False),
    Knob(
        "y",
        "✂R",
        "Breaks a seal, to turn the receiver by hand.",
        indicator="receiver",
        positions={"red": Position("", "hand-white"), "white": Position("", "hand-red")},
        tally=False,
    ),
    Knob(
        "x",
        "",
        "Replaces the seals. Each breaking and resealing goes in the book.",
        indicator="seals",
        positions={"intact": Position("sealed", "reseal"), "broken": Position("BROKEN", "reseal")},
    ),
    parts.POINTS,
    parts.DISPATCH,
)


def _meaning(code: str, towards: int) -> str:
    track = {"1": 1, "3": 2}.get(code)
    if track is None:
        return "bell" if code.startswith(("20Hz", "30Hz")) else ""
    return "blocking" if towards == track else "unblocking"


def face(spec: Spec) -> Face:
    narrow = spec.option("treadle_field") == "new"
    receiver = _RECEIVER._replace(title="Recvr") if narrow else _RECEIVER
    return Face((_TRANSMITTER, _AXLE, _TREADLE, receiver), _KNOBS, _meaning)
