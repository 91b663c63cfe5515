"""The rules of a cabin that no lock enforces. Robots keep them, and a person is warned.

They follow Notions élémentaires d'exploitation technique, chapter VI, rules 19 to 21 and 26 to 29,
and chapter V for setting back and for sidings with no signal.
"""

from post.apparatus.roles import Fact
from post.cabin.frame_words import Operate
from post.cabin.permits import unverified
from post.cabin.sight import trains_on
from post.cabin.situation import CabinSituation
from post.cabin.slot_rules import against_claiming
from post.phrases import NOTHING, Phrase, phrase
from post.signaller.station_papers import SlotClaim
from post.station.electric import SUPPLIES
from post.station.layout import Rail
from post.station.locking import IN_THE_TRACK
from post.station.names import named
from post.station.order import Pulls
from post.station.routes import Route
from post.views import Movement
from post.words import fold


def against_pulling(at: CabinSituation, pulls: Pulls) -> Phrase:
    if why := _against_handles(at, pulls):
        return why
    for name, reverse in (each for each in pulls if each[0] in at.station.masts):
        if not reverse:
            why = _against_closing(at, name) or _against_freeing(at, name)
        else:
            routes = (
                route for route in at.station.masts[name].routes if (route.name, True) in pulls
            )
            route = next(routes, at.frame.route_from(name))
            why = (
                (_against_sending(at, route) or _against_flagging(at, route)) if route else NOTHING
            )
        if why:
            return why
    return NOTHING


def _against_handles(at: CabinSituation, pulls: Pulls) -> Phrase:
    for route in (at.station.worked[n] for n, over in pulls if not over and n in at.station.worked):
        for train in (each for each in at.movements if route.shunt and route.name in each.on):
            return phrase("train {train} is on the route", train=train.train)
        if route.shunt and any(order.signal == route.signal for order in at.orders):
            return against_unsealing(at, route)
    if at.station.plan.frame != "electric" or not pulls:
        return NOTHING
    if at.shows("supply", "120") == "red" and at.shows("changeover", "120") != "middle":
        return phrase("the working current is off")
    for link in (name for name, _ in pulls if at.station.levers[name].job in IN_THE_TRACK):
        for train in trains_on(at, link):
            return phrase("train {train} is on {link}", train=train.train, link=link)
    # The statement that sets a whole route stands for a signaller who waits for each window.
    if len(pulls) == 1 and pulls[0][1] and (single := at.station.worked.get(pulls[0][0])):
        for link in filter(at.is_on_its_way, at.station.held_by(single)):
            return phrase("the window of points {link} is still black", link=link)
    return NOTHING


def _against_freeing(at: CabinSituation, signal: str) -> Phrase:
    """A shunting route is held by nothing but its signal lever."""
    route = at.frame.route_from(signal)
    on = (each for each in at.movements if route and route.shunt and route.name in each.on)
    return next((phrase("train {train} is on the route", train=each.train) for each in on), NOTHING)


def _against_flagging(at: CabinSituation, route: Route) -> Phrase:
    """For a train that leaves a siding with no signal, before the block signal or beyond it."""
    station = at.station
    if not station.masts[route.signal].is_flag:
        return NOTHING
    if station.awaits_the_block_signal(route) and not at.is_open(route.onward):
        leaving = (each for each in at.movements if each.signal == route.signal and each.bound)
        if any(
            not (each.errand.tracks or each.calls)
            and any(s.route.line for s in at.ways_of(each).direct(route.onward))
            for each in leaving
        ):
            return phrase("signal {signal} has not been opened for the train", signal=route.onward)
    if not route.line or at.terminals[route.line].port.spec.system == "telephone":
        return NOTHING
    shared = {
        r.signal
        for r in station.routes.values()
        if r.line == route.line and r.signal != route.signal
    }
    for train in (each for each in at.movements if not each.still):
        ahead = {train.signal, train.wants, *(station.routes[name].onward for name in train.given)}
        if ahead & shared:
            return phrase("train {train} is coming up to the block signal", train=train.train)
    for line, terminal in at.terminals.items():
        home, shown = station.homes[line], terminal.instrument.reading.indications
        awaited = terminal.apparatus.design.says(Fact.TRAIN_AWAITED, terminal.port.inward, shown)
        leads_there = shared & {home.name, *(each.onward for each in home.main)}
        if awaited and leads_there and not at.at_signal(home.name):
            return phrase("the post behind has been unblocked, on line {line}", line=line)
    return NOTHING


