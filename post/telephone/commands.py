"""The words for the telephone, the book and written orders."""

from dataclasses import dataclass

from post.apparatus.design import Design
from post.telephone.bell_codes import BELL_CODES
from post.telephone.codes import ANSWERS, CODES
from post.telephone.speech import LONGEST_TALK
from post.words import BadInput, Cursor, Lacking

TO_A_NEIGHBOUR = ("phone", "answer", "say", "hang-up", "ring", "out-of-order")
VERBS = (*TO_A_NEIGHBOUR, "renumber", "order", "authorise", "wrong-line")
_ORDERS = {"order": "at-sight", "authorise": "verbal", "wrong-line": "wrong-line"}
_LONGEST_TRAIN = 60


@dataclass(frozen=True)
class Phone:
    side: int
    code: str
    train: str = ""
    track: int = 0


@dataclass(frozen=True)
class Reply:
    """With no side, to whoever is ringing."""

    side: int
    word: str
    track: int = 0


@dataclass(frozen=True)
class Say:
    side: int
    text: str


@dataclass(frozen=True)
class HangUp:
    side: int


@dataclass(frozen=True)
class OutOfOrder:
    side: int


@dataclass(frozen=True)
class Ring:
    side: int
    code: str
    track: int = 0


@dataclass(frozen=True)
class Renumber:
    number: int


@dataclass(frozen=True)
class GiveOrder:
    direction: int
    kind: str
    train: str = ""

    @property
    def wrong_line(self) -> bool:
        return self.kind == "wrong-line"


Command = Phone | Reply | Say | HangUp | OutOfOrder | Ring | Renumber | GiveOrder


def parse(design: Design, verb: str, cursor: Cursor) -> Command:
    spec = design.spec
    if verb == "renumber":
        return Renumber(round(cursor.number("the book's next number", 1, 100)))
    if verb in _ORDERS:
        if verb == "authorise" and (spec.kind != "plain" or design.telephone != "always"):
            raise Lacking("only a Belgian plain post gives verbal authority. Use order.")
        if verb == "wrong-line" and spec.single:
            raise BadInput("single track has no wrong line. Use order.")
        d = _side(design, cursor) if verb == "wrong-line" else cursor.direction()
        return GiveOrder(d, _ORDERS[verb], cursor.take("a train") if cursor.more else "")
    if verb == "answer":
        side = _side(design, cursor) if cursor.peek().isdigit() else 0
        return Reply(side, cursor.choose(ANSWERS, "answer"), _track(design, cursor))
    if verb == "ring" and not design.bell_codes:
        raise Lacking("only the Belgian interlocked block has bell codes. Use phone.")
    side = _side(design, cursor)
    if verb == "hang-up":
        return HangUp(side)
    if verb == "out-of-order":
        return OutOfOrder(side)
    if verb == "ring":
        return Ring(side, cursor.choose(BELL_CODES, "bell code"), _track(design, cursor))
    if verb == "phone":
        return _phone(design, side, cursor)
    text = " ".join((cursor.take("what to say"), *cursor.rest())).strip()
    if not 0 < len(text) <= LONGEST_TALK:
        raise BadInput(f"say takes 1 to {LONGEST_TALK} characters. Say it in parts.")
    return Say(side, text)


def _side(design: Design, cursor: Cursor) -> int:
    side = cursor.direction()
    if side not in design.spec.sides:
        raise BadInput(f"the line ends here in direction {side}. Use {design.spec.sides[0]}.")
    return side


def _phone(design: Design, side: int, cursor: Cursor) -> Phone:
    spec, word = design.spec, cursor.peek().upper()
    if word in ANSWERS:
        raise BadInput(f'{word} is an answer, not a call. Write "answer {word}".')
    name = cursor.choose(CODES, "message")
    code = CODES[name]
    if not code.used_at(spec, design.telephone == "fallback"):
        where = f"on {spec.track} track" if code.track not in ("", spec.track) else "in this system"
        raise BadInput(f"the message {name} is not used {where}. Leave it out.")
    train = ""
    if code.needs_train or (cursor.more and cursor.peek() != "track"):
        train = cursor.take("the train's number")
        if not 0 < len(train) <= _LONGEST_TRAIN:
            raise BadInput(f"a train's number has 1 to {_LONGEST_TRAIN} characters. Check it.")
    return Phone(side, name, train, _track(design, cursor))


def _track(design: Design, cursor: Cursor) -> int:
    return cursor.direction() if not design.spec.single and cursor.skip("track") else 0
