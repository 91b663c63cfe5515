"""Trains that have times to keep."""

from random import Random

import pytest

from line import bundled
from line.plan.booked import run_of
from line.plan.reader import read_plan
from line.plan.writer import line_file
from line.world import events
from post.views import clock_text
from post.words import BadInput
from tests.line.helpers import Bench, line_text, on_every

POSTS = (0, {"km": 8, "kind": "station"}, {"km": 16, "kind": "station"}, 24)
HALTS = '[[halt]]\nname = "h"\nkm = 4\n'


def train(number, origin, departs, *calls, **more):
    """Each call is "B 08:10 08:11", with a dash for a time that is not given."""
    rows = []
    for at, *times in map(str.split, calls):
        given = (
            f', {k} = "{t}"'
            for k, t in zip(("arrives", "departs"), times, strict=False)
            if t != "-"
        )
        rows.append(f'{{ at = "{at}"{"".join(given)} }}')
    keys = {"number": number, "from": origin, "departs": departs, **more}
    body = "".join(f'{key} = "{value}"\n' for key, value in keys.items())
    return f"[[train]]\n{body}calls = [{', '.join(rows)}]\n"


def timetable(*trains, posts=POSTS, **top):
    return read_plan(line_text(*posts, **top) + HALTS + "".join(trains))


async def worked(plan, *statements, hours=3):
    bench = Bench(plan)
    await bench.do("auto all", *statements, f"wait {hours}h")
    assert (bench.sim.world().arrived, bench.mishaps) == (len(plan.trains), [])
    return bench


def lateness(bench, number="", leaving=False):
    """By place, in seconds. With no number, by train too."""
    what = events.LEAVES_BY if leaving else events.COMES_BY
    told = (e.args for e in bench.events if e.id == what.id)
    if number:
        return {each["post"]: each["late"] for each in told if each["train"] == number}
    return {(each["train"], each["post"]): each["late"] for each in told}


DOWN = train(
    "1", "A", "08:00", "h 08:04 08:05", "B 08:10 08:11", "C 08:19 08:22", "D 08:30", to="D"
)
UP = train("2", "D", "08:12", "C 08:20 08:21", "B 08:29 08:30", "A 08:38", to="A")
SLOW = train("1", "A", "08:00", "B 08:10 08:18", "C 08:28 08:29", "D 08:39", to="D", speed=60)
FAST = train("3", "A", "08:11", "D 08:24", to="D", speed=140)


@on_every()
async def test_trains_keep_their_times_at_halts_and_stations(top):
    bench = await worked(timetable(DOWN, UP, **top))
    assert list(lateness(bench, "1")) == ["h", "B", "C", "D"]
    assert all(abs(late) < 30 for late in lateness(bench).values())
    assert all(0 <= late < 30 for late in lateness(bench, leaving=True).values())


@on_every(track="single")
async def test_a_booked_crossing_is_kept_for_a_train_that_is_a_little_late(top):
    kept = await worked(timetable(DOWN, UP, **top), "fault train 2 late 6min")
    assert kept.times("train 2 has left D")[0] < kept.times("train 1 has passed C")[0]
    assert 60 < lateness(kept, "1", leaving=True)["C"] < 6 * 60


@on_every(track="single")
async def test_a_crossing_is_moved_for_a_train_that_is_very_late(top):
    bench = await worked(timetable(DOWN, UP, **top), "fault train 2 late 25min")
    assert abs(lateness(bench, "1")["D"]) < 30
    assert bench.times("train 1 has arrived")[0] < bench.times("train 2 has left D")[0]


@on_every(track="single")
async def test_a_train_waits_for_one_that_has_not_yet_entered_the_section(top):
    first = train("1", "B", "08:10", "C 08:30", to="C", speed=30)
    second = train("2", "C", "08:04", "B 08:09", to="B", speed=140)
    bench = await worked(timetable(first, second, **top), "fault train 2 late 8min")
    assert "train 1 waits at B for train 2" in bench.told("train")
    assert lateness(bench, "2")["B"] < 9 * 60


@on_every("bmu-coded", "bmu-vibrated", "blu", "telephone", "belgian-interlocked", track="double")
async def test_a_slow_train_is_put_aside_for_its_booked_overtaking(top):
    bench = await worked(timetable(SLOW, FAST, **top))
    assert bench.trains_that("has passed B") == ["3", "1"]
    assert all(abs(late) < 60 for late in lateness(bench).values())


