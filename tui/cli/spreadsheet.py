"""CSV on standard output."""

import csv
from collections.abc import Iterable
from io import StringIO

from tui.cli.terminal import printable, say

_FORMULA = ("=", "+", "-", "@")


def print_csv(rows: Iterable[Iterable[object]]) -> None:
    """A cell that a spreadsheet would run as a formula gets an apostrophe in front."""
    cells = ([printable(str(cell)) for cell in row] for row in rows)
    csv.writer(text := StringIO(), lineterminator="\n").writerows(
        ["'" + cell if cell.lstrip().startswith(_FORMULA) else cell for cell in row]
        for row in cells
    )
    say(text.getvalue().removesuffix("\n"))
