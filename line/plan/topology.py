"""Which post is at the far end of each wire. Nothing else reckons with a post's place in a list.

A *gap* lies between two neighbouring posts, and carries their wires and their section of track. A
post's *side* has the number of the direction in which trains leave by it. A cabin has one
for each of its lines, from 3 up, and no wire runs through it.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from post.spec import DIRECTIONS, opposite


class End(NamedTuple):
    post: int
    side: int


class Topology:
    def __init__(self, gaps: list[tuple[End, End]]) -> None:
        """Each gap is given as direction 1 meets its ends."""
        self._gaps = gaps
        self._from: dict[tuple[int, int], tuple[int, End]] = {
            near: (gap, far)
            for gap, ends in enumerate(gaps)
            for near, far in (ends, (ends[1], ends[0]))
        }

    @classmethod
    def chain(cls, posts: int) -> "Topology":
        return cls([(End(post, 1), End(post + 1, 2)) for post in range(posts - 1)])

    @property
    def gaps(self) -> range:
        return range(len(self._gaps))

    def far(self, post: int, side: int) -> tuple[int, End] | None:
        """The gap on that side, and its other end. None at the end of the line."""
        return self._from.get((post, side))

    def gap(self, post: int, side: int) -> int | None:
        """None at the end of the line."""
        found = self._from.get((post, side))
        return found[0] if found else None

    def gap_behind(self, post: int, direction: int) -> int | None:
        return self.gap(post, opposite(direction))

    def end(self, gap: int, heading: int) -> End:
        """Where something arrives that crosses the gap in this direction."""
        return self._gaps[gap][heading == 1]

    def neighbour(self, post: int, side: int) -> int | None:
        found = self._from.get((post, side))
        return found[1].post if found else None

    def neighbours(self, post: int) -> list[int]:
        return [each for side in DIRECTIONS if (each := self.neighbour(post, side)) is not None]

    def onward(self, post: int, side: int) -> Iterator[tuple[int, End]]:
        """Each gap from this side to the end of the line, with the end that it leads to."""
        while found := self._from.get((post, side)):
            yield found
            post, side = found[1].post, opposite(found[1].side)

    def span(self, gap: int, bounds: Callable[[int], bool]) -> list[int]:
        """The gaps around this one, in direction 1, as far as a post for which `bounds` holds."""
        ways = []
        for heading in DIRECTIONS:
            post, gaps = self.end(gap, heading).post, []
            for further, end in self.onward(post, heading):
                if bounds(post):
                    break
                gaps.append(further)
                post = end.post
            ways.append(gaps)
        return [*reversed(ways[1]), gap, *ways[0]]
