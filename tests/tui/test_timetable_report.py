"""A recording's timetable, and what the report makes of it."""

import json
import re
import shlex
from contextlib import closing
from html import unescape

import pytest

from line.plan.reader import load_plan, read_plan
from line.record.recorder import recording
from line.record.recording import load_recording
from line.record.replay import Replay, moment_of
from line.record.tape import Tape
from post.views import clock_text
from post.words import BadInput
from tests.line.helpers import Bench
from tests.tui.screens import Seat
from tests.tui.timetabled import LINE
from tui.app import PanelApp
from tui.report.facts import gather
from tui.report.losses import workings
from tui.report.page import page


@pytest.fixture
def record(tmp_path):
    async def run(*statements, plan=None):
        bench, run.path = Bench(plan or read_plan(LINE)), tmp_path / "day.rec"
        with closing(Tape(run.path)) as tape, recording(bench.sim, tape, pytest.fail):
            await bench.do("auto all", *statements)
        run.last = bench.sim.world()
        return load_recording(run.path)

    return run


def lost(recorded):
    return {
        each.number: [(loss.post, *loss.cause, round(loss.seconds / 60)) for loss in each.losses]
        for each in workings(recorded)
    }


async def test_a_day_run_to_time_loses_nothing_and_is_drawn_as_booked(record):
    recorded = await record("wait 75min")
    assert lost(recorded) == {"1": [], "2": [], "4": []}
    html = page(recorded)
    assert "On time <b>3 / 3</b>" in html and "Trains arrived <b>3 / 3</b>" in html
    assert html.count('<polyline class="booked"') == 4 and "Debrief" not in html
    assert "&lt;i&gt;Holt" in html and "<i>" not in html


async def test_a_train_that_turns_round_is_drawn_in_each_direction(record):
    runs = gather(await record("wait 75min")).runs
    assert [run.direction for run in runs if run.number == "4"] == [2, 1]


async def test_a_delay_is_followed_to_the_trains_that_it_holds_up(record):
    found = lost(await record("fault train 1 late 12min", "wait 90min"))
    assert found["1"][0] == ("A", "late", "", 12)
    assert [each[:3] for each in found["2"]] == [("C", "train", "1")]


async def test_a_train_made_late_while_it_waits_for_its_rake_loses_time_to_both(record):
    steps = ("fault train 1 late 20min", "wait 42min", "fault train 4 late 20min", "wait 30min")
    assert lost(await record(*steps))["4"] == [("D", "late", "", 20), ("D", "rake", "1", 3)]


async def test_lost_wagons_are_not_counted_as_a_train(record):
    html = page(await record("wait 2min", "fault train 1 divides", "wait 4min"))
    assert "Trains arrived <b>0 / 1</b>" in html


async def test_a_train_made_late_at_a_halt_loses_its_time_there(record):
    found = lost(await record("wait 290s", "fault train 1 late 3min", "wait 30min"))
    assert found["1"] == [("<i>Holt", "late", "", 3)]


async def test_a_wait_behind_a_cut_wire_is_put_down_to_the_failure(record):
    found = lost(await record("wait 6min", "fault wire B/C cut", "wait 12min"))
    assert found["1"][0][:2] == ("B", "failure")


async def test_a_speed_limit_is_slow_running(record):
    found = lost(await record("limit 9 14 30", "wait 26min"))
    assert found["1"][0][:2] == ("C", "slow")


async def test_a_train_that_never_got_away_is_as_late_as_the_recording_is_long(record):
    html = page(await record("fault train 1 late 600min", "wait 50min"))
    assert "600 min late, not arrived" in html
    assert "10 min at D: waiting for its rake, from train 1" in html


