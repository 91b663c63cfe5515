"""Shunting arms, discs and limits; setting back; sidings with no signal; running round."""

import pytest

from line.drill.runner import Failed
from tests.line.networks import bench
from tests.line.yards import changed, yard

BLOCK_SIGNAL_BEYOND = {
    "signals = [": 'signals = [\n{ name = "R", track = "1", at = 1520, faces = "right" },'
}
SYSTEMS = ["belgian-interlocked", "telephone", "bmu-coded", "blus"]
CABINS = pytest.mark.parametrize(
    "station",
    [
        {"cabins": 1},
        {"cabins": 2, "slots": "telephone", "frame": "siemens"},
        {"cabins": 3, "frame": "electric"},
    ],
    ids=["one", "two", "three"],
)
SET_BACK = ("auto all", "train 1 from A to C track J G length 200")


def calls_on(track, more="length 150"):
    return "auto all", f"train 1 from A to C track G {track} {more}", "wait until train 1 at G"


async def wayside(*statements, changes=None):
    return await bench(changed("wayside-station", changes), *statements)


async def gets_home(line, *trains):
    await line.do(*(f"wait until train {each} arrived" for each in trains))
    assert line.mishaps == []


def tracks_taken(line, train="1"):
    said = (text.split() for text in line.told("train") if f"train {train} is on track" in text)
    return [words[5] for words in said]


async def why_not(line, statement):
    with pytest.raises(Failed, match="Refused") as failure:
        await line.do(statement)
    return str(failure.value)


@pytest.mark.parametrize(
    ("signalling", "route", "arm", "aspect"),
    [
        ("three-position", "Pm-L", "Pm", "yellow"),
        ("three-position", "Pm-garage", "Pm", "green"),
        ("two-position", "Pm-garage", "Pm", "yellow"),
        ("three-position", "D-G", "D", "yellow"),
    ],
)
async def test_a_shunting_signal_opens_alone(signalling, route, arm, aspect):
    changes = {'frame = "siemens"': f'signalling = "{signalling}"'}
    line = await wayside(f"expect J aspect {arm} violet", f"J set {route}", changes=changes)
    await line.do("wait 20s", f"expect J aspect {arm} {aspect}", "expect J aspect P red")


async def test_a_shunting_route_is_put_back_with_no_seal_but_not_under_a_train():
    line = await wayside("J set Pm-L", "refused J pull 5", "J unset Pm-L", *SET_BACK)
    await line.do("wait until J signal D open", "manual J", "wait until J signal D closed")
    assert "train 1 is on the route" in await line.refusal("J carefully unset D-G")


async def test_a_running_train_passes_discs_and_limits():
    line = await bench(yard(1), "auto all", "train 1 from A to C")
    await gets_home(line, 1)
    assert not [text for text in line.told("action") if "DW" in text]


async def test_a_train_for_the_line_does_not_take_a_shunting_arm_for_its_own():
    line = await wayside("auto all", "train 1 from A to C", "wait until train 1 past A")
    await line.do("manual J", "J set H-P", "J set Pm-L", "wait 10min")
    assert line.sim.train("1").network.track == "1" and line.sim.train("1").kmh == 0
    assert line.hazards == line.told("overrun") == []


async def test_no_train_is_shunted_past_a_limit():
    line = await bench(yard(1), *calls_on(2, "length 300"))
    assert "too long to be shunted to track 3" in await why_not(line, "shunt train 1 to 3")


async def test_the_bell_rings_from_the_upright_arm_until_the_key():
    line = await wayside("J set Pm-L", "expect J garage P silent", "J unset Pm-L")
    await line.do("J set Pm-garage", "expect J garage P ringing", "refused J master-key P")
    await line.do("J unset Pm-garage", "expect J garage P ringing")
    assert "has not freed the treadle field of P" in await line.refusal("J set H-P")
    await line.do("fault J process restarted", "wait 5s", "expect J garage P ringing")
    await line.do("J master-key P", "expect J garage P silent", "J set H-P")


