"""A station's rails as a graph. A track lies at the height of its place in the list (ours).

Tracks and links are cut into *rails* at every end, set of points, crossing and signal. Each rail
and each spot has a bit, so that whatever a route or a train covers is one integer.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, count, pairwise

from post.phrases import phrase
from post.station.plan import LEFT, RIGHT, Join, LinkPlan, SignalPlan, StationPlan, TrackPlan
from post.words import BadInput

_CLEAR_M = 0.5
"""A signal that is planned on the very spot of points or of a track's end is moved by this."""


@dataclass(eq=False)
class Node:
    """Where rails meet. A crossing is two nodes with one `bit`, since nothing can turn there."""

    x: float
    y: float
    bit: int
    arms: dict[int, list["Rail"]] = field(default_factory=lambda: {LEFT: [], RIGHT: []})
    """By way: the rails that lead on. With several there are points, and the track is first."""
    joins: dict[int, Join] = field(default_factory=dict)
    signals: dict[int, str] = field(default_factory=dict)
    discs: dict[int, str] = field(default_factory=dict)
    limits: dict[int, str] = field(default_factory=dict)
    """All three by the way that their trains run. Only shunting heeds the last two."""
    gate: str = ""
    """The level crossing or swing bridge that lies here."""
    across: list["Node"] = field(default_factory=list)
    """At a crossing, the nodes of the rails that cross."""

    @property
    def levers(self) -> list[str]:
        """Those of the points that lie here."""
        return [
            rail.link.name
            for arms in self.arms.values()
            for rail in arms[1:]
            if rail.link is not None
        ]

    @property
    def is_danger(self) -> bool:
        return bool(self.across or self.gate or self.levers)

    def signal(self, way: int, shunting: bool) -> str:
        """The one that such a movement must obey here, if any."""
        return self.signals.get(way) or (self.discs.get(way, "") if shunting else "")

    def settings(self, way: int, rail: "Rail") -> dict[str, bool]:
        """For each lever of the points on that side: whether it is reversed to lead to `rail`."""
        return {
            each.link.name: (each is rail) != each.link.taken_when_normal
            for each in self.arms[way][1:]
            if each.link is not None
        }


@dataclass(eq=False)
class Rail:
    number: int
    bit: int
    left: Node
    right: Node
    track: TrackPlan | None = None
    link: LinkPlan | None = None

    @property
    def length(self) -> float:
        return self.right.x - self.left.x

    def end(self, way: int) -> Node:
        return self.right if way == RIGHT else self.left


