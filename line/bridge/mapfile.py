"""A map file: read first by itself, and then against the plan of the line that it is for."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from line.bridge import entry_words
from line.bridge.conventions import (
    BEAT,
    FEEDBACK,
    LIGHT,
    MAST,
    PIN,
    SENSOR,
    STATE,
    TURNOUT,
    Conventions,
    Device,
    check_topic,
    read_conventions,
)
from line.bridge.entries import Feedback, Input, Lamp, Lever, OutOfStep, Output
from line.drill.readings import first_sound
from line.plan.model import Plan
from line.plan.table import Table, read_toml, stated_format
from line.textfile import read_text
from post.apparatus.keys import key, parts
from post.phrases import phrase
from post.words import BadInput, fold

FORMAT = 1
_KINDS = (SENSOR, LIGHT, TURNOUT, MAST, PIN)
_TABLES = (*_KINDS, "mqtt", "topics", "payloads", "aspects")
_SETTINGS = ("format", "name", "debounce_ms", "clear_ms")


class Entry(NamedTuple):
    texts: tuple[str, ...]
    way: str = ""
    """Of a pin: input or output, where the map says which."""
    inverted: bool = False


@dataclass(frozen=True)
class MapFile:
    """All that can be checked with no line."""

    path: str
    name: str
    debounce_ms: int
    clear_ms: int
    broker: str = field(repr=False)
    ca_file: str
    conventions: Conventions
    entries: Mapping[Device, Entry]

    @property
    def has_pins(self) -> bool:
        return any(device.kind == PIN for device in self.entries)

    @property
    def has_topics(self) -> bool:
        return any(device.kind != PIN for device in self.entries)


@dataclass(frozen=True)
class Map:
    file: MapFile
    inputs: Mapping[Device, tuple[Input, ...]]
    outputs: Mapping[Device, Output]


@contextmanager
def at(*places: object) -> Iterator[None]:
    """Says in any error where it was written."""
    try:
        yield
    except BadInput as error:
        raise error.at(": ".join(map(str, places))) from None


def load_map(path: Path) -> MapFile:
    return read_map(read_text(path), str(path))


def read_map(text: str, path: str = "map.toml") -> MapFile:
    with at(path):
        values = read_toml(text)
        stated_format(values, phrase("map"), FORMAT)
        top = Table(values, "", (*_SETTINGS, *_TABLES))
        tables: dict[str, Mapping[str, object]] = {name: {} for name in _TABLES}
        for written, value in values.items():
            if (name := fold(written).strip()) in tables:
                if not isinstance(value, dict):
                    top.refuse(phrase("must be a table. Begin it with [{name}].", name=name), name)
                tables[name] = value
        mqtt = Table(tables["mqtt"], "[mqtt]", ("broker", "ca_file", "prefix"))
        ca_file = mqtt.text("ca_file", "")
        found = MapFile(
            path,
            top.name("name", "blocktel"),
            round(top.number("debounce_ms", 0, 500, 50)),
            round(top.number("clear_ms", 0, 60_000, 500)),
            mqtt.text("broker", ""),
            ca_file and str(Path(path).parent / ca_file),
            read_conventions(mqtt.text("prefix", ""), tables),
            dict(_entries(tables)),
        )
        if not found.entries:
            raise BadInput(phrase("has no entries. Write a map with blocktel bridge --init."))
        _check_topics(found)
        return found


def _entries(tables: Mapping[str, Mapping[str, object]]) -> Iterator[tuple[Device, Entry]]:
    for kind in _KINDS:
        for name, value in tables[kind].items():
            device = Device(kind, name)
            with at(device):
                if not name or name != name.strip():
                    raise BadInput(phrase("needs a name with no space at its ends. Rename it."))
                pin = kind == PIN and isinstance(value, dict)
                entry = _pin(value) if pin else Entry(_texts(value))
                if kind in (TURNOUT, MAST) and len(entry.texts) > 1:
                    raise BadInput(phrase("can follow only one thing. Remove the others."))
            yield device, entry


def _texts(value: object) -> tuple[str, ...]:
    texts = value if isinstance(value, list) else [value]
    if not texts or not all(isinstance(each, str) for each in texts):
        raise BadInput(
            phrase("needs words in quotes, or a list of them. Quote a name that has a dot, too.")
        )
    return tuple(map(str, texts))


def _pin(value: object) -> Entry:
    assert isinstance(value, dict)
    table = Table(value, "", ("input", "output", "invert"))
    ways = {fold(k).strip(): v for k, v in value.items() if fold(k).strip() != "invert"}
    if len(ways) != 1:
        raise BadInput(phrase("needs either input or output. Give one of them."))
    ((way, texts),) = ways.items()
    return Entry(_texts(texts), way, table.flag("invert"))


def _check_topics(file: MapFile) -> None:
    uses = [(f"[topics] {kind}", kind, file.name) for kind in (STATE, BEAT)]
    for device in (each for each in file.entries if each.kind != PIN):
        kinds = (TURNOUT, FEEDBACK) if device.kind == TURNOUT else (device.kind,)
        uses += [(str(device), kind, device.name) for kind in kinds]
    users: dict[str, str] = {}
    for user, kind, name in uses:
        with at(user):
            check_topic(topic := file.conventions.topic(kind, name))
            if (other := users.setdefault(topic, user)) != user:
                said = phrase("has the same topic as {other}. Change one.", other=other)
                raise BadInput(said)


def bind(file: MapFile, plan: Plan) -> Map:
    inputs: dict[Device, tuple[Input, ...]] = {}
    outputs: dict[Device, Output] = {}
    for device, entry in file.entries.items():
        with at(file.path, device):
            meaning = _meaning(plan, device.kind, entry)
        if isinstance(meaning, tuple):
            inputs[device] = meaning
        else:
            outputs[device] = meaning
    levers = {each.over for found in inputs.values() for each in found if isinstance(each, Lever)}
    for device, output in outputs.items():
        for term in output.terms if isinstance(output, Lamp) else ():
            if isinstance(term, OutOfStep) and term.lever and term.lever not in levers:
                said = phrase("no sensor or pin of this map is that lever. Add one.")
                raise BadInput(said).at(f"{file.path}: {device}")
    wired = {(each.post, each.key) for each in levers}
    for device, found in inputs.items():
        inputs[device] = tuple(_with_its_distant(each, wired) for each in found)
    return Map(file, inputs, outputs)


def _with_its_distant(entry: Input, wired: set[tuple[str, str]]) -> Input:
    """A signal's lever works the distant too, unless that has a lever of its own."""
    if not isinstance(entry, Lever) or entry.whole is None:
        return entry
    if (entry.over.post, key("distant-lever", parts(entry.over.key).direction)) in wired:
        return entry
    return replace(entry, pull=entry.whole[0], restore=entry.whole[1])


def _meaning(plan: Plan, kind: str, entry: Entry) -> tuple[Input, ...] | Output:
    def read(way: str) -> tuple[Input, ...] | Lamp:
        if way == "input":
            return tuple(entry_words.read_input(plan, text) for text in entry.texts)
        return Lamp(tuple(entry_words.read_term(plan, text) for text in entry.texts))

    if kind == MAST:
        return entry_words.read_mast(plan, entry.texts[0])
    if kind == TURNOUT:
        return entry_words.read_turnout(plan, entry.texts[0])
    if kind != PIN or entry.way:
        return read(entry.way or ("input" if kind == SENSOR else "output"))
    meaning = first_sound(entry_words.words_of(entry.texts[0]), ("input", "output"), read)
    # To guess would risk driving a pin that a contact ties to ground.
    if isinstance(meaning, tuple) and all(isinstance(each, Feedback) for each in meaning):
        raise BadInput(
            phrase(
                "could be a contact or a lamp. Write {one} or {other}.",
                one=f'{{ input = "{entry.texts[0]}" }}',
                other=f'{{ output = "{entry.texts[0]}" }}',
            )
        )
    return meaning
