import pytest

from post.apparatus.keys import key, parts, spoken


@pytest.mark.parametrize(
    ("word", "direction", "spelt", "said"),
    [
        ("signal", 1, "signal.1", "signal 1"),
        ("one-pull", 2, "one-pull.2", "one-pull 2"),
        ("bell", 0, "bell", "bell"),
    ],
)
def test_a_key_is_spelt_as_stores_and_peers_have_it_and_reads_back(word, direction, spelt, said):
    assert key(word, direction) == spelt
    assert parts(spelt) == (word, direction)
    assert spoken(spelt) == said


@pytest.mark.parametrize("name", ["", ".", ".1", "signal.", "signal.x", "signal.²", "Ligne.1/2"])
def test_a_name_with_no_direction_is_all_word(name):
    assert parts(name) == (name, 0)
