"""A language with no letters. Any word that is left in it has not been through the catalogue."""

import re

import polib

from tui import language

CODE = "blots"
ODD_NAMES = ("Bif. de Creil", "Aumale", "open")


def write(folder):
    """French, with each letter blotted out, so that everything keeps its width."""
    file = polib.pofile(str(language.LOCALES / "fr.po"))

    def blotted(text):
        return re.sub(r"(\{\w+\})|[^\W\d]", lambda found: found[1] or "¤", text)

    for entry in file:
        entry.msgstr = blotted(entry.msgstr)
        entry.msgstr_plural = {form: blotted(text) for form, text in entry.msgstr_plural.items()}
    file.save(str(folder / f"{CODE}.po"))


def data_of(plan):
    """The names of the line, its posts and their relays, and in a network its levers."""
    boards = (plan.apparatus(place).board for place in range(len(plan.posts)))
    own = {plan.name, *plan.names, *(name for board in boards for name in board.elements)}
    for cabin in plan.joins.cabins.values() if plan.lines else ():
        distants = (mast.distant for mast in cabin.station.masts.values() if mast.distant)
        own |= {*cabin.station.levers, *distants}
    return own.union(*map(data_of, plan.lines))


def words_left(text, data=()):
    """Codes such as DZ are short and in capitals. What ends in … may be a name, cut short."""
    for each in sorted(data, key=len, reverse=True):
        if each in text:
            text = re.sub(rf"(?<![^\W\d]){re.escape(each)}(?![^\W\d])", " ", text)
    text = re.sub(r"\S*…\S*|\b(km|ms|wagons)\b", " ", text)
    return set(re.findall(r"[A-Za-z]*[a-z]{2}[A-Za-z]*|[A-Z]{5,}", text))