def against_operating(at: CabinSituation, command: Operate) -> Phrase:
    if command.verb == "master-key":
        for train in (each for each in at.movements if each.shunting or each.given):
            given = (at.station.routes[name] for name in train.given)
            rails = (at.station.layout.rails[number] for number in train.rails)
            fouls = train.shunting and _is_setting_back(at, train, command.name, list(rails))
            if fouls or any(each.garage and each.signal == command.name for each in given):
                return phrase("train {train} is not wholly in the siding", train=train.train)
    if command.verb == "changeover":
        supply, position = command.name.split()
        if position != "normal" and at.shows("supply", supply) == "white":
            return phrase("{what} is on", what=SUPPLIES[supply])
        if position == "normal" and at.shows("mains", supply) == "off":
            return phrase("source {source} has failed", source=supply)
    if (command.verb, command.name) == ("changeover", "120 normal"):
        for train in (
            each for each in at.movements if not each.still and (each.rails or each.given)
        ):
            if at.shows("changeover", "120") == "middle":
                return phrase("train {train} is moving", train=train.train)
    return NOTHING


def _is_setting_back(at: CabinSituation, train: Movement, signal: str, rails: list[Rail]) -> bool:
    drawn = {
        rail for route in at.station.masts[signal].routes if route.garage for rail in route.rails
    }
    back = (at.station.routes[name] for name in train.on)
    return not drawn.isdisjoint(rails) or any(drawn.intersection(route.rails) for route in back)


def against_unsealing(at: CabinSituation, route: Route) -> Phrase:
    for claim in (each for each in at.papers.claims if each.route == route.name):
        if claim.behind == "given" and not (claim.used or claim.ending) and at.awaits(route):
            return phrase(
                "train {train} has the slot for track {track}",
                train=claim.train,
                track=route.track.name,
            )
    for train in at.movements:
        if route.name in train.on:
            return phrase("train {train} is on the route", train=train.train)
        if any((o.train, o.signal) == (train.train, route.signal) for o in at.orders):
            return phrase("train {train} has been given an order", train=train.train)
        if route.signal in train.relies_on:
            return _may_not_stop(train)
    return NOTHING


def against_cranking(at: CabinSituation, link: str) -> Phrase:
    """The crank closes the signals of every route over the points."""
    if (
        at.indications.get(named("supply", "120")) == "red"
        and at.shows("changeover", "120") != "middle"
    ):
        return phrase("the working current could come back")
    holding = (route for route in at.set_routes if link in route.holds)
    return next(filter(None, (_against_closing(at, route.signal) for route in holding)), NOTHING)


def against_ordering(at: CabinSituation, train: Movement) -> Phrase:
    route = at.frame.route_from(train.signal)
    if route is None or not at.awaits(route):
        return phrase("no route is locked for train {train}", train=train.train)
    if at.is_open(train.signal):
        return phrase("the signal has not failed")
    for link in at.wrong_points(route):
        return phrase("points {link} do not lie for the route", link=link)
    if why := _against_sending(at, route):
        return why
    if not route.line:
        return NOTHING
    terminal = at.terminals[route.line]
    d, offered = terminal.port.outward, terminal.offered
    if terminal.lets_by(d):
        return NOTHING
    if terminal.is_automatic:
        waited = at.waited("train", train.train) >= terminal.apparatus.design.permissive_s
        return NOTHING if waited else phrase("the train has not waited its time")
    if offered is None or (offered.train, offered.place) != (train.train, "waiting"):
        return phrase("it is not the turn of train {train}", train=train.train)
    if terminal.may_send(at.now):
        return NOTHING
    return terminal.breach(("order", str(d), train.train), at.now)


def _against_sending(at: CabinSituation, route: Route) -> Phrase:
    coming = [
        each for each in at.movements if each.wants == route.signal or route.name in each.given
    ]
    claim, admitted = at.slot_for(route), any(at.is_admitted(each, route) for each in coming)
    if len(route.cabins) > 1 and claim is None:
        return phrase("the slot for track {track} has not been given", track=route.track.name)
    if there := at.obstruction(route, admitted=admitted or bool(route.shunt and not coming)):
        return phrase("train {train} is on the route", train=there.train)
    # One that goes onto an occupied track is stopped first, unless a shunting arm warns it.
    for train in coming if at.obstruction(route) and not route.shunt else ():
        if not (train.standing and train.signal == route.signal):
            return phrase("train {train} has not stopped at the signal", train=train.train)
    number = coming[0].train if coming else claim.train if claim else ""
    if claim and fold(claim.train) != fold(number):
        return phrase(
            "train {train} has the slot for track {track}",
            train=claim.train,
            track=route.track.name,
        )
    if why := against_claiming(at, route, SlotClaim(route.name, number, admitted)) or unverified(
        at, route
    ):
        return why
    for train in (each for each in coming if each.wants == route.signal):
        if at.ways_of(train).step_by(route) is None:
            return phrase("that is not the way of train {train}", train=train.train)
        if at.is_held(train, route):
            return phrase("the control office holds train {train}", train=train.train)
    return NOTHING


def _against_closing(at: CabinSituation, signal: str) -> Phrase:
    relying = (train for train in at.movements if signal in train.relies_on)
    is_open = signal not in at.station.own_masts or at.is_open(signal)
    return next(map(_may_not_stop, relying), NOTHING) if is_open else NOTHING


def _may_not_stop(train: Movement) -> Phrase:
    return phrase(
        "train {train} has passed the distant, and may be unable to stop", train=train.train
    )
