"""Slots between the cabins of a station: the calls, the sheets, the locks and the robots."""

import pytest

from line.drill.statements import parse_statement
from post.words import BadInput
from tests.line.networks import bench
from tests.line.yards import changed, loops, sheet

STATIONS = pytest.mark.parametrize(
    ("cabins", "slots"), [(2, "wired"), (2, "telephone"), (3, "wired"), (3, "telephone")]
)
CIRCUITS = {'name = "G"': 'name = "G"\ntrack_circuits = true'}
GIVEN = ("I slot 5 A 1", "II slot 5 B")
COMES = ("auto all", "train 1 from A to C track G 5 length 150")
STANDS = {"number": "1", "from": "A", "to": "C", "departs": "08:00", "length": 150} | {
    "calls": [{"at": "G", "track": "2", "departs": "08:30"}]
}


async def two(*statements, changes=None):
    return await bench(changed("two-cabins", changes), *statements)


async def three(*statements):
    return await bench(changed("three-cabins"), *statements)


async def all_get_home(line, *trains):
    """With no rule broken, and every slot given back."""
    await line.do(*(f"wait until train {each} arrived" for each in trains), "wait 3min")
    assert line.mishaps == []
    for cabin in line.plan.stations[0].cabin_names:
        view = line.sim.post(cabin)
        assert not (view.desk and view.desk.claims) and "locked" not in view.indications.values()


async def test_by_telephone_alone_a_signal_opens_without_its_slot_and_that_is_a_breach():
    line = await two("I set H-P5", "expect I signal H open")
    (breach,) = line.mishaps
    assert breach.endswith("set route H-P5, although the slot for track 5 has not been given")


async def test_a_slot_for_one_track_is_none_for_another():
    await two(*GIVEN, "refused I carefully set H-P3", "I carefully set H-P5")


async def test_a_wired_signal_needs_the_slot_lever_of_every_cabin():
    line = await three("III set H-P5")
    assert "cabin II has not given its slot for route H-P5" in await line.refusal("I set H-P5")
    await line.do("II set H-P5", "I set H-P5", "expect I signal H open")


async def test_a_slot_lever_is_held_and_its_sealed_release_closes_the_signal():
    line = await three("III set H-P5", "II set H-P5", "I set H-P5", "refused III unset H-P5")
    await line.do("III unseal H-P5", "expect I signal H closed", "expect I aspect H-distant yellow")


async def test_a_slot_lever_locks_the_opposing_signal():
    await bench(loops(), "II set H-P2", "refused II set M-Q2", "refused II pull M-Q2")


async def test_a_wired_slot_is_not_promised_before_its_lever_is_pulled():
    line = await three("I slot 5 A 1", "II slot 5 Az", "II slot 5 A 1")
    await line.do("refused III carefully slot 5 B", "III set H-P5", "III carefully slot 5 B")


async def test_a_middle_cabin_gives_no_slot_before_it_has_the_next_ones():
    line = await three("I slot 5 A 1", "II set H-P5")
    assert "the next cabin has not given" in await line.refusal("II carefully slot 5 B")


async def test_a_refusal_goes_back_through_the_middle_cabin():
    line = await three("I slot 5 A 1", "II slot 5 Az", "II slot 5 A 1", "III slot 5 X")
    await line.do("expect I slot 5 asked", "II carefully slot 5 X", "I slot 5 Xz")
    await line.do(*(f"expect {each} slot 5 free" for each in ("I", "II", "III")))
    assert await sheet(line, "II", "5") == ["1 2 A 1 AZ 1", "2 2 A 1 X 1", "3 3 X 1 XZ 4"]


async def test_a_cancellation_goes_on_through_the_middle_cabin_and_frees_its_levers():
    line = await three("auto II", "auto III", "I slot 5 A 1", "wait 10s", "I slot 5 Bz")
    await line.do("expect III route H-P5 locked", "I carefully slot 5 E", "wait 20s")
    await line.do("expect III lever H-P5 normal", "expect II lever H-P5 normal")
    assert await sheet(line, "III", "5") == ["1 2 A 1 B 1", "3 5 E 1 EZ 3"]


