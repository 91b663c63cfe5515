"""The posts' side of the seam with the field: signals and points out, detection in."""

import math
from collections import Counter

from msgspec import Struct
from msgspec.structs import replace

from line.plan.model import Plan
from post.apparatus.design import Site, key
from post.apparatus.keys import Key
from post.views import Passage, Report

_PASSAGES_KEPT = 12
_FOR_NEIGHBOURS = {key(word, d) for word in ("engaged", "blocked", "announced") for d in (1, 2)}
"""What a post reports only so that a temporary post can ask."""


class Trackside(Struct):
    """At one post."""

    report: Report = Report()
    treadles: dict[str, int] = {}
    passages: tuple[Passage, ...] = ()
    serial: int = 0
    spent: dict[int, tuple[int, float]] = {}
    """By direction: the passage with which a train last went by, and when the next may follow."""
    first: dict[int, str] = {}
    """By direction: the train that the signal is for."""


class Lineside:
    """Holds what each post last reported, and what its treadles and its window have shown."""

    def __init__(self, plan: Plan, posts: list[Trackside] | None = None) -> None:
        self.plan = plan
        self.posts = posts or [Trackside() for _ in plan.posts]
        self.heard = [False] * len(plan.posts)
        self.changed: set[int] = set()
        """Posts whose outlook must be sent again."""
        self.loads: Counter[tuple[int, str]] = Counter()
        self._stretches: dict[int, list[int]] = {}
        self._changeable = any(post.temporary and post.kind != "plain" for post in plan.posts)
        self._noticed: dict[tuple[int, int], float] = {}
        self.reacted_by = 0.0
        """As given with the latest report."""

    def shows(self, post: int, word: str, direction: int = 0) -> bool:
        return key(word, direction) in self.posts[post].report.shows

    def in_service(self, post: int, direction: int) -> bool:
        return not self.shows(post, "out", direction)

    def is_plain_line(self, post: int, direction: int) -> bool:
        """It is switched out, or has reopened and still shows the board that says so."""
        return self.shows(post, "out", direction) or self.shows(post, "board", direction)

    def is_crossing_place(self, post: int) -> bool:
        return self.plan.specs[post].kind != "plain" and self.in_service(post, 1)

    def section(self, gap: int, track: int) -> list[int]:
        """The gaps that make one block section with this one, in the order of direction 1."""
        return self.plan.topology.span(gap, lambda post: self.in_service(post, track))

    def stretch(self, gap: int) -> list[int]:
        """Likewise, those between two places where trains can cross or change tracks."""
        if self._changeable or gap not in self._stretches:
            self._stretches[gap] = self.plan.topology.span(gap, self.is_crossing_place)
        return self._stretches[gap]

    def is_open(self, post: int, word: str, direction: int) -> bool:
        return self.is_on(post, key(word, direction), direction)

    def is_on(self, post: int, output: Key, direction: int) -> bool:
        """A post that is silent may have closed its signal since, unless it is switched out."""
        shown = output in self.posts[post].report.shows
        return shown and (self.heard[post] or not self.in_service(post, direction))

    def usable_from(self, post: int, direction: int) -> float:
        """When a driver may believe that an open signal is for him, not for the train before."""
        spent = self.posts[post].spent.get(direction)
        if spent is None or self.is_plain_line(post, direction):
            return -math.inf
        return max(spent[1], self._noticed.get((post, direction), math.inf))

    def spend(self, post: int, direction: int, not_before: float) -> None:
        self.posts[post].spent[direction] = (self.posts[post].serial, not_before)
        self._noticed.pop((post, direction), None)

    def update(self, post: int, report: Report | None, reacted_by: float) -> bool:
        """Says whether the change could matter to a train.

        `reacted_by` is when a signaller who has only now seen a train will have acted.
        """
        before, self.reacted_by = self.posts[post].report, reacted_by
        if (
            report
            and self.heard[post]
            and (report.seen, report.orders) == (before.seen, before.orders)
        ):
            self.posts[post].report = report
            if report.shows != before.shows and report.shows ^ before.shows <= _FOR_NEIGHBOURS:
                return False
        self.heard[post] = report is not None
        if report is not None:
            self.posts[post].report = report
        for direction in (1, 2):
            where, spent = (post, direction), self.posts[post].spent.get(direction)
            if report is None:
                self._noticed.pop(where, None)
            elif spent and report.seen >= spent[0]:
                self._noticed.setdefault(where, reacted_by)
                if not self.shows(post, "signal", direction):
                    self._noticed[where] = -math.inf
        return True

    def tread(self, post: int, treadle: str, pressed: bool) -> None:
        for where in self._wired_to(post, treadle):
            self.loads[where] += 1 if pressed else -1
            counts = self.posts[where[0]].treadles
            if counts.get(where[1], 0) & 1 != (self.loads[where] > 0):
                counts[where[1]] = counts.get(where[1], 0) + 1
                self.changed.add(where[0])

    def note(self, post: int, passage: Passage) -> None:
        """It is given its serial here."""
        side = self.posts[post]
        side.serial += 1
        passage = replace(passage, serial=side.serial)
        side.passages = (*side.passages[1 - _PASSAGES_KEPT :], passage)
        self.changed.add(post)

    def _wired_to(self, post: int, treadle: str) -> list[tuple[int, str]]:
        """The treadle beyond a signal also wipes the short-section device of the post ahead."""
        wired = [(post, treadle)]
        own = self.plan.apparatus(post).design.treadles[Key(treadle)]
        ahead = self.plan.topology.neighbour(post, own.direction)
        if (
            ahead is not None
            and self.plan.specs[ahead].short_section
            and own.site is Site.BEYOND_SIGNAL
        ):
            wired.append((ahead, key("entry", own.direction)))
        return wired
