"""A post's closing hours (Notions élémentaires d'exploitation technique, chapter II, § 3)."""

from collections.abc import Iterator

from post.apparatus.roles import Fact
from post.phrases import NOTHING, phrase
from post.signaller.robot import Situation
from post.spec import DIRECTIONS
from post.views import Advice, clock_text

_DAY_S = 86_400


def is_closing_time(at: Situation) -> bool:
    if not at.spec.closed:
        return False
    start, end = at.spec.closed
    return (at.time - start) % _DAY_S < (end - start) % _DAY_S


def keep(at: Situation) -> Iterator[Advice]:
    """Reopen when the hours are over, and look again when they next begin or end."""
    if not at.spec.closed:
        return
    closing = is_closing_time(at)
    out = [d for d in DIRECTIONS if at.says(Fact.SWITCHED_OUT, d)]
    for d in () if closing else out:
        yield Advice(
            phrase("The closing hours are over. Switch the post in."), ("switch-in", str(d))
        )
    due = at.time + (at.spec.closed[closing] - at.time) % _DAY_S
    text = (
        phrase("The post is closed until {time}.", time=clock_text(due)[:5])
        if closing and out
        else NOTHING
    )
    yield Advice(text, again_ms=at.ms(due - at.time) + 1)
