"""The words that a cabin obeys: those for its frame, and those that it passes to an instrument."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

from post import commands as of_a_post
from post.cabin import frame_words, permit_words, slot_words
from post.cabin.failing import PARTS, links_of, treadles_of
from post.cabin.frame_words import Operate, SealUp, lever_named
from post.cabin.line_words import Words, with_direction, with_line
from post.cabin.permit_words import PermitCommand
from post.cabin.slot_words import SlotCommand
from post.cabin.spec import CabinSpec, Port
from post.commands import Fail, Repair, SetRobot
from post.grammar import POST, Form, Table
from post.phrases import NOTHING, phrase
from post.station.names import named
from post.telephone.commands import TO_A_NEIGHBOUR
from post.telephone.speech import LONGEST_TALK
from post.words import BadInput, Cursor, Lacking, fold, matching, pick

OPENING = ("open", "open-signal", "take-key", "open-distant")
CLOSING = ("close", "close-signal", "return-key", "close-distant")
_BY_THE_FRAME = (*OPENING, *CLOSING, "siding", "main", "unlock", "open-disc", "close-disc")
"""What the levers do at a cabin, and a terminal's own controls do not."""


@dataclass(frozen=True)
class Pull:
    lever: str
    reversed: bool


@dataclass(frozen=True)
class Set:
    route: str
    on: bool


@dataclass(frozen=True)
class Unseal:
    route: str
    reason: str = ""


@dataclass(frozen=True)
class Crank:
    link: str
    on: bool


@dataclass(frozen=True)
class Pass:
    """An order for the train that stands at this signal, or that waits to take this line."""

    signal: str
    line: str = ""
    train: str = ""


@dataclass(frozen=True)
class Relayed:
    """Words for the instruments at these places. With `first`, until one has done them."""

    places: tuple[int, ...]
    words: Words
    first: bool = False


@dataclass(frozen=True)
class Carefully:
    command: "Command"


Command = (
    Pull
    | Set
    | Unseal
    | Crank
    | Operate
    | SealUp
    | Pass
    | Relayed
    | Carefully
    | Fail
    | Repair
    | SetRobot
    | SlotCommand
    | PermitCommand
)


@lru_cache(maxsize=4096)
def parse(cabin: CabinSpec, words: Words) -> Command:
    return _table(cabin).parse(cabin, words)


def actions(cabin: CabinSpec) -> tuple[str, ...]:
    """Every verb that a drill writes after the cabin's name."""
    return tuple(dict.fromkeys(f.opens[1] for f in _table(cabin).forms if f.opens[0] == POST))


def for_line(port: Port, words: Sequence[str]) -> Words:
    """A terminal's own words, as the cabin takes them."""
    first = fold(words[0])
    if first in ("carefully", "hold", "let-go"):
        return (words[0], *for_line(port, words[1:]))
    if first == "fault" and words[1] == "relay":
        return ("fault", "relay", f"{port.line}/{words[2]}", *words[3:])
    at = 1 if first != "fault" else 3 if words[1] in ("treadle", "button") else 2
    return with_line(port, words, at, partial(_is_sound, port))


def fault_menu(cabin: CabinSpec) -> Iterator[Words]:
    """Every fault that the cabin can be given, in the words that follow "fault"."""
    station = cabin.station
    yield ("power",)
    for part, (_, elements) in PARTS.items():
        yield from ((part, name, how) for name, ways in elements(cabin).items() for how in ways)
    for port in cabin.ports:
        design = port.apparatus.design
        for form in (each for each in of_a_post.FORMS if each.keywords[1:] != ("power",)):
            for arguments in form.menu(design) if callable(form.menu) else form.menu:
                if _is_sound(port, words := (*form.keywords, *arguments.split())):
                    yield for_line(port, words)[1:]
    relays = cabin.relays[: len(station.worked)]
    yield from (("relay", name, how) for name in relays for how in ("dead", "stuck"))


def _is_sound(port: Port, words: Words) -> bool:
    try:
        _at_terminal(port, words)
    except BadInput:
        return False
    return True


