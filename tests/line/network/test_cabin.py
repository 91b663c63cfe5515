"""A cabin worked by hand: its levers, its instruments, its books and its rules."""

import pytest

from line.drill.menu import faults_of, targets
from line.drill.statements import parse_statement
from line.plan.reader import read_plan
from line.posts import make_post
from post.phrases import phrase
from post.systems import SYSTEMS
from post.words import BadInput
from tests.line.helpers import DATA
from tests.line.networks import bench, junction

COMES = ("auto A", "train 1 from A to C", "wait until J announced west blue")
STANDS = (*COMES, "wait until train 1 at J")


@pytest.mark.parametrize(
    ("before", "action", "why"),
    [
        (["J set H-east"], "J pull 6", "6 is held by route H-east, until the train has cleared it"),
        (["J set M-west"], "J pull 5", "5 is held by route M-west, until the train has cleared it"),
        (["J pull 6-bolt"], "J pull 6", "6 is held by lever 6-bolt, until that is put back"),
        ([], "J pull H", "H needs H-east or H-branch reversed first"),
        (["J pull 6", "J pull 6-bolt"], "J pull H-east", "H-east needs points 6 normal first"),
        (["J set M-west"], "J restore M", "M is held by lever M-distant, until that is put back"),
        (
            ["J set M-west"],
            "J unset M-west",
            "route M-west is locked, until the train has cleared it",
        ),
        (
            ["J set N-west"],
            "J set H-east",
            "6 is held by route N-west, until the train has cleared it",
        ),
    ],
)
async def test_a_refused_lever_names_what_holds_it_and_nothing_moves(before, action, why):
    line = await bench("junction", *before)
    up = line.sim.post("J").up
    assert await line.refusal(action) == f"Refused: {why}."
    assert line.sim.post("J").up == up


async def test_a_route_onto_a_line_is_refused_in_the_words_of_its_instrument():
    line = await bench("junction", "J announce east")
    assert "the block of line east holds the signal: the post is blocked" in await line.refusal(
        "J set H-east"
    )
    await line.do("expect J lever H-east normal", "expect J lever 6-bolt normal")


async def test_a_lever_goes_by_its_number_too():
    await bench(
        "junction",
        "J pull lever 5",
        "expect J lever 6 reversed",
        "J pull 5",
        "expect J lever 5 reversed",
    )


async def test_points_take_time_to_move_and_the_arm_waits_for_them():
    line = await bench("junction")
    await line.sim.send(parse_statement(line.plan, "J set H-branch").actions[0].requests)
    await line.do("expect J lever H reversed", "expect J points 6 moving", "expect J aspect H red")
    await line.do("wait 2s", "expect J points 6 reversed", "expect J aspect H green")


async def test_setting_a_route_draws_a_bolt_that_was_left_in():
    await bench("junction", "J pull 6-bolt", "J set H-branch", "expect J aspect H green")


async def test_putting_a_route_back_leaves_the_points_that_another_holds():
    line = await bench("junction", "J set N-west", "J set H-branch", "J restore H-distant")
    await line.do(
        "J restore H", "J unseal H-branch", "J unset H-branch", "expect J lever 6 reversed"
    )
    await line.do("expect J lever 6-bolt normal", "expect J aspect N green")


async def test_the_sealed_release_needs_a_closed_signal_and_is_counted_and_booked():
    line = await bench("junction", "J set M-west", "refused J unseal M-west", "J restore M-distant")
    await line.do("J restore M", "J unseal M-west", "expect J counter unseal M-west 1")
    assert [(e.what, e.text) for e in await line.sim.books("J")] == [
        ("override", "broke the seal and freed route M-west (counter at 1)")
    ]


async def test_a_route_is_freed_only_by_the_last_axle_and_serves_one_train():
    line = await bench("junction", "auto A", "train 1 from A to C length 600 speed 40")
    await line.do("wait until J announced west blue", "J set H-east", "wait until J aspect H red")
    await line.do("wait until J relay K.H-east up", "expect J route H-east locked", "wait 30s")
    await line.do("expect J route H-east locked", "wait until J route H-east free")
    assert "has been used" in await line.refusal("J set H-east")


async def test_points_cannot_move_under_a_train_even_when_its_route_is_unsealed():
    line = await bench("junction", "auto A", "train 1 from A to C length 600 speed 20")
    await line.do(
        "wait until J announced west blue", "J set H-east", "wait until J relay K.H-east up"
    )
    await line.do("J restore H-distant", "J restore H", "J unseal H-east", "J unset H-east")
    assert await line.refusal("J pull 6") == "Refused: a train is on points 6."
    assert line.told("breach") and not line.hazards
    await line.do("fault J bar 6 dead", "J pull 6", "expect hazard")
    assert line.hazards == [("points-moved", "1")]


@pytest.mark.parametrize(
    "fault", ["points 6 dead", "points 6 stuck", "bolt 6 dead", "signal H dead"]
)
async def test_a_failed_part_keeps_the_signal_closed_until_it_is_repaired(fault):
    line = await bench("junction", f"fault J {fault}", "J set H-branch", "expect J aspect H red")
    assert line.sim.post("J").faults == (fault,)
    await line.do("expect J aspect H-distant yellow", "repair J", "expect J aspect H green")


