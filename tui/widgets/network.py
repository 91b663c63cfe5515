"""A whole network: its lines and then its stations, scrolled to the chosen post if they must be."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from line.driver import LINE
from line.plan.model import Plan
from post.apparatus.design import key
from post.station.station import Station, station_of
from tui.canvas import Canvas, clipped, width_of
from tui.line_view import line_view
from tui.names import shortened
from tui.session_state import SessionState
from tui.station.drawing import Drawing, Showing
from tui.station.grid import grid_for, rows_for
from tui.station.seen import station_shown
from tui.widgets import track
from tui.widgets.diagram import blocked_on
from tui.widgets.drawn import Drawn

_LEAST_STEP = 9
_NAME = 12


class _Block(NamedTuple):
    rows: int
    posts: list[str]
    draw: Callable[[Canvas], None]


class NetworkDiagram(Drawn):
    strips = False
    """Each line is a strip with its signals, and not one row."""

    def __init__(self, session: SessionState) -> None:
        super().__init__()
        self.session, self._driver = session, session.driver

    def rows_needed(self, width: int, strips: bool) -> int:
        return sum(block.rows for block in self._blocks(width, strips))

    def draw(self, canvas: Canvas) -> None:
        canvas.faded = bool(self._driver.trouble(LINE))
        blocks = list(self._blocks(canvas.width, self.strips))
        chosen = self._driver.plan.names[self.session.place]
        at = max(place for place, block in enumerate(blocks) if chosen in block.posts)
        start, whole = (sum(block.rows for block in some) for some in (blocks[:at], blocks))
        first = y = -max(0, min(start, start + blocks[at].rows - canvas.height))
        for block in blocks:
            if -block.rows < y < canvas.height:
                block.draw(own := Canvas(canvas.width, block.rows))
                canvas.paste(own, 0, y)
            y += block.rows
        if first:
            canvas.put(canvas.width - 1, 0, "↑", "brass bold")
        if first + whole > canvas.height:
            canvas.put(canvas.width - 1, canvas.height - 1, "↓", "brass bold")

    def _blocks(self, width: int, strips: bool) -> Iterator[_Block]:
        plan, each = self._driver.plan, max(1, (width - _NAME - 22) // _LEAST_STEP)
        for line in plan.lines:
            for start in range(0, len(line.posts) - 1, each):
                posts = range(start, min(len(line.posts), start + each + 1))
                draw = partial(self._strip if strips else self._row, line, posts)
                yield _Block(track.LOW if strips else 1, [line.names[at] for at in posts], draw)
        for station in map(station_of, plan.stations):
            cabins = station.plan.cabin_names
            yield _Block(rows_for(station, 2), cabins, partial(self._station, station))

    def _title(self, canvas: Canvas, y: int, name: str, ink: str) -> int:
        """Returns the column at which the drawing may begin."""
        plan = self._driver.plan
        names = [*plan.joins.lines, *(each.name for each in plan.stations)]
        canvas.put(1, y, shortened(name, _NAME, names), ink)
        return 2 + min(_NAME, max(map(width_of, names)))

    def _strip(self, line: Plan, posts: range, canvas: Canvas) -> None:
        left, chosen = self._title(canvas, 2, line.name, "text"), self._chosen_on(line)
        own = Canvas(canvas.width - left, canvas.height)
        sketch = track.Sketch(own, self._driver, line, posts, chosen)
        sketch.blocked = blocked_on(self._driver, line)
        sketch.draw(0, tall=False)
        canvas.paste(own, left, 0)

    def _chosen_on(self, line: Plan) -> int | None:
        name = self._driver.plan.names[self.session.place]
        return line.names.index(name) if name in line.names else None

    def _row(self, line: Plan, posts: range, canvas: Canvas) -> None:
        """Each post between its two signals, and the trains on the sections between."""
        world, left = line_view(self._driver, line), self._title(canvas, 0, line.name, "text")
        room = min(_NAME, (canvas.width - left) // len(posts) // 2)
        names = [shortened(line.names[post], room, self._driver.plan.names) for post in posts]
        free = canvas.width - left - 1 - sum(width_of(name) + 2 for name in names)
        step, x, blocked = free // (len(posts) - 1), left, blocked_on(self._driver, line)
        for post, name in zip(posts, names, strict=True):
            lamps = [
                ("○", "green") if key("signal", d) in world.posts[post].shows else ("●", "red")
                for d in (2, 1)
            ]
            label = name, "brass bold" if post == self._chosen_on(line) else "dim"
            for text, ink in (lamps[0], label, lamps[1]):
                x = canvas.put(x, 0, text, ink)
            if post == posts[-1]:
                break
            taken = not blocked.isdisjoint({(post, 1), (post + 1, 2)})
            rail = "╍" if taken else "─" if line.single else "═"
            canvas.put(x, 0, rail * step, "red" if taken else "rail")
            near, far = line.posts[post].km, line.posts[post + 1].km
            for share in ((halt.km - near) / (far - near) for halt in line.halts):
                if 0 < share < 1 and step > 0:
                    canvas.put(x + int(share * step), 0, track.HALT, "white")
            for train in (t for t in world.trains if t.stage not in ("booked", "arrived")):
                share = (train.km - near) / (far - near)
                if (share >= 0 or not post) and (share < 1 or post == len(line.posts) - 2):
                    number = clipped(train.number, max(2, min(8, step - 1)))
                    text = f"{number}▶" if train.direction == 1 else f"◀{number}"
                    at = x + round(max(0, min(1, share)) * (step - width_of(text)))
                    ink = "red" if train.stage in ("wrecked", "wagons") else "cyan"
                    canvas.put(at, 0, text, f"{ink} reverse bold")
            x += step

    def _station(self, station: Station, canvas: Canvas) -> None:
        driver, cabins = self._driver, station.plan.cabin_names
        views, grid = (
            [*filter(None, map(driver.post, cabins))],
            grid_for(station, canvas.width - 2, 2),
        )
        showing = Showing(
            station_shown(driver, station),
            driver.world().trains,
            [each for view in views for each in view.movements],
            flags={k: v for view in views if view.desk for k, v in view.desk.flags.items()},
        )
        chosen, spare = driver.plan.names[self.session.place], canvas.width - grid.width
        # Of a station that is too wide, the chosen cabin's part is shown.
        followed = chosen in cabins and len(cabins) > 1 and spare < 0
        share = cabins.index(chosen) / (len(cabins) - 1) if followed else 0.5
        Drawing(
            canvas, grid, showing if views else Showing(), min(1, math.floor(spare * share))
        ).draw()
        self._title(
            canvas, 0, station.name, "brass reverse bold" if chosen in cabins else "text bold"
        )
