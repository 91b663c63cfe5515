"""A cabin on a table written by hand, where that asks for another order of levers."""

import pytest

from line.plan.locking_table import written
from line.plan.reader import load_plan, read_plan
from post.station.station import station_of
from tests.line.helpers import DATA, Bench

FILE = DATA / "networks" / "junction.toml"
BOLT_BY_THE_ROUTES = (
    "6-bolt needs H-east reversed or H-branch reversed",
    "H needs 6-bolt reversed",
)


def junction(*rows):
    locks = map(written, station_of(load_plan(FILE).stations[0]).locks)
    if rows == BOLT_BY_THE_ROUTES:
        locks = (each for each in locks if not each.endswith("6-bolt reversed"))
    table = "\n".join([*locks, *rows])
    text = FILE.read_text().replace("[[station]]\n", f"[[station]]\nlocking = '''{table}'''\n")
    return read_plan(text)


@pytest.mark.parametrize(
    ("rows", "route", "pulls"),
    [
        (("H-distant needs 6 normal",), "H-branch", "6 6-bolt H-branch H"),
        (("H-distant needs H-east reversed",), "H-branch", "6 6-bolt H-branch H"),
        (("H-distant needs H-east reversed",), "H-east", "6-bolt H-east H H-distant"),
        (("5 needs 6 reversed",), "N-west", "6 5 N-west N N-distant"),
        (("6 needs 5 reversed",), "H-branch", "5 6 6-bolt H-branch H H-distant"),
        (
            ("H-branch needs M-west reversed or 5 reversed",),
            "H-branch",
            "6 6-bolt 5 H-branch H H-distant",
        ),
        (BOLT_BY_THE_ROUTES, "H-east", "H-east 6-bolt H H-distant"),
    ],
)
async def test_the_order_follows_the_table_and_the_robot_keeps_it(rows, route, pulls):
    plan = junction(*rows)
    station = station_of(plan.stations[0])
    assert [n for n, over in station.order_of(station.routes[route]) if over] == pulls.split()
    bench, ends = Bench(plan), [post.name for post in plan.posts if post.kind == "terminal"]
    await bench.do("auto all")
    west, *others = ends
    ways = [way for other in others for way in ((west, other), (other, west))]
    for number, (origin, to) in enumerate(ways, 1):
        await bench.do(f"train {number} from {origin} to {to}")
    await bench.do(*(f"wait until train {n} arrived" for n in range(1, len(ways) + 1)))
    assert bench.hazards == []
    assert [each for each in await bench.sim.books("J") if "order" in str(each)] == []
