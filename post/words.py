"""Reading what people type: names in any case, and errors that say how to mend them."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache

from post.phrases import Argument, Phrase, either, phrase, verbatim

LONGEST_NAME = 60
_LONGEST_S = 30 * 86_400.0
_UNITS = {
    "ms": 0.001,
    "s": 1,
    "sec": 1,
    "second": 1,
    "min": 60,
    "minute": 60,
    "h": 3600,
    "hour": 3600,
}
# What is typed for the letters and signs that Unicode does not take apart into base and accent.
_TYPED_FOR = {
    "ae": "æ",
    "oe": "œ",
    "th": "þ",
    "d": "đðɖɗ",
    "e": "əǝɛ",
    "h": "ħ",
    "i": "ıɨ",
    "l": "ł",
    "n": "ŋ",
    "o": "øɔ",
    "t": "ŧ",
    "-": "‐‒–—−",
    "'": "‘ʻʼ",
}
_PLAIN = {ord(sign): typed for typed, signs in _TYPED_FOR.items() for sign in signs}


class BadInput(Exception):
    """Something a person gave us is wrong. The message holds the cause and the mend."""

    def __init__(
        self, message: Phrase | str, choices: Iterable[str] = (), word: str | None = None
    ) -> None:
        super().__init__(str(message))
        self.phrase = message if isinstance(message, Phrase) else verbatim(message)
        self.choices = tuple(choices)
        """The words that would have done, where one word was wrong."""
        self.word = word
        """That word."""

    def at(self, place: Argument) -> "BadInput":
        """The same error, saying where it was written."""
        return BadInput(phrase("{place}: {error}", place=place, error=self.phrase))


class Lacking(BadInput):
    """The words are sound, but this post has no such control."""


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """A name's identity: no case, no accents, one kind of apostrophe.

    Topics, store names and fingerprints are made from it, so it can never change.
    """
    apart = unicodedata.normalize("NFKD", text.replace("’", "'"))
    return "".join(c for c in apart if not unicodedata.combining(c)).casefold()


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """A name as a plain keyboard types it. Only for look-ups: two names may share one."""
    return fold(text).translate(_PLAIN)


def matching(word: str, choices: Iterable[str]) -> list[str]:
    """The choice that `word` is or, failing that, each one that it spells in plain letters."""
    known, key = list(choices), fold(word)
    for choice in known:
        if fold(choice) == key:
            return [choice]
    return [choice for choice in dict.fromkeys(known) if plain(choice) == plain(word)]


def spellings(word: str, most: int = 3) -> Iterator[str]:
    """The names that `word` is in plain letters, with up to `most` letters that are not plain.

    For names of which only a hash is kept.
    """
    yield (word := plain(word))
    for place in range(len(word)) if most else ():
        for typed, signs in _TYPED_FOR.items():
            if word.startswith(typed, place):
                for rest in spellings(word[place + len(typed) :], most - 1):
                    yield from (word[:place] + sign + rest for sign in signs)


def quoted(name: str) -> str:
    """A name as a statement must spell it."""
    bare = not name.startswith(("'", "‘")) and not any(c.isspace() or c in "#&„" for c in name)
    return name if bare else f'"{name}"'


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice for which `word` may be a slip."""
    from difflib import get_close_matches  # only errors need it, and a post should start fast

    known = {plain(choice): choice for choice in choices}
    close = get_close_matches(plain(word), known, n=1) or [
        key for key in known if len(word) > 2 and key.startswith(plain(word))
    ]
    return known[close[0]] if close else None


def one_of(choices: Iterable[Argument]) -> Phrase:
    """Like `either`, but there may be none."""
    return either(list(choices) or [phrase("nothing")])


def suggest(word: str, choices: Iterable[str]) -> Phrase:
    names = list({fold(choice): choice for choice in choices}.values())
    if close := closest(word, names):
        return phrase('Did you mean "{word}"?', word=close)
    shown: Sequence[Argument] = names if len(names) <= 24 else [*names[:24], phrase("another")]
    return phrase("Use {choices}.", choices=one_of(shown))


