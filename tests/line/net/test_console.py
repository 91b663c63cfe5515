"""Commands from panels and scripts are carried out at most once, and only while fresh."""

from line.net.nodes.console import Console
from line.net.protocol.endpoint import Endpoint
from line.net.protocol.messages import Command, Hello, Message, Update
from tests.line.net.wiretap import Wiretap


class Panel:
    def __init__(self):
        self.line = Wiretap()
        self.network = self.line.network
        self.console = Console(Endpoint(self.line.plan.slug, "client/1", 77), ["post/a"], 0)
        self.network.tap = self._hear

    def _hear(self, topic, data):
        if topic in self.console.subscriptions:
            self.console.receive(topic, data, self.network.now)

    def _posted(self):
        posted, self.console.endpoint.outbox = self.console.endpoint.outbox, []
        return posted

    async def command(self, *words):
        """The messages of a command, not yet published."""
        await self.line.do("wait 0.1s")
        self.console.greet("post/a", self.network.now)
        await self.line.publish(self._posted(), "wait 0.01s")
        self.console.command("post/a", Command(words), self.network.now)
        return self._posted()

    @property
    def results(self):
        return [outcome.status for outcome in self.console.results.values()]


async def test_a_repeated_command_is_carried_out_once():
    panel = Panel()
    opening = await panel.command("open", "1")
    await panel.line.publish(opening, "wait 0.01s")
    await panel.line.do("expect A signal 1 open", "A close 1")
    await panel.line.publish(opening)
    await panel.line.do("expect A signal 1 closed")
    assert (panel.results, panel.line.dropped()) == (["done"], {"repeated": 1})


async def test_a_late_command_is_not_carried_out():
    panel = Panel()
    opening = await panel.command("open", "1")
    await panel.line.do("wait 1.6s")
    await panel.line.publish(opening)
    await panel.line.do("expect A signal 1 closed")
    assert (panel.results, panel.line.dropped()) == ([], {"stale": 1})


async def test_a_command_for_an_earlier_life_of_the_post_is_not_carried_out():
    panel = Panel()
    opening = await panel.command("open", "1")
    await panel.line.do("fault A process restarted")
    await panel.line.publish(opening)
    await panel.line.do("expect A signal 1 closed")
    assert (panel.results, panel.line.sim.dropped("A")["misaddressed"] > 0) == ([], True)


async def test_a_panel_asks_for_the_view_as_soon_as_it_hears_a_new_life_of_its_post():
    panel = Panel()
    await panel.command("hush")
    reborn = Endpoint(panel.line.plan.slug, "post/a", 999)
    reborn.send(reborn.topic("post/a", "view"), Update(), 0)
    await panel.line.publish(reborn.outbox, "wait 0.01s")
    panel.console.advance(panel.network.now)
    assert [topic for topic, _ in panel.console.endpoint.outbox] == [panel.line.topic("post/a/in")]
    assert panel.console.followed["post/a"].peer.epoch != 999


async def test_a_command_of_unknown_words_is_answered_as_invalid():
    panel = Panel()
    await panel.line.publish(await panel.command("\0", "[/]", ""))
    assert panel.results == ["invalid"]


def test_a_panel_is_still_answered_after_thousands_of_scripts_have_come_and_gone():
    post, panel = Endpoint("x", "post/a", 1), Endpoint("x", "client/0", 7)

    def answered():
        post.answer(Message("client/0", 7, 1, 0, 0, 0, Hello()), Hello(), 0)
        topic, data = post.outbox.pop()
        return panel.admit(topic, panel.open(topic, data), 0)

    assert answered()
    for number in range(1, 3000):
        post.answer(Message(f"client/{number}", number, 1, 0, 0, 0, Hello()), Hello(), 0)
    assert answered()
