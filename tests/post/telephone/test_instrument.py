import pytest

from line.drill.runner import Failed
from post.phrases import verbatim
from post.telephone.codes import CODES
from post.words import BadInput
from tests.line.helpers import Bench
from tests.post.telephone.lines import (
    BMU,
    BMU_SINGLE,
    DOUBLE,
    ONE_SECTION,
    SINGLE,
    all_clear,
    by_telephone,
    call,
    calls,
    past,
    play,
    register,
    rows,
)

EXCHANGES = [(name, word) for name, code in CODES.items() for word in code.answers]
CLOSE_B = f"{call('B', 'A', 'HS', 'HSZ')}; {call('B', 'C', 'HS', 'HSZ')}; B switch-out"


@pytest.mark.parametrize(("code", "word"), EXCHANGES)
async def test_both_ends_book_each_message_with_both_numbers(code, word):
    plan = BMU if CODES[code].instruments else SINGLE if code == "KR" else DOUBLE
    bench = Bench(plan)
    await play(bench, "A renumber 11; A renumber 12" if plan is not SINGLE else "A renumber 11")
    await play(bench, f"A phone B {code} 7; expect B telephone 2 ringing; B answer {word}")
    ((mine, *said),), ((theirs, *heard),) = [map(str.split, await rows(bench, p)) for p in "AB"]
    assert said == heard == [mine, code, "7", word, theirs]
    assert mine in ("11", "12")


@pytest.mark.parametrize(
    ("plan", "statement", "message"),
    [
        (SINGLE, "A phone B C 1", "not used on single track"),
        (DOUBLE, "A phone B KR 1", "not used on double track"),
        (DOUBLE, "A phone B TB", "not used in this system"),
        (DOUBLE, "A phone B DZ 1", "is an answer"),
        (DOUBLE, "A phone B A", "train's number"),
        (DOUBLE, "A phone A A 1", "cannot telephone itself"),
        (DOUBLE, "A phone 2 A 1", "the line ends here"),
        (by_telephone(), "A phone C A 1", "no circuit joins"),
        (SINGLE, "A wrong-line 1", "no wrong line"),
        (DOUBLE, f"A say B {'x' * 201}", "1 to 200"),
        (DOUBLE, "A renumber 101", "100"),
    ],
)
async def test_words_that_make_no_sense_here_are_bad_input(plan, statement, message):
    with pytest.raises(BadInput, match=message):
        await Bench(plan).do(statement)


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("B answer B", "nobody is calling"),
        ("A phone B A 1; B answer DZ", "A takes B or X"),
        ("A phone B A 1; A phone B A 3", "not answered yet"),
        ("A order 1", "no train stands"),
        ("train 1 from B direction 1; B wrong-line 1", "only a station has a crossover"),
    ],
)
async def test_an_action_that_cannot_be_done_says_why(script, message):
    with pytest.raises(Failed, match=message):
        await play(Bench(DOUBLE), script)


async def test_a_call_given_up_stops_ringing_and_is_booked_unanswered():
    bench = Bench(DOUBLE)
    await play(bench, "A phone B A 1; A hang-up B; refused B answer B")
    assert (await calls(bench, "A"), await calls(bench, "B")) == (["A 1 -"], [])
    await all_clear(bench)


async def test_a_call_over_a_cut_circuit_rings_once_it_is_mended():
    bench = Bench(DOUBLE)
    await play(bench, "fault telephone A/B cut; A phone B A 1; wait 15s")
    await play(bench, "expect A telephone 1 dead; expect B telephone 2 quiet")
    await play(bench, "repair telephone A/B; wait 4s; expect A telephone 1 calling; B answer B")
    assert await calls(bench, "A") == ["A 1 B"]


async def test_the_telephone_and_the_block_wire_fail_apart():
    bench = Bench(BMU)
    await play(bench, "fault wire A/B cut", call("A", "B", "Q", "QZ"), "repair all")
    await play(bench, "fault telephone A/B cut; A announce 1; expect B announced 1 blue")


@pytest.mark.parametrize(
    "script",
    [
        "fault telephone A/B cut; B answer B",
        "fault A messages partitioned; B answer B; wait 10s",
        "fault A messages duplicated; B answer B",
        "fault A messages lost 50%; B answer B; wait 10s",
        "fault A process killed; B answer B",
        "fault B process restarted; B answer B",
        "fault telephone A/B cut; B answer B; fault B process restarted",
        "fault line restarted; B answer B",
    ],
)
async def test_an_exchange_that_is_disturbed_is_booked_once_at_each_end(script):
    bench = Bench(DOUBLE)
    await play(bench, "A phone B A 1", script, "repair all; wait 10s")
    assert await calls(bench, "A") == await calls(bench, "B") == ["A 1 B"]
    await play(bench, "expect A ahead 1 granted; expect B telephone 2 quiet")


