"""The statements for temporary speed limits."""

import pytest

from line.drill.completion import completions
from line.drill.statements import parse_statement
from line.world import commands
from line.world.commands import EndLimit, Limit
from post.words import BadInput
from tests.line.helpers import make_plan

FALLING = make_plan(8, {"name": "Limit", "km": 4}, -2)


@pytest.mark.parametrize(
    ("text", "command"),
    [
        ("limit 1 2,5 40", Limit(1, 2.5, 40, 0)),
        ("Limit 8km -2 160km/h Direction 2", Limit(8, -2, 160, 2)),
        ("limit off", EndLimit(None)),
        ("limit OFF 0", EndLimit(0)),
    ],
)
def test_a_limit_is_read_whichever_way_the_kilometres_run(text, command):
    ((_, words),) = parse_statement(FALLING, text).actions[0].requests
    assert commands.parse(FALLING, words) == command


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("limit 1 9 40", "Give -2 to 8km"),
        ("limit nan 2 40", "Give -2 to 8km"),
        ("limit off 9", "Give -2 to 8km"),
        ("limit 1 1 40", "two different kilometres"),
        ("limit 1 2 9", "Give 10 to 160km/h"),
        ("limit 1 2 161", "Give 10 to 160km/h"),
        ("limit 1 2", "Add a speed"),
        ("limit 1 2 40 direction 3", "Use 1 or 2"),
        ("Limit opn 1", 'Did you mean "open"'),
        ("Limit open 3", "Use 1 or 2"),
    ],
)
def test_a_wrong_limit_says_how_to_mend_it(text, message):
    with pytest.raises(BadInput, match=message):
        parse_statement(FALLING, text)


def test_completion_offers_the_words_of_a_limit():
    assert completions(make_plan(), "try limit ")[1] == ["off"]
    assert completions(make_plan(), "limit 1 2 40 ")[1] == ["direction"]
