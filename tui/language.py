"""The reader's language. English is the source; each other has a .po file in `locales/`.

Posts send phrases, not finished sentences, so that each reader can have their own language.
"""

import os
from functools import cache
from pathlib import Path

import post.events  # noqa: F401 (these two declare the happenings)
from post.happenings import phrase_of
from post.phrases import ENGLISH, Phrase, Wording, phrase, render
from post.views import Event, Outcome
from tui.old_french import french

LOCALES = Path(__file__).with_name("locales")
LANGUAGES = ("en", *sorted(path.stem for path in LOCALES.glob("*.po")))
_chosen = ["en"]


def language() -> str:
    return _chosen[0]


def use(code: str) -> None:
    _chosen[0] = code


def of_locale() -> str:
    names = (os.environ.get(name, "") for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    code = next(filter(None, names), "").lower()[:2]
    return code if code in LANGUAGES else "en"


def tr(said: Phrase | Event | Outcome | str) -> str:
    """In the reader's language. A bare string is a word that `term` has marked."""
    if isinstance(said, Event | Outcome):
        known = phrase_of(said) if isinstance(said, Event) else said.phrase
        return tr(known or said.text) if language() != "en" else said.text
    if isinstance(said, str):
        if language() == "en":
            return said
        found = wording(language()).template(Phrase(said))
        return found if found != said else french(said) or said
    return render(said, wording(language()))


def told(event: Event) -> str:
    """In the reader's language, with its source but without its time."""
    text = tr(event)
    if event.source:
        text = tr(phrase("{where}: {what}", where=event.source, what=text))
    return tr(phrase("HAZARD: {what}", what=text)) if event.kind == "hazard" else text


@cache
def wording(code: str) -> Wording:
    if code == "en":
        return ENGLISH
    from tui.catalogue import Catalogue  # English needs none, and a post should start fast

    return Catalogue(LOCALES / f"{code}.po")
