"""Each rule: a warning while it would be broken, and none once its cause has gone."""

import pytest

from line.driver import Request
from tests.line.helpers import Bench, make_plan
from tests.post.telephone.lines import (
    BMU,
    BMU_SINGLE,
    DOUBLE,
    ONE_SECTION,
    SINGLE,
    TWO_MIDDLES,
    by_telephone,
    call,
    calls,
    past,
    play,
    register,
    station,
)

GIVEN = f"train 1 from A; {call('A', 'B', 'A 1', 'B')}"
SENT = f"{GIVEN}; {past('A', 1, 1)}"
ONWARD = call("B", "C", "A 1", "B")
THROUGH = f"{ONWARD}; {past('B', 1, 1)}"
OUT = f"{THROUGH}; {call('B', 'A', 'D 1', 'DZ')}"
CANCEL = call("A", "B", "E 1", "EZ")
TB = call("A", "B", "TB", "TBZ")
DEAD = "fault telephone A/B cut; A phone B A 1; wait until A telephone 1 dead"
FIRST_AWAY = f"{DEAD}; A order 1 1; wait until train 1 past A"
BMU_SENT = "train 1 from A; A open 1; wait until train 1 past A; A close 1; A announce 1"

# Name: the line, what leads up to it, the post and its action, the warning, what ends it.
RULES = {
    "open without B": (DOUBLE, "", "A open 1", "not given permission", GIVEN),
    "open twice on one B": (
        DOUBLE,
        SENT,
        "A open 1",
        "train 1 has the section",
        f"{OUT}; {call('A', 'B', 'A 3', 'B')}",
    ),
    "B before D": (
        DOUBLE,
        f"{SENT}; A phone B A 3",
        "B answer B",
        "train 1 has the section",
        OUT,
    ),
    "B with the signal open": (
        DOUBLE,
        "B open 1; A phone B A 1",
        "B answer B",
        "signal at the end of the section is open",
        "B close 1",
    ),
    "B while asking": (
        ONE_SECTION,
        "A phone B A 1; B phone A A 2",
        "B answer B",
        "asking for the section itself",
        "B hang-up A",
    ),
    "B while closing": (
        DOUBLE,
        f"{call('B', 'A', 'HS', 'HSZ')}; A phone B A 1",
        "B answer B",
        "closing or reopening",
        f"{call('B', 'A', 'RS', 'RSZ')}",
    ),
    "B against an opposing train": (
        SINGLE,
        f"{call('C', 'B', 'A 2', 'B')}; A phone B A 1",
        "B answer B",
        "train 2 is coming the other way",
        call("C", "B", "E 2", "EZ"),
    ),
    "B before the next plain post's": (
        TWO_MIDDLES,
        "A phone B A 1",
        "B answer B",
        "post beyond has not accepted",
        ONWARD,
    ),
    "B behind a divided train": (
        DOUBLE,
        f"{SENT}; fault train 1 divides; {THROUGH}; A phone B A 3",
        "B answer B",
        "without its tail lamp",
        f"repair train 1; {call('B', 'A', 'D 1', 'DZ')}",
    ),
    "C too soon": (DOUBLE, GIVEN, "A phone 1 C 1", "has not entered", past("A", 1, 1)),
    "D too soon": (DOUBLE, SENT, "B phone 2 D 1", "not been seen to leave", THROUGH),
    "D with the signal open": (
        DOUBLE,
        f"{SENT}; {ONWARD}; B open 1; wait until train 1 past B",
        "B phone 2 D 1",
        "not been closed behind",
        "B close 1",
    ),
    "E too late": (DOUBLE, SENT, "A phone 1 E 1", "already entered", ""),
    "E with the signal open": (
        DOUBLE,
        f"{call('A', 'B', 'A 1', 'B')}; A open 1",
        "A phone 1 E 1",
        "the signal is open",
        "A close 1",
    ),
    "F for no train": (
        DOUBLE,
        SENT,
        "B phone 2 F 1",
        "does not stand at the signal",
        "wait until train 1 at B",
    ),
    "S with the signal closed": (
        DOUBLE,
        f"{GIVEN}; {ONWARD}",
        "B phone 2 S 1",
        "exit signal is closed",
        "B open 1",
    ),
    "Kr with nothing to cross": (ONE_SECTION, "", "B phone 2 KR 2", "no train has been", GIVEN),
    "Kr where trains cannot cross": (
        SINGLE,
        f"{GIVEN}; {ONWARD}",
        "B phone 2 KR 2",
        "cannot cross",
        None,
    ),
    "Krz with nothing sent": (ONE_SECTION, "B phone A KR 2", "A answer KRZ", "no train is", None),
    "Krz with a second train accepted": (
        SINGLE,
        f"{SENT}; {OUT}; {call('A', 'B', 'A 3', 'B')}; C phone B KR 2",
        "B answer KRZ",
        "train 3 has been accepted behind",
        call("A", "B", "E 3", "EZ"),
    ),
    "Krz with a post beyond": (
        by_telephone(0, 3, 6, 9, track="single"),
        f"{call('C', 'D', 'A 1', 'B')}; D phone C KR 2",
        "C answer KRZ",
        "another post lies beyond",
        None,
    ),
    "A during a shunt": (
        ONE_SECTION,
        call("B", "A", "AM 8", "BM"),
        "A phone 1 A 1",
        "train 8 is shunting",
        call("B", "A", "DM 8", "DMZ"),
    ),
    "AM after giving BM": (
        ONE_SECTION,
        call("B", "A", "AM 8", "BM"),
        "A phone 1 AM 9",
        "train 8 is shunting",
        call("B", "A", "DM 8", "DMZ"),
    ),
    "BM with a train accepted": (
        ONE_SECTION,
        f"{GIVEN}; B phone A AM 8",
        "A answer BM",
        "train 1 has the section",
        CANCEL,
    ),
    "DM for a running train": (ONE_SECTION, SENT, "B phone 2 DM 1", "is not shunting", None),
    "TTR too soon": (
        DOUBLE,
        f"train 9 from A works 1min; {call('A', 'B', 'TT 9', 'TTZ')}; {past('A', 1, 9)}",
        "A phone 1 TTR 9",
        "not been seen to leave",
        "wait until train 9 arrived",
    ),
    "wrong line without B": (
        DOUBLE,
        f"train 1 from A; {call('A', 'B', 'CCV 1', 'CCVZ')}",
        "A wrong-line 1",
        "not given permission",
        call("A", "B", "A 1", "B"),
    ),
    "wrong-line A without CCV": (
        DOUBLE,
        "",
        "A phone 1 A 1 track 2",
        "CCV",
        call("A", "B", "CCV 1", "CCVZ"),
    ),
    "order without B": (
        DOUBLE,
        "train 1 from A",
        "A order 1",
        "not given permission",
        call("A", "B", "A 1", "B"),
    ),
    "order within five minutes": (
        DOUBLE,
        f"train 1 from A; train 3 from A; {FIRST_AWAY}; wait 4min",
        "A order 1 3",
        "runs until 08:05",
        "wait 1min",
    ),
    "order within ten minutes of a goods train": (
        DOUBLE,
        f"train 1 from A goods; train 3 from A; {FIRST_AWAY}; wait 9min",
        "A order 1 3",
        "runs until 08:10",
        "wait 1min",
    ),
    "goods within five minutes of goods": (
        DOUBLE,
        f"train 1 from A goods; train 3 from A goods; {FIRST_AWAY}; wait 4min",
        "A order 1 3",
        "runs until 08:05",
        "wait 1min",
    ),
    "time interval on single track": (
        ONE_SECTION,
        f"train 1 from A; {DEAD}; wait 20min",
        "A order 1",
        "not given permission",
        "repair all; wait 5s; B answer B",
    ),
    "time interval against a wrong-line train": (
        DOUBLE,
        f"train 1 from A; {call('B', 'A', 'CCV 2', 'CCVZ')}; {call('B', 'A', 'A 2', 'B')}; {DEAD}",
        "A order 1",
        "train 2 has the section",
        None,
    ),
    "HS at a permanent post": (DOUBLE, "", "A phone 1 HS", "cannot be switched out", None),
    "HS before C": (
        DOUBLE,
        f"{SENT}; {THROUGH}",
        "B phone 1 HS",
        "reported in with C",
        call("B", "C", "C 1", "CZ"),
    ),
    "HS before the train is accepted beyond": (
        SINGLE,
        SENT,
        "B phone 1 HS",
        "has not accepted train 1",
        ONWARD,
    ),
    "switching out untold": (
        DOUBLE,
        call("B", "A", "HS", "HSZ"),
        "B switch-out",
        "both neighbours",
        call("B", "C", "HS", "HSZ"),
    ),
    "A without TB": (BMU, "", "A phone 1 A 1", "not on telephone block", TB),
    "order without TB": (
        BMU,
        "train 1 from A",
        "A order 1",
        "not on telephone block",
        f"{TB}; {call('A', 'B', 'A 1', 'B')}",
    ),
    "TB with the signal open": (BMU, "A open 1", "A phone 1 TB", "signal is open", "A close 1"),
    "wrong-line B with instruments beyond": (
        BMU,
        f"A phone B TB track 2; B answer TBZ; {call('A', 'B', 'CCV 1', 'CCVZ')}; A phone B A 1",
        "B answer B",
        "section beyond is not on telephone block",
        "B phone C TB track 2; C answer TBZ",
    ),
    "QZ before the train is out": (
        BMU,
        f"{BMU_SENT}; A phone B Q",
        "B answer QZ",
        "train 1 has not come out",
        "wait until train 1 past B",
    ),
    "RAZ for a train not sent": (
        BMU,
        "B phone A RA 1",
        "A answer RAZ",
        "has not gone by",
        BMU_SENT,
    ),
    "BN while the section shows red": (
        BMU,
        f"{BMU_SENT}; wait until train 1 past B; {TB}; {call('B', 'A', 'D 1', 'DZ')}",
        "A phone 1 BN",
        "instruments do not show",
        "B close 1; B announce 1; B release 1",
    ),
    "B before the blocking switch": (
        BMU_SINGLE,
        f"{TB}; A phone B A 1",
        "B answer B",
        "blocking switch",
        "B block 2",
    ),
    "order before the blocking switch": (
        BMU_SINGLE,
        f"{TB}; B block 2; {GIVEN}",
        "A order 1",
        "blocking switch",
        "A block 1",
    ),
}