class Layout:
    def __init__(self, plan: StationPlan) -> None:
        self.plan = plan
        self.heights = {track.name: place for place, track in enumerate(plan.tracks)}
        self.rails: list[Rail] = []
        self.signals: dict[str, tuple[Node, int]] = {}
        """All that give routes, each with the way that its trains run."""
        self.shunting_arms: dict[str, str] = {}
        """By the stop signal whose mast each is on."""
        self._bits = (1 << place for place in count())
        self._spots: dict[tuple[float, float], list[Node]] = defaultdict(list)
        self._on_tracks: dict[tuple[str, float], Node] = {}
        crossings = self._crossings()
        for track in plan.tracks:
            self._lay_track(track, crossings[track])
        for link in plan.links:
            self._lay_link(link, crossings[link])
        self._check_ends()
        self.cabin_of = {
            name: plan.cabin_at(node.x)
            for node in self.nodes
            for name in (*node.levers, *filter(None, [node.gate]))
        }
        """By link or gate: the cabin that works it."""

    @property
    def nodes(self) -> list[Node]:
        return list(dict.fromkeys(end for rail in self.rails for end in (rail.left, rail.right)))

    def entries(self) -> Iterator[tuple[Join, Node, int]]:
        """Where trains come in from each line, and the way that they then run."""
        for node in self._on_tracks.values():
            yield from ((join, node, -way) for way, join in node.joins.items() if join.inward)

    @cached_property
    def approaches(self) -> set[Rail]:
        """The rails between each line and its home signal."""
        return {rail for _, node, way in self.entries() for rail in self.plain_run(node, way)}

    def cabin_at(self, rail: Rail) -> int:
        return self.plan.cabin_at((rail.left.x + rail.right.x) / 2)

    def plain_run(self, node: Node, way: int) -> list[Rail]:
        """The rails from a node to the next points, crossing, signal for this way, or end."""
        rails: list[Rail] = []
        while len(node.arms[way]) == 1:
            rails.append(node.arms[way][0])
            node = rails[-1].end(way)
            if node.is_danger or way in node.signals:
                break
        return rails

    def _height(self, link: LinkPlan, x: float) -> float:
        left, right = self.heights[link.left_track], self.heights[link.right_track]
        return left + (right - left) * (x - link.start) / (link.end - link.start)

    def _crossings(self) -> dict[TrackPlan | LinkPlan, dict[float, float]]:
        """For each track and link: where it is crossed, and the height there."""
        found: dict[TrackPlan | LinkPlan, dict[float, float]] = defaultdict(dict)
        for link in self.plan.links:
            left, right = self.heights[link.left_track], self.heights[link.right_track]
            for y in range(min(left, right) + 1, max(left, right)):
                track = self.plan.tracks[y]
                x = round(link.start + (link.end - link.start) * (y - left) / (right - left), 3)
                if track.start <= x <= track.end:
                    found[track][x] = found[link][x] = y
        for one, other in combinations(self.plan.links, 2):
            first, last = max(one.start, other.start), min(one.end, other.end)
            if first > last:
                continue
            near, far = (
                round(self._height(one, x) - self._height(other, x), 9) for x in (first, last)
            )
            if first < last and near == far == 0:
                said = phrase(
                    "links {one} and {other} lie on top of each other. Move or remove one.",
                    one=one.name,
                    other=other.name,
                )
                raise BadInput(said)
            if near * far <= 0:
                x = round(first + (last - first) * near / (near - far) if near else first, 3)
                # Where one of them ends, the other crosses the track there instead.
                if all(each.start < x < each.end for each in (one, other)):
                    height = found[one].get(x, found[other].get(x, self._height(one, x)))
                    found[one][x] = found[other][x] = height
        return found

    def _node(self, x: float, y: float) -> Node:
        there = self._spots[x, y]
        node = Node(x, y, there[0].bit if there else next(self._bits), across=list(there))
        for other in there:
            other.across.append(node)
        there.append(node)
        return node

    def _join(self, nodes: list[Node], track: TrackPlan | None, link: LinkPlan | None) -> None:
        for left, right in pairwise(nodes):
            rail = Rail(len(self.rails), next(self._bits), left, right, track, link)
            self.rails.append(rail)
            left.arms[RIGHT].append(rail)
            right.arms[LEFT].append(rail)

    def _lay_track(self, track: TrackPlan, crossings: dict[float, float]) -> None:
        cuts = {track.start, track.end, *crossings}
        cuts |= {link.start for link in self.plan.links if link.left_track == track.name}
        cuts |= {link.end for link in self.plan.links if link.right_track == track.name}
        gates = {
            each.at: each.name for each in self.plan.gates if track.start < each.at < track.end
        }
        cuts |= {*gates, *(x for x in self.plan.boundaries if track.start < x < track.end)}
        own = [each for each in self.plan.signals if each.track == track.name]
        places = {signal: _place(signal, track, cuts) for signal in own}
        y = self.heights[track.name]
        nodes = [self._node(x, y) for x in sorted({*cuts, *places.values()})]
        self._on_tracks |= {(track.name, node.x): node for node in nodes}
        self._join(nodes, track, None)
        for node, way, join in ((nodes[0], LEFT, track.left), (nodes[-1], RIGHT, track.right)):
            if join is not None:
                node.joins[way] = join
        for x, gate in gates.items():
            self._on_tracks[track.name, x].gate = gate
        for signal in sorted(own, key=lambda each: each.kind != "stop"):
            self._put_up(signal, self._on_tracks[track.name, places[signal]])

    def _put_up(self, signal: SignalPlan, node: Node) -> None:
        way = signal.way
        other = node.signal(way, shunting=True) or node.limits.get(way)
        under = signal.kind == "shunt" and any(
            (each.name, each.kind) == (other, "stop") for each in self.plan.signals
        )
        if other and under and other not in self.shunting_arms:
            self.shunting_arms[other] = signal.name
        elif other:
            said = phrase(
                "signals {one} and {other} stand on one spot. Move or remove one.",
                one=self.shunting_arms.get(other, other) if under else other,
                other=signal.name,
            )
            raise BadInput(said)
        elif signal.kind == "limit":
            node.limits[way] = signal.name
        else:
            (node.discs if signal.kind == "shunt" else node.signals)[way] = signal.name
            self.signals[signal.name] = node, way

    def _lay_link(self, link: LinkPlan, crossings: dict[float, float]) -> None:
        for gate in (each for each in self.plan.gates if link.start <= each.at <= link.end):
            said = phrase(
                "{gate} lies across link {link}. Move it to plain track.",
                gate=gate.name,
                link=link.name,
            )
            raise BadInput(said)
        if (cabin := self.plan.cabin_at(link.start)) != self.plan.cabin_at(link.end):
            said = phrase(
                "the stretch of cabin {cabin} ends within link {link}, which one lever must work. "
                "End it before or after the link.",
                cabin=self.plan.cabin_names[cabin],
                link=link.name,
            )
            raise BadInput(said)
        inner = (self._node(x, y) for x, y in sorted(crossings.items()))
        left = self._on_tracks[link.left_track, link.start]
        self._join([left, *inner, self._on_tracks[link.right_track, link.end]], None, link)

    def _check_ends(self) -> None:
        """Beyond a track's end there is one link, one line or nothing, and no link ends blind."""
        for (track, _), node in self._on_tracks.items():
            for way, arms in node.arms.items():
                links = [rail.link.name for rail in arms if rail.link is not None]
                if not links:
                    continue
                if arms[0].link is not None and (len(links) > 1 or way in node.joins):
                    said = phrase(
                        "link {link} leaves track {track} at its very end, which already leads "
                        "elsewhere. Move it inside the track.",
                        link=links[-1],
                        track=track,
                    )
                    raise BadInput(said)
                if not (node.arms[-way] or -way in node.joins):
                    said = phrase(
                        "link {link} meets track {track} at a buffer stop, and leads nowhere. "
                        "Join it to the other end, or make the track longer.",
                        link=links[0],
                        track=track,
                    )
                    raise BadInput(said)


def _place(signal: SignalPlan, track: TrackPlan, cuts: set[float]) -> float:
    if signal.at not in cuts:
        return signal.at
    before = signal.at - signal.way * _CLEAR_M
    return before if track.start < before < track.end else signal.at + signal.way * _CLEAR_M
