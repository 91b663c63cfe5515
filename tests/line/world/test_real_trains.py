"""A model railway as the field: trains move only as sensors show."""

import pytest

from line.drill.statements import parse_statement
from line.world.timetable import Service
from post.words import BadInput
from tests.line.helpers import Bench, make_plan, on_every
from tests.line.networks import shared

REAL = Service(0, 0, real=True)
STATION = {"km": 4, "kind": "station"}


def over(sensor):
    return f"{sensor} on", "wait 3s", f"{sensor} off", "wait 15s"


async def layout(plan):
    bench = Bench(plan, service=REAL)
    await bench.do("auto all")
    return bench


async def test_a_real_train_does_not_move_by_itself():
    bench = await layout(make_plan())
    await bench.do(
        "train 5 from A", "wait 2h", "expect A signal 1 open", "expect A section 1 white"
    )
    assert bench.told("train") == ["train 5 is ready at A"]


@on_every()
@pytest.mark.parametrize("middle", [4, STATION])
async def test_one_sensor_at_each_signal_takes_a_train_and_its_number_down_the_line(top, middle):
    bench = await layout(make_plan(0, middle, 8, **top))
    for number in "56":
        await bench.do(f"train {number} from A", "wait 15s")
        for post in "ABC":
            if post == "B" and middle is STATION:
                await bench.do(*over("B detect 1 entry"))
            await bench.do(*over(f"{post} detect 1"))
        await bench.do(f"expect train {number} arrived")
    assert bench.trains_that("has passed B") == ["5", "6"]
    assert bench.mishaps == []


async def test_the_section_is_not_released_until_the_sensor_is_free():
    bench = await layout(make_plan())
    await bench.do(
        "train 5 from A", "wait 15s", *over("A detect 1"), "wait 10min", "expect A section 1 red"
    )
    await bench.do("B tread passage 1 on", "wait 1min", "expect A section 1 red")
    await bench.do(
        "B tread passage 1 off", "wait 15s", "expect A section 1 white", "expect train 5 past B"
    )


async def test_a_train_that_passes_a_closed_signal_is_a_hazard():
    bench = await layout(make_plan())
    await bench.do(
        "train 5 from A", "train 6 from A", "wait 15s", *over("A detect 1"), *over("A detect 1")
    )
    assert bench.told("overrun") == ["train 6 has passed the closed signal of A"]
    assert bench.hazards == [("following", "5", "6")]


async def test_a_train_that_nobody_told_of_is_given_a_number():
    bench = await layout(make_plan())
    await bench.do(*over("A detect 1"))
    assert [train.number for train in bench.sim.world().trains] == ["101"]
    assert bench.told("overrun") == ["train 101 has passed the closed signal of A"]


async def test_a_sensor_further_on_moves_no_train_that_has_missed_one():
    bench = await layout(make_plan(0, 4, 8, 12))
    await bench.do("train 5 from A", "wait 15s", *over("A detect 1"), *over("D detect 1"))
    await bench.do("expect A section 1 red")
    assert bench.told("notice") == ["a sensor of D has felt a train where none was known"]
    await bench.do("repair train 5")
    assert bench.sim.world().trains == ()


async def test_a_missed_sensor_can_be_said_by_hand():
    bench = await layout(make_plan())
    await bench.do("train 5 from A", "wait 15s", *over("A detect 1"), *over("C detect 1"))
    await bench.do(*over("B detect 1"), *over("C detect 1"), "expect train 5 arrived")
    assert bench.hazards == []


async def test_track_circuits_alone_take_a_train_over_the_mors_block():
    bench = await layout(make_plan(system="mors"))
    await bench.do(
        "train 5 from A", "wait 15s", "A rails 1 occupied", "wait 5s", "expect A signal 1 closed"
    )
    # A contact that drops out does not prove that the train has gone.
    await bench.do("A rails 1 clear", "wait 5s", "expect A signal 1 closed", "A rails 1 occupied")
    await bench.do(
        "B rails 1 occupied", "wait 2s", "A rails 1 clear", "wait 5s", "expect train 5 past B"
    )
    await bench.do("B rails 1 clear", "wait 5s", "expect train 5 arrived")
    assert bench.mishaps == []


