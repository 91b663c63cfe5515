"""What `expect` and `wait until` can ask."""

import re
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from line.drill.readings import first_sound
from line.driver import Driver, NoAnswer
from line.plan.model import Plan
from line.plan.table import read_time
from line.world.views import Hazard, TrainView
from post.apparatus.design import Apparatus
from post.apparatus.keys import key, parts
from post.cabin import commands as cabin_commands
from post.cabin.desk import DESK_WORDS, shown_on
from post.cabin.frame_words import lever_named
from post.cabin.line_words import with_direction
from post.cabin.permit_words import workable
from post.cabin.slot_words import tracks_of
from post.cabin.spec import CabinSpec, Port
from post.commands import relay_named
from post.phrases import Phrase, phrase, term, unphrased, verbatim
from post.signaller.book_indications import indication_words
from post.signaller.books import PERMITS, REGISTER, SHEETS, cells
from post.station.names import apart, named
from post.station.station import Station
from post.views import PostView, clock_text
from post.words import (
    BadInput,
    Cursor,
    Lacking,
    ambiguous,
    fold,
    matching,
    one_of,
    pick,
    plain,
    read_number,
)

_COLUMNS = (
    phrase("the line"),
    phrase("the call's number"),
    phrase("the call"),
    phrase("the train, or -"),
    phrase("the answer"),
    phrase("the answer's number"),
)
_AT_NO_POST = {
    "running": phrase("running"),
    "wrecked": phrase("wrecked"),
    "wagons": phrase("wagons"),
}
_COUNTED = ("unseal", "changeover", "rail-key")
_CAB_WORDS = (term("warning"), term("clear"), term("silent"))


@dataclass(frozen=True)
class Observer:
    """Looks at a line for a condition, and says why when there is nothing to see."""

    driver: Driver
    sent_before: Mapping[str, int]
    """For each post, how many codes it had sent when the last action or fault began."""

    def post(self, name: str, line: str = "") -> PostView:
        """With a line, the view of a cabin's instrument for that line."""
        view, trouble = self.driver.post(name), self.driver.trouble(name)
        if view is None or trouble:
            why = Phrase(trouble or term("post lost"))
            raise NoAnswer(
                phrase("{post} does not answer ({why}). Is it running?", post=name, why=why)
            )
        return next((each for each in view.lines if each.name == line), view)

    def number(self, word: str) -> str:
        """The number of the train that `word` names, perhaps in plain letters; or else `word`."""
        if self.driver.train(word):
            return word
        seen = [train.number for train in self.driver.world().trains]
        found = matching(word, [*seen, *(train.number for train in self.driver.plan.trains)])
        if len(found) > 1:
            raise ambiguous(word, found)
        return found[0] if found else word

    def train(self, word: str) -> TrainView | Phrase:
        """The train, or why there is none."""
        try:
            train = self.driver.train(word) or self.driver.train(self.number(word))
        except BadInput as error:
            return error.phrase
        return train or phrase("no train {train}", train=word)


class Condition(ABC):
    @abstractmethod
    def look(self, observer: Observer) -> tuple[bool, Phrase]:
        """Whether it holds, and what was seen."""


@dataclass(frozen=True)
class Indication(Condition):
    post: str
    key: str
    word: str
    line: str = ""

    def look(self, observer: Observer) -> tuple[bool, Phrase]:
        seen = observer.post(self.post, self.line).indications[self.key]
        return seen == self.word, Phrase(seen)


@dataclass(frozen=True)
class RelayIs(Condition):
    post: str
    relay: str
    up: bool
    line: str = ""

    def look(self, observer: Observer) -> tuple[bool, Phrase]:
        up = self.relay in observer.post(self.post, self.line).up
        return up == self.up, phrase("up") if up else phrase("down")


@dataclass(frozen=True)
class CounterIs(Condition):
    post: str
    key: str
    count: int
    line: str = ""

    def look(self, observer: Observer) -> tuple[bool, Phrase]:
        count = observer.post(self.post, self.line).counters.get(self.key, 0)
        return count == self.count, verbatim(str(count))


