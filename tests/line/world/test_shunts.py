"""A real train shunts into a section, under AM and DM."""

import msgspec
import pytest

from line.drill.statements import parse_statement
from line.plan.reader import read_plan
from line.world.kept import KeptWorld
from line.world.world import World
from post.words import BadInput
from tests.line.helpers import BY_BOOK, Bench, line_text, make_plan, on_every
from tests.line.networks import line, loop_station, network

STATION = (0, {"km": 4, "kind": "station"}, 8)
WAITING = ("train 7 from B direction 1", "shunt-out train 7 towards A for 5min")
GIVEN = ("B phone A AM 7", "A answer BM")


def bench(*posts, **top):
    return Bench(make_plan(*(posts or STATION), **{"system": "telephone", **top}))


def shunt_calls(on, post):
    said = (e for e in on.events if e.id == "hears-answer" and e.source == post)
    return [e.args["answer"] for e in said if e.args["answer"] in ("BM", "DMZ")]


def only_train(on):
    (train,) = on.sim.world().trains
    return train


@on_every(*BY_BOOK)
@pytest.mark.parametrize("towards", ["A", "C"])
async def test_robots_cover_a_booked_shunt_from_bm_to_dm(top, towards):
    on = bench(**top)
    await on.do("auto all", f"train 7 from A shunts B towards {towards} for 5min")
    await on.do("wait until train 7 arrived")
    (out,), (back,) = on.times("train 7 shunts from B"), on.times("train 7 has shunted back")
    (given,), (ended,) = on.times("answers BM", towards), on.times("calls DM", "B")
    assert given <= out < out + 300 < back <= ended < on.times("train 7 has passed B")[0]
    assert on.mishaps == []


@pytest.mark.parametrize(
    ("track", "towards", "head", "wrong_line"),
    [("double", "A", 3.03, True), ("double", "C", 4.97, True), ("single", "C", 4.57, False)],
)
async def test_it_goes_clear_of_the_points_and_comes_back(track, towards, head, wrong_line):
    on = bench(track=track)
    await on.do("train 7 from B direction 1", f"shunt-out train 7 towards {towards} for 20min")
    before = only_train(on)
    await on.do(f"B phone {towards} AM 7", f"{towards} answer BM", f"B shunt-order {towards}")
    await on.do("wait 10min")
    out = only_train(on)
    assert (out.km, out.kmh, out.at, out.wrong_line) == (head, 0, "", wrong_line)
    await on.do("wait until train 7 at B")
    assert only_train(on) == before
    assert on.mishaps == []


async def test_it_does_not_move_on_bm_alone():
    on = bench()
    await on.do(*WAITING, *GIVEN, "wait 10min", "expect train 7 at B")
    assert on.times("train 7 shunts") == []


@pytest.mark.parametrize(
    "calls", [(), ("B phone A AM 7", "A answer XM"), ("B phone A AM 8", "A answer BM")]
)
async def test_shunting_without_its_own_bm_is_a_breach(calls):
    on = bench()
    await on.do(*WAITING, *calls, "refused B carefully shunt-order A", "B shunt-order A 7")
    assert len(on.times("train 7 shunts")) == 1
    assert ["has not answered BM for train 7" in each for each in on.told("breach")] == [True]


async def test_dm_is_a_breach_until_the_train_is_back():
    on = bench()
    await on.do(*WAITING, *GIVEN, "B shunt-order A", "wait 2min")
    assert "is shunting in the section" in await on.refusal("B carefully phone 2 DM 7")
    await on.do("wait until train 7 at B", "B carefully phone A DM 7")


async def test_a_bm_is_for_one_movement():
    on = bench()
    await on.do(*WAITING, *GIVEN, "B shunt-order A", "wait 1min", "wait until train 7 at B")
    await on.do(WAITING[1], "wait 5min", "expect train 7 at B", "refused B carefully shunt-order A")
    await on.do("auto all", "wait until train 7 arrived")
    assert shunt_calls(on, "B") == ["BM", "DMZ", "BM", "DMZ"]


async def test_no_train_is_accepted_against_a_shunt_that_is_in_no_book():
    on = bench()
    await on.do(*WAITING, "B shunt-order A", "auto all", "train 1 from A", "wait 5min")
    await on.do("expect train 1 at A", "wait until train 1 arrived", "expect safe")


@pytest.mark.parametrize("track", ["double", "single"])
async def test_a_train_let_in_against_a_shunt_is_a_hazard_and_collides(track):
    on = bench(track=track)
    await on.do(*WAITING, *GIVEN, "B shunt-order A", "train 1 from A", "A open 1", "wait 10min")
    assert on.hazards[0] == ("head-on", "7", "1")
    assert [kind for kind, *_ in on.hazards[1:]] == ["collision"]
    assert {each.stage for each in on.sim.world().trains} == {"wrecked"}
    await on.do("repair all", "wait 1s")
    assert on.sim.world().trains == ()
    assert not on.sim.medium.world.field.is_occupied(0, 1)


