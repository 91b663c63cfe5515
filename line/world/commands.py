"""The words that the world obeys, checked against the plan."""

from collections.abc import Sequence
from dataclasses import dataclass

from line.plan.crocodiles import crocodiles
from line.plan.model import DEFAULT_SPEED_KMH, Plan, TrainPlan
from line.plan.table import check_name
from line.plan.track import MOST_CLOCK, check_clock
from line.plan.trains import LENGTHS_M, SPEEDS_KMH, check_train, direction_from
from line.world.trains import by_hand
from line.world.telephones import PhoneFault
from line.world.wire_words import Stray, gap_named, phone_fault, wire_fault
from line.world.wires import WireFault
from post.commands import treadle_named
from post.words import BadInput, Cursor, read_duration

STATEMENTS = ("train", "send", "move", "deliver", "lose", "fog", "clock")
PARTS = ("wire", "telephone", "rail", "train")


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


@dataclass(frozen=True)
class TrainFault:
    number: str
    kind: str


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
class Repair:
    part: str
    """wire, telephone, rail, train, crocodile, or all that the world holds."""
    gap: int | None = None
    """For a crocodile, its post."""
    train: str = ""


Command = (
    AddTrain | SendTrain | Push | Let | Tread | WireFault | PhoneFault | Stray | TrainFault | Repair
) | (SetClock | Fog | DeadCrocodile | BrokenRail)


def parse(plan: Plan, words: Sequence[str]) -> Command:
    cursor = Cursor(words)
    command = _command(plan, cursor)
    cursor.end()
    return command


def _command(plan: Plan, cursor: Cursor) -> Command:
    verb = cursor.choose((*STATEMENTS, "treadle", "fault", "repair"), "statement")
    if verb == "move":
        cursor.choose(("train",), "word")
        number, how = cursor.take("the train's number"), cursor.choose(by_hand.PLACES, "word")
        return Push(number, how, plan.index(cursor.take("a post")))
    if verb in ("deliver", "lose"):
        post = plan.index(cursor.take("the post that sent it"))
        return Let(post, cursor.direction(), verb == "deliver", cursor.skip("last"))
    if verb == "clock":
        return SetClock(check_clock(plan, cursor.number("a clock speed", 0.1, MOST_CLOCK)))
    if verb == "fog":
        return Fog(cursor.choose(("on", "off"), "word") == "on")
    if verb in ("fault", "repair") and cursor.skip("crocodile"):
        post = plan.index(cursor.take("a post"))
        return Repair("crocodile", post) if verb == "repair" else _crocodile(plan, post, cursor)
    if verb == "train":
        return AddTrain(_train(plan, cursor))
    if verb == "send":
        cursor.choose(("train",), "word")
        return SendTrain(cursor.direction())
    if verb == "treadle":
        post = plan.index(cursor.take("a post"))
        return Tread(post, treadle_named(plan.apparatus(post), cursor))
    part = cursor.choose((*PARTS, *(("all",) if verb == "repair" else ())), "part")
    if part == "all":
        return Repair(part)
    if part == "train":
        number = cursor.take("the train's number")
        if verb == "repair":
            return Repair(part, train=number)
        return TrainFault(number, cursor.choose(("divides", "overruns"), "train fault"))
    gap = gap_named(plan, cursor)
    if verb == "repair":
        return Repair(part, gap)
    if part == "rail":
        if not plan.apparatus(0).design.has_track_circuits:
            raise BadInput("only a track circuit feels a broken rail, and this system has none.")
        track = cursor.direction()
        cursor.choose(("broken",), "failure")
        return BrokenRail(gap, track)
    return wire_fault(plan, gap, cursor) if part == "wire" else phone_fault(plan, gap, cursor)


def _crocodile(plan: Plan, post: int, cursor: Cursor) -> DeadCrocodile:
    direction = cursor.direction()
    cursor.choose(("dead",), "failure")
    if not any(each[:2] == (post, direction) for each in crocodiles(plan)):
        mend = "Try the other." if plan.posts[post].crocodile else "Fit one in the line file."
        raise BadInput(f"{plan.names[post]} has no crocodile in direction {direction}. {mend}")
    return DeadCrocodile(post, direction)


def _train(plan: Plan, cursor: Cursor) -> TrainPlan:
    number = check_name(cursor.take("the train's number"))
    cursor.choose(("from",), "word")
    origin = plan.index(cursor.take("a post"))
    direction, speed, length = 0, DEFAULT_SPEED_KMH, 0.0
    goods, works, pushed = False, 0.0, False
    posts: dict[str, list[str]] = {"stops": [], "siding": []}
    while cursor.more:
        option = cursor.choose(
            ("direction", "speed", "length", "goods", "works", "by-hand", *posts), "train option"
        )
        if option == "direction":
            direction = cursor.direction()
        elif option == "speed":
            speed = cursor.number("a speed", *SPEEDS_KMH, "km/h")
        elif option == "by-hand":
            pushed, length = True, length or by_hand.LENGTH_M
        elif option == "goods":
            goods = True
        elif option == "works":
            works = max(1.0, read_duration(cursor.take("how long it works, such as 20min")))
        elif option == "length":
            length = cursor.number("a length", *LENGTHS_M, "m")
        else:
            posts[option].append(plan.names[plan.index(cursor.take("a post"))])
    direction = direction_from(plan, origin, direction)
    stops, sidings = tuple(posts["stops"]), tuple(posts["siding"])
    train = TrainPlan(
        number,
        plan.names[origin],
        direction,
        0.0,
        speed,
        length,
        stops,
        sidings,
        goods,
        works,
        pushed,
    )
    return check_train(plan, train)
