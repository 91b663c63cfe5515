"""Work on the apparatus, after Notions élémentaires d'exploitation technique, chapter VIII."""

from functools import partial

import pytest

from line.bundled import LINES
from line.plan.reader import load_plan
from post.signaller.books import PERMITS
from post.words import BadInput
from tests.line.network.loop import ROBOTS, STANDS_AT_H, cabin, loop, registered
from tests.line.networks import bench, line, network, signals, track

saxby = partial(cabin, "saxby")
LOCKS_H_P1 = ("J pull 5-bolt", "J pull H-P1")
NEAR, FAR = "P 1 700 >", "P 1 1400 >"
"""A second stop signal that H and its distant both repeat, and one that neither does."""


def permitted(work):
    steps = (f"permit ask {work}", "permit grant", "permit sign", f"carefully work begin {work}")
    return tuple(f"J {step}" for step in steps)


def straight(second):
    """Home signal H stands at 100 m, and its distant 700 m outside the station."""
    tracks = [
        track("1", 0, 2000, "from west", "to east"),
        track("2", 0, 2000, "to west", "from east"),
    ]
    masts = signals("H 1 100 >", second, "M 2 1900 <")
    lines = [line("west", "A", "J"), line("east", "J", "C")]
    return network(lines, {"name": "J", "tracks": tracks, "signals": masts})


async def test_a_permit_is_asked_granted_and_signed_in_that_order_and_each_step_is_booked():
    bed = await saxby("refused J permit grant", "J permit ask points 5", "refused J permit sign")
    await bed.do("expect J permit 1 asked", "J permit grant", "expect J permit 1 granted")
    await bed.do("J permit sign", "J work begin points 5", "expect J permit 1 begun")
    await bed.do("J work end points 5", "expect J permit 1 none")
    leaf = [(e.line, e.what) for e in await bed.sim.books("J") if e.book == PERMITS]
    assert leaf == [(1, stage) for stage in ("asked", "granted", "signed", "begun", "ended")]
    assert not bed.mishaps


@pytest.mark.parametrize("steps", [0, 1, 2])
async def test_work_before_the_countersignature_is_a_breach(steps):
    bed = await saxby(*permitted("points 5")[:steps], "refused J carefully work begin points 5")
    await bed.do("J work begin points 5")
    (entry,) = registered(bed, "breach")
    assert entry.endswith("no permit for it has been granted and signed")


@pytest.mark.parametrize(
    ("asked", "begun"), [("points 5", "points 6"), ("signal H", "signal H remove")]
)
async def test_a_permit_covers_only_the_work_that_it_names(asked, begun):
    await saxby(*permitted(asked)[:3], f"refused J carefully work begin {begun}")


async def test_permits_are_numbered_and_endorsed_oldest_first_unless_one_is_named():
    bed = await saxby(*(f"J permit ask {each}" for each in ("points 5", "points 6", "signal M")))
    await bed.do("J permit grant 3", "J permit grant", "refused J permit grant 9")
    await bed.do(
        "expect J permit 1 granted", "expect J permit 2 asked", "expect J permit 3 granted"
    )
    assert "already in hand" in await bed.refusal("J permit ask points 6")


@pytest.mark.parametrize("work", ["points 5", "signal H", "signal H-distant", "lock H-P1"])
async def test_a_part_is_not_given_up_while_a_route_uses_it(work):
    bed = await saxby("J set H-P1", f"J permit ask {work}")
    assert "route H-P1 is set" in await bed.refusal("J permit grant")


@pytest.mark.parametrize(
    ("work", "marks"),
    [
        ("signal H-distant", {}),
        ("signal H-distant remove", {}),
        ("signal H", {"H": "plate", "H-distant": "wedge"}),
        ("signal H remove", {"H-distant": "wedge"}),
        ("points 5", {"5": "plate"}),
        ("lock H-P1", {"H-P1": "plate"}),
    ],
)
async def test_levers_are_marked_from_the_grant_to_the_end_of_the_work(work, marks):
    bed = await saxby(*permitted(work)[:2])
    assert bed.sim.post("J").desk.marks == marks
    await bed.do(*permitted(work)[2:], f"J work end {work.removesuffix(' remove')}")
    assert bed.sim.post("J").desk is None


async def test_points_are_given_up_by_what_is_seen_on_them_and_not_by_their_bar():
    bed = await saxby("fault J bar 6 stuck", "J permit ask points 6", "J permit grant")
    await bed.do("fault J bar 5 dead", "J permit ask points 5", *STANDS_AT_H, "J order H")
    await bed.do("wait 50s")
    assert "a train is on points 5" in await bed.refusal("J permit grant")


