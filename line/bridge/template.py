"""Writes a first map from a plan: every button, lever, indicator, signal and set of points."""

import json
from collections.abc import Iterator
from itertools import count

from line.bridge.conventions import LIGHT, MAST, SENSOR, TURNOUT
from line.bridge.entry_words import LEVERS, SIGNALS, subject_of
from line.bridge.mapfile import FORMAT
from line.plan.model import Plan, slug
from post.apparatus.design import Design, Indicator
from post.apparatus.keys import parts, spoken
from post.cabin.spec import CabinSpec, Port
from post.station.names import apart
from post.words import quoted

_HEAD = """\
# A map for blocktel bridge. Never for real trains.
# Give each entry the name that your hardware has, and remove those that you do not need.
format = {format}
name = {name}  # each bridge on a broker needs its own

# [mqtt]
# broker = "mqtt://localhost:1883"  # if the hardware is not on the line's broker
# prefix = "/trains/"               # for an older JMRI

# [pin]  # by GPIO number, with the words of a sensor or a light
"""
_TITLES = {
    SENSOR: "ACTIVE presses or pulls, until INACTIVE. detect needs blocktel line --trains real.",
    LIGHT: "ON while the condition holds",
    TURNOUT: "THROWN when reversed, or set for the siding",
    MAST: "Clear, Approach or Stop",
}
Entries = Iterator[tuple[str, str]]


def map_for(plan: Plan, post: str | None = None) -> str:
    """For one post, or for the whole line.

    A post's entries keep the numbers that they have in the whole line's map, so that bridges for
    several posts can share a broker without working each other's signals.
    """
    indexes = range(len(plan.names)) if post is None else [plan.index(post)]
    tables: dict[str, list[str]] = {kind: [] for kind in _TITLES}
    numbers = {kind: count(1) for kind in _TITLES}
    for index in range(indexes[-1] + 1):
        cabin = plan.cabin(index)
        for kind, words in _of_cabin(cabin) if cabin else _of_post(plan, index):
            number, entry = next(numbers[kind]), f"{quoted(plan.names[index])} {words}"
            if index in indexes:
                tables[kind].append(f"{number} = {_string(entry)}\n")
    name = slug(plan.name if post is None else plan.names[indexes[0]])
    text = _HEAD.format(format=FORMAT, name=_string(name))
    for kind, entries in tables.items():
        if entries:
            text += f"\n[{kind}]  # {_TITLES[kind]}\n"
            text += "".join(entries)
    return text


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _buttons(design: Design) -> Iterator[tuple[str, int]]:
    usual = (each for each in design.controls.values() if not each.sealed)
    return ((each.verb, each.direction) for each in usual if each.button is not None)


def _is_a_lamp(indicator: Indicator) -> bool:
    return indicator.role is not None and indicator.word not in (*LEVERS, *SIGNALS)


def _of_post(plan: Plan, index: int) -> Entries:
    design = plan.apparatus(index).design
    for verb, direction in _buttons(design):
        yield SENSOR, f"{verb} {direction or ''}".strip()
    for key, each in design.indicators.items():
        if each.word in ("lever", "switch", "points"):
            yield SENSOR, spoken(key)
            yield LIGHT, f"{spoken(key)} out-of-step"
        if each.word == "points":
            yield TURNOUT, spoken(key)
        if each.word in SIGNALS:
            yield MAST, spoken(key)
        if _is_a_lamp(each):
            yield LIGHT, f"{spoken(key)} {each.when}"
    for direction in (1, 2):
        if plan.specs[index].kind == "station":
            yield SENSOR, f"detect {direction} entry"
        yield SENSOR, f"detect {direction}"
        has_rails = any(parts(each).word == "rails" for each in design.conditions)
        if has_rails and plan.topology.gap(index, direction) is not None:
            yield SENSOR, f"rails {direction}"


def _of_cabin(cabin: CabinSpec) -> Entries:
    frame = cabin.frame.design
    for key in frame.indicators:
        subject, name = subject_of(key), quoted(apart(key)[1])
        if kind := {"lever": SENSOR, "points": TURNOUT, "aspect": MAST}.get(subject):
            yield kind, f"{subject} {name}"
        if subject == "lever":
            yield LIGHT, f"lever {name} out-of-step"
        if subject == "route":
            yield LIGHT, f"route {name} locked"
    for name in (*cabin.station.own_masts, *cabin.station.worked):
        yield SENSOR, f"treadle {quoted(name)}"
    for name in cabin.station.worked if cabin.plan.track_circuits else ():
        yield SENSOR, f"rails {quoted(name)}"
    for port in cabin.ports:
        design = port.apparatus.design
        for verb, direction in _buttons(design):
            yield SENSOR, f"{verb} {_line(port, direction)}"
        for each in filter(_is_a_lamp, design.indicators.values()):
            yield LIGHT, f"{each.word} {_line(port, each.direction)} {each.when}"


def _line(port: Port, direction: int) -> str:
    return "from " * (direction == port.inward) + quoted(port.line)
