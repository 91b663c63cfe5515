"""The words that the world obeys, checked against the plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from line.plan.crocodiles import crocodiles
from line.plan.model import Plan, SpeedLimit, TrainPlan
from line.plan.track import MOST_CLOCK, check_clock
from line.world import obstacle_words, sensor_words
from line.world.km_words import km_on, line_named
from line.world.sensor_words import Sensed
from line.world.telephones import PhoneFault
from line.world.train_words import post_named, shunt_from, train_from
from line.world.trains import by_hand
from line.world.wire_words import (
    PHONE_FAULTS,
    WIRE_FAULTS,
    Stray,
    gap_name,
    gap_named,
    phone_fault,
    wire_fault,
)
from line.world.wires import WireFault
from post.commands import treadle_named
from post.grammar import ALL, Form, Table
from post.phrases import NOTHING, phrase
from post.words import BadInput, Cursor, fold, matching, quoted, read_duration

LIMITS_KMH = (10, 160)


@dataclass(frozen=True)
class AddTrain:
    train: TrainPlan


@dataclass(frozen=True)
class SendTrain:
    """The next train of the everyday service, from where this direction starts."""

    direction: int


@dataclass(frozen=True)
class Push:
    train: str
    how: str
    post: int


@dataclass(frozen=True)
class Let:
    """The oldest code that a post has put on a holding wire, or the latest, is passed or lost."""

    post: int
    side: int
    passed: bool
    latest: bool


@dataclass(frozen=True)
class Tread:
    post: int
    treadle: str
    line: str = ""
    """At a cabin: the line whose instrument it works, unless it is the frame's."""


@dataclass(frozen=True)
class TrainFault:
    number: str
    kind: str
    seconds: float = 0.0


@dataclass(frozen=True)
class Shunt:
    """Take a train to another track of the station that it is at."""

    number: str
    track: str
    seconds: float


@dataclass(frozen=True)
class ShuntOut:
    """Take a train from a post of a line into the section towards a neighbour, and back."""

    number: str
    towards: str
    seconds: float


@dataclass(frozen=True)
class RunRound:
    number: str


@dataclass(frozen=True)
class Depart:
    number: str


@dataclass(frozen=True)
class CabinCut:
    """The wire or the telephone between this cabin and the next to its right."""

    part: str
    post: int


@dataclass(frozen=True)
class SetClock:
    speed: float


@dataclass(frozen=True)
class Fog:
    on: bool


@dataclass(frozen=True)
class DeadCrocodile:
    post: int
    direction: int


@dataclass(frozen=True)
class BrokenRail:
    gap: int
    track: int


@dataclass(frozen=True)
class Limit:
    """A temporary speed limit. Its two ends differ, and either may be the greater."""

    start_km: float
    end_km: float
    kmh: float
    direction: int = 0
    """0 for both."""
    line: str = ""


@dataclass(frozen=True)
class EndLimit:
    start_km: float | None = None
    """None for every temporary limit."""
    line: str = ""

    def lifts(self, limit: SpeedLimit) -> bool:
        here = self.start_km in (None, limit.start_km, limit.end_km)
        return here and self.line in ("", limit.line)


@dataclass(frozen=True)
class Repair:
    part: str
    """wire, telephone, rail, train, crocodile, or all that the world holds."""
    gap: int | None = None
    """For a crocodile, its post."""
    train: str = ""
    cut: CabinCut | None = None


Command = (
    Sensed
    | (
        AddTrain
        | SendTrain
        | Push
        | Let
        | Tread
        | WireFault
        | PhoneFault
        | Stray
        | TrainFault
        | Repair
    )
    | (
        SetClock
        | Fog
        | DeadCrocodile
        | BrokenRail
        | Limit
        | EndLimit
        | Shunt
        | RunRound
        | Depart
        | CabinCut
        | ShuntOut
        | obstacle_words.Command
    )
)


