"""How slots are worked: the next steps, for the hint and the robot."""

import math
from collections.abc import Iterator

from post.cabin import frame_advice, permit_advice
from post.cabin.situation import CabinSituation
from post.cabin.slot_rules import against_giving, is_still_there, needs_the_master
from post.cabin.slot_words import ANSWERS
from post.cabin.slots import ringing
from post.phrases import NOTHING, Phrase, phrase
from post.signaller.station_papers import SlotClaim
from post.station.routes import Route, are_incompatible
from post.systems.routine import then
from post.views import Advice, Movement

_ASKS_AGAIN_S, _ASKS_AGAIN_REAL_S = 20, 4
_UNHEARD_S, _UNHEARD_REAL_S = 60, 10
_CROSSED_MS = 1000


def for_a_train(at: CabinSituation, train: Movement, route: Route) -> Iterator[Advice]:
    """It lacks only the slot for this route."""
    about = (
        at.station.routes[name]
        for each in at.movements
        for name in (*each.on, *each.given)
        if each is not train
    )
    busy = any(are_incompatible(route, other) for other in about)
    busy |= any(c.route == route.name and not c.used for c in at.papers.claims)
    if busy or route in at.set_routes or any(route.signal in each.passing for each in at.movements):
        return
    occupied = ("occupied",) * bool(at.obstruction(route, but=train.train))
    why = phrase(
        "Ask cabin {cabin} for track {track}, for train {train}.",
        cabin=at.station.plan.cabin_names[route.cabins[1]],
        track=route.track.name,
        train=train.train,
    )
    since = at.time - at.papers.refused.get(route.name, -math.inf)
    step = Advice(why, ("slot", route.name, "A", train.train, *occupied), _CROSSED_MS)
    yield from at.after(at.patience(_ASKS_AGAIN_S, _ASKS_AGAIN_REAL_S) - since, [step])


def advise(at: CabinSituation) -> Iterator[Advice]:
    calls = [each.call for each in ringing(at.papers, at.heard) if each.call]
    asked = {call.route for call in calls if call.code == "A"}
    for call in sorted(calls, key=lambda call: call.code == "A"):
        route = at.station.routes[call.route]
        if call.code == "A":
            yield from _asked(at, route, SlotClaim(call.route, call.train, call.occupied))
        else:
            yield _say(
                route,
                ANSWERS[call.code][0],
                call.train,
                phrase("Acknowledge the call {code}.", code=call.code),
            )
    for claim in at.papers.claims:
        yield from _in_hand(at, at.station.routes[claim.route], claim)
    wanted = asked | {c.route for c in at.papers.claims if not (c.used or c.ending)}
    for route in (each for each in at.set_routes if not at.station.is_own(each)):
        yield from _put_back(at, route, route.name in wanted)


def _say(route: Route, word: str, train: str, why: Phrase) -> Advice:
    return Advice(why, ("slot", route.name, word, train))


def _asked(at: CabinSituation, route: Route, claim: SlotClaim) -> Iterator[Advice]:
    if why := against_giving(at, route, claim) or _held(at, route):
        yield _refuse(route, claim, why)
    elif claim.occupied or route.cabins[-1] != at.station.cabin:
        yield _say(route, "Az", claim.train, phrase("Acknowledge the call {code}.", code="A"))
    else:
        yield from _give(at, route, claim)


def _refuse(route: Route, claim: SlotClaim, why: Phrase) -> Advice:
    return _say(route, "X", claim.train, phrase("Refuse the slot, since {why}.", why=why))


def _held(at: CabinSituation, route: Route) -> Phrase:
    """What keeps its slot lever from being pulled."""
    if (
        route.name not in at.station.worked
        or route in at.set_routes
        or at.is_jammed_for_the_key(route)
    ):
        return NOTHING
    return at.frame.obstacle(at.frame.to_set(route), at.now)


def _give(at: CabinSituation, route: Route, claim: SlotClaim) -> Iterator[Advice]:
    track = route.track.name
    if route.cabins[-1] == at.station.cabin and needs_the_master(at, route, claim):
        why = phrase(
            "Ask the station master whether train {train} may come onto track {track}.",
            train=claim.train,
            track=track,
        )
        yield Advice(why, ("master", track, claim.train))
    elif route.name in at.station.worked and not at.awaits(route):
        yield from frame_advice.unjam(at, route)
        yield Advice(
            phrase("Pull the slot lever for route {route}.", route=route.name), ("set", route.name)
        )
    else:
        yield from frame_advice.by_hand(at, route)
        yield from permit_advice.verifying(at, route)
        yield _say(
            route,
            "B",
            claim.train,
            phrase(
                "Track {track} is ready for train {train}. Give the slot.",
                track=track,
                train=claim.train,
            ),
        )


def _in_hand(at: CabinSituation, route: Route, claim: SlotClaim) -> Iterator[Advice]:
    passed_on = phrase("Pass the call on to the next cabin.")
    if claim.ending:
        yield _say(route, claim.ending, claim.train, passed_on)
    elif claim.behind == "asked":
        if claim.ahead == "refused":
            yield _say(route, "X", claim.train, passed_on)
        elif claim.ahead == "unasked":
            yield _say(route, "A", claim.train, passed_on)
        elif claim.ahead != "asked":
            why = against_giving(at, route, claim) or _held(at, route)
            yield from [_refuse(route, claim, why)] if why else _give(at, route, claim)
    elif claim.behind == "over":
        yield _say(route, "E", claim.train, passed_on)
    elif claim.used:
        yield from _behind_the_train(at, route, claim)
    elif at.station.is_own(route) and route not in at.set_routes:
        train = at.movement(claim.train)
        wished = any(each is train and other is route for each, other in at.wishes)
        if not wished or at.in_the_way(route):
            why = phrase(
                "Train {train} no longer needs track {track}.",
                train=claim.train,
                track=route.track.name,
            )
            step = _say(route, "E", claim.train, why)
            # A person may ask before the train is in sight.
            unseen = at.patience(120, 20) - at.waited("claim", claim.route) if train is None else 0
            yield from at.after(unseen, [step])


def _behind_the_train(at: CabinSituation, route: Route, claim: SlotClaim) -> Iterator[Advice]:
    train, track = at.movement(claim.train), route.track.name
    knows = claim.told or not claim.behind
    if route.track.kind == "main" and claim.ahead == "given" and knows and not claim.entered:
        yield _say(
            route,
            "C",
            claim.train,
            phrase(
                "Train {train} has passed the signal for track {track}.",
                train=claim.train,
                track=track,
            ),
        )
    elif not is_still_there(train, route) and not (claim.behind and claim.ahead):
        # It is for the cabin that saw it leave to say so, and for the other if that one does not.
        saw = (train is None or train.way == route.way) == (not claim.ahead)
        left = (
            0 if saw else at.patience(_UNHEARD_S, _UNHEARD_REAL_S) - at.waited("left", claim.route)
        )
        why = phrase("Train {train} has left track {track}.", train=claim.train, track=track)
        yield from at.after(left, [_say(route, "D", claim.train, why)])


def _put_back(at: CabinSituation, route: Route, wanted: bool) -> Iterator[Advice]:
    if not at.is_locked(route):
        yield Advice(
            phrase("Route {route} is free. Put its levers back.", route=route.name),
            ("unset", route.name),
        )
    elif at.holder(route) is None and not (wanted and at.awaits(route)):
        why = then(
            phrase("No train needs route {route}.", route=route.name),
            phrase("Break the seal to free it."),
        )
        yield Advice(why, ("unseal", route.name))
