"""The reader's language. English is the source; each other has a .po file in `locales/`.

Posts send phrases, not finished sentences, so that each reader can have their own language.
"""

import os
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from line.sentences import Templates, is_statement
from post.happenings import phrase_of
from post.phrases import ENGLISH, UNPHRASED, Phrase, Wording, phrase, render, unphrased
from post.views import Event, PostView

if TYPE_CHECKING:
    from tui.catalogue import Catalogue

LOCALES = Path(__file__).with_name("locales")
LANGUAGES = ("en", *sorted(path.stem for path in LOCALES.glob("*.po")))
_DEEPEST_QUOTED = 3
_chosen = ["en"]


def language() -> str:
    return _chosen[0]


def use(code: str) -> None:
    _chosen[0] = code


def of_locale() -> str:
    names = (os.environ.get(name, "") for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    code = next(filter(None, names), "").lower()[:2]
    return code if code in LANGUAGES else "en"


class Worded(Protocol):
    """An event, outcome, hint or entry: English, with its phrase unless it is of release one."""

    @property
    def text(self) -> str: ...


def tr(said: Phrase | Worded | str, names: Sequence[str] = ()) -> str:
    """In the reader's language. A bare string is a word that `term` has marked.

    `names` are the line's posts, which help with a sentence that has come without its phrase.
    """
    words = wording(language())
    if isinstance(said, str):
        return words.template(Phrase(said))
    if words is ENGLISH:
        return str(said) if isinstance(said, Phrase) else said.text
    if isinstance(said, Event) and is_statement(said):
        return said.text
    if not isinstance(said, Phrase):
        known = phrase_of(said) if isinstance(said, Event) else getattr(said, "phrase", None)
        said = known or unphrased(said.text)
    return render(_phrased(said, tuple(names)), words)


def _phrased(said: Phrase, names: tuple[str, ...], depth: int = 0) -> Phrase:
    """With each bare English sentence in it replaced by the phrase that it was made from."""
    if said.template == UNPHRASED:
        return _recognised(str(said), names, language()) or said
    inner = {
        name: _phrased(value, names, depth + 1)
        for name, value in said.args.items()
        if isinstance(value, Phrase) and depth < _DEEPEST_QUOTED
    }
    return Phrase(said.template, said.args | inner, said.many) if inner else said


def told(event: Event, names: Sequence[str] = ()) -> str:
    """In the reader's language, with its source but without its time."""
    text = tr(event, names)
    if event.source:
        text = tr(phrase("{where}: {what}", where=event.source, what=text))
    return alarm(text) if event.kind == "hazard" else text


def alarm(what: str) -> str:
    return tr(phrase("HAZARD: {what}", what=what))


def lateness(minutes: int) -> str:
    return tr(phrase("{minutes} min late", minutes=minutes) if minutes > 0 else phrase("on time"))


def notice_of(view: PostView, names: Sequence[str] = ()) -> str:
    """Why the post came up blocked, if it did."""
    return tr(view.notice_phrase or unphrased(view.notice), names)


def faults_of(view: PostView, names: Sequence[str] = ()) -> Iterator[str]:
    phrases = [each.phrase for each in view.failures] or map(unphrased, view.faults)
    return (tr(each, names) for each in phrases)


def wording(code: str) -> Wording:
    return ENGLISH if code == "en" else _catalogue(code)


@cache
def _catalogue(code: str) -> "Catalogue":
    from tui.catalogue import Catalogue  # English needs none, and a post should start fast

    return Catalogue(LOCALES / f"{code}.po")


@cache
def _templates(code: str) -> Templates:
    return Templates(_catalogue(code).phrases)


@lru_cache(maxsize=4096)
def _recognised(text: str, names: tuple[str, ...], code: str) -> Phrase | None:
    return _templates(code).recognise(text, names) if text else None
