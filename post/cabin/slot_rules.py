"""The rules for slots that no lock enforces: Notions élémentaires d'exploitation technique, IV."""

from functools import lru_cache

from post.cabin.permits import unverified
from post.cabin.situation import CabinSituation
from post.cabin.slot_words import Slot
from post.cabin.slots import intended
from post.phrases import NOTHING, Phrase, phrase
from post.signaller.station_papers import SlotClaim
from post.station.routes import Route, are_incompatible
from post.views import Movement
from post.words import fold


def against_slot(at: CabinSituation, command: Slot) -> Phrase:
    found = intended(at, command)
    if isinstance(found, Phrase):
        return NOTHING
    route, claim, word = found.route, found.claim, command.word
    train, is_last = at.movement(claim.train), route.cabins[-1] == at.station.cabin
    if word == "A" and not claim.behind:
        return against_claiming(at, route, claim)
    if word == "Az":
        return against_giving(at, route, claim)
    if word == "B":
        return against_giving(at, route, claim) or _unready(at, route, claim, is_last)
    if not claim.used and (word == "C" or (word == "D" and not claim.ending)):
        return phrase("train {train} has not passed the signal", train=claim.train)
    if word == "D" and not claim.ending and is_still_there(train, route):
        return phrase("train {train} has not left the track", train=claim.train)
    if (
        word == "E"
        and not claim.ending
        and (route in at.set_routes or is_still_there(train, route))
    ):
        return phrase("route {route} has been set for the train", route=route.name)
    return NOTHING


def is_still_there(train: Movement | None, route: Route) -> bool:
    """It has been given the route, is running in, or is on the track at its end."""
    return train is not None and (
        route.name in (*train.given, *train.on)
        or not _berth(route).isdisjoint(train.rails + train.onward)
    )


@lru_cache(maxsize=4096)
def _berth(route: Route) -> frozenset[int]:
    """Its rails beyond its last points. Others may shunt over the rest while a train is there."""
    rails = zip(route.rails, route.reached, strict=True)
    return frozenset(rail.number for rail, reached in rails if reached > route.freed_at)


def against_claiming(at: CabinSituation, route: Route, claim: SlotClaim) -> Phrase:
    """Another train's slot is in its way: on its track until the D, and elsewhere until used."""
    for other in (each for each in at.papers.claims if fold(each.train) != fold(claim.train)):
        theirs = at.station.routes[other.route]
        on_its_track = theirs.track is route.track and not _berth(theirs).isdisjoint(
            rail.number for rail in route.rails
        )
        # Two trains can stand on one long track, and the second must be able to leave.
        train = at.movement(other.train)
        on_its_track &= is_still_there(train, route) or not is_still_there(train, theirs)
        on_its_track &= len(route.cabins) > 1
        if (on_its_track and not claim.occupied) if other.used else are_incompatible(route, theirs):
            return phrase(
                "train {train} has the slot for track {track}",
                train=other.train,
                track=theirs.track.name,
            )
    return NOTHING


def against_giving(at: CabinSituation, route: Route, claim: SlotClaim) -> Phrase:
    """What calls for an X."""
    there = at.obstruction(route, admitted=claim.occupied, but=claim.train)
    if there:
        return phrase("train {train} is on the route", train=there.train)
    for other in at.in_the_way(route):
        return phrase("route {route} is set against it", route=other.name)
    return against_claiming(at, route, claim)


def _unready(at: CabinSituation, route: Route, claim: SlotClaim, is_last: bool) -> Phrase:
    if not is_last and claim.ahead != "given":
        return phrase("the next cabin has not given its slot")
    if is_last and needs_the_master(at, route, claim):
        return phrase("the station master has not been asked")
    if route.name in at.station.worked and not at.awaits(route):
        return phrase("no route is locked for train {train}", train=claim.train)
    for link in at.wrong_points(route):
        return phrase("points {link} do not lie for the route", link=link)
    return unverified(at, route)


def needs_the_master(at: CabinSituation, route: Route, claim: SlotClaim) -> bool:
    """The track is occupied, or in fog nobody can see that it is not."""
    return (claim.occupied or at.fog) and not at.has_leave(route.track.name, claim.train)
