"""The words that a post obeys, checked against its own apparatus."""

from dataclasses import dataclass
from functools import lru_cache

from post.apparatus.design import Apparatus, Control, key
from post.apparatus.keys import Key
from post.telephone import commands as office
from post.words import BadInput, Cursor, Lacking, fold, listed, pick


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

# Verbs that some posts have and others lack, with who has them.
_FITTED = {
    "open": "Automatic signals have no levers",
    "close": "Automatic signals have no levers",
    "announce": "Only a BMU or Lartigue post with a section ahead announces",
    "release": "Only a signaller with block instruments and a section behind releases",
    "garage": "Only a double-track station of the BMU or the BLU has a garage release",
    **dict.fromkeys(("unseal", "reseal"), 'A station has a seal with garage = "sealed"'),
    **dict.fromkeys(("lower-flap", "raise-flap"), 'A BMU post has one with flaps = "announce"'),
    **dict.fromkeys(
        ("lower-release-flap", "raise-release-flap"), 'A BMU post has one with flaps = "both"'
    ),
    **dict.fromkeys(
        ("insert-peg", "remove-peg"), "A BLUS auxiliary lever has one with reminder_peg = true"
    ),
    "siding": "Only a double-track station has a siding",
    "main": "Only a double-track station has a siding",
    "dispatch": "Only a double-track station has a siding",
    "test": "Only a single-track station tests, towards its neighbour",
    "block": "Only single track has blocking switches, one for each neighbour",
    "unblock": "Only single track has blocking switches, one for each neighbour",
    "switch-out": "Only a post with temporary = true can be switched out",
    "switch-in": "Only a post with temporary = true can be switched out",
}
PARTS = ("relay", "treadle", "button", "signal", "battery", "power")
_OWN = ("hold", "let-go", "carefully", "auto", "manual", "fault", "repair")


def verbs(apparatus: Apparatus) -> list[str]:
    own = (control.verb for control in apparatus.design.controls.values())
    return list(dict.fromkeys([*own, *_FITTED, *office.VERBS]))


@lru_cache(maxsize=4096)
def parse(apparatus: Apparatus, words: tuple[str, ...]) -> Command:
    cursor = Cursor(words)
    command = _command(apparatus, cursor)
    cursor.end()
    return command


def _command(apparatus: Apparatus, cursor: Cursor) -> Command:
    verb = cursor.choose([*verbs(apparatus), *_OWN], "action")
    match verb:
        case "auto" | "manual":
            return SetRobot(verb == "auto")
        case "carefully" if cursor.peek() != "carefully":
            return Carefully(_command(apparatus, cursor))
        case "repair":
            return Repair()
        case "fault":
            return _fault(apparatus, cursor)
        case "hold" | "let-go":
            return Hold(_button(apparatus, cursor), verb == "hold")
        case "dispatch" if apparatus.spec.has_siding:
            return Dispatch(cursor.direction())
    # A hand signal needs no telephone.
    if verb in office.VERBS and (apparatus.design.telephone or verb == "wrong-line"):
        return office.parse(apparatus.design, verb, cursor)
    return Work(_control(apparatus, verb, cursor))


def _control(apparatus: Apparatus, verb: str, cursor: Cursor) -> Control:
    controls = apparatus.design.controls
    direction = cursor.direction() if cursor.peek().isdigit() else 0
    if key(verb, direction) in controls:
        return controls[key(verb, direction)]
    others = [str(c.direction) for c in controls.values() if c.verb == verb]
    if others == ["0"]:
        raise BadInput(f"{verb} takes no direction. Remove the {direction}.")
    if others and not direction:
        if cursor.more:
            cursor.direction()
        raise BadInput(f"{verb} needs a direction. Add {listed(others)}.")
    where = f" in direction {direction}" if direction else ""
    raise Lacking(f"this post has no {verb}{where}. {_FITTED.get(verb, 'Try another post')}.")


def _button(apparatus: Apparatus, cursor: Cursor) -> Control:
    control = _control(apparatus, cursor.choose(verbs(apparatus), "button"), cursor)
    if control.button is None:
        buttons = {c.verb: None for c in apparatus.design.controls.values() if c.button is not None}
        raise BadInput(f"{control.verb} is not a button. Use {listed(buttons)}.")
    return control


def _fault(apparatus: Apparatus, cursor: Cursor) -> Fail:
    design = apparatus.design
    part = cursor.choose(PARTS, "part")
    if part == "power":
        return Fail("power")
    if part == "battery":
        direction = cursor.direction()
        if direction not in design.batteries:
            raise Lacking(f"this post has no track battery in direction {direction}. Try power.")
        cursor.choose(("flat",), "failure")
        return Fail(f"battery {direction} flat", design.batteries[direction])
    if part == "relay":
        name = relay_named(apparatus, cursor.take("the relay's name"))
        element = apparatus.board.current(name)
    elif part == "treadle":
        treadle = treadle_named(apparatus, cursor)
        name, element = treadle.replace(".", " "), design.treadles[treadle].inputs[0]
    elif part == "button":
        control = _button(apparatus, cursor)
        assert control.button is not None
        name, element = control.key.replace(".", " "), control.button.name
    else:
        direction = cursor.direction()
        name, element = str(direction), design.arms[direction]
    how = cursor.choose(("dead", "stuck"), "failure")
    return Fail(f"{part} {name} {how}", element, how == "stuck")


def relay_named(apparatus: Apparatus, word: str) -> str:
    """An earlier release's name is returned as it is, since views carry both."""
    board = apparatus.board
    names = board.names(board.relays)
    if not names:
        raise Lacking("this post has no relays. Try another system.")
    for old, new in board.renamed.items():
        if fold(word) == fold(old) and new in names:
            return old
    # A telegraph relay's side may be left off where the post has only one.
    sided = [name for name in names if fold(name).startswith(fold(word) + "/")]
    return sided[0] if len(sided) == 1 else pick(word, names, "relay")


def treadle_named(apparatus: Apparatus, cursor: Cursor) -> Key:
    treadles = apparatus.design.treadles
    kinds = ["passage", "blocking", "preparation", *(name.split(".")[0] for name in treadles)]
    kind = cursor.choose(dict.fromkeys(kinds), "treadle")
    direction = cursor.direction()
    if key(kind, direction) not in treadles:
        fitted = listed((name.replace(".", " ") for name in treadles), "and")
        raise Lacking(f"this post has no {kind} treadle in direction {direction}. It has {fitted}.")
    return key(kind, direction)
