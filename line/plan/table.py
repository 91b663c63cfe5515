"""One table of a TOML file, read key by key, with errors that name the place."""

import datetime
import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import NoReturn

from post.phrases import Argument, Phrase, either, phrase, verbatim
from post.words import BadInput, check_name, fold, pick, plain, read_number, suggest

_MOST_KM = 10_000
_POSTS = ("from", "to", "at")
"""The keys whose choice is of a post."""
_BARE = re.compile(
    r"(?m)^(\s*\w+\s*=\s*)(\d{1,2}[:h]\d\d(?::\d\d)?|-?\d+ ?\+ ?\d+(?:\.\d+)?)(?=\s*(#|$))"
)


class LaterFormat(BadInput):
    """The file may be sound, but not by the rules of this release."""


def read_toml(text: str) -> Mapping[str, object]:
    # TOML's own times need their seconds and two-digit hours; people's do not. Nor has it 12+400.
    text = _BARE.sub(r'\1"\2"', text)
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = _toml_cause(error)
        quotes = (
            phrase("straight double quotes")
            if re.search("[“”«»]", text)
            else phrase("double quotes")
        )
        raise BadInput(
            phrase(
                "is not valid TOML: {cause}. Write key = value, with text in {quotes} and a "
                "point in numbers.",
                cause=cause,
                quotes=quotes,
            )
        ) from None


def _toml_cause(error: Exception) -> Phrase:
    """The library's own words are in English, whoever reads them."""
    if not isinstance(error, tomllib.TOMLDecodeError):
        return phrase("it cannot be read")
    if found := re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error), re.DOTALL):
        cause, line, column = found.groups()
        return phrase(
            "{cause} (at line {line}, column {column})", cause=cause, line=line, column=column
        )
    return verbatim(str(error))


def read_top(text: str, known: Iterable[str], what: Argument, latest: int) -> "Table":
    """A file's top table. Its format is judged first, since a later one may have other keys."""
    values = read_toml(text)
    stated_format(values, what, latest)
    return Table(values, "", known)


def stated_format(values: Mapping[str, object], what: Argument, latest: int) -> float:
    """With none stated, the latest."""
    stated = {key: value for key, value in values.items() if fold(key).strip() == "format"}
    number = Table(stated, "", ["format"]).number("format", 1, 1e9, latest)
    if number > latest:
        raise LaterFormat(
            phrase(
                "format: this {what} is for a later release. Upgrade block-telegraph.", what=what
            )
        )
    return number


def read_km(text: str) -> float:
    """From 12.4, or kilometres and metres as on a marker post: 12+400, PK 12+400, -0+400."""
    bare = re.sub(r"^(p\.?k|km)\.? ?", "", plain(text))
    if found := re.fullmatch(r"(-?\d+) ?\+ ?(\d+)(?:[.,](\d+))?", bare, re.ASCII):
        km, metres, fraction = found.groups("")
        if len(metres) > 3:
            raise BadInput(
                phrase('"{text}" needs three digits of metres. Write it as 12+400.', text=text)
            )
        if len(metres) < 3 and int(metres):
            readings = either((f"{km}+{metres:0>3}", f"{km}+{metres:0<3}"))
            raise BadInput(
                phrase(
                    '"{text}" could be {readings}. Write the metres with three digits.',
                    text=text,
                    readings=readings,
                )
            )
        # Joined as text, so that it is the very number that 12.4 is: fingerprints hold it.
        bare = f"{km}.{metres:0>3}{fraction}"
    try:
        return read_number(bare, phrase("a number here"), -_MOST_KM, _MOST_KM)
    except BadInput:
        raise BadInput(
            phrase(
                '"{text}" will not do as a number here. Give {least} to {most}, as 12.4 or 12+400.',
                text=text,
                least=-_MOST_KM,
                most=_MOST_KM,
            )
        ) from None


def read_time(text: str) -> float:
    """Seconds after midnight, from 08:25, 8:25:30, 8h25, 8.25, 8:25 pm or the next day's 24:05."""
    found = re.fullmatch(
        r"(\d{1,2}) ?(?:h|(?:[:h.] ?(\d\d))(?::(\d\d))?) ?(am|pm)?", fold(text).strip(), re.ASCII
    )
    if found:
        hours, minutes, seconds = (int(part or 0) for part in found.groups()[:3])
        if found[4] and hours <= 12:
            hours = hours % 12 + 12 * (found[4] == "pm")
        if hours < (24 if found[4] else 25) and minutes < 60 and seconds < 60:
            return hours * 3600.0 + minutes * 60 + seconds
    raise BadInput(
        phrase('"{text}" is not a time of day. Write it as 08:25, from 00:00 to 24:59.', text=text)
    )


