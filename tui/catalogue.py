"""One language's wording, from its gettext .po file."""

import gettext
import re
from pathlib import Path

import polib

from post.phrases import Phrase, Wording
from post.words import plain

_ELIDED = re.compile(r"\b([Dd]|[Qq]u|[Jj]usqu|[Ll]orsqu)e $")
_CONTRACTED = {
    ("de ", "Le "): "du ",
    ("de ", "Les "): "des ",
    ("à ", "Le "): "au ",
    ("à ", "Les "): "aux ",
}


class Catalogue(Wording):
    """Whatever it lacks stays in English."""

    def __init__(self, path: Path) -> None:
        file = polib.pofile(str(path))
        self._forms = {
            entry.msgid: [form for _, form in sorted(entry.msgstr_plural.items())] or [entry.msgstr]
            for entry in file.translated_entries()
        }
        self.phrases = [Phrase(entry.msgid, many=entry.msgid_plural) for entry in file]
        """All that it knows, without their arguments."""
        rule = re.search(r"plural=([^;]+)", file.metadata.get("Plural-Forms", ""))
        self._form_for = gettext.c2py(rule[1] if rule else "n != 1")
        self._french = path.stem == "fr"

    def template(self, said: Phrase) -> str:
        forms, count = self._forms.get(said.template), said.args.get("count")
        if forms is None:
            return super().template(said)
        form = self._form_for(count) if said.many and isinstance(count, int) else 0
        return forms[min(form, len(forms) - 1)]

    def attach(self, before: str, value: str) -> str:
        return _in_french(before, value) if self._french else before + value


def _in_french(before: str, value: str) -> str:
    """d'Aumale, du Mans, aux Aubrais. A post called A is a letter, and h may be aspirate."""
    for (preposition, article), both in _CONTRACTED.items():
        if f" {before}".endswith(f" {preposition}") and value.startswith(article):
            return before.removesuffix(preposition) + both + value.removeprefix(article)
    numeral = set(value.partition(" ")[0]) <= set("IVX")
    if len(value) > 1 and plain(value)[:1] in tuple("aeiou") and not numeral:
        before = _ELIDED.sub(r"\1'", before)
    return before + value
