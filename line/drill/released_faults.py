"""The first release's line lists its faults without their repairs, in forms that cannot change."""

import re

from line.drill.words import split
from line.plan.model import Plan
from line.world.commands import mend_of_gap, mend_of_post, mend_of_train
from line.world.wire_words import gap_name
from post.words import BadInput


def mend_of_released(plan: Plan, fault: str) -> str:
    """The first word does not tell what has the fault: a post may be named wire or train."""
    if train := re.fullmatch(r"train (.+) (divides|overruns|left behind)", fault):
        return mend_of_train(train[1])
    try:
        first, second, *_ = split(fault)[0]
        for gap in range(len(plan.posts) - 1):
            if second == gap_name(plan, gap):
                return mend_of_gap(plan, first, gap)
        return mend_of_post(plan, plan.index(first))
    except (BadInput, IndexError, ValueError):
        return "repair all"
