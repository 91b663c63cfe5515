"""The hazard watch. It judges from where the trains are, never from the relays."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator

from line.plan.model import Plan
from line.plan.track import length_of
from line.world import events
from line.world.journal import Journal
from line.world.lineside import Lineside
from line.world.trains.roads import Roads
from line.world.trains.train import Train


class Watch:
    """Knows which trains are in each gap. A block section spans any posts that are switched out."""

    def __init__(self, plan: Plan, lineside: Lineside, roads: Roads, journal: Journal) -> None:
        self._plan, self._lineside, self._roads, self._journal = plan, lineside, roads, journal
        self._length, self._topology, self._single = length_of(plan), plan.topology, plan.single
        self._trains: defaultdict[tuple[int, int], list[Train]] = defaultdict(list)

    def trains_in(self, gap: int, track: int) -> list[Train]:
        """On the track that this direction uses, whichever way they face."""
        return self._trains[0 if self._single else track, gap]

    def place(self, train: Train) -> None:
        for gap, track in train.sections.items():
            self.trains_in(gap, track).append(train)

    def enter(self, train: Train, gap: int, time: float) -> None:
        d, track = train.direction, train.rails
        stretch = self._lineside.stretch(gap)
        for other, where in self._others(train, ((each, track) for each in stretch)):
            section = self._lineside.section(gap, track)
            # A works train or a shunt keeps to one section, so what is beyond it is not in its way.
            if (other.comes_back or train.comes_back) and where not in section:
                continue
            behind = where != gap and (stretch.index(where) < stretch.index(gap)) == (d == 1)
            numbers = (other.number, train.number)
            if other.direction != d and other.stage != "wagons":
                if not behind:  # or else they are back to back
                    self._journal.alarm(time, events.HEAD_ON, *numbers, **self._ends(stretch))
            # Through a post that is switched out, the train that follows may be the other one.
            elif where in section and _runs_blind(other if behind else train):
                self._journal.alarm(time, events.FOLLOWING, *numbers, **self._ends(section))
        train.sections[gap] = track
        self.trains_in(gap, track).append(train)

    def leave(self, train: Train, gap: int) -> None:
        self.trains_in(gap, train.sections.pop(gap)).remove(train)

    def company(self, train: Train) -> list[Train]:
        """Those that it could strike: in a gap with it, or on its road of a loop or siding."""
        trains, single = self._trains, self._single
        for gap, track in train.sections.items():
            if len(trains[0 if single else track, gap]) > 1:
                break
        else:
            return self._roads.with_it(train)
        found = [other for other, _ in self._others(train, train.sections.items())]
        return found + [other for other in self._roads.with_it(train) if other not in found]

    def obstacle(self, train: Train, time: float) -> float:
        """Where the nearest train ahead begins, as far as the next gap."""
        d, ahead = train.direction, self._roads.with_it(train)
        for gap, track in list(train.sections.items())[-1:]:
            post = self._topology.end(gap, d).post
            gaps = (each for each in (gap, self._topology.gap(post, d)) if each is not None)
            # At a loop, one that comes the other way takes a road of its own.
            loop = self._plan.specs[post].has_loop and self._lineside.is_crossing_place(post)
            near = self._others(train, ((each, track) for each in gaps))
            ahead += (o for o, at in near if not (loop and at != gap and o.direction != d))
        extents = (self._extent(other, d, time) for other in ahead)
        return min((start for start, end in extents if end > train.s), default=math.inf)

    def struck(self, train: Train, time: float) -> Train | None:
        for other in self.company(train):
            starts, ends = zip(
                self._extent(train, 1, time), self._extent(other, 1, time), strict=True
            )
            if max(starts) < min(ends) and train.path.shares(other.path, max(starts), min(ends)):
                return other
        return None

    def _extent(self, train: Train, way: int, time: float) -> tuple[float, float]:
        """The metres that a train covers, measured along this way."""
        head = train.at(time)[0]
        if train.direction == way:
            return head - train.length, head
        return self._length - head, self._length - head + train.length

    def _others(self, train: Train, gaps: Iterable[tuple[int, int]]) -> Iterator[tuple[Train, int]]:
        met = [train]
        for gap, track in gaps:
            for other in self.trains_in(gap, track):
                if other not in met and (train.complete or other.number != wagons_of(train.number)):
                    met.append(other)
                    yield other, gap

    def _ends(self, gaps: list[int]) -> dict[str, str]:
        first, last = self._topology.end(gaps[0], 2), self._topology.end(gaps[-1], 1)
        return {"first": self._plan.names[first.post], "last": self._plan.names[last.post]}


def wagons_of(number: str) -> str:
    return f"{number}-wagons"


def _runs_blind(train: Train) -> bool:
    return not train.at_sight and train.stage != "wagons"
