"""All of a post but its instrument: the telephone, the books, written orders and notes."""

from collections.abc import Callable, Iterable, Mapping

from msgspec import Struct

from post.apparatus import motors
from post.apparatus.design import Control, Design, key
from post.signaller import conduct
from post.signaller.books import Books, Entry, Pages
from post.signaller.notebook import Notebook
from post.signaller.robot import Situation
from post.spec import DIRECTIONS, Spec
from post.telephone import procedure, reopening, rules
from post.telephone.by_bell import BellWork, against_ringing
from post.telephone.codes import CODES
from post.telephone.commands import (
    Command,
    GiveOrder,
    HangUp,
    OutOfOrder,
    Phone,
    Renumber,
    Reply,
    Ring,
    Say,
)
from post.telephone.ends import ANY, STATES, End, Ends, fresh_ends
from post.telephone.instrument import WORDS, Telephone
from post.telephone.speech import Call, Mark, Unsealed
from post.views import CallView, Order, Outcome, Outlook, Passage, Sighting
from post.words import fold

_SEALS_TOLD = 8
FLAGS = ("none", "stop", "proceed")
_HOW = {
    "at-sight": "past the signal, at sight, on a written order",
    "verbal": "past the failed signal, on verbal authority",
    "wrong-line": "along the wrong line, by hand signal",
}
_REGISTERED = {"entered": "entered the section ahead", "cleared": "left the section behind"}


class Papers(Struct):
    notebook: Notebook
    pages: Pages
    ends: list[End]

    @classmethod
    def blank(cls, design: Design) -> "Papers":
        ends = fresh_ends(design.spec, design.telephone == "always") if design.telephone else []
        return cls(Notebook(), Pages(), ends)


def indication_words(design: Design) -> dict[str, list[str]]:
    """All that a post can show: its indicators, and what its signaller reads from the book."""
    words = {name: indicator.words for name, indicator in design.indicators.items()}
    for d in design.spec.sides if design.telephone else ():
        words[key("ahead", d)] = words[key("behind", 3 - d)] = list(STATES)
        words[key("telephone", d)] = list(WORDS)
        if _has_flags(design.spec):
            words[key("flag", d)] = list(FLAGS)
    return words | {key("weight", int(name[-1])): list(motors.WORDS) for name in design.motors}


def _has_flags(spec: Spec) -> bool:
    return spec.kind == "plain" and not spec.single


