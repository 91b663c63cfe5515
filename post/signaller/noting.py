"""Keeping the notebook, the books and the ends up to date with what happens at the post."""

from collections.abc import Mapping, Sequence

from post.apparatus.design import Control, Design, Indicator
from post.apparatus.keys import key
from post.apparatus.roles import Act, Fact
from post.phrases import Phrase, phrase, term
from post.signaller.books import Books
from post.signaller.notebook import Notebook
from post.signaller.orders import in_siding
from post.spec import Spec, opposite
from post.telephone import procedure, reopening, shunting
from post.telephone.ends import ANY, End
from post.telephone.instrument import Telephone
from post.telephone.speech import Call, Mark, Unsealed
from post.views import Outlook, Passage, Sighting

_SEALS_TOLD = 8
_ON_THE_RECEIVER = (Act.FORCE_UNBLOCKED, Act.FORCE_BLOCKED)


class NoteTaker:
    """Is told of each train that goes by, control worked, indicator that changes and call agreed.

    It owns nothing: it writes in the office's papers, and telephones what a neighbour must know.
    """

    def __init__(
        self, spec: Spec, design: Design, notebook: Notebook, books: Books, telephone: Telephone
    ) -> None:
        self._spec, self._design, self._fallback = spec, design, design.telephone == "fallback"
        self._notebook, self._books = notebook, books
        self._telephone, self._ends = telephone, telephone.ends

    def look_out(self, outlook: Outlook, shows: frozenset[str]) -> None:
        notes = self._notebook
        for passage in outlook.passages:
            if passage.serial > notes.seen:
                notes.seen = passage.serial
                d = passage.direction
                if key("out", opposite(d) if passage.wrong_line else d) not in shows:
                    self._went_by(passage, outlook.sightings)
        if self._spec.temporary:
            procedure.came_in_sight(self._ends, outlook.sightings)
        shunting.note(self._ends, outlook.sightings, notes.orders)
        notes.watch(outlook.sightings, outlook.time)

    def worked(self, control: Control, time: float, now: int, grounds: str) -> None:
        """`grounds` says why a seal was broken."""
        d = control.direction
        if control.booked:
            line = self._books.take_number(d)
            self._books.enter(time, d, line, 0, *control.booked, remark=grounds)
            self._tell_of_seals(control, Unsealed(control.booked[1], grounds, time), now)
        match control.role:
            case Act.RELEASE | Act.FORCE_GIVEN:
                self._unblocked(d)
            case Act.ANNOUNCE:
                self._notebook.announced(d)
            case Act.ALLOW_REPLIES:
                for end in self._ends.on(d):
                    end.unblock = False

    def shown(self, indicator: Indicator, shown: Mapping[str, str], time: float, now: int) -> None:
        """`shown` is all that the instrument shows, now that this indicator has changed."""
        d, so = indicator.direction, shown[indicator.key] == indicator.when
        match indicator.role:
            case Fact.AHEAD_BLOCKED if ahead := self._ends.ahead(d):
                ahead.moved, ahead.doubts = time, 0
                if self._fallback and not so:
                    ahead.proved = ahead.by_telephone
                    ahead.sent = ahead.sent if ahead.by_telephone else None
            case Fact.ANNOUNCED:
                if behind := self._ends.behind(d):
                    behind.moved, behind.doubts = time, 0
                if not so:
                    self._notebook.released(d)
            case Fact.LEVER_PULLED if so:
                self._notebook.pulled[d] = time
            case Fact.UNBLOCKING_GIVEN if not so:
                # The post behind has used an unblocking, though it may have been given for another.
                if self._design.says(Fact.TRAIN_AWAITED, d, shown):
                    self._unblocked(d)
            case Fact.SWITCHED_OUT:
                self._switched(d, so, time, now)

    def agreed(self, end: End, call: Call, mine: bool, sightings: Sequence[Sighting]) -> None:
        notes, coming = self._notebook, opposite(end.side)
        if call.code == "RA" and not mine:
            notes.to_announce.append(Passage(0, call.train, end.side, "entered"))
        elif call.code == "RS" and mine:
            procedure.came_in_sight(self._ends, sightings)
        elif call.code == "BN" and end is self._ends.behind(coming):
            notes.released(coming)
        elif call.code == "D" and not mine:
            notes.to_announce = [each for each in notes.to_announce if each.train != call.train]

    def _went_by(self, passage: Passage, sightings: Sequence[Sighting]) -> None:
        d = passage.direction
        if passage.what == "entered" and not self._spec.departs(d):
            return
        self._notebook.note(passage, in_siding(sightings, d))
        procedure.went_by(self._ends, passage)
        if passage.what in ("entered", "cleared"):
            self._books.register(passage.time, term("train"), passage.train, _registered(passage))

    def _unblocked(self, d: int) -> None:
        behind = self._ends.behind(d)
        for claim in behind.claims if behind else ():
            claim.unblocked = True

    def _tell_of_seals(self, control: Control, seal: Unsealed, now: int) -> None:
        ahead, behind = self._ends.ahead(control.direction), self._ends.behind(control.direction)
        for end in (ahead, behind):
            if end and not control.sealed and end.unsealed:
                end.unsealed = ()
            elif end and control.sealed and (end is ahead) == (control.role in _ON_THE_RECEIVER):
                end.unsealed = (*end.unsealed[1 - _SEALS_TOLD :], seal)
            else:
                continue
            self._telephone.retell(end, now)

    def _switched(self, d: int, out: bool, time: float, now: int) -> None:
        self._notebook.announced(d)
        self._notebook.released(d)
        if out:
            reopening.remember(self._ends)
        for end in self._ends:
            if end.track in (0, d) and end.switched_out != out:
                end.claims, end.sent, end.calling, end.ringing = [], None, None, None
                end.by_telephone, end.closing = not self._fallback, False
                end.wrong_line, end.given_up, end.reported, end.doubts = [], None, None, 0
                end.switched_out = out
                if self._fallback and not out:
                    end.seen = [Mark(ANY, time)]
                end.reopening = not (out or self._fallback) and end is self._ends.ahead(end.side)
                # A neighbour must not answer a call from a post that it no longer speaks to.
                self._telephone.retell(end, now)
                end.untold = not out


def _registered(passage: Passage) -> Phrase:
    d = passage.direction
    if passage.what == "entered":
        said = phrase("entered the section ahead in direction {direction}", direction=d)
    else:
        said = phrase("left the section behind in direction {direction}", direction=d)
    if passage.wrong_line:
        said = phrase("{passage} on the wrong line", passage=said)
    if passage.aside:
        said = phrase("{passage} for the siding", passage=said)
    return said if passage.complete else phrase("{passage}, without its tail lamp", passage=said)
