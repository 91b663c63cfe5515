"""A Mors relay box on its column: windows on the relays, a push-button, and the winding crank."""

from post.phrases import Phrase, both, phrase, term
from post.spec import Spec
from post.views import PostView
from tui.faces import art, parts
from tui.faces.face import Face, Knob, Look, Position, Window

_WINDOWS = (
    Window(
        "battery",
        term("Battery"),
        {
            "on": Look(term("drawn on"), art.chalked("─┤├─"), "yellow"),
            "off": Look(term("resting"), art.chalked("╱ ┤├"), "dim"),
            "flat": Look(term("FLAT"), art.marked("┤├"), "red"),
        },
        term("The track battery of the section behind, and whether it is connected to the rails."),
    ),
    Window(
        "window",
        term("Relay S"),
        {
            "white": Look(term("attracted"), art.porthole(barred=False), "white"),
            "red": Look(term("fallen"), art.porthole(barred=True), "red"),
        },
        term("The semaphore's relay: white while it holds the signal open."),
    ),
    Window(
        "occupancy",
        term("Relay U"),
        {
            "white": Look(term("no train"), art.porthole(barred=False), "white"),
            "red": Look(term("a train"), art.porthole(barred=True), "red"),
        },
        term("Red from a train's entry until it leaves the section ahead."),
    ),
    Window(
        "lock",
        term("Points"),
        {
            "free": Look(term("free"), art.chalked("○─╖"), "green"),
            "locked": Look(term("locked"), art.marked("●─╖"), "red"),
        },
        term("A train in the section behind locks the station's points."),
    ),
    Window(
        "weight",
        term("Weight"),
        {
            "high": Look(term("left"), art.hanging(0), "white"),
            "low": Look(term("left"), art.hanging(0.5), "yellow"),
            "down": Look(term("left"), art.hanging(1), "red"),
        },
        term("How many more times the lowest weight can open its signal."),
    ),
)
_KNOBS = (
    Knob(
        "a",
        term("Push"),
        term("The emergency button asks for track current. It opens only a section that is clear."),
        "push",
        shape=art.button,
        ink="red",
    ),
    Knob(
        "l",
        term("Wind"),
        term("Winds up the weights that open the signals."),
        "wind",
        shape=art.crank,
    ),
    Knob(
        "d",
        term("Disc"),
        term("Off, it holds the station's disc closed. The bell rings while a disc is closed."),
        indicator="disc-switch",
        positions={
            "on": Position(term("on"), "close-disc"),
            "off": Position(term("OFF"), "open-disc", True),
        },
        shape=art.lever,
        ink="red",
    ),
    parts.POINTS,
    Knob("y", term("Key"), term("The emergency key unlocks the points for ten seconds."), "unlock"),
    parts.DISPATCH,
)


def _standing(view: PostView, side: int) -> Phrase:
    ahead, behind = (
        f"{name}.{d}" in view.up for name, d in (("Voie", side), ("Voie.Am", 3 - side))
    )
    live = [str(d) for d, flows in sorted(((side, ahead), (3 - side, behind))) if flows]
    return (
        phrase("track current: {tracks}", tracks=both(live)) if live else phrase("no track current")
    )


def face(spec: Spec) -> Face:
    return Face(_WINDOWS, _KNOBS, standing=_standing)
