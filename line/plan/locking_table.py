"""A locking table written by hand: in a station's `locking`, or alone in a `.locking` file."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import groupby
from pathlib import Path

from line.bundled import FRAMES
from line.textfile import read_text
from post.phrases import phrase
from post.station.locking import Lever
from post.station.locks import POSITIONS, Lock, Locking, Need
from post.words import BadInput, check_name, fold, matching, pick

SUFFIX = ".locking"
FORMAT = 1
MOST_LEVERS, MOST_LOCKS = 1000, 50_000
_WORD = re.compile(r'"[^"]*"|#.*|[,"]|[^\s,#"]+')
_FORMAT = re.compile(r"format[ =:]+(\S+)", re.IGNORECASE)
_QUOTES = str.maketrans(dict.fromkeys("“”«»", '"'))
_KEYWORDS = {"needs", "or", "format", *POSITIONS}

Naming = Callable[[str], str]
"""From a lever as the table spells it to its name."""


def find_frame(name: str) -> Path | None:
    """The `.locking` file or bundled frame of that name. None if it would be a line's name."""
    if name.lower().endswith(SUFFIX):
        return FRAMES.find(name)
    if fold(name) in FRAMES.paths() and (path := FRAMES.find(name)).suffix == SUFFIX:
        return path
    return None


def load_frame(path: Path) -> Locking:
    text = read_text(path)
    try:
        return read_frame(text)
    except BadInput as error:
        raise error.at(str(path)) from None


def read_frame(text: str) -> Locking:
    """Its levers are those that it names: in order if all are numbers, or else as they appear."""
    levers: dict[str, str] = {}
    locks = _read(text, lambda word: levers.setdefault(fold(word), check_name(word)))
    if not locks:
        raise BadInput(phrase('has no lock. Write one a line, such as "S needs a normal".'))
    if len(levers) > MOST_LEVERS:
        raise BadInput(phrase("has over {most} levers. Split the frame.", most=MOST_LEVERS))
    names = list(levers.values())
    return Locking(sorted(names, key=int) if all(map(str.isdecimal, names)) else names, locks)


def read_locks(text: str, levers: Mapping[str, Lever]) -> tuple[Lock, ...]:
    """For a station, whose levers go by name, or by number as in "lever 12" or "lever 3 left"."""
    numbered = {f"lever {e.number} {e.throw}".rstrip(): name for name, e in levers.items()}

    def named(word: str) -> str:
        if word in levers:
            return word
        if fold(word) in numbered and not matching(word, levers):
            return numbered[fold(word)]
        if f"{fold(word)} left" in numbered and not matching(word, levers):
            said = phrase('"{word}" serves two routes. Add left or right.', word=word)
            raise BadInput(said)
        return pick(word, levers, phrase("lever"))

    return _read(text, named)


def written(lock: Lock) -> str:
    """As a table has it."""
    return f"{_spelt(lock.lever)} needs {_needs(lock)}"


def rows_of(locks: Iterable[Lock]) -> list[str]:
    """As `written`, with neighbouring locks of one lever on one row."""
    grouped = groupby(locks, key=lambda lock: lock.lever)
    return [f"{_spelt(name)} needs {', '.join(map(_needs, own))}" for name, own in grouped]


def _needs(lock: Lock) -> str:
    return " or ".join(f"{_spelt(need.lever)} {need.position}" for need in lock.needs)


def _spelt(name: str) -> str:
    plain = not re.search("[,#]", name) and _KEYWORDS.isdisjoint(fold(name).split())
    return name if plain else f'"{name}"'


def _read(text: str, named: Naming) -> tuple[Lock, ...]:
    locks: list[Lock] = []
    for number, row in enumerate(text.translate(_QUOTES).split("\n"), 1):
        words = [word for word in _WORD.findall(row) if not word.startswith("#")]
        try:
            if stated := _FORMAT.fullmatch(" ".join(words)):
                _check_format(stated[1])
            elif words:
                locks += _row(words, named)
            if len(locks) > MOST_LOCKS:
                raise BadInput(phrase("has over {most} locks. Split the frame.", most=MOST_LOCKS))
        except BadInput as error:
            raise error.at(phrase("line {number}", number=number)) from None
    return tuple(locks)


def _check_format(stated: str) -> None:
    if stated != str(FORMAT):
        said = phrase(
            "this release reads tables of format {format} only. Use a newer one.", format=FORMAT
        )
        raise BadInput(said)


def _row(words: list[str], named: Naming) -> Iterator[Lock]:
    if '"' in words:
        raise BadInput(phrase("a quote is not closed. Close it."))
    sides = _split(words, "needs")
    if len(sides) != 2 or not all(sides):
        raise BadInput(phrase('write a lock as "S needs a normal, v reversed".'))
    lever = named(_name(sides[0]))
    for lock in _split(sides[1], ","):
        needs: dict[str, Need] = {}
        for need in (_need(each, named) for each in _split(lock, "or")):
            # The manual writes "either" as "normal or reversed".
            same = needs.get(need.lever, need) == need
            needs[need.lever] = need if same else Need(need.lever, None)
        if lever in needs:
            raise BadInput(phrase("lever {lever} cannot lock itself. Name another.", lever=lever))
        yield Lock(lever, tuple(needs.values()))


def _need(words: list[str], named: Naming) -> Need:
    if len(words) < 2:
        raise BadInput(phrase('give a lever and its position, such as "a normal".'))
    if any(fold(word) in POSITIONS for word in words[:-1]):
        raise BadInput(phrase('put a comma or "or" between two levers.'))
    position = pick(words[-1], POSITIONS, phrase("position"))
    return Need(named(_name(words[:-1])), POSITIONS[position])


def _name(words: list[str]) -> str:
    if "," in words:
        raise BadInput(phrase("name one lever before needs. Give each its own line."))
    return " ".join(" ".join(words).replace('"', "").split())


def _split(words: list[str], at: str) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    for word in words:
        if fold(word) == at:
            parts.append([])
        else:
            parts[-1].append(word)
    return parts