async def test_an_overtaking_is_given_up_for_a_train_that_is_very_late():
    bench = await worked(timetable(SLOW, FAST), "fault train 3 late 40min")
    assert bench.trains_that("has passed B") == ["1", "3"]
    assert abs(lateness(bench, "1")["D"]) < 60


@on_every("bmu-coded", "telephone")
async def test_a_train_turns_round_where_its_calls_double_back(top):
    plan = timetable(
        train("5", "A", "08:00", "C 08:15 08:25", "h 08:36 08:37", "A 08:42", to="A"), **top
    )
    bench = await worked(plan)
    assert bench.trains_that("turns round at C") == ["5"]
    assert bench.told("arrival") == ["train 5 has arrived at A"]
    assert all(abs(late) < 60 for late in lateness(bench).values())


async def test_a_train_that_another_forms_waits_for_it():
    plan = timetable(DOWN + 'forms = "4"\n', train("4", "D", "08:35", "A 08:55", to="A"))
    assert lateness(await worked(plan), "4", leaving=True)["D"] < 30
    late = await worked(plan, "wait until 08:24", "fault train 1 late 20min")
    assert late.times("train 4 has left D")[0] > late.times("train 1 has arrived")[0] + 120
    assert "train 4 must wait at D: train 1 forms it, and has not arrived" in late.told("train")


@pytest.mark.parametrize("when", ["08:00", "08:02", "08:04:30", "08:10:30"])
async def test_a_train_is_made_late_wherever_it_is(when):
    plan = timetable(DOWN, start="07:59")
    bench = await worked(plan, f"wait until {when}", "fault train 1 late 10min")
    assert 7 * 60 < lateness(bench, "1", leaving=True)["B"] < 11 * 60


async def test_a_train_with_no_times_can_be_made_late_and_an_unknown_one_cannot():
    plain, late = Bench(timetable()), Bench(timetable())
    for bench, more in ((plain, ()), (late, ("fault train 7 late 5min",))):
        await bench.do("auto all", "train 7 from A", "wait 3min", *more, "wait 1h")
    assert 300 <= late.times("train 7 has arrived")[0] - plain.times("train 7 has arrived")[0] < 360
    await late.do("refused fault train 8 late 5min")


async def test_watchers_are_told_each_trains_lateness_and_next_places():
    bench = Bench(timetable(DOWN, UP))
    await bench.do("auto all", "fault train 2 late 5min", "wait until 08:07")
    running, booked = (next(t for t in bench.sim.world().trains if t.number == n) for n in "12")
    assert (running.late, running.to, [each.place for each in running.due]) == (
        0,
        "D",
        ["B", "C", "D"],
    )
    assert (booked.late, clock_text(booked.due[1].time), booked.due[1].late) == (5, "08:21:00", 5)


@pytest.mark.parametrize("minute", [2, 5, 13, 20, 24])
async def test_times_are_kept_across_a_restart_of_the_line(minute):
    plan = timetable(
        DOWN + 'forms = "4"\n', UP, train("4", "D", "08:35", "A 08:55", to="A"), track="single"
    )
    bench = Bench(plan)
    await bench.do("auto all", f"wait {minute}min", "fault line restarted", "wait 10s")
    await bench.sim.join_directly()
    await bench.do("wait 1h")
    assert (bench.sim.world().arrived, bench.mishaps) == (3, [])
    assert all(abs(late) < 60 for late in lateness(bench).values())


def test_times_that_are_left_out_are_reckoned_and_run_on_past_midnight():
    plan = timetable(train("1", "A", "23:50", "C 24:10 00:12", to="D"))
    times = {p.place: (p.arrives, p.departs) for p in run_of(plan, plan.trains[0]).points}
    assert times["C"] == (86_400 + 600, 86_400 + 720)
    assert times["A"][1] < times["h"][0] < times["B"][0] < times["C"][0] < times["D"][0]
    assert times["B"][0] == pytest.approx(86_400, abs=60)


