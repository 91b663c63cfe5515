"""The words for a frame's levers, and for its keys, switches and fuses."""

from dataclasses import dataclass
from functools import partial

from post.cabin.spec import CabinSpec
from post.grammar import Form
from post.phrases import Phrase, phrase
from post.station.electric import SUPPLIES, positions_of
from post.station.names import apart
from post.words import Cursor, Lacking, fold, pick


@dataclass(frozen=True)
class Operate:
    """One of the frame's controls, by its verb and what it is for."""

    verb: str
    name: str


@dataclass(frozen=True)
class SealUp:
    pass


def lever_named(cabin: CabinSpec, cursor: Cursor) -> str:
    """By name, or as "lever 12". A handle that serves two routes is "lever 12 left" or right."""
    station, word = cabin.station, cursor.take(phrase("a lever"))
    if fold(word) != "lever" or not cursor.more:
        # A shunting arm is worked by the lever of its mast.
        arms = {mast.small_arm: name for name, mast in station.own_masts.items() if mast.small_arm}
        name = pick(word, dict.fromkeys([*station.levers, *arms]), phrase("lever"))
        return arms.get(name, name)
    numbers = dict.fromkeys(str(each.number) for each in station.levers.values())
    number = int(cursor.choose(numbers, phrase("lever number")))
    throws = {each.throw: name for name, each in station.levers.items() if each.number == number}
    return throws.get("") or throws[cursor.choose(throws, phrase("side"))]


def _operate(verb: str, what: Phrase, cabin: CabinSpec, cursor: Cursor) -> Operate:
    names = [name for word, name in map(apart, cabin.frame.design.controls) if word == verb]
    if not names:
        raise Lacking(phrase("this cabin has no {part}. Do something else.", part=verb))
    if verb == "changeover":
        supply = cursor.choose(SUPPLIES, what)
        return Operate(
            verb, f"{supply} {cursor.choose(('normal', *positions_of(supply)), phrase('position'))}"
        )
    return Operate(
        verb, names[0] if len(names) == 1 and not cursor.more else cursor.choose(names, what)
    )


FORMS: tuple[Form[CabinSpec, Operate | SealUp], ...] = (
    *(
        Form(f"POST {verb}", arguments, said, partial(_operate, verb, what))
        for verb, arguments, what, said in (
            (
                "master-key",
                "SIGNAL",
                phrase("signal"),
                phrase("The station master frees the treadle field, once a train is set back."),
            ),
            (
                "trail-key",
                "POINTS",
                phrase("points"),
                phrase("Put right the Siemens lever of points that a train has trailed."),
            ),
            ("fuse", "POINTS", phrase("points"), phrase("Replace the fuse of electric points.")),
            (
                "rail-key",
                "in|out",
                phrase("position"),
                phrase("Cut out an electric frame's insulated rails, or put them back in use."),
            ),
            (
                "changeover",
                "120|30|lighting normal|reserve|middle",
                phrase("supply"),
                phrase("Throw the sealed switch of one of an electric frame's supplies."),
            ),
        )
    ),
    Form(
        "POST seal-up",
        "",
        phrase("Replace the frame's broken seals, and book the time."),
        lambda *_: SealUp(),
    ),
)