async def test_a_shunt_has_the_section_before_trains_that_came_later():
    on = bench(track="single")
    await on.do("train 7 from A shunts A towards B for 1min", "train 1 from A", "train 3 from A")
    await on.do("auto all", "wait until train 3 arrived")
    assert on.times("train 7 has shunted back")[0] < on.times("train 1 has left A")[0]


async def test_the_other_track_stays_open():
    on = bench()
    await on.do("train 7 from B direction 1", "shunt-out train 7 towards A for 1h", "auto all")
    await on.do("train 2 from C", "wait until train 2 arrived", "expect A ahead 1 occupied")
    assert on.times("train 7 has shunted back") == on.mishaps == []


async def test_a_robot_leaves_the_dm_of_a_shunt_with_no_train_to_whoever_asked():
    on = bench()
    await on.do("auto all", "B phone A AM 8", "wait 1h", "expect A ahead 1 occupied")


async def test_a_timetable_books_a_shunt():
    shunts = '\nshunts = [{ at = "A", towards = "B", minutes = 2 }]\n'
    from_file = line_text(
        system="telephone", trains=[{"number": "7", "from": "A", "departs": "08:01"}]
    )
    on = Bench(read_plan(from_file + shunts))
    await on.do("auto all", "wait until train 7 arrived")
    assert shunt_calls(on, "A") == ["BM", "DMZ"]


@pytest.mark.parametrize("seconds", [30, 300, 560])
async def test_a_shunt_goes_on_after_a_restart(seconds):
    on = bench()
    await on.do(*WAITING, *GIVEN, "B shunt-order A", f"wait {seconds}s")
    world, now = on.sim.medium.world, on.sim.now()
    kept = msgspec.msgpack.decode(msgspec.msgpack.encode(world.kept()), type=KeptWorld)
    again = World(on.plan, now, kept=kept)
    assert again.field.is_occupied(0, 1)
    again.advance(now + 900_000)
    await on.do("wait 900s")
    (back,) = (e.time for e in again.events if e.id == "train-shunted-back")
    assert [back] == pytest.approx(on.times("train 7 has shunted back"), abs=0.01)
    assert not again.field.is_occupied(0, 1)


async def test_a_train_shunts_on_a_line_of_a_network():
    station = {"name": "B", "kind": "station"}
    lines = [
        line("west", "A", "J", track="single"),
        line("east", "J", station, "C", track="single", system="telephone"),
    ]
    on = Bench(network(lines, loop_station("J", "west", "east")))
    await on.do("auto all", "train 7 from A to C shunts B towards J for 2min")
    await on.do("train 8 from C to A", "shunt-out train 8 towards B for 1min")
    await on.do("wait until train 7 arrived", "wait until train 8 arrived")
    await on.do("wait 1s", "refused J shunt-order east")
    assert shunt_calls(on, "B") == shunt_calls(on, "C") == ["BM", "DMZ"]
    assert on.mishaps == []


@pytest.mark.parametrize(
    ("before", "towards", "why"),
    [
        ((), "B", "does not wait"),
        (("train 7 from A",), "C", "C is not next to A"),
        (("train 7 from A", "A open 1", "wait 1min"), "B", "does not wait"),
        (("train 7 from A shunts A towards B for 1min",), "B", "a shunt to finish first"),
    ],
)
async def test_a_train_that_cannot_shunt_is_told_why(before, towards, why):
    on = bench()
    await on.do(*before)
    words = f"shunt-out train 7 towards {towards} for 1min".split()
    outcome = on.sim.medium.world.command(words, on.sim.now())
    assert (outcome.status, why in outcome.text) == ("refused", True)


@pytest.mark.parametrize(
    ("posts", "system", "words", "why"),
    [
        (STATION, "bmu-coded", "shunts B towards A for 1min", "does not ask for its sections"),
        ((0, 4, 8), "telephone", "shunts B towards A for 1min", "is a plain post"),
        (STATION, "telephone", "shunts C towards B for 1min", "always manned"),
        (STATION, "telephone", "shunts A towards C for 1min", "not next to"),
        (STATION, "telephone", "by-hand shunts A towards B for 1min", "moved by hand"),
    ],
)
def test_a_shunt_that_could_never_be_made_is_bad_input(posts, system, words, why):
    with pytest.raises(BadInput, match=why):
        parse_statement(make_plan(*posts, system=system), f"train 7 from A {words}")
