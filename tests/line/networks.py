"""Small networks, written in the test that uses them."""

from line.plan.reader import load_plan, read_plan
from tests.line.helpers import DATA, Bench
from tools.swarm.case import Case

WAYS = {">": "right", "<": "left"}


def track(name, start, end, left=None, right=None, **more):
    ends = {side: line for side, line in (("left", left), ("right", right)) if line}
    return {"name": name, "from": start, "to": end, **ends, **more}


def link(name, one, start, other, end, **more):
    return {"name": name, "from": [one, start], "to": [other, end], **more}


def signals(*texts, **more):
    """Each is a name, a track, a place and > or <. `more` gives one of them further keys."""
    return [
        {"name": name, "track": on, "at": int(at), "faces": WAYS[way], **more.get(name, {})}
        for name, on, at, way in map(str.split, texts)
    ]


def line(name, *posts, track="double", system="bmu-coded", apart=5, **more):
    """Each post is a name, or a table without its km."""
    tables = (post if isinstance(post, dict) else {"name": post} for post in posts)
    placed = [{"km": apart * place, **table} for place, table in enumerate(tables)]
    return {"name": name, "track": track, "system": system, "post": placed, **more}


def network(lines, *stations, trains=()):
    case = Case(0, {"format": 2}, (), tuple(trains), lines=tuple(lines), stations=stations)
    return read_plan(case.line_file())


def shared(name):
    return load_plan(DATA / "networks" / f"{name}.toml")


def loop_station(name, west, east, roads=2, **more):
    """On single track: a running line and loops beside it, signalled both ways."""
    loops = [str(number) for number in range(2, roads + 1)]
    tracks = [track("1", 0, 1400, west, east), *(track(each, 440, 960) for each in loops)]
    links = [
        *(link(f"w{each}", "1", 420 - 20 * int(each), each, 440) for each in loops),
        *(link(f"e{each}", each, 960, "1", 980 + 20 * int(each)) for each in loops),
    ]
    starters = (
        f"{s}{t} {t} {at}" for t in ["1", *loops] for s, at in (("P", "900 >"), ("Q", "500 <"))
    )
    masts = signals("H 1 20 >", "M 1 1380 <", *starters)
    return {"name": name, "tracks": tracks, "links": links, "signals": masts, **more}


def junction(west="bmu-coded", east="bmu-coded", branch="bmu-coded", **station):
    """A double junction J, with A to the west, C to the east and D on the branch."""
    lines = [
        line("west", "A", "J", system=west),
        line("east", "J", "C", system=east),
        line("branch", "J", "D", system=branch),
    ]
    tracks = [
        track("3", 300, 500, right="to branch"),
        track("4", 300, 500, right="from branch"),
        track("1", 0, 500, "from west", "to east"),
        track("2", 0, 500, "to west", "from east"),
    ]
    links = [link("6", "1", 150, "3", 300), link("5", "2", 200, "4", 300)]
    masts = signals("H 1 80 >", "M 2 400 <", "N 4 400 <")
    return network(
        lines, {"name": "J", "tracks": tracks, "links": links, "signals": masts, **station}
    )


async def bench(plan, *statements):
    made = Bench(shared(plan) if isinstance(plan, str) else plan)
    await made.do(*statements)
    return made
