"""A network can bunch pulses up, and so can a process that stalls. A wire cannot."""

import pytest

from line.driver import Request
from line.net.protocol.messages import Current
from line.net.protocol.pacer import Pacer
from post.telegraph.coded import CYCLE_MS
from post.telegraph.signals import PULSES
from tests.line.net.wiretap import ANNOUNCED, Wiretap


def played(*stamps, epochs=(1, 1, 1), leads=(0, 0, 0)):
    """When each is felt, and when it is taken to have been sent, if they all come at once."""
    pacer, moments = Pacer(), []
    for stamp, epoch, lead in zip(stamps, epochs, leads, strict=False):
        pacer.take(Current(1, PULSES["1"], stamp), epoch, lead, 5000)
    while pacer.waiting:
        moments.append((pacer.deadline - 5000, pacer.pop(played=True).sent))
    return moments


def test_pulses_that_arrive_together_are_played_as_far_apart_as_they_were_sent():
    assert played(10, 110, 610) == [(0, 10), (100, 110), (600, 610)]


def test_pulses_from_two_lives_of_a_sender_are_kept_a_whole_cycle_apart():
    assert played(10, 20, epochs=(1, 2)) == [(0, 10), (CYCLE_MS, 10 + CYCLE_MS)]


def test_a_better_estimate_of_the_senders_clock_waits_for_the_next_code():
    assert [sent for _, sent in played(0, 100, 4000, leads=(0, 400, 400))] == [0, 100, 4400]


@pytest.mark.parametrize("hop", ["post/b/out", "post/a/in"])
async def test_a_stall_with_pulses_waiting_does_not_bunch_them(hop):
    line = Wiretap()
    await line.do(*ANNOUNCED)
    held = line.hold(hop)
    await line.sim.send([Request("B", ("release", "1"))])
    await line.sim.until(lambda: len(held) == 3, 1)
    await line.publish(held, "wait 0.01s")
    line.network.now += 250
    await line.do("wait 2s", "expect A section 1 white")
    first, second, third = (e.time for e in line.events if (e.kind, e.source) == ("felt", "A"))
    assert third - second == pytest.approx(0.1)
    assert second - first >= 0.0999