async def test_a_wedged_lever_cannot_move_either_way():
    bed = await saxby("J pull 6", "J wedge 5", "J wedge 6")
    for action, lever in (("J pull 5", 5), ("J set H-P3", 5), ("J restore 6", 6)):
        assert f"lever {lever} is wedged" in await bed.refusal(action)
    await bed.do("J unmark 5", "J set H-P3")


async def test_a_permit_does_not_take_away_a_wedge():
    bed = await saxby("J wedge 5", "J permit ask points 5")
    assert "lever 5 is wedged" in await bed.refusal("J permit grant")
    await bed.do("J unmark 5", "J permit grant", "expect J mark 5 plate")


async def test_a_mark_may_not_come_off_while_its_permit_is_open():
    bed = await saxby(*permitted("points 5"))
    assert "permit 1 is still open" in await bed.refusal("J carefully unmark 5")


async def test_a_plate_has_each_route_verified_once_it_is_locked_and_for_one_train():
    bed = await saxby("J plate 5", "refused J verify H-P1", *STANDS_AT_H, *LOCKS_H_P1)
    assert "lever 5 has a red plate" in await bed.refusal("J carefully pull H")
    await bed.do("refused J carefully order H", "J verify H-P1", "J carefully pull H")
    await bed.do("wait until J route H-P1 free", "J unset H-P1", "refused J carefully set H-P3")
    await bed.do("refused J carefully set H-P1", "J carefully set M-west")


async def test_a_plate_on_points_that_only_give_access_to_a_route_counts_too():
    bed = await bench("junction", "J plate 6")
    assert "lever 6 has a red plate" in await bed.refusal("J carefully set N-west")


@pytest.mark.parametrize(
    ("steps", "hazards"), [((), [("points-moved", "1")]), (("J verify H-P1",), [])]
)
async def test_disconnected_points_derail_a_train_unless_its_route_was_verified(steps, hazards):
    bed = await saxby(*permitted("points 5"), *STANDS_AT_H, *LOCKS_H_P1, *steps)
    await bed.do("J pull H", "wait 2min")
    assert bed.hazards == hazards


async def test_a_disconnected_lock_does_not_hold_its_route():
    bed = await saxby(*permitted("lock H-P1"), *LOCKS_H_P1, "J restore H-P1")
    await bed.do("J work end lock H-P1", "J pull H-P1", "refused J restore H-P1")


async def test_a_disconnected_distant_stays_at_caution_and_its_lever_is_worked_as_usual():
    bed = await saxby(*permitted("signal H-distant"), "J set P1-east", "J carefully set H-P1")
    await bed.do("expect J lever H-distant reversed", "expect J aspect H-distant yellow")
    await bed.do("J work end signal H-distant", "expect J aspect H-distant green")


async def test_a_disconnected_stop_signal_has_its_lever_worked_and_is_passed_on_an_order():
    bed = await saxby(*permitted("signal H"), *STANDS_AT_H, *LOCKS_H_P1, "J verify H-P1")
    await bed.do("J carefully pull H", "expect J aspect H red", "expect J flag H none")
    await bed.do("refused J pull H-distant", "J carefully order H", "wait until train 1 on J 1")
    assert not bed.mishaps


FIGURES = {
    "233, a distant before a closed signal": (FAR, "H-distant", "", "red"),
    "234, a distant before its one open signal": (FAR, "H-distant", "H-P", "yellow"),
    "235, a distant of two signals, the first open": (NEAR, "H-distant", "H-P", "red"),
    "235, a distant of two signals, the second open": (NEAR, "H-distant", "P-east", "red"),
    "236, a distant of two signals, both open": (NEAR, "H-distant", "H-P P-east", "yellow"),
    "237, a stop signal that would be closed": (FAR, "H", "P-east", "red"),
    "238, a stop signal that would be open": (FAR, "H", "H-P", "yellow"),
    "239, a stop signal that repeats a closed one": (NEAR, "H", "H-P", "red"),
    "240, a stop signal that repeats an open one": (NEAR, "H", "H-P P-east", "yellow"),
}


@pytest.mark.parametrize(("second", "gone", "routes", "flag"), FIGURES.values(), ids=FIGURES)
async def test_a_flag_stands_for_a_signal_that_is_taken_down(second, gone, routes, flag):
    bed = await bench(straight(second), f"expect J flag {gone} none")
    await bed.do(*permitted(f"signal {gone} remove"))
    await bed.do(*(f"J carefully set {route}" for route in routes.split()))
    await bed.do(f"expect J flag {gone} {flag}")


