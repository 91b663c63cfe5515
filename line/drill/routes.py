"""Who carries each statement out, and in what words they are asked, as the tables say."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from line.driver import LINE, SUPERVISOR, Request
from line.net.nodes import message_faults
from line.net.processes import process_faults
from line.plan.model import Plan
from line.world import commands as world_commands
from post import commands as post_commands
from post.cabin import commands as cabin_commands
from post.grammar import ALL, POST, Form, Table, Usage


class Carrier(NamedTuple):
    """Whoever obeys one table, other than a post."""

    target: str
    table: Table[Plan, object]


CARRIERS = (
    Carrier(LINE, world_commands.TABLE),
    Carrier(LINE, message_faults.TABLE),
    Carrier(SUPERVISOR, process_faults.TABLE),
)
_NOT_FOR_POSTS = tuple(form for carrier in CARRIERS for form in carrier.table.forms)
_FOR_POSTS: tuple[Form[Any, object], ...] = (*post_commands.FORMS, *cabin_commands.FORMS)
FORMS: tuple[Usage, ...] = (*_FOR_POSTS, *_NOT_FOR_POSTS)


@cache
def following(*opening: str) -> tuple[str, ...]:
    """The keywords that can come next in an opening."""
    depth = len(opening)
    longer = (f.opens for f in FORMS if f.opens[:depth] == opening and len(f.opens) > depth)
    found = dict.fromkeys(opens[depth] for opens in longer if opens[depth] != POST)
    return tuple(sorted(found, key=lambda word: word == ALL))


WITH_A_SUBJECT = tuple(dict.fromkeys(f.opens[0] for f in FORMS if f.opens[1:2] == (POST,)))
"""The keywords after which may come a post, or else a word such as wire or all."""
KEYWORDS = tuple(sorted(following(), key=lambda word: word in WITH_A_SUBJECT))
FOR_THE_LINE = tuple(form.opens[1] for form in _NOT_FOR_POSTS if form.opens[0] == POST)
"""Verbs that follow a post's name, although the post is not who carries them out."""


def requests(
    plan: Plan, opening: tuple[str, ...], post: str, rest: Sequence[str]
) -> tuple[Request, ...]:
    """One for each table that has this opening. With no `post`, a post's entry is for them all.

    A process must run before its messages can pass, and those before a post can hear, so they go
    in that order.
    """
    named = [post] if post else []
    found = [
        _to_carrier(plan, carrier, (*form.keywords, *named, *rest))
        for carrier in reversed(CARRIERS)
        for form in carrier.table.forms
        if form.opens == opening
    ]
    for form in _FOR_POSTS:
        if form.opens == opening:
            found += [to_post(plan, name, (*form.keywords, *rest)) for name in named or plan.names]
    return tuple(found)


def as_typed(plan: Plan, keyword: str, words: Sequence[str]) -> Request:
    """For a statement that opens with this keyword, and has no subject."""
    carrier = next(c for c in CARRIERS if any(f.opens[0] == keyword for f in c.table.forms))
    return _to_carrier(plan, carrier, words)


def to_post(plan: Plan, post: str, words: Sequence[str]) -> Request:
    """Every request is first read as its receiver will read it, so that no mistake is sent."""
    sent = _sendable(words)
    if cabin := plan.cabin(plan.index(post)):
        cabin_commands.parse(cabin, sent)
    else:
        post_commands.parse(plan.apparatus(plan.index(post)), sent)
    return Request(post, sent)


def actions(plan: Plan, post: str) -> tuple[str, ...]:
    """Every verb that may follow this post's name."""
    index = plan.index(post)
    cabin = plan.cabin(index)
    own = cabin_commands.actions(cabin) if cabin else post_commands.actions(plan.apparatus(index))
    return own + FOR_THE_LINE


def _to_carrier(plan: Plan, carrier: Carrier, words: Sequence[str]) -> Request:
    sent = _sendable(words)
    carrier.table.parse(plan, sent)
    return Request(carrier.target, sent)


def _sendable(words: Sequence[str]) -> tuple[str, ...]:
    """A Quoted word cannot be put in a message."""
    return tuple(map(str, words))
