"""The words that kill, freeze and restart processes, for whoever started them."""

from collections.abc import Sequence
from typing import NamedTuple

from line.plan.model import Plan
from post.words import Cursor


class ProcessFault(NamedTuple):
    what: str
    """post, line, broker, or all."""
    how: str
    """killed, frozen, restarted, or repaired."""
    post: str = ""


def parse(plan: Plan, words: Sequence[str]) -> ProcessFault:
    """`fault post NAME HOW`, `fault line restarted`, `fault broker restarted`, `repair ...`."""
    cursor = Cursor(words)
    repair = cursor.choose(("fault", "repair"), "statement") == "repair"
    what = cursor.choose(("post", "all") if repair else ("post", "line", "broker"), "process")
    post = plan.names[plan.index(cursor.take("a post"))] if what == "post" else ""
    ways = ("killed", "frozen", "restarted") if post else ("restarted",)
    how = "repaired" if repair else cursor.choose(ways, "process fault")
    cursor.end()
    return ProcessFault(what, how, post)
