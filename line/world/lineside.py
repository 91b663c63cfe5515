"""What the trains and the posts know of one another: arms, treadles and passages."""

import math
from collections import Counter
from typing import Literal

from msgspec import Struct

from line.plan.model import Plan
from line.world.train import Train
from post.apparatus.design import Site, key
from post.apparatus.keys import Key
from post.views import Passage, Report

_PASSAGES_KEPT = 12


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
    def __init__(self, plan: Plan, posts: list[Trackside] | None = None) -> None:
        self.plan = plan
        self.posts = posts or [Trackside() for _ in plan.posts]
        self.heard = [False] * len(plan.posts)
        self.changed: set[int] = set()
        """Posts whose outlook must be sent again."""
        self.loads: Counter[tuple[int, str]] = Counter()
        self._noticed: dict[tuple[int, int], float] = {}

    def shows(self, post: int, word: str, direction: int = 0) -> bool:
        return key(word, direction) in self.posts[post].report.shows

    def in_service(self, post: int, direction: int) -> bool:
        return not self.shows(post, "out", direction)

    def is_plain_line(self, post: int, direction: int) -> bool:
        """It is switched out, or has reopened and still shows the board that says so."""
        return self.shows(post, "out", direction) or self.shows(post, "board", direction)

    def is_open(self, post: int, word: str, direction: int) -> bool:
        """A post that is silent may have closed its signal since, unless it is switched out."""
        trusted = self.heard[post] or not self.in_service(post, direction)
        return trusted and self.shows(post, word, direction)

    def usable_from(self, post: int, direction: int) -> float:
        """When a driver may believe that an open signal is for him, not for the train before."""
        spent = self.posts[post].spent.get(direction)
        if spent is None or self.is_plain_line(post, direction):
            return -math.inf
        return max(spent[1], self._noticed.get((post, direction), math.inf))

    def spend(self, post: int, direction: int, not_before: float) -> None:
        self.posts[post].spent[direction] = (self.posts[post].serial, not_before)
        self._noticed.pop((post, direction), None)

    def update(self, post: int, report: Report | None, reacted_by: float) -> None:
        """`reacted_by` is when a signaller who has only now seen a train will have acted."""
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

    def tread(self, post: int, treadle: str, pressed: bool) -> None:
        for where in self._wired_to(post, treadle):
            self.loads[where] += 1 if pressed else -1
            counts = self.posts[where[0]].treadles
            if counts.get(where[1], 0) & 1 != (self.loads[where] > 0):
                counts[where[1]] = counts.get(where[1], 0) + 1
                self.changed.add(where[0])

    def note(
        self,
        post: int,
        train: Train,
        what: Literal["entered", "gone", "cleared", "mended"],
        time: float,
        wrong_line: bool = False,
    ) -> None:
        side = self.posts[post]
        side.serial += 1
        passage = Passage(
            side.serial,
            train.number,
            train.direction,
            what,
            train.complete or what == "entered",
            train.aside,
            time,
            wrong_line,
            train.plan.goods,
        )
        side.passages = (*side.passages[1 - _PASSAGES_KEPT :], passage)
        self.changed.add(post)

    def _wired_to(self, post: int, treadle: str) -> list[tuple[int, str]]:
        """The treadle beyond a signal also wipes the short-section device of the post ahead."""
        wired = [(post, treadle)]
        direction = int(treadle[-1])
        ahead = post + (1 if direction == 1 else -1)
        if 0 <= ahead < len(self.posts) and self.plan.specs[ahead].short_section:
            own = self.plan.apparatus(post).design.treadles[Key(treadle)]
            if own.site is Site.BEYOND_SIGNAL:
                wired.append((ahead, key("entry", direction)))
        return wired