def parse(plan: Plan, words: Sequence[str]) -> Command:
    return TABLE.parse(plan, words)


def mend_of_post(plan: Plan, post: int) -> str:
    """The statement that ends a post's faults, whatever the posts are called."""
    name = plan.names[post]
    # Bare, it would be every post, or an action at a post named Repair.
    mistakable = name == ALL or matching("repair", plan.names)
    return f'repair "{name}"' if mistakable else f"repair {quoted(name)}"


def mend_of_gap(plan: Plan, part: str, gap: int) -> str:
    """`part` is wire, telephone or rail."""
    return f"repair {part} {quoted(gap_name(plan, gap))}"


def mend_of_train(number: str) -> str:
    return f"repair train {quoted(number)}"


def _number(cursor: Cursor) -> str:
    return cursor.take(phrase("the train's number"))


def _send(_: Plan, cursor: Cursor) -> SendTrain:
    cursor.choose(("train",), phrase("word"))
    return SendTrain(cursor.direction())


def _move(plan: Plan, cursor: Cursor) -> Push:
    cursor.choose(("train",), phrase("word"))
    return Push(
        _number(cursor), cursor.choose(by_hand.PLACES, phrase("word")), post_named(plan, cursor)
    )


def _let(plan: Plan, cursor: Cursor, *, passed: bool) -> Let:
    post = plan.index(cursor.take(phrase("the post that sent it")))
    if cabin := plan.cabin(post):
        side = cabin.ports[cabin.places[cursor.choose(cabin.places, phrase("line"))]].side
        return Let(post, side, passed, cursor.skip("last"))
    return Let(post, cursor.direction(), passed, cursor.skip("last"))


def _clock(plan: Plan, cursor: Cursor) -> SetClock:
    return SetClock(check_clock(plan, cursor.number(phrase("a clock speed"), 0.1, MOST_CLOCK)))


def _end_limit(plan: Plan, cursor: Cursor) -> EndLimit:
    line, name = line_named(plan, cursor) if cursor.more else (plan, "")
    return EndLimit(km_on(line, cursor) if cursor.more else None, name)


def _limit(plan: Plan, cursor: Cursor) -> Limit:
    plan, line = line_named(plan, cursor)
    start, end = km_on(plan, cursor), km_on(plan, cursor)
    if start == end:
        raise BadInput(phrase("a limit needs a length. Give two different kilometres."))
    kmh = cursor.number(phrase("a speed"), *LIMITS_KMH, "km/h")
    if not cursor.more:
        return Limit(start, end, kmh, line=line)
    cursor.choose(("direction",), phrase("word"))
    return Limit(start, end, kmh, cursor.direction(), line)


def _tread(plan: Plan, cursor: Cursor) -> Tread:
    post = post_named(plan, cursor)
    if cabin := plan.cabin(post):
        from post.cabin.commands import treadle_at

        return Tread(post, *treadle_at(cabin, cursor.rest()))
    return Tread(post, treadle_named(plan.apparatus(post), cursor))


def _rail(plan: Plan, cursor: Cursor) -> BrokenRail:
    gap = gap_named(plan, cursor)
    if not plan.design_of_gap(gap).has_track_circuits:
        raise BadInput(
            phrase("only a track circuit feels a broken rail, and this system has none.")
        )
    track = cursor.direction()
    cursor.choose(("broken",), phrase("failure"))
    return BrokenRail(gap, track)


def _crocodile(plan: Plan, cursor: Cursor) -> DeadCrocodile:
    post, direction = post_named(plan, cursor), cursor.direction()
    cursor.choose(("dead",), phrase("failure"))
    line = plan.line_of(post)
    fitted_at = {(line.names[each[0]], each[1]) for each in crocodiles(line)}
    if (plan.names[post], direction) not in fitted_at:
        fitted = plan.posts[post].crocodile
        mend = phrase("Try the other.") if fitted else phrase("Fit one in the line file.")
        raise BadInput(
            phrase(
                "{post} has no crocodile in direction {direction}. {mend}",
                post=plan.names[post],
                direction=direction,
                mend=mend,
            )
        )
    return DeadCrocodile(post, direction)


