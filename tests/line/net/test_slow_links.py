"""A sound wire loses nothing, however unevenly the network brings its pulses."""

from collections import Counter
from itertools import product

import pytest

from line.driver import LINE, Request
from line.net.protocol.endpoint import Endpoint
from line.net.protocol.messages import Hello, Message
from line.plan.reader import read_plan, with_link
from line.plan.writer import line_file
from line.trace import Traces, spelt
from post.words import BadInput
from tests.line.helpers import make_plan, on_every
from tests.line.net.wiretap import ANNOUNCED, Wiretap, is_current

SLOW = {"local": ("30ms", "400ms"), "internet": ("150ms", "1s")}
on_each_link = pytest.mark.parametrize("link", SLOW)
on_each_hop = pytest.mark.parametrize("hop", ["post/b/out", "post/a/in"])
CLOSED = {"km": 4, "temporary": True, "formula": "b"}


async def behind_slow_links(link, *posts, **top):
    line, (delay, stall) = Wiretap(*posts, link=link, **top), SLOW[link]
    for post in line.plan.names:
        await line.do(f"fault {post} messages delayed {delay}")
        await line.do(f"fault {post} messages uneven {stall}")
    await line.do("wait 5s")
    return line


async def stall(line, hop, after, seconds):
    """Let so many currents by, then keep back all that follows on this hop, in its order."""
    held, seen = [], Counter()

    def withhold(topic, data):
        seen[topic] += is_current(topic, data)
        if topic == line.topic(hop) and seen[topic] > after:
            held.append((topic, data))
        return bool(held) and topic == line.topic(hop)

    line.network.withhold = withhold
    yield
    assert await line.sim.until(lambda: bool(held), 5)
    await line.sim.pause(seconds)
    await line.publish(held, "wait 6s")
    yield


async def stalled(line, action, hop, after, seconds):
    steps = stall(line, hop, after, seconds)
    await anext(steps)
    post, *words = action.split()
    await line.sim.send([Request(post, tuple(words))])
    await anext(steps)


@on_each_hop
@pytest.mark.parametrize(("after", "seconds"), list(product(range(3), (0.31, 0.45, 0.65))))
async def test_a_code_is_understood_wherever_a_stall_falls_in_it(hop, after, seconds):
    line = Wiretap()
    await line.do(*ANNOUNCED)
    await stalled(line, "B release 1", hop, after, seconds)
    await line.do("expect A section 1 white")
    assert (line.felt("A"), line.dropped()) == ("241", {})


@pytest.mark.parametrize("hop", ["post/c/out", "post/b/in", "post/b/out", "post/a/in"])
async def test_a_closed_post_that_repeats_pulses_passes_on_their_first_times(hop):
    line = Wiretap(0, CLOSED, 8)
    await line.do("B switch-out", "A announce 1", "C treadle passage 1")
    await stalled(line, "C release 1", hop, 1, 0.6)
    await line.do("expect A section 1 white")


async def test_the_pulses_of_two_broken_codes_do_not_make_a_third():
    line = Wiretap()
    await line.do("A announce 1")
    for strays in ("2 4", "1"):
        await line.sim.send([Request(LINE, ("fault", "wire", "A/B", "stray", *strays.split()))])
        await line.sim.pause(0.5)
    await line.do("wait 5s", "expect A section 1 red")
    assert line.felt("A") == "241"


async def test_a_window_that_waits_in_vain_ends_and_lets_its_own_side_send():
    line = Wiretap()
    await line.do("fault wire A/B drop 1", "A announce 1", "expect B announced 1 striped")
    await line.do("B close 2", "B announce 2", "expect A announced 2 blue")


@pytest.mark.parametrize("apart", [0.001, 0.06, 0.15])
async def test_codes_that_cross_on_the_network_are_both_heard(apart):
    line = Wiretap()
    await line.do("B close 2", "fault B messages delayed 200ms", "wait 2s")
    await line.sim.send([Request("A", ("announce", "1"))])
    await line.sim.pause(apart)
    await line.sim.send([Request("B", ("announce", "2"))])
    await line.do("wait 4s", "expect B announced 1 blue", "expect A announced 2 blue")


async def test_codes_that_are_sent_for_one_instant_are_both_lost_as_on_copper():
    line = Wiretap()
    await line.do("B close 2", "fault B messages delayed 30ms", "wait 2s")
    await line.do("A announce 1 & B announce 2", "wait 4s")
    await line.do("expect B announced 1 striped", "expect A announced 2 striped")


@on_each_hop
@pytest.mark.parametrize("after", range(1, 3))
async def test_a_stall_does_not_cut_a_bell_code_in_two(hop, after):
    line = Wiretap(system="belgian-interlocked")
    await stalled(line, "B ring 2 cleared", hop, after, 0.6)
    heard = [e.text for e in line.events if e.source == "A" and e.kind == "telephone"]
    assert len(heard) == 1 and "cleared" in heard[0]


