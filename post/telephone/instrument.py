"""The telephone itself. A call rings until it is answered or given up, and both ends book it."""

from collections.abc import Callable

from post import events
from post.happenings import Tell
from post.phrases import Argument, either, phrase, term
from post.relay.rack import NEVER_DUE
from post.signaller.books import Books
from post.spec import opposite
from post.telephone import procedure, reopening
from post.telephone.codes import CLAIMING, CODES, about, call_name
from post.telephone.commands import HangUp, OutOfOrder, Phone, Reply, Say
from post.telephone.ends import Asked, End, Ends
from post.telephone.speech import Answer, Call, Mark, Speech, Unsealed
from post.telephone.waiting import Waiting
from post.views import Outcome
from post.words import fold

RING_MS = 3000
_RINGS_UNTIL_DEAD = 3
OUT_OF_ORDER = "Appareil dérangé"
WORDS = (term("quiet"), term("ringing"), term("calling"), term("dead"))
_SWITCHED_OUT = Outcome.of(
    "refused", phrase("The post is switched out of that circuit. Switch it in first.")
)


class Telephone:
    """A post's telephone on all its circuits.

    It takes the signaller's commands and what is heard. It keeps each `End`'s calls, books every
    exchange, and leaves in `spoken` what is to go on the wires.
    """

    def __init__(
        self,
        name: str,
        ends: Ends,
        books: Books,
        tell: Tell,
        exchanged: Callable[[End, Call, bool], None],
        now: int,
    ) -> None:
        """`exchanged` is told of each call that is agreed to, and whether it was made here."""
        self._name, self.ends, self._books = name, ends, books
        self._tell, self._exchanged = tell, exchanged
        self.spoken: list[tuple[int, Speech]] = []
        """By side. The owner empties this."""
        self.deadline = now if any(end.calling or end.untold for end in ends) else NEVER_DUE
        self.waiting = Waiting(self._tell_side)
        self._unheard: dict[tuple[int, int], int] = {}

    def is_dead(self, end: End) -> bool:
        return self._unheard.get((end.side, end.track), 0) > _RINGS_UNTIL_DEAD

    def word(self, side: int) -> str:
        ends = self.ends.on(side)
        if any(end.ringing for end in ends):
            return "ringing"
        calling = [end for end in ends if end.calling]
        return "dead" if any(map(self.is_dead, calling)) else "calling" if calling else "quiet"

    def ring_again(self, now: int) -> None:
        calling = [end for end in self.ends if end.calling or end.untold]
        for end in calling:
            self._speak(end, rings=True)
            if end.calling and self._unheard[end.side, end.track] == _RINGS_UNTIL_DEAD + 1:
                self._tell(events.FINDS_DEAD, side=end.side)
        self.deadline = now + RING_MS if calling else NEVER_DUE

    def retell(self, end: End, now: int) -> None:
        """Repeat what this end has to say until the far instrument shows that it has heard."""
        end.untold = True
        self._speak(end, rings=True)
        self.deadline = min(self.deadline, now + RING_MS)

    def end_for(self, phone: Phone) -> End:
        """The section that a call is about."""
        ends, side = self.ends.on(phone.side), phone.side
        track = side if CODES[phone.code].onward and phone.code != "CCV" else opposite(side)
        usual = self.ends.get(side, phone.track or track)
        assert usual is not None
        if phone.track or phone.code in ("CCV", "HS", "RS"):
            return usual
        if phone.code == "BN":
            return next((end for end in (usual, *ends) if end.by_telephone), usual)
        held = (e for e in (usual, *ends) if e.claim(phone.train))
        if phone.code not in CLAIMING and (end := next(held, None)):
            return end
        known = (e for e in (usual, *ends) if e.claim(phone.train) or phone.train in e.wrong_line)
        return next(known, usual)

    def ringing_for(self, reply: Reply) -> list[tuple[End, Call]]:
        """The calls that this could answer, the oldest first."""
        ends = sorted(self.ends, key=lambda end: end.rung_in_turn)
        meant = (e for e in ends if reply.side in (0, e.side) and reply.track in (0, e.track))
        calls = ((end, end.ringing) for end in meant)
        return [(e, call) for e, call in calls if call and reply.word in CODES[call.code].answers]

    def call(self, phone: Phone, time: float, now: int) -> Outcome:
        end, train = self.end_for(phone), phone.train
        if end.switched_out:
            return _SWITCHED_OUT
        if end.calling:
            busy = call_name(end.calling.code, end.calling.train)
            why = phrase("The call {call} is not answered yet. Wait, or hang up.", call=busy)
            return Outcome.of("refused", why)
        sent = end.sent
        if phone.code == "C":
            claim = end.claim(train)
            sent = Mark(train, claim.since) if claim and claim.stage != "granted" else None
        elif phone.code in ("Q", "TB") and sent:
            train = sent.train
        end.called_in_turn = turn = self._books.take_turn()
        number, received = self._books.take_number(end.track), end.seen[-1] if end.seen else None
        name = f"{fold(self._name)[:40]}/{turn}/{time:.0f}"
        end.calling = Call(name, phone.code, train, number, time, sent, received)
        self._speak(end, rings=True)
        self.deadline = min(self.deadline, now + RING_MS)
        return self._tell(events.CALLS, **_about(end, end.calling))

    def answer(self, reply: Reply, time: float) -> Outcome:
        calls = self.ringing_for(reply)
        if not calls:
            others = [e.ringing for e in self.ends if e.ringing and reply.side in (0, e.side)]
            why = phrase("nobody is calling")
            if others:
                code = others[0].code
                why = phrase(
                    "{code} takes {answers}", code=code, answers=either(CODES[code].answers)
                )
            said = phrase("Answer {answer} did nothing: {why}.", answer=reply.word, why=why)
            return Outcome.of("refused", said)
        end, call = calls[0]
        held = reopening.to_tell(self.ends, end.side) if call.code == "RS" else None
        sent, after = (end.sent, None) if held is None else reopening.in_brief(held)
        number = self._books.take_number(end.track)
        answer = Answer(call.id, reply.word, number, time, sent, after, held)
        end.ringing, end.answered = None, answer
        self._conclude(end, call, answer, mine=False)
        self._speak(end)
        return self._tell(events.ANSWERS, answer=reply.word, **_about(end, call))

    def say(self, say: Say) -> Outcome:
        if all(end.switched_out for end in self.ends.on(say.side)):
            return _SWITCHED_OUT
        self.spoken.append((say.side, Speech(self._name, 0, talk=say.text)))
        return self._tell(events.SAYS, side=say.side, talk=say.text)

    def report_out_of_order(self, command: OutOfOrder, time: float) -> Outcome:
        outcome = self.say(Say(command.side, OUT_OF_ORDER))
        if outcome.status == "done":
            for end in self.ends.on(command.side):
                end.out_of_order = True
            said = phrase("reported the apparatus out of order")
            self._books.register(time, term("notice"), "", said)
        return outcome

    def hang_up(self, command: HangUp, time: float, now: int) -> Outcome:
        calls = [(end, end.calling) for end in self.ends.on(command.side) if end.calling]
        for end, call in calls:
            end.calling, end.given_up = None, call
            self._books.enter(time, end.track, call.number, call.number, call.code, call.train)
            self.retell(end, now)
        if not calls:
            return Outcome.of("already", phrase("No call is open."))
        return self._tell(events.HANGS_UP, side=command.side)

    def hear(self, side: int, speech: Speech, time: float, now: int) -> bool:
        """Says whether there was anything new in it."""
        if speech.talk:
            self._tell(events.HEARS_TALK, side=side, speaker=speech.speaker, talk=speech.talk)
            return True
        end = self.ends.get(side, speech.track)
        if end is None:
            return False
        news = self.is_dead(end)
        self._unheard.pop((side, end.track), None)
        for each in self.ends.on(opposite(side)):
            each.out_of_order = False
        # Only the reply to a ring proves that the far end has heard this one.
        end.untold &= speech.rings
        news |= self.waiting.hear(side, speech.waiting, now)
        news |= self._hear_of_seals(end, speech, time)
        mine, answer, call = end.calling, speech.answer, speech.call
        if end.given_up and answer and answer.call == end.given_up.id:
            late, end.given_up, news = end.given_up, None, True
            if answer.word in CODES[late.code].answers:
                self._conclude(end, late, answer, mine=True)
        # The answer first: the call that comes with it may follow from it.
        if mine and answer and answer.call == mine.id and answer.word in CODES[mine.code].answers:
            end.calling, news = None, True
            agreed = answer.word == CODES[mine.code].yes
            end.asked = Asked(mine.code, agreed, answer.time, end.called_in_turn)
            self._conclude(end, mine, answer, mine=True)
            said = _about(end, mine)
            self._tell(events.HEARS_ANSWER, speaker=speech.speaker, answer=answer.word, **said)
        if call and (call.code not in CODES or (end.answered and end.answered.call == call.id)):
            call = None
        if call != end.ringing:
            end.ringing, end.rung_in_turn, news = call, self._books.take_turn(), True
            if call:
                self._tell(events.IS_CALLED, speaker=speech.speaker, **_about(end, call))
        if speech.rings:
            self._speak(end)
        return news

    def _hear_of_seals(self, end: End, speech: Speech, time: float) -> bool:
        """Both posts book a broken seal, and its replacement."""
        known, end.unsealed_there = end.unsealed_there, speech.unsealed
        if known == speech.unsealed:
            return False
        # Only the latest seals are told, so it is the last that shows whether they were replaced.
        if known and known[-1] not in speech.unsealed:
            self._book_seal(end, "Resealed", Unsealed("", "", time))
            self._tell(events.HEARS_RESEALED, side=end.side, speaker=speech.speaker)
        for seal in (each for each in speech.unsealed if each not in known):
            self._book_seal(end, "Unsealed", seal)
            self._tell(events.HEARS_UNSEALED, side=end.side, speaker=speech.speaker)
        return True

    def _book_seal(self, end: End, what: str, seal: Unsealed) -> None:
        line = self._books.take_number(end.track)
        self._books.enter(seal.time, end.track, line, 0, what, seal.field, remark=seal.reason)

    def _conclude(self, end: End, call: Call, answer: Answer, mine: bool) -> None:
        line = call.number if mine else answer.number
        self._books.enter(
            answer.time,
            end.track,
            line,
            call.number,
            call.code,
            call.train,
            answer.word,
            answer.number,
        )
        procedure.exchanged(self.ends, end, call, answer, mine)
        if call.code == "RS" and mine:
            reopening.answered(self.ends, end, answer)
        if answer.word == CODES[call.code].yes:
            self._exchanged(end, call, mine)

    def _speak(self, end: End, rings: bool = False) -> None:
        if rings:
            self._unheard[end.side, end.track] = self._unheard.get((end.side, end.track), 0) + 1
        waiting = self.waiting.told.get(end.side)
        speech = Speech(
            self._name, end.track, end.calling, end.answered, rings, "", waiting, end.unsealed
        )
        self.spoken.append((end.side, speech))

    def _tell_side(self, side: int) -> None:
        for end in self.ends.on(side):
            self._speak(end)


def _about(end: End, call: Call) -> dict[str, Argument]:
    return {"side": end.side, "track": end.track, **about(call.code, call.train)}
