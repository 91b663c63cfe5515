"""Names in too little room: they lose what they share, and keep what tells them apart."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import takewhile

from tui.canvas import clipped, width_of

_LEAST_IN_A_SENTENCE = 10


def shortened(name: str, width: int, among: Iterable[str]) -> str:
    """At most `width` cells, and unlike each of the other names at that width."""
    if width_of(name) <= width:
        return name
    return _labels(tuple(among), width).get(name) or clipped(name, width)


def fitted(text: str, width: int, names: Iterable[str]) -> str:
    """A text in `width` cells. The long names in it give way before its end does."""
    return text if width_of(text) <= width else _fitted(text, width, tuple(names))


def shared_start(words: Iterable[str]) -> str:
    agreeing = takewhile(lambda letters: len(set(letters)) == 1, zip(*words, strict=False))
    return "".join(letters[0] for letters in agreeing)


@lru_cache(maxsize=512)
def _fitted(text: str, width: int, names: tuple[str, ...]) -> str:
    long = [name for name in names if name in text and width_of(name) > _LEAST_IN_A_SENTENCE]
    if not long:
        return clipped(text, width)
    pieces = re.split(f"({'|'.join(map(re.escape, sorted(long, key=len, reverse=True)))})", text)
    for each in range(min(width, max(map(width_of, long))), _LEAST_IN_A_SENTENCE - 1, -1):
        text = "".join(
            shortened(piece, each, names) if place % 2 else piece
            for place, piece in enumerate(pieces)
        )
        if width_of(text) <= width:
            break
    return clipped(text, width)


@lru_cache(maxsize=256)
def _labels(names: tuple[str, ...], width: int) -> dict[str, str]:
    alike: defaultdict[str, list[str]] = defaultdict(list)
    for name in dict.fromkeys(names):
        alike[clipped(name, width)].append(name)
    labels: dict[str, str] = {}
    taken = set(alike)
    for label, group in alike.items():
        chosen = [label]
        if len(group) > 1:
            ways = (way for way in _ways(group, width) if len(set(way) - taken) == len(group))
            chosen = next(ways, []) or [_numbered(n, names.index(n) + 1, width) for n in group]
        labels |= dict(zip(group, chosen, strict=True))
        taken.update(chosen)
    return labels


def _ways(group: list[str], width: int) -> Iterator[list[str]]:
    """From the word at which they part, from the letter, and then ever more of their ends."""
    shared = shared_start(group)
    word = len(re.sub(r"[^\W_]*$", "", shared.rstrip(" -") if shared in group else shared))
    if all(width_of(name[word:]) <= width * 2 // 3 for name in group):
        yield [_joined(name, name[word:], width) for name in group]
    for room in range(max(2, width // 2), width):
        yield [_joined(name, _end(name, room), width) for name in group]
    for room in range(max(2, width // 2), width):
        yield [_joined(name, clipped(name[len(shared) :], room), width) for name in group]


def _end(name: str, width: int) -> str:
    return next(name[at:] for at in range(len(name) + 1) if width_of(name[at:]) <= width).lstrip()


def _joined(name: str, end: str, width: int) -> str:
    room = width - width_of(end)
    start = clipped(name, room)
    return (start if start.endswith("…") and width_of(start) <= room else "…") + end


def _numbered(name: str, number: int, width: int) -> str:
    """By its place among the names, where no part of it is enough."""
    return clipped(_joined(name, str(number), width), width)
