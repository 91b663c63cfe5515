"""Posts that die, freeze, are cut off, or are started twice."""

import pytest

from line.driver import LINE
from line.net.nodes.post_node import PostNode
from line.net.protocol.endpoint import Endpoint
from line.net.protocol.messages import Memory
from post.box import Box
from post.views import Outlook
from post.words import BadInput
from tests.line.helpers import make_plan
from tests.line.net.wiretap import ANNOUNCED, Wiretap

ABSENCES = ["fault B process killed", "fault B process frozen", "fault B messages partitioned"]
on_each_absence = pytest.mark.parametrize("absence", ABSENCES)


@pytest.mark.parametrize("meanwhile", ["wait 5s", "fault line restarted"])
@on_each_absence
async def test_a_treadle_worked_while_the_post_is_away_is_not_lost(absence, meanwhile):
    line = Wiretap()
    await line.do("A announce 1", absence, "B treadle passage 1", meanwhile)
    assert "K.Pg.1" not in line.sim.post("B").up
    await line.do("repair all", "wait 2s", "expect B relay K.Pg.1 up")


@on_each_absence
async def test_a_post_that_was_away_while_a_train_passed_knows_of_it_and_can_release(absence):
    line = Wiretap(0, 2, 4)
    await line.do("auto A", "train 1 from A")
    assert await line.sim.until(lambda: line.sim.train("1").km > 1.97, 600)
    await line.do("expect B signal 1 open", "expect B relay K.Pg.1 down", absence)
    await line.do("wait until train 1 past B", "wait 30s", "repair all", "wait 2s")
    await line.do("B close 1", "B announce 1", "B release 1", "expect A section 1 white")


@pytest.mark.parametrize("absence", [each.replace("B", "A") for each in ABSENCES])
async def test_a_signal_that_a_treadle_should_have_closed_is_closed_when_its_post_is_back(absence):
    line = Wiretap()
    await line.do("A open 1", absence, "A treadle blocking 1", "repair all", "wait 2s")
    await line.do("expect A signal 1 closed")


@on_each_absence
async def test_a_treadle_already_seen_does_not_count_again_after_an_absence(absence):
    line = Wiretap()
    await line.do(*ANNOUNCED, "B release 1", "A announce 1", absence, "wait 2s", "repair all")
    await line.do("wait 2s", "expect B announced 1 blue", "expect B relay K.Pg.1 down")


@on_each_absence
async def test_a_train_stops_at_a_silent_post_though_its_signal_was_open(absence):
    line = Wiretap(0, 2, 4)
    await line.do("auto A", "expect B signal 1 open", absence, "train 1 from A")
    await line.do("wait until train 1 at B", "wait 1min", "expect train 1 at B")
    assert "has been silent for 1 s" in line.told("health")
    await line.do("repair all", "wait until train 1 past B")


async def test_a_train_runs_through_a_silent_post_that_is_switched_out():
    line = Wiretap(0, {"km": 2, "kind": "station", "temporary": True}, 4)
    await line.do("B switch-out", "fault B process killed", "auto A", "train 1 from A")
    await line.do("wait until train 1 past B", "expect safe")
    assert not line.sim.world().posts[1].heard


@pytest.mark.parametrize("absence", [each.replace("B", "A") for each in ABSENCES])
async def test_a_release_sent_to_a_post_that_is_away_does_not_wait_for_it(absence):
    line = Wiretap()
    await line.do(*ANNOUNCED, absence, "B release 1", "repair all", "wait 3s")
    await line.do("expect A section 1 red")
    assert line.felt("A") == ""


@pytest.mark.parametrize("process", ["A process", "B process", "line", "broker"])
async def test_a_restart_keeps_the_section_blocked_and_the_release_still_works(process):
    line = Wiretap()
    await line.do(*ANNOUNCED, f"fault {process} restarted", "wait 1s")
    await line.do("expect A section 1 red", "B release 1", "expect A section 1 white")


def test_a_post_that_cannot_store_its_state_sends_nothing():
    def full_disk(state, entries):
        raise OSError

    plan, endpoint = make_plan(), Endpoint("x", "post/a", 1)
    box = Box("A", plan.specs[0])
    node = PostNode(endpoint, box, plan.fingerprint, Memory("a", 0), full_disk, 0)
    with pytest.raises(OSError):
        node.obey(("announce", "1"), 0)
    assert box.signals
    assert endpoint.outbox == []


async def run_beside(line, count, milliseconds=3000):
    """Start more processes for B, each with an empty store. Returns them, and why any ended."""
    network, plan, ended = line.network, line.plan, {}
    rivals = [
        PostNode(
            Endpoint(plan.slug, "post/b", 900 + number),
            Box("B", plan.specs[1], network.now),
            plan.fingerprint,
            Memory(f"elsewhere-{number}", 0),
            lambda *_: None,
            network.now,
        )
        for number in range(count)
    ]

    def carry(topic, data):
        for rival in rivals:
            if rival not in ended and topic in rival.subscriptions:
                try:
                    rival.receive(topic, data, network.now)
                except BadInput as error:
                    ended[rival] = str(error)

    network.tap = carry
    for _ in range(milliseconds // 50):
        for rival in (each for each in rivals if each not in ended):
            rival.advance(network.now)
            while rival.endpoint.outbox:
                network.inject(*rival.endpoint.outbox.pop(0))
        await line.sim.pause(0.05)
    return rivals, list(ended.values())


@pytest.mark.parametrize("count", [1, 3])
async def test_every_further_process_for_a_post_is_refused_by_name_and_the_first_works_on(count):
    line = Wiretap()
    await line.do(*ANNOUNCED)
    before = line.state()
    rivals, ended = await run_beside(line, count)
    assert [text.partition(".")[0] for text in ended] == count * [
        "B is already running in another process"
    ]
    assert not any(rival.admitted for rival in rivals)
    assert line.state() == before
    await line.do("B release 1", "expect A section 1 white")


async def test_a_process_without_the_store_takes_the_place_of_a_dead_one_but_comes_up_blocked():
    line = Wiretap()
    await line.do("wait 1s", "expect B signal 1 open", "fault B process killed")
    (heir,), ended = await run_beside(line, 1)
    assert (ended, heir.admitted, line.sim.trouble(LINE)) == ([], True, "")
    view = heir.box.view(line.network.now)
    assert view.notice.startswith("Came up blocked")
    assert (view.indications["signal.1"], view.indications["section.1"]) == ("closed", "red")


async def test_a_post_that_has_met_another_line_does_not_take_its_own_lines_old_trains_for_new():
    line = Wiretap()
    await line.do(*ANNOUNCED, "B release 1", "A announce 1", "expect B relay K.Pg.1 down")
    line.network.boxes[1].see(Outlook(world=99), line.network.now)
    await line.do("wait 2s", "fault B process restarted", "wait 2s", "expect B relay K.Pg.1 down")