@pytest.mark.parametrize(
    ("before", "action", "why"),
    [
        ((), "II slot 5 B", "no slot for track 5 is waiting for B"),
        ((), "II slot 5 Dz", "no call about track 5 takes that answer"),
        ((), "II slot 5 A 1", "this cabin has no slot to ask for train 1 on track 5"),
        (GIVEN, "I slot 5 A 1", "this cabin has no slot to ask for train 1 on track 5"),
        (GIVEN[:1], "I slot 5 E", "the call A 1 is not answered yet"),
        (GIVEN[:1], "II slot 5 B 2", "no slot for track 5 is waiting for B"),
        (GIVEN[:1], "II slot 3 B", "no slot for track 3 is waiting for B"),
        (GIVEN, "II slot 5 E", "no slot for track 5 is waiting for E"),
        (GIVEN, "I carefully slot 5 A 2", "train 1 has the slot for track 5"),
        (GIVEN, "I carefully slot 5 A 2 occupied", "train 1 has the slot for track 5"),
        (GIVEN, "I carefully slot 5 C", "train 1 has not passed the signal"),
        (GIVEN, "II carefully slot 5 D", "train 1 has not passed the signal"),
        ((*GIVEN, "I set H-P5"), "I carefully slot 5 E", "route H-P5 has been set for the train"),
    ],
)
async def test_a_call_out_of_turn_is_refused_and_nothing_is_written(before, action, why):
    line = await two(*before)
    written = await sheet(line, action.split()[0], "5")
    assert why in await line.refusal(action)
    assert await sheet(line, action.split()[0], "5") == written


@pytest.mark.parametrize(
    ("statement", "why"),
    [
        ("I slot 9 A 1", 'unknown track "9"'),
        ("I slot 5 A", "Add a train"),
        ("I slot 5 Q 1", 'unknown message "Q"'),
        ("I sheet 5 15", r"2, 4 \.\.\. 100"),
        ("II sheet 5 14", r"1, 3 \.\.\. 99"),
        ("expect I sheet 5 14 14 A 1 B 19 07:24 more", '"more" is too much'),
        ("fault wire I/II reversed", "cut"),
    ],
)
def test_a_wrong_statement_says_what_is_wrong(statement, why):
    with pytest.raises(BadInput, match=why):
        parse_statement(changed("two-cabins"), statement)


async def test_a_train_is_one_train_in_capitals_or_not():
    await two("I slot 5 A ic1", "II slot 5 B IC1", "refused I slot 5 A IC1")


async def test_a_sheet_begins_again_after_its_last_line():
    line = await two("I sheet 5 100", "II sheet 5 99", *GIVEN, "I slot 5 E", "II slot 5 Ez")
    assert await sheet(line, "I", "5") == ["100 100 A 1 B 99", "2 2 E 1 EZ 1"]


async def test_calls_that_cross_for_one_track_are_both_refused():
    line = await bench(loops(slots="telephone"), "I slot 2 A 1 & II slot 2 A 2")
    for cabin, train in (("I", 1), ("II", 2)):
        assert f"train {train} has the slot" in await line.refusal(f"{cabin} carefully slot 2 B")
    await line.do("I slot 2 X", "II slot 2 X", "expect I slot 2 free", "expect II slot 2 free")
    assert await sheet(line, "I", "2") == ["4 1 A 2 X 4", "2 2 A 1 X 3"]


async def test_a_late_slot_that_crosses_its_cancellation_is_not_taken_for_a_new_one():
    line = await two("I slot 5 A 1", "II slot 5 Az", "I slot 5 E & II slot 5 B", "II slot 5 Ez")
    assert "the call B 1 is not answered yet" in await line.refusal("I slot 5 A 1")
    await line.do("I slot 5 Bz", "expect I slot 5 free", "expect II slot 5 free")


