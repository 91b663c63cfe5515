"""Tables of statements. An entry is all that the product knows of one statement.

Whoever carries statements out (a post, the world, the line process, the supervisor) has one table,
and reads the words that it is sent with it. `line.drill.routes` puts the tables together, and from
them come the drill language's keywords and routing, completion, the fault menu and the help.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Generic, TypeVar

from post.apparatus.design import Design
from post.phrases import Phrase
from post.words import Cursor

POST, GAP, TRAIN, ALL = "POST", "A/B", "TRAIN", "all"
"""In a usage: a post, two neighbouring posts, a train that is on the line, and every post."""

Where = TypeVar("Where")
Command = TypeVar("Command", covariant=True)


@dataclass(frozen=True, eq=False)
class Usage:
    """A statement as people meet it."""

    opening: str
    """The words that tell it from every other, such as "fault POST relay"."""
    arguments: str
    """The rest. Capitals stand for a value, `|` parts alternatives, and `[...]` may be left out."""
    help: Phrase
    """Empty where another table has the same opening, and says it."""
    _: KW_ONLY
    kinds: Sequence["Usage"] = ()
    """The entries of a further table, which reads what follows the arguments."""
    offers: Sequence[str] = ()
    """Values for completion to propose after the opening, where any number would do."""
    menu: Sequence[str] | Callable[[Design], Iterable[str]] = ()
    """Each set of arguments that the fault menu lists, wherever the line accepts it."""
    rank: int = 0
    """The higher, the further down that menu."""

    def __str__(self) -> str:
        return " ".join((*self.words, *("…",) * bool(self.kinds)))

    @cached_property
    def opens(self) -> tuple[str, ...]:
        return tuple(self.opening.split())

    @cached_property
    def words(self) -> tuple[str, ...]:
        return (*self.opens, *self.arguments.split())

    def with_kinds(self) -> Iterator["Usage"]:
        """Itself, and then each of its kinds as a whole statement."""
        yield self
        for kind in self.kinds:
            opening = " ".join((*self.words, kind.opening))
            yield replace(kind, opening=opening, rank=self.rank + kind.rank)


@dataclass(frozen=True, eq=False)
class Form(Usage, Generic[Where, Command]):
    """An entry of a table: a usage, and how its words become a command."""

    read: Callable[[Where, Cursor], Command]
    """Takes what follows the keywords. Outside a post's own table, the POST comes first."""
    _: KW_ONLY
    sent: str = ""
    """Its keywords in a message, if they are not those of its opening."""

    @cached_property
    def keywords(self) -> tuple[str, ...]:
        return tuple(self.sent.split() or (word for word in self.opens if word != POST))


class Table(Generic[Where, Command]):
    """Turns words into a command, checked against `Where`: a plan, or a post's apparatus.

    `nouns` name the first keyword, the second and so on, for the error about an unknown one.
    """

    def __init__(self, nouns: Sequence[Phrase], *forms: Form[Where, Command]) -> None:
        self.forms = forms
        self._nouns = nouns
        self._ending: dict[tuple[str, ...], Form[Where, Command]] = {}
        self._following: dict[tuple[str, ...], dict[str, None]] = {}
        for form in forms:
            self._ending.setdefault(form.keywords, form)
            for depth, word in enumerate(form.keywords):
                self._following.setdefault(form.keywords[:depth], {})[word] = None

    def parse(self, where: Where, words: Sequence[str]) -> Command:
        cursor = Cursor(words)
        command = self.read(where, cursor)
        cursor.end()
        return command

    def read(self, where: Where, cursor: Cursor) -> Command:
        """Of two entries that begin alike, the longer is taken if its next keyword is there."""
        taken: tuple[str, ...] = ()
        while taken not in self._ending or cursor.peek() in self._following.get(taken, ()):
            taken += (cursor.choose(self._following[taken], self._nouns[len(taken)]),)
        return self._ending[taken].read(where, cursor)
