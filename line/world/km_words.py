"""The words that name a place on the open line."""

from line.plan.model import Plan
from post.phrases import phrase
from post.words import BadInput, Cursor, read_number


def line_named(plan: Plan, cursor: Cursor) -> tuple[Plan, str]:
    """In a network, kilometres are those of the line that is named first."""
    if not plan.lines:
        return plan, ""
    line = plan.lines[plan.joins.lines[cursor.choose(plan.joins.lines, phrase("line"))]]
    return line, line.name


def km_on(line: Plan, cursor: Cursor) -> float:
    least, most = sorted((line.posts[0].km, line.posts[-1].km))
    what = phrase("a kilometre of the line")
    word = cursor.take(what)
    try:
        return read_number(word.replace("−", "-"), what, least, most, "km")
    except BadInput as error:
        # With the word known, a slip in an action at a post named Limit is told as that.
        raise BadInput(error.phrase, word=word) from None
