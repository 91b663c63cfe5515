"""A signal in a few cells: its distant, its name, its mast and its lights."""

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
_GERMAN = _LIGHTS | {"double-green": ("○○", "green"), "triple-green": ("○○○", "green")}
_SMALL_ARMS = {"violet": ("▬", "violet"), "yellow": ("◢", "yellow"), "green": ("▮", "green")}
"""Level, inclined and upright, as the arm stands."""
_FLAGS = {"red": ("⚑", "red bold"), "yellow": ("⚐", "yellow bold"), "green": _LIGHTS["green"]}
_MASTS = {
    "plain": "┌┘",
    "bracket": "╓╜",
    "number": "┎┚",
    "bracket with numbers": "╔╝",
    "german": "╒╛",
    "ground disc": "╷╵",
    "hand signal": "╷╵",
}
_NUMBER = 3


def _ways(mast: Mast) -> list[str]:
    """Where it leads, from the top of the drawing down."""
    return list(dict.fromkeys(r.to for r in sorted(mast.main, key=lambda route: route.end.y)))


def reach(mast: Mast, side: int, arms: bool) -> int:
    """The most cells that it takes on one side of its mast."""
    if side != mast.way:
        return min(LONGEST_NAME, width_of(mast.name)) + 2 * bool(mast.distant)
    if mast.is_disc or mast.is_flag:
        return 1
    if "number" in mast.form:
        large = 1 + max(min(_NUMBER, width_of(route.track.name)) for route in mast.routes)
    elif mast.form == "german":
        large = 1 + min(2, len(mast.branches))
    else:
        large = max(1, len(_ways(mast)) * arms)
    return large + bool(mast.small_arm)


def given(mast: Mast, shown: Mapping[str, str]) -> Route | None:
    """The route whose lever is reversed."""
    return next((r for r in mast.routes if shown.get(named("lever", r.name)) == "reversed"), None)


def pieces(
    mast: Mast, shown: Mapping[str, str], flags: Mapping[str, str], arms: bool, ink: str
) -> tuple[list[Piece], Piece, list[Piece]]:
    """What stands left of its mast, the mast, and what stands right of it. `ink` is its name's."""
    ahead = [_FLAGS[flags[mast.name]]] if mast.name in flags else _large_arms(mast, shown, arms)
    if mast.small_arm:
        ahead.append(_SMALL_ARMS[shown.get(named("aspect", mast.small_arm), "violet")])
    names = (each.name for each in mast.station.signals)
    behind = [(shortened(mast.name, LONGEST_NAME, names), ink)]
    if mast.distant:
        light = _DISTANTS[shown.get(named("aspect", mast.distant), "yellow")]
        behind += [(" ", "dim"), _FLAGS.get(flags.get(mast.distant, ""), light)]
    post = _MASTS[mast.form][mast.way != RIGHT], "dim"
    return (behind[::-1], post, ahead) if mast.way == RIGHT else (ahead[::-1], post, behind)


def _large_arms(mast: Mast, shown: Mapping[str, str], arms: bool) -> list[Piece]:
    if mast.is_disc:
        return []
    aspect = shown.get(named("aspect", mast.name), "red")
    if mast.is_flag or mast.form == "german":
        return [(_FLAGS if mast.is_flag else _GERMAN)[aspect]]
    route = given(mast, shown) if aspect != "red" else None
    if "number" in mast.form:
        number = clipped(route.track.name, _NUMBER) if route else ""
        return [_LIGHTS[aspect], (number, "white reverse bold") if number else ("▫", "dim")]
    if arms and mast.main and (route or aspect == "red"):
        lit = route.to if route else ""
        return [_LIGHTS[aspect if way == lit else "red"] for way in _ways(mast)]
    return [_LIGHTS[aspect]]