@dataclass(frozen=True)
class HasSent(Condition):
    post: str
    codes: tuple[str, ...]

    def look(self, observer: Observer) -> tuple[bool, Phrase]:
        before = observer.sent_before.get(self.post, 0)
        codes = [each.code for each in observer.post(self.post).sent if each.serial > before]
        seen = verbatim(" ".join(codes)) if codes else phrase("nothing")
        return tuple(map(fold, codes)) == self.codes, seen


@dataclass(frozen=True)
class HasEntry(Condition):
    post: str
    row: tuple[str, ...]
    minute: int | None
    line: str = ""
    sheet: bool = False
    """`line` is a track, and the entry is on its slot sheet."""

    def look(self, observer: Observer) -> tuple[bool, Phrase]:
        rows = [
            (tuple(cell or "-" for cell in cells(entry)), entry.time)
            for entry in observer.post(self.post).entries
            if entry.book not in (REGISTER, PERMITS)
            and (entry.book == SHEETS) == self.sheet
            and self.line in ("", entry.on)
        ]
        found = any(
            tuple(map(plain, row)) == self.row and self.minute in (None, time // 60 % 1440)
            for row, time in rows
        )
        seen = (f"{' '.join(row)} {clock_text(time)[:5]}" for row, time in rows[-3:])
        return found, verbatim("; ".join(seen)) if rows else phrase("no entry")


@dataclass(frozen=True)
class DeskShows(Condition):
    """What a cabin has in hand: a slot, a permit, a lever's mark, or a flag."""

    post: str
    station: Station
    subject: str
    name: str
    word: str

    def look(self, observer: Observer) -> tuple[bool, Phrase]:
        seen = shown_on(observer.post(self.post).desk, self.station, self.subject, self.name)
        return seen == self.word, Phrase(seen)


@dataclass(frozen=True)
class TrainIs(Condition):
    number: str
    how: str
    post: str = ""
    track: str = ""

    def look(self, observer: Observer) -> tuple[bool, Phrase]:
        train = observer.train(self.number)
        if isinstance(train, Phrase):
            return False, train
        names = observer.driver.plan.names[:: 1 if train.direction == 1 else -1]
        if self.how == "on":
            where = train.network
            holds = where is not None and (where.station, where.track) == (self.post, self.track)
        elif self.how == "past" and train.network:
            holds = self.post in train.network.passed
        elif self.how == "past":
            passed = (
                names[names.index(train.origin) : names.index(train.past) + 1] if train.past else []
            )
            holds = self.post in passed
        elif self.how == "arrived":
            holds = train.stage == "arrived"
        else:
            holds = train.at == self.post and self.how in ("at", train.stage)
        return holds, _whereabouts(train)


def _whereabouts(train: TrainView) -> Phrase:
    if train.stage in (term("arrived"), term("booked")):
        return Phrase(train.stage)
    if train.network and train.network.track:
        return phrase(
            "on track {track} of {post}", track=train.network.track, post=train.network.station
        )
    if train.at and train.stage == "siding":
        return phrase("in the siding at {post}", post=train.at)
    if train.at:
        return phrase("at {post}", post=train.at)
    km, kmh = f"{train.km:.1f}", f"{train.kmh:.0f}"
    stage = _AT_NO_POST.get(train.stage, Phrase(train.stage))
    return phrase("{stage} at km {km}, {kmh} km/h", stage=stage, km=km, kmh=kmh)


@dataclass(frozen=True)
class CabShows(Condition):
    number: str
    word: str

    def look(self, observer: Observer) -> tuple[bool, Phrase]:
        train = observer.train(self.number)
        if isinstance(train, Phrase):
            return False, train
        seen = train.cab or "silent"
        return seen == self.word, Phrase(seen)


@dataclass(frozen=True)
class Safety(Condition):
    safe: bool

    def look(self, observer: Observer) -> tuple[bool, Phrase]:
        if not observer.driver.hazard_count():
            return self.safe, phrase("no hazard")
        first = told(observer.driver.world().hazards[0])
        return not self.safe, phrase("a hazard: {hazard}", hazard=first)


def told(hazard: Hazard) -> Phrase:
    return hazard.phrase or unphrased(hazard.text)


def parse_condition(plan: Plan, cursor: Cursor) -> Condition:
    words = cursor.rest()
    first = Cursor(words).take(phrase("a post, a train, safe or hazard"))
    found = pick(first, ["train", "safe", "hazard", *plan.names], phrase("post"))
    ways = [""] if matching(first, plan.names) else []
    if fold(found) in ("train", "safe", "hazard"):
        ways.append(fold(found))
    return first_sound(words, ways, lambda keyword: _condition(plan, keyword, Cursor(words)))


def _condition(plan: Plan, keyword: str, cursor: Cursor) -> Condition:
    """With no keyword, the first word is a post."""
    first = cursor.take(phrase("a post"))
    condition: Condition
    if not keyword:
        condition = _of_post(plan, plan.index(first), cursor)
    elif keyword == "train":
        condition = _of_train(plan, cursor)
    else:
        condition = Safety(keyword == "safe")
    cursor.end()
    return condition


def _of_train(plan: Plan, cursor: Cursor) -> Condition:
    number = cursor.take(phrase("the train's number"))
    how = cursor.choose(
        ("at", "past", "arrived", "siding", "cab", *["on"] * bool(plan.stations)), phrase("word")
    )
    if how == "on":
        stations = {each.name: each for each in plan.stations}
        station = stations[cursor.choose(stations, phrase("station"))]
        track = cursor.choose((each.name for each in station.tracks), phrase("track"))
        return TrainIs(number, how, station.name, track)
    if how == "cab":
        return CabShows(number, cursor.choose(_CAB_WORDS, phrase("indication")))
    if how == "arrived":
        return TrainIs(number, how)
    return TrainIs(number, how, plan.place(cursor.take(phrase("a post"))))


def _subjects(apparatus: Apparatus) -> list[str]:
    shown = (parts(name).word for name in indication_words(apparatus.design))
    return list(dict.fromkeys([*shown, "relay", "sent", "counter", "entry"]))


def _of_post(plan: Plan, index: int, cursor: Cursor) -> Condition:
    if cabin := plan.cabin(index):
        return _of_cabin(cabin, cursor.rest())
    return _of_instrument(plan.names[index], plan.apparatus(index), cursor)


def _of_cabin(cabin: CabinSpec, words: tuple[str, ...]) -> Condition:
    """What its frame shows goes by the names in its plan, and an instrument by its line's."""
    name, design, cursor = cabin.name, cabin.frame.design, Cursor(words)
    shown: dict[str, list[str]] = defaultdict(list)
    for word, which in map(apart, design.indicators):
        shown[word].append(which)
    theirs = [each for port in cabin.ports for each in _subjects(port.apparatus)]
    known = dict.fromkeys([*shown, *theirs, *DESK_WORDS, "sheet", "relay", "counter", "sent"])
    subject = cursor.choose(known, phrase("indicator at {post}", post=name))
    next_word = words[1] if len(words) > 1 else ""
    names_a_line = matching(next_word, [*cabin.places, "from", "to"])
    condition: Condition
    if subject in shown and (
        matching(next_word, shown[subject]) or not (names_a_line and subject in theirs)
    ):
        indicator = design.indicators[
            named(subject, cursor.choose(shown[subject], Phrase(subject)))
        ]
        condition = Indication(
            name, indicator.key, cursor.choose(indicator.words, phrase("indication"))
        )
    elif subject in DESK_WORDS and not (names_a_line and subject in theirs):
        which = _on_the_desk(cabin, subject, cursor)
        word = cursor.choose(DESK_WORDS[subject], phrase("indication"))
        condition = DeskShows(name, cabin.station, subject, which, word)
    elif subject == "sheet":
        track = cursor.choose(tracks_of(cabin), phrase("track"))
        condition = replace(_on_the_sheet(name, cursor), line=track, sheet=True)
    elif subject == "relay":
        line, relay = cabin_commands.relay_named(cabin, cursor.take(phrase("the relay's name")))
        condition = RelayIs(
            name, relay, cursor.choose(("up", "down"), phrase("position")) == "up", line
        )
    elif subject == "counter" and (cursor.peek() in _COUNTED or not cabin.ports):
        verb = cursor.choose(_COUNTED, phrase("counter"))
        counted = [
            apart(each.key)[1]
            for each in design.controls.values()
            if each.counted and apart(each.key)[0] == verb
        ]
        *which_, count = cursor.rest() or (cursor.take(phrase("a count")),)
        counter = named(verb, pick(" ".join(which_), counted, phrase("counter")))
        condition = CounterIs(name, counter, round(read_number(count, phrase("a count"), 0, 1e9)))
    elif subject == "sent":
        condition = HasSent(name, _codes(cursor))
    elif subject == "entry" and not names_a_line:
        cursor = Cursor(words)
        condition = _of_instrument(name, cabin.ports[0].apparatus, cursor)
    else:

        def read(port: Port, taken: tuple[str, ...]) -> Condition:
            inner = Cursor(taken)
            found = _of_instrument(name, port.apparatus, inner)
            inner.end()
            assert isinstance(found, Indication | CounterIs | HasEntry)
            return replace(found, line=port.line)

        return with_direction(cabin, words, 1 + (subject == "counter"), read, subject == "entry")[2]
    cursor.end()
    return condition


def _on_the_desk(cabin: CabinSpec, subject: str, cursor: Cursor) -> str:
    if subject == "permit":
        return str(round(cursor.number(phrase("a permit's number"), 1, 1e6)))
    if subject == "mark":
        return lever_named(cabin, cursor)
    names = tracks_of(cabin) if subject == "slot" else workable(cabin.station, "signal")
    return cursor.choose(names, phrase("name"))


def _on_the_sheet(name: str, cursor: Cursor) -> HasEntry:
    """A row, or a line that has only the remark that the track is occupied."""
    words = cursor.rest()
    if len(words) == 2 and fold(words[1]) == "occupied":
        return HasEntry(name, (plain(words[0]), *"-" * (len(_COLUMNS) - 1)), None)
    row = Cursor(words)
    found = _entry(name, row)
    row.end()
    return found


def _entry(name: str, cursor: Cursor) -> HasEntry:
    row = tuple(plain(cursor.take(column)) for column in _COLUMNS)
    minute = int(read_time(cursor.take(phrase("the time"))) // 60) % 1440 if cursor.more else None
    return HasEntry(name, row, minute)


def _of_instrument(name: str, apparatus: Apparatus, cursor: Cursor) -> Condition:
    design = apparatus.design
    subject = cursor.choose(_subjects(apparatus), phrase("indicator at {post}", post=name))
    if subject == "relay":
        relay = relay_named(apparatus, cursor.take(phrase("the relay's name")))
        return RelayIs(name, relay, cursor.choose(("up", "down"), phrase("position")) == "up")
    if subject == "sent":
        return HasSent(name, _codes(cursor))
    if subject == "entry":
        return _entry(name, cursor)
    if subject == "counter":
        counted = {c.key: c.verb for c in design.controls.values() if c.counted}
        if not counted:
            raise BadInput(phrase("{post} has no counter. Ask another post.", post=name))
        verb = cursor.choose(dict.fromkeys(counted.values()), phrase("counter"))
        which = pick(key(verb, cursor.direction()), counted, phrase("counter"))
        return CounterIs(name, which, round(cursor.number(phrase("a count"), 0, 1e9)))
    words = indication_words(design)
    shown = subject if subject in words else key(subject, cursor.direction())
    if shown not in words:
        has = one_of(d for word, d in map(parts, words) if word == subject)
        raise Lacking(
            phrase(
                '{post} has "{word}" in direction {direction} only. Use that.',
                post=name,
                word=subject,
                direction=has,
            )
        )
    return Indication(name, shown, cursor.choose(words[shown], phrase("indication")))


def _codes(cursor: Cursor) -> tuple[str, ...]:
    if cursor.skip("nothing"):
        return ()
    first = cursor.take(phrase("codes such as 314, tones such as 111Hz, or nothing"))
    codes = tuple(map(fold, (first, *cursor.rest())))
    for code in codes:
        if not re.fullmatch(r"[+-]+|\d+(\.\d+)?(hz)?", code):
            raise BadInput(
                phrase(
                    '"{word}" is no code or tone. Write it as 314, 111Hz, + or nothing.', word=code
                )
            )
    return codes
