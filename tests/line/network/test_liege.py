"""The local instruction for the electric cabin of Liège-Guillemins, rule by rule.

It is in Notions élémentaires d'exploitation technique, chapter VI. Rules 2, 24, 31 and 32 are
about a handle's notch, sweeping snow, and the electrician's duties, and have nothing to test.
"""

from functools import partial

import pytest

from line.bundled import LINES
from line.drill.statements import parse_statement
from line.plan.reader import read_plan
from tests.line.network.loop import (
    ROBOTS,
    STANDS_AT_H,
    STANDS_IN_THE_LOOP,
    TRAILS_6,
    cabin,
    loop,
    registered,
)
from tests.line.networks import bench

electric = partial(cabin, "electric")
NO_120 = ("fault J supply 120 dead", "fault J supply 120-reserve dead")
NO_30 = ("fault J supply 30 dead", "fault J supply 30-reserve dead")
ENTERS = (*ROBOTS, "J set H-P1", "train 1 from A to C", "wait until J rail 5 blue")
SHUNTING = ("P3m 3 800 >", "D 1 910 <")


async def at_once(line, statement):
    """Without waiting for the motors."""
    return await line.sim.send(parse_statement(line.plan, statement).actions[0].requests)


def windows(line, name):
    keys = line.sim.post("J").indications
    return {word for word, _, which in (key.partition(" ") for key in keys) if which == name}


async def test_rule_1_each_field_has_one_handle_and_its_own_windows():
    line = await electric()
    assert {"lever", "rail", "control"} <= windows(line, "5")
    assert {"lever", "window"} <= windows(line, "H-P1")
    assert {"lever", "coupling", "position", "control"} <= windows(line, "H")


def test_rule_3_the_fields_are_for_points_routes_and_signals_alone():
    def jobs(frame):
        return {each.job for each in loop(frame).joins.cabins[1].station.levers.values()}

    assert jobs("electric") == {"points", "route", "signal"}
    assert jobs("saxby") - jobs("electric") == {"bolt", "distant"}


async def test_rule_4_a_points_handle_drives_the_motor_either_way():
    await electric(
        "J pull 5", "expect J points 5 reversed", "J restore 5", "expect J points 5 normal"
    )


async def test_rule_5_both_windows_of_a_points_field_are_normally_white():
    await electric("expect J rail 5 white", "expect J control 5 white")


async def test_rule_6_an_axle_on_the_insulated_rail_shows_blue_and_holds_the_handle():
    line = await electric(*STANDS_AT_H, "J order H", "wait until J rail 5 blue")
    assert "a train is on points 5" in await line.refusal("J pull 5")
    await line.do("wait until J rail 5 white", "J pull 5")


async def test_rule_7_the_control_window_is_black_and_the_bell_rings_while_the_motor_runs():
    line = await electric("expect J bell frame silent")
    await at_once(line, "J pull 5")
    await line.do("expect J control 5 black", "expect J bell frame ringing", "wait 2s")
    await line.do("expect J control 5 white", "expect J bell frame silent")


async def test_rule_8_a_route_handle_serves_two_routes_and_one_at_a_time():
    line = await electric()
    levers = line.plan.joins.cabins[1].station.levers
    main, other = levers["H-P1"], levers["H-P3"]
    assert main.number == other.number and {main.throw, other.throw} == {"left", "right"}
    await line.do(f"J pull lever {main.number} {main.throw}", "expect J lever H-P1 reversed")
    await line.do(f"refused J pull lever {other.number} {other.throw}")


async def test_rule_9_a_route_handle_comes_only_after_the_points_that_its_plate_lists():
    line = await electric()
    station = line.plan.joins.cabins[1].station
    assert station.order_of(station.routes["H-P3"]) == [("5", True), ("H-P3", True), ("H", True)]
    assert "needs points 5 reversed" in await line.refusal("J pull H-P3")


async def test_rule_10_the_route_window_is_green_and_the_handle_held_until_the_train_has_passed():
    await electric(
        "expect J window H-P1 white",
        *ENTERS,
        "J restore H",
        "expect J window H-P1 green",
        "refused J restore H-P1",
        "wait until J window H-P1 white",
        "expect J rail 5 white",
        "J restore H-P1",
    )


def shunting_route(plan):
    routes = plan.joins.cabins[1].station.routes.values()
    return next(each.name for each in routes if each.shunt and each.signal == "D")


async def test_rule_10_a_shunting_route_is_freed_by_putting_its_signal_back():
    plan = loop("electric", *SHUNTING)
    route = shunting_route(plan)
    await bench(
        plan,
        f"J set {route}",
        f"expect J window {route} green",
        f"refused J restore {route}",
        "J restore D",
        f"expect J window {route} white",
        f"J restore {route}",
    )