async def carefully(bench, action):
    post, *words = action.split()
    (outcome,) = await bench.sim.send([Request(post, ("carefully", *words))])
    return outcome


@pytest.mark.parametrize(("plan", "before", "action", "why", "mend"), RULES.values(), ids=RULES)
async def test_a_breach_is_warned_of_until_its_cause_has_gone(plan, before, action, why, mend):
    bench = Bench(plan)
    await play(bench, before)
    outcome = await carefully(bench, action)
    assert (outcome.status, outcome.warning) == ("refused", True)
    assert why in outcome.text
    if mend:
        await play(bench, mend)
        outcome = await carefully(bench, action)
        assert outcome.status == "done", outcome.text


async def test_no_post_switches_out_under_telephone_block():
    await play(
        Bench(BMU), TB, "refused B switch-out 1", call("A", "B", "BN", "BNZ"), "B switch-out 1"
    )


async def test_a_person_may_commit_a_breach_and_the_register_and_the_watch_show_it():
    bench = Bench(DOUBLE)
    await play(bench, SENT, "train 3 from A; A open 1; wait until hazard")
    assert await register(bench, "A", "breach") == [
        "opened the signal in direction 1, although train 1 has the section"
    ]
    assert bench.hazards == [("following", "1", "3")]


async def test_d_from_the_post_ahead_does_not_hide_the_last_train_from_the_post_behind():
    bench = Bench(make_plan(0, station(4), 8, track="single"))
    await play(
        bench,
        "train 1 from A; A test 1; A open 1; wait until train 1 at B; A close 1",
        "B phone C TB; C answer TBZ; B block 1; C block 2; train 5 from B direction 1",
        "B phone C A 5; C answer B; B order 1 5; C open 1; wait until train 5 arrived",
        "C close 1; C phone B D 5; B answer DZ",
        call("B", "A", "Q", "QZ"),
    )
    assert (await calls(bench, "A"))[-1] == "Q - QZ"
