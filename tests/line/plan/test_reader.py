import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from line import bundled
from line.plan.model import slug
from line.plan.reader import load_plan, read_plan
from line.plan.table import read_time
from post.words import BadInput
from tests.line.helpers import line_text, make_plan


def middle(**keys):
    return 0, {"km": 4, **keys}, 8


def train(**keys):
    return {"trains": [{"number": "7", "from": "A", "departs": "08:00", **keys}]}


SINGLE = {"track": "single"}
REFUSALS = [
    ((), {"trak": "double"}, 'unknown key "trak". Did you mean "track"?'),
    ((), {"system": "bmu-codded"}, 'system: unknown value "bmu-codded". Did you mean "bmu-coded"?'),
    ((), {"format": 2}, "format: format 2 is a network, made of"),
    ((), {"format": 3}, "format: this file is for a later release. Upgrade"),
    ((), {"formula": "1961"}, 'formula: double-track bmu-coded never had "1961". Use 1959 or'),
    ((), {"reply_seconds": 60}, "reply_seconds: double track has no test"),
    ((), {**SINGLE, "reply_seconds": 29}, "reply_seconds: the reply timer was set between 30"),
    ((), {**SINGLE, "reply_seconds": 91}, "between 30 and 90 seconds"),
    ((0,), {}, "at least two posts. Add [[post]]"),
    ((0, {}), {}, 'post 2 (B): "km" is missing. Add a line'),
    ((0, {"km": "far"}), {}, 'post 2 (B): km: "far" will not do as a number here. Give'),
    ((0, 0.29), {}, "post 2 (B): km: too near A. Leave at least 0.3 km."),
    ((0, 4, 2), {}, "post 3 (C): km: the kilometres turn back here. List"),
    ((0, {"km": 4, "name": "à"}), {}, "post 2 (à): another post has this name. Give"),
    ((0, {"km": 4, "name": ""}), {}, "name: a name needs 1 to 60"),
    ((0, {"km": 4, "name": "B\u200b"}), {}, "unprintable U+200B. Remove it."),
    ((0, {"km": 4, "kind": "plain"}), {}, "post 2 (B): a plain post cannot end a line"),
    ((0, {"km": 4, "temporary": True}), {}, "post 2 (B): a terminal cannot be switched out"),
    (middle(kind="terminal"), {}, "post 2 (B): kind: only the first and the last"),
    (middle(temporay=True), {}, 'post 2 (B): unknown key "temporay". Did you mean "temporary"?'),
    (middle(blocking="treadle"), {}, "blocking: only a double-track station has a choice"),
    (middle(formula="b"), {}, "formula: says how a post is switched out. Add temporary"),
    (middle(temporary=True, formula="b"), SINGLE, "never repeated pulses. Remove it."),
    (middle(temporary=True, formula="a"), {"system": "bmu-vibrated"}, "belong to the coded"),
    ((), train(departs="25:00"), 'train 1 (7): departs: "25:00" is not a time of day. Write'),
    ((), train(departs=8.25), "departs: a bare number is not a time"),
    ((), train(**{"from": "Z"}), 'train 1 (7): from: unknown post "Z". Use A, B or C.'),
    ((), train(**{"from": "B"}), "could go either way. Give its direction"),
    ((), train(direction=2), "the line ends at A in direction 2. Use 1."),
    ((), train(speed=300), "Give 10 to 160"),
    ((), train(stops=["A"]), "train 7 never comes to A. Name a post on its way."),
    ((), train(sidings=["B"]), "B has no siding"),
    ((), {"trains": train()["trains"] * 2}, "train 2 (7): another train has this number"),
    ((), {**SINGLE, **train(direction=1, **{"from": "B"})}, "B is a plain post and cannot test"),
]


@pytest.mark.parametrize(("posts", "top", "message"), REFUSALS, ids=[r[2][:40] for r in REFUSALS])
def test_a_refusal_names_the_file_the_place_the_cause_and_the_mend(tmp_path, posts, top, message):
    path = tmp_path / "mine.toml"
    path.write_text(line_text(*posts, **top), "utf-8")
    with pytest.raises(BadInput) as error:
        load_plan(path)
    assert str(error.value).startswith(f"{path}: ")
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ('track = "double"\nsystem = bmu', r"not valid TOML: .*line 2.*double quotes"),
        ("track = “double”", "straight double quotes"),
        ('track = "double"\nsystem = "bmu-coded"\n[post]', "in double brackets"),
    ],
)
def test_bad_toml_is_explained(text, message):
    with pytest.raises(BadInput, match=message):
        read_plan(text)


def test_a_wrong_bundled_name_gets_a_suggestion():
    with pytest.raises(BadInput, match='Did you mean "double-coded"'):
        load_plan("duble-coded")


@pytest.mark.parametrize("name", bundled.LINES.paths())
def test_a_bundled_line_is_called_by_its_own_name(name):
    assert load_plan(name).name == name


def test_the_ends_are_terminals_and_defaults_are_filled_in():
    plan = make_plan(9, 4, 0, **train(departs="6:30"))
    assert [post.kind for post in plan.posts] == ["terminal", "plain", "terminal"]
    assert (plan.formula, plan.start, plan.trains[0].direction) == ("1959", 6.5 * 3600, 1)


def test_keys_and_values_are_read_as_people_type_them():
    typed = line_text(0, {"km": "4,2", "Kind": "Station", "short-section": "yes"}, 8)
    typed += '[[train]]\nnumber = 7\nfrom = "a"\ndeparts = 8:00\n'
    assert read_plan(typed) == make_plan(
        *middle(km=4.2, kind="station", short_section=True), **train()
    )


@pytest.mark.parametrize("text", ["20:25", "20h25", "20.25", "8:25 pm", "20:25:00"])
def test_a_time_may_be_written_in_the_usual_ways(text):
    assert read_time(text) == 20 * 3600 + 25 * 60


def test_the_fingerprint_follows_the_railway_and_not_the_timetable():
    assert make_plan().fingerprint == make_plan(**train()).fingerprint
    assert make_plan().fingerprint != make_plan(0, 5, 8).fingerprint


def test_different_names_have_different_slugs_that_are_safe_in_a_topic():
    slugs = {slug(name) for name in ("a b", "a-b", "a/b", "a+b", "#", "東京", "大阪")}
    assert len(slugs) == 7
    assert set("".join(slugs)) <= set("abcdefghijklmnopqrstuvwxyz0123456789-_")


_GOOD = line_text(
    *middle(kind="station", temporary=True, formula="b", blocking="treadle"),
    format=1,
    name="N",
    start="07:00",
    **train(speed=50, length=100, direction=1, stops=["B"], sidings=["B"]),
).splitlines()
_ODD = ["nan", "inf", "-0.0", "1e999", "9" * 5000, "[]", "[[1]]", "{}", "true", "1979-05-27", '""']


@settings(derandomize=True, deadline=None, database=None, max_examples=300)
@given(st.integers(0, len(_GOOD) - 1), st.sampled_from(_ODD) | st.text(max_size=8).map(repr))
def test_nothing_but_bad_input_comes_out_of_the_reader(place, value):
    lines = [*_GOOD]
    lines[place] = f"{lines[place].partition(' =')[0].strip('[]')} = {value}"
    with contextlib.suppress(BadInput):
        assert len(read_plan("\n".join(lines)).specs) >= 2
