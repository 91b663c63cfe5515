"""Every rule that a proof assumes is kept. Robots act through the same check as `carefully`."""

from typing import NamedTuple

import pytest

from line.proof.conduct import RULES, relevant
from tests.line.helpers import WIRED, Bench, make_plan, on_every
from tests.post.telephone.lines import call, home, play, station

BELGIAN = ("belgian-interlocked",)
BUTTONS = ("bmu-coded", "bmu-vibrated", "blu")
"""Their stations have a garage release, where a BLUS station has the canceller."""
TEMPORARY = {**station(4), "temporary": True}

FIRST = "auto A; auto C; train 1 from A; train 3 from A"
GONE_BY = f"{FIRST}; wait until train 1 past B"
SECOND_HELD = "auto A; auto B; train 1 from A; train 3 from A; wait until train 3 at B; manual B"
ASIDE = (
    "auto all; train 1 from A siding B; wait until train 1 siding B; wait 10s; manual B; "
    "train 3 from A"
)
CALLED_OUT = f"{ASIDE}; B dispatch 1; wait until train 1 past B"
CRANK_FREED_EARLY = (
    f"{CALLED_OUT}; B close 1; wait until train 3 at B; B announce 1; "
    "wait until B section 1 white; B open 1; wait until train 3 past B"
)
ACCEPTED = f"train 1 from A; {call('A', 'B', 'A 1', 'B')}; B release 1"
HELD = "auto A; auto B; train 1 from A; wait until train 1 at B; manual all"
RUNNING = "train 1 from A; auto A; auto C; wait until train 1 past A"
SOUND = "the instrument agrees with the book"


class Breach(NamedTuple):
    systems: tuple[str, ...]
    middle: object
    before: str
    act: str
    why: str


BREACHES = {
    "sees-tail": [
        Breach(BUTTONS, station(4), SECOND_HELD, "release 1", "train 3 is still in the section"),
        Breach(BUTTONS, station(4), SECOND_HELD, "garage 1", "train 3 is still in the section"),
        Breach(("blus",), station(4), SECOND_HELD, "cancel 1", "train 3 is still in the section"),
        Breach(BELGIAN, station(4), HELD, "release 1", "no train has been accepted"),
    ],
    "garage-honest": [
        Breach(BUTTONS, station(4), GONE_BY, "garage 1", "not in the siding"),
        Breach(("blus",), station(4), GONE_BY, "cancel 1", "not in the siding"),
    ],
    "siding-covered": [
        Breach(WIRED, station(4), f"{ASIDE}; wait until train 3 past B", "dispatch 1", "train 3"),
        Breach(WIRED, station(4), f"{CALLED_OUT}; B close 1", "open 1", "train 1 has not been"),
    ],
    "covers-first": [
        Breach(("blus",), station(4), CRANK_FREED_EARLY, "release 1", "train 3 has not been"),
    ],
    "seals-kept": [
        Breach(("blus",), 4, GONE_BY, "cancel 1", "train 1 has not been announced"),
        Breach(("blus",), 4, f"{GONE_BY}; B close 1", "cancel 1", "train 1 has not been announced"),
        Breach(BELGIAN, 4, "", "hand-white 1", SOUND),
        Breach(BELGIAN, 4, "", "hand-unblock 1", SOUND),
        Breach(BELGIAN, 4, ACCEPTED, "hand-field 1", SOUND),
        Breach(BELGIAN, 4, ACCEPTED, "hand-transmitter 1", SOUND),
        Breach(BELGIAN, 4, f"{call('B', 'C', 'A 1', 'B')}; C release 1", "hand-red 1", SOUND),
    ],
}
LOCKED = {
    "switching-agreed": [
        Breach(WIRED, TEMPORARY, RUNNING, "switch-out 1", "under way"),
        Breach(WIRED, TEMPORARY, f"B switch-out 1; {RUNNING}", "switch-in 1", "under way"),
    ],
}
"""The neighbours' word is a contact in the switch's lock, so nobody can break this one."""
NOT_A_SIGNALLERS = {"drivers-obey", "crossing-guard"}


def each(table):
    cases = [
        pytest.param(rule, system, case, id=f"{rule}-{system}-{case.act}")
        for rule, cases in table.items()
        for case in cases
        for system in case.systems
    ]
    return pytest.mark.parametrize(("rule", "system", "case"), cases)


async def refused_carefully(rule, system, case):
    bench = Bench(make_plan(0, case.middle, 8, system=system))
    assert rule in relevant(bench.plan)
    await play(bench, case.before)
    assert case.why in await bench.refusal(f"B carefully {case.act}")
    return bench


def test_every_assumed_rule_has_a_case():
    tested = {rule for rule, cases in (BREACHES | LOCKED).items() if cases}
    assert tested | NOT_A_SIGNALLERS == set(RULES)


@each(BREACHES)
async def test_carefully_refuses_what_only_an_assumed_rule_forbids(rule, system, case):
    bench = await refused_carefully(rule, system, case)
    before = len(bench.told("breach"))
    await play(bench, f"B {case.act}")
    (breach,) = bench.told("breach")[before:]
    assert case.why in breach


@each(LOCKED)
async def test_a_rule_that_is_locked_holds_even_without_carefully(rule, system, case):
    bench = await refused_carefully(rule, system, case)
    assert case.why in await bench.refusal(f"B {case.act}")


@on_every()
async def test_drivers_obey_a_closed_signal_at_any_speed(top):
    bench = Bench(make_plan(**top))
    await play(bench, "auto all; train 1 from A speed 160; wait until train 1 past A; manual B")
    await play(bench, "fault B signal 1 dead; wait until train 1 at B; wait 9min")
    await play(bench, "expect train 1 at B")
    assert bench.mishaps == []


@on_every(*WIRED, track="single")
@pytest.mark.parametrize(("guard", "reply"), [(True, "striped"), (False, "cross")])
async def test_the_crossing_guard_keeps_tests_that_cross_unanswered(top, guard, reply):
    bench = Bench(make_plan(0, 4, crossing_guard=guard, **top))
    await play(bench, "fault wire A/B hold; A test 1 & B test 2; deliver A 1 & deliver B 2")
    await play(bench, "try deliver A 1 & deliver B 2")
    await play(bench, f"expect A reply 1 {reply}; expect B reply 2 {reply}")


@on_every(*WIRED, track="double")
async def test_a_robot_covers_a_train_from_the_siding_before_the_next_comes(top):
    """Leaving the signal open breaks siding-covered too, and that is no act to be refused."""
    bench = Bench(make_plan(0, station(4), 8, **top))
    await play(bench, CALLED_OUT)
    assert bench.sim.post("B").hint.words[0] in ("close", "close-distant")
    await play(bench, "auto B; wait 5s; expect B signal 1 closed; expect B section 1 red", home(3))
    assert bench.mishaps == []


@pytest.mark.parametrize("middle", [4, station(4)], ids=["plain", "station"])
async def test_the_canceller_serves_for_a_covered_train_that_left_on_an_order(middle):
    bench = Bench(make_plan(0, middle, 8, system="blus"))
    await play(bench, "auto all; fault wire B/C cut; train 1 from A; train 3 from A", home(1, 3))
    await play(bench, "expect B counter cancel 1 1; expect A section 1 white")
    assert bench.mishaps == []
