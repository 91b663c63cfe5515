"""Stations with several cabins or with shunting, for the tests of both."""

from line.bundled import DRILLS, LINES
from line.plan.reader import read_plan
from post.signaller.books import SHEETS, cells
from tests.line.networks import line, loop_station, network, signals

CABINS = {
    1: [],
    2: [{"name": "I", "to": 700}, {"name": "II"}],
    3: [{"name": "I", "to": 600}, {"name": "II", "to": 800}, {"name": "III"}],
}


def text_of(name):
    """A bundled network, or one of the drills', without its timetable."""
    path = LINES.paths().get(name) or DRILLS.paths()["sheet-635"].parent / "lines" / f"{name}.toml"
    return path.read_text("utf-8").partition("[[train]]")[0]


def changed(name, changes=None):
    text = text_of(name)
    for old, new in (changes or {}).items():
        assert old in text
        text = text.replace(old, new)
    return read_plan(text)


def loops(cabins=2, trains=(), **more):
    """Station G on single track, from A to C, with three tracks that are signalled both ways."""
    station = loop_station("G", "west", "east", roads=3, cabins=CABINS[cabins], **more)
    return _between_two_lines(station, trains)


def yard(cabins=2, trains=(), **more):
    """The same with shunting arms, and at each end a disc and a limit 280 m beyond it."""
    station = loop_station("G", "west", "east", roads=3, cabins=CABINS[cabins], **more)
    arms = (f"{s}{t}m {t} {at}" for t in "123" for s, at in (("P", "900 >"), ("Q", "500 <")))
    for kind, texts in (
        ("shunt", [*arms, "DW 1 340 >", "DE 1 1060 <"]),
        ("limit", ["LW 1 60 <", "LE 1 1340 >"]),
    ):
        station["signals"] += [{**each, "kind": kind} for each in signals(*texts)]
    return _between_two_lines(station, trains)


def _between_two_lines(station, trains):
    if len(station["cabins"]) == 3:  # so that the middle one has something to work
        station["signals"] += signals("D3 3 700 <", D3={"kind": "shunt"})
    lines = [line("west", "A", "G", track="single"), line("east", "G", "C", track="single")]
    return network(lines, station, trains=trains)


async def sheet(bench, cabin, track):
    """Its rows, without their times."""
    entries = (e for e in await bench.sim.books(cabin) if (e.book, e.on) == (SHEETS, track))
    return [" ".join(filter(None, (*cells(each), each.text))) for each in entries]
