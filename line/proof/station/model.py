"""A station as the proof has it: the cabin's own circuit, what can happen to it, and the dangers.

Beside the circuit's elements there are *marks*, which say where trains are and what has failed.
A train is followed from its signal to its route's treadle, which lies beyond all the route's points
and crossings. From there on, locking bars and the signaller's eyes, or track circuits, guard it.
"""

from collections.abc import Collection, Iterator
from itertools import combinations
from typing import NamedTuple

from line.proof.station.results import Danger, Step
from post.phrases import phrase
from post.relay.expr import ALWAYS, NEVER, Contact, Expr, parallel, series
from post.station import contacts
from post.station.circuit import frame_for
from post.station.contacts import arm, bar, blades, freed, reached, treadle_of
from post.station.locking import bolt_of
from post.station.locks import Need, lever
from post.station.masts import Mast
from post.station.names import named
from post.station.routes import Route
from post.station.station import Station

CONDUCT = (
    phrase("Drivers stop at a closed signal."),
    phrase("The signaller puts the signal lever back behind each train."),
    phrase(
        "Nobody opens a signal for a route that a train is on, or is running on to. With track "
        "circuits, this is asked only until the train has reached the route's treadle."
    ),
    phrase("Nobody breaks the seal of a route that a train is on."),
    phrase("No points are cranked by hand, and no train passes a signal on a written order."),
)
FAILED = Contact("?failed")


class Fault(NamedTuple):
    part: str
    name: str
    how: str
    element: str
    held_up: bool

    def __str__(self) -> str:
        return f"{self.part} {self.name} {self.how}"

    @property
    def mark(self) -> Contact:
        return Contact(f"?{self}")


Sets = dict[str, Expr]
"""What elements and marks become, in terms of the state before."""


class Action(NamedTuple):
    step: Step
    guard: Expr
    sets: tuple[Sets, ...]
    """The circuit settles after each."""


def on(route: str) -> Contact:
    """A train has passed the route's signal, and has not reached its treadle."""
    return Contact(f"?on {route}")


def used(signal: str) -> Contact:
    """A train has passed since its lever was last put back."""
    return Contact(f"?used {signal}")


def under(link: str, over: bool) -> Contact:
    """A train is on these points, which lay so when it came."""
    return Contact(f"?under {over} {link}")


def faults_of(station: Station) -> Iterator[Fault]:
    """Every single fault of points, bolts, treadles and locks, named as drills name them."""
    for each in station.levers.values():
        name = each.works
        if each.job == "points":
            yield Fault("points", name, "dead", contacts.rodding(name).name, False)
            yield Fault("points", name, "stuck", contacts.obstacle(name).name, True)
        elif each.job == "route":
            yield Fault("lock", name, "dead", contacts.catch(name).name, False)
            yield Fault("lock", name, "stuck", reached(name).name, False)
        for how in ("dead", "stuck"):
            if each.job == "bolt":
                yield Fault("bolt", name, how, contacts.plunger(name).name, how == "stuck")
            elif each.job in ("route", "signal"):
                yield Fault("treadle", name, how, treadle_of(name).name, how == "stuck")