@on_each_link
@on_every()
async def test_robots_on_a_slow_link_lose_nothing_and_doubt_nothing(link, top):
    line = await behind_slow_links(link, 0, 2, {"km": 4, "kind": "station"}, 6, **top)
    await line.do("clock 5", "auto all", "train 1 from A", "train 2 from D", "train 3 from A")
    await line.do(*(f"wait until train {train} arrived" for train in "123"), "wait 2min")
    currents = Counter(e.kind for e in line.events if e.kind in ("sent", "felt"))
    assert (currents["sent"], line.dropped(), line.mishaps) == (currents["felt"], {}, [])
    assert line.told("health") == []
    assert [text for text in line.told("telephone") if " RA " in text or " TB" in text] == []
    assert all(not line.sim.post(name).counters for name in line.plan.names)


@on_each_link
async def test_every_code_is_heard_when_both_ends_send_as_fast_as_they_can(link):
    line = await behind_slow_links(link, 0, 4)
    for _ in range(60):
        for post, d in (("A", "1"), ("B", "2")):
            await line.sim.send([Request(post, ("announce", d))])
            await line.sim.pause(0.9)
    await line.do("wait 10s")
    kinds = Counter(event.kind for event in line.events)
    assert kinds["decoded"] * 3 == kinds["sent"] > 300


@on_each_link
@pytest.mark.parametrize("system", ["bmu-coded", "bmu-vibrated"])
async def test_tests_that_cross_on_a_slow_link_never_both_get_a_reply(link, system):
    line = await behind_slow_links(link, 0, 4, 8, track="single", system=system)
    answered = Counter()
    for tenths in range(0, 40, 2):
        await line.sim.send([Request("A", ("test", "1"))])
        await line.sim.pause(tenths / 10)
        await line.sim.send([Request("C", ("test", "2"))])
        await line.do("wait 22s")
        shown = (line.sim.post(p).indications[f"reply.{d}"] for p, d in ("A1", "C2"))
        answered["".join(word[0] for word in shown)] += 1
        await line.do("wait 60s")
    assert set(answered) == {"ss", "cs"}


async def test_the_internets_stalls_are_too_much_for_the_usual_settings():
    line = Wiretap()
    await line.do("fault B messages delayed 150ms", "fault B messages uneven 1s", "wait 1min")
    assert line.dropped()["stale"] > 0


def test_a_message_is_charged_with_its_own_delay_and_not_with_a_stall_on_the_way_back():
    receiver = Endpoint("x", "line", epoch=7)

    def admits(seq, sent, echo, held, now):
        message = Message("post/a", 3, seq, sent + 10**9, 7, echo, Hello(), held)
        return receiver.admit("topic", message, now)

    assert admits(1, sent=1030, echo=1000, held=0, now=1060)
    assert admits(2, sent=2000, echo=1300, held=270, now=2950)
    assert not admits(3, sent=3000, echo=2900, held=70, now=3980)
    assert not admits(4, sent=5000, echo=3400, held=1570, now=5030)


def test_a_link_is_kept_by_the_line_file_and_is_no_part_of_what_is_stored():
    plan = make_plan(link="internet")
    assert read_plan(line_file(plan)).timing == plan.timing != make_plan().timing
    assert plan.fingerprint == make_plan().fingerprint == make_plan().offered != plan.offered


def test_a_reply_that_would_end_before_a_code_had_crossed_the_stretch_is_refused():
    plan = make_plan(*range(8), track="single", reply_seconds=30)
    with pytest.raises(BadInput, match="35 s to cross 7 sections"):
        with_link(plan, "internet")


async def test_a_code_is_heard_after_the_one_that_waited_behind_a_broken_codes_window():
    line = Wiretap()
    await line.do("B close 2", "fault wire A/B drop 1")
    for post, d in ("A1", "B2", "A1"):
        await line.sim.send([Request(post, ("announce", d))])
        await line.sim.pause(0.8)
    await line.do("wait 3s", "expect B announced 1 blue", "expect A announced 2 blue")


@on_each_link
async def test_a_drill_waits_for_what_is_still_on_a_slow_link(link):
    line = await behind_slow_links(link)
    await line.do(*ANNOUNCED, "B release 1", "expect A section 1 white")


@on_each_hop
@pytest.mark.parametrize("after", range(3))
async def test_the_wires_trace_shows_a_late_code_as_one_exchange(hop, after):
    line = Wiretap()
    await line.do(*ANNOUNCED)
    traces = Traces(line.plan)
    line.sim.listeners.append(lambda event: traces.hear(event, line.sim.world()))
    await stalled(line, "B release 1", hop, after, 0.8)
    seen = [(spelt(each.sent), spelt(each.felt), str(each.verdict)) for each in traces.wires[0]]
    assert seen == [("2 4 1", "2 4 1", "a release")]
