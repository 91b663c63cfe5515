"""Every sequence of signals in chapter I of Notions élémentaires d'exploitation technique.

The figures are lost, so each row is what the text says of that figure.
"""

import pytest

from tests.line.networks import bench, line, link, network, shared, signals, track

TWO, THREE = "two-position", "three-position"
R, Y, YG, G = "red", "yellow", "yellow-green", "green"


def station(signalling, *masts, points=None, speed=40, straight=None, loop=False, **more):
    """Trains run from west to east on track 1. With `points`, track 3 leaves it there."""
    lines = [line("west", "W", "J"), line("east", "J", "E")]
    tracks = [
        track("1", 0, 3000, "from west", "to east"),
        track("2", 0, 3000, "to west", "from east"),
    ]
    links = []
    if loop:
        tracks.insert(0, track("3", points + 60, points + 500))
        links = [
            link("5", "1", points, "3", points + 60, speed=speed),
            link("6", "3", points + 500, "1", points + 560),
        ]
    elif points:
        lines.append(line("branch", "J", "B", track="single", system="telephone"))
        tracks.insert(0, track("3", points + 60, 3000, right="branch"))
        links = [
            link("5", "1", points, "3", points + 60, speed=speed),
            link("7", "2", 2700, "3", 2800),
        ]
        masts = (*masts, "N 3 2900 <")
    if straight:
        # Both branches turn away from the common trunk.
        tracks[1:2] = [
            track("1", 0, points + 20, "from west"),
            track("4", points + 80, 3000, right="to east"),
        ]
        links.append(link("8", "1", points + 20, "4", points + 80, speed=straight))
    masts = signals(*masts, "M 2 2950 <", **more)
    return network(
        lines,
        {"name": "J", "signalling": signalling, "tracks": tracks, "links": links, "signals": masts},
    )


