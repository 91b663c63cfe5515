"""What the bell codes change in a signaller's knowledge, and how they go in the book."""

from post import events
from post.happenings import Tell
from post.phrases import NOTHING, Argument, Phrase, phrase, term
from post.signaller.books import Books
from post.signaller.robot import Situation
from post.spec import opposite
from post.telephone import procedure, rules
from post.telephone.bell_codes import BELL_CODES, BY_PATTERN
from post.telephone.bells import Bells
from post.telephone.commands import Phone, Ring
from post.telephone.ends import Claim, End, Ends, Rung
from post.telephone.speech import Call
from post.views import Outcome


class BellWork:
    """Takes the codes to ring and those that `bells` hears, and acts on each as on a message."""

    def __init__(self, ends: Ends, books: Books, tell: Tell) -> None:
        self._ends, self._books, self._tell = ends, books, tell
        self.bells = Bells(self._heard)
        self.time = 0.0
        """Line time, which the owner sets before the bells advance."""

    def end_for(self, ring: Ring) -> End:
        """The circuit on which this answers a code, or else the one that it is usually for."""
        usual = ring.side if BELL_CODES[ring.code].onward else opposite(ring.side)
        answered = (end for end in self._ends.on(ring.side) if answers(end, ring.code))
        end = self._ends.get(ring.side, ring.track or next((e.track for e in answered), usual))
        assert end is not None
        return end

    def ring(self, ring: Ring, time: float, now: int) -> Outcome:
        end, name, code = self.end_for(ring), ring.code, BELL_CODES[ring.code]
        if self.bells.is_ringing(end.side, end.track):
            why = phrase("The last code is still being rung. Wait a moment.")
            return Outcome.of("refused", why)
        self.bells.ring(end.side, end.track, code.pattern, now)
        heard = end.bell_heard
        if heard and answers(end, name):
            end.bell_heard = None
            self._conclude(end, heard.code, name, time, mine=False, rung=heard.time)
            return self._tell(events.RINGS_ANSWER, **_about(end, heard.code), **_answer(name))
        tries = end.bell_rung.tries if end.bell_rung else 0
        end.bell_rung = Rung(name, time, tries + 1)
        end.bell_asked = name if code.stands_for == "A" else end.bell_asked
        return self._tell(events.RINGS, **_about(end, name))

    def _heard(self, side: int, track: int, pattern: str) -> None:
        end, name = self._ends.get(side, track), BY_PATTERN.get(pattern)
        if end is None or name is None:
            self._tell(events.HEARS_NO_CODE, side=side, track=track, rolls=len(pattern))
            return
        code, last = BELL_CODES[name], end.bell_rung.code if end.bell_rung else ""
        mine = next((each for each in (last, end.bell_asked) if each and _replies(each, name)), "")
        if mine:
            end.bell_rung = None if mine == last else end.bell_rung
            end.bell_asked = "" if mine == end.bell_asked else end.bell_asked
            self._conclude(end, mine, name, self.time, mine=True, rung=self.time)
            self._tell(events.HEARS_RING_ANSWER, **_about(end, mine), **_answer(name))
        elif code.stands_for != "X" and code.onward != (side == track):
            end.bell_heard = Rung(name, self.time)
            self._tell(events.HEARS_RING, **_about(end, name))

    def _conclude(
        self, end: End, name: str, answer: str, time: float, mine: bool, rung: float
    ) -> None:
        """A code that was `rung` some time ago says nothing of a train that has entered since."""
        message = BELL_CODES[name].stands_for
        if mine and end.calling and end.calling.code == message and answer == name:
            name = end.calling.train if message == "A" else name
            end.calling = None
        if message == "C":
            _entered(end, mine)
        elif message == "D":
            self._cleared(end, time, mine, rung)
        elif message == "A":
            agreed = answer != "occupied"
            self._enter(end, time, "A", name, "B" if agreed else "X")
            end.refused_at = None if agreed else time
            if agreed:
                procedure.give(end, Claim(name, not mine, time, by_bell=True))
        else:
            end.by_bell |= name == "telephone-out"
            self._enter(end, time, name, "", term("repeated"))

    def _cleared(self, end: End, time: float, mine: bool, rung: float) -> None:
        """Only the post that saw the train go by enters it, and with the time at which it did."""
        wanted = (True, "left") if mine else (False, "entered")
        earlier = (claim for claim in end.claims if claim.since <= rung)
        claim = next((c for c in earlier if (c.inbound, c.stage) == wanted), None)
        if claim:
            end.claims.remove(claim)
        if claim and mine:
            seen = [mark.time for mark in end.seen if mark.train == claim.train]
            self._enter(end, seen[-1] if seen else time, "D", claim.train, "")

    def _enter(self, end: End, time: float, call: str, train: str, answer: str) -> None:
        line = self._books.take_number(end.track)
        self._books.enter(time, end.track, line, 0, call, train, answer)


def _about(end: End, code: str) -> dict[str, Argument]:
    name, meaning = Phrase(code), BELL_CODES[code].meaning
    return {"side": end.side, "track": end.track, "code": code, "name": name, "meaning": meaning}


def _answer(code: str) -> dict[str, Argument]:
    return {"answer": code, "reply": Phrase(code)}


def against_ringing(at: Situation, end: End, name: str) -> Phrase:
    """A code is bound by the rules of the telephone message for which it stands."""
    message, heard = BELL_CODES[name].stands_for, end.bell_heard
    if heard and answers(end, name):
        call = Call("", "A", name, 1, at.time)
        return rules.against_agreeing(at, end, call) if message == "A" else NOTHING
    if message == "A":
        # The code names no train, so the far end would take it for the last one asked again.
        if end.claims:
            return phrase("train {train} has the section", train=end.claims[0].train)
        if end.calling and end not in at.dead:
            return phrase("a call has not been answered")
        return rules.against_calling(at, end, Phone(end.side, "A", name, end.track))
    if message not in ("C", "D"):
        return phrase("no train has been asked for") if message else NOTHING
    if is_unsealed(end) and end not in at.dead:
        return phrase("a seal is broken, so C and D go by telephone")
    claims = [claim for claim in end.claims if claim.inbound == (message == "D")]
    claim = next((c for c in claims if message == "D" or not c.told), None)
    if claim is None:
        return phrase("no train is to be reported")
    return rules.against_reporting(at, end, message, claim.train, claim)


def is_unsealed(end: End) -> bool:
    return bool(end.unsealed or end.unsealed_there)


def answers(end: End, name: str) -> bool:
    return end.bell_heard is not None and _replies(end.bell_heard.code, name)


def _replies(first: str, second: str) -> bool:
    return first == second or (second == "occupied" and BELL_CODES[first].stands_for == "A")


def _entered(end: End, mine: bool) -> None:
    for claim in end.claims:
        if mine and not claim.inbound and claim.stage == "entered":
            claim.told = True
        elif not mine and claim.inbound and claim.stage == "granted":
            # The beats name no train, and it may not be the one that was asked for.
            claim.stage, claim.by_bell = "entered", True
