"""A station as the proof has it: its cabins' own circuits, and what can happen to them.

A train is followed from its signal to its route's treadle, which lies beyond all the route's points
and crossings. From there on, locking bars and the signaller's eyes, or track circuits, guard it.
"""

from collections.abc import Collection, Iterator
from itertools import combinations
from typing import NamedTuple

from line.proof.station.dangers import dangers_of
from line.proof.station.faults import Fault
from line.proof.station.frames import Frames
from line.proof.station.marks import FAILED, admits, backing, failed_in, on, under, used
from line.proof.station.results import Step, Verb
from post.relay.circuit import Kind
from post.relay.expr import ALWAYS, NEVER, Contact, Expr, parallel, series
from post.station import contacts
from post.station.contacts import bar, blades, freed, reached, treadle_of
from post.station.locks import Need, lever
from post.station.names import apart, named
from post.station.routes import Route
from post.station.station import Station

_KEYS: tuple[Verb, ...] = ("unseal", "master-key", "trail-key", "fuse")
"""The controls that are worked besides the levers. The rules forbid the others."""
Sets = dict[str, Expr]
"""What elements and marks become, in terms of the state before."""


class Action(NamedTuple):
    step: Step
    guard: Expr
    sets: tuple[Sets, ...]
    """The circuit settles after each."""


