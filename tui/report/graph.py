"""The time-distance graph, as SVG: time runs to the right, and the line downwards."""

import math
from bisect import bisect
from collections.abc import Iterator, Mapping
from html import escape
from itertools import pairwise
from typing import NamedTuple

from line.plan.model import Plan
from post.phrases import phrase
from post.views import Event, clock_text
from tui.language import told, tr
from tui.names import shortened
from tui.report.facts import Facts, Point, Run, is_repair

_LEFT, _RIGHT, _TOP, _BOTTOM = 150, 40, 44, 34
_TICKS_S = (1, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 10_800, 21_600, 86_400)
_TRAINS_A_SHEET = 24


class Sheet(NamedTuple):
    start: float
    end: float


def sheets(whole: Plan, plan: Plan, facts: Facts) -> list[Sheet]:
    """A long recording is cut at whole hours, the more often the busier its line is."""
    line, span = plan.name if whole.lines else "", facts.end - facts.start
    runs = [run for run in facts.runs if run.line == line]
    starts = sorted(run.points[0][0] for run in runs)
    busiest = max((bisect(starts, time + 3600) - n for n, time in enumerate(starts)), default=0)
    length = 3600 * next((h for h in (4, 3, 2) if h * busiest <= _TRAINS_A_SHEET), 1)
    if span <= 1.25 * length or not runs:
        return [Sheet(facts.start, facts.end)]
    first = facts.start // 3600 * 3600
    spans = [(run.points[0][0], run.points[-1][0]) for run in runs]
    spans += [(each.time, each.time) for each in (*facts.events["fault"], *facts.events["hazard"])]
    used = {
        number
        for start, end in spans
        for number in range(int((start - first) // length), int((end - first) // length) + 1)
    }
    return [Sheet(first + n * length, first + (n + 1) * length) for n in sorted(used)]


class Graph:
    def __init__(
        self, whole: Plan, plan: Plan, facts: Facts, sheet: Sheet, late: Mapping[str, int]
    ) -> None:
        """`plan` is one line of the network `whole`, or else that very line."""
        self._plan, self._facts, self._names = plan, facts, whole.names
        self._line, self._sheet, self._late = plan.name if whole.lines else "", sheet, late
        self._runs, self._booked = self._on_it(facts.runs), self._on_it(facts.booked)
        self._span = max(1.0, sheet.end - sheet.start)
        self._width = min(12_000, max(1000, 30 * len(self._runs)))
        self._labels: list[tuple[float, float]] = []
        rows = 34 * len(plan.posts) + 16 * len(plan.halts)
        self._height = max(240 if whole.lines else 360, rows)

    def svg(self) -> str:
        size = f'viewBox="0 0 {self._width} {self._height}"'
        size += f' style="min-width:{self._width * 0.7:.0f}px"'
        booked, trains = map(self._as_booked, self._booked), map(self._train, self._runs)
        parts = [*self._grid(), *self._places(), *booked, *trains, *self._marks()]
        label = escape(tr(phrase("Trains")))
        return f'<svg class="graph" {size} role="img" aria-label="{label}">{"".join(parts)}</svg>'

    def _on_it(self, runs: list[Run]) -> list[Run]:
        cut = (
            Run(run.number, run.direction, _within(run.points, self._sheet))
            for run in runs
            if run.line == self._line
        )
        return [run for run in cut if run.points]

    def _x(self, time: float) -> float:
        share = (time - self._sheet.start) / self._span
        return round(_LEFT + max(0, share) * (self._width - _LEFT - _RIGHT), 1)

    def _y(self, km: float) -> float:
        first, last = self._plan.posts[0].km, self._plan.posts[-1].km
        share = min(1.0, max(0.0, (km - first) / (last - first)))
        return round(_TOP + share * (self._height - _TOP - _BOTTOM), 1)

    def _grid(self) -> list[str]:
        parts, bottom = [], self._height - _BOTTOM
        least, (start, end) = self._span * 90 / self._width, self._sheet
        tick = next(
            (each for each in _TICKS_S if each >= least), 86_400 * math.ceil(least / 86_400)
        )
        fine = 600 if tick in (1800, 3600) else tick
        for time in range(math.ceil(start / fine) * fine, int(end) + 1, fine):
            x, label = self._x(time), clock_text(time)[: 8 if tick < 60 else 5]
            kind = "tick" if time % 3600 else "hour"
            parts.append(f'<path class="{kind}" d="M{x} {_TOP}V{bottom}"/>')
            if not time % tick:
                parts.append(f'<text class="time" x="{x}" y="{bottom + 24}">{label}</text>')
        return parts

    def _places(self) -> Iterator[str]:
        """A halt whose name would cover another has it only as a tooltip."""
        plan, named = self._plan, list[float]()
        every = [("post", p.name, p.km) for p in plan.posts]
        for kind, name, km in every + [("halt", h.name, h.km) for h in plan.halts]:
            y, title = self._y(km), f"<title>{escape(name)}, km {km:g}</title>"
            yield f'<path class="{kind}" d="M{_LEFT} {y}H{self._width - _RIGHT}">{title}</path>'
            if kind == "post" or all(abs(y - other) >= 12 for other in named):
                named.append(y)
                short = escape(shortened(name, 18, [*plan.names, *plan.halt_names]))
                style = "name" if kind == "post" else "name of-halt"
                yield f'<text class="{style}" x="{_LEFT - 10}" y="{y + 4}">{short}{title}</text>'

    def _points(self, run: Run) -> list[Point]:
        return list(dict.fromkeys((self._x(time), self._y(km)) for time, km in run.points))

    def _as_booked(self, run: Run) -> str:
        path = " ".join(f"{x},{y}" for x, y in self._points(run))
        title = escape(tr(phrase("train {train}, as booked", train=run.number)))
        return f'<polyline class="booked" points="{path}"><title>{title}</title></polyline>'

    def _train(self, run: Run) -> str:
        points, late = self._points(run), self._late.get(run.number, 0)
        path, number = " ".join(f"{x},{y}" for x, y in points), escape(run.number)
        # Not at its start, where trains queue, and not on another train's number.
        under_way = (point for point in points if abs(point[1] - points[0][1]) > 18)
        x, y = next(filter(self._is_free, under_way), points[-1])
        self._labels.append((x, y))
        more = f' <tspan class="late">+{late}</tspan>' * (late > 0)
        near_the_edge = x + 18 + 8 * len(run.number) + 30 * (late > 0) > self._width
        place = f'x="{x - 9}" text-anchor="end"' if near_the_edge else f'x="{x + 9}"'
        return (
            f'<g class="d{run.direction}"><title>{number}</title><polyline points="{path}"/>'
            f'<text {place} y="{y + 4}">{number}{more}</text></g>'
        )

    def _is_free(self, point: tuple[float, float]) -> bool:
        return all(abs(point[0] - x) > 70 or abs(point[1] - y) > 18 for x, y in self._labels[-20:])

    def _shows(self, event: Event) -> bool:
        return self._sheet.start <= max(event.time, self._facts.start) <= self._sheet.end

    def _marks(self) -> list[str]:
        parts, names = [], self._names
        for event in filter(self._shows, self._facts.events["fault"]):
            x, mark = self._x(event.time), "✓" if is_repair(event, names) else "▲"
            parts.append(
                f'<g class="fault"><title>{escape(told(event, names))}</title>'
                f'<path d="M{x} {_TOP - 12}V{self._height - _BOTTOM}"/>'
                f'<text x="{x}" y="{_TOP - 17}">{mark}</text></g>'
            )
        for event, spots in self._facts.hazards:
            here = [km for line, km in spots if line == self._line]
            if (spots and not here) or not self._shows(event):
                continue
            x, y = self._x(event.time), self._y(here[0] if here else self._plan.posts[0].km)
            parts.append(
                f'<g class="hazard"><title>{escape(told(event, names))}</title>'
                f'<circle cx="{x}" cy="{y}" r="11"/><text x="{x}" y="{y + 5}">!</text></g>'
            )
        return parts


def _within(points: list[Point], sheet: Sheet) -> list[Point]:
    """The part of a run that is on a sheet, from edge to edge."""
    if points[-1][0] < sheet.start or points[0][0] > sheet.end:
        return []
    found = [points[0]] * (points[0][0] >= sheet.start)
    for (before, was), (time, km) in pairwise(points):
        for edge in (each for each in sheet if before < each < time):
            found.append((edge, was + (km - was) * (edge - before) / (time - before)))
        found += [(time, km)] * (sheet.start <= time <= sheet.end)
    return found