async def test_a_debrief_gives_each_moment_and_the_replay_opens_there(record):
    steps = ("wait 2min", "manual B", "try B release 2", "wait 14min", "auto B", "wait 10min")
    recorded = await record(*steps)
    html = page(recorded, "my day.rec")
    assert re.findall("Debrief: (.*?),", html) == ["B"]
    assert "Refusals <b>1</b>" in html and "Minutes lost <b>5</b>" in html
    refusal, loss = (shlex.split(unescape(c)) for c in re.findall("<td>(blocktel .*?)<", html))
    assert refusal == ["blocktel", "replay", "my day.rec", "--post", "B", "--at", "08:02:00"]
    for command, words in ((refusal, "did nothing"), (loss, "1 ▶")):
        replay = Replay(recorded, moment_of(recorded, command[-1]))
        async with PanelApp(replay, "B").run_test(size=(120, 40)) as pilot:
            await pilot.pause()
            seat = Seat(pilot, replay)
            assert seat.says("PAUSED") and seat.says(command[-1]) and seat.says(words)


async def test_a_breach_is_in_the_debrief(record):
    plan = load_plan("telephone-double")
    post = plan.names[0]
    html = page(await record(f"manual {post}", f"{post} open 1", plan=plan))
    assert "Breaches <b>1</b>" in html and f"--post {post} --at" in html


@pytest.mark.parametrize(
    ("time", "message"),
    [("07:59", "runs from 08:00:00 to 08:05"), ("32:01", "runs from"), ("8h", "is no time")],
)
async def test_a_replay_opens_only_at_a_time_that_it_has(record, time, message):
    with pytest.raises(BadInput, match=message):
        moment_of(await record("wait 5min"), time)


async def test_a_long_day_is_cut_into_sheets_and_goes_past_midnight(record):
    late = '[[train]]\nnumber = "9"\nfrom = "A"\ndeparts = "23:50"\n'
    late += 'calls = [{ at = "D", arrives = "24:20" }]'
    recorded = await record("wait 1000min", plan=read_plan(LINE + late))
    sheets = re.findall(r'<svg class="graph".*?</svg>', page(recorded))
    assert [re.findall(r'"d\d"><title>(.*?)<', each) for each in sheets][1:] == [["9"], ["9"]]
    assert [each.count('class="booked"') for each in sheets] == [4, 1, 1]
    replay = Replay(recorded)
    replay.seek(moment_of(recorded, "00:10"))
    assert clock_text(replay.world().time) == "00:10:00"


async def test_a_replay_has_the_trains_as_they_were_though_booked_ones_are_written_once(record):
    recorded = await record("fault train 4 late 3min", "wait 6min")
    assert recorded.moments[-1].what.trains == record.last.trains
    assert any(train.stage == "booked" and train.due for train in record.last.trains)
    assert record.path.read_text().count('"stage":"booked"') < 20


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"direction":1,"places"', '"direction":7,"places"'),
        (r'"places":\[\["A",0(\.0)?,\d+', '"places":[["A",0,1e300'),
        (r'"late":-?\d+,"post"', '"late":"x","post"'),
        (r'\["B",\d+\.0,true', '["B",1e300,true'),
        ('"due":{', '"due":{"1":7,"x":7,'),
    ],
)
async def test_damaged_times_are_refused(record, old, new):
    await record("wait 6min")
    damaged, count = re.subn(old, new, record.path.read_text())
    assert count
    record.path.write_text(damaged)
    with pytest.raises(BadInput, match="is damaged"):
        load_recording(record.path)


async def test_a_recording_without_a_timetable_still_has_its_report(record):
    await record("wait 40min")
    header, rest = record.path.read_text().split("\n", 1)
    bare = {key: value for key, value in json.loads(header).items() if key != "timetable"}
    record.path.write_text(f"{json.dumps(bare)}\n{rest}")
    html = page(load_recording(record.path))
    assert '<g class="d1">' in html and "Timekeeping" not in html


async def test_a_network_has_its_platforms_as_worked_and_each_cabins_own_losses(record):
    steps = ("manual G1", "wait 9min", "auto G1", "wait 6min")
    recorded = await record(*steps, plan=load_plan("large-station"))
    assert lost(recorded)["635"][0][:3] == ("B", "post", "G1")
    html = page(recorded)
    assert "635" in html.split("Platforms of G, as worked")[1].split("<h2>")[0]
    assert re.findall("Debrief: (.*?),", html) == ["G1"]
    assert "train 635 lost" in html