class Model:
    """At most one of `faults` strikes, at any moment, and stays."""

    def __init__(self, frames: Frames, faults: Collection[Fault] = ()) -> None:
        self.frames, self.faults = frames, faults
        self.station, self.board = frames.station, frames.board
        self._links = self.station.layout.cabin_of
        self._stuck = {each.element: each.mark for each in faults if each.held_up}
        self._dead = {(f.cabin, f.name): f.mark for f in faults if f.is_a_dead_lock}
        self.actions = {each.step: each for each in self._actions()}
        self.dangers = dict(dangers_of(frames))

    def hopes(self) -> Iterator[Expr]:
        """What sound frames keep true at all times. The proof takes none of it on trust."""
        frames = self.frames
        for cabin in frames.cabins:
            yield from (frames.path(cabin.cabin, each) for each in _of_a_frame(cabin))
        for route in self.station.routes.values():
            yield from (~on(route.name) | each for each in self._under_a_train(route))
            if route.garage:
                field = frames.of(route.cabins[0], contacts.treadle_field(route.signal))
                yield ~backing(route.signal) | ~field
        for link in self._links:
            for over in (False, True):
                yield ~under(link, over) | frames.at(link, bar(link) & blades(link, over))
        levers = {frames.of(c.cabin, lever(name)).name for c in frames.cabins for name in c.levers}
        for name, element in self.board.elements.items():
            if element.kind in (Kind.BUTTON, Kind.LEVER) and name not in levers:
                yield ~Contact(name)
        yield from (~each.mark | failed_in(each.cabin) for each in self.faults)
        failed = [failed_in(each.cabin) for each in frames.cabins if self.faults]
        yield from (~each | FAILED for each in failed)
        yield from (~one | ~other for one, other in combinations(failed, 2))

    def _under_a_train(self, route: Route) -> Iterator[Expr]:
        """Where one cabin's lock is dead, another's may still be enough."""
        frames, name = self.frames, route.name
        for cabin in frames.holders(route):
            treadle = frames.of(cabin, treadle_of(name))
            stuck = self._stuck.get(treadle.name, NEVER)
            held = [frames.path(cabin, each) for each in (lever(name), ~freed(name))]
            held += [frames.of(cabin, ~reached(name)) | stuck, ~treadle | stuck]
            if cabin == route.cabins[0]:
                held.append(used(route.signal) | frames.of(cabin, ~lever(route.signal)))
            yield from held
            if (cabin, name) in self._dead:
                yield from (each | self._dead[cabin, name] for each in held)
        for link, over in {**route.points, **dict.fromkeys(route.gates, True)}.items():
            yield frames.at(link, blades(link, over))
            yield frames.at(link, Need(link, over).met)

    def blocks(self) -> list[Contact]:
        """The contacts on the arms of the lines' terminals."""
        lines = dict.fromkeys(route.line for route in self.station.routes.values() if route.line)
        arms = (*map(contacts.block, lines), *map(contacts.home, self.station.homes))
        return [each for arm in arms for each in self.frames.each(arm)]

    def _actions(self) -> Iterator[Action]:
        for cabin in self.frames.cabins:
            for name in cabin.levers:
                yield from self._levers(cabin, name)
            yield from self._keys(cabin.cabin)
        for route in self.station.routes.values():
            yield from self._trains(route)
        yield from self._in_the_track()
        for contact in self._free():
            yield from (_outside(contact, ~contact), _outside(~contact, contact))
        for fault in self.faults:
            marks = (fault.mark, failed_in(fault.cabin), FAILED)
            yield Action(fault.step, ~FAILED, ({each.name: ALWAYS for each in marks},))

    def _free(self) -> Iterator[Contact]:
        """Terminals, track circuits and wires may do anything, and any train tread at a signal."""
        frames = self.frames
        yield from (each for name in self.station.masts for each in frames.each(treadle_of(name)))
        for cabin, design in enumerate(frames.designs):
            felt = (name for key, name in design.conditions.items() if apart(key)[0] != "on")
            for contact in (frames.of(cabin, Contact(name)) for name in felt):
                yield frames.wires.get(contact, contact)

    def _in_the_track(self) -> Iterator[Action]:
        slow = {
            n: e.coil for n, e in self.board.elements.items() if e.pickup and e.coil is not None
        }
        for link, cabin in self._links.items():
            lying = {over: self.frames.of(cabin, blades(link, over)) for over in (False, True)}
            home = {each.name: slow.pop(each.name) for each in lying.values()}
            yield Action(Step("wait", link), ALWAYS, (home,))
            felt = self.frames.of(cabin, bar(link))
            came: Sets = {under(link, over).name: each for over, each in lying.items()}
            yield _outside(felt, ~felt, came)
            yield _outside(~felt, felt, dict.fromkeys(came, NEVER))
        yield from (_outside(Contact(name), coil) for name, coil in slow.items())

    def _levers(self, station: Station, name: str) -> Iterator[Action]:
        frames, cabin, job = self.frames, station.cabin, station.levers[name].job
        own = frames.of(cabin, lever(name))
        pull, back = frames.may_move(cabin, name, True), frames.may_move(cabin, name, False)
        restored: Sets = {own.name: NEVER}
        if job == "signal":
            routes = station.masts[name].routes
            pull &= series(frames.of(cabin, ~lever(r.name)) | ~on(r.name) for r in routes)
            restored[used(name).name] = NEVER
        elif job == "route" and station.routes[name].shunt:
            back &= ~on(name)
        yield Action(Step("pull", name, cabin), ~own & pull, ({own.name: ALWAYS},))
        yield Action(Step("restore", name, cabin), own & back, (restored,))

    def _keys(self, cabin: int) -> Iterator[Action]:
        controls = self.frames.designs[cabin].controls
        for verb in _KEYS:
            for name in (name for word, name in map(apart, controls) if word == verb):
                control = controls[named(verb, name)]
                assert control.button is not None
                key = self.frames.of(cabin, control.button).name
                guard, pressed = self.frames.path(cabin, control.needs), {key: ALWAYS}
                if verb == "unseal":
                    guard &= ~on(name)
                elif verb == "master-key":
                    pressed[backing(name).name] = NEVER
                yield Action(Step(verb, name, cabin), guard, (pressed, {key: NEVER}))

    def _trains(self, route: Route) -> Iterator[Action]:
        name, there, treadles = route.name, on(route.name), self.frames.each(treadle_of(route.name))
        clear = series(~each | self._stuck.get(each.name, NEVER) for each in treadles)
        at_the_signal = self.frames.each(treadle_of(route.signal))
        passed = [there, used(route.signal), *at_the_signal]
        passed += [backing(route.signal)] * route.garage
        entered = {each.name: ALWAYS for each in passed}
        yield Action(Step("enter", name), admits(self.frames, route) & clear, (entered,))
        yield Action(Step("pass", name), there, ({each.name: NEVER for each in at_the_signal},))
        pressed = {each.name: ALWAYS for each in treadles}
        yield Action(Step("reach", name), there, ({there.name: NEVER, **pressed},))
        yield Action(Step("clear", name), parallel(treadles), (dict.fromkeys(pressed, NEVER),))
        yield from (_outside(each, ~each & ~there) for each in treadles)


def _of_a_frame(station: Station) -> Iterator[Expr]:
    """Only a train that meets wrong points can trail them, and that is a danger already."""
    yield from (~lever(lock.lever) | lock.met for lock in station.locks)
    if station.plan.locking is not None:
        yield from (~lever(name) for name in station.levers)
    if station.plan.frame != "saxby":
        points = (name for name, each in station.levers.items() if each.job == "points")
        yield from (~contacts.trailed(name) for name in points)


def _outside(contact: Contact, guard: Expr, more: Sets | None = None) -> Action:
    """The world closes this contact, front or back."""
    sets: Sets = {contact.name: ALWAYS if contact.front else NEVER, **(more or {})}
    return Action(Step("outside", "~" * (not contact.front) + contact.name), guard, (sets,))
