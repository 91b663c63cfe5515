"""Lines of one name agree on which goes on, in whatever order their messages come."""

from random import Random

import pytest

from line.net.protocol.endpoint import Endpoint
from line.net.transport.claim import Claimant


def claimant(epoch, *since):
    return Claimant(Endpoint("x", "line", epoch, b"key"), 0, *since)


def exchange(nodes, random, start):
    """Some seconds on a broker that loses, repeats and reorders. Returns all that was sent."""
    flying, sent = [], []
    for now in range(start, start + 8000, 20):
        for node in nodes:
            node.advance(now)
            if node.since == 2**53 and not node.beaten and random.random() < 0.1:
                node.since = random.randint(1, 3)
            for message in node.endpoint.outbox:
                copies = [each for each in nodes for _ in range(random.choice((0, 1, 1, 1, 1, 2)))]
                flying += [(now + random.randrange(200), each, message) for each in copies]
            sent += node.endpoint.outbox
            node.endpoint.outbox = []
        for _, node, message in (each for each in flying if each[0] <= now):
            node.receive(*message, now)
        flying = [each for each in flying if each[0] > now]
    return sent


@pytest.mark.parametrize("count", [2, 4])
def test_exactly_one_is_left(count):
    for seed in range(50):
        nodes = [claimant(epoch) for epoch in range(1, count + 1)]
        exchange(nodes, Random(seed), 0)
        assert sum(not node.beaten for node in nodes) == 1, f"seed {seed}"


def test_a_recording_of_an_earlier_line_stops_nobody():
    recorded = exchange([claimant(1, 0), claimant(2)], Random(0), 0)
    assert len(recorded) > 3
    later = claimant(3)
    for message in recorded:
        later.receive(*message, 100)
    assert not later.beaten
