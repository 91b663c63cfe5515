"""Sheet 317 942-12: at a BLUS plain post the train closes the distant."""

import pytest

from tests.post.railway import Railway

BLUS = ("blus", "")


def approach(line):
    line.do("auto A", "train 1 from A", "wait until A section 1 red")
    line.shows("B", "distant 1 open")
    line.do("wait until B relay K.Pg.1 up")


def test_the_train_closes_the_distant_and_leaves_the_lever_and_the_semaphore():
    line = Railway("double", BLUS)
    approach(line)
    line.shows("B", "distant 1 closed", "distant-lever 1 reversed", "signal 1 open")
    line.shows("B", "distant 2 open")
    line.refused("B return-key 1", "L.A.1")


def test_the_train_that_closes_the_distant_is_not_slowed_by_it():
    times = []
    for fault in ([], ["fault B treadle distant 1 dead"]):
        line = Railway("double", BLUS)
        line.do(*fault, "auto A", "train 1 from A", "wait until train 1 past B")
        times.append(line.sim.now())
    assert times[0] == times[1]


def test_the_distant_opens_again_only_once_its_lever_has_been_put_back():
    line = Railway("double", BLUS)
    line.do("B treadle distant 1", "B open 1", "expect B distant 1 closed")
    line.do("B close-distant 1", "B open-distant 1", "expect B distant 1 open")


def test_a_track_that_is_switched_out_keeps_its_distant_open():
    line = Railway("double", BLUS, B={"temporary": True})
    line.do("B switch-out 1", "B treadle distant 1", "expect B distant 1 open")


@pytest.mark.parametrize(("system", "kind"), [(("blu", ""), "plain"), (BLUS, "station")])
def test_elsewhere_only_the_lever_closes_the_distant(system, kind):
    line = Railway("double", system, B={"kind": kind})
    approach(line)
    line.shows("B", "distant 1 open")
