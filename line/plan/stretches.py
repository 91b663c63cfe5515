"""The line file's keys for the track itself: a station's roads, halts, and limits of speed."""

from msgspec.structs import replace

from line.plan.model import Halt, Plan, PostPlan, SpeedLimit
from line.plan.table import Table
from line.plan.track import ROADS_M, longest_road
from line.plan.trains import SPEEDS_KMH
from post.phrases import phrase
from post.words import BadInput, fold

ROAD_KEYS = ("roads", "road_length")
_LIMIT_KEYS = ("from", "to", "speed", "goods_speed", "direction", "temporary")
_MOST_ROADS, _MOST_LIMITS, _MOST_HALTS = 20, 1000, 1000
HALT_APART_KM = 0.1


def with_roads(post: PostPlan, table: Table, single: bool) -> PostPlan:
    for name in (each for each in ROAD_KEYS if each in table and post.kind != "station"):
        table.refuse(phrase("only a station between two posts has roads. Remove it."), name)
    # A loop's roads include the running line, so two is the least at which trains can cross.
    roads = table.number("roads", 1 + single, _MOST_ROADS) if "roads" in table else 0
    if roads != int(roads):
        table.refuse(phrase("needs a whole number."), "roads")
    length = table.number("road_length", *ROADS_M) if "road_length" in table else 0.0
    return replace(post, roads=int(roads), road_length=length)


def check_roads(plan: Plan) -> None:
    for index, post in enumerate(plan.posts):
        if post.road_length > (most := longest_road(plan, index)):
            raise BadInput(
                phrase(
                    "the roads of {post} would reach too near its neighbour. Give a road_length "
                    "of {most} at most, or move the posts apart.",
                    post=post.name,
                    most=int(most),
                )
            )


def halts(top: Table, plan: Plan) -> tuple[Halt, ...]:
    first, last = sorted((plan.posts[0].km, plan.posts[-1].km))
    found: list[Halt] = []
    for number, values in enumerate(top.tables("halt", _MOST_HALTS), 1):
        table = top.within(values, phrase("halt {number}", number=number), ("name", "km"))
        halt = Halt(table.name("name"), table.km("km"))
        if not first < halt.km < last:
            said = phrase(
                "is not on the line. Give km {first} to {last}.",
                first=f"{first:g}",
                last=f"{last:g}",
            )
            table.refuse(said, "km")
        others: list[PostPlan | Halt] = [*plan.posts, *found]
        for other in others:
            if fold(other.name) == fold(halt.name):
                table.refuse(phrase("another has this name. Give each its own."))
            if abs(other.km - halt.km) < HALT_APART_KM - 1e-9:
                said = phrase(
                    "too near {post}. Leave at least {least} km.",
                    post=other.name,
                    least=f"{HALT_APART_KM:g}",
                )
                table.refuse(said, "km")
        found.append(halt)
    return tuple(found)


def limits(top: Table, plan: Plan) -> tuple[SpeedLimit, ...]:
    tables = enumerate(top.tables("limit", _MOST_LIMITS), 1)
    return tuple(
        _limit(top.within(values, phrase("limit {number}", number=number), _LIMIT_KEYS), plan)
        for number, values in tables
    )


def _limit(table: Table, plan: Plan) -> SpeedLimit:
    first, last = sorted((plan.posts[0].km, plan.posts[-1].km))
    for name in (each for each in ("from", "to") if not first <= table.km(each) <= last):
        outside = phrase(
            "is not on the line. Give km {first} to {last}.", first=f"{first:g}", last=f"{last:g}"
        )
        table.refuse(outside, name)
    if table.km("from") == table.km("to"):
        table.refuse(phrase("ends where it begins. Give it some length."), "to")
    speed = table.number("speed", *SPEEDS_KMH)
    goods = table.number("goods_speed", SPEEDS_KMH[0], speed) if "goods_speed" in table else 0.0
    direction = int(table.choice("direction", ("1", "2"))) if "direction" in table else 0
    return SpeedLimit(
        table.km("from"), table.km("to"), speed, direction, goods, table.flag("temporary")
    )
