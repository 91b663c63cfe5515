"""What the proof of a station takes for granted. Each rule is listed only where it applies."""

from collections.abc import Iterator

from post.phrases import Phrase, both, phrase
from post.station.station import Station

_EVERYWHERE = (
    phrase("Drivers stop at a closed signal."),
    phrase("The signaller puts the signal lever back behind each train."),
    phrase(
        "Nobody opens a signal for a route that a train is on, or is running on to. With track "
        "circuits, this is asked only until the train has reached the route's treadle."
    ),
    phrase("Nobody breaks the seal of a route that a train is on."),
    phrase("No points are cranked by hand, and no train passes a signal on a written order."),
    phrase("No fitter is at work on a signal, points or a lock."),
)


def rules_of(station: Station) -> Iterator[Phrase]:
    plan, routes = station.plan, station.routes.values()
    yield from _EVERYWHERE
    if any(route.shunt for route in routes):
        yield phrase(
            "A shunting route has no lock: nobody puts its lever back before the movement has "
            "reached its treadle."
        )
        yield phrase("Shunting is at sight, and may go onto a track where a train stands.")
    if any(route.garage for route in routes):
        yield phrase("The station master frees the treadle field only once the train is set back.")
    if any(mast.is_flag for mast in station.masts.values()):
        yield phrase("A siding's red flag is a signal: it is taken away only as its lever allows.")
    if plan.gates:
        yield phrase("No level crossing or swing bridge is worked by hand.")
    if plan.slots == "wired" and any(route.cabins[1:] for route in routes):
        yield phrase(
            "A wire between cabins may lose its current at any moment, but has none once its feed "
            "is cut off."
        )
    if plan.frame == "electric":
        yield phrase("The sealed switches and the key for the insulated rails are left alone.")


def by_telephone(station: Station) -> Iterator[Phrase]:
    """What no frame can be asked to keep, and so is never proved."""
    slotted = [name for name, route in station.routes.items() if route.cabins[1:]]
    if slotted and station.plan.slots != "wired":
        yield phrase(
            "nothing locks a slot that is given by telephone alone, so these routes rest on the "
            "signallers: {routes}",
            routes=both(slotted),
        )
