"""What the first release stored in mid-traffic. tools/released/stores.py made the files."""

import lzma

import msgspec
import pytest

from line.driver import LINE
from line.net.storage.store import decode
from line.plan.reader import load_plan
from post.signaller.books import Entry
from post.systems import SYSTEMS
from tests.line.helpers import DATA, Bench

FOLDER = DATA / "formats" / "traffic-1"
CLOCK = 10
STORED = {
    path.stem: msgspec.msgpack.decode(lzma.decompress(path.with_suffix(".msgpack.xz").read_bytes()))
    for path in sorted(FOLDER.glob("*.toml"))
}
MOMENTS = [
    pytest.param(line, moment, id=f"{line}: {', '.join(moment['situations'])}")
    for line, stored in STORED.items()
    for moment in stored["moments"]
]
LEEWAY_S = 30
"""Robots and drivers have been corrected since the release, by a few seconds here and there."""


def test_the_stores_cover_every_system_and_every_place_that_a_train_can_be():
    released = ("bmu-coded", "bmu-vibrated", "telephone", "blu", "blus", "belgian-interlocked")
    lines = {f"{name}-{track}" for name in (*released, "mors") for track in SYSTEMS[name].formulas}
    assert set(STORED) == lines
    assert {each for moment in MOMENTS for each in moment.values[1]["situations"]} >= {
        *("in a section", "in two sections", "on a treadle", "at a signal", "dwelling"),
        *("in a loop", "in a yard", "in a siding", "turning into a siding", "on the wrong line"),
        *("at work", "returning", "at sight", "divided", "through a closed post"),
    }


@pytest.mark.parametrize(("line", "moment"), MOMENTS)
async def test_a_released_store_resumes_with_each_train_where_it_was_and_all_get_home(line, moment):
    plan = load_plan(FOLDER / f"{line}.toml")
    assert plan.fingerprint == STORED[line]["fingerprint"], "or the store would be set aside"
    bench = Bench(plan, clock=CLOCK)
    sim, network = bench.sim, bench.sim.network()
    network.restart_from(LINE, moment["stores"][LINE])
    trains = {train.number: train for train in sim.world().trains if train.stage != "arrived"}
    assert set(trains) == set(moment["trains"])
    for number, then in moment["trains"].items():
        for name, value in then.items():
            near = pytest.approx(value, abs=0.002) if isinstance(value, float) else value
            assert getattr(trains[number], name) == near, (number, name)
    for name in plan.names:
        books = [decode(each, Entry) for each in moment["books"][name]]
        network.restart_from(name, moment["stores"][name], books)
        then, now = moment["indications"][name], sim.post(name).indications
        assert {each: now[each] for each in then} == then, name

    await sim.pause(3 * CLOCK)
    await sim.join_directly()
    await bench.do(*moment["then"])
    await sim.until(lambda: len(bench.told("arrival")) == len(moment["arrivals"]), 3 * 3600)
    assert bench.hazards == bench.told("overrun") == []
    assert [train for train in sim.world().trains if train.stage != "arrived"] == []
    # At a loop, trains now leave in the order that they came, so several on single track may
    # arrive in another order than the release gave them.
    leeway = 3600 if plan.single and len(trains) > 2 else LEEWAY_S
    for number, arrival in moment["arrivals"].items():
        times = bench.times(f"train {number} has arrived at {arrival['post']}")
        assert times == [pytest.approx(arrival["time"], abs=leeway)], number
