"""A station in plain text: its diagram, its signals and routes, its levers, and any warnings."""

from collections.abc import Iterator

from post.phrases import phrase, plural
from post.station.placing import warnings
from post.station.station import Station
from tui.canvas import width_of, wrapped
from tui.language import tr
from tui.station.drawing import as_text

_WIDTH = 78


def described(station: Station) -> Iterator[str]:
    counts = (
        plural("{count} lever", "{count} levers", len(station.levers)),
        plural("{count} route", "{count} routes", len(station.routes)),
    )
    yield tr(phrase("{where}: {what}", where=station.name, what=", ".join(map(tr, counts))))
    yield from (f"  {row}" for row in as_text(station, _WIDTH))
    for mast in station.masts.values():
        said = phrase("signal {signal} ({form}):", signal=mast.name, form=tr(mast.form))
        yield from _listed(tr(said), [route.name for route in mast.routes])
    levers = [f"{lever.number}={lever.name}" for lever in station.levers.values()]
    yield from _listed(tr(phrase("levers:")), levers)
    for warning in warnings(station):
        yield "  " + tr(phrase("Warning: {what}", what=warning))


def _listed(heading: str, items: list[str]) -> Iterator[str]:
    longest = max(map(width_of, (heading, *items)))
    for down, row in enumerate(
        wrapped(f"{heading} {', '.join(items)}", max(_WIDTH - 2, longest + 1))
    ):
        yield ("    " if down else "  ") + row
