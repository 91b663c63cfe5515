"""A Lartigue mast: cranks on their boxes, the auxiliary lever, and the key between the levers."""

from dataclasses import replace

from post.phrases import NOTHING, Phrase, phrase, term
from post.spec import Spec
from tui.faces import art, parts
from tui.faces.face import Face, Knob, Look, Position, Window

_SMALL_ARM = Window(
    "announced",
    term("Small arm"),
    {
        "striped": Look(term("hidden"), art.mast(out=False), "dim"),
        "blue": Look(term("a train"), art.mast(out=True), "yellow", term("A train is announced")),
    },
    term("It stands out from the mast when the post behind has announced a train."),
)
_MAGNET = Window(
    "section",
    term("Hughes"),
    {
        "white": Look(
            term("line clear"),
            art.chalked("⊂⊃   ┃"),
            "white",
            term("The section ahead is released"),
        ),
        "red": Look(term("blocked"), art.marked("⊂⊃┃"), "red"),
    },
    term(
        "The magnet that holds the blocking crank over, until the post ahead releases the section."
    ),
)
_LEVER = replace(
    parts.SIGNAL,
    help=term("Opens or closes the signal alone."),
    positions={
        "normal": Position(term("back"), "open-signal"),
        "reversed": Position(term("pulled"), "close-signal", True),
    },
)
_AUXILIARY = replace(
    _LEVER,
    label=term("Aux."),
    help=term("The auxiliary lever opens the semaphore, once the crank has come back."),
    positions={
        "normal": Position(term("down"), "open-signal"),
        "reversed": Position(term("up"), "close-signal", True),
    },
    shape=art.rod,
)
_KEY = Knob(
    "y",
    term("Key"),
    term("Out of its lock, it holds the crank still and frees the next lever."),
    indicator="key",
    positions={
        "in": Position(term("in"), "take-key"),
        "out": Position(term("out"), "return-key", True),
    },
    shape=art.lock,
    ink="white",
)
_BLOCKING_CRANK = Knob(
    "a",
    term("Block"),
    term("The blocking crank closes the semaphore and announces the train, in one turn."),
    indicator="section",
    positions={"white": Position("0°", "announce"), "red": Position("210°", "announce", True)},
    shape=art.crank,
)
_RELEASE_CRANK = Knob(
    "l",
    term("Release"),
    term("The release crank frees the section behind, and hides the small arm."),
    indicator="release-crank",
    positions={
        "rest": Position("0°", "release"),
        "held": Position(term("held"), "release", True),
        "free": Position(term("free"), "release", True),
    },
    shape=art.crank,
)
_REPEAT = Knob(
    "e", term("Repeat"), term("Announces again while the crank is over. It is counted."), "repeat"
)
_CANCELLER = Knob(
    "g",
    term("Canceller"),
    term("Sealed. It frees the release crank with no turn of the other."),
    "cancel",
)
_PEG = Knob(
    "m",
    term("Peg"),
    term("A reminder that the section is blocked. While it is in, the auxiliary lever stays down."),
    indicator="peg",
    positions={
        "out": Position(term("out"), "insert-peg"),
        "in": Position(term("in"), "remove-peg", True),
    },
)

_MEANINGS = {"+": phrase("announcement"), "-": phrase("release")}


def _meaning(code: str, towards: int) -> Phrase:
    """Both at once are on the lines of different tracks."""
    if not code or not set(code) <= set(_MEANINGS):
        return NOTHING
    first, *other = (_MEANINGS[sign] for sign in dict.fromkeys(code))
    return phrase("{one}, {other}", one=first, other=other[0]) if other else first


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
