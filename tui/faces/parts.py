"""Windows and knobs that several systems have."""

from post.phrases import term
from post.spec import Spec
from tui.faces import art
from tui.faces.face import Knob, Look, Position, Window

SIGNAL = Knob(
    "s",
    term("Signal"),
    term("Pulls the lever and opens the signal and its distant, or puts both back."),
    indicator="lever",
    positions={
        "normal": Position(term("back"), "open"),
        "reversed": Position(term("pulled"), "close", True),
    },
    shape=art.lever,
    ink="red",
)
DISTANT = Knob(
    "d",
    term("Distant"),
    term("Works the distant alone. It warns a driver that the signal is closed."),
    indicator="distant-lever",
    positions={
        "normal": Position(term("back"), "open-distant"),
        "reversed": Position(term("pulled"), "close-distant", True),
    },
    shape=art.lever,
    ink="yellow",
)
POINTS = Knob(
    "p",
    term("Points"),
    term("Sets the points for the siding or the main line."),
    indicator="points",
    positions={
        "main": Position(term("main"), "siding"),
        "siding": Position(term("siding"), "main", True),
    },
)
DISPATCH = Knob("k", term("Call out"), term("Calls a train out of the siding."), "dispatch")
SERVICE = Knob(
    "o",
    term("Post"),
    term("Switches the post out of the block, or in again."),
    indicator="service",
    positions={
        "in": Position(term("in"), "switch-out"),
        "out": Position(term("OUT"), "switch-in", True),
    },
)
HUSH = Knob("h", term("Hush"), term("Silences the bell."), "hush")
ANNOUNCED = Window(
    "announced",
    term("Announced"),
    {
        "striped": Look(term("no train"), art.stripes, "white"),
        "blue": Look(term("a train"), art.marked("● ● ●"), "blue", term("A train is announced")),
    },
    term("Blue when the post behind has announced a train; striped at rest."),
)
SECTION = Window(
    "section",
    term("Ahead"),
    {
        "white": Look(term("clear"), art.solid, "white", term("The section ahead is released")),
        "red": Look(term("occupied"), art.marked("━━━━━━"), "red"),
    },
    term("Red from your announcement until the post ahead releases the section."),
)
ANNOUNCE = Knob(
    "a",
    term("Announce"),
    term("Tells the post ahead of a train, once the lever is back."),
    "announce",
    shape=art.button,
)
RELEASE = Knob(
    "l",
    term("Release"),
    term("Frees the section behind, once the train has left it."),
    "release",
    shape=art.button,
)
_GARAGE = Knob(
    "g",
    term("Garage"),
    term("Releases behind a train that is in the siding. It is counted."),
    "garage",
)
_SEALED_GARAGE = (
    Knob(
        "g",
        term("Garage"),
        term("Releases behind a train that is in the siding, once unsealed."),
        "garage",
    ),
    Knob(
        "u",
        "",
        term("Breaks the garage switch's seal, which goes in the register, or replaces it."),
        indicator="seals",
        positions={
            "intact": Position(term("sealed"), "unseal"),
            "broken": Position(term("BROKEN"), "reseal", True),
        },
        tally=False,
    ),
)


def garage(spec: Spec) -> tuple[Knob, ...]:
    return _SEALED_GARAGE if spec.option("garage") == "sealed" else (_GARAGE,)