def _repair_gap(part: str, plan: Plan, cursor: Cursor) -> Repair:
    if (post := _between_cabins(plan, cursor)) is not None:
        return Repair("cabins", cut=CabinCut(part, post))
    return Repair(part, gap_named(plan, cursor))


def cabin_pairs(plan: Plan) -> dict[int, str]:
    """By each cabin that has another to its right: the two, as in J1/J2."""
    cabins = plan.joins.stations.values() if plan.lines else ()
    return {
        one: f"{plan.names[one]}/{plan.names[other]}"
        for posts in cabins
        for one, other in pairwise(posts)
    }


def _between_cabins(plan: Plan, cursor: Cursor) -> int | None:
    for post, pair in cabin_pairs(plan).items():
        if cursor.skip(fold(pair)) or cursor.skip(fold("/".join(pair.split("/")[::-1]))):
            return post
    return None


def _gap_fault(part: str, plan: Plan, cursor: Cursor) -> WireFault | Stray | PhoneFault | CabinCut:
    if (post := _between_cabins(plan, cursor)) is None:
        return wire_fault(plan, cursor) if part == "wire" else phone_fault(plan, cursor)
    cursor.choose(("cut",), phrase("failure"))
    return CabinCut(part, post)


def _in_a_station(plan: Plan, cursor: Cursor) -> str:
    if not plan.stations:
        raise BadInput(phrase("only a station with a cabin has the tracks for that. Remove it."))
    cursor.choose(("train",), phrase("word"))
    return _number(cursor)


def _shunt(plan: Plan, cursor: Cursor) -> Shunt:
    number = _in_a_station(plan, cursor)
    cursor.choose(("to",), phrase("word"))
    tracks = dict.fromkeys(track.name for each in plan.stations for track in each.tracks)
    track = cursor.choose(tracks, phrase("track"))
    return Shunt(
        number, track, read_duration("".join(cursor.rest())) if cursor.skip("for") else math.inf
    )


def _shunt_out(plan: Plan, cursor: Cursor) -> ShuntOut:
    cursor.choose(("train",), phrase("word"))
    return ShuntOut(_number(cursor), *shunt_from(plan, cursor))


