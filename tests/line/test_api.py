import json
from functools import partial

import pytest
from msgspec.structs import asdict

from line import api
from line.api import BadInput, Failed, attach, launch, simulate
from tests.processes import THREE_POSTS


async def lose_an_announcement_and_repeat_it(line):
    assert line.posts == ["A", "B", "C"]
    assert (await line.attempt("B release 1")).status == "refused"
    await line.inject("wire A/B cut")
    await line.inject("B relay K.Pg.1 dead")
    await line.do("A announce 1")
    assert line.state().faults == ["wire A/B cut", "B relay K.Pg.1 dead"]
    with pytest.raises(Failed) as failure:
        await line.wait_until("B announced 1 blue", timeout=0.5)
    assert failure.value.seen == "striped, after 0.5 s"

    await line.repair("wire A/B")
    await line.repair("B")
    with line.follow() as events:
        assert (await line.attempt("A announce 1")).status == "done"
        await line.wait_until("B announced 1 blue")
    assert [e.signal for e in events if (e.source, e.kind) == ("B", "felt")] == ["3", "1", "4"]

    before, count = line.state(), len(events)
    await line.do("B hush")
    await line.wait(0.2)
    assert len(events) == count
    assert line.state().time >= before.time + 0.19
    assert (before.faults, before.posts["A"].indications["section.1"]) == ([], "red")
    assert "An.1" in set(before.posts["B"].up) & set(line.relays("B"))
    assert line.holds("A section 1 red") and not line.holds("hazard")


@pytest.mark.parametrize("start", [simulate, partial(launch, clock=5)], ids=["simulate", "launch"])
async def test_one_script_works_a_simulated_line_and_a_live_one(start):
    async with start(THREE_POSTS) as line:
        await lose_an_announcement_and_repeat_it(line)


async def test_the_same_script_works_a_line_that_is_running(blocktel):
    blocktel.line()
    blocktel.posts("A", "B")
    async with attach(broker=blocktel.broker) as line:
        await lose_an_announcement_and_repeat_it(line)
        assert not line.state().posts["C"].running


async def test_a_drill_answers_only_for_its_own_hazards(tmp_path):
    (drill := tmp_path / "calm.drill").write_text("wait 1s")
    async with simulate("double-coded") as line:
        await line.do("train 1 from Creil speed 20", "train 3 from Creil")
        await line.do("fault Creil signal 1 stuck", "wait 5min")
        assert line.holds("hazard")
        await line.run(drill)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda line: line.attempt("A open 1\nA close 1"), "one action"),
        (lambda line: line.do("A open 1", "A opne 1"), 'Did you mean "open"'),
        (lambda line: line.wait(1e18), "30 days"),
        (lambda line: line.wait_until("hazard", float("nan")), "30 days"),
        (lambda line: line.wait_until("hazard", -1), "30 days"),
        (lambda line: line.wait_until(""), "not one condition"),
    ],
)
async def test_bad_input_is_refused_before_anything_is_done(call, words):
    async with simulate(THREE_POSTS) as line:
        with pytest.raises(BadInput, match=words):
            await call(line)
        assert line.holds("A signal 1 closed")


async def test_a_script_reads_the_books():
    async with simulate("telephone-double") as line:
        await line.do("Louvain phone Héverlé A 1223", "Héverlé answer X")
        (entry,) = await line.books("heverle")
        assert (entry.what, entry.train, entry.answer) == ("A", "1223", "X")


async def test_what_scripts_get_is_plain_data_that_compares_as_it_was_released():
    async with api.simulate("double-coded") as line:
        with line.follow() as events:
            outcome = await line.attempt("Creil open 1")
            await line.do("Creil close 1", "try Creil release 2", "Creil announce 1")
        entries = await line.books("Creil")
    assert outcome == api.Outcome("done", "opened the signal in direction 1")
    assert events[0] == api.Event(events[0].time, "Creil", "action", outcome.text)
    assert entries and json.dumps([asdict(each) for each in (outcome, *events, *entries)])


async def test_a_cabins_instruments_go_by_the_names_of_their_lines():
    async with simulate("junction") as line:
        relay = next(name for name in line.relays("Mouy") if name.startswith("creil/An"))
        await line.do("Mouy pull 6", "Creil announce 1")
        cabin = line.state().posts["Mouy"]
        assert cabin.indications["lever 6"] == "reversed"
        assert cabin.indications["creil/announced.1"] == "blue" and relay in cabin.up
        await line.inject(f"Mouy relay {relay} dead")
        assert relay not in line.state().posts["Mouy"].up
