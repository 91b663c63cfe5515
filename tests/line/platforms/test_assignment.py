import random
from itertools import combinations, product

import pytest

from line.platforms.assignment import assign
from line.platforms.conflicts import clash
from tests.line.platforms.days import clock, day_of, turning


def fewest_moved(choices):
    """By trying everything. None if they do not fit."""
    sound = (
        each
        for each in product(*choices)
        if not any(clash(*pair) for pair in combinations(each, 2))
    )
    return min((sum(not w.keeps_bookings for w in each) for each in sound), default=None)


def drawn(seed):
    draw, trains, time = random.Random(seed), [], 480
    for number in range(5):
        time += draw.choice([8, 16, 16])
        times = clock(time), clock(time + draw.choice([12, 28, 44, 47, 76]))
        ends = draw.choices(["Ath", "Dunes"], k=2)
        trains.append(turning(number, draw.choice(["", "1", "2", "2", "3"]), *times, *ends))
    return day_of(*trains).choices


def test_it_agrees_with_trying_everything():
    outcomes = set()
    for choices in map(drawn, range(60)):
        found, best = assign(choices), fewest_moved(choices)
        outcomes.add(best)
        assert found.complete and bool(found.clashes) == (best is None)
        if best is not None:
            assert [w.need for w in found.workings] == [own[0].need for own in choices]
            assert fewest_moved([[each] for each in found.workings]) == best
        for needs in found.clashes:
            own = [each for each in choices if each[0].need in needs]
            assert fewest_moved(own) is None
            assert all(fewest_moved(rest) is not None for rest in combinations(own, len(own) - 1))
    assert {None, 0, 1, 2} <= outcomes


@pytest.fixture
def five_at_four_platforms():
    trains = (turning(n, "", clock(480 + 8 * n), clock(600 + 8 * n)) for n in range(5))
    return day_of(*trains, turning("late", "", "12:00", "12:10")).choices


def test_it_names_only_the_trains_that_cannot_all_fit(five_at_four_platforms):
    (needs,) = assign(five_at_four_platforms).clashes
    assert [each.train for each in needs] == list("01234")


def test_at_its_limit_it_claims_nothing(five_at_four_platforms):
    found = assign(five_at_four_platforms, effort=1)
    assert not (found.decided or found.workings or found.clashes)
