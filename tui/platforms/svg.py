"""A platform graph as SVG: time runs to the right. It needs no style sheet."""

from collections import Counter
from collections.abc import Iterator
from html import escape

from line.platforms.graph import Move, PlatformGraph, Stay
from post.phrases import phrase
from post.station.plan import RIGHT
from tui.canvas import width_of
from tui.language import tr
from tui.platforms import rows
from tui.platforms.rows import HOUR_S, KINDS, TICK_S, hhmm

_COLOURS = {"train": "#000", "engine": "#c4170c", "rake": "#1450c8"}
_DASHES = {"train": "none", "engine": "none", "rake": "4 2"}
_CONFLICT, _SOFT = "#b35c00", "#555"
_WIDTH, _LEFT, _RIGHT, _TOP, _LEVEL, _LETTER = 950, 84, 18, 18, 15, 6.1
_BUSY = 14
"""With more moves in any hour, a strip holds one hour and not two."""
_FONT = "font:10px 'DejaVu Sans Mono',Menlo,'Liberation Mono',monospace"


def graph_html(graph: PlatformGraph) -> str:
    """Its legend, and a `<figure>` for each strip of time. Empty if nothing came or went."""
    busiest = max(Counter(each.start // HOUR_S for each in graph.moves).values(), default=0)
    short = len(rows.strips(graph, HOUR_S)) < 2
    seconds = HOUR_S if short or busiest > _BUSY else 2 * HOUR_S
    figures = [
        f'<figure style="margin:0 0 8px;break-inside:avoid">{_Strip(graph, at, seconds).svg()}'
        "</figure>"
        for at in rows.strips(graph, seconds)
    ]
    return "\n".join([_legend(graph), *figures]) if figures else ""


def _legend(graph: PlatformGraph) -> str:
    keys = [(_bar(2, 34, 8, "train"), phrase("on the track"))]
    keys += [(_bar(2, 34, 8, "rake"), phrase("rake that forms another train"))]
    keys += [(_diamond(18, 8, "train"), phrase("runs through"))]
    keys += [(_arrow(4, 34, 8, RIGHT, kind), said) for kind, said in KINDS.items()]
    if graph.conflicts:
        sign = _band(10, 26, 0, 16) + _text(18, 8, "!", _CONFLICT, "middle")
        keys.append((sign, phrase("conflict")))
    spans = (
        '<span style="white-space:nowrap;margin-right:14px"><svg width="38" height="16" '
        f'aria-hidden="true" style="display:inline;vertical-align:middle;{_FONT}">{sign}</svg> '
        f"{escape(tr(said))}</span>"
        for sign, said in keys
    )
    notes = " ".join(escape(tr(each)) for each in rows.notes(graph))
    return f'<p style="font-size:12px;break-after:avoid">{" ".join(spans)}<br>{notes}</p>'


class _Strip:
    def __init__(self, graph: PlatformGraph, start: int, seconds: int) -> None:
        self._graph, self._start, self._end = graph, start, start + seconds

    def svg(self) -> str:
        graph, y, under, over = self._graph, _TOP, list[str](), list[str]()
        for row in rows.rows(graph, self._start, self._end):
            levels = rows.stacked((*self._extent(each), each) for each in row.items)
            middle, height = y + _LEVEL / 2, _LEVEL * len(levels)
            if row.is_track:
                under.append(_rect(_LEFT, _WIDTH - _RIGHT, y + 1, height - 2, "fill:#f1f0ea"))
            colour, bold = ("#000", True) if row.is_track else (_SOFT, False)
            over.append(_text(_LEFT - 6, middle, row.label, colour, "end", bold))
            for level, items in enumerate(levels):
                over += (self._item(each, middle + level * _LEVEL) for each in items)
            y += height
        title = escape(f"{graph.station} {rows.period(self._start, self._end)}")
        body = "".join((*under, *self._grid(y), *self._conflicts(y), *over))
        height = y + (14 if graph.conflicts else 3)
        return (
            f'<svg role="img" aria-label="{title}" viewBox="0 0 {_WIDTH} {height}" '
            f'style="display:block;width:100%;min-width:700px;background:#fff;{_FONT}">{body}</svg>'
        )

    def _x(self, time: float) -> float:
        share = min(1.0, max(0.0, (time - self._start) / (self._end - self._start)))
        return round(_LEFT + share * (_WIDTH - _LEFT - _RIGHT), 1)

    def _grid(self, bottom: float) -> Iterator[str]:
        for time in range(self._start, self._end + 1, TICK_S // 2):
            x, is_hour = self._x(time), time % HOUR_S == 0
            shade = "#777" if is_hour else "#e2e2e2" if time % TICK_S else "#bbb"
            yield f'<path d="M{x} {_TOP - 2}V{bottom}" style="stroke:{shade};stroke-width:.6"/>'
            if time % TICK_S == 0:
                yield _text(x, 8, hhmm(time), "#000" if is_hour else _SOFT, "middle", is_hour)

    def _conflicts(self, bottom: float) -> Iterator[str]:
        for each in self._graph.conflicts:
            if rows.is_within(each, self._start, self._end):
                left, right = self._x(each.start), self._x(each.end)
                band = _band(left, max(right, left + 2), _TOP, bottom - _TOP)
                mark = _text((left + right) / 2, bottom + 7, "!", _CONFLICT, "middle", True)
                yield _titled(tr(rows.conflict_words(each)), band + mark)

    def _place(self, item: Stay | Move) -> tuple[float, float, float, float]:
        """Where its mark begins and ends, and where its label does."""
        left, length = self._x(item.start), width_of(rows.label(item)) * _LETTER
        right = max(self._x(item.end), left + (9 if isinstance(item, Move) else 3))
        if isinstance(item, Stay) and length + 6 <= right - left:
            at = (left + right - length) / 2
        else:
            at = right + 3 if right + 3 + length <= _WIDTH else left - 3 - length
        return left, right, at, at + length

    def _extent(self, item: Stay | Move) -> tuple[float, float]:
        place = self._place(item)
        return min(place), max(place) - (0 if rows.label(item) else 3)

    def _item(self, item: Stay | Move, y: float) -> str:
        left, right, at, _ = self._place(item)
        if isinstance(item, Move):
            mark, what = _arrow(left, right, y, item.way, item.kind), f"{item.train} {item.route}"
        else:
            mark = _bar(left, right, y, item.kind) if item.stops else _diamond(left, y, item.kind)
            what = rows.label(item)
        on_black = item.kind != "rake" and left < at < right
        words = _text(at, y, rows.label(item), "#fff" if on_black else _COLOURS[item.kind])
        return _titled(f"{what}, {rows.period(item.start, item.end)}", mark + words)


def _titled(title: str, body: str) -> str:
    return f"<g><title>{escape(title)}</title>{body}</g>"


def _text(x: float, y: float, said: str, colour: str, anchor: str = "", bold: bool = False) -> str:
    style = f"fill:{colour};stroke:none;font-weight:{700 if bold else 400}"
    style += f";text-anchor:{anchor}" * bool(anchor)
    return f'<text x="{x:.1f}" y="{y + 3.5:.1f}" style="{style}">{escape(said)}</text>' * bool(said)


def _rect(left: float, right: float, top: float, height: float, style: str) -> str:
    size = f'width="{right - left:.1f}" height="{height:.1f}"'
    return f'<rect x="{left:.1f}" y="{top:.1f}" {size} style="{style}"/>'


def _band(left: float, right: float, top: float, height: float) -> str:
    style = f"fill:#ffb84d;fill-opacity:.4;stroke:{_CONFLICT};stroke-width:.6"
    return _rect(left, right, top, height, style)


def _bar(left: float, right: float, y: float, kind: str) -> str:
    """A rake's is hollow, so that it differs without colour too."""
    fill = "#e3ecff" if kind == "rake" else _COLOURS[kind]
    return _rect(left, right, y - 5.5, 11, f"fill:{fill};stroke:{_COLOURS[kind]}")


def _diamond(x: float, y: float, kind: str) -> str:
    return f'<path d="M{x - 4:.1f} {y}l4-5 4 5-4 5z" style="fill:{_COLOURS[kind]}"/>'


def _arrow(left: float, right: float, y: float, way: int, kind: str) -> str:
    """An engine's begins with a small circle."""
    (tail, head), colour = (left, right)[::way], _COLOURS[kind]
    style = f"stroke:{colour};stroke-width:1.5"
    shaft = f'<path d="M{tail:.1f} {y}H{head - 4 * way:.1f}" style="{style};'
    shaft += f'stroke-dasharray:{_DASHES[kind]}"/>'
    point = f'<path d="M{head:.1f} {y}l{-6 * way} -3.5v7z" style="fill:{colour}"/>'
    ring = f'<circle cx="{tail + way:.1f}" cy="{y}" r="2.3" style="fill:#fff;{style}"/>'
    return shaft + point + ring * (kind == "engine")
