"""Fits a drawn station with what large ones have: cabins, shunting signals, gates, other frames."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from random import Random

from post.station.plan import SignalPlan, StationPlan
from post.station.station import station_of
from post.words import BadInput
from tools.swarm.case import Case, Keys


def several_cabins(random: Random, plan: StationPlan) -> Keys:
    middle = round(max(track.end for track in plan.tracks) / 2)
    ends = random.choice([[middle], [middle - 20, middle + 20]])
    cabins: list[Keys] = [{"name": f"{plan.name}{n}", "to": end} for n, end in enumerate(ends, 1)]
    slots = random.choice(["wired", "wired", "telephone"])
    return {"cabins": [*cabins, {"name": f"{plan.name}{len(ends) + 1}"}], "slots": slots}


def other_frames(random: Random, _: StationPlan) -> Keys:
    return {"frame": random.choice(["siemens", "electric"])}


def german_signals(_: Random, __: StationPlan) -> Keys:
    return {"signalling": "german"}


def gates(random: Random, plan: StationPlan) -> Keys:
    length = round(max(track.end for track in plan.tracks))
    at = random.choice([300, length - 300, length // 2 + 5, random.randint(100, length - 100)])
    return {random.choice(["level_crossings", "swing_bridges"]): [{"name": "PN", "at": at}]}


def shunting_signals(random: Random, plan: StationPlan) -> Keys:
    """Arms under some stop signals, discs before some points, and a limit or two."""
    signals = list(plan.signals)
    signals += [
        SignalPlan(f"{each.name}m", each.track, each.at, each.way, kind="shunt")
        for each in plan.signals
        if each.kind == "stop" and random.random() < 0.6
    ]
    tracks = {track.name: track for track in plan.tracks}
    heels = [(k.left_track, k.start - 10, 1) for k in plan.links]
    heels += [(k.right_track, k.end + 10, -1) for k in plan.links]
    layout = station_of(plan).layout
    outside = [(r.track.name, r.left.x, r.right.x) for r in layout.approaches if r.track]
    for number, (track, at, way) in enumerate(dict.fromkeys(heels), 1):
        inside = all(on != track or not first <= at <= last for on, first, last in outside)
        if inside and tracks[track].start < at < tracks[track].end and random.random() < 0.7:
            signals.append(SignalPlan(f"D{number}", track, at, way, kind="shunt"))
            if tracks[track].start < at - 250 * way < tracks[track].end and random.random() < 0.2:
                signals.append(SignalPlan(f"L{number}", track, at - 250 * way, -way, kind="limit"))
    return {"signals": list(map(_keys, signals))}


def flags_for_sidings(_: Random, plan: StationPlan) -> Keys:
    """The signals of tracks that are not main give way to hand signals."""
    main = {track.name for track in plan.tracks if track.kind == "main"}
    signals = [_keys(s) | ({} if s.track in main else {"kind": "hand"}) for s in plan.signals]
    return {"signals": signals}


def _keys(signal: SignalPlan) -> Keys:
    faces = "right" if signal.way > 0 else "left"
    return {
        "name": signal.name,
        "track": signal.track,
        "at": signal.at,
        "faces": faces,
        "kind": signal.kind,
    }


EQUIPMENT: dict[Callable[[Random, StationPlan], Keys], float] = {
    other_frames: 0.5,
    german_signals: 0.15,
    gates: 0.4,
    flags_for_sidings: 0.15,
    shunting_signals: 0.6,
    several_cabins: 0.6,
}
"""In the order of drawing, each with the share of stations that have it, where it can be built."""


def equipped(random: Random, case: Case) -> Case:
    plan = case.plan()
    for place in range(len(case.stations)):
        for fitting in [each for each, share in EQUIPMENT.items() if random.random() < share]:
            stations = list(case.stations)
            stations[place] = stations[place] | fitting(random, plan.stations[place])
            fitted = replace(
                case, stations=tuple(stations), features=(*case.features, fitting.__name__)
            )
            with suppress(BadInput):
                plan, case = fitted.plan(), fitted
    return case
