"""The words of a `train` statement: its number, where it starts, and its options."""

from line.plan.model import DEFAULT_SPEED_KMH, Call, Plan, ShuntPlan, TrainPlan
from line.plan.trains import LENGTHS_M, SPEEDS_KMH, check_train
from line.world.trains import by_hand
from post.phrases import phrase
from post.words import Cursor, check_name, read_duration


def post_named(plan: Plan, cursor: Cursor) -> int:
    return plan.index(cursor.take(phrase("a post")))


def _post(plan: Plan, cursor: Cursor) -> str:
    return plan.place(cursor.take(phrase("a post")))


def shunt_from(plan: Plan, cursor: Cursor) -> tuple[str, float]:
    """The words "towards POST for TIME"."""
    cursor.choose(("towards",), phrase("word"))
    towards = plan.names[post_named(plan, cursor)]
    cursor.choose(("for",), phrase("word"))
    return towards, read_duration(cursor.take(phrase("how long it stays, such as 5min")))


def train_from(plan: Plan, cursor: Cursor) -> TrainPlan:
    number = check_name(cursor.take(phrase("the train's number")))
    cursor.choose(("from",), phrase("word"))
    origin = _post(plan, cursor)
    direction, speed, length = 0, DEFAULT_SPEED_KMH, 0.0
    goods, works, pushed, railcar = False, 0.0, False, False
    posts: dict[str, list[str]] = {"stops": [], "siding": []}
    ways = ("to", "via", *["track", "railcar"] * bool(plan.lines))
    to, via, calls = "", list[str](), list[Call]()
    shunts = list[ShuntPlan]()
    while cursor.more:
        option = cursor.choose(
            ("direction", "speed", "length", "goods", "works", "by-hand", "shunts", *posts, *ways),
            phrase("train option"),
        )
        if option == "direction":
            direction = cursor.direction()
        elif option == "speed":
            speed = cursor.number(phrase("a speed"), *SPEEDS_KMH, "km/h")
        elif option == "by-hand":
            pushed, length = True, length or by_hand.LENGTH_M
        elif option == "goods":
            goods = True
        elif option == "railcar":
            railcar = True
        elif option == "works":
            works = max(1.0, read_duration(cursor.take(phrase("how long it works, such as 20min"))))
        elif option == "shunts":
            at = plan.names[post_named(plan, cursor)]
            shunts.append(ShuntPlan(at, *shunt_from(plan, cursor)))
        elif option == "length":
            length = cursor.number(phrase("a length"), *LENGTHS_M, "m")
        elif option == "to":
            to = _post(plan, cursor)
        elif option == "via":
            via.append(_post(plan, cursor))
        elif option == "track":
            calls.append(Call(_post(plan, cursor), cursor.take(phrase("a track"))))
        else:
            word = cursor.take(phrase("a post"))
            posts[option].append(
                plan.calling_place(word) if option == "stops" else plan.place(word)
            )
    stops, sidings = tuple(posts["stops"]), tuple(posts["siding"])
    train = TrainPlan(
        number,
        origin,
        direction,
        0.0,
        speed,
        length,
        stops,
        sidings,
        goods,
        works,
        pushed,
        to,
        tuple(via),
        tuple(calls),
        railcar,
        tuple(shunts),
    )
    return check_train(plan, train)