@STATIONS
async def test_robots_that_want_one_track_from_both_ends_get_both_trains_through(cabins, slots):
    trains = "train 1 from A to C track G 2 & train 2 from C to A track G 2"
    await all_get_home(await bench(loops(cabins, slots=slots), "auto all", trains), 1, 2)


@pytest.mark.parametrize(("more", "track", "calls"), [("", "1", "ACD"), ("track G 5", "5", "AD")])
async def test_on_a_main_track_the_entry_is_announced_too(more, track, calls):
    line = await two("auto all", f"train 1 from A to C {more}")
    await all_get_home(line, 1)
    assert "".join(row.split()[2] for row in await sheet(line, "II", track)) == calls


async def test_in_fog_the_station_master_is_asked_even_for_a_free_track():
    line = await two("fog on", "I slot 5 A 1")
    assert "the station master has not been asked" in await line.refusal("II carefully slot 5 B")
    await line.do("II master 5 1", "II carefully slot 5 B")
    assert "the station master finds track 5 free for train 1" in line.told("action")


@STATIONS
async def test_robots_in_fog_ask_the_station_master(cabins, slots):
    line = await bench(loops(cabins, slots=slots), "fog on", "auto all", "train 1 from A to C")
    await all_get_home(line, 1)
    assert "the station master finds track 1 free for train 1" in line.told("action")


async def test_the_station_master_cannot_cover_a_train_that_moves():
    line = await two(*COMES, "wait until train 1 on G 5")
    assert "cannot cover train 1 while it moves" in await line.refusal("II master 5 2")


@pytest.mark.parametrize("circuits", [False, True])
@pytest.mark.parametrize("cabins", [1, 2, 3])
async def test_with_leave_given_beforehand_robots_admit_a_train_behind_another(cabins, circuits):
    plan = loops(cabins, [STANDS], track_circuits=circuits)
    entry = plan.stations[0].cabin_names[0]
    line = await bench(plan, "auto all", "wait 8min", f"{entry} master 2 2", "wait 1min")
    await line.do("train 2 from A to C track G 2 length 150", "wait until train 2 on G 2")
    assert line.told("train").count(f"train 2 stands at the signal of {entry}") == 1
    assert line.sim.train("2").kmh <= 40
    await line.do("wait 5min", "expect train 2 at G", "expect train 1 on G 2")
    await all_get_home(line, 1, 2)


async def test_without_leave_robots_give_a_second_train_another_track():
    line = await bench(loops(2, [STANDS]), "auto all", "wait 8min")
    await line.do("train 2 from A to C track G 2 length 150", "wait until train 2 arrived")
    await line.do("expect train 1 on G 2")


async def test_leave_does_not_bring_two_trains_nose_to_nose():
    line = await bench(loops(2, [STANDS]), "auto all", "wait 8min", "II master 2 2")
    await line.do("train 2 from C to A track G 2 length 150")
    await all_get_home(line, 2, 1)


async def test_an_answer_may_repeat_that_the_track_is_occupied():
    line = await two("I slot 5 A 1 occupied", "II slot 5 Az occupied")
    assert await sheet(line, "II", "5") == ["1 2 A 1 AZ 1", "3 track occupied"]


async def test_with_track_circuits_slots_are_asked_but_not_written():
    line = await two(*COMES, "wait until I slot 5 given", changes=CIRCUITS)
    await all_get_home(line, 1)
    assert await sheet(line, "I", "5") == await sheet(line, "II", "5") == []


