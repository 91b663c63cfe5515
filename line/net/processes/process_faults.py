"""The words that kill, freeze and restart processes, for whoever started them."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from line.plan.model import Plan
from line.world.train_words import post_named
from post.grammar import Form, Table
from post.phrases import NOTHING, phrase
from post.words import Cursor

_WAYS = ("killed", "frozen", "restarted")


class ProcessFault(NamedTuple):
    what: str
    """post, line, broker, or all."""
    how: str
    """killed, frozen, restarted, or repaired."""
    post: str = ""


def parse(plan: Plan, words: Sequence[str]) -> ProcessFault:
    """`fault post NAME HOW`, `fault line restarted`, `fault broker restarted`, `repair ...`."""
    return TABLE.parse(plan, words)


def _post(plan: Plan, cursor: Cursor) -> str:
    return plan.names[post_named(plan, cursor)]


def _of_post(plan: Plan, cursor: Cursor) -> ProcessFault:
    post = _post(plan, cursor)
    return ProcessFault("post", cursor.choose(_WAYS, phrase("process fault")), post)


def _restart(what: str, _: Plan, cursor: Cursor) -> ProcessFault:
    return ProcessFault(what, cursor.choose(("restarted",), phrase("process fault")))


TABLE: Table[Plan, ProcessFault] = Table(
    [phrase("statement"), phrase("process")],
    Form(
        "fault POST process",
        "|".join(_WAYS),
        phrase("Kill, freeze or restart the post's process."),
        _of_post,
        sent="fault post",
        menu=_WAYS,
        rank=2,
    ),
    Form(
        "fault line",
        "restarted",
        phrase("Restart the line's process."),
        partial(_restart, "line"),
        menu=("restarted",),
    ),
    Form(
        "fault broker",
        "restarted",
        phrase("Restart the broker."),
        partial(_restart, "broker"),
        menu=("restarted",),
    ),
    Form(
        "repair POST",
        "",
        NOTHING,
        lambda plan, cursor: ProcessFault("post", "repaired", _post(plan, cursor)),
        sent="repair post",
    ),
    Form("repair all", "", NOTHING, lambda *_: ProcessFault("all", "repaired")),
)
