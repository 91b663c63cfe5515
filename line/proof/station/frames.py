"""The circuits that a station's cabins run, as one board, joined by the wires between them."""

from dataclasses import replace

from post.apparatus.keys import Key
from post.phrases import NOTHING
from post.relay.board import Board
from post.relay.circuit import Circuit, Element, Kind
from post.relay.expr import Contact, Expr, Group, parallel
from post.station.circuit import frame_for
from post.station.locks import lever
from post.station.names import named
from post.station.routes import Route
from post.station.station import Station, station_of


class Frames:
    """Cabins go by their place from the left. With several, each element has its cabin's name.

    A wire carries what the far cabin feeds it for as long as it is *whole*. So its current may
    stop, or come late, at any moment, but never outlasts its feed.
    """

    def __init__(self, station: Station) -> None:
        plan = station.plan
        self.station = station.first
        self.cabins = [station_of(plan, place) for place in range(len(plan.cabin_names))]
        self._frames = [frame_for(plan, each.cabin) for each in self.cabins]
        self.designs = [each.design for each in self._frames]
        self._prefixes = [f"{name}/" if self.cabins[1:] else "" for name in plan.cabin_names]
        self.wires: dict[Contact, Contact] = {}
        """From the contact that feels each to the one that is closed while it is whole."""
        self.board = self._joined() if self.cabins[1:] else self._frames[0].board

    def of(self, cabin: int, contact: Contact) -> Contact:
        return Contact(self._prefixes[cabin] + contact.name, contact.front)

    def path(self, cabin: int, path: Expr) -> Expr:
        """As `of`, for all the contacts of a path."""
        if isinstance(path, Contact):
            return self.of(cabin, path)
        assert isinstance(path, Group)
        return type(path)(tuple(self.path(cabin, part) for part in path.parts))

    def at(self, link: str, path: Expr) -> Expr:
        """In the cabin that works these points, or this gate."""
        return self.path(self.station.layout.cabin_of[link], path)

    def each(self, contact: Contact) -> list[Contact]:
        """In every cabin that has such an element."""
        found = (self.of(each.cabin, contact) for each in self.cabins)
        return [each for each in found if each.name in self.board.bit]

    def holders(self, route: Route) -> list[int]:
        """The cabins that have a lever for it: its own, and then those that slot it."""
        return [cabin for cabin in route.cabins if route.name in self.cabins[cabin].worked]

    def in_common(self, one: Route, other: Route) -> set[int]:
        """The cabins whose frames could keep two routes apart."""
        return {*self.holders(one)} & {*self.holders(other)}

    def may_move(self, cabin: int, name: str, reverse: bool) -> Expr:
        control = self.designs[cabin].controls[named("pull" if reverse else "restore", name)]
        return self.path(cabin, control.moves[0].needs)

    def is_movable(self, cabin: int, name: str) -> Expr:
        own = self.of(cabin, lever(name))
        return own & self.may_move(cabin, name, False) | ~own & self.may_move(cabin, name, True)

    def shows(self, cabin: int, key: Key, word: str) -> Expr:
        """An indicator has the word of its first closed path."""
        indicator = self.designs[cabin].indicators[key]
        found, earlier = list[Expr](), list[Expr]()
        for shown, path in indicator.shows:
            found += [path & ~parallel(earlier)] * (shown == word)
            earlier.append(path)
        found += [~parallel(earlier)] * (indicator.otherwise == word)
        return self.path(cabin, parallel(found))

    def _joined(self) -> Board:
        circuit = Circuit()
        for cabin, frame in enumerate(self._frames):
            feeds = self._feeds(cabin)
            for name, element in frame.board.elements.items():
                own = self.of(cabin, Contact(name))
                coil = None if element.coil is None else self.path(cabin, element.coil)
                if name in feeds:
                    whole = Element(f"{own.name} whole", Kind.OUTSIDE, NOTHING, NOTHING, rest=True)
                    self.wires[own] = circuit.add(whole)
                    element, coil = replace(element, kind=Kind.RELAY), feeds[name] & self.wires[own]
                circuit.add(replace(element, name=own.name, coil=coil))
        return Board(circuit)

    def _feeds(self, cabin: int) -> dict[str, Expr]:
        """The world joins a cabin's condition to any other cabin's output with the same key."""
        others = [each for each in enumerate(self.designs) if each[0] != cabin]
        return {
            element: parallel(feeds)
            for key, element in self.designs[cabin].conditions.items()
            if (feeds := [self.path(n, d.outputs[key]) for n, d in others if key in d.outputs])
        }
