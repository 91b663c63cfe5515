"""A stored world meets a timetable that has been edited."""

import msgspec
import pytest

from line.world.kept import KeptWorld
from line.world.resuming import fit_timetable
from line.world.world import World
from post.views import Report, clock_text
from tests.line.helpers import make_plan

MINUTE = 60_000
FIRST = {"1": "08:00", "3": "08:10", "5": "09:00"}


def plan_of(times, speed=90, **top):
    trains = [{"number": n, "from": "A", "departs": t, "speed": speed} for n, t in times.items()]
    return make_plan(0, 4, trains=trains, **top)


def with_signals_open(world):
    for post in (0, 1):
        world.report(post, Report(shows=frozenset({"signal.1", "distant.1"}), seen=10**6), 0)
    return world


def stored(world, minutes):
    """As it comes back from the disk, with the posts reporting as they do."""
    for now in range(0, int(minutes * MINUTE) + 1, 1000):
        world.advance(now)
        world.report(0, world.lineside.posts[0].report, now)
        world.report(1, world.lineside.posts[1].report, now)
    return msgspec.msgpack.decode(msgspec.msgpack.encode(world.kept()), type=KeptWorld)


@pytest.fixture
def kept():
    """At 08:30, with trains 1 and 3 in."""
    kept = stored(with_signals_open(World(plan_of(FIRST))), 30)
    assert kept.arrived == 2
    return kept


def departures(kept, plan):
    world = with_signals_open(World(plan, kept=kept))
    stored(world, 200)
    ready = (event for event in world.events if "is ready" in event.text)
    return {event.text.split()[1]: clock_text(event.time)[:5] for event in ready}


def test_a_timetable_that_is_the_same_goes_on_without_a_word(kept):
    plan = plan_of(dict(reversed(FIRST.items())))
    assert str(fit_timetable(kept, plan)) == ""
    assert departures(kept, plan) == {"5": "09:00"}


def test_an_edit_to_trains_still_to_come_leaves_the_clock_alone(kept):
    plan = plan_of({**FIRST, "5": "09:20", "7": "08:45"})
    assert "goes on from 08:30" in str(fit_timetable(kept, plan))
    assert departures(kept, plan) == {"7": "08:45", "5": "09:20"}


@pytest.mark.parametrize(
    ("times", "more"),
    [
        ({**FIRST, "7": "08:20"}, {}),
        ({**FIRST, "3": "08:15"}, {}),
        ({**FIRST, "3": "08:50"}, {}),
        ({"1": "08:00", "5": "09:00"}, {}),
        (FIRST, {"speed": 60}),
        (FIRST, {"start": "07:00"}),
        ({"1": "14:00", "3": "14:10"}, {}),
    ],
    ids=["added", "moved", "put off", "removed", "slowed", "earlier start", "later start"],
)
def test_any_other_edit_runs_the_whole_timetable_from_its_start(kept, times, more):
    plan, before = plan_of(times, **more), kept.time
    assert "begins again" in str(fit_timetable(kept, plan))
    assert kept.time > before, "posts keep times, so the line's never goes back"
    assert World(plan, kept=kept).train("1", 0).stage == "booked"
    assert departures(kept, plan) == times


def test_a_timetable_that_has_begun_again_resumes_like_any_other(kept):
    plan = plan_of({"1": "06:00", "3": "06:30"})
    str(fit_timetable(kept, plan))
    kept = stored(with_signals_open(World(plan, kept=kept)), 10)
    plan = plan_of({"1": "06:00", "3": "06:40"})
    assert "goes on from 06:10" in str(fit_timetable(kept, plan))
    assert departures(kept, plan) == {"3": "06:40"}


def test_a_moving_train_goes_on_from_its_place_when_the_clock_leaps():
    def place_after_a_while(plan):
        kept = stored(with_signals_open(World(plan_of(FIRST))), 1)
        told = str(fit_timetable(kept, plan))
        world = with_signals_open(World(plan, kept=kept))
        world.advance(20_000)
        return told, world.train("1", 20_000)

    _, usual = place_after_a_while(plan_of(FIRST))
    told, train = place_after_a_while(plan_of({"9": "06:00"}, start="05:00"))
    assert "stay on it" in told
    assert usual.kmh > 0
    assert (train.km, train.kmh) == pytest.approx((usual.km, usual.kmh))


def test_a_store_from_before_the_marks_is_judged_by_its_train_numbers(kept):
    kept.progress.whole_mark, kept.progress.past_mark = None, 0
    assert str(fit_timetable(kept, plan_of(FIRST))) == ""
    assert "begins again" in str(fit_timetable(kept, plan_of({**FIRST, "7": "06:00"})))
