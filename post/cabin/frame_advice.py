"""What to do when a frame's apparatus needs it: failed or trailed points, supplies, keys and seals.

The numbers are the rules of the Liège-Guillemins instruction.
"""

from collections.abc import Iterator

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
    for link in at.wrong_points(route):
        if at.shows("crank", link) == "out" and not at.is_on_its_way(link):
            text = phrase(
                "Points {link} have not followed their lever. Have them worked by hand.", link=link
            )
            gate = phrase("{Gate} has not followed its lever. Have it worked by hand.", gate=link)
            yield Advice(gate if link in route.gates else text, ("crank", link))


def unjam(at: CabinSituation, route: Route) -> Iterator[Advice]:
    if at.is_jammed_for_the_key(route):
        why = phrase("An insulated rail holds points, though no train is there. Cut the rails out.")
        yield Advice(why, ("rail-key", "in"))


def tidy(at: CabinSituation) -> Iterator[Advice]:
    """The last things to do, when no lever is waiting."""
    if at.station.plan.frame != "electric":
        return
    if at.shows("key", "rails") == "in":
        yield Advice(phrase("Put the insulated rails back in use."), ("rail-key", "out"))
    elif at.papers.seals_broken:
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
    """Rule 22. The routes over them are put back first, as any whose signal has failed."""
    if at.shows("trailed", link) == "yes":
        why = phrase("Points {link} have been trailed. Put them right.", link=link)
        verb = "restore" if at.frame.is_reversed(link) else "pull"
        yield Advice(why, (verb if at.station.plan.frame == "electric" else "trail-key", link))
    elif at.indications.get(named("fuse", link)) == "blown":
        yield Advice(phrase("Replace the fuse of points {link}.", link=link), ("fuse", link))
