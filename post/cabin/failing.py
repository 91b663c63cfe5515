"""The parts of a frame that can fail, and the element of its circuit that each fault holds."""

from collections.abc import Callable, Iterable
from functools import partial

from post.cabin.spec import CabinSpec
from post.phrases import NOTHING, Phrase, phrase
from post.relay.expr import Contact
from post.station import contacts
from post.station.electric import SUPPLIES
from post.station.locking import bolt_of
from post.station.names import named

Failing = dict[str, dict[str, tuple[Contact, bool]]]
"""By a part's name, and then dead or stuck: the element that fails, and whether it is held up."""


def links_of(cabin: CabinSpec, *jobs: str) -> list[str]:
    """Its points, and its levers of these other jobs."""
    return [name for name, each in cabin.station.levers.items() if each.job in ("points", *jobs)]


def _plain(elements: Iterable[tuple[str, Contact]]) -> Failing:
    return {
        name: {"dead": (element, False), "stuck": (element, True)} for name, element in elements
    }


def _points(cabin: CabinSpec) -> Failing:
    return {
        n: {"dead": (contacts.rodding(n), False), "stuck": (contacts.obstacle(n), True)}
        for n in links_of(cabin)
    }


def _bolts(cabin: CabinSpec) -> Failing:
    bolted = (link for link in links_of(cabin) if bolt_of(link) in cabin.station.levers)
    return _plain((link, contacts.plunger(link)) for link in bolted)


def _locks(cabin: CabinSpec) -> Failing:
    routes = cabin.station.worked
    return {
        r: {"dead": (contacts.catch(r), False), "stuck": (contacts.reached(r), False)}
        for r in routes
    }


def _signals(cabin: CabinSpec) -> Failing:
    names = (n for mast in cabin.station.own_masts.values() for n in (mast.name, mast.distant) if n)
    return _plain((name, contacts.arm(name)) for name in names)


def treadles_of(cabin: CabinSpec) -> Failing:
    treadles, names = cabin.frame.design.treadles, (*cabin.station.own_masts, *cabin.station.worked)
    return _plain((name, Contact(treadles[named("treadle", name)].inputs[0])) for name in names)


def _track_circuits(cabin: CabinSpec) -> Failing:
    routes = (
        r for r in cabin.station.worked if named("occupied", r) in cabin.frame.design.conditions
    )
    return _plain((route, contacts.track_circuit(route)) for route in routes)


def _gates(cabin: CabinSpec) -> Failing:
    gates = (name for name, each in cabin.station.levers.items() if each.job == "gate")
    return {name: {"dead": (contacts.rodding(name), False)} for name in gates}


def _supplies(cabin: CabinSpec) -> Failing:
    supplies = SUPPLIES if cabin.plan.frame == "electric" else ()
    sources = (name for supply in supplies for name in (supply, f"{supply}-reserve"))
    return {name: {"dead": (contacts.source(name), False)} for name in sources}


def _electric(element: Callable[[str], Contact], how: str, cabin: CabinSpec) -> Failing:
    links = links_of(cabin) if cabin.plan.frame == "electric" else ()
    return {link: {how: (element(link), True)} for link in links}


PARTS: dict[str, tuple[Phrase, Callable[[CabinSpec], Failing]]] = {
    "points": (phrase("Dead points stay as they lie, and stuck ones jam half-way."), _points),
    "bolt": (phrase("A dead bolt never goes in, and a stuck one always seems to be in."), _bolts),
    "bar": (
        phrase("A dead locking bar feels no train on the points, and a stuck one always does."),
        lambda cabin: _plain((link, contacts.bar(link)) for link in links_of(cabin)),
    ),
    "lock": (phrase("A route's dead lock does not hold, and no train frees a stuck one."), _locks),
    "track-circuit": (
        phrase("A route's dead track circuit feels no train, and a stuck one always does."),
        _track_circuits,
    ),
    "gate": (phrase("A dead level crossing or swing bridge does not follow its lever."), _gates),
    "supply": (
        phrase("An electric frame loses a source: 120, 30 or lighting, or its -reserve."),
        _supplies,
    ),
    "fuse": (
        phrase("The fuse of electric points blows, so that they are not detected."),
        partial(_electric, contacts.fuse, "dead"),
    ),
    "snow": (
        phrase("Snow keeps electric points from going over, though they will come back."),
        partial(_electric, contacts.snow, "stuck"),
    ),
    "signal": (NOTHING, _signals),
    "treadle": (NOTHING, treadles_of),
}
