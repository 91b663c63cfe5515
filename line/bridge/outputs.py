"""What each lamp, mast and turnout is to show, and what it falls to when that is not known."""

from collections.abc import Collection
from typing import assert_never

from line.bridge.entries import Heartbeat, Lamp, Mast, OutOfStep, Output, Shown, Turnout
from line.bridge.sight import Sight
from line.drill.conditions import Indication


def shown(output: Output, sight: Sight, astray: Collection[Indication], beat: bool) -> str | None:
    """A word of the conventions. None leaves a turnout as it is, since moving it is not safe."""

    def holds(term: Shown | OutOfStep | Heartbeat) -> bool:
        if isinstance(term, Shown):
            seen = sight.holds(term.condition)
            return term.in_doubt if seen is None else seen
        if isinstance(term, OutOfStep):
            return term.lever in astray if term.lever else bool(astray)
        return beat

    match output:
        case Lamp(terms):
            return "on" if all(map(holds, terms)) else "off"
        case Mast(indicator):
            return _aspect(output, sight.word(indicator) or indicator.word)
        case Turnout(indicator):
            word = sight.word(indicator)
            if word in (None, "moving"):
                return None
            return "thrown" if word == indicator.word else "closed"
        case _:
            assert_never(output)


def at_rest(output: Output) -> str | None:
    """What it is to show with no bridge."""
    if isinstance(output, Lamp):
        return "on" if all(isinstance(t, Shown) and t.in_doubt for t in output.terms) else "off"
    return _aspect(output, output.indicator.word) if isinstance(output, Mast) else None


def is_signal(output: Output) -> bool:
    if isinstance(output, Lamp):
        return any(isinstance(term, Shown) and term.of_a_signal for term in output.terms)
    return isinstance(output, Mast)


def posts_of(output: Output) -> list[str]:
    if not isinstance(output, Lamp):
        return [output.indicator.post]
    return [getattr(t.condition, "post", "") for t in output.terms if isinstance(t, Shown)]


def _aspect(mast: Mast, word: str) -> str:
    return "caution" if mast.warns and word == "closed" else word
