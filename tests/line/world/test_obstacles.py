"""Obstacles on the open line, and the flags and detonators that protect them."""

import msgspec
import pytest

from line.drill import menu
from line.drill.statements import parse_statement
from line.world.kept import KeptWorld
from line.world.obstructions import MOST
from line.world.world import World
from post.words import BadInput
from tests.line.helpers import Bench, make_plan
from tests.line.networks import junction
from tui.canvas import Canvas
from tui.widgets.track import Sketch


async def bench(*statements, posts=(0, 10, 20), **top):
    on = Bench(make_plan(*posts, **top))
    await on.do("auto all", *statements)
    return on


def where(on, number="1"):
    train = next(each for each in on.sim.world().trains if each.number == number)
    return train.km, train.kmh


def flags(on):
    return [(each.km, each.direction, each.track) for each in on.sim.world().flags]


def detonations(events):
    return [each.args["km"] for each in events if each.id == "train-detonator"]


async def test_a_train_that_strikes_an_obstacle_is_a_hazard_and_a_wreck():
    on = await bench("fault obstacle 6", "train 1 from A", "wait 10min")
    assert on.hazards == [("obstacle", "1")]
    assert (where(on), on.sim.world().trains[0].stage) == ((6, 0), "wrecked")


@pytest.mark.parametrize(("fog", "hazards"), [("off", []), ("on", [("obstacle", "1")])])
async def test_a_slow_train_stops_short_of_an_obstacle_unless_fog_hides_it(fog, hazards):
    on = await bench(f"fog {fog}", "fault obstacle 6", "train 1 from A speed 60", "wait 15min")
    assert on.hazards == hazards


async def test_the_other_track_is_not_obstructed():
    on = await bench("fault obstacle 6 track 1", "protect 6", "train 2 from C")
    await on.do("wait until train 2 arrived", "expect safe")


@pytest.mark.parametrize(
    ("track", "words", "expected"),
    [
        ("single", "6", [(5.2, 1, 0), (6.8, 2, 0)]),
        ("double", "6", [(5.2, 1, 1), (6.8, 2, 2)]),
        ("double", "6 track 2", [(6.8, 2, 2)]),
        ("double", "6 track 2 both-ways", [(5.2, 1, 2), (6.8, 2, 2)]),
        ("double", "0.3 track 1", [(0, 1, 1)]),
        ("double", "10.3 track 1", [(9.5, 1, 1), (10, 1, 1)]),
    ],
)
async def test_a_place_is_protected_from_800_m(track, words, expected):
    assert flags(await bench(f"protect {words}", track=track)) == expected


@pytest.mark.parametrize("left", ["", "left"])
@pytest.mark.parametrize("fog", ["on", "off"])
async def test_a_flag_stops_the_fastest_train_until_the_obstacle_is_cleared(fog, left):
    on = await bench(f"fog {fog}", "fault obstacle 6", f"protect 6 {left}")
    await on.do("train 1 from A speed 160", "wait 30min")
    km, kmh = where(on)
    assert (5.19 < km < 5.9, kmh) == (True, 0)
    await on.do("repair obstacle 6", "wait until train 1 arrived")
    assert on.mishaps == flags(on) == []


@pytest.mark.parametrize(
    ("fog", "left", "stop"),
    # From 90 km/h the emergency brake needs 223 m.
    [("off", "", 5.198), ("on", "", 5.15 + 0.223), ("on", "left", 5.09 + 0.223)],
)
async def test_in_fog_a_flag_is_seen_late_and_a_detonator_heard_sooner(fog, left, stop):
    on = await bench(f"fog {fog}", f"protect 6 {left}", "train 1 from A", "wait 10min")
    assert where(on) == pytest.approx((stop, 0), abs=0.001)


async def test_two_detonators_lie_110_and_100_m_before_the_flag_and_explode_once():
    on = await bench("flag 5 red direction 2 left", "train 2 from C", "wait 20min")
    assert detonations(on.events) == ["5.11", "5.1"]
    assert on.sim.world().faults == ("flag 5 red direction 2",)


async def test_a_train_from_a_post_beyond_the_first_flag_is_held_at_its_signal():
    on = await bench("fault obstacle 10.3", "protect 10.3", "fog on")
    await on.do("train 1 from B direction 1", "wait 10min", "expect safe")
    assert where(on) == (10, 0)


async def test_a_green_flag_lets_a_stopped_train_go_on():
    on = await bench("flag 5 red direction 1", "train 1 from A", "wait 10min")
    assert where(on) == (4.998, 0)
    await on.do("flag 5 green direction 1", "wait until train 1 arrived")


