"""What a driver is told in the cab, and how much can be seen from it."""

from line.plan.model import Plan
from line.world import events
from line.world.kept import Conditions
from line.world.lineside import Lineside
from line.world.trains import polarity
from line.world.trains.train import Train
from post.happenings import Happening
from post.phrases import Phrase, phrase

FOG_SIGHT_M = 50.0
_HEARD = {polarity.PLUS: "warning", polarity.MINUS: "clear", polarity.NONE: ""}


class Cab:
    def __init__(self, plan: Plan, lineside: Lineside, conditions: Conditions) -> None:
        self._plan, self._lineside, self.conditions = plan, lineside, conditions

    def charge(self, post: int, d: int, repeats: str) -> str:
        if (post, d) in self.conditions.dead:
            return polarity.NONE
        kind, is_open = self._plan.posts[post].crocodile, self._lineside.is_open(post, repeats, d)
        if kind == "mechanical":
            return polarity.of_mechanical([not is_open])
        stop = "S" if self._plan.specs[post].departs(d) else "C"
        return polarity.of_panel(kind, "VL" if is_open else "A" if repeats == "distant" else stop)

    def brush(
        self, train: Train, post: int, d: int, repeats: str
    ) -> tuple[Happening, Phrase] | None:
        """The train goes over a crocodile. Returns what is worth telling, and where."""
        own, name = d == train.direction, self._plan.names[post]
        if self._plan.posts[post].cancelling_treadle and not own:
            return None
        heard = _HEARD[self.charge(post, d, repeats)]
        if heard == "warning":
            train.cab, train.caution = heard, True
        elif own:
            train.cab = heard
        if not heard or not (own or heard == "warning"):
            return None
        where = phrase("the signal of {post}", post=name)
        if repeats == "distant":
            where = phrase("the distant of {post}", post=name)
        if not own:
            where = phrase("{signal}, which faces the other way", signal=where)
        return events.CAB_WARNING if heard == "warning" else events.CAB_CLEAR, where

    def is_warned(self, train: Train, post: int) -> bool:
        """At the distant. In fog it cannot be read: with no crocodile, one fears the worst."""
        if self.conditions.fog:
            return (
                train.cab == "warning" or train.wrong_line or not self._plan.posts[post].crocodile
            )
        return not self._lineside.is_open(post, "distant", train.direction)
