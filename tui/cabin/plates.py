"""What is written of a lever: on its plate, and in full for the one that is chosen."""

from collections.abc import Iterator, Mapping

from post.phrases import Phrase, phrase
from post.signaller.station_papers import DeskView
from post.station.locking import Lever
from post.station.locks import Need
from post.station.names import named
from post.station.plan import RIGHT
from post.station.station import Station
from tui.language import tr
from tui.names import shortened

LONGEST_LABEL = 8
_MARKS = {"points": "╱", "gate": "╪", "bolt": "■", "slot": "↔", "signal": "●", "distant": "◆"}
TAGS = {"wedge": ("▼", "brass bold"), "plate": ("▪", "red reverse bold")}
"""What is seen on a lever that must not be worked as usual."""
_TAGGED = {"wedge": phrase("wedged"), "plate": phrase("red plate")}


def label(station: Station, lever: Lever) -> str:
    """Its mark tells its job without its colour."""
    if lever.job == "route":
        route = station.routes[lever.name]
        ends = [r.name.removeprefix(f"{r.arm}-") for r in station.masts[route.signal].routes]
        end = shortened(route.name.removeprefix(f"{route.arm}-"), LONGEST_LABEL, ends)
        return ("▹◃" if route.shunt else "▸◂")[route.way != RIGHT] + end
    mark = _MARKS[lever.job]
    if lever.job == "signal":
        mark = {"shunt": "▬", "hand": "⚑"}.get(station.masts[lever.name].plan.kind, mark)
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
    each = sorted({station.levers[need.lever].number for need in needs})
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
        "slot": phrase("slot for route {route}", route=name),
        "gate": phrase("crossing or bridge {gate}", gate=name),
        "signal": phrase("signal {signal}", signal=name),
        "distant": phrase("distant of {signal}", signal=name),
    }[lever.job]


def described(
    station: Station, lever: Lever, shown: Mapping[str, str], desk: DeskView
) -> Iterator[str]:
    kind = next((each.kind for each in station.plan.gates if each.name == lever.name), "")
    if lever.job != "gate":
        yield tr(job(lever))
    elif kind == "bridge":
        yield tr(phrase("swing bridge {gate}", gate=lever.name))
    else:
        yield tr(phrase("level crossing {gate}", gate=lever.name))
    if mark := desk.marks.get(lever.name):
        yield tr(_TAGGED[mark])
    if lever.name in desk.verified:
        yield tr(phrase("verified"))
    if shown.get(named("trailed", lever.name)) == "yes":
        yield tr(phrase("trailed"))
    if lever.job == "signal":
        yield tr(station.masts[lever.name].form)
    word = {"signal": "aspect", "distant": "aspect", "slot": "route", "gate": kind}.get(
        lever.job, lever.job
    )
    state = shown.get(named(word, lever.name if lever.job == "distant" else lever.works))
    if state and lever.job == "bolt":
        yield tr(phrase("bolted") if state == "in" else phrase("not bolted"))
    elif state and (word != "route" or shown[named("lever", lever.name)] == "reversed"):
        yield tr(state)
    if lever.job == "signal":
        arm = station.masts[lever.name].small_arm
        if arm not in ("", lever.name) and (aspect := shown.get(named("aspect", arm))):
            yield f"{arm} {tr(aspect)}"
    if first := " ".join(numbers(station, each) for each in before(station, lever)):
        yield tr(phrase("after {levers}", levers=first))
    if back := " ".join(numbers(station, each) for each in normal(station, lever)):
        yield tr(phrase("with {levers} normal", levers=back))
