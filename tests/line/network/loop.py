"""A station with one loop, for the tests of frames and of permits."""

from tests.line.networks import bench, line, link, network, signals, track

ROBOTS = ("auto A", "auto C")
STANDS_AT_H = (*ROBOTS, "train 1 from A to C", "wait until train 1 at J")
STANDS_IN_THE_LOOP = (
    *ROBOTS,
    "J set H-P3",
    "train 1 from A to C track J 3",
    "wait until train 1 on J 3",
    "wait 2min",
    "J unset H-P3",
)
TRAILS_6 = ("J order P3 1", "wait until J trailed 6 yes")
"""The train in the loop is sent on while points 6 lie for the main track."""


def loop(frame="saxby", *masts, **station):
    """Trains from A to C meet H, points 5, P1 or on the loop P3, and points 6."""
    tracks = [
        track("3", 350, 850, platform=[450, 750]),
        track("1", 0, 1500, "from west", "to east", platform=[450, 750]),
        track("2", 0, 1500, "to west", "from east"),
    ]
    links = [link("5", "1", 300, "3", 350), link("6", "3", 850, "1", 900)]
    shunting = {each.split()[0]: {"kind": "shunt"} for each in masts}
    placed = signals("H 1 100 >", "P1 1 800 >", "P3 3 800 >", "M 2 1400 <", *masts, **shunting)
    return network(
        [line("west", "A", "J"), line("east", "J", "C")],
        {"name": "J", "frame": frame, "tracks": tracks, "links": links, "signals": placed}
        | station,
    )


async def cabin(frame, *statements, **station):
    return await bench(loop(frame, **station), *statements)


def registered(line, what):
    """The entries of that kind in J's register, among its last few."""
    return [entry.text for entry in line.sim.post("J").entries if entry.what == what]
