"""A stop signal in a few cells: its distant, its name, its mast and its lights."""

from collections.abc import Mapping

from post.station.masts import Mast
from post.station.names import named
from post.station.plan import RIGHT
from post.station.routes import Route
from tui.canvas import clipped, width_of
from tui.names import shortened

Piece = tuple[str, str]
"""A text and its ink."""

LONGEST_NAME = 6
_LIGHTS = {
    "red": ("●", "red"),
    "yellow": ("◆", "yellow"),
    "yellow-green": ("◈", "lime"),
    "green": ("○", "green"),
}
_DISTANTS = _LIGHTS | {"green": ("◇", "green")}
_MASTS = {"plain": "┌┘", "bracket": "╓╜", "number": "┎┚", "bracket with numbers": "╔╝"}
_NUMBER = 3


def _ways(mast: Mast) -> list[str]:
    """Where it leads, from the top of the drawing down."""
    return list(dict.fromkeys(r.to for r in sorted(mast.routes, key=lambda route: route.end.y)))


def reach(mast: Mast, side: int, arms: bool) -> int:
    """The most cells that it takes on one side of its mast."""
    if side != mast.way:
        return min(LONGEST_NAME, width_of(mast.name)) + 2 * bool(mast.distant)
    if "number" in mast.form:
        return 1 + max(min(_NUMBER, width_of(route.track.name)) for route in mast.routes)
    return len(_ways(mast)) if arms else 1


def given(mast: Mast, shown: Mapping[str, str]) -> Route | None:
    """The route whose lever is reversed."""
    return next((r for r in mast.routes if shown.get(named("lever", r.name)) == "reversed"), None)


def pieces(
    mast: Mast, shown: Mapping[str, str], arms: bool, ink: str
) -> tuple[list[Piece], Piece, list[Piece]]:
    """What stands left of its mast, the mast, and what stands right of it. `ink` is its name's."""
    aspect = shown.get(named("aspect", mast.name), "red")
    route = given(mast, shown) if aspect != "red" else None
    ahead = [_LIGHTS[aspect]]
    if "number" in mast.form:
        number = clipped(route.track.name, _NUMBER) if route else ""
        ahead.append((number, "white reverse bold") if number else ("▫", "dim"))
    elif arms and (route or aspect == "red"):
        lit = route.to if route else ""
        ahead = [_LIGHTS[aspect if way == lit else "red"] for way in _ways(mast)]
    names = (each.name for each in mast.station.signals)
    behind = [(shortened(mast.name, LONGEST_NAME, names), ink)]
    if mast.distant:
        behind += [(" ", "dim"), _DISTANTS[shown.get(named("aspect", mast.distant), "yellow")]]
    post = _MASTS[mast.form][mast.way != RIGHT], "dim"
    return (behind[::-1], post, ahead) if mast.way == RIGHT else (ahead[::-1], post, behind)
