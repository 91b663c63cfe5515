"""A Siemens frame: points that can be trailed, the bell and the key."""

from functools import partial

import pytest

from post.words import BadInput
from tests.line.network.loop import STANDS_IN_THE_LOOP, TRAILS_6, cabin, registered

siemens = partial(cabin, "siemens")
TRAILED = (*STANDS_IN_THE_LOOP, *TRAILS_6)
LEFT_THROWN = (*TRAILED, "wait until J points 6 reversed")


@pytest.mark.parametrize(
    ("frame", "hazards"),
    [
        ("siemens", []),
        ("saxby", [("points-trailed", "1")]),
        ("electric", [("points-trailed", "1")]),
    ],
)
async def test_only_siemens_points_are_trailed_with_no_harm(frame, hazards):
    line = await cabin(frame, *STANDS_IN_THE_LOOP, "J order P3", "wait until train 1 past J")
    assert line.hazards == hazards


@pytest.mark.parametrize("fault", ["bar 6 dead", "bar 6 stuck", "points 6 dead"])
async def test_trailed_blades_never_move_under_their_train(fault):
    line = await siemens(*STANDS_IN_THE_LOOP, f"fault J {fault}", *TRAILS_6)
    await line.do("wait until train 1 past J")
    assert not line.hazards


async def test_the_train_leaves_the_blades_thrown_against_their_lever():
    line = await siemens(*LEFT_THROWN, "expect J lever 6 normal")
    assert "points 6 have been trailed" in await line.refusal("J pull 6")


async def test_points_that_lay_reversed_are_thrown_back_to_normal():
    line = await siemens("auto A", "J set H-P1", "J pull 6", "train 1 from A to C")
    await line.do("wait until train 1 on J 1", "wait 1min", "J order P1")
    await line.do("wait until J points 6 normal", "expect J lever 6 reversed")
    await line.do("J trail-key 6", "expect J points 6 reversed")
    assert not line.hazards


async def test_trailing_rings_the_bell_and_closes_the_signal_that_was_open():
    line = await siemens(*STANDS_IN_THE_LOOP, "J set P1-east", "expect J signal P1 open")
    await line.do("expect J bell frame silent", *TRAILS_6)
    await line.do("expect J bell frame ringing", "expect J signal P1 closed")


async def test_the_bell_holds_every_route_lever_as_it_stands():
    line = await siemens(*STANDS_IN_THE_LOOP, "J pull M-west", "J unseal M-west", *TRAILS_6)
    await line.do("J pull 5-bolt")
    for action in ("J restore M-west", "J pull H-P1"):
        assert "holds every route lever" in await line.refusal(action)


async def test_the_key_waits_until_the_train_is_off_the_points():
    line = await siemens(*TRAILED)
    assert "a train is on points 6" in await line.refusal("J trail-key 6")


async def test_the_key_brings_the_blades_back_frees_the_frame_and_is_booked():
    line = await siemens(*LEFT_THROWN, "J trail-key 6", "expect J bell frame silent")
    await line.do("expect J points 6 normal", "J set H-P1")
    assert "trailing key" in registered(line, "override")[-1]


async def test_the_key_of_other_points_does_not_stop_the_bell():
    await siemens(*LEFT_THROWN, "try J trail-key 5", "expect J bell frame ringing")


async def test_a_restart_does_not_stop_the_bell():
    line = await siemens(*LEFT_THROWN, "fault J process restarted", "wait 10s")
    await line.do("expect J bell frame ringing", "expect J points 6 reversed")


async def test_the_robot_uses_the_key_and_works_the_next_train():
    line = await siemens(*TRAILED, "auto J", "train 3 from A to C", "wait until train 3 arrived")
    await line.do("expect J trailed 6 no")
    assert not line.hazards


@pytest.mark.parametrize("frame", ["saxby", "electric"])
async def test_no_other_frame_has_the_key(frame):
    with pytest.raises(BadInput, match="this cabin has no trail-key"):
        await cabin(frame, "J trail-key 6")