_TRAIN_FAULTS: Table[str, TrainFault] = Table(
    [phrase("train fault")],
    Form(
        "divides",
        "",
        phrase("The train leaves its last wagons in the section."),
        lambda number, _: TrainFault(number, "divides"),
        menu=("",),
    ),
    Form(
        "overruns",
        "",
        phrase("The train passes one closed signal."),
        lambda number, _: TrainFault(number, "overruns"),
        menu=("",),
    ),
    Form(
        "late",
        "TIME",
        phrase("The train stands so much longer where it is, or starts so much later."),
        lambda number, cursor: TrainFault(number, "late", read_duration("".join(cursor.rest()))),
        menu=("10min",),
        offers=("10min",),
    ),
)
TABLE: Table[Plan, Command] = Table(
    [phrase("statement"), phrase("part")],
    Form(
        "train",
        "NUMBER from POST [OPTIONS]",
        phrase("Put a train at the post's signal. It runs as the signals allow."),
        lambda plan, cursor: AddTrain(train_from(plan, cursor)),
    ),
    Form(
        "send",
        "train 1|2",
        phrase("Send the next train of the everyday service, in that direction."),
        _send,
    ),
    Form(
        "move",
        "train TRAIN past|over|into POST",
        phrase("Move a by-hand train in no time, if the signals allow."),
        _move,
    ),
    Form(
        "shunt",
        "train TRAIN to TRACK [for TIME]",
        phrase("Have a train in a station moved to another track, to wait there."),
        _shunt,
    ),
    Form(
        "shunt-out",
        "train TRAIN towards POST for TIME",
        phrase("Have a waiting train shunt into a section and back, under AM and DM."),
        _shunt_out,
    ),
    Form(
        "run-round",
        "train TRAIN",
        phrase("Have the engine of a standing train run round to its other end."),
        lambda plan, cursor: RunRound(_in_a_station(plan, cursor)),
    ),
    Form(
        "depart",
        "train TRAIN",
        phrase("Let a train that was shunted with no time go on its way."),
        lambda plan, cursor: Depart(_in_a_station(plan, cursor)),
    ),
    Form(
        "deliver",
        "POST 1|2 [last]",
        phrase("Deliver the oldest code that a holding wire has from that side of the post."),
        partial(_let, passed=True),
    ),
    Form(
        "lose",
        "POST 1|2 [last]",
        phrase("Lose the oldest code that a holding wire has from that side of the post."),
        partial(_let, passed=False),
    ),
    Form(
        "fog",
        "on|off",
        phrase("In fog a distant cannot be read, and a signal is seen late."),
        lambda _, cursor: Fog(cursor.choose(("on", "off"), phrase("word")) == "on"),
        menu=("on",),
    ),
    Form("clock", "SPEED", phrase("Make line time run so many times as fast."), _clock),
    Form(
        "limit",
        "FROM_KM TO_KM SPEED [direction 1|2]",
        phrase("Set a temporary speed limit, in km/h, between two kilometres."),
        _limit,
    ),
    Form(
        "limit off",
        "[FROM_KM]",
        phrase("Lift the temporary limit that begins there, or all of them."),
        _end_limit,
    ),
    Form("POST treadle", "TREADLE 1|2", phrase("Press and free a treadle with no train."), _tread),
    *sensor_words.FORMS,
    Form(
        "fault wire",
        "A/B",
        phrase("Fail the block wire between two neighbours."),
        partial(_gap_fault, "wire"),
        kinds=WIRE_FAULTS.forms,
    ),
    Form(
        "fault telephone",
        "A/B",
        phrase("Fail the telephone between two neighbours."),
        partial(_gap_fault, "telephone"),
        kinds=PHONE_FAULTS.forms,
        rank=4,
    ),
    Form(
        "fault rail",
        "A/B 1|2 broken",
        phrase("Break a rail of that track, so that no track current passes."),
        _rail,
        menu=("A/B 1 broken", "A/B 2 broken"),
        rank=5,
    ),
    Form(
        "fault train",
        "TRAIN",
        phrase("Fail a train that is on the line."),
        lambda _, cursor: _TRAIN_FAULTS.read(_number(cursor), cursor),
        kinds=_TRAIN_FAULTS.forms,
    ),
    Form(
        "fault POST crocodile",
        "1|2 dead",
        phrase("The post's crocodiles give no cab warning in that direction."),
        _crocodile,
        menu=("1 dead", "2 dead"),
        rank=1,
    ),
    Form(
        "repair wire",
        "A/B",
        phrase("End the faults of that block wire."),
        partial(_repair_gap, "wire"),
    ),
    Form(
        "repair telephone",
        "A/B",
        phrase("End the faults of that telephone."),
        partial(_repair_gap, "telephone"),
    ),
    Form(
        "repair rail",
        "A/B",
        phrase("Mend the rails between two neighbours."),
        partial(_repair_gap, "rail"),
    ),
    Form(
        "repair train",
        "TRAIN",
        phrase("End the train's faults, and take its wagons or its wreck off the line."),
        lambda _, cursor: Repair("train", train=_number(cursor)),
    ),
    *obstacle_words.FORMS,
    Form(
        "repair POST",
        "",
        NOTHING,
        lambda plan, cursor: Repair("crocodile", post_named(plan, cursor)),
        sent="repair crocodile",
    ),
    Form("repair all", "", NOTHING, lambda *_: Repair("all")),
)
