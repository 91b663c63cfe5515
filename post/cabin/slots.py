"""The telephone between a station's cabins, and the slot sheets on which its calls are written.

After Notions élémentaires d'exploitation technique, chapter IV. Each cabin says its open call and
its last answer for as long as they stand, so that a restart or a cut line loses nothing.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from post import events
from post.cabin.situation import CabinSituation
from post.cabin.slot_words import (
    ANSWERS,
    AskMaster,
    Slot,
    SlotCommand,
    TurnSheet,
    numbering,
    slotted,
)
from post.happenings import Happening
from post.phrases import NOTHING, Argument, Phrase, both, phrase, term
from post.signaller.books import LAST_LINE, SHEETS, Entry
from post.signaller.station_papers import SlotAnswer, SlotCall, SlotClaim, SlotSpeech, StationPapers
from post.station.routes import Route
from post.station.station import Station
from post.views import Movement, Outcome
from post.words import fold
from post.working.parts import PostParts

_OCCUPIED = phrase("track occupied")
_MOST_LEAVES = 50
_MEANINGS = {
    "A": term("May train {train} come onto track {track}?"),
    "B": term("Train {train} may come onto track {track}."),
    "X": term("Train {train} may not come onto track {track}."),
    "C": term("Train {train} has passed the signal for track {track}."),
    "D": term("Train {train} has left track {track}."),
    "E": term("Train {train} no longer needs track {track}."),
}


class Intended(NamedTuple):
    """What a `Slot` comes to: an answer to the call that rings, or else a call of one's own."""

    other: int
    route: Route
    claim: SlotClaim
    ringing: SlotCall | None = None


def sides_of(station: Station, route: Route) -> tuple[int | None, int | None]:
    """The cabins before and after this one along the route."""
    cabins = (None, *route.cabins, None)
    place = cabins.index(station.cabin)
    return cabins[place - 1], cabins[place + 1]


def ringing(papers: StationPapers, heard: Iterable[SlotSpeech]) -> list[SlotSpeech]:
    answered = {(s.listener, s.track, s.answer.call) for s in papers.said if s.answer}
    return [s for s in heard if s.call and (s.speaker, s.track, s.call.id) not in answered]


def intended(at: CabinSituation, command: Slot) -> Intended | Phrase:
    """Or why it comes to nothing."""
    station, word = at.station, command.word
    rung = (s for s in ringing(at.papers, at.heard) if s.track == command.track)
    calls = [(each.speaker, each.call) for each in rung if each.call]
    for speaker, call in calls:
        if word in ANSWERS[call.code] and fold(command.train) in ("", fold(call.train)):
            claim = _known(at.papers, call) or SlotClaim(call.route, call.train, call.occupied)
            return Intended(speaker, station.routes[call.route], claim, call)
    if word not in ANSWERS:
        return phrase("no call about track {track} takes that answer", track=command.track)
    # Acknowledged after a new A, a call about the last one would be taken for its answer.
    for call in (c for _, c in calls if word == "A" and c.code != "A"):
        if fold(call.train) == fold(command.train):
            return _unanswered(call)
    found = _to_ask(at, command) if word == "A" else None
    for claim in at.papers.claims if found is None else ():
        route = station.routes[claim.route]
        named_so = command.route in ("", route.name) and fold(command.train) in (
            "",
            fold(claim.train),
        )
        other = _addressee(station, claim, word)
        if found is None and named_so and route.track.name == command.track and other is not None:
            found = Intended(other, route, claim)
    if found is None and word == "A":
        return phrase(
            "this cabin has no slot to ask for train {train} on track {track}",
            train=command.train,
            track=command.track,
        )
    if found is None:
        return phrase(
            "no slot for track {track} is waiting for {word}", track=command.track, word=word
        )
    if busy := _speech(at.papers, station.cabin, found.other, command.track).call:
        return _unanswered(busy)
    return found


def _unanswered(call: SlotCall) -> Phrase:
    return phrase("the call {code} {train} is not answered yet", code=call.code, train=call.train)


def _to_ask(at: CabinSituation, command: Slot) -> Intended | None:
    """A new slot, for one of this cabin's own routes. The train's own signal goes first."""
    station, train = at.station, at.movement(command.train)
    if any(
        fold(claim.train) == fold(command.train) and claim.ahead == "unasked"
        for claim in at.papers.claims
    ):
        return None
    routes = (r for r in slotted(station) if station.is_own(r) and r.track.name == command.track)
    route = min(
        (each for each in routes if command.route in ("", each.name)),
        key=lambda r: (train is None or r.signal not in (train.wants, train.signal), bool(r.shunt)),
        default=None,
    )
    number = train.train if train else command.train
    held = {c.route for c in at.papers.claims if fold(c.train) == fold(number)}
    if route is None or route.name in held:
        return None
    written = at.keeps_sheets or bool(train and train.railcar)
    return Intended(
        route.cabins[1], route, SlotClaim(route.name, number, command.occupied, written=written)
    )


