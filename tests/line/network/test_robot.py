"""The cabin's robot, and the control office that keeps it from a deadlock."""

import pytest

from post.systems import SYSTEMS
from tests.line.networks import bench, junction, line, loop_station, network
from tools.swarm.checks import indications

FOUR = ("train 1 from A to C", "train 3 from A to D", "train 2 from C to A", "train 4 from D to A")


async def all_home(run, count, hours=6):
    assert await run.sim.until(lambda: run.sim.medium.world.arrived == count, hours * 3600)
    assert not run.mishaps


def worked(run, verb):
    return [e.args["name"] for e in run.events if e.args.get("verb") == verb and "name" in e.args]


@pytest.mark.parametrize("system", SYSTEMS)
async def test_every_system_meets_at_a_junction_and_comes_to_rest(system):
    run = await bench(junction(system, system, system), "wait 5s")
    at_rest = indications(run.sim)
    await run.do("auto all", *FOUR)
    await all_home(run, 4)
    await run.do("wait 5min")
    assert indications(run.sim) == at_rest and not worked(run, "unseal")


async def test_a_route_is_set_as_late_as_lets_its_train_run_unchecked():
    run = await bench("loop", "auto all", "train 1 from A to C", "wait 2min")
    assert not worked(run, "set")
    await run.do("wait until train 1 past J")
    assert worked(run, "set") == ["H-P", "P-east"] and run.sim.train("1").kmh == 90
    assert 50 < run.times("train 1 has passed J")[0] - run.times("set route H-P", "J")[0] < 90


async def test_a_free_track_is_chosen_when_the_booked_one_is_taken():
    run = await bench("terminus", "auto all", "wait until 08:08", "train 9 from N to S track T 2")
    await run.do("wait until train 9 at T")
    assert run.sim.train("9").network.track in ("1", "4")
    await all_home(run, 3)


async def test_a_stream_of_trains_does_not_keep_a_crossing_one_waiting():
    stream = [f"train {number} from A to C length 700 speed 40" for number in range(11, 23, 2)]
    run = await bench(junction(), "auto all", *stream, "wait 4min", "train 2 from D to A")
    await all_home(run, 7)
    assert worked(run, "set").index("N-west") <= 2


@pytest.mark.parametrize("system", ["bmu-coded", "bmu-vibrated", "telephone"])
async def test_more_trains_than_tracks_never_lock_a_single_line(system):
    names = [("west", "A", "J"), ("middle", "J", "B", "K"), ("east", "K", "C")]
    lines = [line(*each, track="single", system=system, apart=3) for each in names]
    plan = network(lines, loop_station("J", "west", "middle"), loop_station("K", "middle", "east"))
    trains = [
        f"train {n} from {'AC'[n % 2]} to {'CA'[n % 2]} length {(150, 600)[n % 3 == 0]}"
        for n in range(10)
    ]
    run = await bench(plan, "auto all", *trains)
    await all_home(run, 10)
    # Neither direction has had the line to itself.
    first = [text[-1] for text in run.told("arrival")[:5]]
    assert set(first) == {"A", "C"}


async def test_without_the_control_office_those_trains_would_lock_it(monkeypatch):
    monkeypatch.setattr("line.world.network.drain.Drain.is_safe", lambda *_: True)
    with pytest.raises(AssertionError):
        await test_more_trains_than_tracks_never_lock_a_single_line("bmu-coded")


async def test_two_trains_cross_in_the_loop():
    lines = [line("west", "A", "J", track="single"), line("east", "J", "C", track="single")]
    run = await bench(network(lines, loop_station("J", "west", "east")), "auto all")
    await run.do("train 1 from A to C", "train 2 from C to A")
    await all_home(run, 2)
    assert set(worked(run, "set")[:2]) in ({"H-P1", "M-Q2"}, {"H-P2", "M-Q1"})


@pytest.mark.parametrize("how", ["dead", "stuck"])
async def test_the_robot_has_failed_points_cranked_and_sends_trains_on_orders(how):
    run = await bench("junction", f"fault J points 6 {how}", "auto all", *FOUR)
    await all_home(run, 4)
    assert "6" in worked(run, "crank")
    assert "sent train 3 past signal H, at sight, on a written order" in run.told("action")
    await run.do("wait 5min", "expect J crank 6 out", "expect J lever 6 normal")


