"""Where stop signals belong: placing them for a plan that has none, and judging those of any plan.

The distances are from Notions élémentaires d'exploitation technique, chapters I and V. Which tracks
get a starting signal, and the signals' names, are ours.
"""

from collections.abc import Iterator
from itertools import pairwise

from post.phrases import Phrase, phrase
from post.station.layout import Layout, Node, Rail
from post.station.plan import LEFT, RIGHT, SignalPlan, StationPlan, TrackPlan
from post.station.station import Station

BEFORE_DANGER_M = 50.0
ON_SINGLE_LINE_M = 300.0
"""From a single line's home signal to the points of the loop (chapter V, section 2)."""
_STARTING_M = 10.0
_LEAST_BERTH_M = {True: 250.0, False: 60.0}
"""On a main track, and on any other."""
_HOMES, _STARTERS = {RIGHT: "H", LEFT: "M"}, {RIGHT: "P", LEFT: "Q"}


def placed_signals(plan: StationPlan) -> tuple[SignalPlan, ...]:
    """A home signal for each line, and a starting signal wherever a train may stand and go on."""
    layout, homes, approaches = Layout(plan), [], set()
    for join, node, way in layout.entries():
        rails = layout.plain_run(node, way)
        approaches |= {(rail, way) for rail in rails}
        if rails and rails[0].track:
            homes.append(_home(rails[0].track, node, rails[-1].end(way), way, join.outward))
    run = _run_over(layout, list(approaches))
    berths = [(track, berth) for track in plan.tracks if (berth := _berth(layout, track))]
    # Where a track ends, or one train may meet another, trains may turn round.
    turns = [
        (berth, -way)
        for track, berth in berths
        for way in (RIGHT, LEFT)
        if (berth, way) in run and (track.kind != "main" or _ends_blind(berth, way))
    ]
    turned = _run_over(layout, turns)
    starters = [
        signal
        for track, berth in berths
        for way in (RIGHT, LEFT)
        if (berth, way) in run | turned
        and (signal := _starter(track, berth, way, (berth, way) in run))
        and not _is_outside(signal, berth, homes, approaches)
    ]
    return (*homes, *starters)


def _home(track: TrackPlan, edge: Node, far: Node, way: int, single: bool) -> SignalPlan:
    if not far.is_danger:
        at = edge.x + way * min(BEFORE_DANGER_M, abs(far.x - edge.x) / 4)
    else:
        at = far.x - way * (ON_SINGLE_LINE_M if single else BEFORE_DANGER_M)
    if track.platform:
        at = way * min(way * at, *(way * end - BEFORE_DANGER_M for end in track.platform))
    return SignalPlan(_HOMES[way] + track.name, track.name, _within(track, at), way)


def _within(track: TrackPlan, at: float) -> float:
    return float(min(max(round(at), track.start), track.end))


def _run_over(layout: Layout, starts: list[tuple[Rail, int]]) -> set[tuple[Rail, int]]:
    """The rails that trains from these can run over, and not end against a line's trains."""
    useful: set[tuple[Rail, int]] = set()
    for way in (RIGHT, LEFT):
        for rail in sorted(layout.rails, key=lambda each: -way * each.end(way).x):
            node = rail.end(way)
            ends = not node.arms[way] and (way not in node.joins or node.joins[way].outward)
            if ends or any((arm, way) in useful for arm in node.arms[way]):
                useful.add((rail, way))
    found: set[tuple[Rail, int]] = set()
    while starts:
        rail, way = step = starts.pop()
        if step in useful and step not in found:
            found.add(step)
            starts += [(arm, way) for arm in rail.end(way).arms[way]]
    return found


def _berth(layout: Layout, track: TrackPlan) -> Rail | None:
    """The rail of this track where trains stand: at its platform, or the longest between points."""
    rails = [rail for rail in layout.rails if rail.track is track]
    if track.platform:
        first, last = track.platform
        return max(rails, key=lambda rail: min(last, rail.right.x) - max(first, rail.left.x))
    inner = [rail for rail in rails if not (rail.left.joins or rail.right.joins)]
    long = (rail for rail in inner if rail.length >= _LEAST_BERTH_M[track.kind == "main"])
    return max(long, key=lambda rail: rail.length, default=None)


def _ends_blind(berth: Rail, way: int) -> bool:
    node = berth.end(way)
    return not (node.arms[way] or node.joins)


def _starter(track: TrackPlan, berth: Rail, way: int, running: bool) -> SignalPlan | None:
    if _ends_blind(berth, way):
        return None
    near, far = berth.end(-way).x, berth.end(way).x
    at = far - way * min(BEFORE_DANGER_M if running else _STARTING_M, abs(far - near) / 2)
    if track.platform:
        at = way * min(way * at, max(way * end for end in track.platform) + 2 * _STARTING_M)
    return SignalPlan(_STARTERS[way] + track.name, track.name, round(at, 1), way)


def _is_outside(
    signal: SignalPlan, berth: Rail, homes: list[SignalPlan], approaches: set[tuple[Rail, int]]
) -> bool:
    """It would stand at the home signal of its own track, or between that and the line."""
    own = (h for h in homes if h.track == signal.track and (berth, h.way) in approaches)
    return any(home.way * (signal.at - home.at) < _STARTING_M for home in own)


def warnings(station: Station) -> Iterator[Phrase]:
    """The placing rules that the plan breaks. It runs all the same."""
    single = {join.line for join, _, _ in station.layout.entries() if join.outward}
    for mast in (each for each in station.masts.values() if each.plan.kind == "stop"):
        if mast.form == "german" and len(mast.branches) > 2:
            yield phrase(
                "signal {signal} has {count} diverging routes, and a German signal tells only two "
                "apart. The further ones show three lights too.",
                signal=mast.name,
                count=len(mast.branches),
            )
        rails = station.layout.plain_run(mast.node, mast.way)
        room, danger = sum(rail.length for rail in rails), rails[-1].end(mast.way)
        least = ON_SINGLE_LINE_M if mast.line in single and danger.levers else BEFORE_DANGER_M
        # One that trains only start from may stand close.
        if danger.is_danger and room < least - 1 and (mast.line or mast.approaches):
            yield phrase(
                "signal {signal} stands {metres} m before its points or crossing. The rule is "
                "{least} m or more.",
                signal=mast.name,
                metres=f"{room:.0f}",
                least=f"{least:.0f}",
            )
        if any(first < mast.plan.at < last for first, last in pairwise(mast.track.platform)):
            yield phrase(
                "signal {signal} stands beside the platform of track {track}. Its place is at the "
                "end.",
                signal=mast.name,
                track=mast.track.name,
            )