@pytest.mark.parametrize(("gone", "before"), [("H", 100), ("H-distant", 800)])
async def test_a_train_stops_at_the_red_flag_and_goes_on_at_the_yellow_one(gone, before):
    arrives = (*ROBOTS, "train 1 from A to C", "wait 10min")
    at_the_signal = (await bench(straight(FAR), *arrives)).sim.train("1").km
    bed = await bench(straight(FAR), *permitted(f"signal {gone} remove"), *arrives)
    assert 1000 * (at_the_signal - bed.sim.train("1").km) == pytest.approx(before, abs=2)
    await bed.do("J carefully set H-P", "wait until train 1 on J 1")
    assert not bed.mishaps


async def test_the_signals_that_repeat_one_that_is_taken_down_stay_at_caution():
    bed = await bench(straight(NEAR), *permitted("signal P remove"), "J set P-east", "J set H-P")
    await bed.do("expect J flag P yellow", "expect J aspect H yellow")
    await bed.do("expect J aspect H-distant yellow-green")


@pytest.mark.parametrize("gone", ["H", "H-distant"])
async def test_a_shunting_arm_does_not_open_the_way_for_a_flag_that_repeats_its_mast(gone):
    bed = await bench(
        load_plan(LINES.find("wayside-station")), *permitted(f"signal {gone} remove"), "J set H-P"
    )
    routes = bed.plan.joins.cabins[1].station.masts["P"].routes
    shunting = next(route.name for route in routes if route.shunt)
    await bed.do(f"J set {shunting}", "expect J signal Pm open", f"expect J flag {gone} red")


async def test_a_train_that_calls_draws_up_past_the_flag_and_leaves_on_the_yellow_one():
    bed = await saxby(*permitted("signal P3 remove"), "auto all", "train 1 from A to C track J 3")
    await bed.do("wait until J flag P3 yellow", "wait until train 1 arrived")
    assert "train 1 calls at J" in bed.told("train") and not bed.mishaps


@pytest.mark.parametrize("upset", ["repair J", "fault J process restarted"])
async def test_neither_a_repair_nor_a_restart_ends_the_work(upset):
    bed = await saxby(*permitted("signal H"), "fault J points 6 dead", upset, "wait 10s")
    await bed.do("J set H-P1", "expect J aspect H red", "expect J mark H plate")
    await bed.do("J work end signal H", "expect J signal H open")


@pytest.mark.parametrize("frame", ["saxby", "electric"])
@pytest.mark.parametrize(
    "work",
    [
        "points 5",
        "lock H-P3",
        "signal H",
        "signal H remove",
        "signal H-distant remove",
        "signal P3 remove",
    ],
)
async def test_robots_keep_trains_moving_through_any_work(frame, work):
    bed = await cabin(frame, "auto all", f"J permit ask {work}", "wait until J permit 1 begun")
    await bed.do("train 1 from A to C track J 3", "train 3 from A to C")
    await bed.do("wait until train 1 arrived", "wait until train 3 arrived")
    assert not bed.mishaps


async def test_a_cabin_verifies_its_own_part_of_a_route_before_it_gives_the_slot():
    plan = load_plan(LINES.find("large-station"))
    bed = await bench(plan, "auto all", "G2 permit ask points 21", "wait until train 673 on G 5")
    assert bed.times("the station master has verified route H-P5", "G2") and not bed.mishaps


@pytest.mark.parametrize(
    ("at", "seconds"), [("08:30", 30_600), ("21:00", 75_600), ("07:00", 28_800)]
)
async def test_booked_work_is_asked_for_at_its_time_and_lasts_its_minutes(at, seconds):
    bed = await saxby("auto J", "wait 15h", works=[{"points": "5", "at": at, "minutes": 20}])
    (asked,) = bed.times("permit 1: the fitter asks", "J")
    (ended,) = bed.times("permit 1: the fitter has finished", "J")
    assert (asked, ended) == pytest.approx((seconds, seconds + 1200), abs=5)


async def test_booked_work_is_done_once_across_a_restart():
    bed = await saxby("auto J", "wait 5min", works=[{"lock": "H-P1", "at": "08:01", "minutes": 10}])
    await bed.do("fault J process restarted", "wait 30min", "expect J permit 1 none")
    assert [e.line for e in await bed.sim.books("J") if e.book == PERMITS] == [1] * 5


@pytest.mark.parametrize(
    ("work", "said"),
    [
        ({"points": "5", "signal": "H"}, "name one signal, points or lock"),
        ({"points": "5", "remove": True}, "Only a signal can be removed"),
        ({"points": "9"}, "9"),
    ],
)
def test_a_booked_work_must_name_one_part_of_the_station(work, said):
    with pytest.raises(BadInput, match=said):
        loop(works=[{"at": "08:00", "minutes": 5, **work}])
