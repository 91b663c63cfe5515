"""The time-distance graph, as SVG: time runs to the right, and the line downwards."""

import math
from html import escape

from line.plan.model import Plan
from post.phrases import phrase
from post.views import clock_text
from tui.language import told, tr
from tui.names import shortened
from tui.report.facts import Facts, Run, is_repair

_LEFT, _RIGHT, _TOP, _BOTTOM = 150, 40, 44, 34
_TICKS_S = (1, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 10_800, 21_600, 86_400)


class Graph:
    def __init__(self, whole: Plan, plan: Plan, facts: Facts) -> None:
        """`plan` is one line of the network `whole`, or else that very line."""
        self._plan, self._facts, self._names = plan, facts, whole.names
        self._line = plan.name if whole.lines else ""
        self._runs = [run for run in facts.runs if run.line == self._line]
        self._span = max(1.0, facts.end - facts.start)
        self._width = min(12_000, max(1000, 30 * len(facts.trips)))
        self._labels: list[tuple[float, float]] = []
        self._height = max(240 if whole.lines else 360, 34 * len(plan.posts))

    def svg(self) -> str:
        size = f'viewBox="0 0 {self._width} {self._height}"'
        size += f' style="min-width:{self._width * 0.7:.0f}px"'
        parts = [*self._grid(), *map(self._train, self._runs), *self._marks()]
        label = escape(tr(phrase("Trains")))
        return f'<svg {size} role="img" aria-label="{label}">{"".join(parts)}</svg>'

    def _x(self, time: float) -> float:
        share = (time - self._facts.start) / self._span
        return round(_LEFT + max(0, share) * (self._width - _LEFT - _RIGHT), 1)

    def _y(self, km: float) -> float:
        first, last = self._plan.posts[0].km, self._plan.posts[-1].km
        share = min(1.0, max(0.0, (km - first) / (last - first)))
        return round(_TOP + share * (self._height - _TOP - _BOTTOM), 1)

    def _grid(self) -> list[str]:
        parts, bottom = [], self._height - _BOTTOM
        least = self._span * 90 / self._width
        tick = next(
            (each for each in _TICKS_S if each >= least), 86_400 * math.ceil(least / 86_400)
        )
        for time in range(
            math.ceil(self._facts.start / tick) * tick, int(self._facts.end) + 1, tick
        ):
            x, label = self._x(time), clock_text(time)[: 8 if tick < 60 else 5]
            parts.append(f'<path class="tick" d="M{x} {_TOP}V{bottom}"/>')
            parts.append(f'<text class="time" x="{x}" y="{bottom + 24}">{label}</text>')
        for post in self._plan.posts:
            y, name = self._y(post.km), shortened(post.name, 18, self._plan.names)
            parts.append(f'<path class="post" d="M{_LEFT} {y}H{self._width - _RIGHT}"/>')
            parts.append(
                f'<text class="name" x="{_LEFT - 10}" y="{y + 4}">{escape(name)}'
                f"<title>{escape(post.name)}, km {post.km:g}</title></text>"
            )
        return parts

    def _train(self, run: Run) -> str:
        points = list(dict.fromkeys((self._x(time), self._y(km)) for time, km in run.points))
        path, number = " ".join(f"{x},{y}" for x, y in points), escape(run.number)
        # Not at its start, where trains queue, and not on another train's number.
        under_way = (point for point in points if abs(point[1] - points[0][1]) > 18)
        x, y = next(filter(self._is_free, under_way), points[-1])
        self._labels.append((x, y))
        return (
            f'<g class="d{run.direction}"><title>{number}</title><polyline points="{path}"/>'
            f'<text x="{x + 9}" y="{y + 4}">{number}</text></g>'
        )

    def _is_free(self, point: tuple[float, float]) -> bool:
        return all(abs(point[0] - x) > 44 or abs(point[1] - y) > 18 for x, y in self._labels[-20:])

    def _marks(self) -> list[str]:
        parts, names = [], self._names
        for event in self._facts.events["fault"]:
            x, mark = self._x(event.time), "✓" if is_repair(event, names) else "▲"
            parts.append(
                f'<g class="fault"><title>{escape(told(event, names))}</title>'
                f'<path d="M{x} {_TOP - 12}V{self._height - _BOTTOM}"/>'
                f'<text x="{x}" y="{_TOP - 17}">{mark}</text></g>'
            )
        for event, spots in self._facts.hazards:
            here = [km for line, km in spots if line == self._line]
            if spots and not here:
                continue
            x, y = self._x(event.time), self._y(here[0] if here else self._plan.posts[0].km)
            parts.append(
                f'<g class="hazard"><title>{escape(told(event, names))}</title>'
                f'<circle cx="{x}" cy="{y}" r="11"/><text x="{x}" y="{y + 5}">!</text></g>'
            )
        return parts
