"""German signals, after Notions élémentaires d'exploitation technique, chapter IX."""

import pytest

from tests.line.networks import bench, line, link, network, signals, track

GREEN, DOUBLE, TRIPLE = "green", "double-green", "triple-green"


def fork(order, *forks, way=1, **more):
    """Home signal H leads straight along track 1 to line east, or to the end of another track.

    `order` has the tracks from top to bottom. Each fork is the track that it leaves, where, and the
    track that it leads to. With `way` at -1 the whole plan is mirrored.
    """

    def x(metres):
        return metres if way > 0 else 2000 - metres

    def laid(name, start, *ends):
        return track(name, *sorted((x(start), x(2000))), *ends[::way])

    starts = {to: at + 80 for _, at, to in forks}
    main = {"1": laid("1", 0, "from west", "to east"), "2": laid("2", 0, "to west", "from east")}
    tracks = [main.get(name) or laid(name, starts[name]) for name in [*order, "2"]]
    links = [link(f"to-{to}", on, x(at), to, x(at + 80)) for on, at, to in forks]
    masts = signals(f"H 1 {x(100)} {'.><'[way]}", f"M 2 {x(1900)} {'.<>'[way]}", **more)
    return network(
        [line("west", "A", "J"), line("east", "J", "C")],
        {"name": "J", "signalling": "german", "tracks": tracks, "links": links, "signals": masts},
    )


CASES = {
    "a bifurcation": ("a1", [("1", 300, "a")], {"a": DOUBLE}),
    "either side, the upper leaves first": (
        "a1b",
        [("1", 300, "a"), ("1", 500, "b")],
        {"a": DOUBLE, "b": TRIPLE},
    ),
    "either side, the lower leaves first": (
        "a1b",
        [("1", 500, "a"), ("1", 300, "b")],
        {"a": TRIPLE, "b": DOUBLE},
    ),
    "one side, the further leaves first": (
        "ba1",
        [("1", 300, "b"), ("1", 500, "a")],
        {"a": DOUBLE, "b": TRIPLE},
    ),
    "one side, the further leaves the nearer": (
        "1ab",
        [("1", 300, "a"), ("a", 500, "b")],
        {"a": DOUBLE, "b": TRIPLE},
    ),
    "a third has no arm of its own": (
        "cba1",
        [("1", 300, "a"), ("a", 500, "b"), ("b", 700, "c")],
        {"a": DOUBLE, "b": TRIPLE, "c": TRIPLE},
    ),
}


@pytest.mark.parametrize("way", [1, -1], ids=["rightwards", "leftwards"])
@pytest.mark.parametrize(("order", "forks", "aspects"), CASES.values(), ids=CASES)
async def test_the_green_lights_count_the_route(order, forks, aspects, way):
    plan = fork(order, *forks, way=way)
    for to, aspect in {"east": GREEN, **aspects}.items():
        await bench(plan, "expect J aspect H red", f"J set H-{to}", f"expect J aspect H {aspect}")


@pytest.mark.parametrize(("to", "aspect"), [("east", GREEN), ("a", "yellow"), ("b", "yellow")])
async def test_the_distant_is_green_for_the_straight_route_alone(to, aspect):
    plan = fork("a1b", ("1", 300, "a"), ("1", 500, "b"))
    bed = await bench(plan, "expect J aspect H-distant yellow", f"J set H-{to}")
    await bed.do(f"expect J aspect H-distant {aspect}")


async def test_a_closed_signal_shows_one_red_light_whatever_route_is_locked():
    plan = fork("a1", ("1", 300, "a"))
    await bench(plan, "fault J signal H dead", "J set H-a", "expect J aspect H red")


async def test_a_number_signal_has_one_green_for_every_route():
    plan = fork("a1", ("1", 300, "a"), H={"numbered": True})
    await bench(plan, "J set H-a", "expect J aspect H green")


async def test_a_driver_takes_the_diverging_route_at_its_speed():
    plan = fork("a1", ("1", 300, "a"))
    bed = await bench(plan, "auto all", "train 1 from A to J track J a speed 120")
    await bed.do("wait until J aspect H double-green", "wait until train 1 arrived")
    assert not bed.mishaps
