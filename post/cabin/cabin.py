"""A whole cabin: its frame, its instruments, and the robot that may be working it."""

from collections.abc import Iterable, Sequence
from itertools import chain

from msgspec.structs import replace

from post import events
from post.apparatus.keys import key
from post.box import Box, Kept
from post.cabin.advice import Signaller
from post.cabin.frame import Frame
from post.cabin.gathering import Gatherer
from post.cabin.handler import CabinHandler
from post.cabin.permits import PermitDesk, loose_points
from post.cabin.situation import CabinSituation
from post.cabin.slot_rules import is_still_there
from post.cabin.slots import SlotDesk
from post.cabin.spec import FIRST_SIDE, CabinSpec
from post.cabin.terminal import Terminal
from post.cabin.view import cabin_view
from post.phrases import Phrase
from post.relay.rack import NEVER_DUE
from post.signaller.books import Books, Entry
from post.signaller.robot import Robot
from post.signaller.station_papers import StationPapers
from post.station import contacts
from post.station.names import named
from post.station.wiring import CABIN
from post.telegraph.lateness import Lateness
from post.telegraph.signals import Signal
from post.telephone.speech import Speech
from post.views import Outcome, Outlook, PostView, Report
from post.working.parts import PostParts
from post.working.view import report_of


class Cabin:
    """To a driver it is a post like a `Box`, with one side for each line.

    It owns the frame's parts and a `Terminal` for each line, and keeps them in step. The frame
    feels each terminal's arms, and each terminal is shown the train that is next for its line.
    """

    def __init__(
        self,
        spec: CabinSpec,
        now: int = 0,
        *,
        seed: int = 0,
        kept: Kept | None = None,
        entries: Iterable[Entry] = (),
    ) -> None:
        self.name, self.spec, self.apparatus = spec.name, spec, spec.frame
        parts = self._parts = PostParts(self.name, CABIN, spec.frame, now, seed, kept, entries)
        self.instrument, self.robot, self.events = parts.instrument, parts.robot, parts.log.events
        self.terminals = {
            port.line: Terminal(self.name, port, now, seed, kept.lines[place] if kept else None)
            for place, port in enumerate(spec.ports)
        }
        self._each = list(self.terminals.values())
        papers = self._papers = kept.station if kept and kept.station else StationPapers()
        self._frame = Frame(spec.station, self.instrument, self.terminals, papers)
        self._slots = SlotDesk(spec.station, parts, papers)
        desks = self._slots, PermitDesk(spec.station, parts, papers)
        self._handler = CabinHandler(
            spec, parts, self._frame, self.terminals, self._situation, *desks
        )
        self._gatherer = Gatherer(parts, self._each)
        self.signals = self._gatherer.signals
        bit, conditions = spec.frame.board.bit, spec.frame.design.conditions
        self._arms = [
            (each, key("signal", direction), bit[conditions[name]])
            for each in self._each
            for word, direction in (("home", each.port.inward), ("block", each.port.outward))
            if (name := named(word, each.port.line)) in conditions
        ]
        self._fields = [
            (self.terminals[line], route.onward)
            for line, home in spec.station.homes.items()
            for route in home.main
            if line in self.terminals and contacts.treadle_field(route.onward).name in bit
        ]
        self._since: dict[tuple[str, str], float] = {}
        self._offered_at = -1
        self._settle(now)

    @property
    def deadline(self) -> int:
        return min(self.instrument.deadline, self.robot.deadline, *(t.deadline for t in self._each))

    @property
    def quiet(self) -> bool:
        return self._parts.quiet and all(each.quiet for each in self._each)

    @property
    def notice(self) -> str:
        return str(self._parts.notice)

    @property
    def time_known_until(self) -> int:
        return self._parts.clock.known_until

    @time_known_until.setter
    def time_known_until(self, moment: int) -> None:
        self._parts.clock.known_until = moment
        for each in self._each:
            each.time_known_until = moment

    @property
    def sides(self) -> tuple[int, ...]:
        return tuple(port.side for port in self.spec.ports)

    @property
    def books(self) -> Books:
        return self._parts.office.books

    @property
    def robots(self) -> tuple[Robot, ...]:
        return self.robot, *(each.robot for each in self._each)

    def at_side(self, side: int) -> tuple[Box, int]:
        terminal = self._each[side - FIRST_SIDE]
        return terminal, terminal.port.outward

    def time(self, now: int) -> float:
        return self._parts.clock.time(now)

    def advance(self, now: int) -> None:
        while (due := self.deadline) <= now:
            self._parts.clock.now = due
            if self.instrument.deadline <= due:
                self.instrument.advance(due)
            elif busy := next((each for each in self._each if each.deadline <= due), None):
                busy.advance(due)
            else:
                self._let_robot_act(due)
            self._settle(due)
        self._parts.clock.now = now

    def feel(
        self, side: int, signal: Signal | Speech, now: int, late: Lateness | None = None
    ) -> None:
        self.advance(now)
        terminal, inner = self.at_side(side)
        terminal.feel(inner, signal, now, late)
        self._settle(now)

    def await_signal(self, side: int, signal: Signal, now: int, sent: int) -> None:
        self.advance(now)
        terminal, inner = self.at_side(side)
        terminal.await_signal(inner, signal, now, sent)
        self._settle(now)

    def see(self, outlook: Outlook, now: int) -> None:
        self.advance(now)
        if len(outlook.lines) != len(self._each):
            return
        parts, office = self._parts, self._parts.office
        before, office.outlook = office.outlook, outlook
        parts.clock.set(outlook, now)
        if outlook.world != parts.trackside.world:
            parts.trackside.change_world(outlook.world, 0)
        parts.trackside.follow(self.instrument, before, outlook, now)
        facing = {(each.train, each.signal) for each in outlook.movements}
        orders = office.notebook.orders
        orders[:] = [order for order in orders if (order.train, order.signal) in facing]
        self._slots.hear(outlook.heard, outlook.time)
        self._slots.watch(self._situation(now))
        at = self._situation(now)
        for each, line in zip(self._each, outlook.lines, strict=True):
            each.look(line, at.offer(each), now, outlook.time)
        if (outlook.movements, outlook.clock, outlook.heard) != (
            before.movements,
            before.clock,
            before.heard,
        ):
            self._offered_at = -1
        if replace(outlook, time=0.0, lines=()) != replace(before, time=0.0, lines=()) or any(
            (one.sightings, one.passages) != (other.sightings, other.passages)
            for one, other in zip(outlook.lines, before.lines, strict=False)
        ):
            self.robot.notice(now)
        self._settle(now)

    def command(self, words: Sequence[str], now: int) -> Outcome:
        self.advance(now)
        outcome = self._handler.obey_person(words, now)
        for each in self._each:
            each.take_stock(now)
        self._offered_at = -1 if self.spec.plan.cabins or self._papers.marks else self._offered_at
        self._settle(now)
        return outcome

    def come_up_blocked(self, why: Phrase, now: int) -> None:
        """Its signals close, and each instrument comes up blocked. Locked routes stay locked."""
        self._parts.clock.now = now
        levers = self.spec.station.levers.values()
        for job in ("distant", "signal"):
            pulled = (each.name for each in levers if each.job == job)
            self._frame.work(
                [(name, False) for name in pulled if self._frame.is_reversed(name)], now
            )
        for each in self._each:
            each.come_up_blocked(why, now)
        self._parts.notice = why
        self._parts.log.tell(events.CAME_UP_BLOCKED, why=why)
        self._settle(now)

    def skip_history(self, outlook: Outlook) -> None:
        self._parts.trackside.skip_history(outlook)
        for each, line in zip(self._each, outlook.lines, strict=False):
            each.skip_history(line)

    def report(self) -> Report:
        report, papers = report_of(self._parts), self._papers
        if papers.permits:
            report = replace(report, shows=self._under_work(report.shows))
        return replace(
            report, lines=tuple(each.report() for each in self._each), said=tuple(papers.said)
        )

    def _under_work(self, shows: frozenset[str]) -> frozenset[str]:
        """What is really in the track, where a fitter has parted that from the frame."""
        loose = loose_points(self.spec.station, self._papers, self._frame)
        flags = (named(f"{colour}-flag", name) for name, colour in self._frame.flags().items())
        return shows.difference(
            named(word, link) for link in loose for word in ("normal", "reversed")
        ).union(flags)

    def kept(self) -> Kept:
        lines = [each.kept() for each in self._each]
        return replace(self._parts.kept(), lines=lines, station=self._papers)

    def view(self, now: int) -> PostView:
        return cabin_view(self._parts, self._situation(now), self._handler)

    def _situation(self, now: int) -> CabinSituation:
        parts, outlook = self._parts, self._parts.office.outlook
        return CabinSituation(
            self.spec.station,
            self._frame,
            self.terminals,
            self.instrument.reading.indications,
            outlook.movements,
            parts.office.notebook.orders,
            self._since,
            now,
            parts.clock.time(now),
            outlook.clock,
            self._papers,
            outlook.heard,
            "fog" in outlook.conditions,
            self.instrument.faults,
        )

    def _settle(self, now: int) -> None:
        """To be called after every input."""
        self._feel_arms(now)
        if self.instrument.rack.bits != self._offered_at:
            at = self._situation(now)
            self._note_waits(at)
            self._hold_fields(now)
            for each in self._each:
                each.look(None, at.offer(each), now, at.time)
            self._feel_arms(now)
            self._offered_at = self.instrument.rack.bits
            self.robot.notice(now)
        self._gatherer.gather(now)

    def _hold_fields(self, now: int) -> None:
        for terminal in dict.fromkeys(each for each, _ in self._fields):
            signals = (signal for each, signal in self._fields if each is terminal)
            held = next(
                (s for s in signals if not self._frame.is_up(contacts.treadle_field(s))), ""
            )
            if held != terminal.withheld_by:
                terminal.withheld_by = held
                terminal.robot.notice(now)

    def _feel_arms(self, now: int) -> None:
        up = sum(bit for each, arm, bit in self._arms if arm in each.instrument.reading.shows)
        changed = (up ^ self.instrument.rack.inputs) & sum(bit for _, _, bit in self._arms)
        for mask, on in ((changed & ~up, False), (changed & up, True)):
            if mask:
                self.instrument.set(mask, on, now)

    def _note_waits(self, at: CabinSituation) -> None:
        """Since when each thing has been so. A restart only makes the robot wait longer."""
        locked = [route for route in at.set_routes if at.is_locked(route)]
        given = (at.station.routes[m.given[0]] for m in at.movements if m.given)
        claims, routes = self._papers.claims, at.station.routes
        clear = (
            route
            for train, route in at.wishes
            if not (at.in_the_way(route) or at.obstruction_for(train, route))
            and (len(route.cabins) == 1 or at.slot_for(route))
        )
        so = chain(
            (("train", each.train) for each in at.movements if each.standing),
            (("frame", route.signal) for route in chain(given, clear)),
            (("claim", each.route) for each in claims if not each.used),
            (
                ("left", c.route)
                for c in claims
                if c.used and not is_still_there(at.movement(c.train), routes[c.route])
            ),
            (("idle", route.name) for route in locked if at.holder(route) is None),
            (
                ("used", route.name)
                for route in locked
                if ("used", route.name) in self._since
                or any(route.name in m.on for m in at.movements)
            ),
        )
        self._since = {each: self._since.get(each, at.time) for each in so}

    def _let_robot_act(self, now: int) -> None:
        at = self._situation(now)
        try:
            self.robot.act(
                Signaller(at).advise(), lambda step: self._handler.obey_robot(at, step.words), now
            )
        except Exception as error:
            # The locks still hold, and a person can take over, so the cabin stays in service.
            self.robot.deadline = NEVER_DUE
            self._parts.log.tell(events.ROBOT_STOPPED, error=repr(error))
