import pytest

from line.plan.reader import read_plan
from line.plan.writer import line_file
from post.words import BadInput
from tests.line.helpers import make_plan


def closed(hours, temporary=True, **top):
    return make_plan(0, {"km": 4, "temporary": temporary, "closed": hours}, 8, **top)


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        ("18:00-07:00", (18, 7)),
        ("18:00 – 7:00", (18, 7)),
        ("18h à 7h30", (18, 7.5)),
        ("6:00 pm to 7:00 am", (18, 7)),
        ("12:15-13:45", (12.25, 13.75)),
        ("22:00-24:00", (22, 0)),
        ("24:30-05:00", (0.5, 5)),
        ("18:00:45-07:00", (18.0125, 7)),
    ],
)
def test_closing_hours_are_read_as_typed_and_written_back(written, hours):
    plan = closed(written)
    assert [time / 3600 for time in plan.specs[1].closed] == pytest.approx(hours)
    again = read_plan(line_file(plan))
    assert (again.posts, again.fingerprint) == (plan.posts, plan.fingerprint)


@pytest.mark.parametrize(
    ("written", "message"),
    [
        ("18:00", 'needs two times of day. Write it as "18:00-07:00"'),
        ("12:00-13:00-14:00", "needs two times of day"),
        (18, "needs two times of day"),
        ("dusk-07:00", '"dusk" is not a time of day'),
        ("18:00-25:00", '"25:00" is not a time of day'),
        ("18:00-", "is not a time of day"),
        ("07:00-7h", "begins and ends at the same time"),
        ("00:00-24:00", "begins and ends at the same time"),
    ],
)
def test_wrong_hours_are_refused_with_their_post_and_key(written, message):
    with pytest.raises(BadInput, match=f"B.*closed.*{message}"):
        closed(written)


def test_only_a_temporary_post_has_closing_hours():
    with pytest.raises(BadInput, match=r"closed.*Add temporary = true"):
        closed("18:00-07:00", temporary=False)
