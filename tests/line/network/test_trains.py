"""Drivers in a network: they obey aspects and speeds, and know their way."""

import pytest

from line.drill.conditions import TrainIs
from line.plan.reader import load_plan
from post.words import BadInput
from tests.line.networks import bench, junction, line, link, loop_station, network, shared, track


async def speeds(run, number, until):
    """Its speed at every step, with the rails that it then covers."""
    seen = []

    def look():
        train = run.sim.train(number)
        seen.append((train.kmh, {rail for _, rail, *_ in train.network.spans}))
        return run.runner.holds(until)

    await run.sim.until(look, 3600)
    return seen


async def test_a_link_is_taken_at_its_speed_until_the_tail_is_off_it():
    run = await bench("junction", "auto all", "train 1 from A to D speed 120 length 400")
    seen = await speeds(run, "1", TrainIs("1", "arrived"))
    rails = run.plan.cabin(1).station.layout.rails
    on_it = {rail.number for rail in rails if rail.link and rail.link.name == "6"}
    assert {kmh for kmh, covered in seen if covered & on_it} == {40}
    assert max(kmh for kmh, _ in seen) == 120 and not run.mishaps


async def test_a_yellow_distant_slows_a_train_although_the_signal_is_open():
    times = []
    for distant in ("wait 1s", "J restore H-distant"):
        run = await bench("junction", "auto A", "J set H-east", distant, "train 1 from A to C")
        await run.do("wait until train 1 past J")
        times.append(run.times("train 1 has passed J")[0] - run.times("train 1 has left A")[0])
    assert times[1] > times[0] + 0.5


async def test_a_driver_stops_and_telephones_at_the_wrong_route_and_the_robot_mends_it():
    run = await bench("junction", "auto all", "manual J", "J set H-branch", "train 1 from A to C")
    await run.do("wait until train 1 at J", "wait 5min", "expect train 1 at J")
    said = "the driver of train 1 telephones from signal H of J: route H-branch is not the way to C"
    assert run.told("train").count(said) == 1
    await run.do("auto J", "wait until train 1 arrived", "expect J counter unseal H-branch 1")
    assert run.told("arrival") == ["train 1 has arrived at C"] and not run.mishaps


async def test_a_train_with_no_destination_goes_straight_on_or_takes_the_way_it_is_given():
    run = await bench("junction", "auto all", "train 1 from A", "wait until train 1 arrived")
    await run.do(
        "manual J", "wait 1min", "J set H-branch", "train 3 from A", "wait 10min", "auto J"
    )
    await run.do("wait until train 3 arrived")
    assert run.told("arrival") == ["train 1 has arrived at C", "train 3 has arrived at D"]


async def test_a_train_that_overruns_takes_the_way_that_the_blades_give():
    run = await bench("junction", "auto A", "auto D", "J pull 6", "train 1 from A to C")
    await run.do("wait 1min", "fault train 1 overruns", "wait until train 1 past J")
    assert run.sim.train("1").network.line == "branch"
    assert run.told("overrun") == ["train 1 has passed the closed signal of J"]
    assert "train 1 has taken the wrong way at J, and makes for the end of the line" in run.told(
        "train"
    )


async def test_running_through_points_that_lie_wrong_is_a_hazard():
    run = await bench(
        "junction", "auto D", "train 2 from D to A", "wait 1min", "fault train 2 overruns"
    )
    await run.do("wait until hazard")
    assert run.hazards == [("points-trailed", "2")]


async def test_a_link_that_is_met_too_late_is_taken_too_fast():
    run = await bench("junction", "auto A", "fault J signal H stuck", "train 1 from A to D")
    await run.sim.until(lambda: run.sim.train("1").network.spans, 3600)
    await run.do("J pull 6", "wait until hazard")
    assert run.hazards == [("link-too-fast", "1")]


