"""What the product says to people, kept as a template and its arguments.

Each reader renders a phrase in their own language, so nothing ever has to parse a sentence. The
English template is the gettext message id. `{name}` stands for an argument, and `{Name}` for the
same with a capital. An argument is another phrase, or else data, such as a post's name, which is
never translated.
"""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from msgspec import Struct

_HOLE = re.compile(r"\{([A-Za-z_]+)\}")
_DEEPEST, _LONGEST = 40, 20_000


class Phrase(Struct, frozen=True, omit_defaults=True):
    """`str()` gives it in English. The empty phrase is false."""

    template: str
    args: "dict[str, Argument]" = {}
    many: str = ""
    """The template for the plural, which goes by the argument `count`."""

    def __str__(self) -> str:
        return render(self)

    def __hash__(self) -> int:
        return hash((self.template, frozenset(self.args.items())))

    def __bool__(self) -> bool:
        return bool(self.template)


Argument = Phrase | str | int
NOTHING = Phrase("")
UNPHRASED = "{english}"


def phrase(template: str, /, **args: Argument) -> Phrase:
    """The template must be written out in the call, where the catalogue tool can find it."""
    return Phrase(template, args)


def plural(one: str, many: str, count: int, /, **args: Argument) -> Phrase:
    return Phrase(one, {"count": count, **args}, many)


def term(word: str) -> str:
    """Marks a word that is data too, such as an indication. `Phrase(word)` translates it later."""
    return word


def verbatim(text: str) -> Phrase:
    """Words that are not ours, where a phrase is needed."""
    return Phrase("{text}", {"text": text})


def unphrased(english: str) -> Phrase:
    """A sentence of ours that came without its phrase, as all do from the first release."""
    return Phrase(UNPHRASED, {"english": english})


def joined(items: Iterable[Argument], last: Callable[[Argument, Argument], Phrase]) -> Phrase:
    *head, tail = items
    if not head:
        return Phrase("{text}", {"text": tail})
    return last(_with_commas(head), tail)


def either(items: Iterable[Argument]) -> Phrase:
    """a, b or c. There must be at least one."""
    return joined(items, lambda one, other: phrase("{one} or {other}", one=one, other=other))


def both(items: Iterable[Argument]) -> Phrase:
    """a, b and c. There must be at least one."""
    return joined(items, lambda one, other: phrase("{one} and {other}", one=one, other=other))


def _with_commas(items: list[Argument]) -> Argument:
    """In halves, so that a long list is not nested deeply."""
    if len(items) == 1:
        return items[0]
    half = len(items) // 2
    one, other = _with_commas(items[:half]), _with_commas(items[half:])
    return phrase("{one}, {other}", one=one, other=other)


class Wording:
    """How phrases are put into words. This one is English; a catalogue makes another."""

    def template(self, said: Phrase) -> str:
        return said.many if said.many and said.args.get("count") != 1 else said.template

    def attach(self, before: str, value: str) -> str:
        """Put an argument after the template's own words, which may change to suit it."""
        return before + value


ENGLISH = Wording()


def render(said: Phrase, wording: Wording = ENGLISH, depth: int = 0) -> str:
    """A phrase may come off the network, so whatever is missing or too much is left out."""
    before, places = _parts(wording.template(said))
    if not places:
        return before
    text, words = "", dict[str, str]()
    for name, capital, after in places:
        if (word := words.get(name)) is None:
            value = said.args.get(name, "")
            if isinstance(value, Phrase):
                value = render(value, wording, depth + 1) if depth < _DEEPEST else ""
            word = words[name] = str(value)
        text += wording.attach(before, word[:1].upper() + word[1:] if capital else word)
        before = after
        if len(text) > _LONGEST:
            break
    return text + before


def holes(template: str) -> set[str]:
    return {name for name, _, _ in _parts(template)[1]}


@lru_cache(maxsize=4096)
def _parts(template: str) -> tuple[str, tuple[tuple[str, bool, str], ...]]:
    first, *rest = _HOLE.split(template)
    pairs = zip(rest[::2], rest[1::2], strict=True)
    return first, tuple((name.lower(), name[0].isupper(), after) for name, after in pairs)


def data_in(args: "dict[str, Argument]", name: str, depth: int = 0) -> list[str]:
    """Every plain argument of that name, here or in the phrases within."""
    found = []
    for key, value in args.items():
        if isinstance(value, Phrase):
            found += data_in(value.args, name, depth + 1) if depth < _DEEPEST else []
        elif key == name:
            found.append(str(value))
    return found
