"""All of a post but its instrument: the telephone, the books, written orders and notes."""

from collections.abc import Iterable, Mapping
from typing import assert_never

from msgspec import Struct

from post import events
from post.apparatus.design import Design
from post.apparatus.keys import key
from post.happenings import Tell
from post.phrases import NOTHING, Phrase, phrase
from post.signaller.book_indications import book_indications
from post.signaller.books import Books, Entry, Pages
from post.signaller.notebook import Notebook
from post.signaller.noting import NoteTaker
from post.signaller.orders import DriverOrders, addressee
from post.signaller.robot import Situation
from post.spec import Spec, opposite
from post.telephone import rules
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
from post.telephone.ends import End, Ends, fresh_ends
from post.telephone.instrument import Telephone
from post.telephone.speech import Call
from post.views import CallView, Outcome, Outlook
from post.words import fold


class Papers(Struct):
    """All of an office that is stored, but for the entries of its books."""

    notebook: Notebook
    pages: Pages
    ends: list[End]

    @classmethod
    def blank(cls, design: Design) -> "Papers":
        ends = fresh_ends(design.spec, design.telephone == "always") if design.telephone else []
        return cls(Notebook(), Pages(), ends)


class Office:
    """Owns a post's papers, and joins the telephone, bells, orders and note-taker that use them.

    It takes the latest `outlook` and the commands that work no control. It gives their outcomes,
    the rules that they would break, and the `Situation` from which advice is made.
    """

    def __init__(
        self,
        name: str,
        spec: Spec,
        design: Design,
        papers: Papers,
        entries: Iterable[Entry],
        tell: Tell,
        now: int,
    ) -> None:
        self._design, self._spec, self._tell = design, spec, tell
        self._fallback = design.telephone == "fallback"
        self.papers, self.notebook = papers, papers.notebook
        self.books = Books(self._spec, papers.pages, entries)
        self.ends = Ends(self._spec, papers.ends)
        self.telephone = Telephone(name, self.ends, self.books, tell, self._agreed, now)
        self.bell_work = BellWork(self.ends, self.books, tell)
        self.bells = self.bell_work.bells
        self.orders = DriverOrders(self._spec, self.notebook, self.books, tell)
        self.note_taker = NoteTaker(spec, design, self.notebook, self.books, self.telephone)
        self.outlook = Outlook()

    def situation(self, indications: Mapping[str, str], time: float) -> Situation:
        dead = [end for end in self.papers.ends if end.calling and self.telephone.is_dead(end)]
        return Situation(
            self._spec,
            self._design,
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
        engaged: list[str] = []
        for end in self.papers.ends if self._fallback else ():
            if end.calling or end.by_telephone or (end.ringing and end.governed):
                engaged.append(key("engaged", end.track or end.side))
        return engaged

    def tell_of_waiting(self, robot: bool, now: int) -> None:
        """On single track a robot says when a train waits, and any plain post passes that on."""
        waiting, told = self.telephone.waiting, {}
        for end in self.papers.ends:
            d, stopped = end.side, self.notebook.stopped
            if end.switched_out or end.forgot:
                continue
            if self._spec.kind == "plain":
                if opposite(d) in waiting.heard:
                    told[d] = waiting.heard[opposite(d)]
            elif robot:
                for each in self.outlook.sightings:
                    if each.first and each.direction == d and each.train in stopped:
                        told[d] = stopped[each.train]
        waiting.tell(told, now)

    def indications(self) -> dict[str, str]:
        sightings, orders = self.outlook.sightings, self.notebook.orders
        return book_indications(self._spec, self.telephone, sightings, orders)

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
                    return self._tell(events.RENUMBERED, line=number)
                why = phrase("The book has no line {line}: it goes up in twos.", line=number)
                return Outcome.of("refused", why)
            case GiveOrder():
                return self.orders.give(command, self.outlook.sightings, time)
            case _:
                assert_never(command)

    def breach(self, at: Situation, command: Command) -> Phrase:
        """The rule that this would break, if any."""
        match command:
            case Phone():
                phone = self._spelt(command)
                return rules.against_calling(at, self.telephone.end_for(phone), phone)
            case Reply():
                for end, call in self.telephone.ringing_for(command)[:1]:
                    if command.word == CODES[call.code].yes:
                        why = rules.against_agreeing(at, end, call)
                        return why or rules.unready(at, end, call)
            case OutOfOrder(side):
                if all(end.side == side for end in at.dead):
                    return phrase("the telephone on the other side has not been found dead")
            case Ring():
                return against_ringing(at, self.bell_work.end_for(command), command.code)
            case GiveOrder():
                if train := addressee(command, self.outlook.sightings):
                    return rules.against_ordering(at, command, train)
            case Say() | HangUp() | Renumber():
                pass
            case _:
                assert_never(command)
        return NOTHING

    def forget(self) -> None:
        """With its papers in doubt, a post cannot say that it has sent nothing the other way."""
        for end in self.ends:
            end.forgot = self._spec.single

    def _agreed(self, end: End, call: Call, mine: bool) -> None:
        self.note_taker.agreed(end, call, mine, self.outlook.sightings)

    def _spelt(self, phone: Phone) -> Phone:
        """With the train's number in the letter case that is already in use."""
        train = next((t for t in self.trains() if fold(t) == fold(phone.train)), phone.train)
        return Phone(phone.side, phone.code, train, phone.track)
