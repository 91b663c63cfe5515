"""What whoever works the post must remember, so that a person and a robot can change places."""

from msgspec import Struct
from msgspec.structs import replace

from post.views import Order, Passage, Sighting


class Notebook(Struct):
    seen: int = 0
    """The serial of the last passage noted."""
    to_announce: list[Passage] = []
    to_release: list[Passage] = []
    aside: dict[str, tuple[float, bool]] = {}
    """For each train in a siding: since when, and whether another has overtaken it."""
    orders: list[Order] = []
    sighted: dict[str, float] = {}
    stopped: dict[str, float] = {}
    """When each train in view came into it, and when it came to a stand."""
    pulled: dict[int, float] = {}
    """By direction: when the signal lever was last pulled."""
    left: dict[int, float] = {}
    """By direction: when the last train entered the section ahead."""

    def note(self, passage: Passage, in_siding: list[str]) -> None:
        d, time = passage.direction, passage.time
        if passage.what == "mended":
            self.to_release = [
                replace(p, complete=True) if p.train == passage.train else p
                for p in self.to_release
            ]
        elif passage.what == "gone":
            self.aside.pop(passage.train, None)
            for train in in_siding:
                self.aside[train] = (self.aside.get(train, (time, False))[0], True)
        elif passage.wrong_line:
            return
        elif passage.what == "entered":
            self.left[d] = time
            self.announced(d)
            self.to_announce.append(passage)
        else:
            self.to_release = [p for p in self.to_release if p.direction != d or not p.complete]
            self.to_release.append(passage)
            if passage.aside:
                self.aside[passage.train] = (time, False)

    def watch(self, sightings: tuple[Sighting, ...], time: float) -> None:
        self.sighted = {each.train: self.sighted.get(each.train, time) for each in sightings}
        still = (each.train for each in sightings if each.place in ("standing", "waiting"))
        self.stopped = {train: self.stopped.get(train, time) for train in still}
        if self.orders:
            shunting = {each.train for each in sightings if each.shunt in ("wanted", "out")}
            self.orders = [
                order
                for order in self.orders
                if order.train in (shunting if order.kind == "shunt" else self.sighted)
            ]

    def sighted_at(self, train: Sighting) -> float:
        return self.sighted.get(train.train, 0.0)

    def announced(self, direction: int) -> None:
        self.to_announce = [p for p in self.to_announce if p.direction != direction]

    def released(self, direction: int) -> None:
        self.to_release = [p for p in self.to_release if p.direction != direction]
