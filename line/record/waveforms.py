"""A recording's wires and relays as a value change dump (IEEE 1364), for waveform viewers."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, count, product
from typing import Any, TextIO

from msgspec.structs import replace
from vcd import VCDWriter

from line.plan.model import Plan, slug
from line.record.recording import Recording
from post.apparatus.design import Apparatus
from post.telegraph.signals import Pulse, Selector, Signal, signal_of
from post.views import Event, PostView

_WAYS = {"sent": "out", "felt": "in"}
Variable = tuple[str, str, str]
"""The post, at a cabin the line or nothing for the frame, and what is shown."""
Change = tuple[int, int, Variable, float]
"""When, its rank within that millisecond, the variable, and the value."""


def write_vcd(recording: Recording, file: TextIO) -> None:
    plan, variables = recording.plan, dict[Variable, Any]()
    comment = "A conductor is 1, -1 or 0 when not fed. hz is a tone's frequency, or 0."
    with VCDWriter(file, "1 ms", date="", comment=comment, version="block-telegraph") as writer:
        for place, name in enumerate(plan.names):
            for line, apparatus in _apparatus_at(plan, place).items():
                scope = (_legal(slug(name)), *([f"line_{_legal(slug(line))}"] if line else []))
                for element, label in _labels(apparatus.board.elements).items():
                    variables[name, line, element] = writer.register_var(
                        (*scope, "relays"), label, "wire", 1
                    )
                for side, way, what in _terminals(apparatus):
                    variables[name, line, f"{side} {way} {what}"] = writer.register_var(
                        (*scope, f"side{side}_{way}"), what, "real", init=0
                    )
        at = 0
        for at, _, variable, value in sorted(_changes(recording), key=lambda each: each[:2]):
            if variable in variables:
                writer.change(variables[variable], at, value)
        writer.close(max(recording.moments[-1].at, at))


def _apparatus_at(plan: Plan, place: int) -> dict[str, Apparatus]:
    """The post's own under no name, and at a cabin each instrument under its line's."""
    ports = cabin.ports if (cabin := plan.cabin(place)) else ()
    return {"": plan.apparatus(place), **{port.line: port.apparatus for port in ports}}


def _labels(elements: Iterable[str]) -> dict[str, str]:
    """A frame's names are the user's, and two may differ only in what a viewer cannot show."""
    labels: dict[str, str] = {}
    for element in elements:
        label = _legal(element)
        spellings = chain([label], (f"{label}_{number}" for number in count(2)))
        labels[next(each for each in spellings if each not in labels)] = element
    return {element: label for label, element in labels.items()}


def _terminals(apparatus: Apparatus) -> Iterable[tuple[int, str, str]]:
    conductors = apparatus.design.conductors
    second = [f"{each}2" for each in conductors if _has_two_lines(apparatus)]
    sides = apparatus.spec.sides if conductors else ()
    return product(sides, _WAYS.values(), (*conductors, *second, "hz"))


def _changes(recording: Recording) -> Iterator[Change]:
    plan, up = recording.plan, dict[tuple[str, str], frozenset[str]]()
    for at, what in recording.moments:
        if isinstance(what, PostView):
            fitted = _apparatus_at(plan, plan.names.index(what.name)).items()
            for (line, apparatus), view in zip(fitted, (what, *what.lines), strict=True):
                before = up.get((what.name, line))
                moved = apparatus.board.elements if before is None else view.up ^ before
                for each in sorted(moved):
                    yield at, 1, (what.name, line, each), each in view.up
                up[what.name, line] = view.up
        elif isinstance(what, Event) and what.kind in _WAYS and what.source in plan.names:
            yield from _current(plan, at, what)


def _current(plan: Plan, at: int, event: Event) -> Iterator[Change]:
    place = plan.names.index(event.source)
    line, apparatus = "", plan.apparatus(place)
    if cabin := plan.cabin(place):
        port = next(each for each in cabin.ports if each.side == event.side)
        line, apparatus, event = port.line, port.apparatus, replace(event, side=port.outward)
    signal = signal_of(event.signal, event.ms)
    second = "2" if _track_of(apparatus, event, signal) == 2 else ""
    for part, value in _levels(signal):
        variable = (event.source, line, f"{event.side} {_WAYS[event.kind]} {part}{second}")
        yield at, 1, variable, value
        yield at + event.ms, 0, variable, 0


def _has_two_lines(apparatus: Apparatus) -> bool:
    signals = (each.signal for each in apparatus.design.emitters)
    return any(isinstance(each, Pulse) and each.track for each in signals)


def _track_of(apparatus: Apparatus, event: Event, signal: Signal | None) -> int:
    """The track whose own line carries such a signal; 0 where one line serves both."""
    if signal is None or not _has_two_lines(apparatus):
        return 0
    if event.kind == "sent":
        sent = (each.signal for each in apparatus.design.emitters if each.side == event.side)
        tracks = [s.track or 0 for s in sent if isinstance(s, Pulse) and s.label == event.signal]
        return next(iter(tracks), 0)
    sensors = (each.sensor for each in apparatus.design.receivers if each.side == event.side)
    return next((s.track for s in sensors if isinstance(s, Selector) and s.feels(signal)), 0)


def _levels(signal: Signal | None) -> list[tuple[str, float]]:
    if isinstance(signal, Pulse):
        return [("a", signal.a), ("b", signal.b), ("c", signal.c)]
    return [("hz", signal.hz)] if signal else []


def _legal(name: str) -> str:
    """Viewers take a dot for a scope, and want ASCII."""
    signs = name.replace("+", "plus").replace(".-", ".minus").replace("/", "_side")
    return re.sub(r"\W", "_", signs.translate(str.maketrans("éèÉ", "eeE")), flags=re.ASCII)