async def test_a_sensor_holds_a_treadle_on_a_simulated_line_too_and_across_a_restart():
    bench = Bench(make_plan())
    await bench.do("B tread passage 1 on", "fault line restarted", "wait 5s")
    assert "Pg.1" in bench.sim.post("B").up
    await bench.do("B tread passage 1 off", "wait 1s", "refused B detect 1 on")
    assert "Pg.1" not in bench.sim.post("B").up


async def test_a_real_train_is_worked_through_a_junction_by_its_treadles():
    bench = await layout(shared("junction"))
    await bench.do("train 5 from A to D", "wait 15s", *over("A detect 1"))
    await bench.do(
        "expect J route H-branch locked",
        "expect J signal H open",
        "wait 1h",
        "expect J signal H open",
    )
    await bench.do(*over("J tread H"), "expect J signal H closed", "expect J route H-branch locked")
    await bench.do(
        "expect A section 1 white", *over("J tread H-branch"), "expect J route H-branch free"
    )
    await bench.do("expect train 5 past J", *over("D detect 1"), "expect train 5 arrived")
    await bench.do("train 6 from C to A", "wait 15s", *over("C detect 2"), *over("B detect 2"))
    await bench.do(
        *over("J tread M"), *over("J tread M-west"), *over("A detect 2"), "expect train 6 arrived"
    )
    assert bench.mishaps == []


async def test_a_real_train_turns_round_at_a_terminus():
    bench = await layout(shared("terminus"))
    await bench.do("train 5 from S to N track T 2", "wait 15s")
    station = bench.plan.cabin(bench.plan.index("T")).station
    await bench.do(*over(f"S detect {bench.sim.train('5').direction}"))
    for _ in range(2):
        await bench.do("wait 3min")
        (route,) = (
            r
            for r in station.routes.values()
            if bench.sim.post("T").indications[f"route {r.name}"] == "locked"
        )
        await bench.do(*over(f"T tread {route.signal}"), *over(f"T tread {route.name}"))
    assert bench.trains_that("turns round at T") == ["5"]
    await bench.do("expect train 5 past T")
    assert bench.mishaps == []


async def test_a_signal_waits_for_the_blades_and_closes_if_they_are_thrown():
    bench = Bench(shared("junction"), service=REAL)
    await bench.do("J blades 6 normal", "J set H-branch", "wait 10s", "expect J signal H closed")
    await bench.do(
        "J blades 6 unknown", "J blades 6 reversed", "expect J signal H open", "expect safe"
    )
    await bench.do("J blades 6 normal", "expect J signal H closed")
    assert bench.hazards == [("points-thrown",)]
    assert bench.told("hazard") == ["points 6 of J have moved while they were locked"]


async def test_points_that_no_route_holds_raise_no_alarm():
    bench = Bench(shared("junction"), service=REAL)
    await bench.do("J blades 6 normal", "J blades 6 reversed", "expect safe")
    await bench.do("J set H-east", "wait 10s", "expect J signal H closed")


@pytest.mark.parametrize(
    ("statement", "said"),
    [
        ("J detect 1 on", "by its treadles"),
        ("B detect 1 entry on", "only a station has points"),
        ("C rails 1 occupied", "no section lies beyond C"),
        ("J rails H-east occupied", "no track circuits"),
        ("B blades 6 normal", "only a cabin's points"),
        ("J tread H", "on"),
    ],
)
def test_a_sensor_that_cannot_be_is_refused_with_its_mend(statement, said):
    with pytest.raises(BadInput, match=said):
        parse_statement(shared("junction"), statement)


@pytest.mark.parametrize("between", ["wait 1s", "fault line restarted"])
async def test_a_sensor_that_speaks_twice_does_not_draw_the_next_train_on(between):
    bench = await layout(make_plan())
    await bench.do("train 5 from A", "train 6 from A", "wait 15s", "A detect 1 on", between)
    await bench.do(*over("A detect 1"), "B detect 1 on", between, *over("B detect 1"))
    assert bench.trains_that("has left A") == bench.trains_that("has passed B") == ["5"]
    assert {train.number for train in bench.sim.world().trains} == {"5", "6"}
    assert bench.mishaps == []


