"""The states that a station must never reach, each as a path through its contacts and marks."""

from collections.abc import Iterator
from itertools import combinations

from line.proof.station.frames import Frames
from line.proof.station.marks import admits, backing, on, opened, under
from line.proof.station.results import Danger
from post.phrases import phrase
from post.relay.expr import NEVER, Expr, parallel, series
from post.station import contacts
from post.station.aspects import GREEN, RED
from post.station.contacts import arm, blades
from post.station.locking import bolt_of
from post.station.locks import lever
from post.station.masts import Mast
from post.station.names import named
from post.station.routes import Route

_Dangers = Iterator[tuple[Danger, Expr]]


def dangers_of(frames: Frames) -> _Dangers:
    """Routes that only the telephone keeps apart are left out: see `rules.by_telephone`."""
    station = frames.station
    for mast in station.masts.values():
        yield from _of_signal(frames, mast)
    for route in station.routes.values():
        for kind in (_over_points, _over_gates, _onward, _of_aspects):
            yield from kind(frames, route)
    for one, other in combinations(station.routes.values(), 2):
        if one.mask & other.mask and (
            station.plan.slots == "wired" or frames.in_common(one, other)
        ):
            said = phrase(
                "trains can be let onto routes {one} and {other} together",
                one=one.name,
                other=other.name,
            )
            live = series(on(each.name) | admits(frames, each) for each in (one, other))
            yield Danger("collision", said, "", (one.name, other.name)), live
    for link, cabin in station.layout.cabin_of.items():
        yield from _in_the_track(frames, link, cabin)


def _in_the_track(frames: Frames, link: str, cabin: int) -> _Dangers:
    levers = frames.cabins[cabin].levers
    moved = {
        over: under(link, over) & frames.of(cabin, ~blades(link, over)) for over in (False, True)
    }
    if levers[link].job == "gate":
        said = phrase("{gate} can open under a train", gate=link)
        yield Danger("open-gate", said, link=link), moved[True]
        return
    said = phrase("points {link} can move under a train", link=link)
    yield Danger("moved-points", said, link=link), parallel(moved.values())
    if bolt_of(link) in levers:
        said = phrase("points {link} can be moved though they are bolted", link=link)
        bolted = frames.of(cabin, lever(bolt_of(link)))
        yield Danger("unbolted", said, link=link), bolted & frames.is_movable(cabin, link)


def _of_signal(frames: Frames, mast: Mast) -> _Dangers:
    name = mast.name
    said = phrase("signal {signal} can open with no route locked", signal=name)
    none = series(~lever(route.name) for route in mast.routes)
    yield Danger("no-route", said, name), frames.path(mast.cabin, arm(name) & none)
    if mast.distant:
        said = phrase("the distant of signal {signal} can open before it does", signal=name)
        closed = ~arm(name) | parallel(lever(route.name) for route in mast.routes if route.shunt)
        yield Danger("distant", said, name), frames.path(mast.cabin, arm(mast.distant) & closed)


def _over_points(frames: Frames, route: Route) -> _Dangers:
    name, signal, is_open = route.name, route.signal, opened(frames, route)
    for link, over in route.points.items():
        words, wrong = {"route": name, "link": link}, frames.at(link, ~blades(link, over))
        said = phrase("route {route} can be opened with points {link} lying wrong", **words)
        yield Danger("wrong-points", said, signal, (name,), link), is_open & wrong
        said = phrase("points {link} can move before a train on route {route}", **words)
        yield Danger("moved-points", said, signal, (name,), link), on(name) & wrong
        if link in route.facing and frames.each(lever(bolt_of(link))):
            said = phrase("route {route} can be opened with points {link} unbolted", **words)
            bolted = frames.at(link, contacts.plunger(link) & lever(bolt_of(link)))
            yield Danger("unbolted", said, signal, (name,), link), is_open & ~bolted


def _over_gates(frames: Frames, route: Route) -> _Dangers:
    name, signal = route.name, route.signal
    for gate in route.gates:
        words, unclosed = {"route": name, "gate": gate}, frames.at(gate, ~blades(gate, True))
        said = phrase("route {route} can be opened while {gate} is not closed", **words)
        yield Danger("unclosed-gate", said, signal, (name,), gate), opened(frames, route) & unclosed
        said = phrase("{gate} can open before a train on route {route}", **words)
        yield Danger("open-gate", said, signal, (name,), gate), on(name) & unclosed


def _onward(frames: Frames, route: Route) -> _Dangers:
    """What lies where it leads: another train, a line, or another cabin's stretch."""
    name, signal, cabin, station = route.name, route.signal, route.cabins[0], frames.station
    said = phrase("a train can be let onto route {route} behind another", route=name)
    is_felt = station.plan.track_circuits and not route.shunt
    felt = frames.of(cabin, contacts.track_circuit(name)) if is_felt else NEVER
    yield Danger("collision", said, signal, (name,)), admits(frames, route) & (on(name) | felt)
    if route.line:
        said = phrase("route {route} can be opened without the line's block", route=name)
        blocked = frames.of(cabin, ~contacts.block(route.line))
        yield Danger("no-block", said, signal, (name,)), opened(frames, route) & blocked
    for giver in frames.holders(route)[1:]:
        said = phrase(
            "route {route} can be opened without the slot of cabin {cabin}",
            route=name,
            cabin=station.plan.cabin_names[giver],
        )
        withheld = opened(frames, route) & frames.of(giver, ~lever(name))
        yield Danger("no-slot", said, signal, (name,), giver=giver), withheld
    ahead = station.masts.get(route.onward)
    if ahead and not route.shunt and any(each.garage for each in ahead.routes):
        said = phrase(
            "the signal of route {route} can be pulled while a train is set back from {signal}",
            route=name,
            signal=ahead.name,
        )
        free = frames.path(cabin, lever(name) & ~lever(signal)) & frames.may_move(
            cabin, signal, True
        )
        yield Danger("setting-back", said, signal, (name,)), backing(ahead.name) & free


def _of_aspects(frames: Frames, route: Route) -> _Dangers:
    """Those by which a driver would run too fast for the route."""
    mast = frames.station.masts[route.signal]
    aspect, danger = named("aspect", mast.name), opened(frames, route)
    if route.shunt and not mast.is_disc:
        said = phrase("the large arm can open for shunting route {route}", route=route.name)
        danger &= ~frames.shows(mast.cabin, aspect, RED)
    elif mast.form == "german" and mast.is_diverging(route):
        said = phrase("diverging route {route} can be shown as the straight one", route=route.name)
        danger &= frames.shows(mast.cabin, aspect, GREEN)
    else:
        return
    yield Danger("aspect", said, mast.name, (route.name,)), danger
