"""What `expect` and `wait until` can ask."""

import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass

from line.drill.readings import first_sound
from line.driver import Driver, NoAnswer
from line.plan.model import Plan
from line.plan.table import read_time
from line.world.views import TrainView
from post.apparatus.design import key
from post.commands import relay_named
from post.signaller.book_indications import indication_words
from post.signaller.books import REGISTER, cells
from post.views import PostView, clock_text
from post.words import BadInput, Cursor, ambiguous, fold, listed, matching, pick, plain


@dataclass(frozen=True)
class Scene:
    driver: Driver
    sent_before: Mapping[str, int]
    """For each post, how many codes it had sent when the last action or fault began."""

    def post(self, name: str) -> PostView:
        view, trouble = self.driver.post(name), self.driver.trouble(name)
        if view is None or trouble:
            raise NoAnswer(f"{name} does not answer ({trouble or 'post lost'}). Is it running?")
        return view

    def number(self, word: str) -> str:
        """The number of the train that `word` names, perhaps in plain letters; or else `word`."""
        if self.driver.train(word):
            return word
        seen = [train.number for train in self.driver.world().trains]
        found = matching(word, [*seen, *(train.number for train in self.driver.plan.trains)])
        if len(found) > 1:
            raise ambiguous(word, found)
        return found[0] if found else word

    def train(self, word: str) -> TrainView | str:
        """The train, or why there is none."""
        try:
            train = self.driver.train(word) or self.driver.train(self.number(word))
        except BadInput as error:
            return str(error)
        return train or f"no train {word}"


class Condition(ABC):
    @abstractmethod
    def look(self, scene: Scene) -> tuple[bool, str]:
        """Whether it holds, and what was seen."""


@dataclass(frozen=True)
class Indication(Condition):
    post: str
    key: str
    word: str

    def look(self, scene: Scene) -> tuple[bool, str]:
        seen = scene.post(self.post).indications[self.key]
        return seen == self.word, seen


@dataclass(frozen=True)
class RelayIs(Condition):
    post: str
    relay: str
    up: bool

    def look(self, scene: Scene) -> tuple[bool, str]:
        up = self.relay in scene.post(self.post).up
        return up == self.up, "up" if up else "down"


@dataclass(frozen=True)
class CounterIs(Condition):
    post: str
    key: str
    count: int

    def look(self, scene: Scene) -> tuple[bool, str]:
        count = scene.post(self.post).counters.get(self.key, 0)
        return count == self.count, str(count)


@dataclass(frozen=True)
class HasSent(Condition):
    post: str
    codes: tuple[str, ...]

    def look(self, scene: Scene) -> tuple[bool, str]:
        before = scene.sent_before.get(self.post, 0)
        codes = [each.code for each in scene.post(self.post).sent if each.serial > before]
        return tuple(map(fold, codes)) == self.codes, " ".join(codes) or "nothing"