async def test_failed_points_are_worked_by_hand_and_passed_on_a_written_order():
    line = await bench(
        "junction", "fault J points 6 dead", "auto A", "auto D", "train 1 from A to D"
    )
    await line.do("wait until train 1 at J", "J set H-branch", "refused J carefully order H")
    await line.do("J crank 6", "expect J points 6 reversed", "expect J aspect H red")
    await line.do(
        "J carefully order H", "wait until train 1 past J", "expect J section branch white"
    )
    assert not line.mishaps and line.sim.train("1").at_sight


@pytest.mark.parametrize("track_circuits", [False, True])
async def test_only_a_rule_or_a_track_circuit_keeps_a_train_off_an_occupied_track(track_circuits):
    text = (DATA / "networks" / "loop.toml").read_text()
    plan = read_plan(
        text.replace("signalling", f"track_circuits = {str(track_circuits).lower()}\nsignalling")
    )
    line = await bench(plan, *COMES, "J set H-P", "wait until train 1 at J", "J unset H-P")
    await line.do("J release west", "train 3 from A to C", "wait until J announced west blue")
    if track_circuits:
        assert "a train is on the rails of route H-P" in await line.refusal("J set H-P")
    else:
        assert "train 1 is on the route" in await line.refusal("J carefully set H-P")
        await line.do("J set H-P", "wait until hazard")
        assert line.hazards == [("collision", "1", "3")] and line.told("breach")


async def test_a_signal_is_not_closed_carefully_in_a_drivers_face():
    line = await bench("junction", *COMES, "J set H-east", "wait 180s", "J restore H-distant")
    assert "may be unable to stop" in await line.refusal("J carefully restore H")


async def test_each_line_has_its_own_telephone_and_book():
    line = await bench(junction("telephone", "telephone", "belgian-interlocked"))
    await line.do("A phone J A 7", "J answer B", "J phone east A 7", "C answer B", "J phone D A 9")
    await line.do("D answer X", "expect J behind west granted", "expect J ahead east granted")
    books = [(e.on, e.what, e.train, e.answer) for e in await line.sim.books("J")]
    assert books == [("west", "A", "7", "B"), ("east", "A", "7", "B"), ("branch", "A", "9", "X")]
    await line.do("expect J entry branch 1 1 A 9 X 1")


async def test_a_fault_of_one_instrument_goes_by_its_line():
    line = await bench(
        "junction", "fault J relay east/En.L.1 dead", "fault J signal from west dead"
    )
    assert line.sim.post("J").faults == ("signal from west dead", "relay east/En.L.1 dead")
    await line.do("expect J relay east/En.L.1 down", "refused J set H-branch", "J set M-west")


@pytest.mark.parametrize("system", SYSTEMS)
async def test_every_fault_in_the_menu_can_be_given_and_repaired(system):
    line = await bench(junction(east=system, track_circuits=True))
    faults = [f for t in targets(line.sim) if t[2] == "J" for f in faults_of(line.plan, *t)]
    own = [each for each in faults if "messages" not in each and "process" not in each]
    assert {"fault J points 5 dead", "fault J power", "fault J lock M-west stuck"} <= set(own)
    for fault in own[::7]:
        await line.do(fault)
        assert len(line.sim.post("J").faults) == 1, fault
        await line.do("repair J")
    assert line.sim.post("J").faults == ()


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("J open east", "its levers work the signals"),
        ("J announce 1", 'unknown line "1"'),
        ("J announce", "Add west, east or branch"),
        ("J set H-north", 'unknown route "H-north"'),
        ("J pull lever 99", 'unknown lever number "99"'),
        ("A pull 5", 'unknown action "pull"'),
        ("expect J aspect H blue", 'unknown indication "blue"'),
        ("train 1 from C to D", "train 1 has no way from C to D"),
        ("train 1 from A to B", "could not always leave the line at B"),
        ("train 1 from A to C track J 9", 'unknown track "9"'),
        ("train 1 from A to C track J 4", "has no way by track 4 of J"),
    ],
)
async def test_words_that_do_not_fit_a_network_get_their_mend(statement, said):
    with pytest.raises(BadInput, match=said):
        await bench("junction", statement)


async def test_a_cabin_that_has_lost_its_store_moves_no_points_under_a_train():
    line = await bench("junction", "auto all", "train 1 from A to D length 700 speed 20")
    await line.do("wait until J aspect H green", "wait until J aspect H red")
    medium = line.sim.medium
    medium.boxes[1] = blank = make_post(line.plan, "J", medium.now)
    blank.come_up_blocked(phrase("nothing"), medium.now)
    blank.skip_history(medium.world.outlook(1, medium.now))
    medium.resume(medium.world, medium.now)
    await line.do("expect J lever 6 normal", "wait until train 1 past J")
    assert line.sim.train("1").network.line == "branch" and not line.hazards
