"""The Mors notice, parts IV to VII."""

import pytest

from examples import track_batteries
from post.commands import Fail
from post.systems.mors import ARRANGEMENTS
from tests.line.helpers import Bench, make_plan
from tests.post.railway import Railway

each_arrangement = pytest.mark.parametrize("arrangement", ARRANGEMENTS)


def line(arrangement, **more):
    own = {"arrangement_1": arrangement}
    railway = Railway("double", ("mors", ""), A=own, B=own | more)
    railway.do("wait 2s")
    return railway


def test_normally_open_with_steady_current():
    at = line("open-steady")
    at.shows("A", "signal 1 open", "window 1 white")
    at.shows("B", "disc 1 open", "distant 1 open", "battery 1 on")
    at.do("train 1 from A", "wait until train 1 past A")
    at.shows("A", "signal 1 closed", "window 1 red")
    at.do("wait until B disc 1 closed", "expect B distant 1 open")
    at.do("wait until B distant 1 closed", "expect B signal 1 open", "expect B battery 1 on")
    at.do("wait until train 1 past B", "expect A signal 1 open", "expect B disc 1 open")
    at.relays("B", up="T.1", down="Damier.1 Sém.1")
    at.do("wait until train 1 arrived", "expect B distant 1 open")


def test_normally_open_with_momentary_current():
    at = line("open-momentary")
    at.shows("B", "battery 1 off")
    at.relays("A", up="S.1 Fil.1", down="Voie.1")
    at.do("train 1 from A", "wait until train 1 past A", "expect A relay S.1 down")
    at.do("wait until B battery 1 on")
    at.relays("B", up="Péd.1 R.1 D.1 T.1", down="Sém.1")
    at.relays("A", up="S.1 Voie.1")
    at.do("wait 1s", "expect B battery 1 off", "expect A signal 1 open")


def test_schema_3_the_button_reopens_a_clear_section_and_no_other():
    at = line("open-momentary")
    at.do("A treadle passage 1", "wait 1min", "expect A signal 1 closed")
    at.do("A push 1", "expect A signal 1 open")
    at.do("train 1 from A", "wait until train 1 past A", "A push 1", "expect A signal 1 closed")


def test_a_semaphore_stuck_open_keeps_the_one_before_it_closed():
    at = line("open-momentary")
    at.do("fault B signal 1 stuck", "train 1 from A", "wait until train 1 past B", "wait 5s")
    at.do("A push 1", "expect A signal 1 closed")


@pytest.mark.parametrize(
    ("arrangement", "battery"), [(ARRANGEMENTS[2], "off"), (ARRANGEMENTS[3], "on")]
)
def test_normally_closed(arrangement, battery):
    at = line(arrangement)
    at.shows("B", "signal 1 closed", "distant 1 closed")
    at.shows("C", "disc 1 closed", "battery 1 off")
    at.do("train 1 from A", "wait until B announced 1 blue")
    at.relays("B", up="A.1 T.1", down="S.1")
    at.wait(50)
    at.relays("C", up="V.1 D.1")
    at.relays("B", down="S.1")
    at.do("wait 1s", "expect B signal 1 open", "expect B distant 1 open")
    at.shows("C", f"battery 1 {battery}")
    at.do("wait until train 1 past B")
    at.relays("B", up="U.1", down="A.1 S.1")
    at.shows("B", "window 1 red", "occupancy 1 red")
    at.do("B push 1", "expect C battery 1 off")
    at.do("wait until train 1 arrived", "wait 2s", "expect B occupancy 1 white")


@each_arrangement
def test_trains_both_ways_need_nobody_and_never_stop_for_long(arrangement):
    at = line(arrangement)
    at.do(*(f"train {n} from {'CA'[n % 2]}" for n in range(1, 7)))
    at.do("wait 25min", *(f"expect train {n} arrived" for n in range(1, 7)))


@each_arrangement
@pytest.mark.parametrize("fault", ["rail B/C 1 broken", "C battery 1 flat"])
def test_a_broken_rail_or_a_flat_battery_holds_trains_for_ten_minutes(arrangement, fault):
    at = line(arrangement)
    # Held by the line wire, a momentary section finds out only behind the next train.
    at.do(f"fault {fault}", "B treadle passage 1", "train 1 from A", "wait until train 1 at B")
    at.do("wait 599s", "expect train 1 at B", "wait 40s", "expect train 1 past B")
    assert at.sim.train("1").at_sight and at.sim.train("1").kmh <= 30
    at.do("repair all", "train 3 from A", "wait until train 3 arrived", "expect safe")


def test_wagons_left_behind_keep_the_semaphore_closed():
    at = line("open-steady")
    at.do("train 1 from A", "fault train 1 divides", "wait until train 1 arrived")
    at.do("expect A signal 1 closed", "repair train 1", "expect A signal 1 open")


