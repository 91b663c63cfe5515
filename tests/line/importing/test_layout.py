"""The line that is made carries its timetable, or the importer says where it does not."""

import re

import pytest

from line.importing import trial
from tests.line.importing.samples import from_grid


def worst(made):
    assert "Hazards" not in made.timing and "Still not in" not in made.timing
    return int(re.search(r"worst lateness was (\d+) s", made.timing)[1])


def added(made, kind):
    return [post.km for post in made.plan.posts if post.name[:3] == "km " and post.kind == kind]


@pytest.mark.parametrize(("track", "loops"), [("single", [15]), ("double", [])])
def test_a_loop_is_added_where_trains_cross_on_single_track(tmp_path, track, loops):
    grid = "Gare,km,1,2\nAy,0,8:00,8:30\nBee,30,8:30,8:00"
    made = from_grid(tmp_path, grid, track=track, trial=True)
    assert (added(made, "station"), worst(made) <= 60) == (loops, True)


def test_a_siding_is_added_where_one_train_overtakes_another(tmp_path):
    made = from_grid(tmp_path, "Gare,km,1,3\nAy,0,8:00,8:10\nBee,40,8:50,8:40", trial=True)
    assert (added(made, "station"), worst(made) <= 60) == ([20], True)


@pytest.mark.parametrize("track", ["single", "double"])
def test_block_posts_are_added_only_where_trains_follow_closely(tmp_path, track):
    grid = "Gare,km,1,3\nAy,0,8:00,8:06\nBee,20,8:15,8:21\nCee,40,8:30,"
    made = from_grid(tmp_path, grid, track=track, trial=True)
    assert 2 <= len(added(made, "plain")) <= 4 and max(added(made, "plain")) < 20
    assert worst(made) <= 60


def test_places_too_close_for_posts_become_halts_or_are_moved(tmp_path):
    grid = "Gare,km,1,3\nAy,0,8:00,\nBee,0.05,8:02,\nCee,5,8:09,9:00\nDee,5.2,8:11,9:02"
    made = from_grid(tmp_path, grid, trial=True)
    assert [(halt.name, halt.km) for halt in made.plan.halts] == [("Bee", 0.1)]
    assert (made.kms, worst(made) <= 60) == ({"Ay": 0, "Cee": 5, "Dee": 5.3}, True)
    assert "km = 5.3  # moved from km 5.2" in made.text


def test_each_train_has_the_speed_that_its_times_need(tmp_path):
    made = from_grid(tmp_path, "Gare,km,1,3\nAy,0,8:00,9:00\nBee,30,8:40,9:16", trial=True)
    assert ([train.speed for train in made.plan.trains], worst(made) <= 60) == ([60, 150], True)


def test_times_that_no_train_can_keep_are_named(tmp_path):
    made = from_grid(tmp_path, "Gare,km,1\nAy,0,8:00\nBee,50,8:10", trial=True)
    assert "at 160 km/h: 1 (Bee, +10 min)" in made.timing
    assert "Over a minute late: 1 (Bee, +5" in made.timing


def test_a_long_day_is_tried_only_in_part_and_that_is_said(tmp_path, monkeypatch):
    monkeypatch.setattr(trial, "MOST_PASSAGES", 2)
    grid = "Gare,km,1,3\nAy,0,8:00,9:00\nBee,9,8:10,9:10"
    assert "until 09:00" in from_grid(tmp_path, grid, trial=None).timing
    assert "worked the day" in from_grid(tmp_path, grid, trial=True).timing