def _at_terminal(port: Port, words: Words) -> of_a_post.Command:
    return of_a_post.parse(port.apparatus, words)


def _relayed(cabin: CabinSpec, words: Words, at: int) -> Relayed:
    place, taken, _ = with_direction(cabin, words, at, _at_terminal)
    return Relayed((place,), taken)


def _to_instrument(verb: str, cabin: CabinSpec, cursor: Cursor) -> Relayed:
    words = (verb, *cursor.rest())
    anyone = verb == "answer" and fold("".join(words[2:3])) in ("", "track")
    if anyone or words == ("hush",):
        able = (place for place, port in enumerate(cabin.ports) if _is_sound(port, words))
        if places := tuple(able):
            return Relayed(places, words, first=anyone)
    if verb in TO_A_NEIGHBOUR and len(words) > 1 and not matching(words[1], cabin.places):
        beside = [port.line for port in cabin.ports if matching(words[1], port.neighbours)]
        words = (verb, beside[0], *words[2:]) if len(beside) == 1 else words
    return _relayed(cabin, words, 2 if verb in ("hold", "let-go") else 1)


def _by_the_frame(verb: str, cabin: CabinSpec, cursor: Cursor) -> Command:
    route = next(iter(cabin.station.worked), "")
    said = phrase(
        "a cabin has no {verb}: its levers work the signals and points. Write, say, set {route}.",
        verb=verb,
        route=route,
    )
    raise Lacking(said)


def _wrong_line(cabin: CabinSpec, cursor: Cursor) -> Command:
    raise Lacking(phrase("no route of a cabin leads onto the wrong line. Try another post."))


def _lever(reverse: bool, cabin: CabinSpec, cursor: Cursor) -> Pull:
    words = Cursor(cursor.rest())
    name = lever_named(cabin, words)
    words.end()
    return Pull(name, reverse)


def _route(cabin: CabinSpec, cursor: Cursor) -> str:
    return cursor.choose(cabin.station.worked, phrase("route"))


def _unseal(cabin: CabinSpec, cursor: Cursor) -> Unseal:
    return Unseal(_route(cabin, cursor), " ".join(cursor.rest())[:LONGEST_TALK])


def _crank(on: bool, cabin: CabinSpec, cursor: Cursor) -> Crank:
    return Crank(cursor.choose(links_of(cabin, "gate"), phrase("points")), on)


def _order(cabin: CabinSpec, cursor: Cursor) -> Pass:
    masts = cabin.station.own_masts
    name = cursor.choose([*masts, *cabin.places], phrase("signal"))
    train = cursor.take(phrase("a train")) if cursor.more else ""
    return Pass(name, "", train) if name in masts else Pass("", name, train)


def _carefully(cabin: CabinSpec, cursor: Cursor) -> Carefully:
    inner = _table(cabin).read(cabin, cursor)
    return inner if isinstance(inner, Carefully) else Carefully(inner)


def _fault(part: str, cabin: CabinSpec, cursor: Cursor) -> Command:
    failing, rest = PARTS[part][1](cabin), cursor.rest()
    names_a_line = len(rest) > 2 or matching("".join(rest[:1]), cabin.places)
    if part in ("signal", "treadle") and names_a_line and not matching(rest[0], failing):
        return _relayed(cabin, ("fault", part, *rest), 2 + (part == "treadle"))
    if not failing:
        raise Lacking(phrase("this cabin has no {part}. Fail something else.", part=part))
    words = Cursor((part, *rest))
    words.take(NOTHING)
    name = words.choose(failing, phrase("name"))
    how = words.choose(failing[name], phrase("failure"))
    words.end()
    element, held_up = failing[name][how]
    return Fail(f"{part} {name} {how}", element.name, held_up)


def _relay(cabin: CabinSpec, cursor: Cursor) -> Command:
    line, name = relay_named(cabin, cursor.take(phrase("the relay's name")))
    how = cursor.choose(("dead", "stuck"), phrase("failure"))
    if line:
        return Relayed((cabin.places[line],), ("fault", "relay", name, how))
    return Fail(f"relay {name} {how}", name, how == "stuck")


