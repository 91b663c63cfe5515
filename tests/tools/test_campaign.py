import pytest

from tools.campaign import run


@pytest.mark.parametrize("seed", range(6))
def test_computing_faults_bring_no_hazard_and_robots_recover_from_them(seed):
    result = run(seed)
    assert result.hazards == 0
    assert result.dropped > 0
    assert result.arrived == result.trains and result.at_rest


@pytest.mark.parametrize("line", ["junction", "crossing-station", "through-station"])
def test_the_same_holds_with_a_cabin(line):
    result = run(1, line=line)
    assert result.hazards == 0
    assert result.arrived == result.trains and result.at_rest


def test_without_the_duplicate_check_the_campaign_finds_a_hazard():
    # A search from one that finds it, since that changes with the bundled lines and the robots.
    assert any(
        run(seed, duplicate_check=False, line="double-coded").hazards for seed in range(71, 271)
    )
