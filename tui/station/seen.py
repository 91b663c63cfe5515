"""A whole station's indications, put together from those of its cabins or from the lineside."""

from collections.abc import Iterator, Mapping

from line.driver import Driver
from post.station.names import apart, named
from post.station.station import Station, station_of


def station_shown(driver: Driver, station: Station, viewer: int | None = None) -> dict[str, str]:
    """A `viewer` is a cabin. It has its own frame, and sees the rest from its window.

    A slot lever has its route's name, so it is given here as "slot ROUTE", with its lock's word.
    """
    shown: dict[str, str] = {}
    for place, name in enumerate(station.plan.cabin_names):
        own, view = station_of(station.plan, place), driver.post(name)
        if view and viewer in (None, place):
            shown.update(_of_a_frame(own, view.indications))
        else:
            shown.update(_from_outside(own, driver.world().posts[driver.plan.index(name)].shows))
    return shown


def _of_a_frame(station: Station, shown: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    for key, word in shown.items():
        what, name = apart(key)
        if what not in ("lever", "route") or station.levers[name].job != "slot":
            yield key, word
        elif what == "route" and shown[named("lever", name)] == "reversed":
            yield named("slot", name), word


def _from_outside(station: Station, shows: frozenset[str]) -> Iterator[tuple[str, str]]:
    """Blades, gates and arms. A route is known only while its signal is open."""
    gates = {each.name: each.kind for each in station.plan.gates}
    for name in (n for n, each in station.levers.items() if each.job in ("points", "gate")):
        words = ("open", "closed") if name in gates else ("normal", "reversed")
        lies = zip(("normal", "reversed"), words, strict=True)
        word = next((word for lie, word in lies if named(lie, name) in shows), "moving")
        yield named(gates.get(name, "points"), name), word
    for mast in station.own_masts.values():
        if mast.distant and named("yellow", mast.distant) not in shows and shows:
            yield named("aspect", mast.distant), "green"
        given = (r for r in mast.routes if named("set", r.name) in shows)
        for route in given if named("open", mast.name) in shows else ():
            yield named("lever", route.name), "reversed"
            yield named("signal", route.arm), "open"
            wary = named("yellow", route.arm) in shows
            yield named("aspect", route.arm), "yellow" if wary else "green"
