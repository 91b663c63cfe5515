"""Working a lever frame: one lever or a whole route, with each terminal tied to its signal."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from post.apparatus.design import Control, Move
from post.apparatus.instrument import Instrument
from post.cabin.flags import flags
from post.cabin.terminal import Terminal
from post.phrases import NOTHING, Phrase, both, either, phrase
from post.relay.explain import open_contacts
from post.relay.expr import Contact
from post.signaller.station_papers import StationPapers
from post.station import contacts
from post.station.locking import IN_THE_TRACK, bolt_of
from post.station.locks import lever as contact_of
from post.station.names import named
from post.station.order import Pulls
from post.station.routes import Route
from post.station.station import Station


class Tied(NamedTuple):
    """A terminal's control that goes with a signal lever."""

    terminal: Terminal
    verb: str
    direction: int

    @property
    def words(self) -> tuple[str, str]:
        return self.verb, str(self.direction)


class Frame:
    """Says which levers a wish comes to, what holds them, and works them. The circuit decides."""

    def __init__(
        self,
        station: Station,
        instrument: Instrument,
        terminals: Mapping[str, Terminal],
        papers: StationPapers,
    ) -> None:
        self._station, self._instrument, self._terminals = station, instrument, terminals
        self._papers = papers
        self._board, self._controls = instrument.board, instrument.apparatus.design.controls
        self._levers = {contact_of(name).name: name for name in station.levers}
        self._bits = {name: self._board.bit[element] for element, name in self._levers.items()}

    def is_up(self, contact: Contact) -> bool:
        return bool(self._instrument.rack.bits & self._board.bit.get(contact.name, 0))

    def is_rising(self, contact: Contact) -> bool:
        return bool(self._instrument.rack.pending & self._board.bit[contact.name])

    def is_reversed(self, lever: str) -> bool:
        return bool(self._instrument.rack.bits & self._bits[lever])

    def route_from(self, signal: str) -> Route | None:
        """The one whose lever is reversed. The signal is one of this cabin's."""
        routes = self._station.masts[signal].routes
        return next((route for route in routes if self.is_reversed(route.name)), None)

    def to_set(self, route: Route) -> Pulls:
        """A bolt that was left in is drawn first. A distant that is wedged is left alone."""
        order = self._station.order_of(route)
        if self._papers.marks.get(distant := self._station.masts[route.signal].distant) == "wedge":
            order = [each for each in order if each[0] != distant]
        moving = [each for each in order if self.is_reversed(each[0]) != each[1]]
        bolts = (bolt_of(link) for link, _ in moving if link in route.holds)
        drawn = [bolt for bolt in bolts if bolt in self._station.levers and self.is_reversed(bolt)]
        again = [each for each in order if each in moving or each[0] in drawn]
        return [*((bolt, False) for bolt in drawn), *again]

    def to_unset(self, route: Route) -> Pulls:
        """Bolts and points that another route or a train still holds stay as they are."""
        if not self.is_reversed(route.name):
            return []
        pulls: Pulls = []
        for name, _ in reversed(self._station.order_of(route)):
            back = [*pulls, (name, False)]
            own = self._station.levers[name].job not in IN_THE_TRACK
            if self.is_reversed(name) and (own or not (self._stuck_at(back) or self.wedged(back))):
                pulls = back
        return pulls

    def ties(self, pulls: Pulls) -> Iterator[Tied]:
        for name, reverse in pulls:
            used = self._station.worked.get(name)
            own = used is not None and self._station.is_own(used)
            if used and own and used.line and not reverse and not self.is_reversed(used.signal):
                # Its instrument may have been worked for a written order.
                terminal = self._terminals[used.line]
                if terminal.is_pulled(terminal.port.outward):
                    yield Tied(terminal, "close", terminal.port.outward)
            if self._station.levers[name].job != "signal":
                continue
            mast = self._station.masts[name]
            route = next((r for r in mast.routes if (r.name, True) in pulls), self.route_from(name))
            for line, inward in ((mast.line, True), (route.line if route else "", False)):
                if line and not (terminal := self._terminals[line]).is_automatic:
                    direction = terminal.port.inward if inward else terminal.port.outward
                    yield Tied(terminal, "open" if reverse else "close", direction)

    def can(self, pulls: Pulls, now: int) -> bool:
        return self._stuck_at(pulls) is None and not (self.wedged(pulls) or self._block(pulls, now))

    def wedged(self, pulls: Pulls) -> Phrase:
        names = (name for name, _ in pulls if self._papers.marks.get(name) == "wedge")
        return next((phrase("lever {lever} is wedged", lever=name) for name in names), NOTHING)

    def flags(self) -> dict[str, str]:
        return flags(self._station, self._instrument, self._papers)

    def obstacle(self, pulls: Pulls, now: int) -> Phrase:
        """Why these cannot all be worked, if they cannot."""
        if (stuck := self._stuck_at(pulls)) is None:
            return self.wedged(pulls) or self._block(pulls, now)
        lever, move, bits = stuck
        contacts = open_contacts(self._board, move.needs, bits)
        reasons = dict.fromkeys(self._reason(lever, contact, bits) for contact in contacts)
        return both(list(reasons)[:2])

    def work(self, pulls: Pulls, now: int) -> None:
        """For pulls that nothing holds."""
        ties = list(self.ties(pulls))
        moves = tuple(self._move(*each) for each in pulls)
        self._instrument.work(Control("", 0, NOTHING, moves), now)
        for tied in ties:
            tied.terminal.command(tied.words, now)

    def _move(self, lever: str, reverse: bool) -> Move:
        return self._controls[named("pull" if reverse else "restore", lever)].moves[0]

    def _stuck_at(self, pulls: Pulls) -> tuple[str, Move, int] | None:
        """The first lever that is held, with the state that the frame has by then."""
        rack = self._instrument.rack
        bits = rack.bits
        for lever, reverse in pulls:
            move = self._move(lever, reverse)
            if not self._board.closed(move.needs, bits):
                return lever, move, bits
            bits ^= self._board.bit[move.lever.name]
            # No other lever moves anything that a later one needs.
            if reverse and self._station.levers[lever].job == "route" and (rack.dead or rack.stuck):
                bits = self._board.settle(bits, rack.dead, rack.stuck).bits
        return None

    def _block(self, pulls: Pulls, now: int) -> Phrase:
        for terminal, verb, direction in self.ties(pulls):
            if why := terminal.would(verb, direction, now)[1]:
                line = terminal.port.line
                return phrase(
                    "the block of line {line} holds the signal: {why}", line=line, why=why
                )
        return NOTHING

    def _reason(self, lever: str, contact: Contact, bits: int) -> Phrase:
        other = self._levers.get(contact.name)
        own = self._station.levers[lever]
        if other is None:
            if own.job in ("route", "slot") and contact.name != contacts.TRAILING_BELL.name:
                return self._held_by(lever, lever, bits)
            element = self._board.elements[contact.name]
            return element.down if contact.front else element.up
        if contact.front and own.job == "signal" and other in self._station.routes:
            routes = either(route.name for route in self._station.masts[lever].routes)
            return phrase("{lever} needs {other} reversed first", lever=lever, other=routes)
        theirs = self._station.levers[other]
        # Points are often named by a number, which is not that of their lever.
        if contact.front and theirs.job == "points":
            return phrase("{lever} needs points {other} reversed first", lever=lever, other=other)
        if contact.front:
            return phrase("{lever} needs {other} reversed first", lever=lever, other=other)
        if theirs.job == "points":
            return phrase("{lever} needs points {other} normal first", lever=lever, other=other)
        if own.job == "signal" and theirs.job == "route" and self._is_given_by(other, lever):
            return self._spent(other, bits)
        return self._held_by(lever, other, bits)

    def _is_given_by(self, route: str, signal: str) -> bool:
        return self._station.routes[route].signal == signal

    def _spent(self, route: str, bits: int) -> Phrase:
        """Why a route that is set does not free its signal lever."""
        circuit_ = contacts.track_circuit(route).name
        if bits & self._board.bit.get(circuit_, 0):
            return self._board.elements[circuit_].up
        own, cabins = self._station.routes[route], self._station.plan.cabin_names
        awaited = [contacts.slot(route, cabins[each]).name for each in own.cabins[1:]]
        awaited += [contacts.treadle_field(own.onward).name] * (not own.shunt)
        spent = contacts.entered(route).name, contacts.freed(route).name
        for name in awaited if not any(bits & self._board.bit[each] for each in spent) else ():
            if ~bits & self._board.bit.get(name, 0):
                return self._board.elements[name].down
        return phrase("route {route} has been used, and must be put back first", route=route)

    def _held_by(self, lever: str, holder: str, bits: int) -> Phrase:
        """A bolt is named only if no route is behind it."""

        def is_up(contact: Contact) -> bool:
            return bool(bits & self._board.bit[contact.name])

        job = self._station.levers[holder].job
        if job == "bolt":
            needing = self._routes_over(self._station.levers[holder].works)
            holder = next((r for r in needing if is_up(contact_of(r))), holder)
        if holder not in self._station.worked:
            return phrase(
                "{lever} is held by lever {other}, until that is put back",
                lever=lever,
                other=holder,
            )
        if is_up(contacts.freed(holder)):
            return phrase(
                "{lever} is held by route {route}, until that is put back",
                lever=lever,
                route=holder,
            )
        if holder == lever:
            return phrase("route {route} is locked, until the train has cleared it", route=holder)
        return phrase(
            "{lever} is held by route {route}, until the train has cleared it",
            lever=lever,
            route=holder,
        )

    def _routes_over(self, link: str) -> Sequence[str]:
        return [route.name for route in self._station.worked.values() if link in route.holds]