async def test_rule_11_one_signal_handle_works_every_arm_of_its_mast():
    for route, aspect in (("H-P1", "green"), ("H-P3", "yellow")):
        line = await electric("J set P1-east", *["J pull 5"] * (route == "H-P3"), f"J pull {route}")
        await line.do("J pull H", f"expect J aspect H {aspect}")
        await line.do("J restore H", "expect J aspect H red")


async def test_rule_12_a_signal_field_shows_three_things_or_with_a_distant_four():
    design = loop("electric").joins.cabins[1].frame.design
    assert set(design.indicators["control P1"].words) == {"black", "white"}
    assert set(design.indicators["control H"].words) == {"black", "white", "yellow"}


async def test_rule_13_the_signal_handle_is_held_until_the_coupling_window_is_white():
    line = await electric("expect J coupling H red", "fault J points 5 dead", "J pull H-P1")
    assert "the coupling window of H is still red" in await line.refusal("J pull H")
    await line.do("repair J", "expect J coupling H white", "J pull H")


async def test_rule_14_the_window_goes_from_all_red_to_a_red_bar_and_then_to_all_white():
    line, seen = await electric(), []
    for statement in ("wait 1s", "J pull H-P1", "J pull H"):
        await line.do(statement)
        shown = line.sim.post("J").indications
        seen.append((shown["coupling H"], shown["position H"]))
    assert seen == [("red", "red"), ("white", "red"), ("white", "white")]


async def test_rule_14_a_white_bar_is_never_on_a_red_ground():
    await electric(
        "fault J signal H stuck", "expect J position H white", "expect J coupling H white"
    )


async def test_rule_15_the_signal_control_window_is_black_until_the_arm_agrees_with_the_handle():
    line = await electric("J pull P1-east", "expect J control P1 white")
    await at_once(line, "J pull P1")
    await line.do("expect J control P1 black", "wait 2s", "expect J control P1 white")


async def test_rule_16_the_distant_follows_the_same_handle_and_shows_yellow_in_the_window():
    line = await electric("J set P1-east", "J set H-P1", "expect J aspect H-distant green")
    await line.do("expect J control H yellow", "fault J signal H-distant dead")
    await line.do("expect J control H white", "expect J aspect H-distant yellow")


async def test_rule_17_points_come_first_then_the_route_and_then_the_signal():
    await electric(
        "refused J pull H-P3",
        "J pull 5",
        "refused J pull H",
        "J pull H-P3",
        "J pull H",
        "expect J signal H open",
    )


async def test_rule_18_behind_a_train_they_go_back_in_the_other_order_even_if_the_arm_fell():
    await electric(
        *ROBOTS,
        "J set H-P3",
        "train 1 from A to C track J 3",
        "wait until J window H-P3 white",
        "expect J signal H closed",
        "refused J restore H-P3",
        "J restore H",
        "refused J restore 5",
        "J restore H-P3",
        "J restore 5",
    )


async def test_rule_19_a_shunting_signal_may_not_go_back_before_the_tail_is_clear():
    text = LINES.paths()["wayside-station"].read_text("utf-8").replace('"siemens"', '"electric"')
    line = await bench(read_plan(text), "auto all", "wait until J aspect D yellow", "manual J")
    await line.do("wait until J rail 5 blue")
    assert "train 4501 is on the route" in await line.refusal("J carefully restore D")
    await line.do("wait until train 4501 on J G", "wait 1min", "J carefully restore D")


async def test_rule_20_the_treadle_key_frees_an_early_route_and_is_booked_with_its_resealing():
    line = await electric("J set H-P1", "refused J unseal H-P1", "J restore H")
    await line.do("J unseal H-P1 the express is late", "expect J window H-P1 white")
    await line.do("expect J counter unseal H-P1 1", "J restore H-P1", "J seal-up")
    used, resealed = registered(line, "override")
    assert used.endswith("the express is late") and resealed == "had the broken seals replaced"


async def test_rule_21_a_route_handle_may_not_be_turned_while_a_points_window_is_black():
    line = await electric()
    await at_once(line, "J pull 5")
    assert "the window of points 5 is still black" in await line.refusal("J carefully pull H-P3")
    await line.do("wait 2s", "J carefully pull H-P3")


async def test_rule_21_a_handle_that_is_out_of_use_is_covered():
    line = await electric("J wedge 5")
    assert "lever 5 is wedged" in await line.refusal("J set H-P3")


async def test_rule_22_trailed_points_close_the_signal_and_ring_until_worked_and_fused():
    line = await electric(*STANDS_IN_THE_LOOP, "J set P1-east", *TRAILS_6, "expect hazard")
    await line.do("expect J signal P1 closed", "expect J fuse 6 blown", "refused J fuse 6")
    await line.do("wait until train 1 past J", "J restore P1")
    await line.do("J unseal P1-east", "J restore P1-east", "expect J points 6 reversed")
    await line.do("J pull 6", "J restore 6", "expect J points 6 normal")
    await line.do("expect J bell frame ringing", "J fuse 6", "expect J bell frame silent")
    assert line.hazards == [("points-trailed", "1")]


