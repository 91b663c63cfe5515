"""A station's diagram: its rails, blades, set routes, signals and trains."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from textual.geometry import Region

from line.world.views import TrainView
from post.phrases import term
from post.station.layout import Node, Rail
from post.station.masts import Mast
from post.station.names import named
from post.station.plan import LEFT, RIGHT, Join
from post.station.routes import Route
from post.station.station import Station
from post.views import Movement
from tui.canvas import Canvas, clipped, width_of
from tui.language import tr
from tui.names import shortened
from tui.station import signals
from tui.station.grid import LONGEST_LINE_NAME, Cell, Grid, grid_for

_AT_REST = ("─", "rail")
_PROPOSED = ("═", "brass bold")
_MARKED = "brass reverse bold"
_LONGEST_LABEL = 6
_GATES = {
    ("barrier", "open"): ("╫", "yellow"),
    ("barrier", "closed"): ("╪", "brown"),
    ("bridge", "open"): ("≈", "yellow"),
    ("bridge", "closed"): ("≡", "brown"),
}
_MOVING = ("?", "yellow reverse bold")


@dataclass
class Showing:
    """What there is to show on the rails. With nothing given, the station is at rest."""

    indications: Mapping[str, str] = field(default_factory=dict)
    trains: Sequence[TrainView] = ()
    movements: Sequence[Movement] = ()
    proposed: Route | None = None
    marked: str = ""
    """A signal or points, as in "signal H"."""
    flags: Mapping[str, str] = field(default_factory=dict)
    """By signal that has been taken down."""
    cabin: int | None = None
    """Whose panel it is. The other cabins' stretches are dimmed."""


def as_text(station: Station, width: int) -> list[str]:
    grid = grid_for(station, width, 2)
    canvas = Canvas(grid.width, grid.height)
    Drawing(canvas, grid, Showing()).draw()
    return [row.rstrip() for row in str(canvas).split("\n") if row.strip()]


