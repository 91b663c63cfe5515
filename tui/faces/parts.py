"""Windows and knobs that several systems have."""

from post.spec import Spec
from tui.faces import art
from tui.faces.face import Knob, Look, Position, Window

SIGNAL = Knob(
    "s",
    "Signal",
    "Pulls the lever and opens the signal and its distant, or puts both back.",
    indicator="lever",
    positions={"normal": Position("back", "open"), "reversed": Position("pulled", "close", True)},
    shape=art.lever,
    ink="red",
)
DISTANT = Knob(
    "d",
    "Distant",
    "Works the distant alone. It warns a driver that the signal is closed.",
    indicator="distant-lever",
    positions={
        "normal": Position("back", "open-distant"),
        "reversed": Position("pulled", "close-distant", True),
    },
    shape=art.lever,
    ink="yellow",
)
POINTS = Knob(
    "p",
    "Points",
    "Sets the points for the siding or the main line.",
    indicator="points",
    positions={"main": Position("main", "siding"), "siding": Position("siding", "main", True)},
)
DISPATCH = Knob("k", "Call out", "Calls a train out of the siding.", "dispatch")
SERVICE = Knob(
    "o",
    "Post",
    "Switches the post out of the block, or in again.",
    indicator="service",
    positions={"in": Position("in", "switch-out"), "out": Position("OUT", "switch-in", True)},
)
HUSH = Knob("h", "Hush", "Silences the bell.", "hush")
ANNOUNCED = Window(
    "announced",
    "Announced",
    {
        "striped": Look("no train", art.stripes, "white"),
        "blue": Look("a train", art.marked("● ● ●"), "blue", "A train is announced"),
    },
    "Blue when the post behind has announced a train; striped at rest.",
)
SECTION = Window(
    "section",
    "Ahead",
    {
        "white": Look("clear", art.solid, "white", "The section ahead is released"),
        "red": Look("occupied", art.marked("━━━━━━"), "red"),
    },
    "Red from your announcement until the post ahead releases the section.",
)
ANNOUNCE = Knob(
    "a",
    "Announce",
    "Tells the post ahead of a train, once the lever is back.",
    "announce",
    shape=art.button,
)
RELEASE = Knob(
    "l",
    "Release",
    "Frees the section behind, once the train has left it.",
    "release",
    shape=art.button,
)
_GARAGE = Knob(
    "g", "Garage", "Releases behind a train that is in the siding. It is counted.", "garage"
)
_SEALED_GARAGE = (
    Knob("g", "Garage", "Releases behind a train that is in the siding, once unsealed.", "garage"),
    Knob(
        "u",
        "",
        "Breaks the garage switch's seal, which goes in the register, or replaces it.",
        indicator="seals",
        positions={
            "intact": Position("sealed", "unseal"),
            "broken": Position("BROKEN", "reseal", True),
        },
        tally=False,
    ),
)


def garage(spec: Spec) -> tuple[Knob, ...]:
    return _SEALED_GARAGE if spec.option("garage") == "sealed" else (_GARAGE,)