async def test_rule_22_the_robot_takes_back_the_route_that_holds_trailed_points():
    line = await electric(*STANDS_IN_THE_LOOP, "J pull P1-east", "fault J treadle P1-east dead")
    await line.do(*TRAILS_6, "expect hazard", "wait until J rail 6 blue")
    await line.do("wait until J rail 6 white", "auto J", "wait 15s", "expect J trailed 6 no")
    await line.do("expect J bell frame silent", "expect J counter unseal P1-east 1")


async def test_rule_23_points_that_snow_keeps_ajar_ring_until_the_handle_is_put_back():
    line = await electric("fault J snow 5 stuck", "J pull 5", "wait 1min")
    await line.do("expect J points 5 moving", "expect J bell frame ringing", "J restore 5")
    await line.do("expect J points 5 normal", "expect J bell frame silent")
    await line.do("repair J", "J pull 5", "expect J points 5 reversed")


async def test_rule_25_the_loss_of_the_working_current_rings_the_alarm_and_shows_red():
    await electric(
        "expect J bell alarm silent",
        "fault J supply 120 dead",
        "expect J bell alarm ringing",
        "expect J supply 120 red",
        "expect J supply 30 white",
    )


async def test_rule_26_no_handle_may_move_until_the_sealed_switch_has_brought_the_current_back():
    line = await electric("fault J supply 120 dead")
    assert "the working current is off" in await line.refusal("J carefully pull 5")
    await line.do("J changeover 120 reserve", "expect J counter changeover 120 reserve 1")
    await line.do("expect J bell alarm silent", "J carefully set H-P3", "expect J signal H open")
    assert "still in use" in await line.refusal("J seal-up")


async def test_rule_26_the_hint_asks_for_new_seals_only_once_the_switch_is_back():
    line = await electric("fault J supply 120 dead", "J changeover 120 reserve")
    assert "seal" not in line.sim.post("J").hint.text
    await line.do("repair J", "J changeover 120 normal")
    assert line.sim.post("J").hint.words == ("seal-up",)


async def test_rule_26_points_are_cranked_only_with_the_switch_in_the_middle():
    line = await electric(*NO_120, "J changeover 120 reserve")
    assert "the working current could come back" in await line.refusal("J carefully crank 5")
    await line.do("J changeover 120 middle", "repair J", "expect J supply 120 red")
    await line.do("J carefully pull 5", "expect J points 5 normal")
    await line.do("J carefully crank 5", "expect J points 5 reversed")


async def test_rule_26_the_switch_may_not_go_back_while_a_train_is_moving():
    line = await electric(*NO_120, "J changeover 120 middle", *STANDS_AT_H, "J pull H-P1")
    await line.do("J carefully order H", "wait until J rail 5 blue", "repair J")
    assert "train 1 is moving" in await line.refusal("J carefully changeover 120 normal")


async def test_rule_26_the_lighting_has_its_own_switch_and_holds_no_signal():
    line = await electric("fault J supply lighting dead", "expect J bell alarm ringing")
    await line.do("J carefully set H-P1", "expect J signal H open")
    await line.do("J changeover lighting reserve", "expect J bell alarm silent")


async def test_rule_26_without_the_checking_current_only_the_signals_cannot_be_worked():
    line = await electric(*NO_30, "expect J supply 30 red", "expect J bell alarm ringing")
    await line.do("expect J control 5 black", "expect J control 6 black")
    await line.do("expect J bell frame ringing", "J changeover 30 reserve")
    await line.do("J carefully pull 5", "expect J points 5 reversed", "J carefully pull H-P3")
    await line.do("refused J pull H", *STANDS_AT_H, "J carefully order H")


async def test_rule_26_the_reserve_of_the_checking_current_needs_no_other_measure():
    line = await electric("J set H-P1", "fault J supply 30 dead", "expect J signal H closed")
    await line.do("J changeover 30 reserve", "expect J signal H open", "expect J control 5 white")


async def test_rule_27_failed_points_ring_and_are_cranked_and_their_signals_stay_closed():
    line = await electric("fault J points 5 dead", "expect J control 5 black")
    await line.do("expect J bell frame ringing", *STANDS_AT_H, "J pull 5", "J pull H-P3")
    assert "points 5 do not lie for the route" in await line.refusal("J carefully order H")
    await line.do("J crank 5", "expect J points 5 reversed", "refused J pull H")
    await line.do("J carefully order H", "wait until train 1 on J 3")
    assert not line.mishaps