def _addressee(station: Station, claim: SlotClaim, word: str) -> int | None:
    before, after = sides_of(station, station.routes[claim.route])
    onward = claim.ahead in ("asked", "given")
    if word in ("B", "X"):
        return before if claim.behind == "asked" else None
    if word == "A":
        return after if claim.ahead == "unasked" else None
    if word == "C":
        return after if claim.ahead == "given" and not claim.entered else None
    if word == "E":
        return after if onward and claim.behind in ("", "over") else None
    return after if claim.ahead == "given" else before if claim.behind == "given" else None


def _has_taken(train: Movement, route: Route) -> bool:
    """A cabin that was down while it ran in finds it at the route's end."""
    return route.name in train.on or (
        train.way == route.way and route.rails[-1].number in train.rails
    )


def _known(papers: StationPapers, call: SlotCall) -> SlotClaim | None:
    return next((c for c in papers.claims if (c.route, c.train) == (call.route, call.train)), None)


def _speech(papers: StationPapers, me: int, other: int, track: str) -> SlotSpeech:
    own = (each for each in papers.said if (each.listener, each.track) == (other, track))
    return next(own, SlotSpeech(me, other, track))


class SlotDesk:
    """Takes a signaller's words and what is heard. It keeps the claims, and writes the sheets."""

    def __init__(self, station: Station, parts: PostParts, papers: StationPapers) -> None:
        self._station, self._papers = station, papers
        self._books, self._log = parts.office.books, parts.log
        self._rung: set[str] = set()
        self._in_sight: set[str] = set()

    def refusal(self, at: CabinSituation, command: SlotCommand) -> Phrase:
        if isinstance(command, AskMaster):
            moving = (each for each in at.on_track(command.track, command.train) if not each.still)
            why = (
                phrase(
                    "the station master cannot cover train {train} while it moves", train=each.train
                )
                for each in moving
            )
            return next(why, NOTHING)
        found = intended(at, command) if isinstance(command, Slot) else None
        return found if isinstance(found, Phrase) else NOTHING

    def obey(self, at: CabinSituation, command: SlotCommand) -> Outcome:
        if isinstance(command, TurnSheet):
            self._papers.next_line[command.track] = command.line
            return Outcome.of(
                "done",
                phrase(
                    "the sheet of track {track} goes on from line {line}",
                    track=command.track,
                    line=command.line,
                ),
            )
        if isinstance(command, AskMaster):
            return self._ask_master(at, command)
        found = intended(at, command)
        assert isinstance(found, Intended)
        if found.ringing:
            return self._answer(at, found.other, found.ringing, command.word)
        return self._call(at, found, command.word)

    def hear(self, heard: Sequence[SlotSpeech], time: float) -> None:
        for speech in heard:
            mine = _speech(self._papers, self._station.cabin, speech.speaker, speech.track)
            call, answer = mine.call, speech.answer
            if call and answer and answer.call == call.id:
                self._say(replace(mine, call=None))
                self._conclude(speech.speaker, call, answer, mine=True)
                self._tell(events.SLOT_HEARS_ANSWER, speech.speaker, call, answer=answer.word)
        calls = [(each.speaker, each.call) for each in ringing(self._papers, heard) if each.call]
        for speaker, call in (each for each in calls if each[1].id not in self._rung):
            self._tell(events.SLOT_IS_CALLED, speaker, call)
        self._rung = {call.id for _, call in calls}

    def watch(self, at: CabinSituation) -> None:
        """Note the trains that have used their slots, and forget the leave of any that is gone."""
        papers = self._papers
        for claim in [each for each in papers.claims if not each.used]:
            train = at.movement(claim.train)
            if train and _has_taken(train, self._station.routes[claim.route]):
                self._note(replace(claim, used=True))
        before, self._in_sight = self._in_sight, {fold(each.train) for each in at.movements}
        gone = before - self._in_sight
        papers.leaves = [each for each in papers.leaves if fold(each[1]) not in gone]

    def _ask_master(self, at: CabinSituation, command: AskMaster) -> Outcome:
        track, train = command.track, command.train
        if at.has_leave(track, train):
            return Outcome.of("already", phrase("There was nothing to change."))
        self._papers.leaves = [*self._papers.leaves, (track, train)][-_MOST_LEAVES:]
        there = [each.train for each in at.on_track(track, train)]
        said = (
            phrase(
                "the station master has covered train {other}, and admits train {train} onto "
                "track {track}",
                other=both(there),
                train=train,
                track=track,
            )
            if there
            else phrase(
                "the station master finds track {track} free for train {train}",
                train=train,
                track=track,
            )
        )
        self._books.register(at.time, term("leave"), train, said)
        return self._log.tell(events.MASTER, what=said)

    def _call(self, at: CabinSituation, found: Intended, code: str) -> Outcome:
        claim, track = found.claim, found.route.track.name
        written = claim.written or at.keeps_sheets
        number = self._take_line(track, claim.occupied and code in "AB") if written else 0
        name = f"{self._station.cabin}/{self._books.take_turn()}/{at.time:.0f}"
        call = SlotCall(name, code, claim.route, claim.train, number, claim.occupied)
        self._say(
            replace(_speech(self._papers, self._station.cabin, found.other, track), call=call)
        )
        # What is given away counts from when it is said, and what is gained from when it is heard.
        if code == "A":
            claim = replace(claim, ahead="asked")
        elif code in "BX":
            claim = replace(claim, behind="given" if code == "B" else "over")
        elif code == "C":
            claim = replace(claim, entered=True)
        else:
            claim = self._ended(claim, found.other, code)
        self._note(claim)
        return self._tell(events.SLOT_CALLS, found.other, call)

    def _answer(self, at: CabinSituation, other: int, call: SlotCall, word: str) -> Outcome:
        track = self._station.routes[call.route].track.name
        written = bool(call.number) or at.keeps_sheets
        number = self._take_line(track, call.occupied and call.code in "AB") if written else 0
        answer = SlotAnswer(call.id, word, number, at.time)
        self._say(replace(_speech(self._papers, self._station.cabin, other, track), answer=answer))
        self._conclude(other, call, answer, mine=False)
        return self._tell(events.SLOT_ANSWERS, other, call, answer=word)

    def _conclude(self, other: int, call: SlotCall, answer: SlotAnswer, mine: bool) -> None:
        route, claim = self._station.routes[call.route], _known(self._papers, call)
        line = call.number if mine else answer.number
        if answer.number and not line:
            # The other cabin knows of a failed track circuit, so this one writes as well.
            line = self._take_line(route.track.name, call.occupied and call.code in "AB")
            call = replace(call, number=line)
        if claim and line and not claim.written:
            self._note(claim := replace(claim, written=True))
        self._write(route.track.name, call, answer, line)
        verdict = answer.word if call.code == "A" else call.code
        if call.code == "A" and not mine:
            if verdict != "X":
                ahead = "" if sides_of(self._station, route)[1] is None else "unasked"
                behind = "given" if verdict == "B" else "asked"
                self._note(
                    SlotClaim(
                        call.route,
                        call.train,
                        call.occupied,
                        behind,
                        ahead,
                        written=bool(answer.number),
                    )
                )
        elif claim is None or (mine and call.code != "A"):
            return
        elif verdict in ("B", "X") and claim.ahead == "asked":
            self._note(replace(claim, ahead="given" if verdict == "B" else "refused"))
            if verdict == "X":
                self._papers.refused[call.route] = answer.time
        elif verdict == "C":
            self._note(replace(claim, used=True, told=True))
        elif verdict in ("D", "E"):
            self._note(self._ended(claim, other, verdict))

    def _ended(self, claim: SlotClaim, other: int, code: str) -> SlotClaim:
        before, _ = sides_of(self._station, self._station.routes[claim.route])
        return replace(claim, ending=code, **{"behind" if other == before else "ahead": "over"})

    def _note(self, claim: SlotClaim) -> None:
        """One that is over on both sides is dropped, with the leave that went with it."""
        papers = self._papers
        papers.claims = [
            c for c in papers.claims if (c.route, c.train) != (claim.route, claim.train)
        ]
        if claim.behind in ("asked", "given") or claim.ahead in ("asked", "given"):
            papers.claims.append(claim)
        else:
            track = self._station.routes[claim.route].track.name
            papers.leaves = [each for each in papers.leaves if each != (track, claim.train)]

    def _say(self, speech: SlotSpeech) -> None:
        others = (
            s for s in self._papers.said if (s.listener, s.track) != (speech.listener, speech.track)
        )
        self._papers.said = [*others, speech]

    def _take_line(self, track: str, with_a_remark: bool) -> int:
        number = self._papers.next_line.get(track, numbering(self._station)[0])
        after = self._after(number)
        self._papers.next_line[track] = self._after(after) if with_a_remark else after
        return number

    def _after(self, line: int) -> int:
        return (line + numbering(self._station)[1] - 1) % LAST_LINE + 1

    def _write(self, track: str, call: SlotCall, answer: SlotAnswer, line: int) -> None:
        if not line:
            return
        row = call.number, call.code, call.train, answer.word.upper(), answer.number
        self._books.write(Entry(0, answer.time, SHEETS, line, *row, on=track))
        if call.occupied and call.code in "AB":
            self._books.write(Entry(0, answer.time, SHEETS, self._after(line), on=track), _OCCUPIED)

    def _tell(self, what: Happening, other: int, call: SlotCall, **more: Argument) -> Outcome:
        track = self._station.routes[call.route].track.name
        meaning = Phrase(_MEANINGS[call.code], {"train": call.train, "track": track})
        if call.occupied and call.code in "AB":
            meaning = phrase("{meaning} The track is occupied.", meaning=meaning)
        cabin = self._station.plan.cabin_names[other]
        return self._log.tell(
            what, cabin=cabin, code=call.code, train=call.train, onto=track, meaning=meaning, **more
        )
