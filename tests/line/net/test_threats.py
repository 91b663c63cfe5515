"""The seven threats of EN 50159, each against a release: the message that clears a section."""

from itertools import permutations

import pytest

from line.driver import Request
from line.net.protocol.endpoint import Endpoint
from line.net.protocol.frames import Unreadable, seal, unseal
from line.net.protocol.messages import Command, Hello, Message
from line.plan.links import LOCAL
from tests.line.net.wiretap import ANNOUNCED, Wiretap, altered

on_each_hop = pytest.mark.parametrize("hop", ["post/b/out", "post/a/in"])
RED, WHITE = "expect A section 1 red", "expect A section 1 white"


async def held_release(hop, heartbeats_pass=False, **top):
    """B has just released, and its three pulses have been kept back."""
    line = Wiretap(**top)
    await line.do(*ANNOUNCED)
    held = line.hold(hop, heartbeats_pass)
    await line.sim.send([Request("B", ("release", "1"))])
    assert await line.sim.until(lambda: len(held) == 3, 1)
    return line, held


async def test_a_sound_network_drops_nothing():
    line = Wiretap()
    await line.do(*ANNOUNCED, "B release 1", "wait 5s", WHITE)
    assert line.dropped() == {}


@on_each_hop
async def test_a_release_held_for_a_moment_and_left_as_it_was_clears_the_section(hop):
    line, held = await held_release(hop)
    await line.do(RED)
    await line.publish(held)
    await line.do(WHITE)


@on_each_hop
async def test_repetition_at_once_is_felt_only_once(hop):
    line, held = await held_release(hop)
    await line.publish(each for message in held for each in (message, message))
    assert (line.felt("A"), line.dropped()["repeated"]) == ("241", 3)


@pytest.mark.parametrize("system", ["bmu-coded", "bmu-vibrated"])
@on_each_hop
async def test_repetition_of_a_release_does_not_clear_the_next_train(hop, system):
    line = Wiretap(system=system)
    await line.do(*ANNOUNCED)
    line.recording.clear()
    await line.do("B release 1", WHITE, "A announce 1", RED)
    release = line.currents(hop)
    await line.publish(release)
    await line.do(RED)
    assert line.dropped()["repeated"] == len(release) > 0


@pytest.mark.parametrize("lost", range(3))
@on_each_hop
async def test_deletion_of_any_pulse_leaves_the_section_blocked_and_is_counted(hop, lost):
    line, held = await held_release(hop)
    del held[lost]
    await line.publish(held)
    await line.do(RED)
    assert len(line.felt("A")) == 2
    assert line.dropped()["missing"] == line.lost + 1


@on_each_hop
async def test_insertion_of_a_release_from_another_run_of_the_line_is_refused(hop):
    _, foreign = await held_release(hop, seed=1)
    line, _ = await held_release(hop)
    await line.publish(foreign)
    await line.do(RED)
    assert (line.felt("A"), line.dropped()["misaddressed"]) == ("", 3)


async def test_insertion_of_a_message_on_another_topic_is_refused():
    line, held = await held_release("post/a/in")
    await line.publish((line.topic("post/c/in"), data) for _, data in held)
    assert line.sim.dropped("C") == {"corrupt": 3}


@pytest.mark.parametrize("order", list(permutations(range(3)))[1:])
@on_each_hop
async def test_resequencing_can_lose_pulses_but_never_changes_their_order(hop, order):
    line, held = await held_release(hop)
    await line.publish(held[place] for place in order)
    await line.do(RED)
    assert line.felt("A") in ("1", "21", "41")
    assert line.dropped()["repeated"] == 3 - len(line.felt("A"))


@on_each_hop
async def test_corruption_of_any_one_bit_is_counted_and_not_felt(hop):
    line, held = await held_release(hop)
    topic, data = held[0]
    number = int.from_bytes(data)
    flipped = [(topic, (number ^ 1 << bit).to_bytes(len(data))) for bit in range(8 * len(data))]
    await line.publish(flipped)
    counts = line.dropped()
    assert counts["corrupt"] + counts["malformed"] + counts["unknown-version"] == len(flipped)
    assert line.felt("A") == ""