@each_arrangement
def test_a_train_from_the_far_end_closes_every_signal_of_the_section(arrangement):
    at = line(arrangement, kind="station")
    push = ["B push 1"] * (arrangement != "open-steady")
    at.do(*push, "wait 1s", "expect B signal 1 open", "expect C disc 1 open")
    at.do("fault rail B/C 2 broken", "train 2 from C", "C wrong-line 2")
    at.do("wait until train 2 past C")
    at.shows("B", "signal 1 closed")
    at.shows("C", "disc 1 closed", "distant 1 closed")
    at.do("train 1 from B direction 1", *push, "wait 2min", "expect train 1 at B")
    at.do("wait until train 2 arrived", "wait until train 1 arrived", "expect safe")
    assert not at.sim.train("1").at_sight


def test_a_held_semaphore_misses_a_train_from_the_far_end_if_that_treadle_is_dead():
    at = line("open-momentary")
    at.do("fault C treadle reverse 1 dead", "fault rail B/C 2 broken", "train 2 from C")
    at.do("C wrong-line 2", "wait until train 2 past C", "expect B signal 1 open")


def test_a_train_on_its_own_track_never_works_the_far_end_treadle():
    at = line("open-momentary")
    at.do("train 2 from C", "wait until train 2 arrived", "expect B signal 1 open")
    at.do("train 1 from A", "wait until train 1 arrived")
    worked = [name for post in at.sim.medium.world.lineside.posts for name in post.treadles]
    assert {name.partition(".")[0] for name in worked} == {"passage", "disc", "distant"}


def test_an_approaching_train_locks_the_points_and_the_key_frees_them():
    at = line("open-steady")
    at.do("C siding 1", "expect C disc 1 closed", "C main 1", "expect C disc 1 open")
    at.do("train 1 from A", "wait until train 1 past B")
    at.refused("C siding 1", "R1.1")
    at.do("C unlock 1", "C siding 1", "expect C counter unlock 1 1", "wait 11s", "refused C main 1")


def test_the_switch_closes_a_stations_disc_and_the_bell_rings_while_it_is_closed():
    at = line("open-steady")
    at.shows("C", "disc-switch 1 on", "disc 1 open", "bell silent")
    at.do("C close-disc 1")
    at.shows("C", "disc-switch 1 off", "disc 1 closed", "bell ringing", "points 1 main")
    at.do("C open-disc 1", "expect C disc 1 open", "expect C bell silent")
    at.do("train 1 from A", "wait until C disc 1 closed", "expect C bell ringing")
    at.do("C close-disc 1", "C open-disc 1", "expect C disc 1 closed")
    at.do("wait until train 1 arrived", "expect C bell silent")
    assert not {"bell", "disc-switch.1"} & at.sim.post("B").indications.keys()


def test_a_driver_runs_at_sight_from_a_disc_that_is_switched_off():
    at = line("open-steady")
    at.do("C close-disc 1", "train 1 from A", "wait until C distant 1 closed")
    assert at.sim.train("1").at_sight and at.sim.train("1").kmh <= 30


def test_points_move_only_behind_a_closed_disc_which_cannot_open_until_they_are_back():
    at = line("open-steady")
    at.do("C siding 1", "expect C disc-switch 1 off", "C open-disc 1", "expect C disc 1 closed")
    at.do("C main 1", "expect C disc 1 open")
    at.sim.medium.boxes[2].instrument.fail({"Disque.1": Fail("disc", "Disque.1", True)}, 0)
    at.refused("C siding 1", "Disque.1")
    at.do("C close-disc 1", "expect C bell silent")


def test_the_robot_switches_the_disc_on_again():
    at = line("open-steady")
    at.do("C close-disc 1", "auto C", "wait 2s", "expect C disc 1 open")


@each_arrangement
def test_a_station_puts_a_train_aside_and_calls_it_out(arrangement):
    at = line(arrangement, kind="station")
    at.do("B siding 1", "train 1 from A", "wait until train 1 siding B", "B main 1")
    at.do("train 3 from A", "wait until train 3 past B", "B dispatch 1")
    at.do("wait until train 1 arrived")
    assert not at.sim.train("1").at_sight


def test_a_weight_runs_down_after_sixty_openings_and_is_wound_up():
    at = line("open-momentary")
    at.do(*["A treadle passage 1", "A push 1"] * 59, "expect A signal 1 open")
    at.do("expect A weight 1 down", "A treadle passage 1", "A push 1")
    at.shows("A", "window 1 white", "signal 1 closed")
    at.do("A wind 1", "expect A signal 1 open", "expect A weight 1 high")


def test_the_robot_winds_before_a_weight_is_down():
    at = line("open-momentary")
    at.do("auto A", *["A treadle passage 1", "A push 1"] * 70, "expect A signal 1 open")


async def test_momentary_current_spares_the_batteries_as_the_notice_claims():
    drawn = await track_batteries.measure(trains=2, hours=1)
    assert drawn["open-steady"] == pytest.approx(3600, abs=5)
    assert 10 < drawn["closed-steady"] < 300
    assert 0 < drawn["closed-momentary"] < 2 and 0 < drawn["open-momentary"] < 2


async def test_a_semaphore_that_will_not_hold_does_not_buzz_for_ever_at_a_waiting_train():
    bench = Bench(make_plan(0, 1, 7, system="mors", arrangement_1="open-momentary"))
    await bench.do("fault C relay R.1 dead", "train 1 from A", "wait 5min")
    assert len(bench.times("signal 1 open", "B")) < 30
