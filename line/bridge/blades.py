"""How points really lie, by their contacts or else by what their turnout says."""

from collections.abc import Iterable

from line.bridge.entries import Feedback, Points
from line.driver import LINE, Request

_WORDS = {True: "reversed", False: "normal", None: "unknown"}


class Blades:
    def __init__(self, contacts: Iterable[Feedback]) -> None:
        self._fitted = set(contacts)
        self._made: dict[Feedback, bool | None] = {}

    def by_contact(self, contact: Feedback, active: bool | None) -> Request:
        """A lone contact tells both positions. Of a pair, one must be made and the other not."""
        self._made[contact] = active
        points = contact.points
        if Feedback(points, not contact.reversed) not in self._fitted:
            return _told(points, None if active is None else active == contact.reversed)
        over, back = (self._made.get(Feedback(points, way), False) for way in (True, False))
        return _told(points, None if over == back or None in (over, back) else over)

    def by_turnout(self, points: Points, thrown: bool | None) -> Request | None:
        """Contacts feel the blades themselves, so where there are any they alone are believed."""
        if any(contact.points == points for contact in self._fitted):
            return None
        return _told(points, thrown)


def _told(points: Points, over: bool | None) -> Request:
    return Request(LINE, ("blades", points.cabin, points.link, _WORDS[over]))
