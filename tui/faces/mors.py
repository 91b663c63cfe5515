"""A Mors relay box on its column: windows on the relays, a push-button, and the winding crank."""

from post.spec import Spec
from post.views import PostView
from tui.faces import art, parts
from tui.faces.face import Face, Knob, Look, Position, Window

_WINDOWS = (
    Window(
        "battery",
        "Battery",
        {
            "on": Look("drawn on", art.chalked("─┤├─"), "yellow"),
            "off": Look("resting", art.chalked("╱ ┤├"), "dim"),
            "flat": Look("FLAT", art.marked("┤├"), "red"),
        },
        "The track battery of the section behind, and whether it is connected to the rails.",
    ),
    Window(
        "window",
        "Relay S",
        {
            "white": Look("attracted", art.porthole(barred=False), "white"),
            "red": Look("fallen", art.porthole(barred=True), "red"),
        },
        "The semaphore's relay: white while it holds the signal open.",
    ),
    Window(
        "occupancy",
        "Relay U",
        {
            "white": Look("no train", art.porthole(barred=False), "white"),
            "red": Look("a train", art.porthole(barred=True), "red"),
        },
        "Red from a train's entry until it leaves the section ahead.",
    ),
    Window(
        "lock",
        "Points",
        {
            "free": Look("free", art.chalked("○─╖"), "green"),
            "locked": Look("locked", art.marked("●─╖"), "red"),
        },
        "A train in the section behind locks the station's points.",
    ),
    Window(
        "weight",
        "Weight",
        {
            "high": Look("left", art.hanging(0), "white"),
            "low": Look("left", art.hanging(0.5), "yellow"),
            "down": Look("left", art.hanging(1), "red"),
        },
        "How many more times the lowest weight can open its signal.",
    ),
)
_KNOBS = (
    Knob(
        "a",
        "Push",
        "The emergency button asks for track current. It opens only a section that is clear.",
        "push",
        shape=art.button,
        ink="red",
    ),
    Knob("l", "Wind", "Winds up the weights that open the signals.", "wind", shape=art.crank),
    Knob(
        "d",
        "Disc",
        "Off, it holds the station's disc closed. The bell rings while a disc is closed.",
        indicator="disc-switch",
        positions={"on": Position("on", "close-disc"), "off": Position("OFF", "open-disc", True)},
        shape=art.lever,
        ink="red",
    ),
    parts.POINTS,
    Knob("y", "Key", "The emergency key unlocks the points for ten seconds.", "unlock"),
    parts.DISPATCH,
)


def _standing(view: PostView, side: int) -> str:
    ahead, behind = (
        f"{name}.{d}" in view.up for name, d in (("Voie", side), ("Voie.Am", 3 - side))
    )
    live = [str(d) for d, flows in sorted(((side, ahead), (3 - side, behind))) if flows]
    return f"track current: {' and '.join(live)}" if live else "no track current"


def face(spec: Spec) -> Face:
    return Face(_WINDOWS, _KNOBS, standing=_standing)