async def test_delay_of_every_message_beyond_the_maximum_age_loses_the_release():
    line = Wiretap()
    await line.do(*ANNOUNCED, "fault B messages delayed 2s", "B release 1", "wait 5s")
    await line.do("repair all", "wait 5s", RED)
    assert line.felt("A") == ""
    assert line.dropped()["stale"] >= 3


@on_each_hop
async def test_delay_of_the_pulses_alone_loses_the_release(hop):
    line, held = await held_release(hop, heartbeats_pass=True)
    await line.do("wait 1s")
    await line.publish(held)
    await line.do(RED)
    assert line.felt("A") == ""


@pytest.mark.parametrize(
    ("age", "dropped"),
    [(-1, {"stale": 1}), (0, {}), (LOCAL.fresh_ms, {}), (LOCAL.fresh_ms + 1, {"stale": 1})],
)
def test_delay_is_measured_on_the_clock_of_the_receiver_alone(age, dropped):
    receiver = Endpoint("x", "line", epoch=7)
    message = Message("post/a", epoch=3, seq=1, stamp=10**12, to=7, echo=5000, body=Hello())
    assert receiver.admit("topic", message, 5000 + age) == (not dropped)
    assert receiver.dropped == dropped


@on_each_hop
async def test_masquerade_by_another_process_is_refused_while_the_true_one_lives(hop):
    line, held = await held_release(hop)
    await line.publish((topic, altered(topic, data, epoch=999)) for topic, data in held)
    await line.do(RED)
    assert line.felt("A") == ""


@on_each_hop
async def test_masquerade_of_one_post_as_another_or_as_the_line_is_refused(hop):
    line, held = await held_release(hop)
    await line.publish((topic, altered(topic, data, sender="post/c")) for topic, data in held)
    assert (line.felt("A"), line.dropped()["unexpected"]) == ("", 3)


@pytest.mark.parametrize(("theirs", "ours"), [(b"", b"key"), (b"guess", b"key"), (b"key", b"")])
def test_masquerade_with_every_field_right_still_needs_the_key(theirs, ours):
    message = Message("client/1", 1, 1, 0, 7, 0, Command(("release", "1")))
    assert unseal("topic", seal("topic", message, ours), ours) == message
    with pytest.raises(Unreadable, match="unauthentic"):
        unseal("topic", seal("topic", message, theirs), ours)


@pytest.mark.parametrize(
    "restarted",
    [
        (),
        ("A process",),
        ("B process",),
        ("line",),
        ("broker",),
        ("line", "A process", "B process"),
    ],
)
async def test_all_traffic_recorded_and_published_again_changes_nothing(restarted):
    line = Wiretap()
    await line.do("wait 1s", *ANNOUNCED, "B release 1", "A announce 1")
    recording = list(line.recording)
    await line.do(*(f"fault {each} restarted" for each in restarted), "wait 3s")
    before, told, dropped = line.state(), len(line.events), line.dropped().total()
    await line.publish(recording)
    assert (line.state(), line.events[told:]) == (before, [])
    greetings = len(line.plan.names)
    assert line.dropped().total() - dropped >= len(recording) - greetings
    await line.do(RED, "B treadle passage 1", "try B announce 1", "C treadle passage 1")
    await line.do("C release 1", "expect B section 1 white")


async def test_a_recording_does_not_stand_in_for_a_post_that_is_dead():
    line = Wiretap()
    await line.do("wait 2s")
    recording = list(line.recording)
    await line.do("fault B process killed", "fault line restarted")
    await line.publish(recording, "wait 0.1s")
    assert [post.heard for post in line.sim.world().posts] == [True, False, True]


@pytest.mark.parametrize(
    "fault", ["lost 10%", "duplicated", "reordered", "corrupted 10%", "delayed 0.2s"]
)
async def test_robots_on_a_bad_network_cause_no_hazard(fault):
    line = Wiretap(0, 2, 4)
    await line.do("auto all", f"fault B messages {fault}", "train 1 from A", "train 3 from A")
    await line.do("wait until train 1 past A", "wait 3min", "expect safe")
    assert line.felt("B")
