"""What a crocodile is charged with (Répétition des signaux sur les machines, sheets 317 340)."""

from collections.abc import Iterable

PLUS, MINUS, NONE = "+", "-", ""

_ROWS = (("C", "Cv", "S", "M"), ("A", "RR+A", "R", "P"), ("RR", "VL"))
_BOARDS = ("", "open", "closed")
_PANELS = {
    # By row, then by the diamond speed board grouped with the panel: none, open, closed.
    "panel": ((NONE, NONE, PLUS), (PLUS, PLUS, PLUS), (MINUS, MINUS, PLUS)),  # sheet 4
    # Sheet 6. Its middle row cannot be read; ours is that of sheet 4, since these are warnings.
    "panel-bal": ((PLUS, PLUS, PLUS), (PLUS, PLUS, PLUS), (MINUS, MINUS, PLUS)),
}


def of_mechanical(closed: Iterable[bool]) -> str:
    """For each of the signals that it repeats, whether that is closed (sheet 2)."""
    return PLUS if any(closed) else MINUS


def of_panel(kind: str, aspect: str, board: str = "") -> str:
    row = next(place for place, aspects in enumerate(_ROWS) if aspect in aspects)
    return _PANELS[kind][row][_BOARDS.index(board)]
