"""How a section is worked by telephone: the next steps, for the hint and for the robot."""

from collections.abc import Iterator

from post.apparatus.roles import Fact
from post.phrases import NOTHING, Phrase, phrase
from post.signaller.robot import Situation
from post.spec import opposite
from post.telephone import reopening, rules, shunting
from post.telephone.bell_codes import BELL_CODES
from post.telephone.codes import CODES, about, call_name
from post.telephone.ends import Claim, End
from post.telephone.speech import Call
from post.views import Advice, Sighting, clock_text

_ASK_AGAIN_S = 20
_LEAST_BETWEEN_CALLS_MS = 1500
_HELD_S, _HELD_AGAIN_S = 300, 600
_ASK_OVERDUE_S = 300
_WRONG_LINE_TRIED_S = 1800
_ENDING = {"train": "E", "works": "TTR", "shunt": "DM"}
GIVING_WAY = phrase("A train has waited longer at the other end. Let it come first.")


def call(at: Situation, end: End, code: str, train: str, why: Phrase) -> Iterator[Advice]:
    if end.calling is None:
        words = ("phone", str(end.side), code, *filter(None, [train]), *_track(end))
        again = max(_LEAST_BETWEEN_CALLS_MS, at.ms(_ASK_AGAIN_S)) if CODES[code].no else 0
        text = phrase("{why} Phone {call}.", why=why, call=call_name(code, train))
        yield Advice(text, words, again)


def business(at: Situation) -> Iterator[Advice]:
    """The calls that are owed, and then the answers."""
    for end in at.ends:
        if end.claims or end.ringing or end.calling or end.reopening:
            return _business(at)
    return iter(())  # as it nearly always is where the instruments work


def _business(at: Situation) -> Iterator[Advice]:
    reopens = any(end.reopening for end in at.ends)
    for end in at.ends:
        if reopening.is_unheard(end):
            yield from call(at, end, "RS", "", phrase("Tell the neighbour that the post is open."))
        elif end.claims and not reopens:
            yield from _reports(at, end)
    if at.dead and rules.passes_through(at) and not at.fallback:
        yield from _out_of_order(at)
    for end in sorted((e for e in at.ends if e.ringing), key=lambda e: e.rung_in_turn):
        assert end.ringing is not None
        if not reopens or end.ringing.code == "RS":
            yield from _answer(at, end, end.ringing)


def shunts(at: Situation) -> Iterator[Advice]:
    """AM for a train that is to shunt, and its order once BM is given."""
    for train in at.sightings:
        end = shunting.end_of(at.ends, train) if train.shunt_side else None
        if end is None or end.switched_out:
            continue
        name = train.train
        if shunting.is_under_way(at, train):
            yield Advice(phrase("Train {train} is shunting. Wait until it is back.", train=name))
        elif not shunting.against_ordering(at, train):
            text = phrase("BM is given. Give train {train} the order to shunt.", train=name)
            yield Advice(text, ("shunt-order", str(end.side), name))
        elif end.claims or end.ringing or end.obstructed:
            yield Advice(phrase("Train {train} must wait for the section, to shunt.", train=name))
        else:
            yield from call(at, end, "AM", name, phrase("Train {train} is to shunt.", train=name))


def send_on(at: Situation, d: int) -> Iterator[Advice]:
    """Work the signal into a section that is on telephone block."""
    own, wrong, train = at.ends.ahead(d), at.ends.ahead(d, wrong_line=True), at.wanting(d)
    assert own is not None and wrong is not None
    if at.passing(d) or any(end.reopening for end in at.ends):
        return
    if at.says(Fact.LEVER_PULLED, d):
        if not _stays_open(at, own, train):
            yield Advice(phrase("Put the signal lever back."), ("close", str(d)))
    elif train is None or at.has_order(d):
        return
    elif runs_wrong(at, wrong, train):
        yield from _wrong_line(at, wrong, train)
    elif own.permits(train):
        yield from _let_go(at, d, train)
    elif own.by_telephone:
        yield from _ask(at, own, train)
        yield from _by_the_clock(at, own, train)


def _stays_open(at: Situation, own: End, train: Sighting | None) -> bool:
    d = own.side
    if at.says(Fact.BOARD_UP, d):
        # Whatever was given the line through the closed post has the signal still.
        due = (claim for claim in own.claims if not claim.inbound and not claim.withdrawn)
        crossing = any(claim.resumed and claim.excused for end in at.ends for claim in end.claims)
        crossing &= not any(claim.withdrawn for claim in own.claims)
        running = [each for each in at.trains(d) if each.place not in ("waiting", "siding")]
        behind = at.ends.behind(d)
        owed = behind and any(c.inbound and c.stage == "left" for c in behind.claims)
        if at.spec.single and owed and not running:
            return False  # The next cannot start without this D, which needs the signal closed.
        granted = (claim for claim in due if claim.stage == "granted")
        through = (c for c in granted if c.resumed or any(map(c.is_for, running)))
        return crossing or any(through)
    if at.denies(Fact.SIGNAL_OPEN, d) or own.permission is None:
        return False
    return own.permits(train) if train else _is_awaited(at, own, own.permission)