async def test_an_answer_lost_before_the_caller_hangs_up_leaves_the_section_on_the_safe_side():
    bench = Bench(DOUBLE)
    await play(bench, "A phone B A 1; fault telephone A/B cut; B answer B; A hang-up B; repair all")
    await play(bench, "expect B behind 1 granted; refused A carefully open 1")
    await play(bench, call("A", "B", "E 1", "EZ"))
    await all_clear(bench)


async def test_the_answer_misheard_is_the_next_one_and_only_that():
    bench = Bench(DOUBLE)
    refuse = "A phone B A 1; B answer X"
    await play(bench, refuse, "fault telephone A/B mishear X as B", refuse, refuse)
    assert await calls(bench, "A") == ["A 1 X", "A 1 B", "A 1 X"]
    assert await calls(bench, "B") == ["A 1 X"] * 3


async def test_free_talk_goes_through_a_closed_post_and_into_no_book():
    bench = Bench(DOUBLE)
    await play(bench, 'A say B "tea?"', CLOSE_B, 'A say C "[b]all quiet"')
    heard = [(e.source, e.text) for e in bench.events if e.text.startswith("hears A:")]
    assert heard == [("B", "hears A: tea?"), ("C", "hears A: [b]all quiet")]
    assert await calls(bench, "A") == ["HS - HSZ"]


async def test_a_closed_post_cannot_use_the_circuit_that_it_has_left():
    bench = Bench(DOUBLE)
    await play(bench, CLOSE_B, "refused B phone C A 1; expect C telephone 2 quiet")


@pytest.mark.parametrize(
    ("keys", "lines"),
    [
        ({"numbering": "odd"}, [1, 3, 5]),
        ({"numbering": "even"}, [2, 4, 6]),
        ({"numbering": "continuous"}, [1, 2, 3]),
        ({"first_number": 97}, [97, 99, 1]),
        ({"first_number": 98}, [98, 100, 2]),
        ({"numbering": "continuous", "first_number": 99}, [99, 100, 1]),
    ],
)
async def test_a_book_is_numbered_as_chosen_and_starts_again_after_100(keys, lines):
    bench = Bench(by_telephone({"km": 0, **keys}, 3, track="single"))
    await play(bench, *[call("A", "B", "A 1", "X")] * 3)
    assert [entry.line for entry in await bench.sim.books("A")] == lines


async def test_of_a_double_lines_two_books_one_is_odd_and_the_other_even():
    bench = Bench(by_telephone({"km": 0, "first_number": 52}, 3))
    await play(bench, call("A", "B", "A 1", "X"), call("B", "A", "A 2", "X"))
    assert [(entry.book, entry.line) for entry in await bench.sim.books("A")] == [(1, 52), (2, 1)]


async def test_a_book_cannot_be_turned_to_a_line_that_it_lacks():
    await play(Bench(ONE_SECTION), "refused A renumber 2; A renumber 3")


@pytest.mark.parametrize(
    "keys",
    [
        {"numbering": "roman"},
        {"first_number": 0},
        {"first_number": 101},
        {"first_number": "one"},
        {"first_number": 1.5},
        {"first_number": [1, 3]},
        {"first_number": [1, 2, 3]},
        {"numbering": "odd", "first_number": 2},
    ],
)
def test_a_numbering_that_no_book_has_is_refused(keys):
    with pytest.raises(BadInput, match=list(keys)[-1]):
        by_telephone({"km": 0, **keys}, 3)


async def test_the_register_holds_orders_and_trains():
    bench = Bench(DOUBLE)
    await play(bench, "train 1 from A", call("A", "B", "A 1", "B"), "A order 1")
    await play(bench, "fault train 1 divides", call("B", "C", "A 1", "B"), past("B", 1, 1))
    assert await register(bench, "A", "order") == [
        "1 sent past the signal, at sight, on a written order"
    ]
    assert await register(bench, "B", "train") == [
        "1 entered the section ahead in direction 1",
        "1 left the section behind in direction 1, without its tail lamp",
    ]


async def test_the_register_holds_counted_overrides():
    bench = Bench(BMU_SINGLE)
    await play(bench, "A block 1; A unblock 1")
    (entry,) = await register(bench, "A", "override")
    assert entry.endswith("(counter at 1)")


async def test_a_single_track_post_that_has_lost_its_papers_waits_for_a_person_to_call_tb():
    bench = Bench(BMU_SINGLE)
    bench.sim.medium.boxes[0].come_up_blocked(verbatim("its store is lost"), bench.sim.medium.now)
    await play(bench, "auto all; train 1 from A; train 2 from B; wait 30min")
    await play(bench, "expect train 1 at A; expect train 2 at B; A phone B TB")
    await play(bench, "wait until train 1 arrived; wait until train 2 arrived")
    await all_clear(bench)
