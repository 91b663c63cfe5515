"""A robot closes its post for the hours that the line file gives."""

import pytest

from post.views import clock_text
from tests.line.helpers import Bench, make_plan, on_every
from tests.post.telephone.lines import calls, home, play


def night(top, start="17:50", kind="plain"):
    post = {"km": 4, "kind": kind, "temporary": True, "closed": "18:00-07:00"}
    return Bench(make_plan(0, post, 8, start=start, **top))


def minutes(bench, what):
    return list(dict.fromkeys(clock_text(time)[:5] for time in bench.times(what, "B")))


@on_every(fitted="temporary")
@pytest.mark.parametrize("kind", ["plain", "station"])
async def test_a_post_closes_each_evening_and_opens_each_morning(top, kind):
    bench = night(top, kind=kind)
    await play(bench, "auto all; wait until 17:59:50; expect B service 1 in; wait until 18:01")
    await play(bench, "expect B service 1 out; expect B service 2 out")
    assert bench.sim.post("B").hint.text == "The post is closed until 07:00."
    await play(bench, "train 1 from A; train 2 from C", home(1, 2), "wait until 07:01")
    await play(bench, "expect B service 1 in; expect B service 2 in; train 3 from A", home(3))
    await play(bench, "wait until 18:01; expect B service 1 out; expect B service 2 out")
    assert (minutes(bench, "switched out"), minutes(bench, "switched in")) == (["18:00"], ["07:00"])
    assert bench.mishaps == []


@on_every("telephone")
async def test_both_neighbours_are_told_with_hs_and_rs(top):
    bench = night(top)
    await play(bench, "auto all; wait until 07:01")
    assert await calls(bench, "A") == await calls(bench, "C") == ["HS - HSZ", "RS - RSZ"]


@on_every(fitted="temporary")
async def test_a_line_that_starts_in_the_night_closes_the_post_at_once(top):
    await play(night(top, "03:00"), "auto all; wait 30s; expect B service 1 out")


@on_every(fitted="temporary")
async def test_closing_waits_for_a_train_that_has_yet_to_start_from_the_post(top):
    bench = night(top, "17:59", "station")
    await play(bench, "auto all; train 1 from B direction 1 by-hand; wait until 18:05")
    await play(bench, "expect B service 1 in; wait until B signal 1 open; move train 1 past B")
    await play(bench, "wait 10s; try C open 1; move train 1 past C")
    await play(bench, "wait 1min; expect B service 1 out")
    assert bench.mishaps == []


@on_every(fitted="temporary")
async def test_a_person_is_told_to_close_and_nothing_does_it_for_them(top):
    bench = night(top)
    await play(bench, "wait until 18:05; expect B service 1 in")
    assert bench.sim.post("B").hint.text.startswith("It is time to close the post.")


async def test_on_double_track_hs_names_the_train_behind_which_the_post_closes():
    bench = night({"system": "telephone"}, "17:58")
    await play(bench, "auto all; train 1875 from A; wait until B service 1 out")
    assert (await calls(bench, "A"))[-1] == "HS 1875 HSZ"


async def test_a_train_that_stood_at_the_post_while_it_closed_and_reopened_frees_the_line_behind():
    post = {"km": 4, "kind": "station", "temporary": True}
    bench = Bench(make_plan(0, post, 8, system="telephone", track="single"))
    await play(bench, "auto A; auto B; train 1 from A; wait until B telephone 1 calling")
    await play(bench, "manual B; B hang-up C; wait until train 1 at B; auto C")
    await play(bench, "B phone A D 1; wait 1min; B phone C A 1; wait 2s; B open 1")
    await play(bench, "B phone C HS; wait 2s; B phone A HS; wait 2s; B switch-out; B switch-in")
    await play(bench, "auto B", home(1), "train 3 from A", home(3))
    assert bench.hazards == []


async def test_a_train_that_started_as_the_post_closed_and_reopened_holds_no_section_behind():
    post = {"km": 4, "kind": "station", "temporary": True}
    bench = Bench(make_plan(0, post, 8, system="telephone", track="single"))
    await play(bench, "auto all; train 1 from B direction 1 speed 10; wait until B signal 1 open")
    await play(bench, "manual B; B phone C HS; B phone A HS; wait 0.4s; B switch-out; B switch-in")
    await play(bench, "auto B", home(1), "wait 10s; expect B behind 1 clear")