@pytest.mark.parametrize("verb", ["release", "hold release"])
async def test_the_belgian_instrument_cannot_unblock_while_the_bell_rings(verb):
    line = await wayside("J set Pm-garage", "J unset Pm-garage", "A phone J A 1", "J answer B")
    assert "has not freed the treadle field of P" in await line.refusal(f"J {verb} west")
    await line.do("J master-key P", f"J {verb} west", "expect A receiver 1 white")


async def test_the_key_before_the_train_is_in_the_siding_is_a_breach():
    line = await wayside(*SET_BACK, "wait until J signal D open", "manual J", "J master-key P")
    (breach,) = line.mishaps
    assert breach.endswith("although train 1 is not wholly in the siding")


async def test_robots_unblock_behind_a_train_only_once_it_is_in_the_siding():
    line = await wayside(*SET_BACK, "train 2 from A to C", "wait until J garage P ringing")
    await line.do("wait until A receiver 1 white", "expect train 1 on J G")
    await gets_home(line, 1, 2)


@pytest.mark.parametrize(
    "fault", ["signal P dead", "signal D dead", "points 5 dead", "treadle D-G dead"]
)
async def test_robots_set_a_train_back_in_spite_of_a_failure(fault):
    line = await wayside(f"fault J {fault}", *SET_BACK)
    await gets_home(line, 1)
    assert tracks_taken(line) == ["G"]


async def test_restarts_all_through_setting_back_lose_nothing():
    line = await wayside(*SET_BACK, "wait until J garage P ringing")
    await line.do(*["wait 40s", "fault line restarted", "fault J process restarted"] * 7)
    await gets_home(line, 1)
    assert tracks_taken(line) == ["G"]


@pytest.mark.parametrize("system", SYSTEMS)
async def test_a_siding_beyond_the_block_signal_takes_the_block_and_leaves_that_closed(system):
    line = await wayside(*SET_BACK, changes={"belgian-interlocked": system})
    await line.do("wait until J signal a open", "expect J signal P closed", "refused J set P-east")
    await line.do("train 2 from A to C", "wait until train 1 past J")
    await gets_home(line, 1, 2)


async def test_the_flag_of_such_a_siding_waits_for_the_unblocking():
    line = await wayside("train 1 from J to C track J G")
    assert "the block of line east holds the signal" in await line.refusal("J set a-east")


async def test_no_train_leaves_such_a_siding_once_the_post_behind_is_unblocked():
    line = await wayside("train 1 from J to C track J G", "J phone east A 1", "C answer B")
    await line.do("C release 1", "A phone J A 2", "J answer B", "J release west")
    assert "has been unblocked" in await line.refusal("J carefully set a-east")


@pytest.mark.parametrize("system", SYSTEMS)
async def test_a_siding_before_the_block_signal_has_that_opened_first(system):
    changes = {"belgian-interlocked": system, **BLOCK_SIGNAL_BEYOND}
    line = await wayside(*SET_BACK, "wait until J signal a open", changes=changes)
    await line.do("expect J signal R open")
    await gets_home(line, 1)


async def test_to_take_its_flag_away_before_that_is_a_breach():
    line = await wayside("train 1 from J to C track J G", changes=BLOCK_SIGNAL_BEYOND)
    assert "signal R has not been opened" in await line.refusal("J carefully set a-R")


@CABINS
async def test_a_shunted_train_waits_on_its_new_track_until_it_is_told(station):
    line = await bench(yard(**station), *calls_on(2), "shunt train 1 to 3")
    await line.do("wait until train 1 on G 3", "train 2 from C to A track G 2", "wait 30min")
    await line.do("expect train 2 arrived", "expect train 1 on G 3", "depart train 1")
    await gets_home(line, 1)


async def test_a_train_shunted_for_a_time_goes_on_by_itself():
    line = await bench(yard(), *calls_on(2), "shunt train 1 to 3 for 10min")
    await line.do("shunt train 1 to 2 for 1min", "wait until train 1 on G 3", "wait 10min")
    await line.do("expect train 1 on G 3")
    await gets_home(line, 1)
    assert tracks_taken(line) == ["3", "2"]


