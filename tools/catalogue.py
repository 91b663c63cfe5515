"""Brings the catalogues up to date with the code: python -m tools.catalogue [NEW-LANGUAGE...]

It adds each message that a catalogue lacks, drops those that are gone, and lists what is left to
translate. It ends with status 1 if anything is.
"""

import ast
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

import polib
from babel.messages.plurals import get_plural

from line import bundled
from post.phrases import holes
from tui.language import LOCALES

ROOT = Path(__file__).parent.parent
_TEMPLATES = {"phrase": slice(1), "term": slice(1), "plural": slice(2), "happening": slice(2, 3)}
"""Which arguments of each function are templates."""


def marked(source: str) -> Iterator[tuple[str, str]]:
    """Each template and its plural. Babel's reader would miss those within f-strings."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            given = node.args[_TEMPLATES.get(node.func.id, slice(0))]
            forms = [str(each.value) for each in given if isinstance(each, ast.Constant)]
            if len(forms) < len(given):
                raise ValueError(f"a template must be written out: {ast.unparse(node)}")
            if forms:
                yield forms[0], "".join(forms[1:])


def messages() -> dict[str, str]:
    """Every template that has words of its own, in the code or the bundled files."""
    found: dict[str, str] = {}
    for path in sorted(p for part in ("post", "line", "tui") for p in (ROOT / part).rglob("*.py")):
        for one, many in marked(path.read_text("utf-8")):
            if holes(one) != {one.strip("{}").lower()}:
                found[one] = many or found.get(one, "")
    return found | dict.fromkeys(set(_bundled()) - set(found), "")


def _bundled() -> Iterator[str]:
    """The summaries that `blocktel list` prints, and the words of the lessons."""
    for shelf in (bundled.LINES, bundled.DRILLS, bundled.LESSONS, bundled.FRAMES):
        yield from map(shelf.summary, shelf.paths())
    for path in bundled.LESSONS.paths().values():
        lesson = tomllib.loads(path.read_text("utf-8"))
        texts = (lesson["title"], *(step["say"] for step in lesson["step"]))
        yield from (" ".join(text.split()) for text in texts)


def lacking(file: polib.POFile, wanted: dict[str, str]) -> list[str]:
    """Those with no translation, or with one that does not have the template's arguments."""
    entries = {entry.msgid: entry for entry in file.translated_entries()}

    def is_sound(one: str, many: str) -> bool:
        entry, names = entries.get(one), holes(one) | holes(many)
        forms = [] if entry is None else list(entry.msgstr_plural.values()) or [entry.msgstr]
        return bool(forms) and all(names - {"count"} <= holes(form) <= names for form in forms)

    return [one for one, many in wanted.items() if not is_sound(one, many)]


def update(path: Path, wanted: dict[str, str]) -> polib.POFile:
    old = polib.pofile(str(path)) if path.exists() else _new(path.stem)
    file, entries = polib.POFile(wrapwidth=0), {entry.msgid: entry for entry in old}
    file.metadata = old.metadata
    forms = get_plural(path.stem).num_plurals
    for one, many in sorted(wanted.items()):
        blank = dict.fromkeys(range(forms), "") if many else {}
        entry = entries.get(one)
        if entry is None or entry.msgid_plural != many:
            entry = polib.POEntry(msgid=one, msgid_plural=many, msgstr_plural=blank)
        file.append(entry)
    file.save(str(path))
    return file


def _new(code: str) -> polib.POFile:
    file = polib.POFile()
    file.metadata = {
        "Language": code,
        "Content-Type": "text/plain; charset=UTF-8",
        "Plural-Forms": get_plural(code).plural_forms,
    }
    return file


def main() -> int:
    wanted, left = messages(), 0
    for path in sorted({*LOCALES.glob("*.po"), *(LOCALES / f"{code}.po" for code in sys.argv[1:])}):
        for template in lacking(update(path, wanted), wanted):
            print(f"{path.stem}: {template}")
            left += 1
    print(f"{len(wanted)} messages, {left} to translate")
    return int(bool(left))


if __name__ == "__main__":
    sys.exit(main())