def runs_wrong(at: Situation, other_track: End, train: Sighting) -> bool:
    """It is to leave on the wrong line: it cannot get off it, or has been sent there."""
    if at.spec.single or at.spec.in_cabin or rules.passes_through(at):
        return train.wrong_line
    if train.train not in other_track.wrong_line or other_track.permits(train):
        return train.train in other_track.wrong_line
    # It goes back to its own track if an opposing train may need the section that it stands in.
    asked, sighted = other_track.asked, at.notebook.sighted_at(train)
    refused = asked.time - sighted if asked and not asked.agreed else -1.0
    if train.in_section:
        return refused < 0 and not any(claim.inbound for claim in other_track.claims)
    return refused < _WRONG_LINE_TRIED_S


def report_delays(at: Situation, d: int) -> Iterator[Advice]:
    behind = at.ends.behind(d)
    for train in at.trains(d):
        if behind and behind.by_telephone and train.place == "standing" and train.in_section:
            due = at.since(train) + _HELD_S
            if behind.asked and behind.asked.code == "F":
                due = max(due, behind.asked.time + _HELD_AGAIN_S)
            why = phrase("Train {train} has been held for over five minutes.", train=train.train)
            yield from at.at(due, call(at, behind, "F", train.train, why))


def waiting(at: Situation) -> Iterator[Advice]:
    for train in (each for each in at.sightings if each.no_room and at.spec.single):
        yield Advice(
            phrase(
                "Train {train} must wait until the next loop has a road for it.", train=train.train
            )
        )
    for end in at.ends:
        if end.calling:
            name = call_name(end.calling.code, end.calling.train)
            if end in at.dead:
                yield Advice(phrase("The telephone is dead to {call}.", call=name))
            else:
                yield Advice(phrase("No answer yet to {call}.", call=name))


def _ask(at: Situation, end: End, train: Sighting) -> Iterator[Advice]:
    code, why = (
        "TT" if train.works else "A",
        phrase("Train {train} needs the section ahead.", train=train.train),
    )
    if end.obstructed or (end.ringing and at.spec.single) or shunting.goes_first(at, end, train):
        return
    if at.gives_way(train):
        yield Advice(GIVING_WAY)
    elif not end.claims:
        yield from call(at, end, code, train.train, why)
    elif not at.spec.single and all(_is_ahead(claim) for claim in end.claims) and not train.works:
        # No D can come on a dead telephone, and only a call shows that it is dead.
        asked = end.asked.time if end.asked else 0.0
        due = max(rules.interval_ends(at, end, train.goods), asked + _ASK_OVERDUE_S)
        yield from at.at(
            due, call(at, end, code, train.train, phrase("The D is overdue. Ask all the same."))
        )


def _is_ahead(claim: Claim) -> bool:
    return (claim.inbound, claim.kind, claim.stage) == (False, "train", "entered")


def _let_go(at: Situation, d: int, train: Sighting) -> Iterator[Advice]:
    if at.denies(Fact.REPLIES_BARRED, d):
        return
    if not at.says(Fact.AHEAD_BLOCKED, d) and not at.denies(Fact.REPLY_HELD, d):
        yield Advice(
            phrase("Open the signal for train {train}.", train=train.train), ("open", str(d))
        )
    if train.place not in ("standing", "waiting"):
        return
    if rules.passes_through(at) and not at.fallback:
        text = phrase(
            "The signal has failed. Tell the crew of train {train} that it may pass.",
            train=train.train,
        )
        yield Advice(text, ("authorise", str(d), train.train))
    else:
        text = phrase(
            "The signal is locked. Give train {train} a written order to pass it.",
            train=train.train,
        )
        yield Advice(text, ("order", str(d), train.train))


def _by_the_clock(at: Situation, end: End, train: Sighting) -> Iterator[Advice]:
    if rules.by_the_clock(at, end, train) and train.place in ("standing", "waiting"):
        due = rules.interval_ends(at, end, train.goods)
        text = phrase(
            "The telephone is dead. Send train {train} on a written order.", train=train.train
        )
        order = Advice(text, ("order", str(end.side), train.train))
        yield from at.at(
            due, [order], phrase("The time interval runs until {time}.", time=clock_text(due))
        )


def _out_of_order(at: Situation) -> Iterator[Advice]:
    dead = {end.side for end in at.dead}
    for end in at.ends:
        if end.side not in dead and not end.out_of_order:
            text = phrase("The telephone on the other side is dead. Tell this neighbour so.")
            yield Advice(text, ("out-of-order", str(end.side)))
            return


def _wrong_line(at: Situation, end: End, train: Sighting) -> Iterator[Advice]:
    if not end.by_telephone:
        yield from call(at, end, "TB", "", phrase("The other track is needed."))
    elif train.train not in end.wrong_line:
        yield from call(
            at,
            end,
            "CCV",
            train.train,
            phrase("Train {train} is on the wrong line.", train=train.train),
        )
    elif end.permits(train):
        text = phrase("Give train {train} the hand signal for the wrong line.", train=train.train)
        yield Advice(text, ("wrong-line", str(end.side), train.train))
    elif not end.claims:
        yield from _ask(at, end, train)