@dataclass(frozen=True)
class HasEntry(Condition):
    post: str
    row: tuple[str, ...]
    minute: int | None

    def look(self, scene: Scene) -> tuple[bool, str]:
        rows = [
            (tuple(cell or "-" for cell in cells(entry)), entry.time)
            for entry in scene.post(self.post).entries
            if entry.book != REGISTER
        ]
        found = any(
            tuple(map(plain, row)) == self.row and self.minute in (None, time // 60 % 1440)
            for row, time in rows
        )
        seen = (f"{' '.join(row)} {clock_text(time)[:5]}" for row, time in rows[-3:])
        return found, "; ".join(seen) or "no entry"


@dataclass(frozen=True)
class TrainIs(Condition):
    number: str
    how: str
    post: str = ""

    def look(self, scene: Scene) -> tuple[bool, str]:
        train = scene.train(self.number)
        if isinstance(train, str):
            return False, train
        names = scene.driver.plan.names[:: 1 if train.direction == 1 else -1]
        if self.how == "past":
            passed = (
                names[names.index(train.origin) : names.index(train.past) + 1] if train.past else []
            )
            holds = self.post in passed
        elif self.how == "arrived":
            holds = train.stage == "arrived"
        else:
            holds = train.at == self.post and self.how in ("at", train.stage)
        if train.stage in ("arrived", "booked"):
            return holds, train.stage
        if train.at:
            return holds, f"{'in the siding ' if train.stage == 'siding' else ''}at {train.at}"
        return holds, f"{train.stage} at km {train.km:.1f}, {train.kmh:.0f} km/h"


@dataclass(frozen=True)
class CabShows(Condition):
    number: str
    word: str

    def look(self, scene: Scene) -> tuple[bool, str]:
        train = scene.train(self.number)
        seen = train if isinstance(train, str) else train.cab or "silent"
        return seen == self.word, seen


@dataclass(frozen=True)
class Safety(Condition):
    safe: bool

    def look(self, scene: Scene) -> tuple[bool, str]:
        if not scene.driver.hazard_count():
            return self.safe, "no hazard"
        return not self.safe, f"a hazard: {scene.driver.world().hazards[0].text}"


def parse_condition(plan: Plan, cursor: Cursor) -> Condition:
    words = cursor.rest()
    first = Cursor(words).take("a post, a train, safe or hazard")
    found = pick(first, ["train", "safe", "hazard", *plan.names], "post")
    ways = [""] if matching(first, plan.names) else []
    if fold(found) in ("train", "safe", "hazard"):
        ways.append(fold(found))
    return first_sound(words, ways, lambda keyword: _condition(plan, keyword, Cursor(words)))


def _condition(plan: Plan, keyword: str, cursor: Cursor) -> Condition:
    """With no keyword, the first word is a post."""
    first = cursor.take("a post")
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
    number = cursor.take("the train's number")
    how = cursor.choose(("at", "past", "arrived", "siding", "cab"), "word")
    if how == "cab":
        return CabShows(number, cursor.choose(("warning", "clear", "silent"), "indication"))
    if how == "arrived":
        return TrainIs(number, how)
    return TrainIs(number, how, plan.names[plan.index(cursor.take("a post"))])


def _subjects(plan: Plan, index: int) -> list[str]:
    shown = (name.partition(".")[0] for name in indication_words(plan.apparatus(index).design))
    return list(dict.fromkeys([*shown, "relay", "sent", "counter", "entry"]))


def _of_post(plan: Plan, index: int, cursor: Cursor) -> Condition:
    name, apparatus = plan.names[index], plan.apparatus(index)
    design = apparatus.design
    subject = cursor.choose(_subjects(plan, index), f"indicator at {name}")
    if subject == "relay":
        relay = relay_named(apparatus, cursor.take("the relay's name"))
        return RelayIs(name, relay, cursor.choose(("up", "down"), "position") == "up")
    if subject == "sent":
        return HasSent(name, _codes(cursor))
    if subject == "entry":
        columns = ("line", "call's number", "call", "train, or -", "answer", "answer's number")
        row = tuple(plain(cursor.take(f"the {column}")) for column in columns)
        minute = int(read_time(cursor.take("the time")) // 60) % 1440 if cursor.more else None
        return HasEntry(name, row, minute)
    if subject == "counter":
        counted = {c.key: c.verb for c in design.controls.values() if c.counted}
        if not counted:
            raise BadInput(f"{name} has no counter. Ask another post.")
        verb = cursor.choose(dict.fromkeys(counted.values()), "counter")
        which = pick(key(verb, cursor.direction()), counted, "counter")
        return CounterIs(name, which, round(cursor.number("a count", 0, 1e9)))
    words = indication_words(design)
    shown = subject if subject in words else key(subject, cursor.direction())
    if shown not in words:
        has = listed(each[-1] for each in words if each.startswith(f"{subject}."))
        raise BadInput(f'{name} has "{subject}" in direction {has} only. Use that.')
    return Indication(name, shown, cursor.choose(words[shown], "indication"))


def _codes(cursor: Cursor) -> tuple[str, ...]:
    if cursor.skip("nothing"):
        return ()
    first = cursor.take("codes such as 314, tones such as 111Hz, or nothing")
    codes = tuple(map(fold, (first, *cursor.rest())))
    for code in codes:
        if not re.fullmatch(r"[+-]+|\d+(\.\d+)?(hz)?", code):
            raise BadInput(f'"{code}" is no code or tone. Write it as 314, 111Hz, + or nothing.')
    return codes