@pytest.mark.parametrize(
    ("first", "more"),
    [
        ("wait 1s", "railcar"),
        ("fault I track-circuit H-P5 dead", ""),
        ("fault I track-circuit H-P5 stuck", ""),
        ("fault II track-circuit P5-east dead", ""),
    ],
)
async def test_a_railcar_or_a_failed_track_circuit_brings_back_both_sheets(first, more):
    line = await two(first, "auto all", f"{COMES[1]} {more}", changes=CIRCUITS)
    await all_get_home(line, 1)
    for cabin in ("I", "II"):
        assert [row.split()[-4] for row in await sheet(line, cabin, "5")] == ["A", "D"]


async def test_a_track_circuit_that_fails_under_a_train_has_its_d_written():
    line = await two(*COMES, "wait until train 1 on G 5", changes=CIRCUITS)
    await line.do("fault II track-circuit P3-east dead")
    await all_get_home(line, 1)
    assert await sheet(line, "I", "5") == ["2 1 D 1 DZ 2"]


async def test_a_cut_wire_closes_the_signal_whichever_span_it_is_in():
    line = await three("III set H-P5", "II set H-P5", "I set H-P5")
    for span in ("I/II", "III/II"):
        await line.do(f"fault wire {span} cut", "expect I signal H closed")
        await line.do(f"repair wire {span}", "expect I signal H open")


async def test_with_the_wire_cut_robots_slot_by_telephone_and_give_an_order():
    line = await three("fault wire II/III cut", *COMES)
    await all_get_home(line, 1)
    assert [e.train for e in await line.sim.books("I") if e.what == "order"] == ["1"]


async def test_a_call_over_a_cut_telephone_rings_once_that_is_mended():
    line = await two("fault telephone I/II cut", "I slot 5 A 1", "refused II slot 5 B")
    await line.do("repair all", "II slot 5 B", "expect I slot 5 given")


async def test_with_the_telephone_cut_robots_hold_the_train():
    line = await three("fault telephone II/III cut", *COMES, "wait 15min")
    await line.do("expect I signal H closed", "expect train 1 at G", "repair telephone II/III")
    await all_get_home(line, 1)


async def test_a_cabin_that_waits_for_its_slot_is_told_so():
    line = await three("auto A", "auto I", COMES[1], "wait until I slot 5 asked", "wait 5s")
    assert line.sim.post("I").hint.text == "Train 1 must wait for the slot for track 5."


async def test_a_killed_cabin_gives_no_slot():
    line = await three("III set H-P5", "II set H-P5", "I set H-P5", "fault II process killed")
    await line.do("wait until I signal H closed")


@pytest.mark.parametrize("when", ["I slot 5 asked", "I signal H open", "train 1 on G 5"])
@pytest.mark.parametrize("cabin", ["I", "II", "III"])
async def test_a_cabin_that_is_killed_takes_up_its_slot_again(cabin, when):
    line = await three(*COMES, f"wait until {when}", f"fault {cabin} process killed")
    await line.do("wait 2min", f"repair {cabin}")
    await all_get_home(line, 1)


async def test_a_cabin_that_was_down_while_the_train_ran_in_keeps_its_slot_until_it_has_left():
    plan = loops(2, [STANDS], slots="telephone")
    line = await bench(plan, "auto all", "wait until I signal H open", "fault II process killed")
    await line.do("wait until train 1 at G", "repair II", "wait 1min")
    assert [claim.used for claim in line.sim.post("II").desk.claims] == [True]


async def test_restarts_in_the_middle_of_a_call_lose_no_row_and_repeat_none():
    restarts = [f"fault {each} restarted" for each in ("I process", "II process", "line")]
    line = await two("I slot 5 A 1", *restarts, "wait 5s", "II slot 5 B", *restarts, "wait 5s")
    await line.do("expect I slot 5 given", "I slot 5 E", "wait 1s", "II slot 5 Ez", "wait 1s")
    assert await sheet(line, "I", "5") == ["2 2 A 1 B 1", "4 4 E 1 EZ 3"]
    assert await sheet(line, "II", "5") == ["1 2 A 1 B 1", "3 4 E 1 EZ 3"]
