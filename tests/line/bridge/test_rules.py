"""What the bridge does with each message, and when something is lost."""

import pytest

from line.world.timetable import Service
from tests.line.bridge.bench import Bench

MAP = """
[sensor]
1 = "A announce 1"
2 = "B treadle passage 1"
3 = "A lever 1"
4 = ["B hush", "C hush"]
5 = "A rails 1"
6 = "A rails 1"
7 = "A open 1"
[light]
1 = "B announced 1 blue"
2 = "A lever 1 out-of-step"
3 = "A signal 1 closed"
4 = ["A signal 1 open", "A section 1 white"]
[signalmast]
1 = "A signal 1"
2 = "B distant 1"
"""
POINTS = '[turnout]\n6 = "Mouy points 6"\n[signalmast]\n1 = "Mouy aspect H"\n'
CLEAR, STOP = "Clear; Lit; Unheld", "Stop; Lit; Unheld"


@pytest.fixture
async def bench():
    return await Bench(MAP).run()


async def junction(text=POINTS):
    bench = await Bench(text, "junction", Service(0, 0, real=True)).run()
    bench.sent.clear()
    return bench


async def test_a_button_is_held_from_active_until_inactive(bench):
    await bench.sensor(1, "ACTIVE", 2000)
    assert bench.sent == ["hold announce 1"]
    assert bench.shows("light/1") == "ON"
    await bench.sensor(1, "INACTIVE")
    assert bench.sent == ["hold announce 1", "let-go announce 1"]


async def test_one_sensor_may_do_several_things(bench):
    await bench.sensor(4, "ACTIVE")
    assert bench.sent == ["hold hush", "hold hush"]


@pytest.mark.parametrize("sensor", [1, 2, 3, 7])
async def test_a_retained_press_does_nothing_even_if_it_is_repeated(bench, sensor):
    await bench.sensor(sensor, "ACTIVE", retained=True)
    await bench.sensor(sensor, "ACTIVE")
    assert bench.sent == []


async def test_a_press_that_lay_in_a_stalled_connection_does_nothing(bench):
    bench.stalled = True
    await bench.run(2000)
    await bench.sensor(1, "ACTIVE")
    bench.stalled = False
    await bench.run(1000)
    assert bench.sent == []
    assert "[sensor] 1: could not be carried out in time" in bench.notices


async def test_a_press_that_waited_while_the_bridge_slept_does_nothing(bench):
    await bench.line.pause(5)
    await bench.run(20)
    await bench.sensor(7, "ACTIVE")
    assert bench.sent == []


async def test_a_press_for_a_lost_post_is_not_kept_for_its_return(bench):
    await bench.do("fault A process killed")
    await bench.sensor(7, "ACTIVE")
    await bench.do("repair A", ms=3000)
    assert "A is heard" in bench.notices
    assert bench.sent == []


@pytest.mark.parametrize(
    ("sensor", "gap", "told"),
    [
        (1, 10, ["hold announce 1", "let-go announce 1"]),
        (2, 300, ["tread B passage 1 on", "tread B passage 1 off"]),
    ],
)
async def test_a_chattering_contact_counts_once(bench, sensor, gap, told):
    for payload in ("ACTIVE", "INACTIVE") * 4:
        await bench.sensor(sensor, payload, gap)
    await bench.run(600)
    assert bench.sent == told


async def test_a_section_is_clear_only_when_all_its_sensors_surely_are(bench):
    await bench.sensor(5, "ACTIVE", retained=True)
    await bench.sensor(6, "UNKNOWN", 600)
    await bench.sensor(5, "INACTIVE", 600)
    assert set(bench.sent) == {"rails A 1 occupied"}
    await bench.sensor(6, "INACTIVE", 600)
    assert bench.sent[-1] == "rails A 1 clear"


async def test_a_passage_waits_for_a_lost_line(bench):
    bench.bridge.sight.hears = lambda _: False
    await bench.sensor(2, "ACTIVE")
    await bench.sensor(2, "INACTIVE", 5000)
    assert (bench.sent, bench.shows("bridge/blocktel/state")) == ([], "OFFLINE")
    del bench.bridge.sight.hears
    await bench.run()
    assert bench.sent == ["tread B passage 1 on", "tread B passage 1 off"]


async def test_a_lever_moved_while_locked_is_out_of_step_and_stays_idle_once_freed(bench):
    await bench.do("train 1 from A by-hand", "A open 1", "move train 1 past A", "A close 1")
    await bench.do("A announce 1", ms=2000)
    await bench.sensor(3, "ACTIVE")
    assert bench.shows("light/2") == "ON"
    await bench.do("move train 1 past B", "B close 1", "B announce 1", "B release 1", ms=2000)
    assert bench.holds("A section 1 white") and bench.holds("A lever 1 normal")
    await bench.sensor(3, "INACTIVE")
    assert bench.shows("light/2") == "OFF"
    await bench.sensor(3, "ACTIVE")
    assert (bench.shows("signalmast/1"), bench.shows("light/2")) == (CLEAR, "OFF")