class Drawing:
    """The grid's corner is put at `left` and `top`, which are below 0 where it has scrolled.

    It leaves targets for clicks: "signal NAME", "lever NAME" for points, and "to NAME".
    """

    def __init__(
        self, canvas: Canvas, grid: Grid, showing: Showing, left: int = 0, top: int = 0
    ) -> None:
        self._canvas, self._grid, self._showing = canvas, grid, showing
        self._station, self._shown = grid.station, showing.indications
        self._left, self._top = left, top
        self._taken: set[tuple[int, int]] = set()
        self._limited: set[tuple[int, int]] = set()
        self._lit: dict[Rail | Node, tuple[str, str]] = {}
        self._edges = [0, *map(grid.column, grid.station.plan.boundaries), grid.width]
        """The columns between which each cabin's stretch lies."""
        self._dimming = showing.cabin is not None and bool(grid.station.plan.cabins)

    def draw(self) -> None:
        self._light_routes()
        self._platforms()
        for rail in self._station.layout.rails:
            line, ink = self._lit.get(rail, _AT_REST)
            for x, y, char in self._grid.cells[rail.number]:
                self._put(x, y, line if char == "─" else char, ink)
        for node in sorted(self._grid.nodes, key=lambda each: each in self._lit):
            self._node(node)
        self._track_names()
        self._signals()
        self._limits()
        self._points_names()
        self._gate_names()
        self._dimming = False
        self._stretches()
        for train in self._showing.trains:
            self._train(train)

    def _put(
        self, x: int, y: int, text: str, ink: str, target: str = "", cabin: int | None = None
    ) -> int:
        """`cabin` is whose it is, where that may not be the one on whose stretch it is written."""
        width, own = width_of(text), self._showing.cabin or 0
        near = self._edges[own] <= x <= self._edges[own + 1] if cabin is None else cabin == own
        if self._dimming and not near:
            ink = f"{ink.replace(' bold', '')} dim"
        self._taken.update((x + along, y) for along in range(width))
        if -width < x + self._left < self._canvas.width:
            self._canvas.put(x + self._left, y + self._top, text, ink)
            if target:
                region, targets = (
                    Region(x + self._left, y + self._top, width, 1),
                    self._canvas.targets,
                )
                known = targets.get(target, region)
                # A line's two tracks are one target, but the two ends of a track are not.
                targets[target] = known.union(region) if abs(known.x - region.x) < 16 else region
        return x + width

    def _light_routes(self) -> None:
        looks, station = [], self._station
        for slotted in station.routes.values() if station.plan.cabins else ():
            if word := self._shown.get(named("slot", slotted.name)):
                look = ("━", "white bold") if word == "locked" else ("╍", "white")
                self._light(slotted, look, self._showing.cabin)
        for mast in self._station.masts.values():
            if route := signals.given(mast, self._shown):
                if self._shown.get(named("signal", route.arm)) == "open":
                    looks.append((route, ("━", "green bold")))
                elif self._shown[named("route", route.name)] == "locked":
                    looks.append((route, ("━", "white bold")))
                else:
                    looks.append((route, ("╍", "white")))
        if self._showing.proposed:
            looks.append((self._showing.proposed, _PROPOSED))
        for route, look in looks:
            self._light(route, look)

    def _light(self, route: Route, look: tuple[str, str], cabin: int | None = None) -> None:
        """All of it, or what lies on one cabin's stretch."""
        for rail in route.rails:
            if cabin in (None, self._station.layout.cabin_at(rail)):
                self._lit[rail] = self._lit[rail.end(route.way)] = look

    def _platforms(self) -> None:
        tracks = self._station.plan.tracks
        for height, track in enumerate(tracks):
            if track.platform:
                first, last = map(self._grid.column, track.platform)
                y = self._grid.row(height) + (-1 if 2 * height < len(tracks) else 1)
                self._canvas.put(self._left + first, self._top + y, "░" * (last - first), "edge")

    def _node(self, node: Node) -> None:
        (x, y), (char, ink) = self._grid.at(node), self._lit.get(node, _AT_REST)
        links = [rail for arms in node.arms.values() for rail in arms if rail.link]
        if node.across and (node not in self._lit or links):
            char = _slant(links[0]) if node in self._lit else "╳"
        for way, arms in node.arms.items():
            if way in node.joins:
                self._line(x, y, way, node.joins[way])
            elif not arms:
                char, ink = "┫" if way == RIGHT else "┣", "dim"
                name = node.arms[-way][0].track
                self._put(x, y, char, ink, named("to", name.name) if name else "")
            for rail in arms[1:]:
                assert rail.link is not None
                lie = self._shown.get(named("points", rail.link.name), "normal")
                if lie == "moving":
                    char, ink = _MOVING
                elif (lie == "reversed") != rail.link.taken_when_normal:
                    char, ink = _slant(rail), ink if node in self._lit else "text bold"
                    if arms[0] not in self._lit:
                        self._put(x + way, y, " ", ink)
        if node.gate:
            char, ink = _GATES.get(self._gate(node.gate), _MOVING)
        self._put(x, y, char, ink)

    def _gate(self, name: str) -> tuple[str, str]:
        """Its kind and its state. Trains can pass once it is closed."""
        kind = next(each.kind for each in self._station.plan.gates if each.name == name)
        return kind, self._shown.get(named(kind, name), term("open"))

    def _free(self, width: int, spots: Iterable[tuple[int, int]]) -> tuple[int, int] | None:
        inside = (each for each in spots if 0 <= each[0] <= self._grid.width - width)
        return next(
            ((x, y) for x, y in inside if all((x + n, y) not in self._taken for n in range(width))),
            None,
        )

    def _gate_names(self) -> None:
        """Each with its word, as near as there is room to where it crosses."""
        gates = [each.name for each in self._station.plan.gates]
        for name in gates:
            cells = [self._grid.at(node) for node in self._grid.nodes if node.gate == name]
            (x, top), bottom = min(cells), max(cells)[1]
            for y in (y for y in range(top, bottom) if (x, y) not in self._taken):
                self._put(x, y, "┆", "brown")
            state = self._gate(name)
            text = f"{shortened(name, _LONGEST_LABEL, gates)} {tr(state[1])}"
            width, rows = width_of(text), (bottom + 1, top - 1, bottom + 2, top - 2)
            starts = sorted(range(x - width, x + 2), key=lambda at: abs(at + width // 2 - x))
            spots = ((at, y) for y in rows if 0 <= y < self._grid.height for at in starts)
            marked = named("points", name) == self._showing.marked
            ink = _MARKED if marked else _GATES.get(state, _MOVING)[1]
            spot = self._free(width, spots) or (x - width, bottom)
            self._put(*spot, text, ink, named("lever", name), self._station.layout.cabin_of[name])

    def _limits(self) -> None:
        names = [each.name for each in self._station.plan.signals]
        for node in self._grid.nodes:
            for way, name in node.limits.items():
                (x, y), short = self._grid.at(node), shortened(name, signals.LONGEST_NAME, names)
                self._put(x, y, "⊘", "violet")
                self._limited.add((x, y))
                width = width_of(short)
                spots = ((at, y + up) for up in (-way, way) for at in (x, x - width + 1))
                if spot := self._free(width, spots):
                    end = self._put(*spot, short, "violet")
                    self._taken |= {(spot[0] - 1, spot[1]), (end, spot[1])}

    def _stretches(self) -> None:
        """A dotted line between cabins, and their names beside it on the first rows in view."""
        names = self._station.plan.cabin_names
        rows = range(max(0, -self._top), min(self._grid.height, self._canvas.height - self._top))
        for x in self._edges[1:-1]:
            for y in (y for y in rows if (x, y) not in self._taken):
                self._put(x, y, "┊", "brass")
        for place, name in enumerate(names if len(names) > 1 else ()):
            own = place == self._showing.cabin
            text = f" {'» ' * own}{shortened(name, LONGEST_LINE_NAME, names)} "
            first = max(self._edges[place] + 1, 3 - self._left)
            last = min(self._edges[place + 1], self._canvas.width - 3 - self._left)
            starts = range(first, last - width_of(text) + 1)
            spots = ((x, y) for y in rows for x in (starts if place else reversed(starts)))
            if spot := self._free(width_of(text), spots):
                self._put(*spot, text, _MARKED if own else "brass")

    def _line(self, x: int, y: int, way: int, join: Join) -> None:
        """Its name, or the train that is coming in by it."""
        home = self._station.homes.get(join.line) if join.inward else None
        near = (
            m for m in self._showing.movements if home and m.signal == home.name and not m.rails
        )
        arrow = (
            "↔" if join.inward and join.outward else "▸" if (way == RIGHT) == join.outward else "◂"
        )
        lines = (each.line for node in self._grid.nodes for each in node.joins.values())
        name, ink = shortened(join.line, LONGEST_LINE_NAME, lines), "dim"
        if train := next(near, None):
            room = (x if way == LEFT else self._grid.width - x - 1) - 2
            name, ink = clipped(train.train, room), "cyan reverse bold"
            arrow = "◀" if way == RIGHT else "▶"
        self._put(x + way, y, arrow, ink.split()[0])
        start = x + 2 + (not train) if way == RIGHT else x - 1 - (not train) - width_of(name)
        self._put(start, y, name, ink, named("to", join.line))

    def _track_names(self) -> None:
        names = [track.name for track in self._station.plan.tracks]
        for track in self._station.plan.tracks:
            own = [rail for rail in self._station.layout.rails if rail.track is track]
            middle = sum(track.platform or (track.start, track.end)) / 2
            name = f" {shortened(track.name, _LONGEST_LABEL, names)} "
            roomy = (r for r in own if len(self._grid.cells[r.number]) >= width_of(name) + 2)
            rail = min(
                roomy, key=lambda r: max(r.left.x - middle, middle - r.right.x), default=None
            )
            if rail:
                cells = self._grid.cells[rail.number]
                x, y, _ = cells[(len(cells) - width_of(name)) // 2]
                self._put(x, y, name, "dim", named("to", track.name))

    def _clear_spot(self, mast: Mast, span: range) -> int:
        """It steps back along its own rail, rather than hide a link or another signal."""
        (x, y), behind = self._grid.at(mast.node), mast.node.arms[-mast.way]
        room = len(self._grid.cells[behind[0].number]) if behind else 0
        spots = (x - mast.way * back for back in range(room + 1))
        clear = (s for s in spots if self._taken.isdisjoint((s + n, y - mast.way) for n in span))
        return next(clear, x)

    def _signals(self) -> None:
        feet_at: set[tuple[int, int]] = set()
        for mast in self._station.masts.values():
            y, target = self._grid.row(mast.node.y), named("signal", mast.name)
            ink = _MARKED if target == self._showing.marked else "text bold"
            left, post, right = signals.pieces(
                mast, self._shown, self._showing.flags, self._grid.arms, ink
            )
            before = sum(width_of(text) for text, _ in left)
            x = self._clear_spot(mast, range(-before, 1 + sum(width_of(t) for t, _ in right)))
            line, ink = self._lit.get(mast.node, _AT_REST)
            feet = {"━": "┷┯", "═": "╧╤"}.get(line, "┴┬")
            self._put(x, y, "┼" if (x, y) in feet_at else feet[mast.way != RIGHT], ink)
            feet_at.add((x, y))
            x -= before
            for text, ink in (*left, post, *right):
                x = self._put(x, y - mast.way, text, ink, target, mast.cabin)

    def _points_names(self) -> None:
        """Each beside its link, in the first place that is free, or else on the track."""
        names = [link.name for link in self._station.plan.links]
        cells: dict[str, list[Cell]] = {name: [] for name in names}
        for rail in self._station.layout.rails:
            if rail.link:
                cells[rail.link.name] += self._grid.cells[rail.number]
        for rail in self._station.layout.rails:
            # A short link that crosses another may have no cell but the crossing.
            if rail.link and rail.right.across:
                cells[rail.link.name].append(Cell(*self._grid.at(rail.right), ""))
        points = {name: node for node in self._grid.nodes for name in node.levers}
        for name in (each for each in names if each in points):
            text = shortened(name, _LONGEST_LABEL, names)
            text += "■" * (self._shown.get(named("bolt", name)) == "in")
            text += "⚒" * (self._shown.get(named("crank", name)) == "in")
            width = width_of(text)
            places = (
                (start, y)
                for gap in (0, 1)
                for x, y, _ in cells[name]
                for start in (x - width - gap, x + 1 + gap)
                if all((start + along, y) not in self._taken for along in range(width))
            )
            x, y = self._grid.at(points[name])
            ink = _MARKED if named("points", name) == self._showing.marked else "blue bold"
            cabin = self._station.layout.cabin_of[name]
            on_a_limit = any((x - n, y) in self._limited for n in range(1, width + 1))
            self._put(
                *next(places, (x + 1 if on_a_limit else x - width, y)),
                text,
                ink,
                named("lever", name),
                cabin,
            )

    def _train(self, train: TrainView) -> None:
        covered: list[Cell] = []
        way = 0
        for station, number, near, far in train.network.spans if train.network else ():
            if station == self._station.name:
                rail = self._station.layout.rails[number]
                way = way or (near > far) - (near < far)
                covered += self._covered(rail, min(near, far), max(near, far))
        if not covered:
            return
        way, broken = way or RIGHT, train.stage == "wrecked"
        ink = "red" if broken else "yellow" if train.at_sight else "cyan"
        for x, y, _ in covered:
            self._put(x, y, " ", f"{ink} reverse")
        x, y, _ = max(covered, key=lambda cell: cell.x * way)
        label = clipped(train.number, 8)
        self._put(x, y, "✖" if broken else "▶" if way == RIGHT else "◀", ink)
        self._put(x - width_of(label) if way == RIGHT else x + 1, y, label, f"{ink} reverse bold")

    def _covered(self, rail: Rail, first: float, last: float) -> list[Cell]:
        cells = self._grid.cells[rail.number]
        start, end = ((x - rail.left.x) / rail.length * len(cells) for x in (first, last))
        ends = (n for n in (rail.left, rail.right) if first - 0.1 <= n.x <= last + 0.1)
        inner = cells[min(int(start), len(cells) - 1) : int(end) + 1]
        return [*inner, *(Cell(*self._grid.at(node), "") for node in ends)]


def _slant(link: Rail) -> str:
    return "╲" if link.right.y > link.left.y else "╱"