@pytest.mark.parametrize("fault", ["treadle H dead", "treadle H-east dead", "relay K.H-east dead"])
async def test_the_robot_unseals_a_route_that_its_train_has_cleared(fault):
    run = await bench("junction", f"fault J {fault}", "auto all", *FOUR, "train 5 from A to C")
    await all_home(run, 5)
    assert worked(run, "unseal").count("H-east") == 2


async def test_a_line_whose_wire_is_cut_is_worked_by_telephone_and_written_orders():
    run = await bench(junction(), "fault wire J/C cut", "auto all", *FOUR, "train 5 from A to C")
    await all_home(run, 5)
    assert "sent train 5 past signal H, at sight, on a written order" in run.told("action")


async def test_a_train_that_the_frame_holds_does_not_put_its_line_on_telephone_block():
    run = await bench(junction(), "auto all", "train 2 from D to A length 750 speed 10")
    await run.do("wait until J route N-west locked", "train 1 from A to C")
    await all_home(run, 2)
    assert not [text for text in run.told("telephone") if "TB" in text]


async def test_the_robot_takes_back_a_route_that_nobody_needs():
    await bench(
        "junction",
        "J set N-west",
        "auto J",
        "wait 3min",
        "expect J lever 6 normal",
        "expect J route N-west free",
    )


@pytest.mark.parametrize("system", SYSTEMS)
async def test_a_person_who_follows_the_hint_passes_every_train(system):
    run = await bench(junction(system, system, system), "auto all", "manual J", *FOUR)
    for _ in range(1500):
        if words := run.sim.post("J").hint.words:
            await run.do(f"J carefully {' '.join(words)}")
        if run.sim.medium.world.arrived < 4:
            await run.do("wait 2s")
    await all_home(run, 4, hours=0)


async def test_the_hint_says_where_a_train_is_bound_and_what_it_waits_for():
    run = await bench(
        "junction", "auto A", "train 1 from A to D", "wait until train 1 at J", "J hush"
    )
    assert run.sim.post("J").hint.text == "Train 1 is for line branch. Set route H-branch."
    await run.do("J announce branch")
    assert run.sim.post("J").hint.text == "Train 1 must wait for the block of line branch."


async def test_a_cabin_neither_sends_nor_accepts_a_train_on_the_wrong_line():
    run = await bench(junction("telephone", "telephone"), "auto all", "train 1 from A to C")
    await run.do("refused J carefully phone east CCV 1", "A phone J CCV 3", "train 3 from A to C")
    await all_home(run, 2)
    assert not any(train.wrong_line for train in run.sim.world().trains)


@pytest.mark.parametrize("track_circuits", [False, True])
@pytest.mark.parametrize("later_s", range(0, 90, 6))
async def test_a_track_is_not_given_to_a_train_while_an_opposing_one_runs_on_to_it(
    later_s, track_circuits
):
    lines = [line("west", "A", "J", track="single"), line("east", "J", "C", track="single")]
    station = loop_station("J", "west", "east", track_circuits=track_circuits)
    for signal in station["signals"]:
        signal["at"] = {"P2": 800, "Q2": 700}.get(signal["name"], signal["at"])
    run = await bench(
        network(lines, station), "auto all", "train 1 from A to J length 10 speed 40 track J 2"
    )
    await run.do(f"wait {200 + later_s}s", "train 2 from C to J length 10 track J 2")
    await all_home(run, 2)


@pytest.mark.parametrize("length", [75, 750])
async def test_a_lever_is_not_put_back_before_the_treadle_has_blocked_a_single_line(length):
    lines = [
        line("west", "A", "J", track="single"),
        line("east", "J", "C", track="single", apart=1),
    ]
    run = await bench(network(lines, loop_station("J", "west", "east")), "auto all")
    await run.do(f"train 1 from A to C length {length} stops J", "train 3 from J to C length 20")
    await run.do("train 5 from J to C length 20")
    await all_home(run, 3)
    closed = [e for e in run.events if e.text.startswith("signal P") and e.text.endswith("red")]
    back = [e for e in run.events if e.text.startswith("put lever P")]
    assert len(closed) == 3 and all(
        arm.time < lever.time for arm, lever in zip(closed, back, strict=True)
    )