async def test_a_lost_posts_signal_shows_danger_and_no_other_does(bench):
    await bench.do("A open 1")
    ends = ("signalmast/1", "light/3", "light/4", "signalmast/2")
    assert list(map(bench.shows, ends)) == [CLEAR, "OFF", "ON", CLEAR]
    await bench.do("fault A process frozen", ms=2000)
    assert list(map(bench.shows, ends)) == [STOP, "ON", "OFF", CLEAR]


async def test_each_signal_has_a_will_that_puts_it_to_danger(bench):
    assert {will.topic: will.payload for will in bench.topics.wills()} == {
        "track/bridge/blocktel/state": "OFFLINE",
        "track/light/3": "ON",
        "track/light/4": "OFF",
        "track/signalmast/1": STOP,
        "track/signalmast/2": "Approach; Lit; Unheld",
    }


async def test_a_bridge_that_is_deaf_shows_danger_and_holds_no_button(bench):
    await bench.do("A open 1")
    await bench.sensor(4, "ACTIVE")
    bench.stalled = True
    await bench.run(2000)
    assert (bench.shows("signalmast/1"), bench.sent.count("let-go hush")) == (STOP, 2)


async def test_a_new_bridge_lets_go_of_what_a_dead_one_held(bench):
    await bench.sensor(1, "ACTIVE")
    bench.start_bridge()
    await bench.run()
    assert bench.sent == ["hold announce 1", "let-go announce 1"]


async def test_a_mast_that_another_has_cleared_is_put_back(bench):
    bench.retained["track/signalmast/1"] = CLEAR
    await bench.publish("track/signalmast/1", CLEAR, 600)
    assert bench.shows("signalmast/1") == STOP


async def test_our_own_echo_and_a_retained_order_are_not_feedback():
    bench = await junction()
    await bench.publish("track/turnout/6", "THROWN", retained=True)
    await bench.do("Mouy pull 6", ms=4000)
    assert (bench.shows("turnout/6"), bench.sent) == ("THROWN", [])


@pytest.mark.parametrize("payload", ["THROWN", "INCONSISTENT", "UNKNOWN"])
async def test_points_thrown_from_outside_while_locked_close_the_signal(payload):
    bench = await junction()
    await bench.do("Mouy set H-beauvais", ms=4000)
    assert bench.shows("signalmast/1") != STOP
    await bench.publish("track/turnout/6", payload, 2000)
    assert bench.shows("signalmast/1") == STOP
    assert "points-thrown" in [event.id for event in bench.events]


@pytest.mark.parametrize(("word", "last"), [("THROWN", "reversed"), ("CLOSED", "normal")])
async def test_our_order_ends_an_outside_throw_unless_the_hardware_answers(word, last):
    bench = await junction()
    await bench.publish("track/turnout/6", word)
    await bench.publish("track/turnout/6", "CLOSED")
    await bench.do("Mouy pull 6", ms=4000)
    assert bench.sent[-1] == f"blades Mouy 6 {last}"


async def test_of_two_blade_contacts_exactly_one_must_be_made():
    bench = await junction('[sensor]\n1 = "Mouy points 6 normal"\n2 = "mouy points 6 reversed"')
    for name, payload in ((1, "ACTIVE"), (2, "ACTIVE"), (1, "INACTIVE"), (2, "INACTIVE")):
        await bench.sensor(name, payload)
    assert [each.split()[-1] for each in bench.sent] == ["normal", "unknown", "reversed", "unknown"]


async def test_the_prefix_topics_payloads_and_aspects_can_be_changed():
    bench = await junction(
        POINTS + '[mqtt]\nprefix = "/trains/"\n[topics]\nturnout_feedback = "t/{0}/state"\n'
        'signalmast = "m/"\n[payloads]\nthrown = "1"\nsignalmast = "{0}"\n[aspects]\nred = "Hp0"'
    )
    assert bench.retained["/trains/m/1"] == "Hp0"
    await bench.publish("/trains/t/6/state", "1", retained=True)
    assert bench.sent == ["blades Mouy 6 reversed"]


async def test_a_strange_payload_is_told_of_once(bench):
    await bench.sensor(1, "pressed")
    await bench.sensor(1, "pressed")
    assert (bench.notices.count("is neither ACTIVE nor INACTIVE"), bench.sent) == (1, [])


async def test_the_heartbeat_blinks_only_while_the_line_is_heard():
    bench = Bench('[light]\n1 = "heartbeat"')

    async def seen():
        return {(await bench.run(250)).shows("light/1") for _ in range(5)}

    assert await seen() == {"ON", "OFF"}
    bench.bridge.sight.hears = lambda _: False
    assert await seen() == {"OFF"}
