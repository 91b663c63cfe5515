"""The link's delay and what it has dropped, in the panel and in status."""

import json

import pytest

from line.world.views import LinkView
from tests.processes import wait_for
from tui.widgets.banner import link_words


@pytest.mark.parametrize(
    ("link", "words"),
    [(None, ""), (LinkView(1, 9), "⇄ 1 ms"), (LinkView(31, 430, 2), "⇄ 31–430 ms, 2 dropped")],
)
def test_the_top_row_says_only_what_is_worth_saying(link, words):
    assert link_words(link) == words


def test_status_shows_the_delay_and_the_losses_of_the_post_that_has_them(blocktel):
    blocktel.line()
    blocktel.posts("A", "B")

    def links():
        done = blocktel.inline("status", "--json", "--broker", blocktel.broker)
        return {name: post["link"] for name, post in json.loads(done.stdout)["posts"].items()}

    blocktel.do("fault B messages lost 30%", "fault B messages delayed 200ms")
    wait_for(lambda: links()["B"]["dropped"] and links()["B"]["worst_ms"] >= 200)
    assert (links()["A"]["dropped"], links()["C"]) == (0, None)
    assert "link: delay " in blocktel.inline("status", "--broker", blocktel.broker).stdout


def test_posts_learn_the_link_from_the_line_and_a_slow_one_is_heard_only_on_it(blocktel):
    line = blocktel.line("--link", "internet")
    blocktel.posts("A", "B")
    blocktel.do("fault B messages delayed 700ms", "wait 2s", "A announce 1", "wait 1s")
    blocktel.do("expect B announced 1 blue")
    assert "silent" not in line.output


def test_a_link_that_is_not_known_is_refused(blocktel):
    done = blocktel.inline("run", "first-train", "--link", "internt")
    assert (done.returncode, 'Did you mean "internet"?' in done.stderr) == (2, True)
