"""Only a fresh answer to a post's own question makes it give its instruments up."""

from tests.line.helpers import WIRED, Bench, make_plan, on_every
from tests.post.telephone.lines import calls, home, play


def doubts(bench, post, side):
    return bench.sim.medium.boxes[bench.plan.index(post)].office.ends.ahead(side).doubts


async def asked_behind_a_train(top):
    """Train 1 has arrived at B, which has not released. A asks whether the line is clear."""
    bench = Bench(make_plan(0, 4, **top))
    await play(bench, "auto all; train 1 from A; wait until B signal 1 open; manual all")
    await play(bench, home(1), "A phone B Q; wait 1s; expect A section 1 red")
    return bench


@on_every(*WIRED)
async def test_qz_with_the_section_still_red_is_a_doubt(top):
    bench = await asked_behind_a_train(top)
    await play(bench, "B carefully answer QZ")
    assert doubts(bench, "A", 1) == 1


@on_every(*WIRED)
async def test_qz_to_a_question_from_before_the_release_is_no_doubt(top):
    bench = await asked_behind_a_train(top)
    await play(bench, "try B close 1; B release 1; expect A section 1 white; B carefully answer QZ")
    assert doubts(bench, "A", 1) == 0
    await play(bench, "auto all; train 3 from A", home(3))
    assert await calls(bench, "A") == ["Q 1 QZ"]


@on_every(*WIRED, track="single")
async def test_a_plain_post_that_passes_a_question_on_takes_no_doubt_from_the_answer(top):
    bench = Bench(make_plan(0, 3, 6, **top))
    await play(bench, "auto B; auto C; A phone B Q; wait 5s; A phone B Q; wait 5s")
    assert await calls(bench, "A") == await calls(bench, "C") == ["Q - QZ"] * 2
    assert (doubts(bench, "A", 1), doubts(bench, "B", 1)) == (2, 0)


async def test_no_train_follows_by_the_clock_while_the_instruments_still_govern():
    bench = Bench(make_plan(0, 9))
    await play(bench, "auto all; train 1 from A speed 20; train 3 from A; wait 1min")
    await play(bench, "fault telephone A/B cut; wait until A telephone 1 dead; wait 6min")
    assert "telephone block" in await bench.refusal("A carefully order 1")