class Model:
    """At most one of `faults` strikes, at any moment, and stays."""

    def __init__(self, station: Station, faults: Collection[Fault] = ()) -> None:
        self.station, self.faults = station, faults
        frame = frame_for(station.plan)
        self.board, self._design = frame.board, frame.design
        self._links = [each.name for each in station.levers.values() if each.job == "points"]
        self._stuck = {each.element: each.mark for each in faults if each.held_up}
        self.actions = {each.step: each for each in self._actions()}
        self.dangers = dict(self._dangers())

    def hopes(self) -> Iterator[Expr]:
        """What a sound frame keeps true at all times. The proof takes none of it on trust."""
        yield from (~lever(lock.lever) | lock.met for lock in self.station.locks)
        if self.station.plan.locking is not None:
            yield from (~lever(name) for name in self.station.levers)
        for name, route in self.station.routes.items():
            stuck = self._stuck.get(treadle_of(name).name, NEVER)
            spent = used(route.signal) | ~lever(route.signal)
            for so in (lever(name), ~freed(name), ~reached(name) | stuck, spent):
                yield ~on(name) | so
            yield ~on(name) | ~treadle_of(name) | stuck
            for link, over in route.points.items():
                yield ~on(name) | blades(link, over)
                yield ~on(name) | Need(link, over).met
        for link in self._links:
            for over in (False, True):
                yield ~under(link, over) | bar(link) & blades(link, over)
            yield ~contacts.crank(link)
        yield from (~each.mark | FAILED for each in self.faults)
        yield from (~Contact(self._key(name)) for name in self.station.routes)

    def _key(self, route: str) -> str:
        button = self._design.controls[named("unseal", route)].button
        assert button is not None
        return button.name

    def _may_move(self, name: str, reverse: bool) -> Expr:
        return self._design.controls[named("pull" if reverse else "restore", name)].moves[0].needs

    def _admits(self, route: Route) -> Expr:
        return arm(route.signal) & lever(route.name) & ~used(route.signal)

    def _actions(self) -> Iterator[Action]:
        for name in self.station.levers:
            yield from self._levers(name)
        for route in self.station.routes.values():
            yield from self._trains(route)
        for link in self._links:
            coils = {c.name: self.board.elements[c.name].coil for c in _both(link)}
            home = {name: coil for name, coil in coils.items() if coil is not None}
            yield Action(Step("wait", link), ALWAYS, (home,))
            came = {under(link, over).name: blades(link, over) for over in (False, True)}
            yield _outside(bar(link), ~bar(link), came)
            yield _outside(~bar(link), bar(link), dict.fromkeys(came, NEVER))
        # Terminals may do anything at any time, and other trains tread on a signal's treadle.
        free = [treadle_of(name) for name in self.station.masts]
        free += self.blocks()
        free += map(contacts.track_circuit, self.station.routes if self._has_circuits else ())
        for contact in free:
            yield from (_outside(contact, ~contact), _outside(~contact, contact))
        for fault in self.faults:
            sets = {fault.mark.name: ALWAYS, FAILED.name: ALWAYS}
            yield Action(Step("fault", str(fault)), ~FAILED, (sets,))

    def blocks(self) -> list[Contact]:
        """The contacts on the arms of the lines' terminals."""
        lines = dict.fromkeys(route.line for route in self.station.routes.values() if route.line)
        return [*map(contacts.block, lines), *map(contacts.home, self.station.homes)]

    @property
    def _has_circuits(self) -> bool:
        return self.station.plan.track_circuits

    def _levers(self, name: str) -> Iterator[Action]:
        own, mast = lever(name), self.station.masts.get(name)
        seen = series(~(lever(r.name) & on(r.name)) for r in (mast.routes if mast else ()))
        guard = ~own & self._may_move(name, True) & seen
        yield Action(Step("pull", name), guard, ({own.name: ALWAYS},))
        sets = {own.name: NEVER} | ({used(name).name: NEVER} if mast else {})
        yield Action(Step("restore", name), own & self._may_move(name, False), (sets,))

    def _trains(self, route: Route) -> Iterator[Action]:
        name, treadle, there = route.name, treadle_of(route.name), on(route.name)
        signal, key = treadle_of(route.signal).name, self._key(name)
        clear = ~treadle | self._stuck.get(treadle.name, NEVER)
        sets = {there.name: ALWAYS, used(route.signal).name: ALWAYS, signal: ALWAYS}
        yield Action(Step("enter", name), self._admits(route) & clear, (sets,))
        yield Action(Step("reach", name), there, ({there.name: NEVER, treadle.name: ALWAYS},))
        yield Action(Step("clear", name), treadle, ({treadle.name: NEVER},))
        yield _outside(treadle, ~treadle & ~there)
        needs = self._design.controls[named("unseal", name)].needs
        yield Action(Step("unseal", name), needs & ~there, ({key: ALWAYS}, {key: NEVER}))

    def _dangers(self) -> Iterator[tuple[Danger, Expr]]:
        routes = self.station.routes.values()
        for mast in self.station.masts.values():
            yield from self._of_signal(mast)
        for route in routes:
            yield from self._of_route(route)
        for one, other in combinations(routes, 2):
            if one.mask & other.mask:
                said = phrase(
                    "trains can be let onto routes {one} and {other} together",
                    one=one.name,
                    other=other.name,
                )
                live = series(on(each.name) | self._admits(each) for each in (one, other))
                yield Danger("collision", said, "", (one.name, other.name)), live
        for link in self._links:
            said = phrase("points {link} can move under a train", link=link)
            moved = parallel(under(link, over) & ~blades(link, over) for over in (False, True))
            yield Danger("moved-points", said, link=link), moved
            if bolt_of(link) in self.station.levers:
                said = phrase("points {link} can be moved though they are bolted", link=link)
                own = lever(link)
                free = own & self._may_move(link, False) | ~own & self._may_move(link, True)
                yield Danger("unbolted", said, link=link), lever(bolt_of(link)) & free

    def _of_signal(self, mast: Mast) -> Iterator[tuple[Danger, Expr]]:
        name = mast.name
        said = phrase("signal {signal} can open with no route locked", signal=name)
        none = series(~lever(route.name) for route in mast.routes)
        yield Danger("no-route", said, name), arm(name) & none
        if mast.distant:
            said = phrase("the distant of signal {signal} can open before it does", signal=name)
            yield Danger("distant", said, name), arm(mast.distant) & ~arm(name)

    def _of_route(self, route: Route) -> Iterator[tuple[Danger, Expr]]:
        name, signal = route.name, route.signal
        opened = arm(signal) & lever(name)
        for link, over in route.points.items():
            words = {"route": name, "link": link}
            said = phrase("route {route} can be opened with points {link} lying wrong", **words)
            yield Danger("wrong-points", said, signal, (name,), link), opened & ~blades(link, over)
            said = phrase("points {link} can move before a train on route {route}", **words)
            moved = on(name) & ~blades(link, over)
            yield Danger("moved-points", said, signal, (name,), link), moved
            if link in route.facing and bolt_of(link) in self.station.levers:
                said = phrase("route {route} can be opened with points {link} unbolted", **words)
                bolted = contacts.plunger(link) & lever(bolt_of(link))
                yield Danger("unbolted", said, signal, (name,), link), opened & ~bolted
        said = phrase("a train can be let onto route {route} behind another", route=name)
        felt = contacts.track_circuit(name) if self._has_circuits else NEVER
        yield Danger("collision", said, signal, (name,)), self._admits(route) & (on(name) | felt)
        if route.line:
            said = phrase("route {route} can be opened without the line's block", route=name)
            yield Danger("no-block", said, signal, (name,)), opened & ~contacts.block(route.line)


def _both(link: str) -> tuple[Contact, Contact]:
    return blades(link, False), blades(link, True)


def _outside(
    contact: Contact, guard: Expr, more: dict[str, Contact] | Sets | None = None
) -> Action:
    """The world closes this contact, front or back."""
    sets: Sets = {contact.name: ALWAYS if contact.front else NEVER, **(more or {})}
    return Action(Step("outside", "~" * (not contact.front) + contact.name), guard, (sets,))
