"""The words that could come next in a statement. The parser itself is asked for them."""

import re
from collections.abc import Sequence

from line.drill.statements import parse_statement
from line.plan.model import Plan
from post.words import BadInput, Lacking, fold, plain, quoted

_UNKNOWN = "\N{REPLACEMENT CHARACTER}"
_BEFORE_A_TRAIN = ("expect train", "wait until train", "fault train", "repair train", "move train")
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
    opening = " ".join(before[1:] if before[:1] in (["try"], ["refused"]) else before)
    words = _taken_by_the_parser(plan, head, opening)
    if before == ["wait"]:
        words = ["until", "30s", "5min", *words]
    if opening in _BEFORE_A_TRAIN:
        words = [*trains, *words]
    namesake = opening in ("auto", "manual", "repair") and "all" in plan.names
    return [*map(quoted, words), *['"all"'] * namesake]


def _taken_by_the_parser(plan: Plan, head: str, opening: str) -> list[str]:
    try:
        parse_statement(plan, f"{head}{_UNKNOWN}")
    except BadInput as error:
        acting = "hold" in error.choices and "carefully" in error.choices
        hidden = {"line", "carefully", *(("auto", "manual", "fault", "repair") if acting else ())}
        hidden -= {*plan.names, *(["line"] if opening == "fault" else [])}
        return [word for word in error.choices if word not in hidden] + ["treadle"] * acting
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
