"""What both drawings of a platform graph share: its strips of time, its rows, and their words."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from line.platforms.graph import Conflict, Move, PlatformGraph, Stay
from line.platforms.lanes import Lane
from post.phrases import Phrase, phrase
from post.station.plan import LEFT
from post.views import clock_text
from tui.language import tr
from tui.names import shortened

HOUR_S, TICK_S = 3600, 600
KINDS = {"train": phrase("train"), "engine": phrase("engine"), "rake": phrase("rake or shunt")}
_LONGEST_NAME = 9
Item = TypeVar("Item")


class Row(NamedTuple):
    """A track with its stays, or a lane with its moves, within one strip."""

    label: str
    is_track: bool
    items: list[Stay | Move]


def hhmm(time: float) -> str:
    return clock_text(time)[:5]


def period(start: float, end: float) -> str:
    """Outwards to whole minutes."""
    return f"{hhmm(start)}–{hhmm(60 * math.ceil(end / 60))}"


def strips(graph: PlatformGraph, seconds: int) -> list[int]:
    """When each begins. Those in which nothing comes or goes are left out."""
    times = [t for stay in graph.stays for t in (stay.start, stay.end)]
    times += [t for move in graph.moves for t in (move.start, move.end)]
    if not times:
        return []
    first = int(min(times) // TICK_S) * TICK_S
    if max(times) >= first + seconds:
        first = first // HOUR_S * HOUR_S
    return sorted({first + int((time - first) // seconds) * seconds for time in times})


def is_within(item: Stay | Move | Conflict, start: float, end: float) -> bool:
    return item.start < end and (start < item.end or start <= item.start)


def rows(graph: PlatformGraph, start: float, end: float) -> Iterator[Row]:
    """Each lane comes under the last of its tracks, if anything moves on it."""
    stays = [each for each in graph.stays if is_within(each, start, end)]
    moves = [each for each in graph.moves if is_within(each, start, end)]
    for track in graph.tracks:
        name = shortened(track, _LONGEST_NAME, graph.tracks)
        yield Row(name, True, [each for each in stays if each.track == track])
        for lane in (each for each in graph.lanes if each.tracks[-1] == track):
            own = [each for each in moves if each.side == lane.side and each.track in lane.tracks]
            if own:
                yield Row(_lane_name(graph, lane), False, [*own])


def _lane_name(graph: PlatformGraph, lane: Lane) -> str:
    name = "-".join(lane.tracks)
    if len(name) > 5:
        ends = dict.fromkeys((lane.tracks[0], lane.tracks[-1]))
        name = "…".join(shortened(each, 4 // len(ends) + 1, graph.tracks) for each in ends)
    if len({each.side for each in graph.lanes}) < 2:
        return name
    if lane.side == LEFT:
        return tr(phrase("{tracks} left", tracks=name))
    return tr(phrase("{tracks} right", tracks=name))


def label(item: Stay | Move) -> str:
    if isinstance(item, Move):
        return item.line
    number = f"{item.train}/{item.forms}" if item.forms else item.train
    return f"({number})" if item.chosen else number


def stacked(spans: Iterable[tuple[float, float, Item]]) -> list[list[Item]]:
    """In as many levels as it takes for none to overlap. There is always one."""
    levels: list[list[Item]] = [[]]
    ends = [-math.inf]
    for left, right, item in sorted(spans, key=lambda each: each[0]):
        level = next((n for n, end in enumerate(ends) if end <= left), len(ends))
        if level == len(ends):
            levels.append([])
            ends.append(right)
        levels[level].append(item)
        ends[level] = right
    return levels


def conflict_words(conflict: Conflict) -> Phrase:
    one, other = conflict.trains
    if conflict.kind == "track":
        return phrase(
            "{one} and {other} both need track {track}", one=one, other=other, track=conflict.track
        )
    return phrase(
        "route {route} of {one} is incompatible with route {second} of {other}",
        route=conflict.routes[0],
        one=one,
        second=conflict.routes[1],
        other=other,
    )


def notes(graph: PlatformGraph) -> Iterator[Phrase]:
    yield phrase(
        "Movements are under the tracks that they serve. An arrow points the way that it runs on "
        "the station's plan, and names its line."
    )
    if any(each.chosen for each in graph.stays):
        yield phrase("A train in brackets is not booked on that track.")