def relay_named(cabin: CabinSpec, word: str) -> tuple[str, str]:
    """The line whose instrument has it, or none for the frame, and its name there."""
    for port in cabin.ports:
        if fold(word).startswith(fold(port.line) + "/"):
            inner = word.split("/", port.line.count("/") + 1)[-1]
            return port.line, of_a_post.relay_named(port.apparatus, inner)
    return "", pick(word, cabin.relays, phrase("relay"))


FORMS: tuple[Form[CabinSpec, Command], ...] = (
    Form("POST pull", "LEVER", phrase("Reverse one lever of a cabin."), partial(_lever, True)),
    Form("POST restore", "LEVER", phrase("Put one lever back."), partial(_lever, False)),
    Form(
        "POST set",
        "ROUTE",
        phrase("Work every lever of a route in its order, or none."),
        lambda cabin, cursor: Set(_route(cabin, cursor), True),
    ),
    Form(
        "POST unset",
        "ROUTE",
        phrase("Put back every lever of a route in its order, or none."),
        lambda cabin, cursor: Set(_route(cabin, cursor), False),
    ),
    Form(
        "POST crank",
        "POINTS",
        phrase("Have failed points worked by hand. Their signals then stay closed."),
        partial(_crank, True),
    ),
    Form(
        "POST uncrank", "POINTS", phrase("Give points back to the frame."), partial(_crank, False)
    ),
    *(
        Form(f"fault POST {part}", "NAME dead|stuck", said, partial(_fault, part))
        for part, (said, _) in PARTS.items()
        if said
    ),
    *frame_words.FORMS,
    *slot_words.FORMS,
    *permit_words.FORMS,
)
"""What only a cabin obeys. The rest of its table has the openings of a post's."""


@lru_cache(maxsize=256)
def _table(cabin: CabinSpec) -> Table[CabinSpec, Command]:
    def form(
        opening: str, read: Callable[[CabinSpec, Cursor], Command]
    ) -> Form[CabinSpec, Command]:
        return Form(opening, "", NOTHING, read)

    def of_an_instrument(part: str, at: int) -> Form[CabinSpec, Command]:
        return form(
            f"fault POST {part}",
            lambda _, cursor: _relayed(cabin, ("fault", part, *cursor.rest()), at),
        )

    own = (
        form("POST unseal", _unseal),
        form("POST order", _order),
        form("POST carefully", _carefully),
        form("POST wrong-line", _wrong_line),
        *(form(f"POST {verb}", partial(_by_the_frame, verb)) for verb in _BY_THE_FRAME),
        form("auto POST", lambda *_: SetRobot(True)),
        form("manual POST", lambda *_: SetRobot(False)),
        form("repair POST", lambda *_: Repair()),
        form("fault POST power", lambda *_: Fail("power")),
        form("fault POST relay", _relay),
        *(form(f"fault POST {part}", partial(_fault, part)) for part in ("signal", "treadle")),
        of_an_instrument("button", 3),
        of_an_instrument("battery", 2),
    )
    verbs = dict.fromkeys(
        verb for port in cabin.ports for verb in of_a_post.actions(port.apparatus)
    )
    passed_on = (form(f"POST {verb}", partial(_to_instrument, verb)) for verb in verbs)
    return Table((phrase("action"), phrase("part")), *FORMS, *own, *passed_on)


def treadle_at(cabin: CabinSpec, words: Words) -> tuple[str, str]:
    """A signal's or a route's, or one of a line's instrument. Returns its key, and that line."""
    if len(words) < 2:
        return named("treadle", Cursor(words).choose(treadles_of(cabin), phrase("treadle"))), ""

    def read(port: Port, taken: Words) -> str:
        cursor = Cursor(taken)
        treadle = of_a_post.treadle_named(port.apparatus, cursor)
        cursor.end()
        return treadle

    place, _, treadle = with_direction(cabin, words, 1, read)
    return treadle, cabin.ports[place].line
