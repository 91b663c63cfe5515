"""A model railway, played with plain paho-mqtt on Mosquitto. The line has a broker of its own."""

import signal
import time

import pytest
from paho.mqtt.client import CallbackAPIVersion, Client

from line import bundled
from tests.processes import wait_for

CLEAR, STOP = "Clear; Lit; Unheld", "Stop; Lit; Unheld"
JUNCTION = """
format = 1
clear_ms = 100
[sensor]
1 = "Creil detect 1"
2 = "Mouy treadle H"
3 = "Mouy treadle H-beauvais"
4 = "Hermes detect 1"
5 = "Beauvais detect 1"
11 = "Creil lever 1"
13 = "Creil announce 1"
[light]
7 = "Mouy announced creil blue"
8 = "Creil section 1 red"
[turnout]
6 = "Mouy points 6"
[signalmast]
1 = "Creil signal 1"
2 = "Mouy signal H"
4 = "Hermes signal 1"
5 = "Beauvais signal 1"
"""


class Layout:
    def __init__(self, port):
        self.seen = {}
        self.client = Client(CallbackAPIVersion.VERSION2)
        self.client.on_connect = lambda client, *_: client.subscribe("track/#")
        self.client.on_message = lambda _, __, m: self.seen.update({m.topic: m.payload.decode()})
        self.client.reconnect_delay_set(0.1, 0.1)
        self.client.connect("127.0.0.1", port)
        self.client.loop_start()

    def say(self, topic, payload):
        """Retained, as JMRI does."""
        self.client.publish(f"track/{topic}", payload, 1, retain=True).wait_for_publish(5)

    def touch(self, sensor):
        self.say(f"sensor/{sensor}", "ACTIVE")
        self.say(f"sensor/{sensor}", "INACTIVE")
        time.sleep(0.2)

    def sees(self, topic, payload):
        wait_for(lambda: self.seen.get(f"track/{topic}") == payload, f"{payload} on {topic}", 60)


@pytest.fixture
def layout(mosquitto):
    layout = Layout(mosquitto.port)
    yield layout
    layout.client.disconnect()
    layout.client.loop_stop()


def start_bridge(blocktel, mosquitto, text):
    (blocktel.folder / "map.toml").write_text(f'{text}\n[mqtt]\nbroker = "{mosquitto.url}"\n')
    return blocktel.start("bridge", "map.toml", "--broker", blocktel.broker).says("in service")


def test_a_model_train_passes_three_posts_and_a_junction(blocktel, mosquitto, layout):
    blocktel.line("--trains", "real", "--clock", 10, file=bundled.LINES.find("junction"))
    blocktel.posts("Creil")
    blocktel.posts("Mouy", "Hermes", "Beauvais", "Clermont", flags=["--auto"])
    layout.say("sensor/13", "ACTIVE")
    bridge = start_bridge(blocktel, mosquitto, JUNCTION)
    layout.sees("signalmast/1", STOP)
    layout.sees("turnout/6", "CLOSED")
    blocktel.do("expect Creil section 1 white", "train 5 from Creil to Beauvais")
    layout.say("sensor/13", "INACTIVE")

    layout.say("sensor/11", "ACTIVE")
    layout.sees("signalmast/1", CLEAR)
    layout.touch(1)
    layout.sees("signalmast/1", STOP)
    layout.say("sensor/11", "INACTIVE")
    blocktel.do("wait until Creil lever 1 normal")
    layout.touch(13)
    layout.sees("light/7", "ON")
    layout.sees("light/8", "ON")
    for mast, sensors in ((2, (2, 3)), (4, (4,)), (5, (5,))):
        layout.sees(f"signalmast/{mast}", CLEAR)
        for sensor in sensors:
            layout.touch(sensor)
        layout.sees(f"signalmast/{mast}", STOP)
        if mast != 5:
            ahead = "Hermes" if mast == 2 else "Beauvais"
            blocktel.do(f"wait until {ahead} announced 1 blue")
    layout.sees("light/8", "OFF")
    blocktel.do("wait until train 5 arrived", "expect safe", "manual Mouy")

    blocktel.do("wait until Mouy section beauvais white", "Mouy set H-beauvais")
    layout.sees("signalmast/2", CLEAR)
    layout.say("turnout/6", "THROWN")
    layout.sees("signalmast/2", STOP)
    bridge.says("have moved while they were locked")


def test_a_signal_goes_to_danger_whatever_is_lost(blocktel, mosquitto, layout):
    text = '[signalmast]\n1 = "B signal 1"\n[light]\n1 = "B section 1 white"'
    line, (post,) = blocktel.line(), blocktel.posts("B")
    bridge = start_bridge(blocktel, mosquitto, text)
    for frozen in (line, post):
        layout.sees("signalmast/1", CLEAR)
        frozen.process.send_signal(signal.SIGSTOP)
        layout.sees("signalmast/1", STOP)
        frozen.process.send_signal(signal.SIGCONT)

    mosquitto.stop()
    bridge.says("broker is lost")
    layout.seen.clear()
    mosquitto.start()
    layout.sees("signalmast/1", CLEAR)
    layout.sees("bridge/blocktel/state", "ONLINE")

    bridge.process.kill()
    layout.sees("signalmast/1", STOP)
    layout.sees("bridge/blocktel/state", "OFFLINE")

    bridge = start_bridge(blocktel, mosquitto, text)
    layout.sees("signalmast/1", CLEAR)
    assert bridge.end() == 0
    layout.sees("signalmast/1", STOP)
    layout.sees("light/1", "OFF")


def test_an_absent_hardware_broker_gets_one_message_and_status_3(blocktel, mosquitto):
    blocktel.line()
    mosquitto.stop()
    (blocktel.folder / "map.toml").write_text('[light]\n1 = "safe"')
    done = blocktel("bridge", "--broker", blocktel.broker, "--hardware", mosquitto.url)
    assert (done.returncode, done.stderr.count("\n")) == (3, 1)
    assert mosquitto.url in done.stderr
