"""The rules of a cabin that no lock enforces. Robots keep them, and a person is warned.

They follow Notions élémentaires d'exploitation technique, chapter VI, rules 19 to 21, 27 and 29.
"""

from post.cabin.situation import CabinSituation
from post.phrases import NOTHING, Phrase, phrase
from post.station.order import Pulls
from post.station.routes import Route
from post.station.ways import ways
from post.views import Movement


def against_pulling(at: CabinSituation, pulls: Pulls) -> Phrase:
    for name, reverse in (each for each in pulls if each[0] in at.station.masts):
        if not reverse:
            why = _against_closing(at, name)
        else:
            routes = (
                route for route in at.station.masts[name].routes if (route.name, True) in pulls
            )
            route = next(routes, at.frame.route_from(name))
            why = _against_sending(at, route) if route else NOTHING
        if why:
            return why
    return NOTHING


def against_unsealing(at: CabinSituation, route: Route) -> Phrase:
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
    holding = (route for route in at.set_routes if link in route.holds)
    return next(filter(None, (_against_closing(at, route.signal) for route in holding)), NOTHING)


def against_ordering(at: CabinSituation, train: Movement) -> Phrase:
    route = at.frame.route_from(train.signal)
    if route is None or not at.awaits(route):
        return phrase("no route is locked for train {train}", train=train.train)
    if at.shows("signal", train.signal) == "open":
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
    if there := at.obstruction(route):
        return phrase("train {train} is on the route", train=there.train)
    for train in (each for each in at.movements if each.wants == route.signal):
        if ways(at.station, train.bound, train.length).step_by(route) is None:
            return phrase("that is not the way of train {train}", train=train.train)
        if route.name in train.barred:
            return phrase("the control office holds train {train}", train=train.train)
    return NOTHING


def _against_closing(at: CabinSituation, signal: str) -> Phrase:
    relying = (train for train in at.movements if signal in train.relies_on)
    is_open = at.shows("signal", signal) == "open"
    return next(map(_may_not_stop, relying), NOTHING) if is_open else NOTHING


def _may_not_stop(train: Movement) -> Phrase:
    return phrase(
        "train {train} has passed the distant, and may be unable to stop", train=train.train
    )