class Table:
    """Gives each key's value, checked. Whatever is wrong is raised with `place` and the key."""

    def __init__(self, values: Mapping[str, object], place: Argument, known: Iterable[str]) -> None:
        self.place = place
        self._values: dict[str, object] = {}
        keys = list(known)
        for written, value in values.items():
            name = re.sub(r"[- ]", "_", fold(written).strip())
            if name not in keys:
                self.refuse(
                    phrase(
                        'unknown key "{written}". {mend}', written=written, mend=suggest(name, keys)
                    )
                )
            if name in self._values:
                self.refuse(phrase('"{name}" is given twice. Remove one.', name=name))
            self._values[name] = value

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def refuse(self, message: Phrase | str, name: str = "") -> NoReturn:
        error = BadInput(message)
        for place in filter(None, (name, self.place)):
            error = error.at(place)
        raise error

    def text(self, name: str, default: str | None = None) -> str:
        if name not in self._values and default is None:
            self.refuse(phrase('"{name}" is missing. Add a line: {name} = ...', name=name))
        value = self._values.get(name, default)
        if isinstance(value, bool) or not isinstance(value, str | int | float | datetime.time):
            self.refuse(phrase("needs one value, such as a word in quotes or a number."), name)
        return str(value).strip()

    def name(self, name: str, default: str | None = None) -> str:
        text = self.text(name, default)
        try:
            return check_name(text)
        except BadInput as error:
            self.refuse(error.phrase, name)

    def choice(self, name: str, choices: Iterable[str], default: str | None = None) -> str:
        text = self.text(name, default)
        try:
            return pick(text, choices, phrase("post") if name in _POSTS else phrase("value"))
        except BadInput as error:
            self.refuse(error.phrase, name)

    def number(self, name: str, least: float, most: float, default: float | None = None) -> float:
        text = self.text(name, None if default is None else str(default))
        try:
            return read_number(text.replace("−", "-"), phrase("a number here"), least, most)
        except BadInput as error:
            self.refuse(error.phrase, name)

    def km(self, name: str) -> float:
        text = self.text(name)
        try:
            return read_km(text)
        except BadInput as error:
            self.refuse(error.phrase, name)

    def hours(self, name: str) -> tuple[float, float]:
        """From one time of day until another, which may be on the next day."""
        parts = re.split(r"\s*(?:[-–—]|\bto\b|à)\s*", self.text(name))
        if len(parts) != 2:
            self.refuse(phrase('needs two times of day. Write it as "18:00-07:00".'), name)
        try:
            start, end = (read_time(part) % 86_400 for part in parts)
        except BadInput as error:
            self.refuse(error.phrase, name)
        if start == end:
            self.refuse(phrase("begins and ends at the same time. Change one of them."), name)
        return start, end

    def time(self, name: str) -> float:
        if isinstance(self._values.get(name), float):
            self.refuse(phrase('a bare number is not a time. Write it as "08:25".'), name)
        text = self.text(name)
        try:
            return read_time(text)
        except BadInput as error:
            self.refuse(error.phrase, name)

    def flag(self, name: str) -> bool:
        value = self._values.get(name, False)
        if isinstance(value, bool):
            return value
        return self.choice(name, ("true", "false", "yes", "no")) in ("true", "yes")

    def texts(self, name: str) -> list[str]:
        value = self._values.get(name, [])
        values = value if isinstance(value, list) else [value]
        if not all(isinstance(each, str | int) for each in values):
            self.refuse(phrase('needs a list of names, such as ["B", "C"].'), name)
        return [str(each).strip() for each in values]

    def rows(self, name: str) -> str:
        """Text of several lines, given as one string or as a list of them."""
        value = self._values.get(name, "")
        rows = value if isinstance(value, list) else [value]
        if not all(isinstance(each, str) for each in rows):
            self.refuse(phrase("needs text between triple quotes, or a list of lines."), name)
        return "\n".join(map(str, rows))

    def pair(self, name: str, what: Phrase) -> tuple[str, str]:
        if name not in self._values:
            self.text(name)
        value = self._values[name]
        plain_values = isinstance(value, list) and all(
            isinstance(v, str | int | float) for v in value
        )
        if not (isinstance(value, list) and plain_values and len(value) == 2):
            self.refuse(phrase("needs {what}.", what=what), name)
        return str(value[0]).strip(), str(value[1]).strip()

    def within(self, values: Mapping[str, object], place: Phrase, known: Iterable[str]) -> "Table":
        """A table inside this one, whose errors name both."""
        whole = phrase("{place}: {error}", place=self.place, error=place) if self.place else place
        return Table(values, whole, known)

    def tables(self, name: str, most: int, inline: bool = False) -> list[Mapping[str, object]]:
        value = self._values.get(name, [])
        if inline and not (isinstance(value, list) and all(isinstance(v, dict) for v in value)):
            self.refuse(phrase("needs a list of tables, each in braces, within [ and ]."), name)
        if inline and isinstance(value, list) and len(value) > most:
            said = phrase(
                "has {count}, and {most} is the most. Split it, or remove some.",
                count=len(value),
                most=most,
            )
            self.refuse(said, name)
        if not isinstance(value, list) or not all(isinstance(each, dict) for each in value):
            self.refuse(
                phrase("begin each {name} with a line [[{name}]], in double brackets.", name=name)
            )
        if len(value) > most:
            self.refuse(
                phrase(
                    "there are {count} {name}s, and {most} is the most. Split the line.",
                    count=len(value),
                    name=name,
                    most=most,
                )
            )
        return value
