"""The names of a post's controls, indicators, treadles, outputs and conditions.

A key is a word and a direction, spelt "signal.1", or a bare word for the whole post. It stays a
string because it is stored and sent. Only this module knows the spelling.
"""

from functools import cache, lru_cache
from typing import NamedTuple, NewType

Key = NewType("Key", str)


class Parts(NamedTuple):
    word: str
    direction: int
    """0 for the whole post."""


@cache
def key(word: str, direction: int) -> Key:
    return Key(f"{word}.{direction}" if direction else word)


@lru_cache(maxsize=1024)
def parts(name: str) -> Parts:
    """The reverse of `key`. The name may come off the network: one with no direction is a word."""
    word, _, direction = name.rpartition(".")
    if word and len(direction) == 1 and direction in "123456789":
        return Parts(word, int(direction))
    return Parts(name, 0)


def spoken(name: str) -> str:
    """As a statement or an event has it: "signal 1"."""
    word, direction = parts(name)
    return f"{word} {direction}" if direction else word