@CABINS
async def test_two_trains_move_between_their_booked_tracks_over_the_same_rails(station):
    line = await bench(
        yard(**station),
        "auto all",
        "train 1 from A to C track G 2 track G 3 track G 2 length 150",
        "train 2 from C to A track G 3 track G 1 length 150",
    )
    await gets_home(line, 1, 2)
    assert (tracks_taken(line), tracks_taken(line, "2")) == (["2", "3", "2"], ["3", "1"])


@pytest.mark.parametrize(
    ("before", "statement", "why"),
    [
        ((), "shunt train 9 to 3", "train 9 is not at a station"),
        ((), "shunt train 1 to 2", "train 1 has that track already"),
        ((), "depart train 1", "train 1 is not waiting to be told"),
        (["wait until II signal P2 open"], "shunt train 1 to 3", "has been given its way already"),
        (["wait until II signal P2 open"], "run-round train 1", "not standing clear of all points"),
        (["run-round train 1"], "shunt train 1 to 3", "the engine is running round"),
        (["run-round train 1"], "run-round train 1+", "the engine is running round"),
    ],
)
async def test_a_move_that_cannot_be_made_is_refused(before, statement, why):
    line = await bench(yard(), *calls_on(2), *before)
    assert why in await why_not(line, statement)
    await gets_home(line, 1)


async def test_with_no_shunting_signals_nothing_is_shunted():
    line = await bench(changed("two-cabins"), *calls_on(3))
    assert "has no way to track 5" in await why_not(line, "shunt train 1 to 5")
    assert "no shunting routes lead round" in await why_not(line, "run-round train 1")


async def test_a_railcar_has_no_engine_to_run_round():
    line = await bench(yard(), *calls_on(2, "railcar"))
    assert "a railcar has no engine" in await why_not(line, "run-round train 1")


@pytest.mark.parametrize("track", ["1", "2"])
@CABINS
async def test_an_engine_runs_round_while_its_train_stands_and_another_comes(station, track):
    line = await bench(yard(**station), *calls_on(track), "run-round train 1")
    stood = line.sim.train("1").network.spans
    await line.do("train 2 from C to A", "wait 3min")
    assert line.sim.train("1").network.spans == stood and line.sim.train("1+")
    await gets_home(line, 1, 2)
    assert "the engine of train 1 has run round at G" in line.told("train")


@pytest.mark.parametrize("trouble", ["fog on", "fault wire I/II cut", "fault II signal DE dead"])
async def test_an_engine_gets_round_in_spite_of_trouble(trouble):
    line = await bench(yard(), *calls_on(2), trouble, "run-round train 1")
    await gets_home(line, 1)
    assert "the engine of train 1 has run round at G" in line.told("train")


async def test_restarts_all_through_running_round_lose_nothing():
    line = await bench(yard(), *calls_on(2), "run-round train 1")
    await line.do(*["wait 40s", "fault line restarted", "fault II process restarted"] * 7)
    await gets_home(line, 1)
    assert "the engine of train 1 has run round at G" in line.told("train")


def booked(*calls):
    return [
        {
            "number": "1",
            "from": "A",
            "to": "A",
            "departs": "08:00",
            "length": 150,
            "calls": [*calls],
        }
    ]


async def test_the_timetable_runs_an_engine_round_and_moves_its_train():
    calls = {"at": "G", "track": "2", "run_round": True}, {"at": "G", "track": "3"}
    line = await bench(yard(2, booked(calls[0], {**calls[1], "departs": "08:40"})), "auto all")
    await line.do("wait until 08:39", "expect train 1 on G 3")
    await gets_home(line, 1)
    assert line.told("train").count("the engine of train 1 has run round at G") == 1


async def test_a_booked_engine_with_no_way_round_says_so_and_the_train_goes_on():
    train = '[[train]]\nnumber = "1"\nfrom = "A"\nto = "C"\ndeparts = "07:00"\n'
    call = 'calls = [{ at = "G", track = "3", run_round = true }]\n'
    line = await bench(changed("two-cabins", {"[[station]]": f"{train}{call}[[station]]"}))
    await line.do("auto all")
    await gets_home(line, 1)
    assert "the engine of train 1 cannot run round at G" in line.told("train")