async def test_trains_collide_on_a_crossing():
    run = await bench("junction", "auto A", "auto D", "J pull 5", "train 1 from A to C")
    await run.do("train 2 from D to A length 700", "wait 10min", "expect train 2 at J")
    await run.do(
        "fault train 2 overruns", "wait 10s", "fault train 1 overruns", "wait until hazard"
    )
    assert run.hazards == [("collision", "2", "1")]
    await run.do("repair all")
    assert run.sim.world().trains == ()


async def test_a_cabin_learns_a_trains_way_from_the_timetable_or_its_whistle():
    run = await bench(shared("terminus"), "auto N", "auto S", "auto T", "wait until 08:02")
    assert {(m.train, m.bound, m.told_by) for m in run.sim.post("T").movements} >= {
        ("3018", "north", "timetable")
    }
    assert not [text for text in run.told("train") if "whistles" in text]
    run = await bench("junction", "auto A", "train 1 from A to D", "wait 1min")
    assert run.sim.post("J").movements == ()
    await run.do("wait until train 1 at J")
    assert [(m.bound, m.told_by) for m in run.sim.post("J").movements] == [("branch", "whistle")]
    assert "train 1 whistles at J for line branch" in run.told("train")


async def test_a_train_turns_round_at_a_terminus_and_keeps_its_time():
    run = await bench("terminus", "auto all", "wait until train 3018 arrived")
    assert run.times("train 3018 turns round at T")
    assert 8 * 3600 + 1200 < run.times("train 3018 has passed T")[0] < 8 * 3600 + 1260


async def test_trains_start_and_end_at_a_cabin():
    run = await bench(
        "terminus", "auto all", "train 7 from T to S track T 4", "expect train 7 on T 4"
    )
    await run.do(
        "train 8 from N to T track T 1", "wait until train 8 arrived", "expect train 8 on T 1"
    )
    await run.do("wait until train 7 arrived", "wait until train 625 arrived")
    assert not run.mishaps


async def test_a_train_too_long_to_turn_round_is_told_so():
    with pytest.raises(BadInput, match="too long for the tracks"):
        await bench("terminus", "train 7 from N to S length 600")


@pytest.mark.parametrize("kind", ["double", "single"])
async def test_a_train_ends_at_a_station_of_a_line(kind):
    lines = [
        line("west", "A", "J", track="single"),
        line("east", "J", {"name": "B", "kind": "station"}, "C", track=kind),
    ]
    station = loop_station("J", "west", "east" if kind == "single" else "to east")
    if kind == "double":
        station["tracks"].append(track("9", 1100, 1400, right="from east"))
        station["links"].append(link("9", "2", 930, "9", 1100))
        station["signals"][1]["track"] = "9"
    run = await bench(
        network(lines, station), "auto all", "train 1 from A to B", "train 3 from A to C"
    )
    await run.do("wait until train 3 arrived")
    assert run.told("arrival") == ["train 1 has arrived at B", "train 3 has arrived at C"]
    assert not run.mishaps


async def test_a_train_longer_than_the_station_is_on_two_lines_at_once():
    run = await bench(junction(), "auto all", "train 1 from A to C length 750 speed 30")
    await run.do("wait until J aspect H green", "wait until J aspect H red", "wait 60s")
    await run.do("expect J announced west blue", "expect J route H-east locked")
    assert run.sim.train("1").network.line == "east"
    await run.do("wait until train 1 arrived")
    assert not run.mishaps


async def test_a_divided_train_keeps_every_section_that_it_passes_until_it_is_mended():
    run = await bench(
        junction(), "auto all", "train 1 from A to C", "wait 90s", "fault train 1 divides"
    )
    await run.do("wait until train 1 arrived", "wait 5min", "expect A section 1 red")
    await run.do(
        "repair train 1", "wait 1min", "expect A section 1 white", "expect J section east white"
    )


async def test_a_temporary_limit_goes_by_its_line():
    run = await bench(
        load_plan("junction"), "auto all", "limit clermont 1 5 20", "train 1 from Creil to Clermont"
    )
    await run.do("wait until train 1 past Mouy", "wait 5min")
    assert run.sim.train("1").kmh == 20
    await run.do("limit off clermont", "wait 1min")
    assert run.sim.train("1").kmh > 80
