"""The words that a post obeys, checked against its own apparatus."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

from post import control_words
from post.apparatus.design import Apparatus, Control, Design, key
from post.apparatus.keys import Key, parts, spoken
from post.control_words import Verb, control_named
from post.grammar import POST, Form, Table
from post.phrases import NOTHING, both, phrase
from post.relay.circuit import Kind
from post.telephone import commands as office
from post.words import BadInput, Cursor, Lacking, fold, one_of, pick


@dataclass(frozen=True)
class Work:
    control: Control


@dataclass(frozen=True)
class Hold:
    control: Control
    held: bool


@dataclass(frozen=True)
class Dispatch:
    direction: int


@dataclass(frozen=True)
class SetRobot:
    on: bool


@dataclass(frozen=True)
class Fail:
    """With no element, the battery."""

    name: str
    element: str = ""
    stuck: bool = False


@dataclass(frozen=True)
class Repair:
    pass


@dataclass(frozen=True)
class Carefully:
    """Not to be done if it would break a rule."""

    command: "Command"


Command = Work | Hold | Dispatch | SetRobot | Fail | Repair | Carefully | office.Command


@lru_cache(maxsize=4096)
def parse(apparatus: Apparatus, words: tuple[str, ...]) -> Command:
    return _table(control_words.known_at(apparatus.design)).parse(apparatus, words)


def verbs(apparatus: Apparatus) -> list[str]:
    """Those that work the apparatus or the office, as against `hold`, `fault` and the like."""
    said = (form.keywords[0] for form in office.FORMS)
    return list(dict.fromkeys([*control_words.known_at(apparatus.design), *said]))


def actions(apparatus: Apparatus) -> tuple[str, ...]:
    """Every verb that a drill writes after this post's name, for the post to obey."""
    forms = _table(control_words.known_at(apparatus.design)).forms
    return tuple(form.opens[1] for form in forms if form.opens[0] == POST)


@cache
def _table(controls: tuple[str, ...]) -> Table[Apparatus, Command]:
    """The table of a post that knows these verbs for its controls."""
    nouns = phrase("action"), phrase("part")
    return Table(nouns, *map(_for_control, controls), *map(_for_office, office.FORMS), *_FORMS)


def _for_control(verb: str) -> Form[Apparatus, Command]:
    def read(apparatus: Apparatus, cursor: Cursor) -> Command:
        if verb == "dispatch" and apparatus.spec.has_siding:
            return Dispatch(cursor.direction())
        return Work(control_named(apparatus.design, verb, cursor))

    known = control_words.VERBS.get(verb, Verb(NOTHING))
    return Form(f"POST {verb}", known.arguments, known.help, read)


def _for_office(form: Form[Design, office.Command]) -> Form[Apparatus, Command]:
    def read(apparatus: Apparatus, cursor: Cursor) -> Command:
        design, verb = apparatus.design, form.keywords[0]
        # A hand signal needs no telephone.
        if design.telephone or verb == "wrong-line":
            return form.read(design, cursor)
        return Work(control_named(design, verb, cursor))

    return Form(form.opening, form.arguments, form.help, read)


def _carefully(apparatus: Apparatus, cursor: Cursor) -> Command:
    if cursor.peek() == "carefully":
        return Work(control_named(apparatus.design, "carefully", cursor))
    return Carefully(_table(control_words.known_at(apparatus.design)).read(apparatus, cursor))


def _button(apparatus: Apparatus, cursor: Cursor) -> Control:
    design = apparatus.design
    control = control_named(design, cursor.choose(verbs(apparatus), phrase("button")), cursor)
    if control.button is None:
        buttons = one_of({each.verb: None for each in _buttons(design)})
        raise BadInput(
            phrase("{verb} is not a button. Use {choices}.", verb=control.verb, choices=buttons)
        )
    return control


def _buttons(design: Design) -> list[Control]:
    return [control for control in design.controls.values() if control.button is not None]


def _relays(design: Design) -> list[str]:
    return [each.name for each in design.circuit.elements.values() if each.kind is Kind.RELAY]


def _dead_or_stuck(name: str, element: str, cursor: Cursor) -> Fail:
    how = cursor.choose(("dead", "stuck"), phrase("failure"))
    return Fail(f"{name} {how}", element, how == "stuck")


def _both_ways(names: Iterable[str]) -> Iterator[str]:
    return (f"{name} {how}" for name in names for how in ("dead", "stuck"))


def _failed_relay(apparatus: Apparatus, cursor: Cursor) -> Fail:
    name = relay_named(apparatus, cursor.take(phrase("the relay's name")))
    return _dead_or_stuck(f"relay {name}", apparatus.board.current(name), cursor)


def _failed_treadle(apparatus: Apparatus, cursor: Cursor) -> Fail:
    name = treadle_named(apparatus, cursor)
    element = apparatus.design.treadles[name].inputs[0]
    return _dead_or_stuck(f"treadle {spoken(name)}", element, cursor)


