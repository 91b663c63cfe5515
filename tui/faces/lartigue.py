"""A Lartigue mast: cranks on their boxes, the auxiliary lever, and the key between the levers."""

from dataclasses import replace

from post.spec import Spec
from tui.faces import art, parts
from tui.faces.face import Face, Knob, Look, Position, Window

_SMALL_ARM = Window(
    "announced",
    "Small arm",
    {
        "striped": Look("hidden", art.mast(out=False), "dim"),
        "blue": Look("a train", art.mast(out=True), "yellow", "A train is announced"),
    },
    "It stands out from the mast when the post behind has announced a train.",
)
_MAGNET = Window(
    "section",
    "Hughes",
    {
        "white": Look(
            "line clear", art.chalked("⊂⊃   ┃"), "white", "The section ahead is released"
        ),
        "red": Look("blocked", art.marked("⊂⊃┃"), "red"),
    },
    "The magnet that holds the blocking crank over, until the post ahead releases the section.",
)
_LEVER = replace(
    parts.SIGNAL,
    help="Opens or closes the signal alone.",
    positions={
        "normal": Position("back", "open-signal"),
        "reversed": Position("pulled", "close-signal", True),
    },
)
_AUXILIARY = replace(
    _LEVER,
    label="Aux.",
    help="The auxiliary lever opens the semaphore, once the crank has come back.",
    positions={
        "normal": Position("down", "open-signal"),
        "reversed": Position("up", "close-signal", True),
    },
    shape=art.rod,
)
_KEY = Knob(
    "y",
    "Key",
    "Out of its lock, it holds the crank still and frees the next lever.",
    indicator="key",
    positions={"in": Position("in", "take-key"), "out": Position("out", "return-key", True)},
    shape=art.lock,
    ink="white",
)
_BLOCKING_CRANK = Knob(
    "a",
    "Block",
    "The blocking crank closes the semaphore and announces the train, in one turn.",
    indicator="section",
    positions={"white": Position("0°", "announce"), "red": Position("210°", "announce", True)},
    shape=art.crank,
)
_RELEASE_CRANK = Knob(
    "l",
    "Release",
    "The release crank frees the section behind, and hides the small arm.",
    indicator="release-crank",
    positions={
        "rest": Position("0°", "release"),
        "held": Position("held", "release", True),
        "free": Position("free", "release", True),
    },
    shape=art.crank,
)
_REPEAT = Knob("e", "Repeat", "Announces again while the crank is over. It is counted.", "repeat")
_CANCELLER = Knob(
    "g", "Canceller", "Sealed. It frees the release crank with no turn of the other.", "cancel"
)
_PEG = Knob(
    "m",
    "Peg",
    "A reminder that the section is blocked. While it is in, the auxiliary lever stays down.",
    indicator="peg",
    positions={"out": Position("out", "insert-peg"), "in": Position("in", "remove-peg", True)},
)

_MEANINGS = {"+": "announcement", "-": "release"}


def _meaning(code: str, towards: int) -> str:
    """Both at once are on the lines of different tracks."""
    known = set(code) <= set(_MEANINGS)
    return ", ".join(_MEANINGS[sign] for sign in dict.fromkeys(code)) if known else ""


def face(spec: Spec) -> Face:
    simplified = spec.system == "blus"
    cranked = simplified or spec.rests_open
    levers = (_AUXILIARY, _KEY) if spec.rests_open else (_KEY, _LEVER)
    return Face(
        (_SMALL_ARM if simplified else parts.ANNOUNCED, _MAGNET if cranked else parts.SECTION),
        (
            *levers,
            parts.DISTANT,
            _BLOCKING_CRANK if cranked else parts.ANNOUNCE,
            _RELEASE_CRANK if simplified else parts.RELEASE,
            *(*parts.garage(spec), _CANCELLER, _REPEAT, _PEG),
            *(parts.POINTS, parts.DISPATCH, parts.SERVICE, parts.HUSH),
        ),
        _meaning,
    )