async def test_rule_28_with_a_failed_signal_the_handles_are_worked_and_an_order_is_given():
    line = await electric("fault J signal H dead", *STANDS_AT_H, "refused J carefully order H")
    await line.do("J pull H-P1", "J pull H", "expect J position H red", "expect J control H black")
    await line.do("J carefully order H", "wait until train 1 on J 1")
    assert not line.mishaps


async def test_rule_29_after_a_failed_treadle_the_key_waits_for_the_train_and_the_signal():
    line = await electric("fault J treadle H-P1 dead", *ENTERS, "refused J unseal H-P1")
    await line.do("J restore H")
    assert "train 1 is on the route" in await line.refusal("J carefully unseal H-P1")
    await line.do("wait until train 1 on J 1", "wait 1min", "expect J window H-P1 green")
    await line.do("J carefully unseal H-P1", "expect J window H-P1 white")


async def test_rule_29_the_key_will_not_turn_if_the_arm_has_not_obeyed():
    line = await electric("J set H-P1", "fault J signal H stuck", "J restore H")
    assert "signal H is open" in await line.refusal("J unseal H-P1")


async def test_rule_30_the_signaller_may_replace_a_blown_fuse():
    line = await electric("J set H-P1", "fault J fuse 5 dead", "expect J signal H closed")
    await line.do("expect J control 5 black", "J fuse 5", "expect J signal H open")
    assert not line.sim.post("J").faults


async def test_a_dead_insulated_rail_leaves_it_to_the_signaller_to_look():
    line = await electric("fault J bar 5 dead", *STANDS_AT_H, "J order H", "wait 50s")
    await line.do("expect J rail 5 white")
    assert "train 1 is on 5" in await line.refusal("J carefully pull 5")
    await line.do("J pull 5", "expect hazard")
    assert line.hazards == [("points-moved", "1")]


async def test_the_sealed_key_frees_a_handle_that_a_failed_insulated_rail_holds():
    line = await electric("fault J bar 5 stuck", "expect J rail 5 blue", "refused J pull 5")
    await line.do("J rail-key in", "J pull 5", "refused J seal-up", "J rail-key out", "J seal-up")
    await line.do("expect J points 5 reversed", "refused J restore 5")
    await line.do("expect J counter rail-key in 1")
    assert len(registered(line, "override")) == 3


async def test_the_key_cuts_out_every_insulated_rail_at_once():
    line = await electric(*STANDS_AT_H, "J order H", "wait until J rail 5 blue", "J rail-key in")
    await line.do("refused J carefully pull 5", "J pull 5", "expect hazard")


@pytest.mark.parametrize("beside", [(), ("J wedge P1",), ("fault J signal P1 dead",)])
async def test_the_robot_uses_the_key_once_and_only_to_move_the_handle(beside):
    line = await electric("J pull 6", "fault J bar 6 stuck", *beside, "auto all")
    await line.do("train 1 from A to C", "wait until J key rails in", "wait 2s")
    await line.do("expect J key rails out", "wait until train 1 arrived")
    await line.do("expect J counter rail-key in 1")
    assert not line.mishaps


async def test_the_robot_cranks_points_that_a_failed_insulated_rail_holds():
    line = await electric("J pull 6", "fault J bar 6 stuck", *NO_120, "auto all")
    await line.do("train 1 from A to C", "wait until train 1 arrived", "expect J key rails out")
    assert not line.mishaps


async def test_the_end_of_route_arm_opens_before_the_signal_and_stops_a_train_if_it_falls():
    line = await electric("expect J end-arm H-P1 closed", *STANDS_AT_H, "J pull H-P1")
    await line.do("expect J end-arm H-P1 open", "J pull H", "wait until J signal H closed")
    await line.do("fault J fuse 5 dead", "expect J end-arm H-P1 closed")
    await line.do("wait until train 1 on J 1")
    assert any("stopped at J for the end-of-route arm" in text for text in line.told("train"))


async def test_a_train_that_leaves_on_an_order_does_not_stop_for_the_end_of_route_arm():
    line = await electric(*NO_30, "auto all", "train 1 from A to C", "wait until train 1 past J")
    assert not [text for text in line.told("train") if "end-of-route arm" in text]


@pytest.mark.parametrize(
    "faults",
    [
        NO_120,
        NO_30,
        ("fault J snow 5 stuck",),
        ("fault J fuse 6 dead",),
        ("fault J points 6 dead",),
    ],
    ids=lambda faults: faults[0],
)
async def test_robots_bring_trains_through_a_failure_and_a_restart_by_the_rules(faults):
    line = await electric("auto all", *faults, "train 1 from A to C track J 3", "wait 6min")
    await line.do("fault J process restarted", "train 3 from A to C")
    await line.do("wait until train 1 arrived", "wait until train 3 arrived")
    assert not line.mishaps
