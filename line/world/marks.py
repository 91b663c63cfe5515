"""The points along a route at which something happens to a train of a given length."""

from bisect import bisect_right
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

from line.plan.crocodiles import Crocodile, crocodiles
from line.plan.model import Plan
from line.plan.track import Stand, length_of, route
from post.apparatus.design import Site, key
from post.spec import opposite

JUST_BEYOND = 0.01
"""A train that stands at a signal has not passed it."""
REACHED = 1e-4
"""Metres short of a mark that count as being at it."""


class What(IntEnum):
    IN_SIGHT = auto()
    CROCODILE = auto()
    DISTANT = auto()
    SIGNAL_SEEN = auto()
    POINTS = auto()
    PRESS = auto()
    FREE = auto()
    PAST_POINTS = auto()
    SIGNAL = auto()
    CLEARED = auto()
    GONE = auto()
    ARRIVED = auto()


class Mark(NamedTuple):
    head: float
    """Where the train's head is when it happens."""
    what: What
    stand: int
    treadle: str = ""
    crocodile: Crocodile | None = None
    other_track: str = ""
    """The treadle that a train on the wrong line meets here, in place of `treadle`."""


@lru_cache(maxsize=256)
def marks(plan: Plan, direction: int, length: float) -> tuple[Mark, ...]:
    """In the order in which the train meets them."""
    stands = route(plan, direction)
    found = []
    for k, stand in enumerate(stands):
        found += [
            Mark(stand.signal + JUST_BEYOND, What.SIGNAL, k),
            Mark(stand.signal + length + JUST_BEYOND, What.GONE, k),
        ]
        if k:
            found += [
                Mark(stand.in_sight, What.IN_SIGHT, k),
                Mark(stand.distant, What.DISTANT, k),
                Mark(stand.signal_seen, What.SIGNAL_SEEN, k),
                Mark(stand.entry + length + JUST_BEYOND, What.CLEARED, k),
            ]
        if plan.specs[stand.post].has_siding:
            found += [
                Mark(stand.points, What.POINTS, k),
                Mark(stand.points + length, What.PAST_POINTS, k),
            ]
        for site, owner, name in _treadles(plan, stands, k, direction):
            at = stand.treadles[site]
            other = _far_end(plan, stand.post, direction) if site is Site.BEYOND_SIGNAL else ""
            found += [
                Mark(at, What.PRESS, owner, name, other_track=other),
                Mark(at + length, What.FREE, owner, name, other_track=other),
            ]
    whole = length_of(plan)
    for each in crocodiles(plan):
        at = each.at if each.direction == direction else whole - each.at
        found.append(Mark(at, What.CROCODILE, 0, crocodile=each))
    found.append(Mark(max(mark.head for mark in found) + 1, What.ARRIVED, len(stands) - 1))
    return tuple(sorted(found, key=lambda mark: mark[:4]))


def _far_end(plan: Plan, post: int, direction: int) -> str:
    """The treadle by which a train that leaves on the wrong line enters that track's section."""
    treadles = plan.apparatus(post).design.treadles.items()
    found = (name for name, treadle in treadles if treadle.site is Site.FAR_END)
    return next((name for name in found if name.endswith(f".{opposite(direction)}")), "")


def _treadles(
    plan: Plan, stands: tuple[Stand, ...], k: int, direction: int
) -> list[tuple[Site, int, str]]:
    """Those that lie at one post, each with the place in the route of the post that it works."""
    found: list[tuple[Site, int, str]] = [
        (treadle.site, k, name)
        for name, treadle in plan.apparatus(stands[k].post).design.treadles.items()
        if name.endswith(f".{direction}") and treadle.site not in (Site.SECTION_ENTRY, Site.FAR_END)
    ]
    # A short-section device shares the treadle beyond the signal behind, if there is one.
    shared = any(site is Site.BEYOND_SIGNAL for site, _, _ in found)
    if not shared and k + 1 < len(stands) and plan.specs[stands[k + 1].post].short_section:
        found.append((Site.BEYOND_SIGNAL, k + 1, key("entry", direction)))
    return found


def passed(route_marks: tuple[Mark, ...], head: float) -> int:
    """How many of them a train has left behind when its head is here."""
    return bisect_right(route_marks, head + REACHED, key=lambda mark: mark.head)
