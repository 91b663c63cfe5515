"""The topics and payloads that the hardware speaks. The defaults are JMRI's."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from line.net.protocol.endpoint import ROOT
from line.plan.table import Table
from post.phrases import phrase
from post.words import BadInput, fold

SENSOR, LIGHT, TURNOUT, MAST, PIN = "sensor", "light", "turnout", "signalmast", "pin"
FEEDBACK, STATE, BEAT = "turnout_feedback", "state", "beat"
_LONGEST_TOPIC = 500

TOPICS = {
    SENSOR: "track/sensor/{0}",
    LIGHT: "track/light/{0}",
    TURNOUT: "track/turnout/{0}",
    FEEDBACK: "",
    MAST: "track/signalmast/{0}",
    STATE: "track/bridge/{0}/state",
    BEAT: "track/bridge/{0}/beat",
}
_PAIRS = (("active", "inactive"), ("on", "off"), ("closed", "thrown"), ("online", "offline"))
PAYLOADS = {word: word.upper() for pair in _PAIRS for word in pair} | {MAST: "{0}; Lit; Unheld"}
ASPECTS = {
    "open": "Clear",
    "closed": "Stop",
    "caution": "Approach",
    "green": "Clear",
    "double_green": "Clear",
    "triple_green": "Clear",
    "yellow_green": "Approach",
    "yellow": "Approach",
    "red": "Stop",
    "violet": "Stop",
}
_UNLIKE = (
    ("open", "caution"),
    *product(("open", "green", "double_green", "triple_green"), ("closed", "red", "violet")),
)
"""Aspects that must differ, or a signal at danger would be shown as clear."""


class Device(NamedTuple):
    """One entry of a map: its table, and its name there."""

    kind: str
    name: str

    def __str__(self) -> str:
        return f"[{self.kind}] {self.name}"


@dataclass(frozen=True)
class Conventions:
    prefix: str
    topics: Mapping[str, str]
    payloads: Mapping[str, str]
    aspects: Mapping[str, str]

    def topic(self, kind: str, name: str) -> str:
        """As in JMRI, the name goes at {0}, or else at the end."""
        form = self.topics[kind] or self.topics[TURNOUT]
        if "{0}" not in form and kind not in (STATE, BEAT):
            form += "{0}"
        return self.prefix + form.replace("{0}", name)

    def payload(self, kind: str, word: str) -> str:
        if kind != MAST:
            return self.payloads[word]
        aspect = self.aspects.get(word.replace("-", "_"), self.aspects["closed"])
        return self.payloads[MAST].replace("{0}", aspect)

    def level(self, payload: str, high: str, low: str) -> bool | None:
        """None for UNKNOWN, INCONSISTENT and all else that is neither."""
        levels = {fold(self.payloads[word].strip()): word == high for word in (high, low)}
        return levels.get(fold(payload.strip()))


def read_conventions(prefix: str, tables: Mapping[str, Mapping[str, object]]) -> Conventions:
    def read(name: str, usual: Mapping[str, str]) -> dict[str, str]:
        table = Table(tables[name], f"[{name}]", usual)
        given = {key: table.text(key, value) for key, value in usual.items()}
        for key in (key for key, value in given.items() if usual[key] and not value):
            table.refuse(phrase("is empty. Give it a value, or remove it."), key)
        return given

    payloads, aspects = read("payloads", PAYLOADS), read("aspects", ASPECTS)
    for table, given, pairs in (
        ("[payloads]", payloads, _PAIRS),
        ("[aspects]", aspects, _UNLIKE),
    ):
        for one, other in pairs:
            if fold(given[one].strip()) == fold(given[other].strip()):
                said = phrase("{one} and {other} are the same. Change one.", one=one, other=other)
                raise BadInput(said).at(table)
    if "{0}" not in payloads[MAST]:
        said = phrase("needs {mark} where the aspect goes. Add it.", mark="{0}")
        raise BadInput(said).at(f"[payloads] {MAST}")
    return Conventions(prefix, read("topics", TOPICS), payloads, aspects)


def check_topic(topic: str) -> None:
    odd = topic.startswith(("$", f"{ROOT}/")) or not topic.isprintable() or set(topic) & set("+#")
    if odd or len(topic) > _LONGEST_TOPIC:
        raise BadInput(
            phrase(
                '"{topic}" will not do as a topic. Use a short one with no + or #, which begins '
                "with neither $ nor {root}.",
                topic=topic[:80],
                root=ROOT,
            )
        )
