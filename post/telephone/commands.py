"""The words for the telephone, the book and written orders."""

from dataclasses import dataclass

from post.apparatus.design import Design
from post.grammar import Form
from post.phrases import phrase
from post.telephone.bell_codes import BELL_CODES
from post.telephone.codes import ANSWERS, CODES
from post.telephone.speech import LONGEST_TALK
from post.words import BadInput, Cursor, Lacking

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
    """For a shunt, the side of the post."""
    kind: str
    train: str = ""

    @property
    def wrong_line(self) -> bool:
        return self.kind == "wrong-line"


Command = Phone | Reply | Say | HangUp | OutOfOrder | Ring | Renumber | GiveOrder


def _side(design: Design, cursor: Cursor) -> int:
    side, sides = cursor.direction(), design.spec.sides
    if side not in sides:
        raise BadInput(
            phrase(
                "the line ends here in direction {side}. Use {other}.", side=side, other=sides[0]
            )
        )
    return side


def _track(design: Design, cursor: Cursor) -> int:
    return cursor.direction() if not design.spec.single and cursor.skip("track") else 0


def _phone(design: Design, cursor: Cursor) -> Phone:
    side = _side(design, cursor)
    spec, word = design.spec, cursor.peek().upper()
    if word in ANSWERS:
        raise BadInput(phrase('{word} is an answer, not a call. Write "answer {word}".', word=word))
    name = cursor.choose(CODES, phrase("message"))
    code = CODES[name]
    if not code.used_at(spec, design.telephone == "fallback"):
        if code.track in ("", spec.track):
            said = phrase("the message {name} is not used in this system. Leave it out.", name=name)
        elif spec.single:
            said = phrase(
                "the message {name} is not used on single track. Leave it out.", name=name
            )
        else:
            said = phrase(
                "the message {name} is not used on double track. Leave it out.", name=name
            )
        raise BadInput(said)
    train = ""
    if code.needs_train or (cursor.more and cursor.peek() != "track"):
        train = cursor.take(phrase("the train's number"))
        if not 0 < len(train) <= _LONGEST_TRAIN:
            raise BadInput(
                phrase(
                    "a train's number has 1 to {most} characters. Check it.", most=_LONGEST_TRAIN
                )
            )
    return Phone(side, name, train, _track(design, cursor))


def _answer(design: Design, cursor: Cursor) -> Reply:
    side = _side(design, cursor) if cursor.peek().isdigit() else 0
    return Reply(side, cursor.choose(ANSWERS, phrase("answer")), _track(design, cursor))


def _say(design: Design, cursor: Cursor) -> Say:
    side = _side(design, cursor)
    text = " ".join((cursor.take(phrase("what to say")), *cursor.rest())).strip()
    if not 0 < len(text) <= LONGEST_TALK:
        raise BadInput(
            phrase("say takes 1 to {most} characters. Say it in parts.", most=LONGEST_TALK)
        )
    return Say(side, text)


def _ring(design: Design, cursor: Cursor) -> Ring:
    if not design.bell_codes:
        raise Lacking(phrase("only the Belgian interlocked block has bell codes. Use phone."))
    side = _side(design, cursor)
    return Ring(side, cursor.choose(BELL_CODES, phrase("bell code")), _track(design, cursor))


def _renumber(_: Design, cursor: Cursor) -> Renumber:
    return Renumber(round(cursor.number(phrase("the book's next number"), 1, 100)))


def _order(direction: int, kind: str, cursor: Cursor) -> GiveOrder:
    return GiveOrder(direction, kind, cursor.take(phrase("a train")) if cursor.more else "")


def _authorise(design: Design, cursor: Cursor) -> GiveOrder:
    if design.spec.kind != "plain" or design.telephone != "always":
        raise Lacking(phrase("only a Belgian plain post gives verbal authority. Use order."))
    return _order(cursor.direction(), "verbal", cursor)


def _wrong_line(design: Design, cursor: Cursor) -> GiveOrder:
    if design.spec.single:
        raise BadInput(phrase("single track has no wrong line. Use order."))
    return _order(_side(design, cursor), "wrong-line", cursor)


def _shunt_order(design: Design, cursor: Cursor) -> GiveOrder:
    if design.telephone != "always" or design.spec.kind == "plain":
        raise Lacking(
            phrase("only a station or terminal that asks for its sections by telephone shunts so.")
        )
    return _order(_side(design, cursor), "shunt", cursor)


FORMS: tuple[Form[Design, Command], ...] = (
    Form(
        "POST phone",
        "NEIGHBOUR MESSAGE [NUMBER] [track 1|2]",
        phrase("Call a neighbour with a message about a train."),
        _phone,
    ),
    Form(
        "POST answer",
        "[NEIGHBOUR] ANSWER [track 1|2]",
        phrase("Answer the oldest call that takes this word, or that neighbour's."),
        _answer,
    ),
    Form("POST say", "NEIGHBOUR TEXT", phrase("Talk freely to a neighbour."), _say),
    Form(
        "POST hang-up",
        "NEIGHBOUR",
        phrase("Give up an unanswered call."),
        lambda design, cursor: HangUp(_side(design, cursor)),
    ),
    Form(
        "POST ring", "NEIGHBOUR CODE [track 1|2]", phrase("Ring a bell code to a neighbour."), _ring
    ),
    Form(
        "POST out-of-order",
        "NEIGHBOUR",
        phrase("Tell a neighbour that the telephone on the other side is dead."),
        lambda design, cursor: OutOfOrder(_side(design, cursor)),
    ),
    Form(
        "POST renumber", "NUMBER", phrase("The book that has this line goes on from it."), _renumber
    ),
    Form(
        "POST order",
        "1|2 [NUMBER]",
        phrase("Give a train a written order to pass the closed signal at sight."),
        lambda _, cursor: _order(cursor.direction(), "at-sight", cursor),
    ),
    Form(
        "POST authorise",
        "1|2 [NUMBER]",
        phrase("Give a train verbal authority to pass a failed signal."),
        _authorise,
    ),
    Form(
        "POST wrong-line",
        "1|2 [NUMBER]",
        phrase("Give a train the hand signal to leave on the other track."),
        _wrong_line,
    ),
    Form(
        "POST shunt-order",
        "NEIGHBOUR [NUMBER]",
        phrase("Give a train the order to shunt into the section towards that neighbour."),
        _shunt_order,
    ),
)
TO_A_NEIGHBOUR = tuple(form.keywords[0] for form in FORMS if "NEIGHBOUR" in form.arguments)
"""A drill may name the neighbour. The post is sent its side."""
