"""Where a station's rails fall among character cells.

The drawing is a diagram, not a map. It keeps the order of things from left to right, gives each
link a true diagonal where it can, and shares out what room is left by the metres.
"""

import math
from bisect import bisect_right
from collections import defaultdict
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

from post.station.layout import Node, Rail
from post.station.plan import LEFT, RIGHT
from post.station.station import Station
from tui.canvas import width_of
from tui.station.signals import reach

LONGEST_LINE_NAME = 10
_PLATFORM = 11
"""Columns enough for a train's number."""


class Cell(NamedTuple):
    x: int
    y: int
    char: str


def rows_for(station: Station, pitch: int) -> int:
    return (len(station.plan.tracks) - 1) * pitch + 3


def pitch_for(station: Station, rows: int) -> int:
    """The rows from one track to the next. Links that cross between tracks need an even number."""
    whole = all(node.y % 1 == 0 for node in station.layout.nodes)
    return next((p for p in (4, 3)[: 1 + whole] if rows_for(station, p) <= rows), 2)


class Grid:
    """It is `width` wide, unless the station needs more."""

    def __init__(self, station: Station, width: int, pitch: int, arms: bool) -> None:
        self.station, self.pitch, self.arms = station, pitch, arms
        self.height, self.nodes = rows_for(station, pitch), station.layout.nodes
        self._metres = sorted({node.x for node in self.nodes})
        left, right = self._margin(LEFT), self._margin(RIGHT)
        columns = self._stretched(self._packed(), width - left - right - 1)
        self._columns = {x: left + column for x, column in columns.items()}
        self.width = self._columns[self._metres[-1]] + right + 1
        self.cells = [self._between(rail) for rail in station.layout.rails]
        """By a rail's number: its cells from left to right, without its two ends."""

    def at(self, node: Node) -> tuple[int, int]:
        return self._columns[node.x], self.row(node.y)

    def row(self, height: float) -> int:
        return 1 + round(height * self.pitch)

    def column(self, metres: float) -> int:
        place = min(max(bisect_right(self._metres, metres), 1), len(self._metres) - 1)
        near, far = self._metres[place - 1 : place + 1]
        share = (metres - near) / (far - near)
        return round(self._columns[near] + share * (self._columns[far] - self._columns[near]))

    def _margin(self, way: int) -> int:
        names = [node.joins[way].line for node in self.nodes if way in node.joins]
        return 3 + min(LONGEST_LINE_NAME, max(5, *map(width_of, names))) if names else 1

    def _least(self, rail: Rail) -> int:
        if rail.link:
            return max(1, abs(self.row(rail.left.y) - self.row(rail.right.y)))
        room = 0
        for node, side in ((rail.left, RIGHT), (rail.right, LEFT)):
            names = (*node.signals.values(), *node.discs.values())
            masts = (self.station.masts[name] for name in names)
            room += max((reach(mast, side, self.arms) for mast in masts), default=0)
        platform = rail.track.platform if rail.track else ()
        berth = bool(platform) and rail.left.x <= sum(platform) / 2 < rail.right.x
        return max(2 + room, _PLATFORM * berth)

    def _packed(self) -> dict[float, int]:
        """As far left as each can be. A link's left end then moves up to its right."""
        onward: defaultdict[float, list[tuple[float, int]]] = defaultdict(list)
        for near, far in pairwise(self._metres):
            onward[near].append((far, 0))
        for rail in self.station.layout.rails:
            onward[rail.left.x].append((rail.right.x, self._least(rail)))
        masts = sorted(self.station.masts.values(), key=lambda mast: mast.node.x)
        for one, other in combinations(masts, 2):
            rows = {self.row(mast.node.y) - mast.way for mast in (one, other)}
            if len(rows) == 1 and one.node.x < other.node.x:
                apart = reach(one, RIGHT, self.arms) + reach(other, LEFT, self.arms) + 2
                onward[one.node.x].append((other.node.x, apart))
        columns = dict.fromkeys(self._metres, 0)
        for near in self._metres:
            for far, least in onward[near]:
                columns[far] = max(columns[far], columns[near] + least)
        for near, _ in reversed(list(pairwise(self._metres))):
            if self._is_under_a_link(near):
                columns[near] = min(columns[far] - least for far, least in onward[near])
        return columns

    def _is_under_a_link(self, metres: float) -> bool:
        return any(link.start <= metres < link.end for link in self.station.plan.links)

    def _stretched(self, columns: dict[float, int], width: int) -> dict[float, int]:
        spare, shares = max(0, width - columns[self._metres[-1]]), [0.0]
        for near, far in pairwise(self._metres):
            shares.append(shares[-1] + math.sqrt(far - near) * (not self._is_under_a_link(near)))
        return {
            x: columns[x] + round(spare * share / (shares[-1] or 1))
            for x, share in zip(self._metres, shares, strict=True)
        }

    def _between(self, rail: Rail) -> list[Cell]:
        (left, top), (right, bottom) = self.at(rail.left), self.at(rail.right)
        rows, columns = abs(bottom - top) - 1, right - left - 1
        if rows < 0:
            return [Cell(x, top, "─") for x in range(left + 1, right)]
        down, cells = 1 if bottom > top else -1, []
        before, slant, after = "▔╲▁" if down == 1 else "▁╱▔"
        for step in range(rows):
            run = range(left + 1 + columns * step // rows, left + 1 + columns * (step + 1) // rows)
            chars = before * round((len(run) - 1) * self._bend(rail)) + slant + after * len(run)
            cells += [Cell(x, top + down * (step + 1), chars[x - run.start]) for x in run]
        return cells

    def _bend(self, rail: Rail) -> float:
        """How far along a flat link its slant is drawn: clear of any signal beside it."""
        beside = (n.y for n in self.nodes if n.signals and rail.left.x < n.x < rail.right.x)
        return next(
            (float(y == rail.right.y) for y in beside if y in (rail.left.y, rail.right.y)), 0.5
        )


@lru_cache(maxsize=64)
def grid_for(station: Station, width: int, pitch: int) -> Grid:
    """A bracket signal shows each of its arms, if the station still fits then."""
    full = Grid(station, width, pitch, arms=True)
    return full if full.width <= width else Grid(station, width, pitch, arms=False)
