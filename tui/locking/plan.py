"""A station's plan. It keeps the order of things, and is stretched where names need the room."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import ceil
from typing import NamedTuple

from post.phrases import phrase
from post.station.layout import Node
from post.station.locking import COLOURS, bolt_of
from post.station.masts import Mast
from post.station.plan import LEFT, RIGHT
from post.station.station import Station
from tui.language import tr
from tui.locking.markup import PAPER_WIDTH, badge, badge_width, length_of, note, svg, text, words

_PITCH, _LANE, _GAP = 48, 15, 3
"""From track to track, from a track to the names beside it, and between two of those."""
_ABOVE, _ON, _BELOW = -1, 0, 1
_LEAST_RAIL, _LEAST_LINK = 5, 32
"""The second is for a link that climbs from one track to the next."""
_LEAST_SCALE, _MOST_SCALE = 0.75, 1.25
_ROOM_DOWN, _OVERLAP = 520, 160


class Piece(NamedTuple):
    """Drawn from 0 rightwards, about the height 0."""

    width: float
    drawn: str


class Label(NamedTuple):
    node: Node
    lane: int
    start: float
    """From its node to its left end."""
    piece: Piece


def plan_sheets(station: Station) -> Iterator[str]:
    """One figure, or several that overlap where the paper is too small."""
    plan = _Plan(station)
    names = [track.name for track in station.plan.tracks]
    gutter = max(map(length_of, names)) + 16
    scale = min(PAPER_WIDTH / (gutter + plan.width), _ROOM_DOWN / (len(names) * _PITCH))
    scale = max(_LEAST_SCALE, min(_MOST_SCALE, scale))
    room = PAPER_WIDTH / scale - gutter
    across = max(1, ceil((plan.width - _OVERLAP - 1) / (room - _OVERLAP)))
    width = room if across > 1 else plan.width
    step = (plan.width - width) / max(1, across - 1)
    down = ceil(len(names) / int(_ROOM_DOWN / _LEAST_SCALE / _PITCH))
    deep = ceil(len(names) / down)
    for part in range(across * down):
        left, first = part % across * step, part // across * deep
        own = names[first : first + deep]
        height = len(own) * _PITCH + _LANE * bool(station.plan.boundaries and own[-1] == names[-1])
        title = phrase("Track plan")
        if across * down > 1:
            title = phrase(
                "{title}, part {part} of {parts}", title=title, part=part + 1, parts=across * down
            )
        body = "".join(text(2, (y + 0.5) * _PITCH, name, "bold") for y, name in enumerate(own))
        body += (
            f'<path class="rule" d="M{gutter - 8:.1f} 0V{height}"/>'
            f'<svg x="{gutter:.1f}" width="{width:.1f}" height="{height}" '
            f'viewBox="{left:.1f} {(first - 0.5) * _PITCH} {width:.1f} {height}">{plan.drawn}</svg>'
        )
        figure = svg(gutter + width, height, scale, tr(title), body)
        yield f"<figure><h2>{words(title)}</h2>{figure}{_legend(station)}</figure>"


def _legend(station: Station) -> str:
    plan, jobs = station.plan, {each.job for each in station.levers.values()}
    kinds = {each.kind for each in plan.signals} | {each.kind for each in plan.gates}
    only_some = (
        ("shunt" in kinds, _shunt(RIGHT), phrase("shunting arm or ground disc")),
        ("limit" in kinds, _limit(RIGHT), phrase("shunting limit")),
        ("hand" in kinds, _flag(RIGHT), phrase("hand signal")),
        ("barrier" in kinds, _across("barrier"), phrase("level crossing")),
        ("bridge" in kinds, _across("bridge"), phrase("swing bridge")),
        (bool(plan.boundaries), _across("boundary"), phrase("end of a cabin's stretch")),
        ("gate" in jobs, _number("6", "brown"), phrase("crossing or bridge lever")),
        ("slot" in jobs, _number("7", "white"), phrase("slot lever, in the tables")),
    )
    entries = (
        (_stop(RIGHT), phrase("stop signal, for trains to the right")),
        (_DISTANT, phrase("its distant, which stands further back")),
        (Piece(16, '<path class="platform" d="M0 0h16"/>'), phrase("platform")),
        (Piece(16, '<path class="rail" d="M0 0h14m0-5v10"/>'), phrase("buffer stop")),
        (_number("1", "blue"), phrase("points lever")),
        (_number("2", "black"), phrase("bolt lever")),
        (_number("3", "green"), phrase("route levers")),
        (_number("4", "red"), phrase("signal lever")),
        (_number("5", "yellow"), phrase("distant lever")),
        *((piece, said) for wanted, piece, said in only_some if wanted),
    )
    items = "".join(
        f"<li>{svg(piece.width + 2, 14, 1, '', _moved(1, 7, piece))} {words(said)}</li>"
        for piece, said in entries
    )
    told = phrase("Not to scale. Tracks are named on the left. A boxed number is a lever's.")
    return f'<ul class="legend">{items}</ul>{note(told)}'


class _Plan:
    def __init__(self, station: Station) -> None:
        self._station, self._nodes = station, station.layout.nodes
        self._labels = [
            *map(self._signal, station.masts.values()),
            *(
                label
                for node in self._nodes
                for label in (*self._points(node), *_ends(node), *_limits(node))
            ),
            *self._gates(),
        ]
        span = max(node.x for node in self._nodes) - min(node.x for node in self._nodes)
        for room in (0.7, 0.55, 0.4, 0.25, 0.1):
            self._places, self.width = self._spread(PAPER_WIDTH * room / span)
            if self.width < PAPER_WIDTH:
                break
        self.drawn = "".join(self._parts())

    def _lever(self, name: str) -> list[Piece]:
        lever = self._station.levers.get(name)
        return [_number(str(lever.number), COLOURS[lever.job])] if lever else []

    def _gates(self) -> Iterator[Label]:
        """Each is named once, above the highest track that it crosses."""
        for gate in self._station.plan.gates:
            node = min((each for each in self._nodes if each.gate == gate.name), key=lambda n: n.y)
            piece = _in_a_row([_name(gate.name), *self._lever(gate.name)])
            yield Label(node, _ABOVE, -piece.width / 2, piece)

    def _signal(self, mast: Mast) -> Label:
        """Its foot is at its spot, on the left of its trains, and its names trail behind."""
        stop = (_shunt if mast.is_disc else _flag if mast.is_flag else _stop)(mast.way)
        pieces = [_DISTANT, *self._lever(mast.distant)] if mast.distant else []
        if mast.name in self._station.own_masts:
            numbers = sorted({self._station.levers[route.name].number for route in mast.routes})
            routes = f"{numbers[0]}–{numbers[-1]}" if numbers[1:] else str(numbers[0])
            pieces += [*self._lever(mast.name), _number(routes, "green")]
        if mast.small_arm and not mast.is_disc:
            pieces += [_name(mast.small_arm), _SMALL_ARM]
        pieces += [_name(mast.name), stop]
        piece = _in_a_row(pieces[:: mast.way])
        start = stop.width - piece.width if mast.way == RIGHT else -stop.width
        return Label(mast.node, _ABOVE if mast.way == RIGHT else _BELOW, start, piece)

    def _points(self, node: Node) -> Iterator[Label]:
        """The name is across the track from its link. Room is kept where a link runs."""
        links = [(way, rail) for way, arms in node.arms.items() for rail in arms if rail.link]
        lanes = {(way, _BELOW if rail.end(way).y > node.y else _ABOVE) for way, rail in links}
        if node.y == int(node.y):
            for way, lane in sorted(lanes):
                yield Label(node, lane, min(0, way * 26), Piece(26, ""))
        for way, rail in links:
            if rail.link and (name := rail.link.name) in node.levers:
                piece = _in_a_row([_name(name), *self._lever(name), *self._lever(bolt_of(name))])
                lane = _ABOVE if rail.end(way).y > node.y else _BELOW
                yield Label(node, lane, -piece.width / 2, piece)

    def _stacked(self) -> Iterator[Label]:
        """Labels at one spot and in one lane are moved aside, to clear each other and any link."""
        spots: dict[tuple[float, float, int], list[Label]] = defaultdict(list)
        for label in self._labels:
            spots[label.node.x, label.node.y, label.lane].append(label)
        for labels in spots.values():
            taken: list[float] = []
            for label in sorted(labels, key=lambda each: bool(each.piece.drawn)):
                start, width = label.start, label.piece.width
                if taken and label.piece.drawn:
                    leftwards = min(taken) >= 0 or max(taken) > -min(taken)
                    start = min(taken) - width - _GAP if leftwards else max(taken) + _GAP
                taken += (start, start + width)
                yield label._replace(start=start)

    def _spread(self, scale: float) -> tuple[dict[float, float], float]:
        """By metres: the place on the paper. Also the whole width."""
        labels: dict[float, list[Label]] = defaultdict(list)
        for label in self._stacked():
            labels[label.node.x].append(label)
        rails = defaultdict(list)
        for rail in self._station.layout.rails:
            rails[rail.right.x].append(rail)
        spots = sorted({node.x for node in self._nodes})
        places: dict[float, float] = {}
        ends: dict[tuple[float, int], float] = defaultdict(float)
        for before, x in pairwise([spots[0], *spots]):
            least = [places.get(before, _GAP) + (x - before) * scale]
            least += (ends[e.node.y, e.lane] + 2 * _GAP - e.start for e in labels[x])
            least += (
                places.get(r.left.x, 0) + max(_LEAST_RAIL, _LEAST_LINK * abs(r.right.y - r.left.y))
                for r in rails[x]
            )
            places[x] = max(least)
            for node, lane, start, piece in labels[x]:
                ends[node.y, lane] = max(ends[node.y, lane], places[x] + start + piece.width)
        return places, max(*places.values(), *ends.values()) + 2 * _GAP

    def _at(self, node: Node) -> str:
        return f"{self._places[node.x]:.1f} {node.y * _PITCH:.1f}"

    def _between(self, x: float) -> float:
        """The place of any spot, even one with no node."""
        for (left, start), (right, end) in pairwise(self._places.items()):
            if left <= x <= right and left < right:
                return start + (end - start) * (x - left) / (right - left)
        return self._places[max(self._places)]

    def _stretches(self) -> Iterator[str]:
        """Each cabin's name stands at the foot of the plan, beside the ends of its stretch."""
        plan = self._station.plan
        foot = (len(plan.tracks) - 0.5) * _PITCH + _LANE
        for (left, right), metres in zip(pairwise(plan.cabin_names), plan.boundaries, strict=True):
            x = self._between(metres)
            yield f'<path class="boundary" d="M{x:.1f} {-_PITCH / 2}V{foot}"/>'
            yield text(x - _GAP, foot - 6, left, "line end") + text(
                x + _GAP, foot - 6, right, "line"
            )

    def _parts(self) -> Iterator[str]:
        yield from self._stretches()
        for gate in self._station.plan.gates:
            heights = [node.y * _PITCH for node in self._nodes if node.gate == gate.name]
            ends = f"{self._places[gate.at]:.1f} {min(heights) - 7}V{max(heights) + 7}"
            yield f'<path class="{gate.kind}" d="M{ends}"/>'
        for y, track in enumerate(self._station.plan.tracks):
            if track.platform:
                start, end = map(self._between, track.platform)
                yield f'<path class="platform" d="M{start:.1f} {y * _PITCH + 5}H{end:.1f}"/>'
        for rail in self._station.layout.rails:
            kind = rail.track.kind if rail.track else "link"
            yield f'<path class="rail {kind}" d="M{self._at(rail.left)}L{self._at(rail.right)}"/>'
        for node in self._nodes:
            if node.levers:
                yield f'<path class="points" d="M{self._at(node)}h0"/>'
        for node, lane, start, piece in self._stacked():
            if piece.drawn:
                yield _moved(self._places[node.x] + start, node.y * _PITCH + lane * _LANE, piece)