class Office:
    def __init__(
        self,
        name: str,
        spec: Spec,
        design: Design,
        papers: Papers,
        entries: Iterable[Entry],
        tell: Callable[[str, str, int], None],
        now: int,
    ) -> None:
        """`tell` takes an event's kind, its text and a side."""
        self.papers, self.notebook = papers, papers.notebook
        self.books = Books(spec, papers.pages, entries)
        self.ends = Ends(spec, papers.ends)
        self.telephone = Telephone(
            name,
            self.ends,
            self.books,
            lambda text, side: tell("telephone", text, side),
            self._agreed,
            now,
        )
        self.bell_work = BellWork(self.ends, self.books, lambda text, s: tell("telephone", text, s))
        self.bells = self.bell_work.bells
        self.outlook = Outlook()
        self._spec, self._fallback, self._tell = spec, design.telephone == "fallback", tell

    def situation(self, indications: Mapping[str, str], time: float) -> Situation:
        dead = [end for end in self.ends if end.calling and self.telephone.is_dead(end)]
        return Situation(
            self._spec,
            indications,
            self.outlook.sightings,
            self.notebook,
            time,
            self.outlook.clock,
            self.ends,
            dead,
            self._fallback,
            self.telephone.waiting.heard,
        )

    def engaged(self) -> list[str]:
        """What a neighbour who wants to switch would be told, beyond what the instruments say."""
        if not self._fallback:
            return []
        return [
            key("engaged", end.track or end.side)
            for end in self.papers.ends
            if end.governed or end.calling
        ]

    def tell_of_waiting(self, robot: bool, now: int) -> None:
        """On single track a robot says when a train waits, and any plain post passes that on."""
        waiting, told = self.telephone.waiting, {}
        for end in self.papers.ends:
            d, stopped = end.side, self.notebook.stopped
            if end.switched_out or end.forgot:
                continue
            if self._spec.kind == "plain":
                if 3 - d in waiting.heard:
                    told[d] = waiting.heard[3 - d]
            elif robot:
                for each in self.outlook.sightings:
                    if each.first and each.direction == d and each.train in stopped:
                        told[d] = stopped[each.train]
        waiting.tell(told, now)

    def indications(self) -> dict[str, str]:
        shown: dict[str, str] = {}
        for d in DIRECTIONS:
            if ahead := self.ends.ahead(d):
                shown[key("ahead", d)] = ahead.state
                shown[key("telephone", d)] = self.telephone.word(d)
            if behind := self.ends.behind(d):
                shown[key("behind", d)] = behind.state
            if ahead and _has_flags(self._spec):
                shown[key("flag", d)] = self._flag(d)
        return shown

    def _flag(self, d: int) -> str:
        """The portable signal, which stands in the wrong line while a train is expected on it."""
        seen = [s.train for s in self.outlook.sightings if s.direction == d and s.wrong_line]
        if any(Order("wrong-line", train) in self.notebook.orders for train in seen):
            return "proceed"
        ends = (self.ends.behind(d, wrong_line=True), self.ends.ahead(d, wrong_line=True))
        used = any(c.train in end.wrong_line for end in ends if end for c in end.claims)
        return "stop" if seen or used else "none"

    def calls(self) -> tuple[CallView, ...]:
        return tuple(
            CallView(end.side, end.track, call.code, call.train, call is end.ringing)
            for end in self.ends
            for call in (end.ringing, end.calling)
            if call
        )

    def trains(self) -> tuple[str, ...]:
        """Those that a call might be about."""
        claimed = (claim.train for end in self.ends for claim in end.claims)
        return tuple(dict.fromkeys([*claimed, *(each.train for each in self.outlook.sightings)]))

    def look_out(self, shows: frozenset[str]) -> None:
        notes, outlook = self.notebook, self.outlook
        for passage in outlook.passages:
            if passage.serial > notes.seen:
                notes.seen = passage.serial
                d = passage.direction
                if key("out", 3 - d if passage.wrong_line else d) not in shows:
                    self._note(passage)
        if self._spec.temporary:
            procedure.came_in_sight(self.ends, outlook.sightings)
        notes.watch(outlook.sightings, outlook.time)

    def obey(self, command: Command, time: float, now: int) -> Outcome:
        match command:
            case Phone():
                return self.telephone.call(self._spelt(command), time, now)
            case Reply():
                return self.telephone.answer(command, time)
            case Say():
                return self.telephone.say(command)
            case HangUp():
                return self.telephone.hang_up(command, time, now)
            case OutOfOrder():
                return self.telephone.report_out_of_order(command, time)
            case Ring():
                self.bell_work.time = time
                return self.bell_work.ring(command, time, now)
            case Renumber(number):
                if self.books.renumber(number):
                    return self._done(f"turned the book to line {number}")
                return Outcome("refused", f"The book has no line {number}: it goes up in twos.")
            case GiveOrder():
                return self._order(command, time)

    def dispatch(self, direction: int, time: float) -> Outcome:
        for train in self._in_siding(direction):
            if Order("dispatch", train) not in self.notebook.orders:
                return self._hand(Order("dispatch", train), "out of the siding", time, "called")
        return Outcome("refused", f"Dispatch {direction} did nothing: no train is in the siding.")

    def breach(self, at: Situation, command: Command | Control) -> str:
        """The rule that this would break, if any."""
        match command:
            case Control():
                return conduct.against_working(at, command)
            case Phone():
                phone = self._spelt(command)
                return rules.against_calling(at, self.telephone.end_for(phone), phone)
            case Reply():
                for end, call in self.telephone.ringing_for(command)[:1]:
                    if command.word == CODES[call.code].yes:
                        why = rules.against_agreeing(at, end, call)
                        return why or rules.unready(at, end, call)
            case OutOfOrder(side) if all(end.side == side for end in at.dead):
                return "the telephone on the other side has not been found dead"
            case Ring():
                return against_ringing(at, self.bell_work.end_for(command), command.code)
            case GiveOrder() if train := self._addressee(command):
                return rules.against_ordering(at, command, train)
        return ""

    def worked(self, control: Control, time: float, now: int, grounds: str) -> None:
        """`grounds` says why a seal was broken."""
        d = control.direction
        if control.booked:
            line = self.books.take_number(d)
            self.books.enter(time, d, line, 0, *control.booked, text=grounds)
            self._tell_of_seals(control, Unsealed(control.booked[1], grounds, time), now)
        if control.verb in ("release", "hand-unblock"):
            self._unblocked(d)
        if control.verb in ("announce", "repeat"):
            self.notebook.announced(control.direction)
        for end in self.ends.on(control.direction) if control.verb == "unblock" else ():
            end.unblock = False

    def shown(
        self, indicator: str, d: int, shown: Mapping[str, str], time: float, now: int
    ) -> None:
        """Take note of a change on the instrument."""
        ahead, behind, word = self.ends.ahead(d), self.ends.behind(d), shown[key(indicator, d)]
        if indicator in ("section", "announced"):
            for end in filter(None, [behind if indicator == "announced" else ahead]):
                end.moved, end.doubts = time, 0
        if (indicator, word) == ("announced", "striped"):
            self.notebook.released(d)
        elif (indicator, word) == ("section", "white") and ahead and self._fallback:
            ahead.proved = ahead.by_telephone
            ahead.sent = ahead.sent if ahead.by_telephone else None
        elif (indicator, word) == ("lever", "reversed"):
            self.notebook.pulled[d] = time
        elif (indicator, word) == ("transmitter", "red") and shown[key("field", d)] == "red":
            # The post behind has used an unblocking, though it may have been given for another.
            self._unblocked(d)
        elif indicator == "service":
            self._switched(d, word == "out", time, now)

    def _unblocked(self, d: int) -> None:
        behind = self.ends.behind(d)
        for claim in behind.claims if behind else ():
            claim.unblocked = True

    def _tell_of_seals(self, control: Control, seal: Unsealed, now: int) -> None:
        ahead, behind = self.ends.ahead(control.direction), self.ends.behind(control.direction)
        for end in (ahead, behind):
            if end and not control.sealed and end.unsealed:
                end.unsealed = ()
            elif end and control.sealed and (end is ahead) == (seal.field == "receiver"):
                end.unsealed = (*end.unsealed[1 - _SEALS_TOLD :], seal)
            else:
                continue
            self.telephone.retell(end, now)

    def _switched(self, d: int, out: bool, time: float, now: int) -> None:
        self.notebook.announced(d)
        self.notebook.released(d)
        if out:
            reopening.remember(self.ends)
        for end in self.ends:
            if end.track in (0, d) and end.switched_out != out:
                end.claims, end.sent, end.calling, end.ringing = [], None, None, None
                end.by_telephone, end.closing = not self._fallback, False
                end.wrong_line, end.given_up, end.reported, end.doubts = [], None, None, 0
                end.switched_out = out
                if self._fallback and not out:
                    end.seen = [Mark(ANY, time)]
                end.reopening = not (out or self._fallback) and end is self.ends.ahead(end.side)
                # A neighbour must not answer a call from a post that it no longer speaks to.
                self.telephone.retell(end, now)
                end.untold = not out

    def forget(self) -> None:
        """With its papers in doubt, a post cannot say that it has sent nothing the other way."""
        for end in self.ends:
            end.forgot = self._spec.single

    def _note(self, passage: Passage) -> None:
        d = passage.direction
        if passage.what == "entered" and not self._spec.departs(d):
            return
        self.notebook.note(passage, self._in_siding(d))
        procedure.went_by(self.ends, passage)
        if passage.what in _REGISTERED:
            text = f"{_REGISTERED[passage.what]} in direction {d}"
            text += " on the wrong line" * passage.wrong_line + " for the siding" * passage.aside
            text += "" if passage.complete else ", without its tail lamp"
            self.books.register(passage.time, "train", passage.train, text)

    def _agreed(self, end: End, call: Call, mine: bool) -> None:
        if call.code == "RA" and not mine:
            self.notebook.to_announce.append(Passage(0, call.train, end.side, "entered"))
        elif call.code == "RS" and mine:
            procedure.came_in_sight(self.ends, self.outlook.sightings)
        elif call.code == "BN" and end is self.ends.behind(3 - end.side):
            self.notebook.released(3 - end.side)
        elif call.code == "D" and not mine:
            self.notebook.to_announce = [
                each for each in self.notebook.to_announce if each.train != call.train
            ]

    def _spelt(self, phone: Phone) -> Phone:
        """With the train's number in the letter case that is already in use."""
        train = next((t for t in self.trains() if fold(t) == fold(phone.train)), phone.train)
        return Phone(phone.side, phone.code, train, phone.track)

    def _addressee(self, order: GiveOrder) -> Sighting | None:
        # A paper is handed to a driver who has stopped; a flag can be seen from afar.
        places = ("standing", "waiting", *(("near", "approaching") if order.wrong_line else ()))
        trains = [
            each
            for each in self.outlook.sightings
            if each.direction == order.direction
            and each.place in places
            and fold(order.train) in ("", fold(each.train))
        ]
        return min(trains, key=lambda each: places.index(each.place), default=None)

    def _order(self, command: GiveOrder, time: float) -> Outcome:
        train, d = self._addressee(command), command.direction
        if train is None:
            which = f"train {command.train} does not stand" if command.train else "no train stands"
            return Outcome("refused", f"No order was given: {which} at signal {d}.")
        order = Order(command.kind, train.train)
        if order in self.notebook.orders:
            return Outcome("already", f"Train {train.train} has its order.")
        if command.wrong_line and self._spec.kind == "plain" and not train.wrong_line:
            return Outcome("refused", "No order was given: only a station has a crossover.")
        return self._hand(order, _HOW[command.kind], time)

    def _hand(self, order: Order, how: str, time: float, verb: str = "sent") -> Outcome:
        self.notebook.orders.append(order)
        self.books.register(time, "order", order.train, f"{verb} {how}")
        return self._done(f"{verb} train {order.train} {how}")

    def _in_siding(self, direction: int) -> list[str]:
        seen = self.outlook.sightings
        return [s.train for s in seen if s.place == "siding" and s.direction == direction]

    def _done(self, text: str) -> Outcome:
        self._tell("action", text, 0)
        return Outcome("done", text)