def _reports(at: Situation, end: End) -> Iterator[Advice]:
    beyond = at.ends.beyond(end)
    for claim in end.claims:
        name = claim.train
        if claim.withdrawn:
            code = _ENDING[claim.kind]
            yield from call(
                at,
                end,
                code,
                name,
                phrase("The post behind has ended train {train}'s run.", train=name),
            )
        elif claim.kind == "shunt":
            if claim.used and not shunting.in_the_way(at, end):
                why = phrase("Train {train} has finished shunting.", train=name)
                yield from call(at, end, "DM", name, why)
        elif claim.stage == "left":
            if not claim.inbound:
                yield from call(
                    at, end, "TTR", name, phrase("Works train {train} is back.", train=name)
                )
            elif not end.obstructed and not rules.uncovered(at, end):
                yield from call(
                    at, end, "D", name, phrase("Train {train} has left the section.", train=name)
                )
        elif claim.inbound:
            news = at.spec.single and claim.resumed and not claim.excused
            if news and beyond and beyond.claims and not beyond.claim(name):
                yield from call(at, beyond, "KR", name, phrase("Pass the crossing on."))
        elif claim.stage == "entered":
            if not (
                claim.told or at.spec.single or claim.kind == "works" or rules.is_open(at, end)
            ):
                yield from call(
                    at, end, "C", name, phrase("Train {train} has entered the section.", train=name)
                )
        elif not (_is_awaited(at, end, claim) or rules.is_open(at, end)):
            yield from call(
                at, end, "E", name, phrase("Train {train} is not the next to go.", train=name)
            )


def _is_awaited(at: Situation, end: End, claim: Claim) -> bool:
    """The train that holds this permission is the next to need it, as far as the post can tell."""
    d, first = end.side, at.wanting(end.side)
    wrong = at.ends.ahead(d, wrong_line=True)
    assert wrong is not None
    if claim.resumed:
        return True
    if any(each.shunt_side and claim.is_for(each) for each in at.trains(d)):
        return False
    if at.spec.single and (held := at.without_room(d)) and claim.is_for(held):
        return False
    if first and (at.spec.single or runs_wrong(at, wrong, first) == end.wrong_way):
        return claim.is_for(first)
    if any(
        claim.is_for(each) and not each.for_siding for each in at.trains(d) if each is not first
    ):
        return first is None or end.wrong_way
    behind = at.ends.on(opposite(d))
    coming = (c for each in behind for c in each.claims if c.inbound and c.stage != "left")
    named = [*(c.train for c in coming), *(each.ringing.train for each in behind if each.ringing)]
    return any(claim.train == name or {claim.train, name} & BELL_CODES.keys() for name in named)


def _answer(at: Situation, end: End, heard: Call) -> Iterator[Advice]:
    code = CODES[heard.code]

    def reply(word: str, why: Phrase = NOTHING) -> Advice:
        said = about(heard.code, heard.train)
        text = phrase("{call}: {meaning} Answer {answer}.", answer=word, **said)
        if why:
            text = phrase("{call}: {meaning} Answer {answer}: {why}.", answer=word, why=why, **said)
        return Advice(text, ("answer", str(end.side), word, *_track(end)))

    if why := rules.against_agreeing(at, end, heard):
        yield reply(code.no, why)
        return
    beyond = rules.shared_beyond(at, end) if at.spec.single or heard.code == "A" else None
    for each in (end, beyond) if heard.code in ("A", "AM") else ():
        if each and not each.by_telephone:
            if each.asked and each.asked.turn > end.rung_in_turn and not each.asked.agreed:
                yield reply(code.no, phrase("the line cannot be put on telephone block"))
            elif not rules.is_open(at, each):
                yield from call(at, each, "TB", "", phrase("A train is offered by telephone."))
            return
    if beyond and beyond.track and heard.train not in beyond.wrong_line:
        yield from call(
            at, beyond, "CCV", heard.train, phrase("It can leave only on the wrong line.")
        )
        return
    # On the wrong line the way is secured as far as the next crossover.
    if beyond and (beyond.track or rules.must_ask_beyond(at, beyond, heard)):
        asked = beyond.asked if beyond.asked and beyond.asked.turn > end.rung_in_turn else None
        asked = asked if asked and asked.code == heard.code else None
        if asked and not asked.agreed:
            yield reply(code.no, phrase("the post beyond says no"))
            return
        if not (rules.is_secured(beyond, heard.train) if heard.code == "A" else asked):
            if beyond.claims and heard.code == "A":
                yield reply(code.no, phrase("the post beyond says no"))
                return
            train = heard.train if heard.code == "A" else ""
            for step in call(at, beyond, heard.code, train, phrase("Ask the post beyond first.")):
                yield Advice(step.phrase, step.words)
            return
    if not rules.unready(at, end, heard):
        yield reply(code.yes)


def _track(end: End) -> tuple[str, ...]:
    return ("track", str(end.track)) if end.track else ()