def _failed_button(apparatus: Apparatus, cursor: Cursor) -> Fail:
    control = _button(apparatus, cursor)
    assert control.button is not None
    return _dead_or_stuck(f"button {spoken(control.key)}", control.button.name, cursor)


def _failed_signal(apparatus: Apparatus, cursor: Cursor) -> Fail:
    direction = cursor.direction()
    return _dead_or_stuck(f"signal {direction}", apparatus.design.arms[direction], cursor)


def _flat_battery(apparatus: Apparatus, cursor: Cursor) -> Fail:
    batteries, direction = apparatus.design.batteries, cursor.direction()
    if direction not in batteries:
        raise Lacking(
            phrase(
                "this post has no track battery in direction {direction}. Try power.",
                direction=direction,
            )
        )
    cursor.choose(("flat",), phrase("failure"))
    return Fail(f"battery {direction} flat", batteries[direction])


def relay_named(apparatus: Apparatus, word: str) -> str:
    """An earlier release's name is returned as it is, since views carry both."""
    board = apparatus.board
    names = board.names(board.relays)
    if not names:
        raise Lacking(phrase("this post has no relays. Try another system."))
    for old, new in board.renamed.items():
        if fold(word) == fold(old) and new in names:
            return old
    # A telegraph relay's side may be left off where the post has only one.
    sided = [name for name in names if fold(name).startswith(fold(word) + "/")]
    return sided[0] if len(sided) == 1 else pick(word, names, phrase("relay"))


def treadle_named(apparatus: Apparatus, cursor: Cursor) -> Key:
    treadles = apparatus.design.treadles
    kinds = ["passage", "blocking", "preparation", *(parts(name).word for name in treadles)]
    kind = cursor.choose(dict.fromkeys(kinds), phrase("treadle"))
    direction = cursor.direction()
    if key(kind, direction) not in treadles:
        fitted = both(list(map(spoken, treadles)) or [phrase("nothing")])
        raise Lacking(
            phrase(
                "this post has no {kind} treadle in direction {direction}. It has {fitted}.",
                kind=kind,
                direction=direction,
                fitted=fitted,
            )
        )
    return key(kind, direction)


_FORMS: tuple[Form[Apparatus, Command], ...] = (
    Form(
        "POST hold",
        "BUTTON [1|2]",
        phrase("Keep a button pressed."),
        lambda at, cursor: Hold(_button(at, cursor), True),
    ),
    Form(
        "POST let-go",
        "BUTTON [1|2]",
        phrase("Let a held button go."),
        lambda at, cursor: Hold(_button(at, cursor), False),
    ),
    Form("POST carefully", "ACTION", phrase("Do this, unless it would break a rule."), _carefully),
    Form("auto POST", "", phrase("Hand the post to a robot."), lambda *_: SetRobot(True)),
    Form(
        "auto all",
        "",
        phrase("Hand every post to a robot."),
        lambda *_: SetRobot(True),
        sent="auto",
    ),
    Form(
        "manual POST", "", phrase("Take the post back from its robot."), lambda *_: SetRobot(False)
    ),
    Form(
        "manual all",
        "",
        phrase("Take every post back from its robot."),
        lambda *_: SetRobot(False),
        sent="manual",
    ),
    Form(
        "fault POST relay",
        "RELAY dead|stuck",
        phrase("A dead relay stays down, and a stuck one up."),
        _failed_relay,
        menu=lambda design: _both_ways(_relays(design)),
        rank=7,
    ),
    Form(
        "fault POST treadle",
        "TREADLE 1|2 dead|stuck",
        phrase("A dead treadle feels no train, and a stuck one stays pressed."),
        _failed_treadle,
        menu=lambda design: _both_ways(map(spoken, design.treadles)),
        rank=5,
    ),
    Form(
        "fault POST button",
        "BUTTON [1|2] dead|stuck",
        phrase("A dead button does nothing, and a stuck one stays pressed."),
        _failed_button,
        menu=lambda design: _both_ways(spoken(each.key) for each in _buttons(design)),
        rank=6,
    ),
    Form(
        "fault POST signal",
        "1|2 dead|stuck",
        phrase("Whatever its lever does, a dead arm stays closed, and a stuck one open."),
        _failed_signal,
        menu=lambda design: _both_ways(map(str, design.arms)),
        rank=4,
    ),
    Form(
        "fault POST battery",
        "1|2 flat",
        phrase("The track battery of the section behind gives no current."),
        _flat_battery,
        menu=("1 flat", "2 flat"),
        rank=1,
    ),
    Form(
        "fault POST power",
        "",
        phrase("The post's battery fails, and every relay falls."),
        lambda *_: Fail("power"),
        menu=("",),
    ),
    Form(
        "repair POST",
        "",
        phrase("End the faults of the post's apparatus, crocodiles, messages and process."),
        lambda *_: Repair(),
    ),
    Form(
        "repair all",
        "",
        phrase("End every fault, and take wagons and wrecks off the line."),
        lambda *_: Repair(),
        sent="repair",
    ),
)
FORMS = _table(tuple(control_words.VERBS)).forms
"""All that any post obeys."""