@pytest.mark.parametrize("arrangement", ["closed-steady", "closed-momentary"])
async def test_a_semaphore_that_is_normally_closed_opens_with_no_sensor_at_its_disc(arrangement):
    bench = await layout(make_plan(system="mors", arrangement_1=arrangement))
    await bench.do("train 5 from A", "wait 15s", *over("A detect 1"), "expect B signal 1 open")
    await bench.do(*over("B tread disc 1"), *over("B detect 1"), "expect C signal 1 open")
    await bench.do(*over("C detect 1"), "expect train 5 arrived")
    assert bench.mishaps == bench.told("notice") == []


async def test_a_disc_stays_open_for_a_train_whose_semaphore_is_open():
    bench = await layout(make_plan(system="mors", arrangement_1="open-steady"))
    await bench.do("train 5 from A", "wait 15s", *over("A detect 1"), "expect B disc 1 open")
    await bench.do("B tread disc 1 on", "wait 5s", "expect B disc 1 closed")


@pytest.mark.parametrize("head", [1, -1])
@pytest.mark.parametrize("tail", [1, -1])
async def test_a_sensor_and_a_track_circuit_tell_of_one_train_in_either_order(head, tail):
    bench = await layout(make_plan(system="mors", arrangement_1="open-momentary"))
    await bench.do("train 5 from A", "train 6 from A", "wait 15s")
    await bench.do(*("A detect 1 on", "A rails 1 occupied")[::head], *over("A detect 1"))
    await bench.do(*("B detect 1 on", "B rails 1 occupied")[::head], "wait 3s")
    await bench.do(*("B detect 1 off", "wait 2s", "A rails 1 clear")[::tail], "wait 5s")
    await bench.do("expect train 5 past B", "expect A signal 1 open")
    assert bench.trains_that("has left A") == ["5"]
    assert bench.mishaps == []


async def test_a_track_circuit_alone_takes_a_train_out_of_a_station_on_the_way():
    bench = await layout(make_plan(0, STATION, 8, system="mors", arrangement_1="closed-steady"))
    await bench.do("train 5 from B direction 1", "wait 15s", "B rails 1 occupied", "wait 15s")
    await bench.do("expect train 5 past B", "expect C signal 1 open")


@pytest.mark.parametrize(("wait", "hazards"), [("1s", [("following", "5", "6")]), ("20min", [])])
@pytest.mark.parametrize("km", [0.3, 4])
async def test_a_real_train_may_pass_a_closed_semaphore_once_it_has_waited(km, wait, hazards):
    bench = await layout(make_plan(0, km, 2 * km, system="mors"))
    await bench.do("train 5 from A", "train 6 from A", "wait 15s", *over("A detect 1"))
    await bench.do(*over("B detect 1"), "wait 15s", *over("A detect 1"), f"wait {wait}")
    await bench.do(*over("B detect 1"), "expect train 6 past B")
    assert bench.hazards == hazards
    await bench.do(*over("C detect 1"), *over("C detect 1"))
    assert bench.sim.world().arrived == 2


async def test_a_gap_between_two_vehicles_is_not_another_train():
    bench = await layout(make_plan())
    await bench.do("train 5 from A", "train 6 from A", "wait 15s")
    for post in "ABC":
        vehicle = f"{post} detect 1 on", "wait 5s", f"{post} detect 1 off", "wait 0.5s"
        await bench.do(*vehicle * 3, "wait 15s")
    await bench.do("expect train 5 arrived")
    assert bench.trains_that("has left A") == ["5"]
    assert bench.mishaps == bench.told("notice") == []


async def test_a_sensor_that_outlasts_the_track_circuit_still_feels_the_same_train():
    bench = await layout(make_plan(system="mors"))
    await bench.do("train 5 from A", "wait 15s", "A rails 1 occupied", "wait 15s")
    await bench.do("B rails 1 occupied", "B detect 1 on", "A rails 1 clear", "wait 10s")
    await bench.do("B detect 1 on", "B detect 1 off", *over("B detect 1"))
    assert [train.number for train in bench.sim.world().trains] == ["5"]
    assert bench.mishaps == []
