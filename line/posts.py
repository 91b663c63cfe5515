"""Builds whichever kind of post a plan has under a name."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, TypeAlias

from line.plan.model import Plan
from post.box import Box, Kept
from post.signaller.books import Entry

if TYPE_CHECKING:
    from post.cabin.cabin import Cabin

Post: TypeAlias = "Box | Cabin"


def make_post(
    plan: Plan,
    name: str,
    now: int = 0,
    *,
    seed: int = 0,
    kept: Kept | None = None,
    entries: Iterable[Entry] = (),
) -> Post:
    index = plan.index(name)
    if spec := plan.cabin(index):
        from post.cabin.cabin import Cabin  # a post of a plain line never loads a cabin's code

        return Cabin(spec, now, seed=seed, kept=kept, entries=entries)
    return Box(name, plan.specs[index], now, seed=seed, kept=kept, entries=entries)
