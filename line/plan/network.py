"""From a network file to a plan: its lines, the stations at which they meet, and its trains."""

from collections.abc import Mapping

from msgspec.structs import replace

from line.plan import crocodiles
from line.plan.links import LINKS
from line.plan.model import Plan, PostPlan
from line.plan.reader import (
    LINE_KEYS,
    MOST_POSTS,
    MOST_TRAINS,
    read_line,
    titled,
    with_link,
    with_trains,
)
from line.plan.stations import STATION_KEYS, cabin_names, read_station
from line.plan.table import Table
from post.phrases import phrase
from post.station.plan import StationPlan
from post.station.station import station_of
from post.words import fold

_KEYS = ("format", "name", "start", "link", "line", "station", "train")
MOST_LINES = 250


def read_network(values: Mapping[str, object], default_name: str) -> Plan:
    top = Table(values, "", _KEYS)
    tables = [
        Table(each, titled(phrase("line {number}", number=number), each.get("name")), LINE_KEYS)
        for number, each in enumerate(top.tables("line", MOST_LINES), 1)
    ]
    if not tables:
        top.refuse(phrase("a network needs a line. Add [[line]] with a name, and its posts."))
    lines = _lines(tables)
    stations = _stations(top, lines)
    lines = [_with_cabins(*each, stations) for each in zip(tables, lines, strict=True)]
    posts = _posts(tables, lines, stations)
    if len(posts) > MOST_POSTS:
        top.refuse(phrase("has over {most} posts. Split the network.", most=MOST_POSTS))
    name = top.name("name", default_name)
    plan = Plan(
        name,
        "",
        "",
        "",
        posts,
        lines=tuple(lines),
        stations=tuple(dict.fromkeys(stations.values())),
    )
    plan = with_link(plan, top.choice("link", LINKS, "local"))
    trains = [each for table in (top, *tables) for each in table.tables("train", MOST_TRAINS)]
    return with_trains(plan, top, trains)


def _lines(tables: list[Table]) -> list[Plan]:
    lines: dict[str, Plan] = {}
    for table in tables:
        for key in (each for each in ("format", "start", "link") if each in table):
            table.refuse(phrase("is for the whole network. Move it to the top of the file."), key)
        line = read_line(table, None)
        if fold(line.name) in lines:
            table.refuse(phrase("another line has this name. Give each its own."))
        lines[fold(line.name)] = line
    return list(lines.values())


def _stations(top: Table, lines: list[Plan]) -> dict[str, StationPlan]:
    """By the name of the station, and by that of each of its cabins."""
    stations: dict[str, StationPlan] = {}
    for number, values in enumerate(top.tables("station", MOST_POSTS), 1):
        place = titled(phrase("station {number}", number=number), values.get("name"))
        table = Table(values, place, STATION_KEYS)
        names = {fold(each) for each in (table.name("name"), *cabin_names(table))}
        if not names.isdisjoint(stations):
            table.refuse(phrase("another station has this name. Give each its own."))
        for line in (each for each in lines if names & {*map(fold, each.names[1:-1])}):
            said = phrase(
                "stands in the middle of line {line}. End that line here, and begin another.",
                line=line.name,
            )
            table.refuse(said)
        own = [line for line in lines if names & {*map(fold, line.names)}]
        for line in (each for each in own if len(names & {*map(fold, each.names)}) > 1):
            table.refuse(phrase("has both ends of line {line}. End it elsewhere.", line=line.name))
        if not own:
            table.refuse(phrase("no line ends here. Give its name to a line's first or last post."))
        stations |= dict.fromkeys(sorted(names), read_station(table, own, lines))
    return stations


def _with_cabins(table: Table, line: Plan, stations: dict[str, StationPlan]) -> Plan:
    """A terminal at a cabin has the station's signals, and so no crocodile of the line's."""
    posts = list(line.posts)
    for index, post in enumerate(posts):
        if plan := stations.get(fold(post.name)):
            home = station_of(plan).homes[line.name]
            cabin = plan.cabin_names[home.cabin]
            if fold(post.name) not in (fold(cabin), fold(plan.name)):
                said = phrase(
                    "its home signal {signal} is worked by cabin {cabin}. End the line there.",
                    signal=home.name,
                    cabin=cabin,
                )
                table.refuse(said)
            unfitted = PostPlan(cabin, post.km, home=home.from_the_edge)
            keys = ("name", "home", *crocodiles.KEYS)
            posts[index] = replace(post, **{key: getattr(unfitted, key) for key in keys})
    return replace(line, posts=tuple(posts))


def _posts(
    tables: list[Table], lines: list[Plan], stations: dict[str, StationPlan]
) -> tuple[PostPlan, ...]:
    posts: dict[str, PostPlan] = {}
    for table, line in zip(tables, lines, strict=True):
        for post in line.posts:
            if station := stations.get(fold(post.name)):
                for name in station.cabin_names:
                    posts.setdefault(fold(name), PostPlan(name, post.km, "cabin"))
            elif posts.setdefault(fold(post.name), post) is not post:
                said = phrase(
                    "post {post} is on another line too. Add a [[station]] of that name to join "
                    "them, or rename one.",
                    post=post.name,
                )
                table.refuse(said)
    names = {*posts, *stations}
    for table, line in zip(tables, lines, strict=True):
        for halt in line.halts:
            if fold(halt.name) in names:
                table.refuse(
                    phrase(
                        "halt {halt} has the name of another place. Give it its own.",
                        halt=halt.name,
                    )
                )
            names.add(fold(halt.name))
    return tuple(posts.values())
