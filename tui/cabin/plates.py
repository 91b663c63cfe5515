"""What is written of a lever: on its plate, and in full for the one that is chosen."""

from collections.abc import Iterator, Mapping

from post.phrases import Phrase, phrase
from post.station.locking import Lever
from post.station.locks import Need
from post.station.names import named
from post.station.plan import RIGHT
from post.station.station import Station
from tui.language import tr
from tui.names import shortened

LONGEST_LABEL = 8


def label(station: Station, lever: Lever) -> str:
    """Its mark tells its job without its colour."""
    if lever.job == "route":
        route = station.routes[lever.name]
        ends = [r.name.removeprefix(f"{r.signal}-") for r in station.masts[route.signal].routes]
        end = shortened(route.name.removeprefix(f"{route.signal}-"), LONGEST_LABEL, ends)
        return ("▸" if route.way == RIGHT else "◂") + end
    mark = {"points": "╱", "bolt": "■", "signal": "●", "distant": "◆"}[lever.job]
    return mark + shortened(lever.works, LONGEST_LABEL, station.levers)


def before(station: Station, lever: Lever) -> list[tuple[Need, ...]]:
    """The levers that must be pulled first, in their order. Any one of each entry will do."""
    needs = [each for each in station.needs[lever.name] if each[0].reversed]
    return sorted(needs, key=lambda each: station.levers[each[0].lever].job != "points")


def normal(station: Station, lever: Lever) -> list[tuple[Need, ...]]:
    """The points that must be normal. Routes that exclude each other are left to the refusal."""
    needs = (each for each in station.needs[lever.name] if each[0].reversed is False)
    return [each for each in needs if station.levers[each[0].lever].job == "points"]


def numbers(station: Station, needs: tuple[Need, ...]) -> str:
    each = sorted(station.levers[need.lever].number for need in needs)
    if len(each) > 2 and each[-1] - each[0] == len(each) - 1:
        return f"{each[0]}…{each[-1]}"
    return "/".join(map(str, each))


def is_met(needs: tuple[Need, ...], shown: Mapping[str, str]) -> bool:
    return any((shown.get(named("lever", n.lever)) == "reversed") == n.reversed for n in needs)


def job(lever: Lever) -> Phrase:
    name = lever.works
    return {
        "points": phrase("points {link}", link=name),
        "bolt": phrase("bolt of points {link}", link=name),
        "route": phrase("route {route}", route=name),
        "signal": phrase("signal {signal}", signal=name),
        "distant": phrase("distant of {signal}", signal=name),
    }[lever.job]


def described(station: Station, lever: Lever, shown: Mapping[str, str]) -> Iterator[str]:
    yield tr(job(lever))
    if lever.job == "signal":
        yield tr(station.masts[lever.name].form)
    word = {"signal": "aspect", "distant": "aspect"}.get(lever.job, lever.job)
    state = shown.get(named(word, lever.name if lever.job == "distant" else lever.works))
    if state and lever.job == "bolt":
        yield tr(phrase("bolted") if state == "in" else phrase("not bolted"))
    elif state and (lever.job != "route" or shown[named("lever", lever.name)] == "reversed"):
        yield tr(state)
    if first := " ".join(numbers(station, each) for each in before(station, lever)):
        yield tr(phrase("after {levers}", levers=first))
    if back := " ".join(numbers(station, each) for each in normal(station, lever)):
        yield tr(phrase("with {levers} normal", levers=back))
