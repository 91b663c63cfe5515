import contextlib
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from line.drill.runner import Failed
from line.drill.statements import Pause, parse_statement
from line.drill.words import split
from post.words import BadInput, check_name, quoted
from tests.line.helpers import DATA, Bench, make_plan

PLAN = make_plan(0, {"km": 4, "kind": "station", "temporary": True}, 8)
SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=200)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("  # only a comment", []),
        ("A\topen  1# why", [["A", "open", "1"]]),
        ("A hush&B hush", [["A", "hush"], ["B", "hush"]]),
        ('"Rock & Roll #2" hush', [["Rock & Roll #2", "hush"]]),
        ("« Le Mans » hush", [["Le Mans", "hush"]]),
        ("L'Isle hush & L'Isle hush", [["L'Isle", "hush"]] * 2),
        ('wire "Le Mans"/B', [["wire", "Le Mans/B"]]),
    ],
)
def test_words_are_split_at_spaces_outside_quotes(text, parts):
    assert split(text) == parts


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('"A open 1', "quote is never closed"),
        ("A open 1 &", "& needs an action on each side"),
        ("A anounce 1", 'Did you mean "announce"'),
        ("expct safe", 'Did you mean "expect"'),
        ("A open", "needs a direction"),
        ("A open 1 now", '"now" is too much'),
        ("A test 1", "Only a single-track station tests"),
        ("A hush & wait 5s", "wait cannot stand here"),
        ("refused", "needs an action after it"),
        ("wait 5", "not a length of time"),
        ("wait 1000h", "over 30 days"),
        ("expect A section 2 red", "in direction 1 only"),
        ("expect A section 1 green", "Use white or red"),
        ("expect A sent hello", "no code or tone"),
        ("expect A counter garage 1 0", "A has no counter"),
        ("expect B relay K.Pq.1 up", 'Did you mean "K.P'),
        ("train 1 from B", "could go either way"),
        ("fault wire A/C cut", "no wire"),
    ],
)
def test_a_wrong_statement_says_how_to_mend_it(text, message):
    with pytest.raises(BadInput, match=message):
        parse_statement(PLAN, text)


@pytest.mark.parametrize("text", ["wait 90s", "WAIT 1.5 min", "wait 1,5min", "wait 90 seconds"])
def test_a_pause_may_be_written_in_the_usual_ways(text):
    assert parse_statement(PLAN, text) == Pause(90)


@pytest.mark.parametrize("name", ["Saint-Éloi", "Le Mans", "Train", "wait", "safe", "1", "A&B"])
async def test_a_post_of_any_name_can_be_worked_and_asked(name):
    post = quoted(name.upper())
    bench = Bench(make_plan(0, {"km": 4, "name": name}, 8))
    await bench.do(f"{post} close 1", f"expect {post} signal 1 closed")


@SEEDED
@given(st.text(min_size=1, max_size=12))
def test_any_name_that_a_line_file_accepts_can_be_spelt_in_quotes(text):
    with contextlib.suppress(BadInput):
        name = check_name(text)
        assert split(f'"{name}" hush') == [[name, "hush"]]


_SOUND = [
    *(
        text.split()
        for path in sorted(DATA.glob("drills/*/*.drill"))
        for text in path.read_text("utf-8").splitlines()
        if text and not text.startswith(("#", "line"))
    ),
    *(f"fault train {n} {how}".split() for n in "13" for how in ("divides", "overruns")),
    ["train", "3", "from", "B", "direction", "2", "speed", "20", "length", "99", "stops", "A"],
    ["expect", "B", "counter", "garage", "1", "0"],
    ["repair", "train", "1"],
]
_WORDS = [*sorted({word for words in _SOUND for word in words}), "nan", "²", '""', "-1", "1e999"]


@SEEDED
@given(st.sampled_from(_SOUND), st.integers(0, 6), st.sampled_from(_WORDS) | st.text(max_size=6))
def test_nothing_but_bad_input_comes_out_of_the_parser(words, place, word):
    for changed in ([*words[:place], word, *words[place + 1 :]], [*words[:place], word]):
        try:
            parse_statement(PLAN, " ".join(changed))
        except BadInput as error:
            assert str(error).endswith((".", "?"))


@pytest.mark.parametrize("seed", range(6))
async def test_statements_in_any_order_pass_or_fail_but_never_break_the_line(seed):
    random = Random(seed)
    track, system = ("double", "single")[seed % 2], random.choice(["bmu-coded", "bmu-vibrated"])
    station = {"km": 2, "kind": "station", "temporary": True}
    bench = Bench(make_plan(0, station, 4, track=track, system=system), seed=seed)
    for words in random.choices([words for words in _SOUND if "until" not in words], k=200):
        with contextlib.suppress(BadInput, Failed):
            await bench.do(" ".join(words), "wait 10s")
    await bench.do("repair all", "wait 1s")
    assert not [fault for fault in bench.sim.world().faults if not fault.startswith("train")]
