"""The station's diagram on a cabin's panel. Where it does not fit, it follows the chosen lever."""

from textual.geometry import Region

from post.station.layout import Node
from post.station.locking import IN_THE_TRACK
from post.station.names import named
from post.station.routes import Route
from tui.cabin.model import CabinModel
from tui.canvas import Canvas
from tui.station.drawing import Drawing, Showing
from tui.station.grid import Grid, grid_for, pitch_for
from tui.station.seen import station_shown
from tui.widgets.drawn import Drawn


def _offset(now: int, spots: list[int], whole: int, room: int, margin: int) -> int:
    """The least move that shows the first spot, and as much of the others as there is room for."""
    if whole <= room:
        return (whole - room) // 2
    for spot in reversed(spots):
        now = min(max(now, spot + margin + 1 - room), spot - margin)
    return max(0, min(now, whole - room))


class StationDiagram(Drawn):
    def __init__(self, model: CabinModel) -> None:
        super().__init__()
        self.model = model
        self.proposed: Route | None = None
        self._left = self._top = 0
        self._followed: object = None

    def pan(self, across: int, down: int) -> None:
        self._left += across * self.size.width // 3
        self._top += down * max(2, self.size.height // 2)

    def draw(self, canvas: Canvas) -> None:
        model, view, station = self.model, self.model.view, self.model.station
        canvas.faded = bool(model.trouble)
        grid = grid_for(station, canvas.width - 2, pitch_for(station, canvas.height))
        if grid.width > canvas.width:
            grid = grid_for(station, canvas.width - 2, 2)
        if self._followed is None and station.plan.cabins:
            self._centre(grid, canvas)
        following = (model.lever, canvas.width, canvas.height)
        spots = [grid.at(node) for node in self._worked()] * (following != self._followed)
        self._followed = following
        self._left = _offset(self._left, [x for x, _ in spots], grid.width, canvas.width, 12)
        self._top = _offset(self._top, [y for _, y in spots], grid.height, canvas.height, 1)
        lever = model.lever
        works = station.routes[lever.name].signal if lever.job in ("route", "slot") else lever.works
        showing = Showing(
            station_shown(model.driver, station, station.cabin),
            model.driver.world().trains,
            view.movements if view else (),
            self.proposed,
            named("points" if lever.job in IN_THE_TRACK else "signal", works),
            model.desk.flags,
            station.cabin,
        )
        Drawing(canvas, grid, showing, -self._left, -self._top).draw()
        middle, right, bottom = canvas.width // 2, canvas.width - 3, canvas.height - 1
        for more, x, y, arrow, step in (
            (self._left > 0, 0, 0, "◀", "-1 0"),
            (self._left + canvas.width < grid.width, right, 0, "▶", "1 0"),
            (self._top > 0, middle, 0, "▲", "0 -1"),
            (self._top + canvas.height < grid.height, middle, bottom, "▼", "0 1"),
        ):
            if more:
                canvas.put(x, y, f" {arrow} ", "brass reverse")
                canvas.targets = {f"pan {step}": Region(x, y, 3, 1), **canvas.targets}

    def _centre(self, grid: Grid, canvas: Canvas) -> None:
        """On the cabin's own part of the main tracks."""
        station = self.model.station
        rails = [r for r in station.layout.rails if station.layout.cabin_at(r) == station.cabin]
        rails = [r for r in rails if r.track and r.track.kind == "main"] or rails
        if cells := [grid.at(node) for rail in rails for node in (rail.left, rail.right)]:
            x, y = ((min(each) + max(each)) // 2 for each in zip(*cells, strict=True))
            self._left, self._top = x - canvas.width // 2, y - canvas.height // 2

    def _worked(self) -> list[Node]:
        lever, station = self.model.lever, self.model.station
        if lever.job in IN_THE_TRACK:
            return [n for n in station.layout.nodes if lever.works in (*n.levers, n.gate)]
        if lever.job not in ("route", "slot"):
            return [station.masts[lever.works].node]
        route = station.routes[lever.name]
        if lever.job == "slot":
            own = [rail for rail in route.rails if station.layout.cabin_at(rail) == station.cabin]
            return [own[-1].end(route.way), own[0].end(-route.way)] if own else [route.end]
        return [station.masts[route.signal].node, route.end]
