"""The words that could come next in a statement.

The parser itself is asked for them. The tables add what it cannot list: values, and keywords that
may be left out.
"""

import re
from collections.abc import Iterator, Sequence

from line.drill import routes
from line.drill.statements import MODES, UNSENT, USAGES, parse_statement
from line.plan.model import Plan
from post.grammar import ALL, TRAIN
from post.words import BadInput, Lacking, fold, plain, quoted

_UNKNOWN = "\N{REPLACEMENT CHARACTER}"
_LAST_WORD = re.compile(r'((?:[^"]|"[^"]*")*?)("[^"]*|[^\s"&]*)')


def completions(plan: Plan, text: str, trains: Sequence[str] = ()) -> tuple[str, list[str]]:
    """The text before the word being typed, and each way to finish that word."""
    found = _LAST_WORD.fullmatch(text)
    head, begun = (found[1], plain(found[2].lstrip('"'))) if found else (text, "")
    words = (w for w in _next_words(plan, head, trains) if plain(w.strip('"')).startswith(begun))
    return head, [word for word in dict.fromkeys(words) if _is_fitted(plan, head + word)]


def _next_words(plan: Plan, head: str, trains: Sequence[str]) -> list[str]:
    """As a statement must spell them."""
    before = [fold(word) for word in head.rpartition("&")[2].split()]
    modal = bool(before) and before[0] in MODES
    opening = tuple(before[modal:])
    words = _taken_by_the_parser(plan, head, opening)
    if not (modal and opening and opening[0] in UNSENT):
        words = [*(word for word in _in_the_tables(opening, trains) if word not in words), *words]
    namesake = ALL in plan.names and ALL in routes.following(*opening)
    return [*map(quoted, words), *[f'"{ALL}"'] * namesake]


def _in_the_tables(opening: tuple[str, ...], trains: Sequence[str]) -> Iterator[str]:
    depth = len(opening)
    begun = [usage for usage in USAGES if usage.words[:depth] == opening]
    if whole := next((usage for usage in begun if usage.opens == opening), None):
        longer = (usage for usage in begun if len(usage.opens) > depth and not whole.kinds)
        yield from (usage.opens[depth] for usage in longer)
        yield from whole.offers
    asks_of_a_train = opening[-1:] == ("train",) and any(
        usage.opens == opening[:-1] and usage.arguments.startswith("CONDITION") for usage in USAGES
    )
    if asks_of_a_train or any(usage.words[depth : depth + 1] == (TRAIN,) for usage in begun):
        yield from trains


def _taken_by_the_parser(plan: Plan, head: str, opening: tuple[str, ...]) -> list[str]:
    try:
        parse_statement(plan, f"{head}{_UNKNOWN}")
    except BadInput as error:
        # A post takes its own faults after its name too, but a drill puts the keyword first.
        acting = "hold" in error.choices and "carefully" in error.choices
        hidden = {"line", "carefully", *(routes.WITH_A_SUBJECT if acting else ())}
        hidden -= {*plan.names, *(routes.following(*opening) if opening else ())}
        shown = [word for word in error.choices if word not in hidden]
        return [*shown, *(routes.FOR_THE_LINE if acting else ())]
    return []


def _is_fitted(plan: Plan, text: str) -> bool:
    for ending in ("", " 1", " 2"):
        try:
            parse_statement(plan, text + ending)
        except Lacking:
            continue
        except BadInput:
            pass
        return True
    return False