async def test_a_yellow_flag_slows_trains_for_1_km_from_500_m_beyond_it():
    on = await bench("flag 4 yellow direction 1", "train 1 from A")
    seen = []
    for _ in range(100):
        await on.do("wait 5s")
        seen.append(where(on))
    assert {kmh for km, kmh in seen if 4.5 <= km <= 5.65} == {30}
    assert {kmh for km, kmh in seen if 3 < km < 4 or 6.3 < km < 8} == {90}


async def test_a_train_goes_round_an_obstacle_on_the_wrong_line():
    on = await bench("fault obstacle 0.3 track 1", "protect 0.3", posts=(0, 4), system="telephone")
    await on.do("manual A", "train 1 from A", "A phone B CCV 1", "wait 2s", "auto A")
    await on.do("wait until train 1 arrived")
    assert on.mishaps == []


async def test_a_flag_that_covers_two_places_stays_until_both_are_cleared():
    on = await bench("protect 0.3 track 1", "protect 0.5 track 1", "repair obstacle 0.5")
    assert flags(on) == [(0, 1, 1)]


async def test_a_driver_who_has_overrun_a_flag_still_heeds_it_after_a_restart():
    on = await bench("fog on", "fault obstacle 6 track 1", "protect 6 left")
    await on.do("train 1 from A", "wait 10min")
    world, now = on.sim.medium.world, on.sim.now()
    kept = msgspec.msgpack.decode(msgspec.msgpack.encode(world.kept()), type=KeptWorld)
    again = World(on.plan, now, kept=kept)
    again.advance(later := now + 600_000)
    view = again.view(later)
    assert view.faults == ("obstacle 6 track 1", "flag 5.2 red direction 1")
    assert (view.trains[0].km, view.hazard_count) == (where(on)[0], 0)
    assert view.trains[0].km > 5.2


async def test_the_fault_desk_offers_obstacles_and_ends_each_by_itself():
    on = await bench()
    offered = [text for text in menu.faults_of(on.plan, "wire", 1, "") if " 15" in text]
    assert offered[:3] == ["fault obstacle 15 track 1", "fault obstacle 15 track 2", "protect 15"]
    await on.do(offered[0], offered[2], "flag 3 yellow direction 2")
    repairs = menu.repairs(on.sim)
    assert [*repairs.values()] == ["repair obstacle 15", "flag off 14.2", "flag off 3"]
    await on.do("flag off 14.2", "repair obstacle 15")
    assert [*menu.repairs(on.sim)] == ["flag 3 yellow direction 2"]
    await on.do("repair all", "refused flag off")
    assert on.told("fault")[:2] == ["fault obstacle 15 track 1", "repair obstacle 15"]


async def test_the_strip_draws_them_on_their_own_track():
    on = await bench("fault obstacle 6 track 2", "protect 6 left", posts=(0, 10))
    canvas = Canvas(121, 5)
    Sketch(canvas, on.sim, on.plan, range(2), 0).draw(0, tall=False)
    rows = str(canvas).splitlines()
    assert (rows[3].index("▓"), rows[3].index("⚑∘∘")) == (70, 78)
    assert not {"▓", "⚑"} & set(rows[2])


@pytest.mark.parametrize(("protect", "hazards"), [(True, []), (False, [("obstacle", "1")])])
async def test_an_obstacle_in_a_network_is_on_the_line_that_is_named(protect, hazards):
    on = Bench(junction())
    await on.do("auto all", "fault obstacle east 2", *["protect east 2 left"] * protect)
    await on.do("train 3 from A to D", "wait until train 3 arrived", "train 1 from A to C")
    await on.do("wait 30min")
    assert on.hazards == hazards
    assert "fault obstacle east" in " ".join(
        menu.faults_of(on.plan, "wire", len(on.plan.lines[0].posts) - 1, "")
    )
    await on.do("repair all", "wait 30min")
    assert on.sim.world().arrived == 1 + protect


def test_the_line_holds_only_so_many():
    world = World(make_plan(track="single"))
    done = [world.command(["fault", "obstacle", f"{n / 100}"], 0).status for n in range(MOST + 1)]
    assert done == ["done"] * MOST + ["refused"]


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("fault obstacle 9", "0 to 8km"),
        ("fault obstacle 2 track 1", "only one track"),
        ("flag 2 yellow direction 1 left", "only a red flag"),
        ("flag 2 blue direction 1", "red"),
        ("protect", "kilometre"),
    ],
)
def test_wrong_words_are_bad_input(text, why):
    with pytest.raises(BadInput, match=why):
        parse_statement(make_plan(track="single"), text)
