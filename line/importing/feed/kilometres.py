"""The kilometre of each station of a feed's line."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from statistics import median

from line.importing.distances import USUAL_KMH, km_by_time, straight_km
from line.importing.feed.stations import Station
from line.importing.timetable import Notes, Trip, note
from post.phrases import Phrase, phrase

Measured = dict[tuple[int, int], list[float]]
"""By two places, the lower first: the distances that trips state, in the feed's own unit."""


def kilometres(
    line: Sequence[Station], trips: Sequence[Trip], measured: Measured, notes: Notes
) -> list[float]:
    straight = [
        straight_km(one.position, other.position) if one.position and other.position else None
        for one, other in pairwise(line)
    ]
    timed = km_by_time(len(line), trips)
    rough = [by_time if km is None else km for km, by_time in zip(straight, timed, strict=True)]
    stated = _stated(measured, rough, None not in straight, notes)
    unstated = [gap for gap in range(len(rough)) if gap not in stated]
    if any(straight[gap] is not None for gap in unstated):
        said = phrase(
            "Where the feed has no distances, kilometres are straight lines between the "
            "stations' coordinates. The railway is longer."
        )
        notes.guessed.append(said)
    note(
        notes.guessed,
        phrase("Distances from running times at {speed} km/h", speed=USUAL_KMH),
        (f"{line[n].name} – {line[n + 1].name}" for n in unstated if straight[n] is None),
    )
    gaps = (stated.get(gap, km) for gap, km in enumerate(rough))
    return [round(km, 3) for km in accumulate(gaps, initial=0.0)]


def _stated(
    measured: Measured, rough: list[float], located: bool, notes: Notes
) -> dict[int, float]:
    """A distance over several gaps is shared among those that have none of their own."""
    if not measured:
        return {}
    spans = {span: median(each) for span, each in measured.items()}
    ratio = median(far / max(0.01, sum(rough[low:high])) for (low, high), far in spans.items())
    unit, name = _unit(ratio, located)
    notes.guessed.append(phrase("shape_dist_traveled is taken to be in {unit}.", unit=name))
    stated: dict[int, float] = {}
    for low, high in sorted(spans, key=lambda span: span[1] - span[0]):
        open_gaps = [gap for gap in range(low, high) if gap not in stated]
        left = spans[low, high] * unit - sum(stated.get(gap, 0.0) for gap in range(low, high))
        shares = {gap: max(0.01, rough[gap]) for gap in open_gaps if left > 0}
        stated |= {gap: left * share / sum(shares.values()) for gap, share in shares.items()}
    return stated


def _unit(ratio: float, located: bool) -> tuple[float, Phrase]:
    """GTFS names no unit. A railway is never shorter than the straight line, nor far longer."""
    if ratio > 30:
        in_feet = located and ratio > 3000
        return (0.0003048, phrase("feet")) if in_feet else (0.001, phrase("metres"))
    in_miles = located and 0.6 < ratio < 0.8
    return (1.609344, phrase("miles")) if in_miles else (1.0, phrase("kilometres"))
