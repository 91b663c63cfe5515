"""The analysis against working small frames every way, on the expressions that a cabin runs."""

from itertools import combinations
from random import Random

import pytest

from line.locking.analysis import analyse
from line.locking.moves import Moves
from line.locking.reach import Reach
from post.station.locks import Lock, Locking, Need
from tests.line.frames import State, can_move, frame, moves_of


def random_frame(seed: int) -> Locking:
    random = Random(seed)
    levers = "abcdefg"[: random.randint(2, 7)]
    positions = random.choice([(True, False, None), (True, True, False), (True, None), (True,)])
    widths = random.choice([(1,), (1, 1, 2), (1, 2, 2, 3), (2,)])
    locks = []
    for _ in range(random.randint(1, 2 * len(levers))):
        lever, *named = random.sample(levers, min(len(levers), 1 + random.choice(widths)))
        locks.append(Lock(lever, tuple(Need(name, random.choice(positions)) for name in named)))
    return Locking(levers, locks)


def implied_by(locking: Locking, moves: set[tuple[State, str]]) -> dict[str, set[Need]]:
    states = {state for state, _ in moves}
    implied: dict[str, set[Need]] = {}
    for lever in locking.levers:
        if pulled := [state for state in states if lever in state]:
            implied[lever] = set()
            for other in set(locking.levers) - {lever}:
                if len(seen := {other in state for state in pulled}) == 1:
                    implied[lever].add(Need(other, *seen))
                elif not any((state, other) in moves for state in pulled):
                    implied[lever].add(Need(other, None))
    return implied


def check_frame(seed: int) -> None:
    locking = random_frame(seed)
    moves, locks = moves_of(locking), locking.locks
    implied, findings = analyse(locking, None)
    expected = implied_by(locking, moves)
    assert {lever: set(needs) for lever, needs in implied.items()} == expected, seed
    assert set(findings.dead) == set(locking.levers) - set(expected), seed
    without = (Locking(locking.levers, locks[:n] + locks[n + 1 :]) for n in range(len(locks)))
    spare = [lock for lock, rest in zip(locks, without, strict=True) if moves_of(rest) == moves]
    assert list(findings.redundant) == spare, seed
    assert findings.complete
    # So no lever can be stuck reversed.
    assert all((state ^ {lever}, lever) in moves for state, lever in moves), seed


@pytest.mark.parametrize("first", [0, 100, 200])
def test_random_frames_agree_with_working_them_every_way(first: int) -> None:
    for seed in range(first, first + 100):
        check_frame(seed)


def test_the_way_to_a_state_can_be_worked() -> None:
    for seed in range(150):
        locking = random_frame(seed)
        reach = Reach(Moves(locking))
        for one, other in combinations(range(1, len(locking.levers) + 1), 2):
            if (found := reach.find([one, other])) is not None:
                state = State()
                for number in reach.way_to(found, 1 << one | 1 << other, ()):
                    assert can_move(locking, state, locking.levers[number - 1]), seed
                    state ^= {locking.levers[number - 1]}
                assert {locking.levers[one - 1], locking.levers[other - 1]} <= state


def test_a_state_that_breaks_no_lock_may_be_out_of_reach() -> None:
    _, findings = analyse(frame("a needs b reversed", "b needs a reversed"), None)
    assert findings.dead == ("a", "b")
    implied, _ = analyse(frame("a needs b either", "b needs a either"), None)
    assert implied["a"] == [Need("b", False)]


def test_a_lever_may_need_another_to_be_pulled_and_put_back() -> None:
    rows = "a needs b reversed or c reversed", "b needs a reversed", "d needs a reversed, c normal"
    implied, findings = analyse(frame(*rows), None)
    assert not findings.dead
    assert Need("b", True) in implied["d"]


def rings(count: int) -> Locking:
    rows = [f"r{n} needs r{n - 1} reversed or k{n} reversed" for n in range(1, count)]
    rows += [f"k{n} needs r{n} reversed or r{n - 1} reversed" for n in range(1, count)]
    rows += [f"k{n} needs r{n + 1} normal or k{n + 1} reversed" for n in range(1, count - 1)]
    return frame(*rows)


def test_with_too_little_effort_it_says_so_and_lists_only_what_is_true() -> None:
    locking = rings(5)
    whole, truth = analyse(locking, None)
    assert truth.complete
    for effort in (0, 100, 1000, 3000):
        implied, findings = analyse(locking, None, effort)
        assert not findings.complete
        assert "too tangled" in str(findings.faults()[-1])
        assert implied.items() <= whole.items()
        assert set(findings.dead) <= set(truth.dead)
        assert set(findings.redundant) <= set(truth.redundant)
