"""When a Belgian signaller rings, and when telephones. Each stands in for the other."""

from collections.abc import Iterator

from post.phrases import Phrase, phrase
from post.signaller.robot import Situation
from post.telephone import advice as telephone
from post.telephone import rules
from post.telephone.bell_codes import BELL_CODES
from post.telephone.by_bell import is_unsealed
from post.telephone.ends import End
from post.telephone.speech import Call
from post.views import Advice

_ANSWER_REAL_S = 12
_STALE_REAL_S = 30
_ASK_AGAIN_S = 30
_BEATS = {"C": "entered", "D": "cleared"}


def has_failed(end: End) -> bool:
    return end.bell_rung is not None and end.bell_rung.tries > 2


def business(at: Situation) -> Iterator[Advice]:
    for end in at.ends:
        if end.bell_heard and at.time < end.bell_heard.time + _STALE_REAL_S * at.clock:
            yield from _answer(at, end, end.bell_heard.code)
        if end.calling and end in at.dead:
            yield from _without_the_telephone(at, end, end.calling)
    for step in telephone.business(at):
        if step.words[0] != "phone" or step.words[2] not in _BEATS:
            yield step
            continue
        _, side, code, train, _, track = step.words
        ringer = at.ends.get(int(side), int(track))
        assert ringer is not None
        name, rung = _BEATS[code], ringer.bell_rung
        if BELL_CODES[name].onward != (side == track) or is_unsealed(ringer):
            yield step  # the wrong line has no instruments, and unsealed ones do not count
        elif rung is None or rung.code != name or rung.time < _last_movement(ringer):
            if code == "C":
                text = phrase("Train {train} has entered the section. Ring two beats.", train=train)
            else:
                text = phrase("Train {train} has left the section. Ring three beats.", train=train)
            yield _ring(ringer, name, text)
        else:
            yield from at.at(rung.time + _ANSWER_REAL_S * at.clock, [step])


def _last_movement(end: End) -> float:
    return max((mark.time for mark in (*end.seen[-1:], end.sent) if mark), default=0.0)


def _ring(end: End, name: str, text: Phrase) -> Advice:
    return Advice(text, ("ring", str(end.side), name, "track", str(end.track)))


def _answer(at: Situation, end: End, name: str) -> Iterator[Advice]:
    code = BELL_CODES[name]
    if code.stands_for != "A":
        yield _ring(end, name, phrase("The bell says: {meaning} Repeat it.", meaning=code.meaning))
    elif why := rules.against_agreeing(at, end, Call("", "A", name, 1, at.time)):
        yield _ring(
            end,
            "occupied",
            phrase("The bell asks for the line, but {why}. Ring occupied.", why=why),
        )
    else:
        yield _ring(
            end,
            name,
            phrase("The bell asks: {meaning} Repeat it, to accept.", meaning=code.meaning),
        )


def _without_the_telephone(at: Situation, end: End, call: Call) -> Iterator[Advice]:
    if call.code == "A" and end.track == end.side:
        goods = any(each.goods for each in at.sightings if each.train == call.train)
        name = ("goods" if goods else "passenger") if end.by_bell else "telephone-out"
    elif call.code in _BEATS and BELL_CODES[_BEATS[call.code]].onward == (end.side == end.track):
        name = _BEATS[call.code]
    else:
        if call.code in ("F", "AM"):
            yield Advice(phrase("The telephone is dead. Hang up."), ("hang-up", str(end.side)))
        return
    due = end.bell_rung.time + _ANSWER_REAL_S * at.clock if end.bell_rung else 0.0
    due = max(due, end.refused_at + _ASK_AGAIN_S) if end.refused_at else due
    yield from at.at(
        due, [_ring(end, name, phrase("The telephone is dead. Ring {code}.", code=name))]
    )
