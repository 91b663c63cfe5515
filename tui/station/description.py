"""A station in plain text: its diagram, its signals and routes, its levers, and any warnings."""

from collections.abc import Iterator

from post.phrases import phrase, plural
from post.station.placing import warnings
from post.station.station import Station, station_of
from tui.canvas import width_of, wrapped
from tui.language import tr
from tui.station.drawing import as_text

_WIDTH = 78
_FRAMES = {"siemens": phrase("Siemens frame"), "electric": phrase("electric frame")}
_SLOTS = {"wired": phrase("wired slots"), "telephone": phrase("slots by telephone")}
_THROWS = {"": "", "left": "←", "right": "→"}


def described(station: Station) -> Iterator[str]:
    plan = station.plan
    cabins = [station_of(plan, place) for place in range(len(plan.cabin_names))]
    counts = (
        *[plural("{count} cabin", "{count} cabins", len(cabins))] * (len(cabins) > 1),
        plural("{count} lever", "{count} levers", sum(_numbers(each) for each in cabins)),
        plural("{count} route", "{count} routes", len(station.routes)),
        *([_FRAMES[plan.frame]] if plan.frame in _FRAMES else ()),
        *[_SLOTS[plan.slots]] * (len(cabins) > 1),
    )
    yield tr(phrase("{where}: {what}", where=station.name, what=", ".join(map(tr, counts))))
    yield from (f"  {row}" for row in as_text(station, _WIDTH))
    for mast in station.masts.values():
        said = phrase("signal {signal} ({form}):", signal=mast.name, form=tr(mast.form))
        yield from _listed(tr(said), [route.name for route in mast.routes])
    for cabin in cabins:
        levers = [f"{v.number}{_THROWS[v.throw]}={v.name}" for v in cabin.levers.values()]
        own = phrase("levers of {cabin}:", cabin=cabin.cabin_name)
        yield from _listed(tr(own if plan.cabins else phrase("levers:")), levers)
    for warning in warnings(station):
        yield "  " + tr(phrase("Warning: {what}", what=warning))


def _numbers(cabin: Station) -> int:
    """A handle that serves two routes counts once."""
    return len({lever.number for lever in cabin.levers.values()})


def _listed(heading: str, items: list[str]) -> Iterator[str]:
    longest = max(map(width_of, (heading, *items)))
    for down, row in enumerate(
        wrapped(f"{heading} {', '.join(items)}", max(_WIDTH - 2, longest + 1))
    ):
        yield ("    " if down else "  ") + row
