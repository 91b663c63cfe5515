"""Kilometres, times and formats as people write them."""

import json

import pytest

from line.drill.drill import load_drill
from line.lesson.lesson import load_lesson
from line.plan.reader import load_plan, read_plan
from line.record.recording import load_recording
from post.views import clock_text
from post.words import BadInput
from tests.line.helpers import Bench, line_text, make_plan


def timetable(*times):
    return [{"number": str(n), "from": "A", "departs": time} for n, time in enumerate(times, 1)]


@pytest.mark.parametrize(
    ("written", "km"),
    [
        ("12+400", 12.4),
        ("12 + 050", 12.05),
        ("12+0", 12),
        ("12+400,5", 12.4005),
        ("PK 12+400", 12.4),
        ("p.k. 12,4", 12.4),
        ("km 12.4", 12.4),
        ("-0+400", -0.4),
        ("−1+200", -1.2),
    ],
)
def test_a_marker_posts_kilometres_make_the_same_railway_as_the_number(written, km):
    plan = make_plan(written, 20)
    assert plan.posts[0].km == km
    assert plan.fingerprint == make_plan(km, 20).fingerprint


def test_kilometres_and_metres_need_no_quotes():
    text = line_text("12+400", 20).replace('"12+400"', "12+400  # the bridge")
    assert read_plan(text).posts[0].km == 12.4


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("12+4", "could be 12+004 or 12+400"),
        ("12+50", "could be 12+050 or 12+500"),
        ("12+1400", "needs three digits of metres"),
        ("12.5+400", "as 12.4 or 12+400"),
        ("12-400", "as 12.4 or 12+400"),
        ("10001+000", "Give -10000 to 10000"),
    ],
)
def test_doubtful_kilometres_are_refused(written, message):
    with pytest.raises(BadInput) as error:
        make_plan(written, 20)
    assert f'post 1 (A): km: "{written}"' in str(error.value) and message in str(error.value)


async def test_five_past_twenty_four_comes_after_five_to_midnight():
    bench = Bench(make_plan(trains=timetable("24:05", "23:55")))
    assert clock_text(bench.plan.start) == "23:55:00"
    await bench.do("wait until 24:04")
    assert bench.sim.train("1").stage == "booked" != bench.sim.train("2").stage
    await bench.do("wait until 24:05", "expect train 1 at A", "wait until 24:05")
    assert int(bench.sim.world().time) == 86_700


@pytest.mark.parametrize(
    ("start", "until", "waited"),
    [
        ("00:30", "24:05", 84_900),
        ("24:00", "24:05", 300),
        ("24:00", "00:05", 300),
        ("20:00", "8:25 pm", 1500),
    ],
)
async def test_a_wait_ends_on_the_right_day(start, until, waited):
    bench = Bench(make_plan(start=start))
    await bench.do(f"wait until {until}")
    assert int(bench.sim.world().time - bench.plan.start) == waited


def test_a_timetable_without_24_still_starts_at_its_earliest_time():
    assert make_plan(trains=timetable("23:55", "00:05")).start == 300


def test_a_train_that_would_run_a_day_early_is_refused():
    with pytest.raises(BadInput, match=r"train 2 \(2\): departs: is a day or more after .* 00:01"):
        make_plan(trains=timetable("00:01", "24:05"))


def header(**fields):
    return json.dumps({"kind": "blocktel recording", **fields})


@pytest.mark.parametrize(
    ("load", "text"),
    [
        (load_plan, "gauge = 1435\nformat = 3"),
        (load_plan, 'Format = "3"\n[[junction]]'),
        (load_lesson, 'quiz = "yes"\nformat = 2'),
        (load_drill, 'line nowhere.toml\nsay "\nformat 2'),
        (load_drill, "FORMAT 1.1 strict\nnetwork x"),
        (load_recording, header(format=2, line={"posts": []})),
        (load_recording, header(format=1, line="gauge = 1435\nformat = 3")),
    ],
)
def test_a_later_format_is_told_before_anything_in_it_is_judged(tmp_path, load, text):
    path = tmp_path / "new"
    path.write_text(text)
    with pytest.raises(BadInput, match=r"a later release\. Upgrade"):
        load(path)