A, NUMBERED = "A 1 100 >", {"A": {"numbered": True}}
SEQUENCES = {
    "48, a stop signal and its distant": (
        station(TWO, A),
        "A-distant A",
        {"": (Y, R), "A-east": (G, G)},
    ),
    "55, a second signal at 800 to 1,000 m has its distant on the first": (
        station(TWO, A, "B 1 1000 >"),
        "A-distant A B-distant B",
        {"": (Y, R, Y, R), "A-B": (G, G, Y, R), "B-east": (Y, R, Y, G), "A-B B-east": (G, G, G, G)},
    ),
    "57, within 800 m the first distant repeats both": (
        station(TWO, A, "B 1 600 >"),
        "A-distant A B-distant B",
        {"": (Y, R, Y, R), "A-B": (Y, G, Y, R), "A-B B-east": (G, G, G, G)},
    ),
    "60 and 63, a junction's distant clears only for the straight route": (
        station(TWO, A, points=200),
        "A-distant A",
        {"": (Y, R), "A-branch": (Y, G), "A-east": (G, G)},
    ),
    "64, or for any if all have one speed": (
        station(TWO, A, points=200, straight=40),
        "A-distant A",
        {"": (Y, R), "A-branch": (G, G), "A-east": (G, G)},
    ),
    "65, a signal within 800 m on the straight branch": (
        station(TWO, A, "B 1 600 >", points=200),
        "A-distant A B",
        {"A-branch": (Y, G, R), "A-B": (Y, G, R), "A-B B-east": (G, G, G)},
    ),
    "67, a number signal's distant clears for any route": (
        station(TWO, A, points=200, **NUMBERED),
        "A-distant A",
        {"": (Y, R), "A-branch": (G, G), "A-east": (G, G)},
    ),
    "78, a stop signal and its distant": (
        station(THREE, A),
        "A-distant A",
        {"": (Y, R), "A-east": (G, G)},
    ),
    "81, onto a local track": (
        station(THREE, A, "P 3 650 >", points=200, loop=True, speed=90),
        "A-distant A",
        {"A-P": (YG, Y), "A-P P-east": (YG, Y), "A-east": (G, G)},
    ),
    "85, a bracket": (
        station(THREE, A, points=200),
        "A-distant A",
        {"": (Y, R), "A-branch": (YG, G), "A-east": (G, G)},
    ),
    "86, an even fork at full speed": (
        station(THREE, A, points=200, speed=90, straight=90),
        "A-distant A",
        {"": (Y, R), "A-branch": (G, G), "A-east": (G, G)},
    ),
    "87, an even fork at a lower speed": (
        station(THREE, A, points=200, straight=40),
        "A-distant A",
        {"": (Y, R), "A-branch": (YG, G), "A-east": (YG, G)},
    ),
    "90, a number signal": (
        station(THREE, A, points=200, **NUMBERED),
        "A-distant A",
        {"": (Y, R), "A-branch": (YG, G), "A-east": (YG, G)},
    ),
    "92, a second signal at 800 to 1,000 m is repeated by the first": (
        station(THREE, A, "B 1 1000 >"),
        "A-distant A B",
        {"": (Y, R, R), "A-B": (G, Y, R), "A-B B-east": (G, G, G)},
    ),
    "95, and within 800 m by its distant too": (
        station(THREE, A, "B 1 600 >"),
        "A-distant A B",
        {"": (Y, R, R), "A-B": (YG, Y, R), "A-B B-east": (G, G, G)},
    ),
    "99, a number signal onto a local track or the main line": (
        station(THREE, A, "P 3 650 >", points=200, loop=True, **NUMBERED),
        "A",
        {"": (R,), "A-P": (Y,), "A-east": (G,)},
    ),
    "99a, out of a local track towards a signal with no distant of its own": (
        station(THREE, A, "P 3 650 >", "B 1 1000 >", points=200, loop=True),
        "P B",
        {"": (R, R), "P-B": (Y, R), "P-B B-east": (Y, G)},
    ),
    "105, a combined signal before a bracket": (
        station(THREE, A, "B 1 1000 >", points=1100),
        "A-distant A B",
        {"": (Y, R, R), "A-B": (G, Y, R), "A-B B-branch": (G, YG, G), "A-B B-east": (G, G, G)},
    ),
    "107, the same within 800 m": (
        station(THREE, A, "B 1 600 >", points=700),
        "A-distant A B",
        {"": (Y, R, R), "A-B": (YG, Y, R), "A-B B-branch": (YG, YG, G), "A-B B-east": (G, G, G)},
    ),
    "111, a combined signal before two that are within 800 m": (
        station(THREE, A, "B 1 1000 >", "C 1 1500 >"),
        "A B C",
        {"": (R, R, R), "A-B": (Y, R, R), "A-B B-C": (YG, Y, R), "A-B B-C C-east": (G, G, G)},
    ),
    "113, a signal 800 m beyond a bracket": (
        station(THREE, A, "B 1 900 >", points=200),
        "A-distant A B",
        {"": (Y, R, R), "A-B": (G, Y, R), "A-B B-east": (G, G, G), "A-branch": (YG, G, R)},
    ),
    "116, and a nearer one": (
        station(THREE, A, "B 1 600 >", points=200),
        "A-distant A B",
        {"": (Y, R, R), "A-B": (YG, Y, R), "A-B B-east": (G, G, G), "A-branch": (YG, G, R)},
    ),
    "117, the same with a number signal": (
        station(THREE, A, "B 1 600 >", points=200, **NUMBERED),
        "A-distant A B",
        {"": (Y, R, R), "A-B": (YG, Y, R), "A-B B-east": (YG, G, G), "A-branch": (YG, G, R)},
    ),
    "28, beyond 1,000 m a signal has a distant of its own": (
        station(THREE, A, "B 1 1200 >"),
        "A-distant A B-distant B",
        {"A-B": (G, G, Y, R), "A-B B-east": (G, G, G, G)},
    ),
}
ROWS = [
    pytest.param(plan, names, routes, shown, id=f"figure {figure}: {routes or 'at rest'}")
    for figure, (plan, names, rows) in SEQUENCES.items()
    for routes, shown in rows.items()
]


@pytest.mark.parametrize(("plan", "names", "routes", "shown"), ROWS)
async def test_the_signals_show_what_the_manual_says(plan, names, routes, shown):
    line = await bench(plan, *(f"J set {route}" for route in routes.split()))
    indications = line.sim.post("J").indications
    assert tuple(indications[f"aspect {name}"] for name in names.split()) == shown


async def test_a_distant_whose_lever_is_back_warns_of_an_open_signal():
    await bench(
        "junction",
        "J set H-east",
        "J restore H-distant",
        "expect J aspect H green",
        "expect J aspect H-distant yellow",
    )


def test_a_signal_has_the_form_that_its_trains_and_routes_call_for():
    def forms(plan):
        return {
            name: mast.form
            for name, mast in plan.cabin(plan.index(plan.stations[0].name)).station.masts.items()
        }

    assert forms(shared("junction")) == {"H": "bracket", "M": "plain", "N": "plain"}
    assert forms(shared("terminus"))["P1"] == "number"
    assert forms(shared("terminus"))["HN"] == "bracket with numbers"