def _ends(node: Node) -> Iterator[Label]:
    for way in (LEFT, RIGHT):
        if join := node.joins.get(way):
            heads = [way] * join.outward + [-way] * join.inward
            arrows = [_arrow(head) for head in sorted(heads)]
            pieces = [_in_a_row(arrows), Piece(length_of(join.line), text(0, 0, join.line, "line"))]
            piece = _in_a_row(pieces[::way])
            yield Label(node, _ON, _GAP if way == RIGHT else -_GAP - piece.width, piece)
        elif not node.arms[way]:
            yield Label(node, _ON, 0, Piece(0, '<path class="rail" d="M0-6v12"/>'))


def _limits(node: Node) -> Iterator[Label]:
    for way, name in node.limits.items():
        board = _limit(way)
        piece = _in_a_row([_name(name), board][::way])
        start = board.width - piece.width if way == RIGHT else -board.width
        yield Label(node, _ABOVE if way == RIGHT else _BELOW, start, piece)


def _arrow(way: int) -> Piece:
    return Piece(8, f'<path d="M{4 - 4 * way}-4v8l{8 * way}-4z"/>')


def _on_a_post(way: int, head: str) -> Piece:
    """`head` is drawn about 0."""
    foot = 10 - 10 * way
    post = f'<path class="post" d="M{foot}-5v10m0-5h{12 * way}"/>'
    return Piece(20, post + _moved(foot + 15 * way, 0, Piece(0, head)))


