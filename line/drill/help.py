"""Which entry of the tables a statement belongs to, even while it is half written."""

from line.drill.statements import MODES, USAGES
from line.drill.words import split
from line.plan.model import Plan
from post.grammar import POST, Usage
from post.words import BadInput, fold, matching


def usage_of(plan: Plan, text: str) -> Usage | None:
    """That of the last action in `text`. None until its words tell."""
    try:
        parts = split(text)
    except BadInput:
        return None
    words = parts[-1] if parts else []
    readings = [words, words[1:]] if words and fold(words[0]) in MODES else [words]
    # After "B carefully" comes an action of B's.
    readings += [[w[0], *w[2:]] for w in readings if len(w) > 2 and fold(w[1]) == "carefully"]
    found = [usage for way in readings[::-1] for usage in USAGES if _opens(plan, usage, way)]
    return max(found, key=lambda usage: len(usage.opens), default=None)


def _opens(plan: Plan, usage: Usage, words: list[str]) -> bool:
    return len(words) >= len(usage.opens) and all(
        matching(word, plan.names) if wanted == POST else wanted.isupper() or wanted == fold(word)
        for wanted, word in zip(usage.opens, words, strict=False)
    )
