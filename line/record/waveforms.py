"""A recording's wires and relays as a value change dump (IEEE 1364), for waveform viewers."""

import re
from collections.abc import Iterator
from typing import TextIO

from vcd import VCDWriter

from line.plan.model import slug
from line.record.recording import Recording
from post.apparatus.design import Apparatus
from post.telegraph.signals import Pulse, Selector, Signal, signal_of
from post.views import Event, PostView

_WAYS = {"sent": "out", "felt": "in"}
Change = tuple[int, int, tuple[str, str], float]
"""When, its rank within that millisecond, the variable's scope and name, and the value."""


def write_vcd(recording: Recording, file: TextIO) -> None:
    plan, variables = recording.plan, {}
    comment = "A conductor is 1, -1 or 0 when not fed. hz is a tone's frequency, or 0."
    with VCDWriter(file, "1 ms", date="", comment=comment, version="block-telegraph") as writer:
        for place, name in enumerate(plan.names):
            apparatus = plan.apparatus(place)
            for element in apparatus.board.elements:
                variables[name, element] = writer.register_var(
                    (_legal(slug(name)), "relays"), _legal(element), "wire", 1
                )
            conductors = apparatus.design.conductors
            second = [f"{each}2" for each in conductors if _has_two_lines(apparatus)]
            for side in apparatus.spec.sides if conductors else ():
                for way in _WAYS.values():
                    for what in (*conductors, *second, "hz"):
                        variables[name, f"{side} {way} {what}"] = writer.register_var(
                            (_legal(slug(name)), f"side{side}_{way}"), what, "real", init=0
                        )
        at = 0
        for at, _, variable, value in sorted(_changes(recording), key=lambda each: each[:2]):
            if variable in variables:
                writer.change(variables[variable], at, value)
        writer.close(max(recording.moments[-1].at, at))


def _changes(recording: Recording) -> Iterator[Change]:
    up: dict[str, frozenset[str]] = {}
    for at, what in recording.moments:
        if isinstance(what, PostView):
            board = recording.plan.apparatus(recording.plan.names.index(what.name)).board
            moved = what.up ^ up[what.name] if what.name in up else board.elements
            yield from ((at, 1, (what.name, each), each in what.up) for each in sorted(moved))
            up[what.name] = what.up
        elif isinstance(what, Event) and what.kind in _WAYS:
            apparatus = recording.plan.apparatus(recording.plan.names.index(what.source))
            signal = signal_of(what.signal, what.ms)
            line = "2" if _track_of(apparatus, what, signal) == 2 else ""
            for part, value in _levels(signal):
                variable = (what.source, f"{what.side} {_WAYS[what.kind]} {part}{line}")
                yield at, 1, variable, value
                yield at + what.ms, 0, variable, 0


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