def _stop(way: int) -> Piece:
    return _on_a_post(way, '<circle class="lamp red" r="4.5"/>')


def _shunt(way: int) -> Piece:
    return _on_a_post(way, '<path class="lamp violet" d="M-3.5-3.5h7v7h-7z"/>')


def _limit(way: int) -> Piece:
    return _on_a_post(way, f'<path class="lamp black" d="M0-5h{-3 * way}v10h{3 * way}z"/>')


def _flag(way: int) -> Piece:
    return _on_a_post(way, f'<path class="lamp red" d="M{-4 * way}-5v10l{9 * way}-5z"/>')


def _across(kind: str) -> Piece:
    return Piece(8, f'<path class="{kind}" d="M4-7v14"/>')


_SMALL_ARM = Piece(7, '<path class="lamp violet" d="M0-3.5h7v7h-7z"/>')
_DISTANT = Piece(10, '<path class="lamp yellow" d="M0 0l5-5l5 5l-5 5z"/>')


def _name(name: str) -> Piece:
    return Piece(length_of(name), text(0, 0, name, "bold"))


def _number(number: str, colour: str) -> Piece:
    return Piece(badge_width(number), badge(0, 0, number, colour))


def _in_a_row(pieces: list[Piece]) -> Piece:
    x, drawn = 0.0, ""
    for piece in pieces:
        drawn += _moved(x, 0, piece)
        x += piece.width + _GAP
    return Piece(x - _GAP, drawn)


def _moved(x: float, y: float, piece: Piece) -> str:
    return f'<g transform="translate({x:.1f} {y:.1f})">{piece.drawn}</g>'
