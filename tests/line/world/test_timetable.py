import pytest

from tests.line.helpers import Bench, make_plan, on_every
from tests.post.telephone.lines import home, play


@on_every()
async def test_a_booked_train_whose_number_is_in_use_waits_for_it_and_says_so(top):
    booked = [{"number": "7a", "from": "A", "departs": "08:01"}]
    bench = Bench(make_plan(trains=booked, start="08:00", **top))
    await play(bench, "auto all; train 7A from C", home("7A"), "wait 20min")
    assert bench.times("train 7a must wait at A: its number is in use") == [8 * 3600 + 60]
    (free,) = bench.times("train 7A has arrived at A")
    assert bench.times("train 7a is ready at A") == [pytest.approx(free, abs=1)]
    assert bench.told("arrival") == ["train 7A has arrived at A", "train 7a has arrived at C"]
