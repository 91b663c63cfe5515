"""Recognises the English sentences of the first release, which sent no ids and no phrases.

They come from its recordings, its books and its posts. This is the only module that reads a
sentence, and it does so by the templates from which today's code would have made it.
"""

import re
from collections.abc import Collection, Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from msgspec.structs import replace

from line.world import events as on_the_line
from post import events as at_a_post
from post.happenings import HAPPENINGS
from post.phrases import Argument, Phrase, phrase
from post.views import Event

_HOLE = re.compile(r"\{([A-Za-z_]+)\}")
_TOKEN = re.compile(r"[^a-z\s]\S*(?<![.,:;?])( \d\S*)?|\S*[\d.]\w+")
"""A number, a code or a relay's name: what is no English word."""
_POSTS = {"post", "speaker", "first", "last"}
_DATA = {*_POSTS, "train", "call", "relay", "number"}
"""Holes that never hold a phrase."""
_OWN_WORDS = {"talk", "reason", "cause"}
_TYPED = {"command", "statement", "error", "word", "words", "which"}
"""Holes that may hold the words of a command."""
_LONGEST, _MOST_TRIES = 1000, 20_000

REWORDED = (
    phrase("Replace the broken seal, and enter that in the book."),
    phrase("Train {train} is not coming."),
)
"""What the first release said and today's code does not. This keeps it in the catalogue."""


class _Pattern(NamedTuple):
    phrase: Phrase
    words: list[str]
    """What stands before, between and after the holes."""
    holes: list[str]
    longest: str
    """Of the words, in small letters, for a quick first look."""

    @property
    def is_bare(self) -> bool:
        """Two holes and a space, which only ever join sentences, or a few words of ours."""
        return self.words == ["", " ", ""]


class Templates:
    """Takes phrases without their arguments, and finds the one that a sentence was made from."""

    def __init__(self, phrases: Iterable[Phrase]) -> None:
        patterns = [
            _Pattern(each, parts[::2], parts[1::2], max(parts[::2], key=len).lower())
            for each in phrases
            for form in dict.fromkeys(filter(None, (each.template, each.many)))
            if any((parts := _HOLE.split(form))[::2])
        ]
        self._patterns = sorted(patterns, key=lambda each: -len("".join(each.words)))

    def recognise(self, text: str, names: Collection[str] = ()) -> Phrase | None:
        """`names` are the line's posts. They settle where a name with odd words in it ends."""
        if len(text) > _LONGEST:
            return None
        low = text.lower()
        likely = [each for each in self._patterns if each.longest in low]
        found = (_Search(likely, names, loose).phrase(text) for loose in (False, True))
        return next(filter(None, found), None)


class _Search:
    """Unless it is `loose`, a name must be one word or a known post's."""

    def __init__(self, patterns: list[_Pattern], names: Collection[str], loose: bool) -> None:
        self._patterns, self._names, self._loose = patterns, names, loose
        self._known: dict[str, Phrase | None] = {}
        self._tries = 0

    def phrase(self, text: str) -> Phrase | None:
        if text not in self._known:
            self._known[text] = next(self._phrases(text), None)
        return self._known[text]

    def _phrases(self, text: str) -> Iterator[Phrase]:
        for each in self._patterns:
            if text.startswith(each.words[0]) and text.endswith(each.words[-1]):
                for args in self._filled(each, text[len(each.words[0]) :], 0):
                    yield replace(each.phrase, args=args)

    def _filled(self, pattern: _Pattern, rest: str, place: int) -> Iterator[dict[str, Argument]]:
        if place == len(pattern.holes):
            yield from [] if rest else [{}]
            return
        hole, after = pattern.holes[place], pattern.words[place + 1]
        last = place == len(pattern.holes) - 1
        for end in [len(rest) - len(after)] if last else range(1, len(rest)):
            if end <= 0 or not rest.startswith(after, end) or self._tries > _MOST_TRIES:
                continue
            if pattern.is_bare and not last and rest.count(" ") > 3 and rest[end - 1] not in ".?":
                continue
            self._tries += 1
            value = self._argument(hole, rest[:end])
            if value is not None and not (pattern.is_bare and isinstance(value, str)):
                for others in self._filled(pattern, rest[end + len(after) :], place + 1):
                    yield {hole.lower(): value, **others}

    def _argument(self, hole: str, part: str) -> Argument | None:
        name = hole.lower()
        if name in ("count", "direction"):
            return int(part) if part.isdecimal() else None
        if name in _DATA:
            return part if self._loose or part in self._names or _is_one_name(name, part) else None
        if name in _OWN_WORDS:
            return part
        if name == "where" and part in self._names:
            return part
        small = part[0].lower() + part[1:]
        found = (self.phrase(small) if hole != name else None) or self.phrase(part)
        plain = part in self._names or _TOKEN.fullmatch(part) or (self._loose and name in _TYPED)
        return found or (part if plain else None)


def _is_one_name(hole: str, part: str) -> bool:
    return part.count(" ") <= (hole == "call") and part[-1] not in ".,:;?"


def is_statement(event: Event) -> bool:
    """The line tells of a fault or an action in the words of its statement, in any language."""
    return not event.source and event.kind in ("fault", "action")


def identified(event: Event, names: Collection[str]) -> Event:
    """With the id and the arguments that programs go by. `text` is still what to show."""
    if event.id:
        return event
    id, args = _identity(event.kind, is_statement(event), event.text, tuple(names))
    return replace(event, id=id, args=args)


@lru_cache(maxsize=4096)
def _identity(
    kind: str, statement: bool, text: str, names: tuple[str, ...]
) -> tuple[str, dict[str, Argument]]:
    if kind == "indication" and (found := re.fullmatch(r"(\S+)(?: ([12]))? (\S+)", text)):
        shown = {"indicator": found[1], "direction": int(found[2] or 0), "word": found[3]}
        return at_a_post.INDICATION.id, shown
    if kind == "decoded":
        return at_a_post.DECODED.id, {"what": Phrase(text)}
    if statement:
        fault = on_the_line.REPAIR if text.startswith("repair") else on_the_line.FAULT
        return (fault if kind == "fault" else on_the_line.ACTION).id, {"statement": text}
    for id, pattern in _happenings(kind, names):
        if found := pattern.fullmatch(text[:_LONGEST]):
            args: dict[str, Argument] = {
                hole: Phrase(part) if hole in ("name", "reply") else part
                for hole, part in found.groupdict().items()
            }
            if kind == "cab":
                near = (name for name in names if text.endswith(f" {name}"))
                args["post"] = max(near, key=len, default="")
            return id, args
    return "", {}


@cache
def _happenings(kind: str, names: tuple[str, ...]) -> list[tuple[str, re.Pattern[str]]]:
    post = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    patterns = []
    for each in HAPPENINGS.values():
        if each.kind == kind:
            parts = _HOLE.split(each.template)
            length = len("".join(parts[::2]))
            parts[::2] = map(re.escape, parts[::2])
            parts[1::2] = (f"(?P<{h}>{post if h in _POSTS else '.+?'})" for h in parts[1::2])
            patterns.append((-length, each.id, re.compile("".join(parts))))
    return [(id, pattern) for _, id, pattern in sorted(patterns)]


def relays_named(refusal: str) -> list[str]:
    """A refusal gives each relay that stood in the way in brackets."""
    return re.findall(r"\((\S+) ", refusal)