def test_halts_are_written_back_and_are_no_part_of_the_railways_name():
    plan = timetable()
    assert read_plan(line_file(plan)).halts == plan.halts != ()
    assert plan.fingerprint == read_plan(line_text(*POSTS)).fingerprint


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[[halt]]\nname = "x"\nkm = 30\n', "is not on the line"),
        ('[[halt]]\nname = "x"\nkm = 8.05\n', "too near B"),
        ('[[halt]]\nname = "b"\nkm = 12\n', "another has this name"),
        (train("1", "A", "08:00", "B 08:10", "C 08:05"), "is before the one that it follows"),
        (train("1", "A", "08:00", "h", to="A"), "would turn round at h"),
        (train("1", "A", "08:00", "B", "B"), "Put its calls in order"),
        (DOWN + 'forms = "9"\n', "no such train"),
        (DOWN + 'forms = "3"\n' + FAST, "does not start at D"),
        (train("6", "A", "09:00", to="D") + 'forms = "2"\n' + UP, "that starts first"),
    ],
)
def test_a_timetable_that_cannot_be_is_refused_with_its_mend(text, said):
    with pytest.raises(BadInput, match=said):
        timetable(text)


async def carried(seed, top):
    """A timetable that the line can carry: what its trains did when they ran as they could."""
    random, kms = Random(seed), [0]
    for _ in range(4):
        kms.append(kms[-1] + random.choice([5, 7, 9]))
    posts = [{"km": km, "kind": "station"} for km in kms]
    trains = [
        (
            str(n),
            *random.sample("ABCDE", 2),
            clock_text(8 * 3600 + 60 * random.randint(0, 50)),
            random.choice([60, 90]),
        )
        for n in range(6)
    ]

    def between(one, other):
        names = "ABCDE"[:: 1 if one < other else -1]
        return names[names.index(one) + 1 : names.index(other)]

    free = [
        train(n, one, at, *between(one, other), to=other, speed=v)
        for n, one, other, at, v in trains
    ]
    first = await worked(timetable(*free, posts=posts, **top))

    def did(number, *deeds):
        return clock_text(next(t for deed in deeds for t in first.times(f"train {number} {deed}")))

    booked = [
        train(
            n,
            one,
            did(n, f"has left {one}"),
            *(
                f"{p} {did(n, f'calls at {p}')} {did(n, f'has passed {p}')}"
                for p in between(one, other)
            ),
            f"{other} {did(n, 'has arrived')}",
            to=other,
            speed=v + 15,
        )
        for n, one, other, _, v in trains
    ]
    return timetable(*booked, posts=posts, **top)


@on_every("bmu-coded", "bmu-vibrated", "telephone", "blus", "belgian-interlocked")
@pytest.mark.parametrize("seed", range(3))
async def test_a_timetable_that_the_line_can_carry_is_kept_to_within_a_minute(top, seed):
    bench = await worked(await carried(seed, top))
    seen = [*lateness(bench).values(), *lateness(bench, leaving=True).values()]
    assert len(seen) >= 12
    assert max(seen) <= 60


def at_the_large_station(*trains):
    text = bundled.LINES.find("large-station").read_text("utf-8")
    return read_plan(text[: text.index("[[train]]")] + "".join(trains))


@pytest.mark.parametrize("track", "136")
async def test_a_train_is_not_early_at_a_cabin(track):
    calling = train("1", "A", "08:00", "G 08:12 08:14", "D 08:25", to="D")
    plan = at_the_large_station(calling.replace('at = "G"', f'at = "G", track = "{track}"'))
    late = lateness(await worked(plan), "1")
    assert list(late) == ["G", "D"]
    assert max(map(abs, late.values())) < 45, late


async def test_a_rake_stays_at_its_platform_until_the_train_that_it_forms_leaves():
    arriving = train("1", "A", "08:00", "G 08:10", to="G", forms="2")
    other = train("3", "A", "08:15", "G 08:25 08:26", to="D")
    booked = (each.replace('at = "G"', 'at = "G", track = "5"') for each in (arriving, other))
    bench = Bench(at_the_large_station(*booked, train("2", "G", "08:50", "A 09:00", to="A")))
    await bench.do("auto all", "wait until 08:25:30", "expect train 2 on G 5")
    assert bench.sim.train("3").network.track not in ("", "5")
    await bench.do("wait 1h")
    assert (bench.sim.world().arrived, bench.mishaps) == (3, [])
    assert 0 <= lateness(bench, "2", leaving=True)["G"] < 60
