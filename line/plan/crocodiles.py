"""Where the crocodiles lie, and the rules for placing them (sheet 317 340-1)."""

import math
import sys
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from msgspec.structs import replace

from line.plan.model import CROCODILE_M, TREADLE_M, Plan, PostPlan
from line.plan.table import Table
from line.plan.track import CROCODILES_APART_M, length_of, route, section_for_loop
from post.phrases import Phrase, phrase
from post.words import BadInput

KEYS = ("crocodile", "crocodile_distance", "treadle_distance", "cancelling_treadle")
_KINDS = ("none", "mechanical", "panel", "panel-bal")
_CLEAR_OF_TREADLE_M = 23
_SINGLE_TRACK_TYPE_M = (1, 20)
_DOUBLE_TRACK_TYPE_M = 23
_ROUNDING_M = 1e-6


class Crocodile(NamedTuple):
    post: int
    direction: int
    repeats: str
    """distant or signal."""
    at: float
    """In metres along its own direction."""


def fitted(post: PostPlan, top: Table, own: Table) -> PostPlan:
    """With the keys that the post gives, or else the line."""

    def table(name: str) -> Table:
        return own if name in own or name not in top else top

    kind = table("crocodile").choice("crocodile", _KINDS, "none")
    if kind == "none":
        for name in KEYS[1:]:
            if name in own or (name in top and "crocodile" not in own and "crocodile" not in top):
                table(name).refuse(
                    phrase('there is no crocodile here. Add crocodile = "mechanical".'), name
                )
        return post
    before = table(KEYS[1]).number(KEYS[1], 1, CROCODILE_M, CROCODILE_M)
    # The sheet asks for the 23 m only of a crocodile that has been brought nearer than 15 m,
    # and only a panel has one at the signal that this treadle closes.
    nearer = before < CROCODILE_M and kind != "mechanical"
    least = _CLEAR_OF_TREADLE_M - before if nearer else TREADLE_M
    beyond = table(KEYS[2]).number(KEYS[2], TREADLE_M, 30, least)
    if beyond < least - _ROUNDING_M:
        table(KEYS[2]).refuse(
            phrase(
                "a crocodile nearer than {usual} m must lie {needed} m before the treadle that "
                "closes its signal, and this leaves {left} m. Give {least} or more, or remove "
                "the key.",
                usual=f"{CROCODILE_M:g}",
                needed=_CLEAR_OF_TREADLE_M,
                left=f"{before + beyond:g}",
                least=f"{least:g}",
            ),
            KEYS[2],
        )
    return replace(
        post,
        crocodile=kind,
        crocodile_distance=before,
        treadle_distance=beyond,
        cancelling_treadle=_cancelling(table(KEYS[3])),
    )


def _cancelling(table: Table) -> float:
    """The sheet's two types of treadle may lie on any line. The distance tells which is meant."""
    if KEYS[3] not in table:
        return 0.0
    least, most = _SINGLE_TRACK_TYPE_M
    metres = 0.0
    # The table's own refusal would name one range, and there are two.
    with suppress(BadInput):
        metres = table.number(KEYS[3], least, sys.float_info.max)
    if metres < least or most < metres < _DOUBLE_TRACK_TYPE_M:
        table.refuse(
            phrase(
                '"{text}" suits neither type of treadle. Give {least} to {most} for the '
                "single-track type, or {double} or more for the double-track type.",
                text=table.text(KEYS[3]),
                least=least,
                most=most,
                double=_DOUBLE_TRACK_TYPE_M,
            ),
            KEYS[3],
        )
    return metres


@lru_cache(maxsize=32)
def crocodiles(plan: Plan) -> tuple[Crocodile, ...]:
    """A mechanical semaphore is not among the signals that are repeated; its distant is."""
    found = []
    for d in (1, 2):
        for stand in route(plan, d)[1:]:
            post = plan.posts[stand.post]
            signals = {"distant": stand.distant} if post.crocodile else {}
            signals |= {"signal": stand.signal} if post.crocodile.startswith("panel") else {}
            found += [
                Crocodile(stand.post, d, name, at - post.crocodile_distance)
                for name, at in signals.items()
            ]
    return tuple(found)


def check_spacing(plan: Plan) -> None:
    whole = length_of(plan)

    def place(each: Crocodile) -> tuple[int, float]:
        return 0 if plan.single else each.direction, (
            each.at if each.direction == 1 else whole - each.at
        )

    def named(each: Crocodile) -> Phrase:
        post, d = plan.names[each.post], each.direction
        if each.repeats == "distant":
            return phrase("{post}'s distant {direction}", post=post, direction=d)
        return phrase("{post}'s signal {direction}", post=post, direction=d)

    for one, other in pairwise(sorted(crocodiles(plan), key=place)):
        (track, first), (same, second) = place(one), place(other)
        apart = math.floor(second - first + _ROUNDING_M)
        if track == same and apart < CROCODILES_APART_M:
            raise BadInput(
                phrase(
                    "the crocodiles of {one} and {other} lie {apart} m apart, and need {needed} "
                    "m. {mend}",
                    one=named(one),
                    other=named(other),
                    apart=apart,
                    needed=CROCODILES_APART_M,
                    mend=_mend(plan, one, other),
                )
            )


def _mend(plan: Plan, one: Crocodile, other: Crocodile) -> Phrase:
    if one.post == other.post and one.repeats == other.repeats == "signal":
        post = plan.posts[one.post]
        km = math.ceil(section_for_loop(CROCODILES_APART_M + 2 * post.crocodile_distance)) / 1000
        return phrase(
            "A loop's length goes by the line's shortest section. Leave {km} km between all "
            'posts, or give {post} crocodile = "mechanical".',
            km=f"{km:g}",
            post=post.name,
        )
    return phrase('Move a post, or give one crocodile = "none".')
