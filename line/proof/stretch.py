"""Cutting a line into the stretches that are searched one at a time. docs/proof.md says why."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from msgspec.structs import replace

from line.plan.model import Plan, PostPlan
from line.proof.probe import Part
from post.phrases import Phrase, both, plural, verbatim
from post.spec import DIRECTIONS, opposite


class Stretch(NamedTuple):
    plan: Plan
    """The line itself, or a piece of it on which terminals stand in for the neighbours."""
    posts: tuple[int, ...]
    """Its posts in service. Any station between them is switched out."""
    directions: tuple[int, ...]
    real: tuple[str, ...]
    """The posts that are here with their own circuits."""

    @property
    def names(self) -> list[str]:
        return [self.plan.names[post] for post in self.posts]

    @property
    def switched_out(self) -> list[str]:
        between = range(self.posts[0], self.posts[-1])
        return [self.plan.names[post] for post in between if post not in self.posts]

    @property
    def title(self) -> Phrase:
        names = self.names[:: 1 if self.directions[0] == 1 else -1]
        posts = (" – " if self.plan.single else " → ").join(names)
        if not (out := self.switched_out):
            return verbatim(posts)
        return plural(
            "{posts}, {out} switched out",
            "{posts}, {out} switched out",
            len(out),
            posts=posts,
            out=reduce(lambda one, other: both((one, other)), map(verbatim, out)),
        )

    def part(self, place: int) -> Part:
        post, last = self.posts[place], len(self.posts) - 1
        sides = (1,) if place == 0 else (2,) if place == last else (1, 2)
        if not self.plan.single:
            idle = opposite(self.directions[0])
            return Part(self.plan.apparatus(post), sides, self.directions, idle)
        # The block is broken at a station, so its other side is no part of this stretch.
        cut = self.plan.specs[post].has_loop
        return Part(self.plan.apparatus(post), sides, sides if cut else DIRECTIONS, 0, not cut)


def stretches(plan: Plan, whole: bool = False) -> list[Stretch]:
    """With `whole`, a double line is not cut."""
    plan = replace(plan, trains=())
    if plan.single:
        return list(_between_stations(plan))
    last = len(plan.posts) - 1
    if whole or last < 3:
        pieces = [(plan, tuple(plan.names))]
    else:
        pieces = [_around(plan, post) for post in range(1, last)]
    return [
        Stretch(piece, tuple(range(len(piece.posts))), (d,), real)
        for d in DIRECTIONS
        for piece, real in pieces
    ]


def _around(plan: Plan, post: int) -> tuple[Plan, tuple[str, ...]]:
    def terminal(real: PostPlan) -> PostPlan:
        return replace(real, kind="terminal", blocking="announcement", temporary=False, formula="a")

    behind, own, ahead = plan.posts[post - 1 : post + 2]
    real = (each.name for each in (behind, own, ahead) if each is own or each.kind == "terminal")
    return replace(plan, posts=(terminal(behind), own, terminal(ahead))), tuple(real)


def _between_stations(plan: Plan) -> Iterator[Stretch]:
    stations = [index for index, post in enumerate(plan.posts) if post.kind != "plain"]
    for place, first in enumerate(stations):
        for last in stations[place + 1 :]:
            posts = (first, *(p for p in range(first, last) if p not in stations), last)
            yield Stretch(plan, posts, DIRECTIONS, tuple(plan.names[post] for post in posts))
            if not plan.posts[last].temporary:
                break
