"""French for what the product says. English is the source, and whatever has no French stays so.

Posts speak English on the network, so that each reader can have their own language. A sentence is
matched against the catalogue's patterns, in which {} is kept as it is, {w} is one such word,
{t} is translated in turn, and {*} is somebody's own words.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

_CATALOGUE = Path(__file__).with_name("french")
_HOLE = re.compile(r"\{([tw*]?)\}")
_TALK = re.compile(r"(says|hears [^:]+): ")
_BREAK = re.compile(r"(?<!St)(?<!Ste)[.?:] ")
_LONGEST = 1000


class _Pattern(NamedTuple):
    words: list[str]
    holes: list[str]
    french: str


@lru_cache(maxsize=8192)
def french(text: str) -> str | None:
    if not text or len(text) > _LONGEST:
        return None
    if (core := text.strip()) != text:
        return text.replace(core, found) if core and (found := french(core)) else None
    if found := _catalogue()[0].get(text):
        return found
    # Somebody's own words keep their full stop. Any other would end up in the middle of a pattern.
    if text.endswith(".") and not _TALK.match(text):
        return (found := french(text[:-1])) and f"{found}."
    small = text[0].lower() + text[1:]
    if small != text and (found := _catalogue()[0].get(small)):
        return found[0].upper() + found[1:]
    return _matched(text, small)


def _matched(text: str, small: str) -> str | None:
    for pattern in _catalogue()[1]:
        start = pattern.words[0]
        if text.endswith(pattern.words[-1]) and (text.startswith(start) or small.startswith(start)):
            for parts in _filled(pattern, text[len(start) :], 0):
                found = pattern.french.format(*parts)
                return found if text.startswith(start) else found[0].upper() + found[1:]
    return None


def _filled(pattern: _Pattern, rest: str, hole: int) -> Iterator[list[str]]:
    kind, after = pattern.holes[hole], pattern.words[hole + 1]
    last = hole == len(pattern.holes) - 1
    if last:
        ends = [len(rest) - len(after)] if rest.endswith(after) else []
    else:
        ends = [found.start() for found in re.finditer(re.escape(after), rest)]
    for end in ends:
        part = rest[:end]
        if not part or (kind == "w" and " " in part) or (not kind and _BREAK.search(part)):
            continue
        tails = iter([[]]) if last else _filled(pattern, rest[end + len(after) :], hole + 1)
        for tail in tails:
            if filled := (french(part) if kind == "t" else part):
                yield [filled, *tail]
            break


@cache
def _catalogue() -> tuple[dict[str, str], list[_Pattern]]:
    exact, patterns = {}, []
    for path in sorted(_CATALOGUE.glob("*.txt")):
        for row in path.read_text("utf-8").splitlines():
            english, sign, translation = row.partition(" => ")
            parts = _HOLE.split(english)
            if sign and len(parts) == 1:
                exact[english] = translation
            elif sign:
                patterns.append(_Pattern(parts[::2], parts[1::2], translation))
    # Somebody's own words first, so that nothing in them is taken for ours; then the most exact.
    return exact, sorted(patterns, key=lambda p: ("*" not in p.holes, -len("".join(p.words))))
