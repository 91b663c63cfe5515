"""The hazard watch. It judges from where the trains are, never from the relays."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator

from line.plan.model import Plan
from line.plan.track import length_of
from line.world.lineside import Lineside
from line.world.train import Train


class Watch:
    """A *gap* lies between two neighbouring posts; a section spans any that are switched out."""

    def __init__(
        self, plan: Plan, lineside: Lineside, alarm: Callable[[str, list[Train], str], None]
    ) -> None:
        self._plan, self._lineside, self._alarm = plan, lineside, alarm
        self._length = length_of(plan)
        self._trains: defaultdict[tuple[int, int], list[Train]] = defaultdict(list)

    def trains_in(self, gap: int, direction: int) -> list[Train]:
        """On the track that this direction uses, whichever way they face."""
        return self._trains[0 if self._plan.single else direction, gap]

    def place(self, train: Train, gap: int) -> None:
        self.trains_in(gap, train.track(gap)).append(train)

    def enter(self, train: Train, gap: int) -> None:
        d = train.direction
        if train.wrong_line:
            train.wrong_gaps.append(gap)
        track = train.track(gap)
        section, stretch = self.section(gap, track), self.span(gap, self.is_crossing_place)
        for other, where in self._others(train, stretch, track):
            # A works train keeps to one section, so what is beyond it is not in its way.
            if (other.plan.works or train.plan.works) and where not in section:
                continue
            behind = where != gap and (where < gap) == (d == 1)
            if other.direction != d and other.stage != "wagons":
                if behind:
                    continue  # They are back to back.
                text = f"trains {other.number} and {train.number} are running towards each other"
                self._alarm("head-on", [other, train], f"{text} {self._between(stretch)}")
            # Through a post that is switched out, the train that follows may be the other one.
            elif where in section and _runs_blind(other if behind else train):
                text = f"trains {other.number} and {train.number} are both in the section"
                self._alarm("following", [other, train], f"{text} {self._between(section)}")
        train.gaps.append(gap)
        self.place(train, gap)

    def leave(self, train: Train, gap: int) -> None:
        train.gaps.remove(gap)
        trains = self.trains_in(gap, train.track(gap))
        if gap in train.wrong_gaps:
            train.wrong_gaps.remove(gap)
        trains[:] = [other for other in trains if other is not train]

    def is_crossing_place(self, post: int) -> bool:
        return self._plan.specs[post].kind != "plain" and self._lineside.in_service(post, 1)

    def section(self, gap: int, direction: int) -> range:
        return self.span(gap, lambda post: self._lineside.in_service(post, direction))

    def span(self, gap: int, bounds: Callable[[int], bool]) -> range:
        """The gaps around this one, as far as a post for which `bounds` holds on each side."""
        first, last = gap, gap + 1
        while first > 0 and not bounds(first):
            first -= 1
        while last < len(self._plan.posts) - 1 and not bounds(last):
            last += 1
        return range(first, last)

    def company(self, train: Train) -> list[Train]:
        return [other for other, _ in self._others(train, train.gaps)]

    def obstacle(self, train: Train, time: float) -> float:
        """Where the nearest train ahead begins, as far as the next gap."""
        if not train.gaps:
            return math.inf
        d, gap = train.direction, train.gaps[-1]
        near = self._others(train, [gap, gap + (1 if d == 1 else -1)], train.track(gap))
        # At a loop, one that comes the other way takes a road of its own.
        post = gap + (d == 1)
        loop = self._plan.specs[post].has_loop and self.is_crossing_place(post)
        ahead = (o for o, at in near if not (loop and at != gap and o.direction != d))
        extents = (self.extent(other, d, time) for other in ahead)
        return min((start for start, end in extents if end > train.s), default=math.inf)

    def extent(self, train: Train, direction: int, time: float) -> tuple[float, float]:
        """The metres that a train covers, measured along `direction`."""
        head = train.at(time)[0]
        if train.direction == direction:
            return head - train.length, head
        return self._length - head, self._length - head + train.length

    def struck(self, train: Train, time: float) -> Train | None:
        rear, front = self.extent(train, train.direction, time)
        for other in self.company(train):
            start, end = self.extent(other, train.direction, time)
            if start < front and rear < end:
                return other
        return None

    def _others(
        self, train: Train, gaps: range | list[int], track: int = 0
    ) -> Iterator[tuple[Train, int]]:
        met = {id(train)}
        for gap in gaps:
            for other in self.trains_in(gap, track or train.track(gap)):
                own = not train.complete and other.number == f"{train.number}-wagons"
                if id(other) not in met and not own:
                    met.add(id(other))
                    yield other, gap

    def _between(self, gaps: range) -> str:
        return f"between {self._plan.names[gaps.start]} and {self._plan.names[gaps.stop]}"


def _runs_blind(train: Train) -> bool:
    return not train.at_sight and train.stage != "wagons"
