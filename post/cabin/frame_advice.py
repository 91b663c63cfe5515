"""What to do when a frame's apparatus needs it: failed or trailed points, supplies, keys and seals.

The numbers are the rules of the Liège-Guillemins instruction.
"""

from collections.abc import Iterator

from post.cabin.sight import trains_on
from post.cabin.situation import CabinSituation
from post.phrases import phrase
from post.station.electric import SUPPLIES
from post.station.names import named
from post.station.routes import Route
from post.views import Advice


def advise(at: CabinSituation) -> Iterator[Advice]:
    if at.station.plan.frame == "electric":
        yield from _supplies(at)
    if at.station.plan.frame != "saxby":
        for link in (name for name, each in at.station.levers.items() if each.job == "points"):
            yield from _trailed(at, link)
    for name, mast in at.station.own_masts.items():
        if mast.small_arm and at.indications.get(named("garage", name)) == "ringing":
            why = phrase(
                "The train is wholly in the siding. Have the station master press his key."
            )
            yield Advice(why, ("master-key", name))


def by_hand(at: CabinSituation, route: Route) -> Iterator[Advice]:
    """Rule 27."""
    for link in (each for each in at.wrong_points(route) if not at.is_on_its_way(each)):
        if _needs_the_key(at, route, link) and at.shows("trailed", link) == "no":
            yield _cut_out()
        elif at.shows("crank", link) == "out":
            text = phrase(
                "Points {link} have not followed their lever. Have them worked by hand.", link=link
            )
            gate = phrase("{Gate} has not followed its lever. Have it worked by hand.", gate=link)
            yield Advice(gate if link in route.gates else text, ("crank", link))


def unjam(at: CabinSituation, route: Route) -> Iterator[Advice]:
    """The rails are cut out only for as long as it takes to move the handle that one holds."""
    if at.station.plan.frame != "electric":
        return
    for link, over in at.frame.to_set(route):
        if not _is_falsely_held(at, route, link) or at.frame.wedged([(link, over)]):
            continue
        if at.shows("key", "rails") == "out":
            yield _cut_out()
        else:
            why = phrase("Move lever {lever} while the insulated rails are cut out.", lever=link)
            yield Advice(why, ("pull" if over else "restore", link))


def _is_falsely_held(at: CabinSituation, route: Route, link: str) -> bool:
    """Its insulated rail feels a train, though none is on the points and no route has them."""
    if at.indications.get(named("rail", link)) != "blue" or link in route.gates:
        return False
    others = (each for each in at.set_routes if each is not route and link in each.holds)
    return not (any(trains_on(at, link)) or any(others))


def _needs_the_key(at: CabinSituation, route: Route, link: str) -> bool:
    return _is_falsely_held(at, route, link) and at.shows("key", "rails") == "out"


def _cut_out() -> Advice:
    why = phrase("An insulated rail holds points, though no train is there. Cut the rails out.")
    return Advice(why, ("rail-key", "in"))


def tidy(at: CabinSituation) -> Iterator[Advice]:
    """The last things to do, when no lever is waiting."""
    if at.station.plan.frame != "electric":
        return
    if at.shows("key", "rails") == "in":
        yield Advice(phrase("Put the insulated rails back in use."), ("rail-key", "out"))
    elif at.papers.seals_broken and all(at.shows("changeover", s) == "normal" for s in SUPPLIES):
        yield Advice(phrase("Have the broken seals replaced."), ("seal-up",))


def _supplies(at: CabinSituation) -> Iterator[Advice]:
    """Rule 26."""
    for supply, what in SUPPLIES.items():
        position, is_on = at.shows("changeover", supply), at.shows("supply", supply) == "white"
        if position != "normal" and at.shows("mains", supply) == "on":
            why = phrase("{What} is back. Put its switch to normal.", what=what)
            yield Advice(why, ("changeover", supply, "normal"))
        elif position == "normal" and not is_on:
            why = phrase("{What} has failed. Throw its switch to the reserve.", what=what)
            yield Advice(why, ("changeover", supply, "reserve"))
        if (supply, position, is_on) == ("120", "reserve", False):
            why = phrase(
                "The reserve has failed too. Put the switch in the middle, to work by hand."
            )
            yield Advice(why, ("changeover", supply, "middle"))


def _trailed(at: CabinSituation, link: str) -> Iterator[Advice]:
    """Rule 22, or the key of a Siemens frame."""
    if at.shows("trailed", link) == "no":
        if at.indications.get(named("fuse", link)) == "blown":
            yield Advice(phrase("Replace the fuse of points {link}.", link=link), ("fuse", link))
        return
    why = phrase("Points {link} have been trailed. Put them right.", link=link)
    if at.station.plan.frame != "electric":
        yield Advice(why, ("trail-key", link))
        return
    over = not at.frame.is_reversed(link)
    yield Advice(why, ("pull" if over else "restore", link))
    if at.shows("rail", link) == "white" and not at.frame.wedged([(link, over)]):
        for route in (each for each in at.set_routes if link in at.station.held_by(each)):
            yield Advice(why, _step_back(at, route))


def _step_back(at: CabinSituation, route: Route) -> tuple[str, str]:
    """Its signal first, then its treadle key, and then its handles."""
    if at.station.is_own(route) and at.frame.is_reversed(route.signal):
        return "restore", route.signal
    return "unseal" if at.shows("window", route.name) == "green" else "restore", route.name
