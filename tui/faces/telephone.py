"""A telephone-block post has levers and no instrument. Its slates show what the book says."""

from post.phrases import term
from post.spec import Spec
from tui.faces import art, parts
from tui.faces.face import Face, Look, Window


def _slate(indicator: str, title: str, granted: str, help: str) -> Window:
    looks = {
        "clear": Look(term("clear"), art.chalked("—"), "dim"),
        "granted": Look(granted, art.chalked("A · B"), "green"),
        "occupied": Look(term("occupied"), art.marked("TRAIN"), "red"),
    }
    return Window(indicator, title, looks, help)


_WINDOWS = (
    _slate(
        "behind", term("Behind"), term("B given"), term("What the book says of the section behind.")
    ),
    _slate(
        "ahead", term("Ahead"), term("B received"), term("What the book says of the section ahead.")
    ),
)
_KNOBS = (parts.SIGNAL, parts.DISTANT, parts.POINTS, parts.DISPATCH, parts.SERVICE)


def face(spec: Spec) -> Face:
    return Face(_WINDOWS, _KNOBS)