def ambiguous(word: str, found: Sequence[str]) -> BadInput:
    each = one_of(phrase('"{word}"', word=each) for each in found)
    said = phrase('"{word}" could be {choices}. Type the one you mean.', word=word, choices=each)
    return BadInput(said, found)


def pick(word: str, choices: Iterable[str], what: Phrase | str) -> str:
    """The choice that `word` names. `what` is a bare noun: a phrase, or a `term`."""
    known = list(choices)
    found = matching(word, known)
    if len(found) > 1:
        raise ambiguous(word, found)
    if not found:
        mend, noun = suggest(word, known), what if isinstance(what, Phrase) else Phrase(what)
        said = phrase('unknown {what} "{word}". {mend}', what=noun, word=word, mend=mend)
        raise BadInput(said, known, word)
    return found[0]


def check_name(name: str) -> str:
    name = " ".join(name.split())
    if unseen := [char for char in name if not char.isprintable()]:
        raise BadInput(
            phrase(
                "a name cannot hold the unprintable U+{code}. Remove it.",
                code=f"{ord(unseen[0]):04X}",
            )
        )
    if len(name) > LONGEST_NAME or not fold(name).strip():
        raise BadInput(phrase("a name needs 1 to {most} printable characters.", most=LONGEST_NAME))
    if any(quote in name for quote in '"“”«»'):
        raise BadInput(
            phrase("a drill could not spell a name with a double quote in it. Remove that.")
        )
    return name


class Cursor:
    """The words of one statement, taken from left to right.

    Each `what` is for the error. It has its article, as in "a post", except in `choose`.
    """

    def __init__(self, words: Sequence[str]) -> None:
        self._words = words
        self._next = 0

    @property
    def more(self) -> bool:
        return self._next < len(self._words)

    def peek(self) -> str:
        return fold(self._words[self._next]) if self.more else ""

    def take(self, what: Phrase) -> str:
        if not self._words:
            raise BadInput(phrase("something is missing. Add {what}.", what=what))
        if not self.more:
            last = str(self._words[-1])
            raise BadInput(
                phrase('something is missing after "{word}". Add {what}.', word=last, what=what)
            )
        self._next += 1
        return self._words[self._next - 1]

    def skip(self, word: str) -> bool:
        """Take the next word if it is this one."""
        found = self.peek() == word
        self._next += found
        return found

    def choose(self, choices: Iterable[str], what: Phrase) -> str:
        known = list(choices)
        if not self.more:
            self.take(one_of(known) if len(known) <= 8 else phrase("the {what}", what=what))
        return pick(self.take(what), known, what)

    def direction(self) -> int:
        return int(self.choose(("1", "2"), phrase("direction")))

    def number(self, what: Phrase, least: float, most: float, unit: str = "") -> float:
        return read_number(self.take(what), what, least, most, unit)

    def rest(self) -> tuple[str, ...]:
        words, self._next = tuple(self._words[self._next :]), len(self._words)
        return words

    def end(self) -> None:
        if self.more:
            rest = self.rest()
            said = phrase('"{words}" is too much. Remove it.', words=" ".join(rest))
            raise BadInput(said, word=rest[0])


def read_number(word: str, what: Phrase, least: float, most: float, unit: str = "") -> float:
    try:
        value = float(fold(word).removesuffix(unit.lower()).replace(",", "."))
    except ValueError:
        value = float("nan")
    if not least <= value <= most:
        low, high = f"{least:g}", f"{most:g}{unit}"
        raise BadInput(
            phrase(
                '"{word}" will not do as {what}. Give {least} to {most}.',
                word=word,
                what=what,
                least=low,
                most=high,
            )
        )
    return value


def read_duration(word: str) -> float:
    found = re.fullmatch(r"(\d+(?:[.,]\d+)?)([a-z]+)", fold(word), re.ASCII)
    unit = found and (_UNITS.get(found[2]) or _UNITS.get(found[2].removesuffix("s")))
    if not found or not unit:
        raise BadInput(
            phrase('"{word}" is not a length of time. Write it as 30s, 5min or 2h.', word=word)
        )
    seconds = float(found[1].replace(",", ".")) * unit
    if seconds > _LONGEST_S:
        raise BadInput(phrase("{word} is over 30 days. Use a shorter time.", word=word))
    return seconds
