"""The recording format: a header and then frames, each one line of JSON."""

from typing import Any

from msgspec import Struct

from line.record.booked import BookedRun
from post.views import Event

KIND = "blocktel recording"
FORMAT = 1


class Label(Struct):
    """What the header of every format has."""

    kind: str
    format: float


class Header(Struct):
    kind: str
    format: int
    line: str = ""
    """The line file or network file, without its timetable."""
    timetable: tuple[BookedRun, ...] = ()


class Frame(Struct, omit_defaults=True):
    """An event, or the fields of one view that have changed."""

    at: int
    """Milliseconds of the apparatus's time since the recording began."""
    event: Event | None = None
    post: str = ""
    """Whose view it is; empty for the line's."""
    changed: dict[str, Any] = {}
    """A cabin's `lines` has, for each instrument in turn, the fields that have changed in it."""
    trouble: str | None = None
